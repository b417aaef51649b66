"""The settings that every framework has."""

from collections.abc import Mapping
from importlib import import_module
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field

from lsdop.errors import unknown_choice
from lsdop.presets import load_preset, preset_names
from lsdop.settings.base import Settings, Whole


class FrameworkSettings(Settings):
    """What every solver has. Checking values gives the subclass that their `method` names."""

    group: ClassVar[str] = "framework"
    default_preset: ClassVar[str] = "ctr"
    uses_optimizer: ClassVar[bool] = False
    # Which of "noise" and "drift" the algorithm copes with. For the others, a `Solver` steps in.
    handles: ClassVar[frozenset[str]] = frozenset()

    name: str
    method: str  # a key of _FRAMEWORK_MODULES
    cooperative: bool
    decomposition: Any  # a key of `decomposition.methods.METHODS`, or a user's function or its dotted name
    threshold: Literal["rdg2", "published"]
    eta: Annotated[Whole, Field(ge=0)] | None = None

    @classmethod
    def checked(cls, values: Mapping[str, Any]) -> Self:
        if cls is not FrameworkSettings:
            if "decomposition" in values:
                choice = import_module("lsdop.decomposition.methods").checked_choice(values["decomposition"])
                values = {**values, "decomposition": choice}
            return super().checked(values)
        method = str(values.get("method"))
        if method not in _FRAMEWORK_MODULES:
            raise unknown_choice("framework.method", method, _FRAMEWORK_MODULES)
        return import_module(_FRAMEWORK_MODULES[method]).SETTINGS.checked(values)

    @classmethod
    def _preset_under(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        # A name of the user's own labels a variant of the method's first preset.
        if "method" in values and str(values.get("name")).lower() not in preset_names(cls.group):
            method = str(values["method"])
            return load_preset(cls.group, cls.default_preset if method == "coevolution" else method)
        return super()._preset_under(values)

    def most_draws(self, optimizer: Any, dimension: int) -> int:
        """How many random numbers the solver may take at once."""
        raise NotImplementedError

    def words(self, optimizer: Any, dimension: int) -> int:
        """About how many numbers the solver starts with for a group of so many variables."""
        raise NotImplementedError

    def assemble(self, optimizer: Any, groups: Any, bounds: tuple[float, float], **shared: Any) -> Any:
        """The solver's `Algorithm`, given the fields that all engines share, in a box of equal `bounds`."""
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
