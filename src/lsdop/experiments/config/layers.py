"""Finds which keys of the dynamics the user really set, by following the files and overrides in order."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from hydra.core.override_parser.types import Override
from omegaconf import DictConfig, OmegaConf

from lsdop.experiments.config.hydra_adapter import Layer
from lsdop.presets import merged
from lsdop.settings import DynamicsSettings

_PLACES = ("dynamics", "benchmark.dynamics")
_REQUIRED = {key for key, field in DynamicsSettings.model_fields.items() if field.is_required()}


def settle_dynamics(
    config: DictConfig, files: list[Layer], words: Iterable[Override], stored: Collection[str]
) -> set[str]:
    """Apply the rule of `merged` for the length of an environment, and return the dotted keys that were set.

    The files named in `stored`, and a complete default.yaml, list all keys. So their keys do not count as
    set.
    """
    typed = [each for each in words if not each.is_delete()]
    keys: dict[str, Any] = {}
    for place in reversed(_PLACES):
        keys = {}  # True if set, False if only listed, and None if reset by a later key
        for name, values in files:
            given = _keys_at(values, place)
            only_lists = name in stored or (name == "dynamics/default" and given >= _REQUIRED - {"name"})
            keys = merged(keys, dict.fromkeys(given, not only_lists))
        keys = merged(keys, {key: True for each in typed for key in _keys_at(_nested(each), place)})
        if keys.get("frequency", True) is None and isinstance(OmegaConf.select(config, place), DictConfig):
            OmegaConf.update(config, f"{place}.frequency", None, force_add=True)
    return {f"dynamics.{key}" for key, was_set in keys.items() if was_set and key != "name"}


def _nested(word: Override) -> Any:
    value: Any = word.value()
    for key in reversed(word.key_or_group.split(".")):
        value = {key: value}
    return value


def _keys_at(values: Any, place: str) -> set[str]:
    for key in place.split("."):
        values = values.get(key) if isinstance(values, Mapping) else None
    return set(values) if isinstance(values, Mapping) else set()
