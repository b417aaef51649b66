"""The frameworks for any objective: ask for points, tell their values, and report changes."""

import contextlib
import struct
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from math import isfinite
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from lsdop.algorithms.protocol import PopulationView
from lsdop.decomposition import DOMAIN_ERRORS
from lsdop.errors import InputError
from lsdop.inputs import as_box, as_groups, as_readings, undefined_value
from lsdop.optimizers import optimizer_for
from lsdop.optimizers.population import OptimizerSettings
from lsdop.search import stack
from lsdop.search.decomposing import Decomposing
from lsdop.search.detection import ChangeDetection
from lsdop.search.driver import UNDEFINED, Driver
from lsdop.search.exchange import ASKED, REFUSED, TOLD
from lsdop.search.first_points import FirstPoints
from lsdop.search.structure import StructureLearning
from lsdop.search.wrapper import Wrapper
from lsdop.settings import FrameworkSettings, Seed, Settings, Whole
from lsdop.states import Stored

# Values of these types need no conversion, and the compiled step checks that they are finite.
_PLAIN = frozenset({float, np.float64, np.float32})
_DOUBLE = np.dtype(float)


class _Options(Settings):
    seed: Seed
    maximize: bool


class _Budget(Settings):
    evaluations: Annotated[Whole, Field(ge=0)]


