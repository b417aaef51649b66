"""`race` as an algorithm that asks and is told: it hands each value to whom it concerns, and follows changes.

Its state is built up in three steps: `Scheduler` decides who is next, `Proposer` fills the batch, and
`ContextKeeper` keeps the best that is known.
"""

import math
from collections.abc import Iterator
from typing import Self

from lsdop.algorithms.protocol import PopulationView, check_bytes
from lsdop.algorithms.race.archive import EXTRA_TRACKERS, MOST_TRACKERS, SCOUT
from lsdop.algorithms.race.averaging import average, settle_on_mean
from lsdop.algorithms.race.context import ContextKeeper
from lsdop.algorithms.race.exploration import RACE, REFRESH, RESTART, RETRY
from lsdop.algorithms.race.generation import SAMPLES
from lsdop.algorithms.race.group_search import UNTESTED, GroupSearch
from lsdop.algorithms.race.scheduler import CLIMB, DUEL, NOTHING
from lsdop.algorithms.race.steps import choose_step, plan_step
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.structs import Ints, Matrix
from lsdop.engine.vectors import WORST, copy_vector

_PROBING_SHARE = 0.1  # of the interval between changes, which limits the number of trackers
_INTERVAL_RATE = 0.3
_START_SIGMA = 2.0  # from a user's point: in shifts per variable
_NOISY_START = 0.23  # of the box, around its centre: under noise no reading can choose a better start
_EXACT_REPEATS = 200  # if the first so many repeated readings are equal, there is no noise


