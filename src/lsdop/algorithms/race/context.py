"""Keeps the context vector of `race` at the best that is known.

An exact value that is better enters it at once. Under noise or drift one reading proves nothing. There the
context vector holds each leader's estimate of its top, and any other point must win a duel against it.
"""

import math

from lsdop.algorithms.race.archive import SCOUT
from lsdop.algorithms.race.exploration import RESTART
from lsdop.algorithms.race.generation import CENTER, CONTEXT, REPEAT, SAMPLES
from lsdop.algorithms.race.group_search import GroupSearch
from lsdop.algorithms.race.proposals import Proposer
from lsdop.algorithms.race.scheduler import NOTHING
from lsdop.engine.elementary import TINY
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.structs import Floats
from lsdop.engine.vectors import WORST, argmax, copy_vector, read_column, squared_distance

_LEAD_RATE = 0.4  # of the running mean of a challenger's lead
_OFFER_GENERATIONS = 3


class ContextKeeper(Proposer):
    # A point that seems better than the context vector, and is the solution meanwhile. An exact one was
    # evaluated beside the search, and is taken between two generations. A noisy one is kept only for a while.
    offered: Floats
    offered_value: float
    offer_age: int  # in generations
    equal_repeats: int  # of the centre's reading, as long as none has differed
    has_seen_noise: bool

    @compiled
    def move_context(self, search: GroupSearch, column: int, value: float) -> None:
        """To a point of the batch whose exact value is better."""
        gain, squares = value - self.context_value, 0.0
        for j in range(len(search.variables)):
            squares += (search.points[j, column] - self.context[search.variables[j]]) ** 2
            self.context[search.variables[j]] = search.points[j, column]
        search.raise_lead(gain)
        self.context_value, self.gained = value, self.gained + gain
        self.whole.earned += gain
        self.moves = search.seen_moves = self.moves + 1
        search.own_gain, search.own_move = search.own_gain + gain, max(search.own_move, squares)

    @compiled
    def disturb_neighbours(self, search: GroupSearch, gain: float, distance: float) -> None:
        search.own_gain = search.own_move = 0.0
        for index in range(len(search.neighbours)):
            self.searches[search.neighbours[index]].disturb(gain, distance)

    @compiled
    def take_offer(self) -> None:
        if self.knows_value and self.offered_value > self.context_value:
            distance = math.sqrt(squared_distance(self.offered, self.context))
            for group in range(len(self.searches)):
                self.searches[group].disturb(self.offered_value - self.context_value, distance)
            copy_vector(self.offered, self.context)
            self.context_value, self.context_jumped = self.offered_value, True

    @compiled
    def offer_if_clear(self, search: GroupSearch, column: int, value: float) -> None:
        """While the leader's steps stand out from the noise, its best recent sample is the solution."""
        noise = search.climbers[self.slot].noise
        is_clear = not noise.is_averaging and value > max(
            self.offered_value, self.context_value + noise.luck()
        )
        # A limit on the steps is measured from the context vector, which must then be the solution.
        if is_clear and not len(self.half_step):
            copy_vector(self.context, self.offered)
            for j in range(len(search.variables)):
                self.offered[search.variables[j]] = search.points[j, column]
            self.offered_value, self.offer_age = value, 0

    @compiled
    def follow_leader(self, search: GroupSearch) -> None:
        """After its generation under noise or drift."""
        leader = search.climbers[self.slot]
        self._set_context(search, leader.best)
        leader.idle, self.offer_age = 0, self.offer_age + 1
        if self.offer_age > _OFFER_GENERATIONS or leader.noise.is_averaging:
            self.offered_value = WORST

    @compiled
    def weigh_readings(self, search: GroupSearch) -> None:
        """Clean a generation's readings of outliers and drift, and compare them with the context vector's."""
        climber, generation = search.climbers[self.slot], search.generation
        readings, (best, best_value) = generation.readings, argmax(generation.values(), generation.samples)
        best, best_value = (
            (SAMPLES + best, best_value) if best_value >= readings[CENTER] else (CENTER, readings[CENTER])
        )
        if self.noisy:
            self.has_seen_noise |= readings[REPEAT] != readings[CENTER]
            self.equal_repeats += generation.samples > 2 * self.ties
            climber.noise.clean(generation, climber.gain)
        leads = self.slot == search.leader() and self.slot != SCOUT
        # The leader's own step may have passed its best sample, so that sample waits for the next reading.
        if leads:
            self._estimate_value(readings[CENTER], climber.gain, climber.noise.deviation)
            self._challenge(search)
        if self._has_room_for(search, best_value):
            copy_vector(climber.sample(best, generation, self.rules), search.candidate)
            search.candidate_value = best_value
        if not leads:
            self._challenge(search)
            self._follow_challenger(search, readings[CENTER] - readings[CONTEXT])
        if self.drifting:
            generation.remove_trend()

    @compiled
    def weigh_starts(self, search: GroupSearch) -> None:
        """The best of the random points in the batch may challenge the context vector."""
        for column in range(self.probes, self.told):
            if self.values[column] > search.candidate_value:
                read_column(search.points, column, search.candidate)
                search.candidate_value = self.values[column]
        self.slot = SCOUT
        self._challenge(search)

    @compiled
    def judge_duel(self, search: GroupSearch) -> None:
        duel = self.duel
        if duel.is_won():
            gain = max(duel.candidate_value - duel.context_value, TINY)
            search.yields[RESTART] += gain * (self.purpose == RESTART)
            self.context_value = duel.candidate_value
            self._set_context(search, search.candidate)
            search.take_winner(self.slot, gain, self.context, self.rules)
            self.needs_room = search.is_full()
        if duel.is_won() or duel.is_lost():
            self.task, duel.is_open, search.candidate_value = NOTHING, False, WORST

    @inlined
    def _has_room_for(self, search: GroupSearch, value: float) -> bool:
        """Under drift an old reading is no reason to keep a candidate."""
        return value > search.candidate_value or (self.drifting and not self.duel.is_open)

    @inlined
    def _estimate_value(self, reading: float, gain: float, deviation: float) -> None:
        gap = reading - self.context_value
        self.context_value += gap if abs(gap) > 4.0 * deviation else min(2.0 * gain, 1.0) * gap

    @compiled
    def _follow_challenger(self, search: GroupSearch, gap: float) -> None:
        """A lead too small for one reading to show is found by the running mean."""
        gap, known = gap - search.climbers[search.leader()].noise.deviation, search.values[self.slot]
        lead = known + _LEAD_RATE * (gap - known) if known > WORST else gap
        search.values[self.slot] = min(lead, -TINY)
        if lead > 0.0 and not self.duel.is_open:
            copy_vector(search.climbers[self.slot].best, search.candidate)
            search.candidate_value = math.inf
            self._challenge(search)

    @compiled
    def _challenge(self, search: GroupSearch) -> None:
        """Open a duel if the candidate's reading is more than luck or drift explains."""
        leader = search.climbers[search.leader()]
        if search.candidate_value > self.context_value + leader.noise.luck() + self.drifting * leader.spread:
            self.duel.open(leader.noise.deviation)

    @compiled
    def _set_context(self, search: GroupSearch, part: Floats) -> None:
        for j in range(len(search.variables)):
            least, greatest = self.range_of(search.variables[j])
            part[j] = self.context[search.variables[j]] = min(max(part[j], least), greatest)
        self.disturb_neighbours(search, TINY, 0.0)
