"""Drives an algorithm on a compiled landscape, in one compiled loop. The algorithm sees values alone."""

import time

from lsdop.algorithms.life_cycle import LifeCycle
from lsdop.algorithms.protocol import Algorithm
from lsdop.engine.jit import compiled, entry
from lsdop.engine.structs import Floats, Matrix, Struct, zeros
from lsdop.generators.composite import Composite
from lsdop.generators.evaluation import FullEvaluator, PartialEvaluator
from lsdop.optimizers.population import OptimizerSettings
from lsdop.problems.indicators import Scoreboard
from lsdop.problems.problem import Problem
from lsdop.problems.readings import Readings
from lsdop.settings import FrameworkSettings

# The compiled loop returns to Python about this often, where Ctrl-C is noticed. No result depends on when.
_SECONDS_PER_CALL = 0.05
_FIRST_CHUNK = 256


class CompiledDriver(LifeCycle):
    def __init__(
        self, framework: FrameworkSettings, optimizer: OptimizerSettings | None, problem: Problem, seed: int
    ) -> None:
        box = problem.lower, problem.upper
        super().__init__(framework, optimizer, box, problem.dynamics.bounds, seed, problem.run)
        self.landscape, self.scoreboard = problem.timeline.landscape, problem.timeline.scoreboard
        self.point, self.chunk = Point(coordinates=self.context), _FIRST_CHUNK
        self.readings, self.witness = problem.timeline.readings, problem.timeline.witness
        room = _FIRST_CHUNK if self.witness else 0
        self.trail = Trail(points=zeros(room, len(self.context)), values=zeros(room))

    def deployed_value(self) -> float:
        """Catch up with a new context vector, and return its value."""
        self.point.coordinates = self.algorithm.context
        return focus(self.evaluator, self.landscape.composite, self.landscape.evaluator, self.point)

    begin_environment = deployed_value

    def advance(self, stop: int) -> None:
        """Search until the count reaches `stop`."""
        scoreboard, composite = self.scoreboard, self.landscape.composite
        while (done := scoreboard.evaluations) < stop:
            self.make_room()
            began = time.perf_counter()
            until = min(stop, done + self.chunk)
            _drive(self.algorithm, self.evaluator, composite, scoreboard, self.readings, self.trail, until)
            if self.witness:
                count, self.trail.count = self.trail.count, 0
                self.witness(self.trail.points[:count], self.trail.values[:count])
            elif time.perf_counter() - began > _SECONDS_PER_CALL:
                self.chunk = max(1, self.chunk // 2)
            elif scoreboard.evaluations == done + self.chunk:
                self.chunk *= 2

    def _assemble(self, groups: list[list[int]]) -> Algorithm:
        # Groups of one size in a row make the branches predictable.
        groups = sorted(groups, key=len)
        algorithm = super()._assemble(groups)
        self.evaluator = PartialEvaluator.of(self.landscape.composite, self.landscape.evaluator, groups)
        return algorithm


class Trail(Struct):
    """The evaluations that a witness has yet to see. Without one it has no room."""

    count: int
    points: Matrix
    values: Floats

    @compiled
    def extend(self, algorithm: Algorithm, batch: Matrix, count: int) -> None:
        variables = algorithm.variables()
        for column in range(algorithm.told, algorithm.told + count):
            for j in range(len(algorithm.context)):
                self.points[self.count, j] = algorithm.context[j]
            for j in range(len(variables)):
                self.points[self.count, variables[j]] = batch[j, column]
            self.values[self.count] = algorithm.values[column]
            self.count += 1


@entry
def _drive(
    algorithm: Algorithm,
    evaluator: PartialEvaluator,
    composite: Composite,
    scoreboard: Scoreboard,
    readings: Readings,
    trail: Trail,
    stop: int,
) -> None:
    """Run until the count reaches `stop`, which may fall inside a batch, or the algorithm needs room."""
    while scoreboard.evaluations < stop and not algorithm.needs_room:
        points = algorithm.ask()
        group = evaluator.group(algorithm.group, composite, algorithm.context, algorithm.moves_context)
        group.evaluate(composite, points, algorithm.asked, algorithm.slot, algorithm.values)
        count = min(algorithm.asked - algorithm.told, stop - scoreboard.evaluations)
        scoreboard.record(algorithm.values, algorithm.told, algorithm.told + count)
        if len(trail.values):
            trail.extend(algorithm, points, count)
        if not readings.is_exact:
            # A batch that was interrupted is evaluated again from its start.
            readings.read(algorithm.values, algorithm.asked, scoreboard.evaluations - count - algorithm.told)
        algorithm.tell(count)


class Point(Struct):
    coordinates: Floats


@entry
def focus(evaluator: PartialEvaluator, composite: Composite, full: FullEvaluator, context: Point) -> float:
    """Have batches evaluated in this context, and return its value."""
    return evaluator.focus(composite, full, context.coordinates)
