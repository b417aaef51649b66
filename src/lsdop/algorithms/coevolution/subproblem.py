"""The multi-population method on one group of variables (Section IV-B)."""

from typing import Self

from lsdop.algorithms.protocol import with_more_slots
from lsdop.algorithms.searcher import Searcher, contribute_best
from lsdop.engine.arrays import lanes_at
from lsdop.engine.elementary import scalar_exp, scalar_log
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import WIDTH, any_lane, broadcast, count_from, first_true
from lsdop.engine.structs import Floats, Ints, Matrix, Struct, Table
from lsdop.engine.vectors import WORST, write_column

FREE = 0  # the free population's slot
NOBODY = -1
# Comparing only the first few coordinates rules out nearly every pair of populations, eight at a time.
SKETCHED_VARIABLES = 12


class Subproblem(Struct):
    """Slot 0 of `searchers` is the free population, the next `trackers` are trackers, the rest spare."""

    trackers: int
    spacing: float  # TN^(−1/d), the share of the range that is left to each tracker
    record: float  # the best value found since the context vector last changed
    variables: Ints
    sketches: Matrix  # the first few coordinates of each best position, a column per slot
    spacings: Floats  # by number of trackers; zero until first needed
    searchers: Table[Searcher]

    @inlined
    def is_full(self) -> bool:
        return self.trackers + 1 == len(self.searchers)

    def with_room(self) -> Self:
        return with_more_slots(self, "searchers", "sketches", "spacings")

    @compiled
    def set_tracker_count(self, trackers: int) -> None:
        if self.spacings[trackers] == 0.0:
            self.spacings[trackers] = scalar_exp(-scalar_log(float(max(trackers, 1))) / len(self.variables))
        self.trackers, self.spacing = trackers, self.spacings[trackers]

    @inlined
    def promote_free(self) -> None:
        """Line 9. A spare population takes the free one's slot."""
        searchers, slot = self.searchers, self.trackers + 1
        searchers[FREE], searchers[slot] = searchers[slot], searchers[FREE]
        self.set_tracker_count(slot)
        self.sketch(slot)

    @compiled
    def remove_tracker(self, slot: int) -> None:
        searchers = self.searchers
        for later in range(slot, self.trackers):
            searchers[later], searchers[later + 1] = searchers[later + 1], searchers[later]
            for j in range(len(self.sketches)):
                self.sketches[j, later] = self.sketches[j, later + 1]
        self.set_tracker_count(self.trackers - 1)
        # The exclusion radius has grown, so every pair must be checked again.
        for kept in range(1, self.trackers + 1):
            searchers[kept].moved = True

    @inlined
    def sketch(self, slot: int) -> None:
        write_column(self.searchers[slot].population.best, self.sketches, slot)

    @inlined
    def next_neighbour(self, slot: int, after: int, radius: float) -> int:
        """The first tracker past slot `after` that is within `radius` of the population in `slot`."""
        sketches, searcher = self.sketches, self.searchers[slot]
        best = searcher.population.best
        for start in range((after + 1) & -WIDTH, self.trackers + 1, WIDTH):
            squares = broadcast(0.0)
            for j in range(len(sketches)):
                gap = sketches[j, lanes_at(start)] - best[j]
                squares += gap * gap
            slots = count_from(start)
            near = (squares < radius * radius) & (slots <= self.trackers) & (slots != slot)
            while any_lane(near & (slots > after)):
                after = start + first_true(near & (slots > after))
                if len(best) == len(sketches) or searcher.is_near(self.searchers[after], radius):
                    return after
        return NOBODY

    @inlined
    def excludes_free(self, radius: float, keep_better: bool) -> bool:
        """Line 12: is the free population on a peak that a tracker covers?"""
        slot, value = FREE, self.searchers[FREE].population.value
        while True:
            slot = self.next_neighbour(FREE, slot, radius)
            if slot == NOBODY or not keep_better or value <= self.searchers[slot].population.value:
                return slot != NOBODY

    @inlined
    def exclude_trackers(self, slot: int, reach: float) -> int:
        """Lines 18–23 for one tracker. Returns the slot just before the trackers that are not yet visited."""
        tracker = self.searchers[slot]
        while True:
            rival = self.next_neighbour(slot, FREE, reach * self.spacing)
            if rival == NOBODY:
                tracker.moved = False
                return slot
            if tracker.population.value < self.searchers[rival].population.value:
                self.remove_tracker(slot)
                return slot - 1
            self.remove_tracker(rival)
            slot -= rival < slot

    @inlined
    def best_tracker(self) -> int:
        best, value = NOBODY, WORST
        for slot in range(1, self.trackers + 1):
            candidate = self.searchers[slot].population.value
            best, value = (slot, candidate) if candidate > value else (best, value)
        return best

    @compiled
    def contribute(self, solution: Floats) -> None:
        contribute_best(self.searchers, self.trackers + 1, self.variables, solution)
