"""The settings of generators whose landscape is a weighted sum of components of any given sizes."""

from typing import Any

import numpy as np
from pydantic import ValidationInfo, field_validator

from lsdop.engine.random import Random
from lsdop.generators.composite import draw_layout
from lsdop.settings import BenchmarkSettings, DynamicsSettings, Positive


class ModularSettings(BenchmarkSettings):
    weights: tuple[Positive, ...] | None = None  # ω of each component, in place of the drawn one

    @field_validator("weights")
    @classmethod
    def _check_weights(cls, weights: tuple[float, ...] | None, info: ValidationInfo) -> object:
        if weights is None or not {"components", "separable"} <= info.data.keys():
            return weights
        count, separable = len(info.data["components"]), info.data["separable"]
        if not weights or len(weights) not in (count, count + separable):
            wanted = [f"one number for each of the {count} components"] if count else []
            if separable:
                wanted.append(f"{count + separable} numbers, to weigh each separable variable too")
            raise ValueError(f"should have {', or '.join(wanted) or 'one number for each component'}")
        return weights

    def miniature(self) -> dict[str, Any]:
        """The changes that give a tiny benchmark with the same compiled code, for a warm-up."""
        return {"components": [2], "separable": 1, "weights": None}

    def layout(
        self, dynamics: DynamicsSettings, seed: int, run: int
    ) -> tuple[Random, list[tuple[np.ndarray, int, float]]]:
        """Like `draw_layout`.

        Weights are drawn even if they are given, so that all other draws stay the same.
        """
        random, layout = draw_layout(self.sizes, dynamics, seed, run)
        for index, weight in enumerate(self.weights or ()):
            layout[index] = (*layout[index][:2], weight)
        return random, layout