class Solver(Stored):
    """Follows the optimum of a changing objective in a box.

    The framework is "race" by default, or "ctr" if only an optimizer is given.

    `x0` is evaluated first, and the search starts there. `noise` is how much two readings of one point may
    differ, or "auto". With `drift`, the objective changes all the time. With `undefined="worst"`, NaN,
    infinities and None rank last. With `batch`, every `ask` gives so many rows. With `max_step`, no row is
    further from `solution` in any variable; it is one number, or one per variable.

    `groups` replace the decomposition. With `check_groups`, "race" still looks for interactions between them.
    With `detect_changes`, the solution and `beacons` fixed points are evaluated again after every
    `check_interval` other evaluations, and a difference above `noise` counts as a change.

    Further keywords change values of the framework, as in `decomposition="dg2"`.
    """

    __module__ = "lsdop"
    _ATTRIBUTES = ("dimension", "_search", "_open", "_stop")

    def __init__(
        self,
        lower: ArrayLike,
        upper: ArrayLike,
        framework: str | Mapping[str, Any] | FrameworkSettings | None = None,
        optimizer: str | Mapping[str, Any] | OptimizerSettings | None = None,
        seed: int = 0,
        maximize: bool = True,
        *,
        x0: ArrayLike | None = None,
        noise: float | str = 0.0,
        drift: bool = False,
        undefined: str = "error",
        batch: int | None = None,
        max_step: ArrayLike | None = None,
        groups: Iterable[Iterable[int]] | None = None,
        check_groups: bool = True,
        detect_changes: bool = False,
        beacons: int = 3,
        check_interval: int = 100,
        **changes: Any,
    ) -> None:
        box = as_box(lower, upper)
        options = _Options.checked({"seed": seed, "maximize": maximize})
        given = {"x0": x0, "noise": noise, "drift": drift, "undefined": undefined, "batch": batch}
        given |= {"max_step": max_step, "check_groups": check_groups, "detect_changes": detect_changes}
        given |= {"beacons": beacons, "check_interval": check_interval}
        # An argument that was left out must not replace a value in the framework's own mapping.
        changes |= {name: value for name, value in given.items() if value is not _DEFAULTS[name]}
        settings = FrameworkSettings.of(framework or ("ctr" if optimizer else "race"), **changes)
        if settings.eta is not None:
            raise InputError("A Solver has no clock for `eta`: call `solver.deploy()` when the time is up.")
        driver = Driver(settings, optimizer_for(settings, optimizer), box, options.maximize, options.seed)
        known = None if groups is None else as_groups(groups, len(box[0]))
        self.dimension = len(box[0])
        self._commit(stack.build_search(driver, known, options.seed))

    def ask(self) -> np.ndarray:
        """Rows of complete solutions to evaluate. They stay the same until `tell` or `notify_change`."""
        driver = self._open
        if driver and (count := driver.step(driver.counts[TOLD], self._stop)):
            return driver.rows[:count].copy()
        return self._ask_search(whole=True)

    def tell(self, values: ArrayLike) -> None:
        """Give the objective's value for each row of the last `ask`. Bad values change nothing."""
        if self._open and self._tell_plain(self._open, values, self._open.counts[ASKED]):
            return
        if not (count := self._search.awaited):
            raise InputError("No points await values: call `ask` before each `tell`, and after a change.")
        self._take(self._checked(values, count))

    def advance(self, f: Callable[[np.ndarray], Any], evaluations: int, *, vectorized: bool = False) -> None:
        """Evaluate exactly so many points with f(x), or with f(rows) if `vectorized`.

        If f raises, the values before that call are kept and the next call resumes at the same point.
        f itself may call `notify_change`; the values of the batch under way are then dropped.
        """
        is_count = type(evaluations) is int and evaluations >= 0
        end = self.evaluations + (
            evaluations if is_count else _Budget.checked({"evaluations": evaluations}).evaluations
        )
        while (left := end - self.evaluations) > 0:
            rows = (self.ask() if self._open else self._ask_search(whole=False))[:left]
            if vectorized:
                values = f(rows)
                if not (self._open and self._tell_plain(self._open, values, len(rows))):
                    self._take(self._checked(values, len(rows)))
            elif self._open:
                self._evaluate_quickly(self._open, f, min(self._stop, self._open.counts[TOLD] + left))
            else:
                self._evaluate_each(f, rows)

    def notify_change(self) -> None:
        """Report that the objective has changed. Points that await values are withdrawn."""
        with self._drafting() as search:
            search.notify_change()

    def set_bounds(self, lower: ArrayLike, upper: ArrayLike) -> None:
        """Go on in another box, from the point in it that is nearest to the solution. This counts as a change.

        Each bound is one number, or one per variable. Assigning to `lower` or `upper` does the same.
        """
        box = as_box(np.full(self.dimension, lower) if np.isscalar(lower) else lower, upper)
        if len(box[0]) != self.dimension:
            raise InputError(
                f"The bounds are for {len(box[0])} variables, but the solver has {self.dimension}."
            )
        with self._drafting() as search:
            if not np.array_equal(box, self._driver.box):
                search.set_box(*box)
            search.notify_change()

    def deploy(self) -> np.ndarray:
        """Return the solution and make it the context vector (Algorithm 2, lines 39 and 40).

        The paper's frameworks then evaluate every population again. Points that await values are withdrawn.
        """
        with self._drafting() as search:
            search.deploy()
        return self.solution

    @property
    def solution(self) -> np.ndarray:
        """The point to deploy now. Reading it does not alter the search."""
        return self._search.solution()

    @property
    def value(self) -> float:
        """The value of `solution`, at no cost: exact, or an estimate under noise or drift. NaN if unknown."""
        return float(self._search.value())

    @property
    def groups(self) -> list[list[int]] | None:
        """Disjoint lists that hold every variable, or None until a first grouping is known."""
        return stack.known_groups(self._search)

    @property
    def interactions(self) -> np.ndarray | None:
        """How strongly "race" has found each pair of variables to interact, from 0 to 1; None for the others."""
        if not (learning := self._search.find(StructureLearning)):
            return None
        weights = np.zeros((self.dimension, self.dimension))
        weights[np.ix_(self._driver.free, self._driver.free)] = learning.graph.matrix()
        return weights

    @property
    def populations(self) -> list[PopulationView]:
        """For analysis and plots: each group's free population, then its trackers."""
        return self._driver.views()

    @property
    def lower(self) -> np.ndarray:
        """The lower bounds. Assigning to them calls `set_bounds`."""
        return _read_only(self._driver.box[0])

    @lower.setter
    def lower(self, lower: ArrayLike) -> None:
        self.set_bounds(lower, self.upper)

    @property
    def upper(self) -> np.ndarray:
        """The upper bounds. Assigning to them calls `set_bounds`."""
        return _read_only(self._driver.box[1])

    @upper.setter
    def upper(self, upper: ArrayLike) -> None:
        self.set_bounds(self.lower, upper)

    @property
    def evaluations(self) -> int:
        """How many values the solver has taken, for whatever purpose. It may be set."""
        return self._search.evaluations

    @evaluations.setter
    def evaluations(self, count: int) -> None:
        with self._drafting() as search:
            search.get(FirstPoints).spent += count - search.evaluations

    @property
    def changes(self) -> int:
        """How many changes were reported or detected. It may be set."""
        return self._search.get(ChangeDetection).changes

    @changes.setter
    def changes(self, count: int) -> None:
        with self._drafting() as search:
            search.get(ChangeDetection).changes = count

    @property
    def maximize(self) -> bool:
        """Whether greater values are better. After setting it in mid-search, call `notify_change`."""
        return self._driver.exchange.sign > 0

    @maximize.setter
    def maximize(self, maximize: bool) -> None:
        if bool(maximize) != self.maximize:
            with self._drafting() as search:
                search.driver.reverse()

    @property
    def detect_changes(self) -> bool:
        """Whether the beacons are checked during the search. It may be set."""
        return self._search.get(ChangeDetection).is_on

    @detect_changes.setter
    def detect_changes(self, detect: bool) -> None:
        with self._drafting() as search:
            search.get(ChangeDetection).switch(bool(detect))

    @property
    def _driver(self) -> Driver:
        return self._search.driver

    def _state(self) -> dict[str, Any]:
        return stack.state_of(self._search)

    def _resume(self, state: dict[str, Any]) -> None:
        self.dimension = len(state["lower"])
        self._commit(stack.resumed_search(state))

    @contextmanager
    def _drafting(self) -> Iterator[Wrapper]:
        draft = self._search.draft()
        yield draft
        self._commit(draft)

    def _commit(self, search: Wrapper) -> None:
        """One assignment makes the step, so an interrupt finds it either done or not begun."""
        # While it is the algorithm's turn, the driver is open to direct calls, up to its count `_stop`.
        self._open: Driver | None = None
        self._search = search
        if (allowance := search.allowance()) > 0:
            self._stop = search.driver.evaluations + allowance
            self._open = search.driver
        if isinstance(notice := search.driver.notice, Warning):
            warnings.warn(notice, stacklevel=_depth_of_caller())
        elif notice:
            raise notice

    def _ask_search(self, whole: bool) -> np.ndarray:
        """With a fixed batch size, it is the rest of the batch under way unless a `whole` one is wanted."""
        draft = self._search.draft()
        rows = draft.ask(fill=whole and bool(self._driver.framework.batch))
        self._commit(draft)
        return rows.copy()

    def _take(self, values: np.ndarray) -> None:
        """Take checked values for the first rows asked for. Those of withdrawn rows only count."""
        draft = self._search.draft()
        if draft.awaited:
            draft.tell(values)
        else:
            draft.get(FirstPoints).spent += len(values)
        self._commit(draft)

    @staticmethod
    def _tell_plain(driver: Driver, values: Any, count: int) -> bool:
        """The short way for what is surely a finite number per row. Returns True if the values were taken."""
        kind, counts = type(values), driver.counts
        if not counts[ASKED]:
            return False
        if kind is list and len(values) == count and _PLAIN.issuperset(map(type, values)):
            struct.pack_into("d" * count, driver.values, 0, *values)
        elif kind is np.ndarray and values.dtype is _DOUBLE and values.shape == (count,):
            driver.values[:count] = values
        else:
            return False
        return driver.step(counts[TOLD] + count, 0) != REFUSED

    def _evaluate_quickly(self, driver: Driver, f: Callable[[np.ndarray], Any], stop: int) -> None:
        """The hot loop, with one compiled call per batch."""
        step, rows, values = driver.step, driver.rows, driver.values.data
        first = told = driver.counts[TOLD]
        try:
            while count := step(told, stop):
                first = told
                for row in rows[:count].copy():
                    value = f(row)
                    if not (type(value) in _PLAIN and isfinite(value)):
                        value = self._checked(value, 1)[0]
                    values[told - first] = value
                    told += 1
                    if self._open is not driver:
                        return
        finally:
            if self._driver is driver:
                step(told, 0)
            else:
                self._take(driver.values[: told - first])

    def _evaluate_each(self, f: Callable[[np.ndarray], Any], rows: np.ndarray) -> None:
        values: list[float] = []
        search = self._search
        try:
            for index, row in enumerate(rows):
                try:
                    value = f(row)
                except DOMAIN_ERRORS as error:
                    if isinstance(error, InputError) or not self._is_corner(index):
                        raise
                    value = None
                values.append(
                    value if type(value) is float and isfinite(value) else self._checked(value, 1, index)[0]
                )
                if self._search is not search and not self._search.awaited:
                    break
        finally:
            if values:
                self._take(np.array(values))

    def _checked(self, given: Any, count: int, first_row: int = 0) -> np.ndarray:
        """Finite values. The worst number stands for an undefined one, where that is allowed."""
        values = as_readings(given, count)
        defined = np.isfinite(values)
        if defined.all():
            return values
        for row in np.flatnonzero(~defined) if self._driver.framework.undefined == "error" else ():
            if not self._is_corner(first_row + row):
                raise undefined_value(values[row])
        return np.where(defined, values, -self._driver.exchange.sign * UNDEFINED)

    def _is_corner(self, row: int) -> bool:
        """Whether a decomposition has asked for the box's very corner, where a logarithm may be undefined."""
        decomposing = self._search.find(Decomposing)
        if not (decomposing and decomposing.is_active and decomposing.method.on_edge):
            return False
        rows = self._search.get(ChangeDetection).asked if len(decomposing.asked) == 0 else decomposing.asked
        return row < len(rows) and np.array_equal(rows[row], decomposing.corner)


_DEFAULTS = Solver.__init__.__kwdefaults__ or {}


def _read_only(array: np.ndarray) -> np.ndarray:
    """Writing into a bound would be ignored, so it is refused."""
    view = array.view()
    view.flags.writeable = False
    return view


def _depth_of_caller() -> int:
    """The `stacklevel` of the first frame outside this file."""
    depth = 1
    while sys._getframe(depth).f_code.co_filename in (__file__, contextlib.__file__):
        depth += 1
    return depth