class Race(ContextKeeper):
    elapsed: int  # evaluations since the last change
    interval: float  # between changes; zero while it is not known

    @compiled
    def start(self) -> None:
        self._begin_environment()
        if self.noisy and not self.warm_start:
            middle = 0.5 * (self.rules.lower + self.rules.upper)
            for j in range(len(self.context)):
                self.context[j] = middle + _NOISY_START * (self.context[j] - middle)
        if self.noisy or self.warm_start:
            for group in range(len(self.searches)):
                search = self.searches[group]
                sigma = _START_SIGMA * search.shift.length * math.sqrt(len(search.variables))
                search.start_from(self.context, sigma if self.warm_start else math.inf, UNTESTED, self.rules)

    @inlined
    def ask(self) -> Matrix:
        if self.asked and self.batch > self.asked - self.told:
            self._end_batch()
        if not self.asked:
            self._choose_task()
            self.fill_batch(self.searches[self.group])
        return self.searches[self.group].points

    @inlined
    def variables(self) -> Ints:
        return self.searches[self.group].variables

    @compiled
    def tell(self, count: int) -> None:
        search = self.searches[self.group]
        for column in range(self.told, self.told + count):
            self._take(search, column)
        self.told, self.elapsed = self.told + count, self.elapsed + count
        if self.told == self.asked:
            self._end_batch()

    @compiled
    def update_solution(self) -> None:
        copy_vector(self.offered if self.offered_value > self.context_value else self.context, self.solution)

    @compiled
    def deploy(self) -> None:
        """The solution is in the context vector already, or will be soon, so the search goes on as it is."""
        self.update_solution()

    @compiled
    def follow_change(self) -> None:
        self._end_batch()
        if self.task == CLIMB:
            self._cut_generation_short(self.searches[self.group])
        self.take_offer()
        self.changes += 1
        if self.rules.learn_interval and self.elapsed:
            self.interval += (self.elapsed - self.interval) * (_INTERVAL_RATE if self.interval else 1.0)
        for group in range(len(self.searches)):
            search = self.searches[group]
            search.follow_change(self.context, self.rules, self._most_trackers(search))
            self.needs_room |= search.is_full()
        self.elapsed = 0
        self._begin_environment()

    def with_room(self) -> Self:
        check_bytes(2 * self.nbytes, "use smaller groups")
        return self.replace(needs_room=False, searches=[search.with_room() for search in self.searches])

    def views(self) -> Iterator[PopulationView]:
        for search in self.searches:
            for slot, climber in enumerate([] if search.is_extra else search.climbers[: search.trackers + 1]):
                value, mean = search.values[slot], climber.mean.clip(self.rules.lower, self.rules.upper)
                active = slot == SCOUT or bool(value + search.potentials[slot] > 0.0)
                value += self.context_value if self.knows_value else math.nan
                yield PopulationView(search.variables, slot != SCOUT, active, mean[None], climber.best, value)

    @inlined
    def _begin_environment(self) -> None:
        self.task, self.knows_value, self.offered_value, self.duel.is_open = NOTHING, False, WORST, False
        self.begin_rounds()

    @inlined
    def _most_trackers(self, search: GroupSearch) -> int:
        if search.is_extra:
            return EXTRA_TRACKERS
        affordable = _PROBING_SHARE * self.interval * len(search.variables) / len(self.context)
        return int(min(max(affordable, 2.0), MOST_TRACKERS)) if self.interval else MOST_TRACKERS

    @compiled
    def _choose_task(self) -> None:
        """A generation or a duel may go on over several batches."""
        if not self.knows_value:
            self.group = self.visited
            if self.searches[self.group].foreign_gain:
                self.searches[self.group].follow_context(self.context, self.rules)
        elif self.duel.is_open:
            self.task = DUEL
        elif self.task == NOTHING:
            if not self.is_uncertain():
                self.take_offer()
            self.find_work()
            if self.task == CLIMB:
                self.begin_generation(self.searches[self.group], False)

    @inlined
    def _take(self, search: GroupSearch, column: int) -> None:
        """One value, at once, since the rest of its batch may never come."""
        value = self.values[column]
        if not self.knows_value:
            self.knows_value, self.context_value = True, value
            return
        gap = value - self.context_value
        self.ties = 0 if gap else self.ties + 1
        if column < self.probes:
            search.take_probe(column, gap, self.is_uncertain(), self.rules)
        elif self.task == CLIMB:
            search.take_sample(self.slot, column, value, gap)
        elif self.task == DUEL:
            self.duel.take(value)
        if gap > 0.0 and not self.is_uncertain():
            self.move_context(search, column, value)
        elif gap > 0.0 and self.task == CLIMB and self.purpose == RACE and not self.drifting:
            self.offer_if_clear(search, column, value)

    @compiled
    def _end_batch(self) -> None:
        """Act on the values that are in."""
        search, count = self.searches[self.group], self.told - self.probes
        self.whole.spent += self.told
        if search.own_gain:
            self.disturb_neighbours(search, search.own_gain, math.sqrt(search.own_move))
        if count > 0 and self.purpose != RACE:
            search.charge(self.purpose, count, self.changes == 0)
        if self.task == CLIMB and count >= 0:
            if search.generation.cursor == search.generation.stop:
                self._step(search, self.batch > 0)
        elif self.task == DUEL:
            self.judge_duel(search)
        else:
            if count > 0:
                self._restart(search)
            self.task = NOTHING
        self.asked = self.told = self.probes = 0

    @inlined
    def _restart(self, search: GroupSearch) -> None:
        if self.is_uncertain():
            self.weigh_starts(search)
        search.restart(self.values, self.probes, self.told, self.context_value, self.rules, self.random)

    @compiled
    def _cut_generation_short(self, search: GroupSearch) -> None:
        """At a change: step by the pairs that are complete, or short environments would teach nothing."""
        generation = search.generation
        samples = min(generation.cursor - SAMPLES, generation.samples) & -2
        if samples > 0 and not self.drifting and not search.climbers[self.slot].age:
            generation.samples, generation.stop = samples, SAMPLES + samples
            self._step(search, True)

    @compiled
    def _step(self, search: GroupSearch, untried: bool) -> None:
        """Give a climber the values that it asked for."""
        climber, generation = search.climbers[self.slot], search.generation
        generation.record = self.context_value + search.values[self.slot]
        if generation.stop > generation.trials():
            has_moved = choose_step(climber, generation, self.rules)
        else:
            if generation.uncertain:
                self.weigh_readings(search)
            generation.differentiate()
            climber.note_slope(generation.spread(), search.shift.length)
            search.flat_at = math.inf if generation.steepness or generation.magnitude else self.context_value
            has_moved = climber.noise.judge(generation, climber.gain)
            if has_moved:
                average(climber, generation, self.rules)
            else:
                climber.gain = 1.0
                has_moved = plan_step(climber, generation, self.rules, untried)
        if has_moved:
            self._end_generation(search)

    @compiled
    def _end_generation(self, search: GroupSearch) -> None:
        slot, climber, self.task = self.slot, search.climbers[self.slot], NOTHING
        climber.context_number = search.context_number
        if search.generation.uncertain:
            settle_on_mean(climber, self.rules, self.drifting)
            if slot == search.leader() and slot != SCOUT:
                self.follow_leader(search)
        elif slot != SCOUT and search.values[slot] == 0.0:
            if search.review_response(self.gained, climber.idle):
                self.whole.note_response(search.response)
            climber.return_if_lost(search.generation, self.round_off(), self.rules)
        search.post(slot, self.rules)
        if self.purpose == RESTART:
            # Before the first change every peak is new, which says nothing of the prospects.
            search.review_restart(self.gained if self.changes else 0.0)
        elif self.purpose == RETRY:
            search.review_retry(self.gained, not self.is_uncertain())
        elif climber.idle <= search.generation.stop:
            search.yields[REFRESH] += self.gained * (self.purpose == REFRESH)
            search.exclude(slot)
        self.needs_room = search.is_full()
        if self.equal_repeats >= _EXACT_REPEATS and not (self.has_seen_noise or self.drifting):
            self._trust_readings()

    @compiled
    def _trust_readings(self) -> None:
        """The noise that was declared has never shown."""
        self.noisy, self.equal_repeats = False, 0
        for group in range(len(self.searches)):
            self.searches[group].disturb(UNTESTED, 0.0)
            self.searches[group].forget_values(self.context, self.rules)
        self._begin_environment()
