"""The large-scale suite of CEC 2013 (Li, Tang, Omidvar, Yang and Qin), to minimize. Its optimum can move."""

import math
import os
from functools import cached_property
from itertools import accumulate, pairwise
from types import SimpleNamespace
from typing import Annotated, Any, ClassVar, NamedTuple, Self, cast

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from lsdop.engine.random import Random, Stream
from lsdop.engine.structs import zeros
from lsdop.errors import InputError
from lsdop.generators.landscape import Landscape
from lsdop.generators.lsgo.bases import (
    ACKLEY,
    ELLIPTIC,
    NAMES,
    RASTRIGIN,
    ROSENBROCK,
    SCHWEFEL,
    SPHERE,
    Entries,
)
from lsdop.generators.lsgo.data import read_data
from lsdop.generators.lsgo.function import UNROTATED, SuiteFunction, Term, rotation_layout
from lsdop.generators.peaks import Ranges
from lsdop.settings import BenchmarkSettings, DynamicsSettings, Evaluations, Whole

_SEVEN = (50, 25, 25, 100, 50, 25, 25)
_TWENTY = (50, 50, 25, 25, 100, 100, 25, 25, 50, 25, 100, 25, 100, 50, 25, 25, 25, 100, 50, 25)


class Definition(NamedTuple):
    edge: float  # of the box ±edge
    sizes: tuple[int, ...] = ()  # of the rotated terms
    base: int = ELLIPTIC  # of those
    rest: int | None = None  # the base function of all other variables, which are not rotated
    overlap: int = 0
    conflicting: bool = False  # each term has its own shift, so a shared variable has two targets

    @property
    def dimension(self) -> int:
        return 1000 - self.overlap * (len(self.sizes) - 1)


FUNCTIONS = {
    1: Definition(100.0, rest=ELLIPTIC),
    2: Definition(5.0, rest=RASTRIGIN),
    3: Definition(32.0, rest=ACKLEY),
    4: Definition(100.0, _SEVEN, ELLIPTIC, rest=ELLIPTIC),
    5: Definition(5.0, _SEVEN, RASTRIGIN, rest=RASTRIGIN),
    6: Definition(32.0, _SEVEN, ACKLEY, rest=ACKLEY),
    7: Definition(100.0, _SEVEN, SCHWEFEL, rest=SPHERE),
    8: Definition(100.0, _TWENTY, ELLIPTIC),
    9: Definition(5.0, _TWENTY, RASTRIGIN),
    10: Definition(32.0, _TWENTY, ACKLEY),
    11: Definition(100.0, _TWENTY, SCHWEFEL),
    12: Definition(100.0, rest=ROSENBROCK),
    13: Definition(100.0, _TWENTY, SCHWEFEL, overlap=5),
    14: Definition(100.0, _TWENTY, SCHWEFEL, overlap=5, conflicting=True),
    15: Definition(100.0, rest=SCHWEFEL),
}


def _interacting(base: int | None, count: int) -> list[list[int]]:
    """The true components of an unrotated term, as places in it."""
    if base == SCHWEFEL:
        return [list(range(count))]
    return list(map(list, pairwise(range(count)))) if base == ROSENBROCK else [[j] for j in range(count)]


class TrueComponent(NamedTuple):
    """Variables of a term that interact."""

    term: Term
    places: list[int]

    @property
    def variables(self) -> np.ndarray:
        return np.sort(self.term.variables[self.places])

    def view(self) -> SimpleNamespace:
        term = self.term
        places = np.array(self.places)[np.argsort(term.variables[self.places])]
        return SimpleNamespace(
            variables=self.variables,
            weight=term.weight,
            function=NAMES[term.base],
            centers=term.shift[np.newaxis, places],
            heights=np.zeros(1),
        )


class SuiteLandscape(Landscape):
    sign = -1.0

    @property
    def function(self) -> SuiteFunction:
        return cast(SuiteFunction, self.composite.components[0])

    @cached_property
    def components(self) -> list[TrueComponent]:
        def parts_of(term: Term) -> list[list[int]]:
            count = len(term.variables)
            return _interacting(term.base, count) if term.rotation == UNROTATED else [list(range(count))]

        return [TrueComponent(term, places) for term in self.function.terms for places in parts_of(term)]

    @cached_property
    def optimum(self) -> float:
        return math.nan if FUNCTIONS[self.function.number].conflicting else 0.0

    def optimal_point(self) -> np.ndarray | None:
        return None if math.isnan(self.optimum) else self.function.center.copy()


def _as_text(path: Any) -> Any:
    return os.fspath(path) if isinstance(path, os.PathLike) else path


