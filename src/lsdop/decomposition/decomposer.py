"""Any built-in grouping method as an ask-and-tell object."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

import numpy as np

from lsdop import own_code
from lsdop.decomposition.blackbox import BlackBox, Changed, Probing, groups_of
from lsdop.decomposition.guards import Guarded
from lsdop.decomposition.methods import METHODS, check_method, does_not_fit, is_built_in
from lsdop.decomposition.resolution import DEVIATIONS_PER_NOISE, Tolerance
from lsdop.errors import InputError
from lsdop.inputs import free_variables
from lsdop.settings import FrameworkSettings


@dataclass(eq=False)
class Decomposer:
    """Its state is plain data: its options, and the values that it was told.

    The running generator is only a cache of that state. After a copy, a pickle or an interrupt, it is rebuilt
    by telling it the same values again. So if you change which points a method evaluates, add a migration
    that empties `told`.
    """

    method: str
    threshold: str
    lower: np.ndarray
    upper: np.ndarray
    maximize: bool | None = True
    seed: int = 0
    guarded: bool = True  # see `guards`; without them, only the published points are evaluated
    inside: bool = False  # stay away from the bounds from the start
    deviation: float = 0.0  # of the noise
    told: list[np.ndarray] = field(default_factory=list)  # the values of each `tell`; empty at a change
    discarded: int = 0  # evaluations whose values are no longer in `told`

    def __post_init__(self) -> None:
        self._run: _Run | None = None

    @classmethod
    def of(cls, framework: FrameworkSettings, lower: np.ndarray, upper: np.ndarray, **options: Any) -> Self:
        if not is_built_in(framework.decomposition):
            raise InputError(
                f"The decomposition {own_code.name_of(framework.decomposition)} takes a problem, so it works "
                f"only under `lsdop.run`: call it yourself and give `groups`, or choose {', '.join(METHODS)}."
            )
        check_method(framework.decomposition, framework.threshold, len(free_variables(lower, upper)))
        return cls(framework.decomposition, framework.threshold, lower, upper, **options)

    @property
    def finished(self) -> bool:
        return self._caught_up().labels is not None

    @property
    def evaluations(self) -> int:
        return self.discarded + self._caught_up().evaluations

    @property
    def on_edge(self) -> bool:
        """Whether the next probes may lie on the box's edge, where an undefined value is no error."""
        guard = self._caught_up().guard
        return guard is not None and not guard.inside

    @property
    def corner(self) -> np.ndarray:
        """The point whose value enters every test. A change may affect only this point."""
        run, corner = self._caught_up(), self.lower.copy()
        corner[run.free] = (run.guard or run).box.lower
        return corner

    @property
    def progress(self) -> int:
        """Grows with each result that a change would not undo."""
        run = self._caught_up()
        return (run.guard or run).box.progress

    def ask(self, most: int | None = None) -> np.ndarray:
        """The next probes, a row each: at least one, unless it has finished."""
        run = self._caught_up()
        probes = run.rows[: None if most is None else max(1, most)]
        if len(run.free) == len(self.lower):
            return probes.copy()
        rows = np.tile(self.lower, (len(probes), 1))
        rows[:, run.free] = probes
        return rows

    def tell(self, values: np.ndarray) -> None:
        """Take the values of the first few probes asked for, or of all. NaN stands for an undefined value."""
        if len(values) > len(self._caught_up().rows):
            raise InputError(f"The decomposition asked for fewer than {len(values)} values.")
        if len(values):
            self.told.append(np.array(values, dtype=float))

    def notify_change(self, since: int | None = None) -> None:
        """Drop the current test. If the change was noticed late, also drop the entries `told[since:]`."""
        if since is not None and since < len(self.told):
            self._forget(since)
        self.told.append(np.empty(0))

    def allow_for_noise(self, deviation: float) -> None:
        """Start again inside the box, with a tolerance for noise of this standard deviation."""
        self._forget(0)
        self.deviation = deviation

    def in_box(self, lower: np.ndarray, upper: np.ndarray) -> Self:
        """The same method, at its start in another box."""
        return replace(self, lower=lower, upper=upper, told=[], discarded=0)

    def handed_over(self) -> Self:
        """A copy that takes over the running generator. The original would have to rebuild it."""
        successor = replace(self, told=list(self.told))
        successor._run, self._run = self._run, None
        return successor

    def groups(self) -> list[list[int]]:
        """Ordered by their first variable. A fixed variable is alone in its group."""
        run, labels = self._caught_up(), -2 - np.arange(len(self.lower))
        if run.labels is None:
            raise InputError("The decomposition has not finished, so it has no groups yet.")
        labels[run.free] = run.labels
        return groups_of(labels)

    def finish(self, evaluate: Callable[[np.ndarray], np.ndarray], available: int | None = None) -> None:
        """Ask and tell to the end. Raise an error as soon as that would exceed `available` evaluations."""
        while len(rows := self.ask()):
            if available is not None and self.evaluations + len(rows) > available:
                raise does_not_fit(self.method, f"more than {available:,}", available)
            self.tell(evaluate(rows))

    def __getstate__(self) -> dict[str, Any]:
        state = {each.name: getattr(self, each.name) for each in fields(self)}
        return state | {"told": list(self.told), "_run": None}

    def _forget(self, start: int) -> None:
        self._run = None
        self.told, self.discarded = self.told[:start], self.discarded + sum(map(len, self.told[start:]))

    def _caught_up(self) -> "_Run":
        run = self._run
        if run is None or run.steps != len(self.told):
            # An interrupt inside a generator ends it, so keep the cache empty until the steps are complete.
            self._run = None
            run = run or _Run(self)
            for values in self.told[run.steps :]:
                run.take(values)
            self._run = run
        return run


class _Run:
    """A method that awaits the values of `rows`, or has ended with `labels`. It sees no fixed variable."""

    def __init__(self, state: Decomposer) -> None:
        self.free = free_variables(state.lower, state.upper)
        lower, upper, method = state.lower[self.free], state.upper[self.free], METHODS[state.method]
        # Λ is the sum of two differences between readings.
        tolerance = Tolerance(2 * DEVIATIONS_PER_NOISE * state.deviation, 0.0)
        self.box = BlackBox(lower, upper, state.threshold, state.maximize, state.seed, tolerance)
        self.guard = Guarded(method, self.box, state.inside) if state.guarded or state.deviation else None
        self.probing = self.guard.run() if self.guard else self._labels_by(method.find)
        self.labels: np.ndarray | None = None
        self.steps = self.evaluations = 0
        self._resume(self.probing.send, None)

    def take(self, values: np.ndarray) -> None:
        self.steps, self.evaluations = self.steps + 1, self.evaluations + len(values)
        if len(values):
            self._resume(self.probing.send, values)
        elif self.labels is None:
            self._resume(self.probing.throw, Changed())

    def _labels_by(self, find: Callable[[BlackBox], Probing[Any]]) -> Probing[np.ndarray]:
        return (yield from find(self.box)).labels

    def _resume(self, step: Callable[[Any], np.ndarray], argument: Any) -> None:
        try:
            self.rows = step(argument)
        except StopIteration as end:
            self.rows, self.labels = np.empty((0, len(self.free))), end.value
