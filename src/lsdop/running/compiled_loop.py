"""Runs an algorithm on a compiled landscape in one compiled loop. It takes the same steps as the driver."""

import time

from lsdop.algorithms.protocol import Algorithm
from lsdop.engine.jit import compiled, entry
from lsdop.engine.structs import Floats, Matrix, Struct, zeros
from lsdop.generators.composite import Composite
from lsdop.generators.evaluation import FullEvaluator, PartialEvaluator
from lsdop.problems.indicators import Scoreboard
from lsdop.problems.readings import Readings
from lsdop.problems.timeline import Timeline
from lsdop.search.driver import Driver
from lsdop.search.exchange import TOLD

# The compiled loop returns to Python about this often, so that Ctrl-C works. Results do not depend on it.
_SECONDS_PER_CALL = 0.05
_FIRST_CHUNK = 256


class CompiledLoop:
    """Recomputes only the components that a batch touches, and caches the values of the others."""

    def __init__(self, driver: Driver, timeline: Timeline) -> None:
        self.driver, self.timeline, self.chunk = driver, timeline, _FIRST_CHUNK
        self.point = Point(coordinates=driver.context)
        room = _FIRST_CHUNK if timeline.witness else 0
        self.trail = Trail(points=zeros(room, len(driver.context)), values=zeros(room))
        self.layout: object = None  # the groups that `evaluator` was made for
        self.told: int | None = None  # the driver's count at which the cached values were valid

    def focus(self) -> float:
        """Update the cached values for a new environment or context vector, and return the vector's value."""
        driver, landscape = self.driver, self.timeline.landscape
        if self.layout is not driver.groups:
            groups = driver.framework.batch_groups(driver.algorithm, driver.free_groups())
            self.evaluator = PartialEvaluator.of(landscape.composite, landscape.evaluator, groups)
        self.layout, self.told = driver.groups, driver.evaluations
        self.point.coordinates, driver.algorithm.context_jumped = driver.algorithm.context, False
        return focus(self.evaluator, landscape.composite, landscape.evaluator, self.point)

    def advance(self, done: int, stop: int) -> None:
        """Bring the count of evaluations from `done` to `stop`."""
        driver, timeline = self.driver, self.timeline
        scoreboard, composite = timeline.scoreboard, timeline.landscape.composite
        # This loop bypasses the exchange, so the driver could not notice when an outside point is beaten.
        driver.outside = None
        while done < stop:
            driver.make_room()
            algorithm = driver.algorithm
            if (
                self.told != driver.evaluations
                or self.layout is not driver.groups
                or algorithm.context_jumped
            ):
                self.focus()
            began, until = time.perf_counter(), min(stop, done + self.chunk)
            _drive(algorithm, self.evaluator, composite, scoreboard, timeline.readings, self.trail, until)
            count = scoreboard.evaluations - done
            done, driver.counts[TOLD] = done + count, driver.evaluations + count
            self.told = driver.evaluations
            if timeline.witness:
                seen, self.trail.count = self.trail.count, 0
                timeline.witness(self.trail.points[:seen], self.trail.values[:seen])
            elif time.perf_counter() - began > _SECONDS_PER_CALL:
                self.chunk = max(1, self.chunk // 2)
            elif count == self.chunk:
                self.chunk *= 2


class Trail(Struct):
    """A buffer of evaluations for `Timeline.witness`. Its size is zero if there is no witness."""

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
    """Run until the count reaches `stop`, which may fall inside a batch, or the algorithm needs Python."""
    while scoreboard.evaluations < stop and not algorithm.needs_room:
        points = algorithm.ask()
        if algorithm.context_jumped:
            return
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
    """Set the context vector for the following batches, and return its value."""
    return evaluator.focus(composite, full, context.coordinates)