def _rising(counts: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(sorted(set(counts)))


class LsgoSettings(BenchmarkSettings):
    unused_dynamics: ClassVar[frozenset[str]] = frozenset(
        {"peaks", "weight", "height", "height_severity", "initial_height"}
        | {"width", "width_severity", "initial_width"}
    )

    generator: str
    function: Annotated[Whole, Field(ge=1, le=len(FUNCTIONS))]
    milestones: Annotated[tuple[Evaluations, ...], AfterValidator(_rising)] = ()
    data: Annotated[str | None, BeforeValidator(_as_text)] = None  # a folder, in place of the package's

    @model_validator(mode="after")
    def _check_structure(self) -> Self:
        if self.components or self.separable:
            raise ValueError(
                "CEC 2013 fixes its functions' structure: leave out `components` and `separable`."
            )
        return self

    @property
    def dimension(self) -> int:
        return FUNCTIONS[self.function].dimension

    @property
    def sizes(self) -> list[int]:
        definition = FUNCTIONS[self.function]
        rest = _interacting(definition.rest, max(0, self.dimension - sum(definition.sizes)))
        return [*definition.sizes, *map(len, rest)]

    def check_size(self, dynamics: DynamicsSettings) -> None:
        """Its size is fixed, and so is its box, which must hold the optimum."""
        edge = FUNCTIONS[self.function].edge
        if (bounds := self.under(dynamics).bounds) != (-edge, edge):
            raise InputError(
                f"The box of CEC 2013's f{self.function} is [{-edge:g}, {edge:g}], but dynamics.bounds is "
                f"{list(bounds)}: choose the benchmark lsgo{self.function}, and leave the bounds as they are."
            )

    def check_data(self) -> None:
        read_data(self.function, self.data)

    def landscape(self, dynamics: DynamicsSettings, seed: int, run: int) -> SuiteLandscape:
        function = _assemble(self.function, read_data(self.function, self.data))
        random = Random.seeded(Stream.LANDSCAPE, seed, run, most_at_once=self.dimension, key=[self.function])
        return SuiteLandscape([function], Ranges.of(dynamics), random)


def _assemble(number: int, data: dict[str, np.ndarray]) -> SuiteFunction:
    definition, dimension = FUNCTIONS[number], FUNCTIONS[number].dimension
    layouts = {n: rotation_layout(data[f"R{n}"].reshape(n, n)) for n in sorted(set(definition.sizes))}
    starts = dict(zip(layouts, accumulate(map(len, layouts.values()), initial=0), strict=False))
    center = np.full(dimension, math.nan)
    terms: list[Term] = []
    homes, places = np.zeros(dimension, int), np.full(dimension, -1)
    for base, weight, variables, shift, is_rotated in _terms_of(definition, data):
        count = len(variables)
        center[variables] = np.where(homes[variables], center[variables], shift)
        homes[variables] |= 1 << len(terms)
        if not is_rotated:
            places[variables] = range(count)
        fields = {"base": base, "weight": weight, "variables": variables, "gaps": shift - center[variables]}
        room = {"shift": zeros(count), "offsets": zeros(count), "entries": Entries.blank(count)}
        terms.append(Term(rotation=starts[count] if is_rotated else UNROTATED, **fields, **room))
    return SuiteFunction(
        number=number,
        weight=1.0,
        variables=np.arange(dimension),
        heights=zeros(1),
        center=center,
        rotations=np.concatenate([[], *layouts.values()]),
        terms=terms,
        homes=homes,
        places=places,
        packed=Entries.blank(dimension),
        changed_places=zeros(dimension + 1),
        **dict.fromkeys(("last_shift", "last_point"), zeros(dimension)),
    )


def _terms_of(definition: Definition, data: dict[str, np.ndarray]) -> list[tuple[Any, ...]]:
    """Each term's base function, weight, variables and shift, and whether it is rotated."""
    order = data["p"].astype(int) - 1 if definition.sizes else np.arange(definition.dimension)
    shift, terms, before = data["xopt"], [], 0
    for j, size in enumerate(definition.sizes):
        variables = order[before - definition.overlap * j :][:size]
        own_shift = shift[before : before + size] if definition.conflicting else shift[variables]
        terms.append((definition.base, data["w"][j], variables, own_shift, True))
        before += size
    if definition.rest is not None:
        minimum = shift + 1.0 if definition.rest == ROSENBROCK else shift
        terms.append((definition.rest, 1.0, order[before:], minimum[order[before:]], False))
    return terms


SETTINGS = LsgoSettings
