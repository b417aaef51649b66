"""Overlap: takes a generator's components and makes them share variables."""

from collections.abc import Sequence
from statistics import fmean
from typing import Annotated, Any

import numpy as np
from pydantic import Field, ValidationInfo, field_validator

from lsdop.engine.random import Random, Stream
from lsdop.engine.structs import Struct
from lsdop.generators.composite import draw_peak_counts
from lsdop.generators.contract import Component
from lsdop.generators.landscape import Landscape
from lsdop.generators.modular import ModularSettings
from lsdop.generators.overlap.folding import Folded, SharedVariable, Sharing, follow_components
from lsdop.generators.overlap.graphs import Graph, count_variables, draw_members
from lsdop.generators.peaks import Ranges
from lsdop.settings import DynamicsSettings, Whole

Parts = tuple[Sequence[Component], Struct, Random]  # the arguments of a `Landscape`


class OverlapLandscape(Landscape):
    def __init__(
        self, components: Sequence[Folded], ranges: Struct, random: Random, sharing: Sharing
    ) -> None:
        super().__init__(components, ranges, random)
        self.sharing = sharing
        follow_components(sharing, self.composite, True)

    def _move_peaks(self) -> None:
        super()._move_peaks()
        follow_components(self.sharing, self.composite, False)


class OverlapSettings(ModularSettings):
    """The settings of a generator whose components may share variables."""

    overlap_graph: Graph = "chain"  # which components are neighbours
    overlap: Annotated[Whole, Field(ge=0)] = 0  # how many variables two neighbours share

    @field_validator("overlap")
    @classmethod
    def _check_overlap(cls, overlap: int, info: ValidationInfo) -> int:
        if not overlap or not {"components", "overlap_graph"} <= info.data.keys():
            return overlap
        sizes, graph = info.data["components"], info.data["overlap_graph"]
        if len(sizes) < (fewest := 3 if graph == "ring" else 2):
            raise ValueError(
                f"needs at least {fewest} `components` to form the {graph} graph, or should be 0"
            )
        if overlap >= min(sizes):
            raise ValueError(f"should be less than {min(sizes)}, the size of the smallest component")
        if count_variables(sizes, overlap, graph) < max(sizes):
            raise ValueError("should be smaller, or the ring has fewer variables than its largest component")
        return overlap

    @property
    def dimension(self) -> int:
        if not self.overlap:
            return super().dimension
        return count_variables(self.components, self.overlap, self.overlap_graph) + self.separable

    def miniature(self) -> dict[str, Any]:
        shared = {"components": [2, 2], "overlap": 1, "overlap_graph": "chain"} if self.overlap else {}
        return super().miniature() | shared

    def parts(self, dynamics: DynamicsSettings, seed: int, run: int) -> Parts:
        """The components, ranges and random stream of the landscape without overlap."""
        raise NotImplementedError

    def slope(self, width: float) -> float:
        """How fast a peak of this width falls."""
        return width

    def landscape(self, dynamics: DynamicsSettings, seed: int, run: int) -> Landscape:
        components, ranges, random = self.parts(dynamics, seed, run)
        if not self.overlap:
            return Landscape(components, ranges, random)
        # No size is 0, so this key names a stream that no other landscape has.
        own_random = Random.seeded(Stream.LANDSCAPE, seed, run, most_at_once=1, key=[0, *self.sizes])
        members = draw_members(self.components, self.separable, self.overlap, self.overlap_graph, own_random)
        shared = _blank_shared_variables(members, dynamics, own_random)
        folded = _folded(components, members, shared)
        slope = self.slope(fmean(dynamics.width))
        sharing = Sharing(slope=slope, ranges=Ranges.of(dynamics), random=own_random, variables=shared)
        return OverlapLandscape(folded, ranges, random, sharing)


def _blank_shared_variables(
    members: list[np.ndarray], dynamics: DynamicsSettings, random: Random
) -> list[SharedVariable]:
    sizes_around: dict[int, list[int]] = {}
    for own in members:
        for variable in own.tolist():
            sizes_around.setdefault(variable, []).append(len(own))
    shared = {variable: fmean(sizes) for variable, sizes in sizes_around.items() if len(sizes) > 1}
    counts, ranges = draw_peak_counts(len(shared), dynamics, random), Ranges.of(dynamics)
    return [
        SharedVariable.blank(variable, peaks, size, ranges)
        for (variable, size), peaks in zip(shared.items(), counts, strict=True)
    ]


def _folded(
    components: Sequence[Component], members: list[np.ndarray], shared: list[SharedVariable]
) -> list[Folded]:
    known = {int(each.variables[0]): (number, len(each.heights)) for number, each in enumerate(shared)}
    folded = []
    for component, own in zip(components, members, strict=True):
        numbers, counts = zip(*(known.get(variable, (-1, 0)) for variable in own.tolist()), strict=True)
        folded.append(Folded.around(component, own, list(numbers), list(counts)))
    return folded
