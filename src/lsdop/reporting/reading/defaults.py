"""Optional settings, such as benchmark.noise, which a stored config lacks while they have their default."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from lsdop.errors import InputError
from lsdop.presets import load_preset, preset_names
from lsdop.reporting.reading.labels import Variant, flatten
from lsdop.settings import BenchmarkSettings, FrameworkSettings


def with_defaults(
    variants: Sequence[Variant], group: str, names: Sequence[str], configs: Sequence[Mapping[str, Any] | None]
) -> list[Variant]:
    """Each variant with the default of the keys of `group` that it lacks and a namesake has.

    So a label reads noise=0 beside noise=0.5, and runs without a config never join the noisy ones.
    """
    keys: dict[str, set[str]] = {}
    for name, variant in zip(names, variants, strict=True):
        keys.setdefault(name, set()).update(key for key in variant.settings if key.startswith(f"{group}."))
    filled = []
    for name, variant, config in zip(names, variants, configs, strict=True):
        own = variant.assumed | variant.settings
        lacking = keys[name] - own.keys() if any(key.startswith(f"{group}.") for key in own) else set()
        known = _defaults(group, name, config) if lacking else {}
        defaults = {key: known[key] for key in sorted(lacking & known.keys())}
        if variant.assumed:
            filled.append(replace(variant, assumed=variant.assumed | defaults))
        else:
            filled.append(replace(variant, settings=variant.settings | defaults))
    return filled


def _defaults(group: str, name: str, config: Mapping[str, Any] | None) -> dict[str, str]:
    values = config[group] if config else load_preset(group, name) if name in preset_names(group) else None
    if not values or "_target_" in values:  # a report runs no code of the user's
        return {}
    try:
        settings = (BenchmarkSettings if group == "benchmark" else FrameworkSettings).checked(values)
    except InputError:  # such as those of another version of lsdop
        return {}
    unset = type(settings).model_fields.keys() - settings.model_fields_set
    return flatten({key: getattr(settings, key) for key in unset}, group)
