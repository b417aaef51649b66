"""Fills each batch of `race` with points.

A batch varies one group. It begins with that group's probes, if any are due, and goes on with the task that
the scheduler chose. If the size of the batch is fixed, that task grows to fill it.
"""

import math

from lsdop.algorithms.race.archive import SCOUT
from lsdop.algorithms.race.climber import UNKNOWN
from lsdop.algorithms.race.duel import Duel
from lsdop.algorithms.race.exploration import RACE, RESTART
from lsdop.algorithms.race.generation import CENTER, CONTEXT, LEAST_PAIRS_UNDER_NOISE, REPEAT, SAMPLES
from lsdop.algorithms.race.group_search import GroupSearch
from lsdop.algorithms.race.scheduler import CLIMB, DUEL, SCREEN, Scheduler
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.structs import Floats
from lsdop.engine.vectors import WORST, write_column


class Proposer(Scheduler):
    knows_value: bool  # of the context vector, in this environment
    probes: int  # the first columns of the batch; the very first is the context vector, if it has no value
    gained: float  # by the context vector, in the generation in hand
    duel: Duel
    half_step: Floats  # how far each variable may be from the context vector; empty if there is no limit

    @compiled
    def fill_batch(self, search: GroupSearch) -> None:
        """Exactly `batch` points if that is set, and else as many as the task has."""
        self.asked = self.probes = self._write_probes(search)
        if 0 < self.probes < self.batch:
            self._choose_task_after_probes(search)
        room = self.batch - self.probes if self.batch else len(search.points[0])
        if self.task == CLIMB:
            self.asked += self._write_samples(search, room)
        elif self.task == SCREEN:
            self.asked += self._write_starts(
                search, room if self.batch else search.starts_to_screen(self.rules)
            )
        elif self.task == DUEL:
            self.asked += self._write_duel(search, room if self.batch else 2)
        if len(self.half_step):
            self._limit_steps(search)

    @compiled
    def begin_generation(self, search: GroupSearch, is_unprobed: bool) -> None:
        climber, generation, lead = search.climbers[self.slot], search.generation, search.values[self.slot]
        climber.prepare(generation, self.rules, self.random)
        if len(self.half_step):
            climber.confine(self.context, search.variables, self.half_step, self.rules)
        self.gained, generation.uncertain, generation.samples = (
            0.0,
            self.is_uncertain(),
            2 * len(climber.mean),
        )
        generation.cursor, generation.stop = CENTER, generation.closing() + self.drifting
        generation.earlier_record = record = WORST if is_unprobed else self.context_value + lead
        # Only in an exact sum would the centre's value outlast the moves of other groups.
        is_fresh = climber.context_number == search.context_number or climber.deficit == lead == 0.0
        if generation.uncertain:
            leads = is_unprobed or (self.slot != SCOUT and self.slot == search.leader())
            generation.cursor = CONTEXT if not leads else REPEAT if self.noisy else CENTER
            pairs = int(min(1.0 / climber.gain, LEAST_PAIRS_UNDER_NOISE))
            generation.add_samples(max(2 * pairs - generation.samples, 0), self.random)
        elif is_fresh and climber.deficit != UNKNOWN and record > WORST:
            generation.cursor, generation.readings[CENTER] = SAMPLES, record - climber.deficit

    @inlined
    def range_of(self, variable: int) -> tuple[float, float]:
        """With half of the step, the rest of a batch stays in reach when one of its points is taken."""
        x, step = self.context[variable], self.half_step[variable] if len(self.half_step) else math.inf
        return max(x - step, self.rules.lower), min(x + step, self.rules.upper)

    @inlined
    def _write_probes(self, search: GroupSearch) -> int:
        first = int(not self.knows_value)
        if first:
            self._write_context(search, 0)
        count = min(search.trackers - search.probed, (self.batch or len(search.points[0])) - first)
        for number in range(count):
            write_column(search.climbers[search.probed + 1 + number].best, search.points, first + number)
        return first + count

    @compiled
    def _choose_task_after_probes(self, search: GroupSearch) -> None:
        """Their values are not in yet, so the rest of the batch goes to the last leader."""
        if search.trackers:
            self.task, self.purpose, self.slot = CLIMB, RACE, 1
            self.begin_generation(search, True)
        else:
            self.task, self.purpose = SCREEN, RESTART

    @compiled
    def _write_samples(self, search: GroupSearch, room: int) -> int:
        climber, generation = search.climbers[self.slot], search.generation
        if self.batch:
            # Each batch that is cut short adds samples, and the generation has room for one batch more.
            if generation.cursor - SAMPLES + room > len(generation.overshoots):
                self.begin_generation(search, False)
            generation.add_samples(max(room - (generation.stop - generation.cursor), 0), self.random)
        count = min(generation.stop - generation.cursor, room)
        if climber.is_large() and not self.probes and generation.are_on_axes(count):
            climber.write_axis_samples(count, generation, self.rules, search.points)
            return count
        for number in range(count):
            if generation.cursor + number == CONTEXT:
                self._write_context(search, self.probes + number)
            else:
                point = climber.sample(generation.cursor + number, generation, self.rules)
                write_column(point, search.points, self.probes + number)
        return count

    @compiled
    def _write_starts(self, search: GroupSearch, count: int) -> int:
        """Random points, from which a restart is chosen."""
        for column in range(self.probes, self.probes + count):
            draws = self.random.uniforms(len(search.variables))
            for j in range(len(search.variables)):
                least, greatest = self.range_of(search.variables[j])
                search.points[j, column] = least + (greatest - least) * draws[j]
        return count

    @compiled
    def _write_duel(self, search: GroupSearch, count: int) -> int:
        for column in range(count):
            if (self.duel.readings + column) & 1:
                write_column(search.candidate, search.points, column)
            else:
                self._write_context(search, column)
        return count

    @compiled
    def _write_context(self, search: GroupSearch, column: int) -> None:
        for j in range(len(search.variables)):
            search.points[j, column] = self.context[search.variables[j]]

    @compiled
    def _limit_steps(self, search: GroupSearch) -> None:
        for j in range(len(search.variables)):
            least, greatest = self.range_of(search.variables[j])
            for column in range(self.asked):
                search.points[j, column] = min(max(search.points[j, column], least), greatest)
