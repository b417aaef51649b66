"""The settings that every framework has."""

from collections.abc import Mapping
from importlib import import_module
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, TypeAdapter, field_validator, model_validator

from lsdop import limits
from lsdop.errors import InputError, unknown_choice
from lsdop.inputs import as_numbers
from lsdop.presets import load_preset, preset_names
from lsdop.settings.base import NonNegative, Settings, Whole

LEARNED = "learned"  # the decomposition of an algorithm that finds its groups while it searches
_NON_NEGATIVE: TypeAdapter[float] = TypeAdapter(NonNegative)


class FrameworkSettings(Settings):
    """The settings of every framework. `checked` returns the subclass that `method` names."""

    group: ClassVar[str] = "framework"
    default_preset: ClassVar[str] = "ctr"
    uses_optimizer: ClassVar[bool] = False
    # The features that need no wrapper, out of "noise", "batch", "max_step", "bounds" and "structure".
    handles: ClassVar[frozenset[str]] = frozenset()

    name: str
    method: str  # a key of _FRAMEWORK_MODULES
    cooperative: bool
    decomposition: Any  # a key of `decomposition.methods.METHODS`, or a user's function or its dotted name
    threshold: Literal["rdg2", "published"]
    eta: Annotated[Whole, Field(ge=0)] | None = None

    # What is known about the objective, and how it may be evaluated.
    x0: Any = None  # a point to evaluate first, and to start from
    noise: Any = 0.0  # how much two evaluations of the same point may differ, or "auto"
    drift: bool = False  # the objective changes all the time, and no change is reported
    undefined: Literal["error", "worst"] = "error"  # what NaN, an infinity or None counts as
    batch: Annotated[Whole, Field(ge=1, le=limits.MAX_POPULATION)] | None = None  # rows evaluated at once
    max_step: Any = None  # how far a point may be from the solution: a number, or one per variable
    check_groups: bool = True  # race looks for interactions between given groups
    detect_changes: bool = False  # find changes by evaluating some points again, instead of being told
    beacons: Annotated[Whole, Field(ge=1, le=1000)] = 3  # fixed points for detecting changes
    check_interval: Annotated[Whole, Field(ge=1)] = 100  # evaluations between two checks for a change

    @field_validator("x0", mode="before")
    @classmethod
    def _read_start(cls, x0: Any) -> Any:
        if x0 is None:
            return None
        if (point := as_numbers(x0, "`x0`").squeeze()).ndim > 1:
            raise ValueError("should be one point")
        return tuple(point.reshape(-1).tolist())

    @field_validator("noise", mode="before")
    @classmethod
    def _read_noise(cls, noise: Any) -> Any:
        if isinstance(noise, str) and noise.lower() == "auto":
            return "auto"
        try:
            return _NON_NEGATIVE.validate_python(noise)
        except ValueError:
            raise ValueError('should be "auto" or a number that is not negative') from None

    @field_validator("max_step", mode="before")
    @classmethod
    def _read_step(cls, step: Any) -> Any:
        if step is None:
            return None
        steps = as_numbers(float(step) if isinstance(step, str) else step, "`max_step`")
        if isinstance(step, bool) or steps.ndim > 1 or not steps.size or not (steps > 0).all():
            raise ValueError("should be a positive number, or one for each variable")
        return tuple(steps.tolist()) if steps.ndim else float(steps)

    @model_validator(mode="after")
    def _check_abilities(self) -> Self:
        if self.max_step and "max_step" not in self.handles:
            raise ValueError(
                f"The framework {self.name!r} cannot keep to max_step, since its populations spread over the "
                'box: use framework="race".'
            )
        if self.max_step and not self.learns_structure:
            raise ValueError(
                "A grouping method evaluates points all over the box, so it cannot keep to max_step: "
                "leave out `decomposition` or `max_step`."
            )
        return self

    @property
    def learns_structure(self) -> bool:
        return self.decomposition == LEARNED

    @property
    def has_solver_options(self) -> bool:
        """Whether an option causes evaluations that the published algorithm would not make."""
        return bool(self.noise or self.drift or self.batch or self.detect_changes or self.x0)

    @classmethod
    def checked(cls, values: Mapping[str, Any]) -> Self:
        if cls is not FrameworkSettings:
            is_own_way = "structure" in cls.handles and values.get("decomposition") == LEARNED
            if "decomposition" in values and not is_own_way:
                choice = import_module("lsdop.decomposition.methods").checked_choice(values["decomposition"])
                values = {**values, "decomposition": choice}
            return super().checked(values)
        if "_target_" in values:
            name = values.get("name", cls.default_preset)
            raise InputError(
                f"The framework {values['_target_'] if name == cls.default_preset else name!r} is a function "
                "that calls a `Problem` by itself, so it cannot ask and tell: use it with `lsdop.run`, or "
                'choose a framework such as "race".'
            )
        method = str(values.get("method"))
        if method not in _FRAMEWORK_MODULES:
            raise unknown_choice("framework.method", method, _FRAMEWORK_MODULES)
        return import_module(_FRAMEWORK_MODULES[method]).SETTINGS.checked(values)

    @classmethod
    def _preset_under(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        # If the name is not a preset's, the settings are a variant of the method's default preset.
        if "method" in values and str(values.get("name")).lower() not in preset_names(cls.group):
            method = str(values["method"])
            return load_preset(cls.group, cls.default_preset if method == "coevolution" else method)
        return super()._preset_under(values)

    def most_draws(self, optimizer: Any, dimension: int) -> int:
        """The greatest number of random numbers that the algorithm draws at once."""
        raise NotImplementedError

    def words(self, optimizer: Any, dimension: int) -> int:
        """Roughly how many 8-byte words the algorithm allocates at the start for a group of this size."""
        raise NotImplementedError

    def batch_groups(self, algorithm: Any, groups: list[list[int]]) -> list[list[int]]:
        """The variables that belong to each value of `Algorithm.group`, if it was built for `groups`."""
        return groups

    def regrouped(self, old: Any, new: Any) -> Any:
        """Move the progress of `old` into `new`, which has other groups. Needed to handle "structure"."""
        raise NotImplementedError

    def stretched(self, algorithm: Any, scale: Any, offset: Any, half_step: Any) -> Any:
        """A copy in which each point x has moved to scale × x + offset. Needed to handle "bounds"."""
        raise NotImplementedError

    def assemble(self, optimizer: Any, groups: Any, bounds: tuple[float, float], **shared: Any) -> Any:
        """Build the `Algorithm`. All variables have the same `bounds`, and `shared` has the base fields."""
        raise NotImplementedError


# Imported on demand: they load numba, and a run needs only one.
_FRAMEWORK_MODULES = {
    "coevolution": "lsdop.algorithms.coevolution.settings",
    "race": "lsdop.algorithms.race.settings",
    "mqso": "lsdop.algorithms.multiswarm.mqso",
    "mqso_edolab": "lsdop.algorithms.multiswarm.mqso_edolab",
    "ftmpso": "lsdop.algorithms.multiswarm.ftmpso",
    "acfpso": "lsdop.algorithms.multiswarm.acfpso",
    "spso_ap_ad": "lsdop.algorithms.multiswarm.spso_ap_ad",
    "amppso": "lsdop.algorithms.multiswarm.amp.amppso",
    "ampde": "lsdop.algorithms.multiswarm.amp.ampde",
}
