"""Component optimizers. Each is one module with a `SETTINGS` class, named by its config's `method`."""

import warnings
from collections.abc import Mapping
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from lsdop import own_code
from lsdop.errors import InputError, unknown_choice
from lsdop.optimizers.population import OptimizerSettings
from lsdop.presets import load_preset, preset_names
from lsdop.settings import FrameworkSettings


def optimizer_settings(choice: str | Mapping[str, Any] | OptimizerSettings) -> OptimizerSettings:
    """Settings from a name, or from a mapping merged over the preset that its `method` or `name` gives."""
    if isinstance(choice, OptimizerSettings):
        return choice
    values = OptimizerSettings.values_of(choice)
    return _settings_class(str(values["method"])).checked(values)


def _settings_class(method: str) -> type[OptimizerSettings]:
    """The settings class of a built-in optimizer, or else of the user's module."""
    if method in preset_names("optimizer") and load_preset("optimizer", method)["method"] == method:
        return import_module(f"{__name__}.{method}").SETTINGS
    if not all(map(str.isidentifier, method.split("."))) or not find_spec(method.partition(".")[0]):
        choice = unknown_choice("optimizer.method", method, preset_names("optimizer"))
        raise InputError(f"{choice} Or name a module of your own, in the working folder or installed.")
    settings = getattr(own_code.load(method, "optimizer.method"), "SETTINGS", None)
    if not (isinstance(settings, type) and issubclass(settings, OptimizerSettings)):
        raise InputError(
            f"The module {method}, which optimizer.method names, is not an optimizer: "
            "end it with `SETTINGS = ` its subclass of OptimizerSettings."
        )
    return settings


def optimizer_for(
    framework: FrameworkSettings, choice: str | Mapping[str, Any] | OptimizerSettings | None
) -> OptimizerSettings | None:
    """The optimizer's settings, or None if the framework uses none. The default is PSO.

    An unused optimizer causes only a warning, so that a loop over several frameworks works.
    """
    if framework.uses_optimizer:
        return optimizer_settings(choice or "pso")
    if choice is not None:
        warnings.warn(f"{framework.name} has its own search, and ignores `optimizer`.", stacklevel=3)
        optimizer_settings(choice or "pso")  # a mistyped name is still an error
    return None
