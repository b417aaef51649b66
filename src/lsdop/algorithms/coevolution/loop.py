"""The paper's Algorithm 2 in ask-and-tell form: it asks for a batch, takes the values, and moves on.

C, T, CT and CTR differ in `tracking`, in `resource_allocation` and in the groups that they are given. Line
numbers are the paper's.
"""

from collections.abc import Iterator
from typing import Self

from lsdop.algorithms.coevolution.subproblem import FREE, NOBODY, Subproblem
from lsdop.algorithms.protocol import Algorithm, PopulationView, check_bytes
from lsdop.algorithms.searcher import NEW, READY, Searcher
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.structs import Ints, Matrix, Table
from lsdop.engine.vectors import WORST, copy_vector

# The phases of the main loop.
EVALUATE_ALL = 0  # lines 33, 37 and 40
EXPLORE = 1  # lines 6–23
FAVOUR_COMPONENT = 2  # lines 24–26
FAVOUR_TRACKERS = 3  # lines 27–29


class Coevolution(Algorithm):
    tracking: bool
    resource_allocation: bool
    keep_better: bool
    exclusion_range: float  # r_excl with one tracker
    convergence_range: float  # r_conv with one tracker
    r_deact: float
    initial_shift: float

    phase: int
    record_before_turn: float
    most_progress: float
    most_progressive: int  # H in line 24
    subproblems: Table[Subproblem]

    @compiled
    def start(self) -> None:
        """Lines 2 and 3."""
        for group in range(len(self.subproblems)):
            self.subproblems[group].set_tracker_count(0)
            if self.warm_start:
                self._restart_all_but_best(self.subproblems[group])
            else:
                self.subproblems[group].searchers[FREE].restart(self.random)
        self._begin_evaluating_all()

    @inlined
    def ask(self) -> Matrix:
        searcher = self._searcher()
        population = searcher.population
        if searcher.state != READY:
            self.asked = population.size
            population.catch_up()
            return population.members
        if not self.asked:
            self.asked = population.batch
            population.propose(self.random)
        return population.trials

    @inlined
    def variables(self) -> Ints:
        return self.subproblems[self.group].variables

    @inlined
    def tell(self, count: int) -> None:
        self.told += count
        if self.told == self.asked:
            iterated = self._learn()
            if self.phase == EXPLORE:
                self._explore(iterated)
            else:
                self._next_turn()

    @compiled
    def update_solution(self) -> None:
        copy_vector(self.context, self.solution)
        for group in range(len(self.subproblems)):
            self.subproblems[group].contribute(self.solution)

    @compiled
    def deploy(self) -> None:
        """Lines 39 and 40."""
        self._cut_batch_short()
        self.update_solution()
        copy_vector(self.solution, self.context)
        for group in range(len(self.subproblems)):
            subproblem = self.subproblems[group]
            for slot in range(subproblem.trackers + 1):
                subproblem.searchers[slot].outdate()
        self._begin_evaluating_all()

    @compiled
    def follow_change(self) -> None:
        """Lines 31–37, after `deploy` has updated the context vector."""
        for group in range(len(self.subproblems)):
            subproblem = self.subproblems[group]
            for slot in range(1, subproblem.trackers + 1):
                subproblem.searchers[slot].follow_change(self.initial_shift, self.random)
            if not self.tracking:
                self._restart_all_but_best(subproblem)

    def with_room(self) -> Self:
        check_bytes(2 * self.nbytes, "raise framework.exclusion_factor so that there are fewer trackers")
        return self.replace(needs_room=False, subproblems=[each.with_room() for each in self.subproblems])

    def views(self) -> Iterator[PopulationView]:
        for subproblem in self.subproblems:
            for slot, searcher in enumerate(subproblem.searchers[: subproblem.trackers + 1]):
                population = searcher.population
                positions, count = population.individuals()
                state = slot != FREE, searcher.active, positions.T[:count], population.best, population.value
                yield PopulationView(subproblem.variables, *state)

    @inlined
    def _restart_all_but_best(self, subproblem: Subproblem) -> None:
        searcher = subproblem.searchers[FREE]
        searcher.restart(self.random)
        searcher.include_context(self.context, subproblem.variables)

    @inlined
    def _searcher(self) -> Searcher:
        return self.subproblems[self.group].searchers[self.slot]

    @inlined
    def _learn(self) -> bool:
        """Give the batch's values to its population.

        Return whether that was an iteration of the optimizer.
        """
        subproblem, searcher = self.subproblems[self.group], self._searcher()
        iterated = searcher.state == READY
        if not iterated:
            searcher.population.assess(self.values)
            searcher.state = READY
        if (not iterated or searcher.population.select(self.values)) and self.slot != FREE:
            searcher.moved = True
            subproblem.sketch(self.slot)
        subproblem.record = max(subproblem.record, searcher.population.value)
        self.asked = self.told = 0
        return iterated

    @inlined
    def _cut_batch_short(self) -> None:
        """Use the values told so far.

        A partial re-evaluation is dropped, since it could lose the best member.
        """
        if self.told and self._searcher().state in (READY, NEW):
            for unknown in range(self.told, self.asked):
                self.values[unknown] = WORST
            self._learn()
        self.asked = self.told = 0

    @inlined
    def _explore(self, iterated: bool) -> None:
        """Lines 8–23, after a batch of the population whose turn it is."""
        subproblem, searcher = self.subproblems[self.group], self._searcher()
        if self.slot != FREE:
            if self.resource_allocation and searcher.population.has_settled(self.r_deact):
                searcher.active = False
        elif iterated and self.tracking and self._retires_free(subproblem):
            subproblem.searchers[FREE].restart(self.random)
            return
        while True:
            if self.slot != FREE and subproblem.searchers[self.slot].moved:
                self.slot = subproblem.exclude_trackers(self.slot, self.exclusion_range)
            self.slot += 1
            if self.slot > subproblem.trackers:
                return self._finish_exploring(subproblem)
            if subproblem.searchers[self.slot].active:
                return

    @inlined
    def _retires_free(self, subproblem: Subproblem) -> bool:
        """Lines 8–13. Return True if the free population became a tracker or is on a tracked peak."""
        if subproblem.searchers[FREE].population.has_converged(self.convergence_range * subproblem.spacing):
            subproblem.promote_free()
            self.needs_room = subproblem.is_full()
            return True
        return subproblem.excludes_free(self.exclusion_range * subproblem.spacing, self.keep_better)

    @inlined
    def _finish_exploring(self, subproblem: Subproblem) -> None:
        progress = subproblem.record - self.record_before_turn
        if progress > self.most_progress:
            self.most_progress, self.most_progressive = progress, self.group
        if self.group + 1 < len(self.subproblems):
            self._begin_exploring(self.group + 1)
        elif self.resource_allocation:
            self.phase, self.group, self.slot = FAVOUR_COMPONENT, self.most_progressive, FREE
            self._next_turn()
        else:
            self._begin_exploring(0)

    @inlined
    def _begin_exploring(self, group: int) -> None:
        self.phase, self.group, self.slot = EXPLORE, group, FREE
        self.record_before_turn = self.subproblems[group].record
        if group == 0:
            self.most_progress = WORST

    @inlined
    def _begin_evaluating_all(self) -> None:
        self.phase, self.group, self.slot = EVALUATE_ALL, 0, FREE
        for group in range(len(self.subproblems)):
            self.subproblems[group].record = WORST

    @compiled
    def _next_turn(self) -> None:
        """Find the next batch outside the exploration phase.

        If a phase has none left, the next one begins.
        """
        if self.phase == EVALUATE_ALL and self._next_population():
            return
        if self.phase == FAVOUR_COMPONENT:
            if self._next_active_tracker():
                return
            self.phase, self.group = FAVOUR_TRACKERS, -1
        if self.phase == FAVOUR_TRACKERS and self._next_best_tracker():
            return
        self._begin_exploring(0)

    @inlined
    def _next_population(self) -> bool:
        if self.slot < self.subproblems[self.group].trackers:
            self.slot += 1
        else:
            self.group, self.slot = self.group + 1, FREE
        return self.group < len(self.subproblems)

    @inlined
    def _next_active_tracker(self) -> bool:
        subproblem = self.subproblems[self.group]
        for slot in range(self.slot + 1, subproblem.trackers + 1):
            if subproblem.searchers[slot].active:
                self.slot = slot
                return True
        return False

    @inlined
    def _next_best_tracker(self) -> bool:
        for group in range(self.group + 1, len(self.subproblems)):
            subproblem = self.subproblems[group]
            slot = subproblem.best_tracker()
            if slot != NOBODY and subproblem.searchers[slot].active:
                self.group, self.slot = group, slot
                return True
        return False
