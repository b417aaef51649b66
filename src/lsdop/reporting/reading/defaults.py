"""Defaults that a stored config leaves out: of optional settings, and of the arguments of a user's code."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from lsdop.errors import InputError
from lsdop.presets import load_preset, preset_names
from lsdop.reporting.reading.labels import SOURCE_HASH, Variant, flatten
from lsdop.reporting.reading.sources import Source
from lsdop.settings import BenchmarkSettings, FrameworkSettings

_GROUPS = ("benchmark", "framework")


def with_own_defaults(sources: Sequence[Source]) -> list[Source]:
    """Add the default arguments of the user's code to each config, so that listing one changes nothing.

    Older folders record no defaults. They take those of any folder with the same code.
    """

    def code_of(source: Source, group: str) -> tuple[str, str, str]:
        values = (source.config or {}).get(group, {})
        return group, str(values.get("_target_", "")), str(values.get(SOURCE_HASH))

    known = {
        code_of(source, group): source.defaults[group]
        for source in sources
        for group in _GROUPS
        if isinstance(source.defaults.get(group), dict) and code_of(source, group)[1]
    }
    filled = []
    for source in sources:
        config = source.config and source.config | {
            group: known.get(code_of(source, group), {}) | source.config[group] for group in _GROUPS
        }
        filled.append(replace(source, config=config))
    return filled


def with_defaults(
    variants: Sequence[Variant], group: str, names: Sequence[str], configs: Sequence[Mapping[str, Any] | None]
) -> list[Variant]:
    """Fill in the default of each key of `group` that a variant lacks but another of the same name has.

    So a label reads noise=0 beside noise=0.5, and runs without a config are never pooled with the noisy ones.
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
    values = config[group] if config else {}
    # A report never runs a user's code. So a config with a user's grouping takes its defaults from the
    # preset.
    if "_target_" not in values and (not config or SOURCE_HASH in values):
        values = load_preset(group, name) if name in preset_names(group) else {}
    if not values or "_target_" in values:
        return {}
    try:
        settings = (BenchmarkSettings if group == "benchmark" else FrameworkSettings).checked(values)
    except InputError:  # such as those of another version of lsdop
        return {}
    unset = type(settings).model_fields.keys() - settings.model_fields_set
    return flatten({key: getattr(settings, key) for key in unset}, group)
