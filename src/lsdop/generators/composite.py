"""A weighted sum of components that change together (Eq. 14), whatever the shape of their peaks."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lsdop.engine.jit import compiled, entry
from lsdop.engine.random import Random, Stream, draw_uniforms
from lsdop.engine.structs import Struct, Table
from lsdop.engine.vectors import argmax
from lsdop.generators.contract import Component
from lsdop.settings import DynamicsSettings


class Composite(Struct):
    optimum: float
    ranges: Any  # what the generator's components draw their parameters from
    random: Random
    components: Table[Component]

    @property
    def dimension(self) -> int:
        """In Python. Components may share variables."""
        return 1 + max(int(component.variables.max()) for component in self.components)

    @compiled
    def update_optimum(self) -> None:
        self.optimum = 0.0
        for index in range(len(self.components)):
            component = self.components[index]
            self.optimum += component.weight * argmax(component.heights, len(component.heights))[1]


@entry
def begin(composite: Composite) -> None:
    for index in range(len(composite.components)):
        composite.components[index].begin(composite.ranges, composite.random)
    composite.update_optimum()


@entry
def change(composite: Composite) -> None:
    """Move on to the next environment."""
    for index in range(len(composite.components)):
        composite.components[index].change(composite.ranges, composite.random)
    composite.update_optimum()


def draw_layout(
    sizes: Sequence[int], dynamics: DynamicsSettings, seed: int, run: int
) -> tuple[Random, list[tuple[np.ndarray, int, float]]]:
    """The landscape's random stream, and each component's variables, peak count and weight ω."""
    random = Random.seeded(Stream.LANDSCAPE, seed, run, most_at_once=max(sizes), key=sizes)
    peak_counts, (lightest, heaviest) = draw_peak_counts(len(sizes), dynamics, random), dynamics.weight
    weights = lightest + (heaviest - lightest) * draw_uniforms(random, len(sizes))
    variables = _deal_variables(sizes, random)
    return random, list(zip(variables, peak_counts, weights.tolist(), strict=True))


def draw_peak_counts(count: int, dynamics: DynamicsSettings, random: Random) -> list[int]:
    fewest, most = dynamics.peaks
    return (fewest + (draw_uniforms(random, count) * (most - fewest + 1)).astype(int)).tolist()


def _deal_variables(sizes: Sequence[int], random: Random) -> list[np.ndarray]:
    """Assign variables to components at random, so that no method gains from neighbouring indices."""
    order = np.argsort(draw_uniforms(random, sum(sizes)), kind="stable")
    return [np.sort(variables) for variables in np.split(order, np.cumsum(sizes)[:-1])]
