"""The BBOB functions of the `ioh` package with a moving optimum, as a plain class like a user's own."""

import math
from functools import cached_property, lru_cache
from typing import Annotated, Any, ClassVar

import ioh
import numpy as np
from pydantic import Field

from lsdop import limits
from lsdop.settings import Number, Settings, Whole

_EDGE = 5.0
_LINEAR_SLOPE = 5  # its optimum is a corner of the box, so it is not moved
# Building a problem takes time cubic in the dimension, and a run asks for the same one several times.
_static_problem = lru_cache(maxsize=2)(ioh.get_problem)


class _Arguments(Settings):
    group: ClassVar[str] = "benchmark"

    function: Annotated[Whole, Field(ge=1, le=24)]
    dimension: Annotated[Whole, Field(ge=2, le=limits.MAX_BBOB_DIMENSION)]
    instance: Annotated[Whole, Field(ge=1, le=limits.MAX_RUNS)]
    shift: Annotated[Number, Field(ge=0, le=2 * _EDGE)]


class DriftingBbob:
    """f(x − offset), where the offset moves by `shift` in a Gaussian direction at each change."""

    frequency = 2000
    maximize = False

    def __init__(
        self,
        rng: np.random.Generator,
        run: int,
        function: int,
        dimension: int = 10,
        shift: float = 0.1,
        instance: int | None = None,
    ) -> None:
        given = {"function": function, "dimension": dimension, "shift": shift}
        checked = _Arguments.checked(given | {"instance": run + 1 if instance is None else instance})
        self.rng, self.key = rng, (checked.function, checked.instance, checked.dimension)
        self.shift = 0.0 if checked.function == _LINEAR_SLOPE else checked.shift
        self.lower, self.upper = np.full(checked.dimension, -_EDGE), np.full(checked.dimension, _EDGE)
        self.offset, self.optimum = np.zeros(checked.dimension), self.static.optimum.y

    @cached_property
    def static(self) -> Any:
        return _static_problem(*self.key)

    def __call__(self, x: np.ndarray) -> float:
        return float(self.static(x - self.offset))

    def change(self) -> None:
        step = self.rng.normal(size=len(self.offset))
        # An exact sum, since the order of BLAS's depends on the processor.
        self.offset += self.shift * step / math.sqrt(math.fsum(step * step))
        # The optimum reflects at the bounds, so that it stays within reach in a long run.
        position = self.static.optimum.x + self.offset
        self.offset -= 2.0 * (position - np.clip(position, -_EDGE, _EDGE))

    def checksum_values(self) -> np.ndarray:
        """Numbers that identify this environment, without the last bits, in which C libraries may differ."""
        return np.concatenate([self.key, self.offset.astype(np.float32)])

    def __getstate__(self) -> dict[str, Any]:
        """Without ioh's problem, which cannot be pickled."""
        return {name: value for name, value in vars(self).items() if name != "static"}
