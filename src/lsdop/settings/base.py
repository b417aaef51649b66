"""The base class of all settings, and the number types of their fields."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Self, TypeVar

import pydantic
from pydantic import AfterValidator, BeforeValidator, Field

from lsdop import limits
from lsdop.errors import InputError, unknown_choice
from lsdop.presets import load_preset, merged

T = TypeVar("T")
# These fields are stored even when they have their default value, because the first release stored them.
_ALWAYS_STORED = frozenset(
    ("name", "components", "separable", "dynamics", "correlation", "frequency", "eta", "dimension_steps")
)


def _as_number(value: Any) -> Any:
    """YAML reads 5e3 as text, and Python would read true as 1."""
    if isinstance(value, bool):
        raise ValueError("should be a number")
    if isinstance(value, str) and not value.strip().isdecimal():
        try:
            return float(value)
        except ValueError:
            raise ValueError("should be a number") from None
    return value


def _as_pair(value: Any) -> Any:
    return (value, value) if isinstance(value, int | float | str) else value


def _in_order(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] > pair[1]:
        raise ValueError("should be [least, greatest]")
    return pair


# The cap keeps squared distances and weighted sums finite.
Number = Annotated[float, Field(allow_inf_nan=False, ge=-1e50, le=1e50), BeforeValidator(_as_number)]
Whole = Annotated[int, BeforeValidator(_as_number)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Chance = Annotated[Number, Field(ge=0, le=1)]
Seed = Annotated[Whole, Field(ge=0)]
Environments = Annotated[Whole, Field(ge=1, le=limits.MAX_ENVIRONMENTS)]
Evaluations = Annotated[Whole, Field(ge=1, le=limits.MAX_FREQUENCY)]
Range = Annotated[tuple[T, T], BeforeValidator(_as_pair), AfterValidator(_in_order)]


class Settings(pydantic.BaseModel):
    """Settings that are validated on creation and cannot be changed afterwards."""

    model_config = pydantic.ConfigDict(extra="forbid", frozen=True)
    group: ClassVar[str] = ""
    default_preset: ClassVar[str | None] = None

    @classmethod
    def checked(cls, values: Mapping[str, Any]) -> Self:
        """Validate `values`, or raise an InputError that names each bad key."""
        try:
            return cls.model_validate(dict(values))
        except pydantic.ValidationError as error:
            raise InputError("\n".join(dict.fromkeys(map(cls._explain, error.errors())))) from None

    @classmethod
    def of(cls, choice: "str | Mapping[str, Any] | Self", **changes: Any) -> Self:
        """Settings from a preset's name, or from a mapping that is merged over the preset in its `name`."""
        return cls.checked(merged(cls.values_of(choice), changes))

    @classmethod
    def values_of(cls, choice: "str | Mapping[str, Any] | Settings") -> dict[str, Any]:
        if isinstance(choice, cls):
            return choice.model_dump()
        if isinstance(choice, str):
            return load_preset(cls.group, choice)
        if not isinstance(choice, Mapping):
            raise InputError(f"{cls.group} should be a name or a mapping of settings, not {choice!r}.")
        return merged(cls._preset_under(choice), choice)

    def model_dump(self, **options: Any) -> dict[str, Any]:
        """A config group's values, without the optional ones that are not in use.

        A field is optional if it has a default and its preset does not list it. Result folders are named by
        a hash of these values, so adding such a field keeps every folder that was stored before.
        """
        values = super().model_dump(**options)
        if not (self.group and type(self).__module__.startswith("lsdop.")):
            return values
        unused = {
            key
            for key, field in type(self).model_fields.items()
            if key in values.keys() - _ALWAYS_STORED and getattr(self, key) == field.default
        }
        # A value that overrides the preset must be stored, or the preset's value would be used on loading.
        unused -= self._presets_of(values).keys() if unused else set()
        return {key: value for key, value in values.items() if key not in unused}

    @classmethod
    def _presets_of(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        """The preset values that are used for the keys that `values` does not have."""
        try:
            return cls._preset_under(values)
        except InputError:
            return {}

    @classmethod
    def _preset_under(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        base = values.get("name", cls.default_preset)
        try:
            return load_preset(cls.group, str(base)) if base else {}
        except InputError:
            # The name need not be a preset's if all required values are given.
            if all(key in values for key, field in cls.model_fields.items() if field.is_required()):
                return {}
            raise

    @classmethod
    def _explain(cls, fault: Mapping[str, Any]) -> str:
        prefix = [cls.group] if cls.group else []
        key = ".".join(prefix + [part for part in fault["loc"] if isinstance(part, str)])
        if fault["type"] == "extra_forbidden":
            return str(
                unknown_choice(f"{cls.group} key".strip(), fault["loc"][-1], cls._keys_beside(fault["loc"]))
            )
        if fault["type"] == "literal_error":
            choices = re.findall(r"'[^']*'|-?\d+", fault["ctx"]["expected"])
            return str(unknown_choice(key, fault["input"], (each.strip("'") for each in choices)))
        if fault["type"] == "missing":
            return f"{key} is missing: give it a value."
        reason = fault["msg"].removeprefix("Value error, ").removeprefix("Input ")
        return f"{key} {reason}; it is {fault['input']!r}." if fault["loc"] else reason

    @classmethod
    def _keys_beside(cls, path: tuple[Any, ...]) -> list[str]:
        """The valid keys at the depth where `path` ends."""
        model: Any = cls
        for key in path[:-1]:
            model = model.model_fields[key].annotation
        return list(model.model_fields)
