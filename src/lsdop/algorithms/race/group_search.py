"""The search in one group of variables, which shares the context vector with the other groups.

Where groups interact, a move of one may move another's variables or its peaks. So it disturbs its neighbours.
Each group learns how much there is to gain for it after such a move, and asks for evaluations accordingly.
"""

import math

from lsdop.algorithms.race.archive import SCOUT
from lsdop.algorithms.race.climber import UNKNOWN
from lsdop.algorithms.race.exploration import RACE, Exploration
from lsdop.algorithms.race.rules import FEW_VARIABLES, Rules
from lsdop.engine.elementary import TINY
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.structs import Floats, Ints
from lsdop.engine.vectors import WORST, read_column

UNTESTED = 1e150  # the spread of a tracker that has yet to take its first step
FIRST_RESPONSE, _LEAST_RESPONSE, _GREATEST_RESPONSE = 0.125, 1e-4, 0.5
_CONFIRMING, _REFUTING = (
    0.03,
    6,
)  # the share of an expected gain; and the evaluations per variable without any
_UNCONFIRMED = 0.7  # the response's factor if a new move comes before either
_NEAR = 3.0  # in σ
JUMP_SIGMA = 0.1  # after a jump to an unknown peak, as a share of its length
_MOST_NARROWING = 0.3  # of σ, after a duel


class GroupSearch(Exploration):
    is_extra: bool  # it only joins groups that hold its variables too
    neighbours: Ints  # the groups that its moves disturb
    # What it has done to the context vector in the batch in hand: the gain, and the longest move squared.
    own_gain: float
    own_move: float
    # What other groups have done to the context vector since this one last worked.
    seen_moves: int
    foreign_gain: float
    foreign_move: float
    response: float  # its own gain after such moves, as a share of theirs
    expected_gain: float  # by that share, until it is confirmed or refuted
    flat_at: float  # the context vector's value when a generation last saw only ties, or else infinity
    candidate: Floats  # under noise or drift: the point with the best reading since the last duel
    candidate_value: float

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
        leader.sigma = max(min(leader.sigma, 0.5 * distance), _MOST_NARROWING * leader.sigma)
        leader.gain = 1.0

    @inlined
    def disturb(self, gain: float, distance: float) -> None:
        self.foreign_gain, self.foreign_move = self.foreign_gain + gain, max(self.foreign_move, distance)

    @compiled
    def follow_context(self, context: Floats, rules: Rules) -> None:
        """Catch up with the moves of other groups, which may have moved this one's variables or its peaks."""
        gain, distance, self.foreign_gain, self.foreign_move = self.foreign_gain, self.foreign_move, 0.0, 0.0
        are_stale = self.probed < self.trackers or distance > self.shift.length
        self.admit_if_leading()
        slot = self.leader()
        if slot == SCOUT or self.distance_from(context, slot) > 0.0:
            slot = self._move_lead_to(context, distance, rules)
        leader = self.climbers[slot]
        leader.shape.secants.is_open = False
        if self.response * gain > leader.spread:
            self._adapt_response(_UNCONFIRMED if self.expected_gain else 1.0)
            sigma = min(0.5 * math.sqrt(self.response) * distance, leader.widest_sigma(rules))
            leader.sigma, leader.spread, leader.idle = max(leader.sigma, sigma), self.response * gain, 0
            self.expected_gain = leader.spread if gain < UNTESTED else 0.0
        self.post(slot, rules)
        if are_stale:
            self.forget_values(context, rules)

    @inlined
    def review_response(self, gain: float, idle: int) -> bool:
        """After the leader's generation. Returns True if that has confirmed or refuted the expected gain."""
        is_confirmed = gain > _CONFIRMING * self.expected_gain
        if not (self.expected_gain and (is_confirmed or idle > _REFUTING * self.cost())):
            return False
        self._adapt_response(2.0 if is_confirmed else 0.5)
        return True

    @inlined
    def _adapt_response(self, factor: float) -> None:
        self.response = min(max(factor * self.response, _LEAST_RESPONSE), _GREATEST_RESPONSE)
        self.expected_gain = 0.0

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
            self.start_from(context, max(self.shift.length, JUMP_SIGMA * distance), 0.0, rules)
            return self.leader()
        # In many variables the mean is often ahead of the best point, so a small move must not pull it back.
        goes_on = gap < tracker.sigma and len(tracker.best) > FEW_VARIABLES and not tracker.is_large()
        for j in range(len(tracker.best)):
            tracker.best[j] = context[self.variables[j]]
            tracker.mean[j] = tracker.mean[j] if goes_on else rules.unfold(tracker.best[j])
        self.values[nearest], tracker.shape.secants.is_open = 0.0, False
        tracker.deficit = UNKNOWN if goes_on else 0.0
        return nearest

    @compiled
    def follow_change(self, context: Floats, rules: Rules, most_trackers: int) -> None:
        """A scout that does not lead goes on where it is."""
        if self.foreign_gain:
            self.follow_context(context, rules)
        self.admit_if_leading()
        self.wake_trackers(rules, most_trackers)
        for slot in range(1, (self.trackers + 1) * self.is_extra):
            # It waits to see what the groups that it joins will gain.
            self.climbers[slot].spread = 0.0
        self.forget_values(context, rules)
        self.expected_gain = 0.0
        self.climbers[SCOUT].deficit, self.flat_at, self.candidate_value = UNKNOWN, math.inf, WORST
        self.fade()
