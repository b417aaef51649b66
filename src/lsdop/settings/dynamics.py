"""The settings of how landscapes are drawn and how they change."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, model_validator

from lsdop import limits
from lsdop.errors import InputError
from lsdop.presets import load_preset, preset_names
from lsdop.settings.base import Chance, Evaluations, NonNegative, Number, Positive, Range, Settings, Whole

CLOCK_KEYS = ("frequency", "evaluations_per_dimension")


class DynamicsSettings(Settings):
    """How landscapes are drawn and how they change (Table I of the paper).

    The object remembers which keys were set. Only those replace a benchmark's own values.
    """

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
    initial_height: Number | None  # None draws it uniformly from the range
    initial_width: Positive | None
    correlation: Chance = 0.0
    evaluations_per_dimension: Annotated[Whole, Field(ge=1, le=limits.MAX_FREQUENCY // limits.MAX_DIMENSION)]
    frequency: Evaluations | None = None

    @classmethod
    def of(cls, choice: "str | Mapping[str, Any] | Self", **changes: Any) -> Self:
        settings, keys = super().of(choice, **changes), set(changes)
        if isinstance(choice, DynamicsSettings):
            return settings.setting(keys | choice.model_fields_set)
        given = {"name": choice} if isinstance(choice, str) else choice
        if (name := str(given.get("name")).strip().lower()) in preset_names(cls.group):
            keys |= load_preset(cls.group, name, without=cls.default_preset).keys()
        return settings.setting(keys | given.keys())

    @classmethod
    def checked(cls, values: Mapping[str, Any]) -> Self:
        """Validate the values that a result folder stores. A key counts as set if it is not at its default.

        `BenchmarkSettings.for_storage` covers keys that were set to their default.
        """
        settings, default = cls.in_force(values), cls.in_force(load_preset(cls.group, cls.default_preset))
        changed = {key for key, value in settings if value != getattr(default, key)}
        return cls.model_construct(changed, **dict(settings))

    @classmethod
    def in_force(cls, values: Mapping[str, Any]) -> Self:
        """Validate final values. All keys count as set, so a benchmark replaces none of them."""
        return super().checked(values).setting(cls.model_fields)

    def setting(self, keys: Iterable[str]) -> Self:
        """A copy with the same values, in which these keys also count as set."""
        return self.model_copy(update={key: getattr(self, key) for key in keys})

    @property
    def changes(self) -> dict[str, Any]:
        """The values that were set."""
        return {key: value for key, value in self if key in self.model_fields_set}

    def frequency_at(self, dimension: int) -> int:
        """Evaluations per environment."""
        return self.frequency or self.evaluations_per_dimension * dimension

    @model_validator(mode="after")
    def _check_bounds(self) -> Self:
        if self.bounds[0] == self.bounds[1]:
            raise ValueError("dynamics.bounds are equal: give a lower bound below the upper one.")
        return self

    def with_valid_starts(self) -> Self:
        """Check that the initial height and width lie in their ranges.

        Call this on the final values only, since a benchmark may replace an initial value or its range.
        """
        for key, start, (least, greatest) in [
            ("height", self.initial_height, self.height),
            ("width", self.initial_width, self.width),
        ]:
            if start is not None and not least <= start <= greatest:
                raise InputError(
                    f"dynamics.initial_{key} is {start}, outside dynamics.{key} = [{least}, {greatest}]: "
                    "change one of them. With null (None in Python), it is drawn from the range."
                )
        return self
