"""The search in one group of variables: its archive, and the exploration that the race leaves time for.

A restart looks for a new peak. A retry climbs the leader's peak again with wider steps, in case it is a ripple
on a larger one. A refresh lets a tracker that is out of the race catch up with its peak.
"""

import math

from lsdop.algorithms.race.archive import SCOUT, Archive
from lsdop.algorithms.race.climber import UNKNOWN
from lsdop.algorithms.race.rules import Rules
from lsdop.algorithms.race.shape import clear
from lsdop.engine.elementary import TINY, scalar_exp
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Ints
from lsdop.engine.vectors import WORST, copy_matrix, copy_vector, read_column

# The purpose of a generation.
RACE, RESTART, RETRY, REFRESH = range(4)
PURPOSES = 4
_FADING = 0.9  # of efforts, yields and valleys, per change
_CANDIDATES = 2  # per variable, for the start of a restart
_RESTART_SIGMA = 0.5  # as a share of the distance to the nearest tracker
_RESTART_NARROWING = 1.0  # the logarithm of the most by which that is narrowed
_FOUND = 0.03  # a scout that has shrunk its σ by this factor is on a peak
UNTESTED = 1e150  # the spread of a tracker that has yet to take its first step
_NEAR = 3.0  # in σ
_JUMP_SIGMA = 0.1  # after a jump to an unknown peak, as a share of its length
_RETRY_SIGMAS = (1.4, 4.0)  # logarithms, in shifts per variable
_RETRY_SHARE_EARNED = 0.7
_NOTABLE = 0.1  # of what a change costs the leader
_PROMISE = 0.3  # the share of its potential that a new leader is credited with
_SINGLE_PEAK_SHARE = 0.3  # of a grant, while nothing hints at a second peak
_BEHIND = 0.55  # the radius, in shifts, at which a tracker needs a refresh


