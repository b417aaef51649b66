"""The fast path that evaluates and counts points. What it declines is checked and evaluated in Python."""

import math
from typing import Self

import numpy as np

from lsdop.engine.arrays import lanes_at
from lsdop.engine.jit import entry, inlined
from lsdop.engine.structs import Struct
from lsdop.generators.composite import Composite
from lsdop.generators.evaluation import FullEvaluator
from lsdop.inputs import LARGEST_COORDINATE
from lsdop.problems.indicators import Scoreboard
from lsdop.problems.readings import Readings

# No reading is this large, so it can mean that nothing was evaluated.
DECLINED = math.inf


class Clock(Struct):
    """The part of the timeline that compiled code can read."""

    environment: int
    finished: bool
    pause: int  # the count at which Python must act
    looks: int  # how often compiled code has read `finished`
    readings: Readings
    scoreboard: Scoreboard

    @classmethod
    def endless(cls) -> Self:
        """A clock that never pauses, and whose readings are the true values."""
        return cls(pause=2**62, readings=Readings.of(None, 0.0, 1.0, 0, 0), scoreboard=Scoreboard.of())


@entry
def record_all(scoreboard: Scoreboard, values: np.ndarray) -> None:
    for index in range(len(values)):
        scoreboard.record_one(values[index])


@entry
def score(
    clock: Clock, composite: Composite, evaluator: FullEvaluator, coordinates: np.ndarray, values: np.ndarray
) -> float:
    """Evaluate and count one point per entry of `values`. Return the first reading, or DECLINED."""
    dimension, done = len(evaluator.points), clock.scoreboard.evaluations
    if done + len(values) >= clock.pause or not len(values):
        return DECLINED
    if len(coordinates) != len(values) * dimension or not _are_usable(coordinates):
        return DECLINED
    if len(values) == 1:
        values[0] = _value_of(coordinates, composite, evaluator)
        clock.scoreboard.record_one(values[0])
    else:
        _score_batch(clock, composite, evaluator, coordinates, values)
    clock.readings.show(values, done)
    return values[0]


@inlined
def _score_batch(
    clock: Clock, composite: Composite, evaluator: FullEvaluator, coordinates: np.ndarray, values: np.ndarray
) -> None:
    room = len(evaluator.values)
    for first in range(0, len(values), room):
        count = min(room, len(values) - first)
        _load(evaluator, coordinates, first, count)
        evaluator.whole.evaluate(composite, evaluator.points, count, 0, evaluator.values)
        clock.scoreboard.record(evaluator.values, 0, count)
        for index in range(count):
            values[first + index] = evaluator.values[index]


@inlined
def _are_usable(coordinates: np.ndarray) -> bool:
    usable = True
    for index in range(len(coordinates)):
        usable &= abs(coordinates[index]) <= LARGEST_COORDINATE
    return usable


@inlined
def _value_of(point: np.ndarray, composite: Composite, evaluator: FullEvaluator) -> float:
    whole, value = evaluator.whole, 0.0
    for j in range(len(point)):
        evaluator.points[j, lanes_at(0)] = point[j]
    for index in range(len(whole.pieces)):
        value += whole.share(composite, index, evaluator.points)
    return min(value, whole.optimum)


@inlined
def _load(evaluator: FullEvaluator, coordinates: np.ndarray, first: int, count: int) -> None:
    points, dimension = evaluator.points, len(evaluator.points)
    for index in range(count):
        for j in range(dimension):
            points[j, index] = coordinates[(first + index) * dimension + j]
