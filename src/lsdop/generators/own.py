"""A user's plain class as a generator. docs/own-benchmark.md gives its members."""

import inspect
import math
import pickle
import random
import warnings
from collections.abc import Callable, Iterator, Mapping
from copy import deepcopy
from functools import cached_property
from types import SimpleNamespace
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import SerializationInfo, model_serializer, model_validator

from lsdop import own_code
from lsdop.errors import InputError
from lsdop.inputs import as_box
from lsdop.settings import BenchmarkSettings, DynamicsSettings, Evaluations, Number, Settings
from lsdop.settings.benchmark import SHARED_KEYS, check_variations
from lsdop.settings.dynamics import CLOCK_KEYS

_MEMBERS = {
    "lower": "`lower`, the least value of each variable",
    "upper": "`upper`, the greatest value of each variable",
    "__call__": "a method `__call__(self, x)` that returns one point's value",
    "change": "a method `change(self)` that moves on to the next environment",
}
# A value may exceed the stated optimum by this relative amount, because of rounding.
_ROUND_OFF = 1e-9
_MEND_THE_OPTIMUM = "correct `optimum` or `maximize`, or leave `optimum` out"
_MEND_THE_POINT = "the point lies outside the box, so keep the algorithm within `lower` and `upper`"
_MEND_THE_NOISE = (
    "Give the class a method `true_value(self, x)` that returns the value without noise. "
    "Or take the noise out of the class, and set the benchmark's `noise`"
)
_BENCHMARK_STREAM = 1  # keeps its random numbers separate from an algorithm's


class _Members(Settings):
    frequency: Evaluations | None
    maximize: bool
    optimum: Number | None


