"""The frameworks for any objective: ask for points, tell their values, and report changes."""

from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from lsdop.algorithms.protocol import PopulationView
from lsdop.errors import InputError
from lsdop.inputs import as_box, as_groups, as_numbers
from lsdop.optimizers import optimizer_for
from lsdop.optimizers.population import OptimizerSettings
from lsdop.search import stack, storage
from lsdop.search.ask_and_tell import AskAndTell
from lsdop.search.detection import ChangeDetection
from lsdop.search.driver import Driver
from lsdop.search.first_points import FirstPoints
from lsdop.search.scaling import Scaling
from lsdop.search.structure import StructureLearning
from lsdop.settings import FrameworkSettings, Seed, Settings
from lsdop.states import Stored

_Init = TypeVar("_Init", bound=Callable[..., None])


class _Options(Settings):
    seed: Seed
    maximize: bool


def _naming_keywords(init: _Init) -> _Init:
    """Pass the names of the keywords that the caller gave as `keywords`.

    Only those replace values in a framework's mapping. The defaults of the others must not.
    """

    @wraps(init)
    def call(*arguments: Any, **keywords: Any) -> None:
        init(*arguments, **keywords, keywords=list(keywords))

    return cast(_Init, call)


class Solver(AskAndTell, Stored):
    """Tracks the optimum of a changing objective within lower and upper bounds.

    The framework is "race" by default, or "ctr" if only an optimizer is given.

    `x0` is evaluated first, and the search starts there. `noise` is how much two evaluations of the same
    point may differ, or "auto". Set `drift` if the objective changes all the time. With `undefined="worst"`,
    NaN, infinities and None count as the worst values. With `batch`, every `ask` returns that number of rows.
    With `max_step`, no row differs from `solution` by more than that in any variable. It is one number, or
    one number per variable.

    `groups` are lists of the variables that interact. If you give them, no grouping method is run. With
    `check_groups`, "race" still looks for interactions between the groups.

    With `detect_changes`, the solution and a number of fixed points (`beacons`) are evaluated again after
    every `check_interval` other evaluations. A difference above `noise` counts as a change.

    Other keywords change settings of the framework, as in `decomposition="dg2"`.
    """

    __module__ = "lsdop"
    _ATTRIBUTES = ("dimension", "_search", "_open", "_stop")

    @_naming_keywords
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
        changes |= {name: given[name] for name in changes.pop("keywords") if name in given}
        settings = FrameworkSettings.of(framework or ("ctr" if optimizer else "race"), **changes)
        if settings.eta is not None:
            raise InputError(
                "A Solver does not take `eta`: call `solver.deploy()` when it is time to deploy."
            )
        driver = Driver(
            settings, optimizer_for(settings, optimizer), Scaling(box), options.maximize, options.seed
        )
        known = None if groups is None else as_groups(groups, len(box[0]))
        self.dimension = len(box[0])
        self._commit(stack.build_search(driver, known, options.seed))

    def notify_change(self) -> None:
        """Report that the objective has changed. Rows that still wait for their values are cancelled."""
        with self._drafting() as search:
            search.notify_change()

    def set_bounds(self, lower: ArrayLike, upper: ArrayLike) -> None:
        """Change the bounds. The solution moves to the nearest point within them.

        This counts as a change. Each bound is one number, or one per variable. Assigning to `lower` or
        `upper` does the same.
        """
        lower = as_numbers(lower, "`lower`")
        box = as_box(lower if lower.ndim else np.full(self.dimension, lower), upper)
        if len(box[0]) != self.dimension:
            raise InputError(
                f"The bounds are for {len(box[0])} variables, but the solver has {self.dimension}."
            )
        with self._drafting() as search:
            if not np.array_equal(box, self._driver.box):
                search.set_box(*box)
            search.notify_change()

    def deploy(self) -> np.ndarray:
        """Return the solution, and make it the context vector that completes each group's points.

        The paper's frameworks then evaluate every population again. Rows that still wait for their values are
        cancelled.
        """
        with self._drafting() as search:
            search.deploy()
        return self.solution

    @property
    def solution(self) -> np.ndarray:
        """The point that the solver recommends now. Reading it does not change the search."""
        return self._search.solution()

    @property
    def value(self) -> float:
        """The value of `solution`, or NaN if it is unknown.

        Reading it costs no evaluation. Under noise or drift it is an estimate.
        """
        return float(self._search.value())

    @property
    def groups(self) -> list[list[int]] | None:
        """Disjoint lists that hold every variable, or None until a first grouping is known."""
        return stack.known_groups(self._search)

    @property
    def interactions(self) -> np.ndarray | None:
        """How strongly each pair of variables interacts, from 0 to 1, if "race" learns that."""
        if not (learning := self._search.find(StructureLearning)):
            return None
        weights = np.zeros((self.dimension, self.dimension))
        weights[np.ix_(self._driver.free, self._driver.free)] = learning.graph.matrix()
        return weights

    @property
    def populations(self) -> list[PopulationView]:
        """For analysis and plots: each group's exploring (free) population, then its tracking populations."""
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
        """How many values the solver has been told, including those for its own checks. It may be set."""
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
        """Whether greater values are better. If you set it during a search, call `notify_change` too."""
        return self._driver.sign > 0

    @maximize.setter
    def maximize(self, maximize: bool) -> None:
        if bool(maximize) != self.maximize:
            with self._drafting() as search:
                search.driver.reverse()

    @property
    def detect_changes(self) -> bool:
        """Whether the solver evaluates some points again to detect changes. It may be set."""
        return self._search.get(ChangeDetection).is_on

    @detect_changes.setter
    def detect_changes(self, detect: bool) -> None:
        with self._drafting() as search:
            search.get(ChangeDetection).switch(bool(detect))

    def _state(self) -> dict[str, Any]:
        return storage.state_of(self._search)

    def _resume(self, state: dict[str, Any]) -> None:
        self.dimension = len(state["lower"])
        self._commit(storage.resumed_search(state))


def _read_only(array: np.ndarray) -> np.ndarray:
    """A read-only view. Writing into a bound would have no effect, so it raises an error instead."""
    view = array.view()
    view.flags.writeable = False
    return view
