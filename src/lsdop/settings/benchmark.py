"""The settings that every benchmark has."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from lsdop import limits
from lsdop.errors import InputError, unknown_choice
from lsdop.presets import load_preset, merged, preset_names
from lsdop.settings.base import Environments, NonNegative, Settings, Whole
from lsdop.settings.dynamics import DynamicsSettings

DEFAULT_ENVIRONMENTS = 100
# Every benchmark takes these keys. A user's class that has an argument of such a name gets the value instead.
SHARED_KEYS = ("noise", "monotone", "environments")
# The variations that only some generators have, and the names of those generators.
_VARIATIONS = {
    "overlap": "CMPB and GMPB",
    "overlap_graph": "CMPB and GMPB",
    "weights": "CMPB, GMPB, DynPORTAL, GDBG and Free Peaks",
}
_BARE = {"name": "custom", "components": (), "separable": 0}


def check_variations(keys: Iterable[str], has: Callable[[str], bool]) -> None:
    """Refuse a variation that the benchmark lacks, and name the generators that have it."""
    for key in keys:
        if key in _VARIATIONS and not has(key):
            raise InputError(
                f"This benchmark does not take `{key}`, which is only for {_VARIATIONS[key]}. "
                "Leave it out, or choose a benchmark of one of those generators."
            )


def _generator_of(values: Mapping[str, Any]) -> str:
    if "_target_" in values:
        return "own"
    return str(values.get("generator", "gmpb" if "version" in values else "cmpb"))


def _defaults_of_generator(values: Mapping[str, Any]) -> dict[str, Any]:
    """The defaults of a generator are in the preset of the same name."""
    generator = _generator_of(values)
    return load_preset("benchmark", generator) | _BARE if generator in preset_names("benchmark") else {}


class BenchmarkSettings(Settings):
    """A benchmark's structure (Table IV of the paper). `checked` returns the subclass of its generator."""

    group: ClassVar[str] = "benchmark"
    unused_dynamics: ClassVar[frozenset[str]] = frozenset()

    name: str = "custom"
    # Stored configs tell CMPB from GMPB by `version`. Other generators redeclare this field, so that it is
    # stored.
    generator: str = Field("cmpb", exclude=True)
    components: tuple[Annotated[Whole, Field(ge=1)], ...] = ()
    separable: Annotated[Whole, Field(ge=0)] = 0
    dynamics: dict[str, Any] = Field({})  # the benchmark's own dynamics; they replace the default dynamics
    noise: NonNegative = 0.0  # the standard deviation of Gaussian noise on the values that algorithms get
    monotone: Literal["sqrt", "square", "log"] | None = None  # algorithms get this function of the value
    environments: Environments | None = None  # the number of environments in a run, unless you give one

    @classmethod
    def checked(cls, values: Mapping[str, Any]) -> Self:
        if cls is not BenchmarkSettings:
            check_variations(values, lambda key: key in cls.model_fields)
            return super().checked(values)
        return cls.kind_of(values).checked(merged(_defaults_of_generator(values), values))

    @classmethod
    def _presets_of(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        # In a benchmark of the user's own, a key such as `noise` may be an argument of the class.
        if "_target_" in values:
            return dict(values)
        return _defaults_of_generator(values) | super()._presets_of(values)

    @classmethod
    def _preset_under(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        return {} if "_target_" in values else super()._preset_under(values)

    @classmethod
    def kind_of(cls, values: Mapping[str, Any]) -> type[Self]:
        module = f"lsdop.generators.{(generator := _generator_of(values))}"
        is_module = (
            generator.isidentifier() and (generator != "own" or "_target_" in values) and find_spec(module)
        )
        if is_module and hasattr(import_module(module), "SETTINGS"):
            return import_module(module).SETTINGS
        known = {_generator_of(load_preset(cls.group, name)) for name in preset_names(cls.group)}
        raise unknown_choice("benchmark.generator", generator, sorted(known - {"own"}))

    def landscape(self, dynamics: DynamicsSettings, seed: int, run: int) -> Any:
        """Build the generator's `Landscape` for the final dynamics. It depends only on these arguments."""
        raise NotImplementedError

    def check_size(self, dynamics: DynamicsSettings) -> None:
        """Refuse a landscape that would not fit in memory."""
        peaks = self.under(dynamics).peaks[1]
        if self.dimension * peaks > limits.MAX_PEAK_COORDINATES:
            raise InputError(
                f"{self.dimension:,} variables with up to {peaks:,} peaks exceed the limit of "
                f"{limits.MAX_PEAK_COORDINATES:,} peak coordinates: use fewer peaks or variables."
            )

    def check_data(self) -> None:
        """Refuse data files that are missing or damaged, if the generator reads any."""

    @property
    def sizes(self) -> list[int]:
        """The sizes of all components. Each separable variable is a component of size 1."""
        return [*self.components] + [1] * self.separable

    def under(self, dynamics: DynamicsSettings) -> DynamicsSettings:
        """The final dynamics: the defaults, then the benchmark's own values, then those that the user set."""
        values = dict(dynamics) | merged(self.dynamics, dynamics.changes)
        return DynamicsSettings.in_force(values).with_valid_starts()

    def for_storage(self, dynamics: DynamicsSettings) -> Self:
        """The settings to store, such that loading them gives the same final dynamics.

        Stored dynamics do not show that a user set a key to its default value. So such a value is stored as
        one of the benchmark's own.
        """
        meant, read_back = self.under(dynamics), {}
        with suppress(InputError):
            read_back = dict(self.under(DynamicsSettings.checked(dict(dynamics))))
        was_set = {*dynamics.changes, *["frequency"] * ("evaluations_per_dimension" in dynamics.changes)}
        lost = {
            key: value for key, value in meant if key in was_set and (key, value) not in read_back.items()
        }
        return self.model_copy(update={"dynamics": self.dynamics | lost})

    def state(self) -> Any:
        """The form in which a pickled problem stores these settings."""
        return self.model_dump()

    @property
    def dimension(self) -> int:
        return sum(self.components) + self.separable

    @model_validator(mode="after")
    def _check_structure(self) -> Self:
        if 1 in self.components:
            raise ValueError(
                "A nonseparable component has at least 2 variables: count single ones in `separable`."
            )
        if not 1 <= self.dimension <= limits.MAX_DIMENSION:
            raise ValueError(
                f"The benchmark has {self.dimension:,} variables: give `components` and `separable` "
                f"that add up to between 1 and the limit of {limits.MAX_DIMENSION:,}."
            )
        return self