class OwnLandscape:
    """A user's benchmark as a landscape. Landscapes are maximized, so `sign` negates one to be minimized."""

    is_compiled = False
    components = ()  # unknown

    def __init__(self, settings: "OwnBenchmarkSettings", seed: int, run: int) -> None:
        target, self.name = settings.target, settings.target.__name__
        self.seeds, self.environment = (seed, run, _BENCHMARK_STREAM), 0
        randomness = own_code.randomness(target, own_code.seed_from(*self.seeds), run=run)
        self.rng = randomness.get("rng") or np.random.default_rng(0)
        self.objective = target(**randomness | own_code.built(settings.arguments))
        for member, meaning in _MEMBERS.items():
            if member not in dir(self.objective):
                raise InputError(f"The benchmark {self.name} has no `{member}`: give it {meaning}.")
        try:
            self.box = as_box(self.objective.lower, self.objective.upper)
        except InputError as error:
            raise InputError(f"In the benchmark {self.name}: {error}") from None
        members = self._members()
        self.frequency, self.sign = members.frequency, 1.0 if members.maximize else -1.0
        self.gives_true_values = hasattr(self.objective, "true_value")
        if self.gives_true_values and not callable(self.objective.true_value):
            raise InputError(f"In the benchmark {self.name}, `true_value` should be a method that takes x.")
        self._watched = -1  # the last environment in which it checked for noise
        self._read_optimum()

    def values(self, rows: np.ndarray) -> np.ndarray:
        """The true values, without noise."""
        function = self.objective.true_value if self.gives_true_values else self.objective
        return self._values_of(function, rows, self.optimum)

    def measure(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The true values, and those that the class gives to an algorithm."""
        if self.gives_true_values:
            readings = self._values_of(self.objective, rows, math.inf)
            return self.values(rows), readings
        values = self.values(rows) if self._watched == self.environment else self._watch_for_noise(rows)
        return values, values

    def _values_of(self, function: Callable[..., Any], rows: np.ndarray, optimum: float) -> np.ndarray:
        sign, values = self.sign, np.empty(len(rows))
        for index, x in enumerate(np.array(rows, order="C")):  # a copy, which the class may keep or change
            value = function(x)
            if not (isinstance(value, float) and math.isfinite(value)):
                value = self._as_number(value, rows[index])
            if sign * value > optimum:
                self._check_round_off(function, value, rows[index])
                value = sign * optimum
            values[index] = sign * value
        return values

    def _watch_for_noise(self, rows: np.ndarray) -> np.ndarray:
        """Like `values`, with a warning if the class draws random numbers. It needs no extra call."""
        before = _random_states(self.objective, self.rng)
        values, self._watched = self.values(rows), self.environment
        if _random_states(self.objective, self.rng) != before:
            warnings.warn(
                f"The benchmark {self.name} draws random numbers as it evaluates. Its noise is scored as "
                f"part of the value, so lucky readings make results look too good. {_MEND_THE_NOISE}.",
                stacklevel=1,
            )
        return values

    def peek(self, rows: np.ndarray) -> np.ndarray:
        """Evaluate without changing the random numbers that later evaluations get."""
        state = self.rng.bit_generator.state
        try:
            return self.values(rows)
        finally:
            self.rng.bit_generator.state = state

    def change(self) -> None:
        """Reseed first, so that the changes do not depend on the numbers that evaluations drew."""
        self.environment += 1
        self.rng.bit_generator.state = np.random.PCG64([*self.seeds, self.environment]).state
        self.objective.change()
        self._read_optimum()

    def drawn(self) -> list[dict[str, Any]]:
        return []

    def replay(self) -> Iterator[np.ndarray]:
        """Numbers that identify each environment: `checksum_values()`, or the values of two fixed points."""
        lower, upper = self.box
        points = lower + (upper - lower) * np.random.default_rng(0).random((2, len(lower)))
        own = getattr(self.objective, "checksum_values", None)
        while True:
            yield np.asarray(own(), dtype=float).ravel() if own else self.peek(points)
            self.change()

    def state(self) -> SimpleNamespace:
        """The user's object itself, since its calls may have changed it."""
        return deepcopy(SimpleNamespace(objective=self.objective, rng=self.rng))

    def resume(self, state: SimpleNamespace, changes: int) -> None:
        self.objective, self.rng, self.environment = state.objective, state.rng, changes
        self._read_optimum()

    def _members(self) -> _Members:
        defaults = {"frequency": None, "maximize": True, "optimum": None}
        given = {name: getattr(self.objective, name, default) for name, default in defaults.items()}
        given = {name: each() if callable(each) else each for name, each in given.items()}
        try:
            return _Members.checked({name: np.asarray(each).tolist() for name, each in given.items()})
        except InputError as error:
            raise InputError(f"In the benchmark {self.name}: {error}") from None

    def _read_optimum(self) -> None:
        optimum = self._members().optimum
        self.optimum = math.nan if optimum is None else self.sign * optimum

    def _as_number(self, given: Any, x: np.ndarray) -> float:
        number = np.asarray(given, dtype=object).ravel()
        try:
            value = float(number[0]) if len(number) == 1 and not isinstance(number[0], str) else math.nan
        except (TypeError, OverflowError):
            value = math.nan
        if not math.isfinite(value):
            raise self._fault(given, x, "Return one finite number, and a large penalty where it is undefined")
        return value

    def _check_round_off(self, function: Callable[..., Any], value: float, x: np.ndarray) -> None:
        """Refuse a value that beats the optimum by more than round-off, and find out why it does."""
        if self.sign * value - self.optimum <= _ROUND_OFF * max(1.0, abs(self.optimum)):
            return
        if (again := self._as_number(function(x.copy()), x)) != value:
            mend = f"a second call gave {again}, so that value is noisy. {_MEND_THE_NOISE}"
        elif ((x < self.box[0]) | (x > self.box[1])).any():
            mend = _MEND_THE_POINT
        else:
            mend = _MEND_THE_OPTIMUM
        aim = "maximizing" if self.sign > 0 else "minimizing"
        raise self._fault(
            value, x, f"That beats its optimum of {self.sign * self.optimum} when {aim}: {mend}"
        )

    def _fault(self, given: Any, x: np.ndarray, mend: str) -> InputError:
        place = f"at x = {np.array2string(x, threshold=12, separator=', ')} in environment {self.environment}"
        return InputError(f"The benchmark {self.name} gave {given!s:.80} {place}. {mend}.")


def _random_states(objective: Any, rng: np.random.Generator) -> bytes:
    """The states of the global generators, and of those that the object, its class or its module holds."""
    scopes = [getattr(each, "__dict__", {}) for each in (objective, type(objective))]
    scopes.append(getattr(type(objective).__call__, "__globals__", {}))
    kinds = np.random.Generator, np.random.RandomState
    held: list[Any] = [each for scope in scopes for each in scope.values() if isinstance(each, kinds)]
    held += [each for scope in scopes for each in scope.values() if type(each) is random.Random]
    return pickle.dumps((rng, held, random.getstate(), np.random.get_state()))  # noqa: NPY002


class OwnBenchmarkSettings(BenchmarkSettings):
    """A user's benchmark. Its config is flat: `name`, `_target_` and the class's arguments."""

    unused_dynamics: ClassVar[frozenset[str]] = frozenset(DynamicsSettings.model_fields) - {
        "name",
        *CLOCK_KEYS,
    }

    target: Any
    target_name: str
    arguments: dict[str, Any]

    @classmethod
    def checked(cls, values: Mapping[str, Any]) -> Self:
        target, name = own_code.load(values["_target_"]), own_code.name_of(values["_target_"])
        if not inspect.isclass(target):
            raise InputError(f"The benchmark {name} is not a class: give the class itself, as module.Class.")
        arguments = own_code.arguments_in(values)
        dynamics = dict(arguments.pop("dynamics", None) or {})
        for key in arguments.keys() & CLOCK_KEYS - own_code.signature_of(target).parameters.keys():
            dynamics = {"frequency": None} | dynamics | {key: arguments.pop(key)}
        ours = [key for key in SHARED_KEYS if key in arguments and not own_code.takes(target, key)]
        shared = {key: arguments.pop(key) for key in ours}
        check_variations(arguments, lambda key: own_code.takes(target, key))
        own_code.check_call(target, name, own_code.randomness(target, 0, run=0) | arguments, leading=0)
        own = {"target": target, "target_name": name, "arguments": arguments, "dynamics": dynamics}
        return super().checked(
            {"name": values.get("name", target.__name__), "generator": "own"} | own | shared
        )

    @model_serializer
    def _flat(self, info: SerializationInfo) -> dict[str, Any]:
        return self._written_with(self.target_name if info.mode_is_json() else self.target)

    def state(self) -> SimpleNamespace:
        """A namespace, since in a mapping the user's dataclasses and named tuples would become plain data."""
        return SimpleNamespace(**self._written_with(self.target))

    def _written_with(self, target: Any) -> dict[str, Any]:
        dynamics = {"dynamics": self.dynamics} if self.dynamics else {}
        shared = {key: value for key in SHARED_KEYS if (value := getattr(self, key))}
        return {"name": self.name, "_target_": target} | self.arguments | shared | dynamics

    @model_validator(mode="after")
    def _check_structure(self) -> Self:
        return self

    @cached_property
    def sample(self) -> OwnLandscape:
        """An instance of the class, since only an instance can tell the bounds and the frequency."""
        return OwnLandscape(self, 0, 0)

    @property
    def dimension(self) -> int:
        return len(self.sample.box[0])

    @property
    def sizes(self) -> list[int]:
        """The structure is unknown. All sizes are 1, which gives the lowest estimate of memory."""
        return [1] * self.dimension

    def landscape(self, dynamics: DynamicsSettings, seed: int, run: int) -> OwnLandscape:
        return OwnLandscape(self, seed, run)

    def check_size(self, dynamics: DynamicsSettings) -> None:
        """There is no limit, since lsdop cannot know how much memory the class needs."""

    def under(self, dynamics: DynamicsSettings) -> DynamicsSettings:
        """The final dynamics. The class's `frequency` is used unless the settings give one."""
        in_force = super().under(dynamics)
        if {*self.dynamics, *dynamics.changes} & set(CLOCK_KEYS):
            return in_force
        if self.sample.frequency is None:
            raise InputError(
                f"The benchmark {self.sample.name} has no `frequency`: give it the number of evaluations "
                "per environment."
            )
        return in_force.model_copy(update={"frequency": self.sample.frequency})


SETTINGS = OwnBenchmarkSettings
