"""A landscape through its environments, with the count and the scores. All values here are to maximize."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from lsdop.engine.arrays import lanes_at
from lsdop.engine.jit import entry, inlined
from lsdop.engine.lowering import Linked
from lsdop.engine.structs import Struct
from lsdop.errors import InputError
from lsdop.generators.composite import Composite
from lsdop.generators.evaluation import FullEvaluator
from lsdop.inputs import LARGEST_COORDINATE
from lsdop.problems.indicators import Scoreboard
from lsdop.problems.readings import Readings, read_in_place

# No reading is this large, so it can mean that nothing was evaluated.
DECLINED = math.inf
Witness = Callable[[np.ndarray, np.ndarray], None]


class Clock(Struct):
    """What compiled code may know of the time."""

    environment: int
    finished: bool
    pause: int  # the count at which Python must act
    readings: Readings
    scoreboard: Scoreboard


class Timeline:
    """What a `Problem` guards, and what the drivers work on directly. It trusts its input."""

    def __init__(
        self, landscape: Any, frequency: int, environments: int, readings: Readings, milestones: Sequence[int]
    ) -> None:
        self.landscape, self.frequency, self.environments = landscape, frequency, environments
        self.clock = Clock(readings=readings, scoreboard=Scoreboard.of(milestones))
        self.readings, self._is_exact = self.clock.readings, readings.is_exact
        self.scoreboard, self.finished = self.clock.scoreboard, False
        self.deployed_value: float | None = None
        self.scores: list[tuple[float, float, float]] = []  # error, offline error, optimum
        self.marks: list[int] = []  # the counts at which the curve has yet to be sampled, latest first
        self.curve: list[tuple[int, float]] = []  # count, error
        self.witness: Witness | None = None
        self._begin_environment()

    @property
    def environment(self) -> int:
        return len(self.scores) - self.finished

    @property
    def end(self) -> int:
        """The count at which the current environment ends."""
        return (self.environment + 1) * self.frequency

    @cached_property
    def score(self) -> Callable[[np.ndarray, np.ndarray], float]:
        """`_score` on this timeline: the quick way to evaluate and count."""
        if not self.landscape.is_compiled:
            return lambda coordinates, values: DECLINED
        return partial(
            self.linked_score().call, self.clock, self.landscape.composite, self.landscape.evaluator
        )

    def linked_score(self) -> Linked:
        vector = np.empty(0)
        return _score.linked(self.clock, self.landscape.composite, self.landscape.evaluator, vector, vector)

    def evaluate(self, rows: np.ndarray) -> np.ndarray:
        """Count rows that fit in the current environment, which stays open, and return their readings."""
        values, readings = self.measure(rows)
        self.count(rows, values)
        return readings

    def measure(self, rows: np.ndarray, ahead: int = 0) -> tuple[np.ndarray, np.ndarray]:
        """The true values and the readings of rows that come after `ahead` more evaluations. Uncounted."""
        if self.landscape.is_compiled:
            values = given = self.landscape.values(rows)
        else:
            values, given = self.landscape.measure(rows)
        return values, self.read(given, ahead)

    def read(self, values: np.ndarray, ahead: int = 0) -> np.ndarray:
        """What an algorithm reads for these values, after `ahead` more evaluations."""
        if self._is_exact:
            return values
        readings = values.copy()
        read_in_place(self.readings, readings, self.scoreboard.evaluations + ahead)
        return readings

    def count(self, rows: np.ndarray, values: np.ndarray) -> None:
        """Score true values."""
        _count(self.scoreboard, values)
        if self.witness:
            self.witness(rows, values)

    def watch(self, witness: Witness | None) -> None:
        """Have it shown the rows and true values of all evaluations, while their environment lasts."""
        self.witness = witness
        self._set_pause()

    def trace(self, environments: int, samples: int) -> None:
        """Have the curve sampled so many times in each of the first `environments`."""
        steps = range(environments * samples, 0, -1)
        self.marks = [self.frequency * step // samples for step in steps]
        self._set_pause()

    def sample(self, value: float) -> None:
        """Note the value of the solution that would be deployed at the next mark."""
        self.curve.append((self.marks.pop(), self.scoreboard.optimum - value))
        self._set_pause()

    def _set_pause(self) -> None:
        self.pause = min([self.end, *self.marks[-1:]])
        self.clock.pause = 0 if self.witness else self.pause

    def attend(self) -> None:
        """At a pause, for an algorithm that deploys by itself or not at all."""
        if self.marks and self.marks[-1] == self.scoreboard.evaluations:
            self.sample(self._scored_value())
        if self.scoreboard.evaluations == self.end:
            self.end_environment()
        elif self.scoreboard.evaluations == self.pause:
            raise InputError(
                f"The change to environment {self.environment} failed or was interrupted, so the problem "
                "cannot go on: make a new one."
            )

    def end_environment(self) -> None:
        board = self.scoreboard
        errors = board.optimum - self._scored_value(), board.total_error() / self.frequency
        self.scores.append((*errors, self.landscape.optimum))
        self.deployed_value, self.finished = None, len(self.scores) == self.environments
        if not self.finished:
            self.landscape.change()
            self._begin_environment()
        self.clock.finished = self.finished

    def state(self) -> dict[str, Any]:
        return {
            "scoreboard": self.scoreboard.fields(),
            "deployed_value": self.deployed_value,
            "scores": self.scores,
            "landscape": self.landscape.state(),
        }

    def resume(self, state: dict[str, Any]) -> None:
        """From the start."""
        self.deployed_value, self.scores = state["deployed_value"], list(state["scores"])
        self.clock.finished = self.finished = len(self.scores) == self.environments
        self.landscape.resume(state.get("landscape"), self.environment)
        self._begin_environment()
        for name, value in state["scoreboard"].items():
            setattr(self.scoreboard, name, value)

    def _begin_environment(self) -> None:
        """Without a known optimum, errors are measured from zero, and so are the values negated."""
        optimum = self.landscape.optimum
        self.scoreboard.begin_environment(0.0 if math.isnan(optimum) else optimum)
        self.clock.environment = self.environment
        self._set_pause()

    def _scored_value(self) -> float:
        return self.scoreboard.best if self.deployed_value is None else self.deployed_value


@entry
def _count(scoreboard: Scoreboard, values: np.ndarray) -> None:
    for index in range(len(values)):
        scoreboard.record_one(values[index])


@entry
def _score(
    clock: Clock, composite: Composite, evaluator: FullEvaluator, coordinates: np.ndarray, values: np.ndarray
) -> float:
    """Count a point for each of `values`, fill in what the user reads, and return the first, or DECLINED."""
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
