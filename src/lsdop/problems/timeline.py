"""A landscape through its environments, with the count and the scores. All values here are to maximize."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from lsdop.engine.lowering import Linked
from lsdop.errors import BudgetExhausted, InputError
from lsdop.problems import scoring
from lsdop.problems.indicators import Result, Scoreboard
from lsdop.problems.overtime import Overtime
from lsdop.problems.readings import Readings, read_in_place
from lsdop.problems.scoring import DECLINED, Clock

Witness = Callable[[np.ndarray, np.ndarray], None]
# Maps rows, and the number of uncounted evaluations before them, to their true values and readings.
Measure = Callable[[np.ndarray, int], tuple[np.ndarray, np.ndarray]]


class Timeline:
    """The state behind a `Problem`. It does not check its input, and `run` uses it directly."""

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
        # For a user's algorithm:
        self.looks, self.has_deployed = 0, False  # how often Python has read `finished`
        self.overtime: Overtime | None = None
        self._looks_before_the_end, self._last_reading = 0, 0.0
        self.spot_checks: list[int] = []  # the numbers of the evaluations yet to be inspected, latest first
        self.inspector: Callable[[np.ndarray], None] = lambda point: None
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
        """`scoring.score` on this timeline."""
        return self._score_on(self.clock)

    @cached_property
    def score_aside(self) -> Callable[[np.ndarray, np.ndarray], float]:
        """Like `score`, but uncounted, and it gives the true values."""
        return self._score_on(Clock.endless())

    def _score_on(self, clock: Clock) -> Callable[[np.ndarray, np.ndarray], float]:
        if not self.landscape.is_compiled:
            return lambda coordinates, values: DECLINED
        return partial(self.linked_score().call, clock, self.landscape.composite, self.landscape.evaluator)

    def linked_score(self) -> Linked:
        landscape, vector = self.landscape, np.empty(0)
        return scoring.score.linked(self.clock, landscape.composite, landscape.evaluator, vector, vector)

    def spend(self, rows: np.ndarray, measure: Measure) -> np.ndarray:
        """Count any number of rows, split at each change and each mark, and return their readings."""
        readings, done = np.empty(len(rows)), 0
        while done < len(rows) and not self.finished:
            room = self.pause - self.scoreboard.evaluations
            values, readings[done : done + room] = measure(rows[done : done + room], 0)
            self.count(rows[done : done + room], values)
            self._last_reading = readings[min(done + room, len(rows)) - 1]
            if len(rows) - done >= room:
                self.attend()
            done += room
        if done < len(rows):
            readings[done:] = self._past_the_budget(rows[done:], measure)
        return readings

    def _past_the_budget(self, rows: np.ndarray, measure: Measure) -> np.ndarray:
        overtime, looks = self.overtime, self.looks + self.clock.looks
        if not (overtime and overtime.admit(len(rows), looks)):
            raise BudgetExhausted(
                f"All {self.end:,} evaluations are used: stop once `problem.finished` is true."
            )
        # A user's benchmark may be slow or keep records, so call it only if the algorithm has seen
        # `finished`.
        if self.landscape.is_compiled or looks > self._looks_before_the_end:
            return measure(rows, overtime.evaluations - len(rows))[1]
        return overtime.placeholders(len(rows), self._last_reading)

    def evaluate(self, rows: np.ndarray) -> np.ndarray:
        """Count rows that fit in the current environment, without ending it, and return their readings."""
        values, readings = self.measure(rows)
        self.count(rows, values)
        return readings

    def measure(self, rows: np.ndarray, ahead: int = 0) -> tuple[np.ndarray, np.ndarray]:
        """The true values and readings of rows that follow `ahead` more evaluations. Nothing is counted."""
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
        """Count these evaluations, and record their true values."""
        scoring.record_all(self.scoreboard, values)
        while self.spot_checks and (behind := self.spot_checks[-1] - self.scoreboard.evaluations) < 0:
            self.inspector(rows[max(behind, -len(rows))])
            self.spot_checks.pop()
            self._set_pause()
        if self.witness:
            self.witness(rows, values)

    def watch(self, witness: Witness | None) -> None:
        """Call `witness` with the rows and true values of all evaluations, before their environment ends."""
        self.witness = witness
        self._set_pause()

    def inspect(self, numbers: Iterable[int], inspector: Callable[[np.ndarray], None]) -> None:
        """Call `inspector` with the points of these evaluations. All others stay on the fast path."""
        self.spot_checks, self.inspector = sorted(numbers, reverse=True), inspector
        self._set_pause()

    def trace(self, environments: int, samples: int) -> None:
        """Sample the curve `samples` times in each of the first `environments`."""
        steps = range(environments * samples, 0, -1)
        self.marks = [self.frequency * step // samples for step in steps]
        self._set_pause()

    def sample(self, value: float) -> None:
        """Note the value of the solution that would be deployed at the next mark."""
        self.curve.append((self.marks.pop(), self.scoreboard.optimum - value))
        self._set_pause()

    def _set_pause(self) -> None:
        self.pause = min([self.end, *self.marks[-1:]])
        self.clock.pause = 0 if self.witness else min([self.pause, *self.spot_checks[-1:]])

    def attend(self) -> None:
        """Sample the curve or end the environment when it is due. This is for a user's algorithm."""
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
        self.clock.finished, self._looks_before_the_end = self.finished, self.looks + self.clock.looks

    def result(self) -> Result:
        """The indicators, as users see them."""
        sign, (errors, offline_errors, optima) = self.landscape.sign, np.array(self.scores).T
        counts, curve_errors = np.array(self.curve).reshape(-1, 2).T
        curve_optima = optima[(counts.astype(int) - 1) // self.frequency]
        figures: dict[str, Any] = {"optima": sign * optima + 0.0, "curve_evaluations": counts.astype(int)}
        for kind, gaps, tops in [
            ("", errors, optima),
            ("offline_", offline_errors, optima),
            ("curve_", curve_errors, curve_optima),
        ]:
            figures[f"{kind}errors"] = np.where(np.isnan(tops), np.nan, gaps)
            figures[f"{kind}values"] = sign * (np.nan_to_num(tops) - gaps) + 0.0
        return Result(evaluations=self.end, maximize=sign > 0, milestones=self._milestones(optima), **figures)

    def _milestones(self, optima: np.ndarray) -> dict[int, float]:
        counts, bests = self.scoreboard.milestones, self.scoreboard.milestone_bests
        errors = optima[(counts - 1) // self.frequency] - bests
        figures = np.where(np.isnan(errors), self.landscape.sign * bests, errors)
        return dict(zip(counts.tolist(), figures.tolist(), strict=True))

    def state(self) -> dict[str, Any]:
        return {
            "scoreboard": self.scoreboard.fields(),
            "deployed_value": self.deployed_value,
            "scores": self.scores,
            "landscape": self.landscape.state(),
        }

    def resume(self, state: dict[str, Any]) -> None:
        """Restore a stored state. The timeline must be new."""
        self.deployed_value, self.scores = state["deployed_value"], list(state["scores"])
        self.clock.finished = self.finished = len(self.scores) == self.environments
        self.landscape.resume(state.get("landscape"), self.environment)
        self._begin_environment()
        for name, value in state["scoreboard"].items():
            setattr(self.scoreboard, name, value)

    def _begin_environment(self) -> None:
        """If the optimum is unknown, errors are measured from zero, so they are the negated values."""
        optimum = self.landscape.optimum
        self.scoreboard.begin_environment(0.0 if math.isnan(optimum) else optimum)
        self.clock.environment = self.environment
        self._set_pause()

    def _scored_value(self) -> float:
        return self.scoreboard.best if self.deployed_value is None else self.deployed_value
