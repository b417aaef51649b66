"""A study as its files state it: the grids of cells, and their sizes."""

import re
from collections import ChainMap
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self

from hydra.core.override_parser.types import Override, QuotedString
from pydantic import BeforeValidator, Field, field_validator

from lsdop.errors import InputError, unknown_choice
from lsdop.experiments.config.files import read_mapping
from lsdop.experiments.config.overrides import parsed
from lsdop.experiments.results.experiment import GROUPS
from lsdop.settings import Settings

Cell = tuple[str, ...]  # a choice for each of GROUPS
Choices = Annotated[
    list[str],
    Field(min_length=1),
    BeforeValidator(lambda value: [value] if isinstance(value, str) else value),
]


class Grid(Settings):
    group: ClassVar[str] = "grid"

    benchmark: Choices
    framework: Choices
    optimizer: Choices = Field(["pso"])  # for the frameworks that take one
    dynamics: Choices = Field(["default"])
    block: str | None = None  # the entry of the study's `blocks` that gives its runs and environments
    sweep: str | None = None  # as in `optimizer.population=5,10`: variants that run beside each choice

    @field_validator("benchmark")
    @classmethod
    def _with_ranges_spelled_out(cls, names: list[str]) -> list[str]:
        return [each for name in names for each in _in_range(name)]

    def cells(self) -> list[Cell]:
        return list(product(*([*getattr(self, group), *self.variants(group)] for group in GROUPS)))

    def variants(self, group: str) -> dict[str, dict[str, Any]]:
        """The variants that the sweep makes of the group's choices, labelled as in `jde-population=5`."""
        if self.sweep is None:
            return {}
        [override] = parsed([self.sweep], None).values()
        swept, _, key = override.key_or_group.partition(".")
        values = _values_in(override)
        if swept not in GROUPS or not key.isidentifier() or not values:
            raise InputError(
                f"Cannot sweep {self.sweep} in a study: list one or more values of one key of a group, "
                "as in optimizer.population=5,10."
            )
        bases = getattr(self, group) if group == swept else []
        return {f"{base}-{key}={value}": {"base": base, key: value} for base in bases for value in values}


def _values_in(override: Override) -> list[Any]:
    """The values that an override lists. An interval, a deletion and an empty text list none."""
    if override.is_discrete_sweep():
        return [each.text if isinstance(each, QuotedString) else each for each in override.sweep_iterator()]
    if override.is_sweep_override() or override.is_delete() or override.value() == "":
        return []
    return [override.value()]


def _in_range(name: str) -> list[str]:
    """Expand a range such as gmpb1..gmpb12, as `lsdop run -m` does."""
    if ".." not in name:
        return [name]
    [override] = parsed([f"benchmark={name}"], None).values()
    return list(map(str, override.sweep_iterator())) if override.is_discrete_sweep() else [name]


class Curves(Settings):
    group: ClassVar[str] = "curves"

    cells: dict[str, Any] | None = None  # a grid; None is all cells
    environments: int
    samples: int


class Study(Settings):
    # These three are checked with each cell.
    runs: Any
    environments: Any
    seed: Any
    blocks: dict[str, dict[str, Any]] | None = None  # runs and environments that replace those above
    # The choices of each grid that names none of its own.
    benchmark: Choices | None = None
    framework: Choices | None = None
    optimizer: Choices | None = None
    dynamics: Choices | None = None
    stages: dict[str, dict[str, Any]] | None = None  # a grid each; None is one for each framework
    axes: dict[str, Any] | None = None  # a place for YAML anchors
    # By group and label: the choice that a variant starts from, as `base`, and the values that it changes.
    variants: dict[str, dict[str, dict[str, Any]]] = Field({})
    curves: dict[str, Any] | None = None

    @classmethod
    def read(cls, files: Sequence[Path]) -> Self:
        values: dict[str, Any] = {}
        for file in files:
            own = read_mapping(file)
            for key in own.keys() & values.keys():
                raise InputError(f"{file} states `{key}` a second time: keep it in one of the study's files.")
            values |= own
        return cls.checked(values)

    def grids(self) -> dict[str, Grid]:
        """The grid of each stage."""
        stages = self.stages or {name: {"framework": name} for name in self.framework or ()}
        if not stages:
            raise InputError("The study names no algorithm: add a line such as `framework: [ctr, mqso]`.")
        for name in stages:
            if not re.fullmatch(r"\w[\w.=-]*", name):
                raise InputError(f"{name!r} cannot name a stage: use letters, digits and the signs _ . = -")
        return {name: self.grid(values) for name, values in stages.items()}

    def grid(self, values: dict[str, Any]) -> Grid:
        return Grid.checked(self.model_dump(include=set(GROUPS), exclude_none=True) | values)

    def variants_of(self, group: str) -> dict[str, dict[str, Any]]:
        """The listed variants, and those that the grids' sweeps make."""
        swept = (grid.variants(group) for grid in self.grids().values())
        return dict(ChainMap(self.variants.get(group, {}), *swept))

    def size_of(self, block: str | None) -> dict[str, Any]:
        values = {"runs": self.runs, "environments": self.environments, "seed": self.seed}
        if block is None or self.blocks is None:
            return values
        if block not in self.blocks:
            raise unknown_choice("block", block, self.blocks)
        if not self.blocks[block].keys() <= {"runs", "environments"}:
            raise InputError(f"The block {block} may state `runs` and `environments`, and nothing else.")
        return values | self.blocks[block]
