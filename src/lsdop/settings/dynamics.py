"""The settings of how landscapes are drawn and how they change."""

from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from lsdop import limits
from lsdop.settings.base import Chance, Evaluations, NonNegative, Number, Positive, Range, Settings, Whole


class DynamicsSettings(Settings):
    """How landscapes are drawn and how they change (Table I)."""

    group: ClassVar[str] = "dynamics"
    default_preset: ClassVar[str] = "default"

    name: str
    peaks: Range[Annotated[Whole, Field(ge=1, le=limits.MAX_PEAKS)]]
    weight: Range[Positive]
    shift_severity: Range[NonNegative]
    height_severity: Range[NonNegative]
    width_severity: Range[NonNegative]
    bounds: Range[Number]
    height: Range[Number]
    width: Range[Positive]
    initial_height: Number | None  # None is uniform in the range
    initial_width: Positive | None
    correlation: Chance = 0.0
    evaluations_per_dimension: Annotated[Whole, Field(ge=1, le=limits.MAX_FREQUENCY // limits.MAX_DIMENSION)]
    frequency: Evaluations | None = None

    def frequency_at(self, dimension: int) -> int:
        """Evaluations per environment."""
        return self.frequency or self.evaluations_per_dimension * dimension

    @model_validator(mode="after")
    def _check_ranges(self) -> Self:
        if self.bounds[0] == self.bounds[1]:
            raise ValueError("dynamics.bounds enclose nothing: give a lower bound below the upper one.")
        for key, start, (least, greatest) in [
            ("height", self.initial_height, self.height),
            ("width", self.initial_width, self.width),
        ]:
            if start is not None and not least <= start <= greatest:
                raise ValueError(
                    f"dynamics.initial_{key} is {start}, outside dynamics.{key} = [{least}, {greatest}]: "
                    "change one of them."
                )
        return self
