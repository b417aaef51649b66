"""The ways to give a search its values: `ask` and `tell`, or `advance` with a function."""

import struct
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import isfinite
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from lsdop.decomposition import DOMAIN_ERRORS
from lsdop.errors import InputError
from lsdop.inputs import as_readings, undefined_value
from lsdop.search.decomposing import running_decomposition
from lsdop.search.driver import UNDEFINED, Driver
from lsdop.search.exchange import ASKED, REFUSED, TOLD
from lsdop.search.first_points import FirstPoints
from lsdop.search.wrapper import Wrapper
from lsdop.settings import Settings, Whole

# Values of these types need no conversion, and the compiled step checks that they are finite.
_PLAIN = frozenset({float, np.float64, np.float32})
_DOUBLE = np.dtype(float)


class _Budget(Settings):
    evaluations: Annotated[Whole, Field(ge=0)]


class AskAndTell:
    """Checks the values, and makes each step of the search safe against Ctrl-C.

    A step changes a draft of the search, which replaces the search only when the step is complete.
    """

    _search: Wrapper
    # While no wrapper needs a turn, `_open` is the driver. It may be called directly until `_stop`
    # evaluations.
    _open: Driver | None
    _stop: int

    def ask(self) -> np.ndarray:
        """Return the points to evaluate, one per row. They stay the same until `tell` or `notify_change`."""
        driver = self._open
        if driver and (count := driver.step(driver.counts[TOLD], self._stop)):
            return driver.rows[:count].copy()
        return self._ask_search(whole=True)

    def tell(self, values: ArrayLike) -> None:
        """Give the objective's value for each row of the last `ask`. Invalid values raise an error.

        The solver then stays as it was, so you can call `tell` again.
        """
        if self._open and self._tell_plain(self._open, values, self._open.counts[ASKED]):
            return
        if not (count := self._search.awaited):
            raise InputError("No points await values: call `ask` before each `tell`, and after a change.")
        self._take(self._checked(values, count))

    def advance(self, f: Callable[[np.ndarray], Any], evaluations: int, *, vectorized: bool = False) -> None:
        """Make exactly `evaluations` evaluations with f(x), or with f(rows) if `vectorized`.

        If f raises an error, the earlier values are kept, and the next call resumes at the same point. f
        itself may call `notify_change`. The values of the current batch are then dropped.
        """
        if not (type(evaluations) is int and evaluations >= 0):
            evaluations = _Budget.checked({"evaluations": evaluations}).evaluations
        end = self._search.evaluations + evaluations
        while (left := end - self._search.evaluations) > 0:
            rows = (self.ask() if self._open else self._ask_search(whole=False))[:left]
            if vectorized:
                values = f(rows)
                if not (self._open and self._tell_plain(self._open, values, len(rows))):
                    self._take(self._checked(values, len(rows)))
            elif self._open:
                self._evaluate_quickly(self._open, f, min(self._stop, self._open.counts[TOLD] + left))
            else:
                self._evaluate_each(f, rows)

    @property
    def _driver(self) -> Driver:
        return self._search.driver

    @contextmanager
    def _drafting(self) -> Iterator[Wrapper]:
        draft = self._search.draft()
        yield draft
        self._commit(draft)

    def _commit(self, search: Wrapper) -> None:
        """Replace the search by a draft. This is one assignment, so an interrupt cannot leave half a step."""
        self._open = None
        self._search = search
        if (allowance := search.allowance()) > 0:
            self._stop = search.driver.evaluations + allowance
            self._open = search.driver
        if isinstance(notice := search.driver.notice, Warning):
            warnings.warn(notice, stacklevel=_depth_of_caller())
        elif notice:
            raise notice

    def _ask_search(self, whole: bool) -> np.ndarray:
        """With a fixed batch size, return the rest of the current batch, or a full batch if `whole`."""
        draft = self._search.draft()
        rows = draft.ask(fill=whole and bool(self._driver.framework.batch))
        self._commit(draft)
        return rows.copy()

    def _take(self, values: np.ndarray) -> None:
        """Pass on checked values for the first rows asked for.

        If the rows were cancelled, only count them.
        """
        draft = self._search.draft()
        if draft.awaited:
            draft.tell(values)
        else:
            draft.get(FirstPoints).spent += len(values)
        self._commit(draft)

    @staticmethod
    def _tell_plain(driver: Driver, values: Any, count: int) -> bool:
        """The fast path, for one plain float per row. Returns True if the values were accepted."""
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
                    if isinstance(error, InputError) or not self._may_be_undefined(index):
                        raise
                    value = None
                is_plain = type(value) in _PLAIN and isfinite(value)
                values.append(value if is_plain else self._checked(value, 1, index)[0])
                if self._search is not search and not self._search.awaited:
                    break
        finally:
            if values:
                self._take(np.array(values, dtype=float))

    def _checked(self, given: Any, count: int, first_row: int = 0) -> np.ndarray:
        """Return finite values.

        Where undefined values are allowed, the worst possible number replaces them.
        """
        values = as_readings(given, count)
        defined = np.isfinite(values)
        if defined.all():
            return values
        for row in np.flatnonzero(~defined).tolist() if self._driver.framework.undefined == "error" else ():
            if not self._may_be_undefined(first_row + row):
                raise undefined_value(values[row])
        return np.where(defined, values, -self._driver.sign * UNDEFINED)

    def _may_be_undefined(self, row: int) -> bool:
        """Whether this row may lack a value even with undefined="error".

        That holds for the box's corner in a decomposition, which then continues inside the box.
        """
        decomposing, rows = running_decomposition(self._search), self._search.own_rows()
        return decomposing is not None and row < len(rows) and decomposing.forgives(rows[row])


def _depth_of_caller() -> int:
    """The `stacklevel` of the first frame outside lsdop."""
    depth = 1
    while sys._getframe(depth).f_globals.get("__name__", "").partition(".")[0] in ("lsdop", "contextlib"):
        depth += 1
    return depth