class GroupSearch(Archive):
    scouting: int  # the scout's purpose, or RACE while it has none
    found: float  # the radius at which a restart has found its peak
    clearance: float  # this near to a better tracker, a restart is bound for that one's peak
    credit: float  # evaluations granted for exploration
    explored: int  # evaluations before the first change
    efforts: Floats  # evaluations, by purpose
    yields: Floats  # gains of the lead, by purpose

    is_extra: bool  # it holds all variables, beside groups that hold them too
    neighbours: Ints  # the groups that its moves disturb
    # What it has done to the context vector in the batch in hand: the gain, and the longest move squared.
    own_gain: float
    own_move: float
    # What other groups have done to the context vector since this one last worked.
    context_number: int  # counts the times that other groups have moved the context vector
    seen_moves: int
    foreign_gain: float
    foreign_move: float
    response: float  # its own gain after such moves, as a share of theirs; it is learned
    expected_gain: float  # of its next generation, by that share
    flat_at: float  # the context vector's value when a generation last saw only ties, or else infinity
    candidate: Floats  # under noise or drift: the best sample of the last generation
    candidate_value: float

    @inlined
    def receive(self, grant: float, rules: Rules) -> None:
        """Where nothing changes and exploration has not paid, grants shrink with what it has taken."""
        share = 1.0
        if self.yields[RESTART] + self.yields[RETRY] == 0.0:
            share = 1.0 if self.generation.valleys > 1.0 else _SINGLE_PEAK_SHARE
            share /= 1.0 + self.explored / (rules.knobs[51] * self.cost())
        self.credit += 0.0 if self.is_extra else share * grant * self.cost()

    @compiled
    def next_exploration(self, rules: Rules, random: Random, steady: bool) -> tuple[int, int]:
        """Its kind, and the slot of the climber that runs it. A scout without an purpose needs `restart`."""
        scouted = self.efforts[RESTART] + self.efforts[RETRY]
        if self.efforts[REFRESH] < rules.upkeep_share * scouted and self.trackers:
            # Under noise or drift, every tracker's value needs readings.
            slot = self._most_hopeful_behind() if steady else 1 + int(random.between(0.0, self.trackers))
            if slot != SCOUT:
                return REFRESH, slot
        if self.scouting == RACE:
            leader = self.leader()
            if leader == SCOUT or not self.efforts[RETRY] < self._retry_share(leader, rules) * scouted:
                return RESTART, SCOUT
            self._retry(leader, rules, random)
        return self.scouting, SCOUT

    @inlined
    def starts_to_screen(self, rules: Rules) -> int:
        return min(_CANDIDATES * len(self.points), len(self.points[0])) if rules.screening else 1

    @compiled
    def restart(
        self, values: Floats, first: int, stop: int, lead: float, rules: Rules, random: Random
    ) -> None:
        """From the point of the batch that the known peaks explain least, unless one leads."""
        scout, chosen, least_ascent = self.climbers[SCOUT], first, math.inf
        for column in range(first, stop):
            read_column(self.points, column, scout.best)
            value = values[column] - lead
            ascent = self.steepest_ascent(value) if self.trackers else -value
            if ascent < least_ascent or value == 0.0:
                chosen, least_ascent = column, WORST if value == 0.0 else ascent
        read_column(self.points, chosen, scout.best)
        # Lengths follow the distance to the nearest tracker, so none needs a scale.
        distance = min(self.nearest(SCOUT)[1], 0.5 * (rules.upper - rules.lower) * math.sqrt(len(scout.best)))
        sigma = _RESTART_SIGMA * distance * scalar_exp(-random.between(0.0, _RESTART_NARROWING))
        self._send_scout(RESTART, max(sigma, self.shift.length), rules)
        self.values[SCOUT], self.clearance, scout.deficit = (
            values[chosen] - lead,
            rules.clearance * distance,
            0.0,
        )
        scout.context_number = self.context_number

    @compiled
    def start_from(self, context: Floats, sigma: float, spread: float, rules: Rules) -> None:
        """Add a tracker at the context vector, which is the leader."""
        best = self.climbers[SCOUT].best
        for j in range(len(best)):
            best[j] = context[self.variables[j]]
        self._send_scout(RESTART, sigma, rules)
        self.values[SCOUT], self.climbers[SCOUT].spread = 0.0, spread
        self.post(SCOUT, rules)
        self._admit()

    @compiled
    def take_probe(self, column: int, gap: float, uncertain: bool, rules: Rules) -> None:
        """The next tracker's value. Under noise or drift, no single reading makes a leader."""
        self.probed += 1
        climber = self.climbers[self.probed]
        read_column(self.points, column, climber.best)
        self.values[self.probed] = min(gap, -TINY) if uncertain else gap
        climber.context_number = self.context_number
        self.note_probe(self.probed, rules)

    @inlined
    def take_sample(self, slot: int, column: int, value: float, gap: float) -> None:
        climber, generation = self.climbers[slot], self.generation
        generation.readings[generation.cursor] = value
        generation.cursor, climber.idle = generation.cursor + 1, climber.idle + 1
        if gap > self.values[slot] and not generation.uncertain:
            self.values[slot], climber.idle, climber.sigma_at_best = gap, 1, climber.sigma
            read_column(self.points, column, climber.best)

    @compiled
    def take_winner(self, slot: int, gain: float, context: Floats, rules: Rules) -> None:
        """After a duel has moved the context vector. `slot` is that of the last generation."""
        distance = self.distance_from(context, self.leader())
        self.raise_lead(gain)
        if slot == SCOUT and self.scouting != RACE and self.distance_from(context, SCOUT) < distance:
            self.values[SCOUT] = 0.0
        self.disturb(gain, min(distance, self.shift.length))
        self.follow_context(context, rules)
        # The steps were too wide for this peak, or the mean would have found the point.
        leader = self.climbers[self.leader()]
        leader.sigma = max(min(leader.sigma, rules.knobs[57] * distance), rules.knobs[58] * leader.sigma)
        leader.gain = 1.0

    @inlined
    def disturb(self, gain: float, distance: float) -> None:
        self.foreign_gain, self.foreign_move = self.foreign_gain + gain, max(self.foreign_move, distance)

    @compiled
    def follow_context(self, context: Floats, rules: Rules) -> None:
        """Catch up with the moves of other groups, which may have moved this one's variables or its peaks."""
        gain, distance, self.foreign_gain, self.foreign_move = self.foreign_gain, self.foreign_move, 0.0, 0.0
        are_stale = self.probed < self.trackers or distance > rules.knobs[23] * self.shift.length
        if self.scouting != RACE and self.values[SCOUT] >= 0.0:
            self._admit()
        slot = self.leader()
        if slot == SCOUT or self.distance_from(context, slot) > 0.0:
            slot = self._move_lead_to(context, distance, rules)
        leader = self.climbers[slot]
        leader.shape.secants.is_open = False
        if self.response * gain > leader.spread:
            self._adapt_response(rules.knobs[54] if self.expected_gain else 1.0, rules)
            sigma = min(rules.knobs[21] * math.sqrt(self.response) * distance, leader.widest_sigma(rules))
            leader.sigma, leader.spread, leader.idle = max(leader.sigma, sigma), self.response * gain, 0
            self.expected_gain = leader.spread if gain < UNTESTED else 0.0
        self.post(slot, rules)
        if are_stale:
            self.forget_values(context, rules)

    @inlined
    def review_response(self, gain: float, idle: int, rules: Rules) -> bool:
        """After the leader's generation. Returns True if that has confirmed or refuted the expected gain."""
        is_confirmed = gain > rules.knobs[22] * self.expected_gain
        if not (self.expected_gain and (is_confirmed or idle > rules.knobs[53] * self.cost())):
            return False
        self._adapt_response(2.0 if is_confirmed else 0.5, rules)
        return True

    @inlined
    def _adapt_response(self, factor: float, rules: Rules) -> None:
        self.response, self.expected_gain = (
            min(max(factor * self.response, rules.knobs[43]), rules.knobs[44]),
            0.0,
        )

    @compiled
    def _move_lead_to(self, context: Floats, distance: float, rules: Rules) -> int:
        """Put the tracker of that peak on the context vector, or a new one if it is on no known peak."""
        nearest, gap = SCOUT, math.inf
        for slot in range(1, self.trackers + 1):
            self.values[slot] = min(self.values[slot], -TINY)
            if self.distance_from(context, slot) < gap:
                nearest, gap = slot, self.distance_from(context, slot)
        tracker = self.climbers[nearest]
        is_near = gap < max(self.exclusion_radius(), _NEAR * tracker.sigma) or self.is_extra
        if nearest == SCOUT or not is_near:
            self.start_from(context, max(self.shift.length, _JUMP_SIGMA * distance), 0.0, rules)
            return self.leader()
        for j in range(len(tracker.best)):
            tracker.best[j] = context[self.variables[j]]
            tracker.mean[j] = rules.unfold(tracker.best[j])
        self.values[nearest], tracker.deficit, tracker.shape.secants.is_open = 0.0, 0.0, False
        return nearest

    @compiled
    def review_restart(self, gain: float) -> None:
        """Admit a scout that leads or has found a peak; drop one on a plateau, or bound for a known peak."""
        scout, (rival, distance) = self.climbers[SCOUT], self.nearest(SCOUT)
        if gain > 0.0:
            self.yields[RESTART] += gain + _PROMISE * self.potentials[SCOUT]
        if self.values[SCOUT] >= 0.0:
            self._admit()
        elif not scout.spread or (distance < self.clearance and self.values[rival] >= self.values[SCOUT]):
            self.scouting = RACE
        elif scout.radius() < self.found or scout.is_stuck():
            self._admit()

    @compiled
    def review_retry(self, gain: float, steady: bool) -> None:
        """It goes on while it can win. Only a gain beyond the leader's own hopes counts as its yield."""
        scout = self.climbers[SCOUT]
        self.yields[RETRY] += max(min(gain, -self.bound(self.leader())), 0.0)
        if self.values[SCOUT] >= 0.0:
            if scout.radius() < self.shift.length or scout.is_stuck() or not steady:
                self._admit()
        elif self.bound(SCOUT) <= 0.0:
            self.scouting = RACE

    @compiled
    def follow_change(self, context: Floats, rules: Rules, most_trackers: int) -> None:
        """A scout that does not lead goes on where it is."""
        if self.foreign_gain:
            self.follow_context(context, rules)
        if self.scouting != RACE and self.values[SCOUT] >= 0.0:
            self._admit()
        self.wake_trackers(rules, most_trackers)
        for slot in range(1, (self.trackers + 1) * self.is_extra):
            # It waits to see what the groups that it joins will gain.
            self.climbers[slot].spread = 0.0
        self.forget_values(context, rules)
        self.expected_gain, self.explored = 0.0, 0
        self.climbers[SCOUT].deficit, self.flat_at, self.candidate_value = UNKNOWN, math.inf, WORST
        self.generation.valleys *= _FADING
        for purpose in range(PURPOSES):
            self.efforts[purpose] *= _FADING
            self.yields[purpose] *= _FADING

    @inlined
    def _admit(self) -> None:
        self.scouting = RACE
        self.admit_scout()

    @inlined
    def _retry_share(self, leader: int, rules: Rules) -> float:
        tracker, earned = self.climbers[leader], self.yields[RETRY]
        if not (rules.retry_share and (tracker.is_settled(self.shift.length) or tracker.is_stuck())):
            return 0.0
        others = self.yields[RESTART] + _NOTABLE * tracker.slope * self.shift.length
        return rules.retry_share + (_RETRY_SHARE_EARNED * earned / (earned + others) if earned > 0.0 else 0.0)

    @inlined
    def _most_hopeful_behind(self) -> int:
        chosen, bound = SCOUT, WORST
        for slot in range(1, self.trackers + 1):
            tracker = self.climbers[slot]
            is_behind = tracker.radius() > _BEHIND * self.shift.length and not tracker.is_stuck()
            if is_behind and self.bound(slot) > bound and (self.potentials[slot] > 0.0 or not tracker.idle):
                chosen, bound = slot, self.bound(slot)
        return chosen

    @inlined
    def _retry(self, leader: int, rules: Rules, random: Random) -> None:
        scout, tracker = self.climbers[SCOUT], self.climbers[leader]
        copy_vector(tracker.best, scout.best)
        shifts = scalar_exp(random.between(_RETRY_SIGMAS[0], _RETRY_SIGMAS[1])) * math.sqrt(len(scout.best))
        self._send_scout(RETRY, shifts * self.shift.length, rules)
        copy_matrix(tracker.shape.axes, scout.shape.axes)

    @compiled
    def _send_scout(self, purpose: int, sigma: float, rules: Rules) -> None:
        scout = self.climbers[SCOUT]
        scout.launch(sigma, rules)
        scout.shape.reset()
        scout.noise.forget()
        clear(scout.velocity)
        scout.slope, scout.age, scout.outdated, scout.bold = 0.0, 0, False, purpose == RESTART
        self.found = max(_FOUND * scout.sigma, min(self.shift.length, 0.3 * scout.sigma))
        self.scouting, self.clearance, self.values[SCOUT], self.potentials[SCOUT] = purpose, 0.0, WORST, 0.0
