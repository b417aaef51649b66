"""The known peaks of one group of variables, and the race among them."""

import math
from typing import Self

from lsdop.algorithms.protocol import with_more_slots
from lsdop.algorithms.race.climber import UNKNOWN
from lsdop.algorithms.race.generation import Generation
from lsdop.algorithms.race.rules import Rules
from lsdop.algorithms.race.shift import ShiftEstimate
from lsdop.algorithms.race.tracker import Tracker
from lsdop.engine.arrays import lanes_over, start_of
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import broadcast, count_from, sqrt, where
from lsdop.engine.structs import Floats, Ints, Matrix, Struct, Table
from lsdop.engine.vectors import WORST, argmax, copy_vector, write_column

SCOUT = 0  # the slot of the climber that looks for new peaks
MOST_TRACKERS, EXTRA_TRACKERS = 254, 2  # the second is for a group that only joins others
_SAME_PEAK = 3.0  # the exclusion radius in shifts, or less in few variables, where peaks lie close


class Archive(Struct):
    """Slot 0 of `climbers` is the scout, the next `trackers` are trackers, the rest spare.

    Values are measured from the context vector's, so the lead is zero. They stay comparable while other
    groups improve, and the nearer a peak is to the lead, the more digits its value has.
    """

    trackers: int
    most_trackers: int
    probed: int  # how many trackers have a value in this environment
    context_number: int  # counts the times that other groups have moved the context vector
    variables: Ints
    # What the race needs of each climber, side by side so that lanes can scan it.
    peaks: Matrix
    values: Floats
    potentials: Floats
    scores: Floats  # room for a scan
    shift: ShiftEstimate
    points: Matrix  # the batch in hand
    generation: Generation
    climbers: Table[Tracker]

    def with_room(self) -> Self:
        if len(self.values) > MOST_TRACKERS + 1:
            return self
        return with_more_slots(self, "climbers", "peaks", "values", "potentials", "scores")

    @inlined
    def is_full(self) -> bool:
        return self.trackers + 1 == len(self.climbers)

    @inlined
    def cost(self) -> int:
        """In proportion to the evaluations of a generation."""
        return len(self.variables) + 2

    @inlined
    def post(self, slot: int, rules: Rules) -> None:
        """Bring a climber's entries up to date."""
        self.potentials[slot] = self.climbers[slot].potential(rules.optimism)
        write_column(self.climbers[slot].best, self.peaks, slot)

    @inlined
    def raise_lead(self, gain: float) -> None:
        for part in lanes_over(self.trackers + 1):
            self.values[part] -= gain

    @inlined
    def bound(self, slot: int) -> float:
        """The most that a climber can hope for."""
        return self.values[slot] + self.potentials[slot]

    @inlined
    def favourite(self, racing: bool, round_off: float) -> tuple[int, float]:
        """The tracker that promises the most per evaluation, and how much.

        If its gain is uniform up to its potential, the lead's expected gain goes with excess² / potential.
        """
        for part in lanes_over(self.trackers + 1):
            potential = self.potentials[part]
            excess = min(self.values[part], 0.0) + potential if racing else potential
            self.scores[part] = where(
                (excess > 0.0) & (potential > round_off), excess * (excess / potential), 0.0
            )
        self.scores[SCOUT] = 0.0
        slot, gain = argmax(self.scores, self.trackers + 1)
        return slot, gain / self.cost() if slot != SCOUT else 0.0

    @compiled
    def leader(self) -> int:
        """The best tracker, or SCOUT if none has a value."""
        leader, value = SCOUT, WORST
        for slot in range(1, self.trackers + 1):
            if self.values[slot] > value:
                leader, value = slot, self.values[slot]
        return leader

    @compiled
    def nearest(self, slot: int) -> tuple[int, float]:
        """The other tracker nearest to a climber, and its distance, which is infinite if there is none."""
        peaks, point = self.peaks, self.climbers[slot].best
        for part in lanes_over(self.trackers + 1):
            squares, slots = broadcast(0.0), count_from(start_of(part))
            for j in range(len(peaks)):
                gap = peaks[j, part] - point[j]
                squares += gap * gap
            self.scores[part] = where((slots == SCOUT) | (slots == slot), WORST, -squares)
        other, score = argmax(self.scores, self.trackers + 1)
        return other, math.sqrt(-score)

    @compiled
    def steepest_ascent(self, value: float) -> float:
        """From the scout's point, of this value, to any tracker. A small one hints at an unknown peak."""
        self.nearest(SCOUT)
        for part in lanes_over(self.trackers + 1):
            self.scores[part] = (self.values[part] - value) / sqrt(max(-self.scores[part], 1e-300))
        self.scores[SCOUT] = WORST
        return argmax(self.scores, self.trackers + 1)[1]

    @compiled
    def admit_scout(self) -> None:
        """Make the scout a tracker. A spare climber takes its slot."""
        if self.trackers >= self.most_trackers or self.is_full():
            self._evict()
        self.trackers = self.probed = self.trackers + 1
        self.climbers[SCOUT].bold, self.climbers[SCOUT].anchor_age = False, 0
        self._move(SCOUT, self.trackers)
        self.values[SCOUT] = WORST
        self.exclude(self.trackers)

    @inlined
    def exclusion_radius(self) -> float:
        return min(_SAME_PEAK, len(self.variables) + 0.5) * self.shift.length

    @compiled
    def exclude(self, slot: int) -> None:
        """Of two trackers on one peak, keep the better."""
        rival, distance = self.nearest(slot)
        if distance < self.exclusion_radius():
            kept, lost = (slot, rival) if self.values[slot] > self.values[rival] else (rival, slot)
            if not self.climbers[kept].anchor_age:
                copy_vector(self.climbers[lost].anchor, self.climbers[kept].anchor)
                self.climbers[kept].anchor_age = self.climbers[lost].anchor_age
            self._remove(lost)

    @compiled
    def wake_trackers(self, rules: Rules, most_trackers: int) -> None:
        """Learn from the environment that has ended, and make ready for the next."""
        self.most_trackers = most_trackers
        while self.trackers > most_trackers:
            self._evict()
        for slot in range(1, self.trackers + 1):
            self.climbers[slot].drop_anchor(self.shift, rules)
        for slot in range(1, self.trackers + 1):
            self.climbers[slot].wake(self.shift.length, rules)

    @compiled
    def forget_values(self, context: Floats, rules: Rules) -> None:
        """Have the trackers probed again. The leader goes first, and needs no probe if it is the context."""
        self.probed, leader = 0, self.leader()
        for slot in range(self.trackers + 1):
            self.values[slot] = WORST
        if leader != SCOUT:
            self._move(leader, 1)
            if self.distance_from(context, 1) == 0.0:
                self.probed, self.values[1] = 1, 0.0
                self.note_probe(1, rules)

    @inlined
    def note_probe(self, slot: int, rules: Rules) -> None:
        climber = self.climbers[slot]
        climber.deficit = 0.0 if climber.is_at_best(rules) else UNKNOWN
        self.post(slot, rules)

    @compiled
    def distance_from(self, context: Floats, slot: int) -> float:
        best, squares = self.climbers[slot].best, 0.0
        for j in range(len(best)):
            squares += (context[self.variables[j]] - best[j]) ** 2
        return math.sqrt(squares)

    @compiled
    def _evict(self) -> None:
        """The least hopeful tracker but the leader."""
        worst, leader = self.trackers, self.leader()
        for slot in range(1, self.trackers + 1):
            if worst == leader or (slot != leader and self.bound(slot) < self.bound(worst)):
                worst = slot
        self._remove(worst)

    @inlined
    def _remove(self, slot: int) -> None:
        self._move(self.trackers, slot)
        self.trackers = self.probed = self.trackers - 1

    @compiled
    def _move(self, source: int, target: int) -> None:
        self.climbers[source], self.climbers[target] = self.climbers[target], self.climbers[source]
        self.values[target], self.potentials[target] = self.values[source], self.potentials[source]
        write_column(self.climbers[target].best, self.peaks, target)
