"""Folder names that follow from the config alone, so that a sweep finds its folders again."""

import json
import re
from collections.abc import Mapping
from functools import cache
from typing import Any

import yaml

from lsdop.experiments.fingerprints import fingerprint
from lsdop.experiments.results.experiment import GROUPS, Experiment
from lsdop.presets import CONF, load_preset, preset_names

_LONGEST = 120
_BASES = {"framework": "ctr", "dynamics": "default"}


def folder_name(experiment: Experiment) -> str:
    """The labels, the values that differ from the presets, and a hash if the name is ambiguous."""
    labels = experiment.labels
    usual = usual_values(experiment.values())
    unusual = {
        key: value
        for key, value in sorted(flattened(experiment.identity()).items())
        if value != usual.get(key) and not key.endswith(".name")
    }
    words = [f"{key.split('.')[-1]}={_short(unusual[key])}" for key in unusual if "_target_" not in key]
    name = "_".join([_labels(experiment), *words])
    safe = _safe(name)
    are_presets = all(label in preset_names(group) for group, label in labels.items() if label)
    is_telling = safe == name and not unusual and are_presets
    return name if is_telling else f"{safe}_{fingerprint(experiment.identity())[:8]}"


def folder_prefix(experiment: Experiment) -> str:
    """The common start of the folder names of all experiments with these labels."""
    return _safe(_labels(experiment))


def _labels(experiment: Experiment) -> str:
    return "_".join(filter(None, experiment.labels.values()))


def _safe(name: str) -> str:
    return re.sub(r"[^\w.=-]+", "-", name, flags=re.ASCII).lstrip(".-=")[:_LONGEST]


def usual_values(config: Mapping[str, Any]) -> dict[str, Any]:
    """By dotted key, the values of the package's presets that a config builds on."""
    usual = _top_level_defaults() | {group: _preset(group, config.get(group)) for group in GROUPS}
    usual["environments"] = usual["benchmark"].get("environments") or usual["environments"]
    return flattened(usual)


def flattened(values: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested mappings as one, with dotted keys."""
    flat: dict[str, Any] = {}
    for key, value in values.items():
        flat |= (
            flattened(value, f"{prefix}{key}.") if isinstance(value, Mapping) else {f"{prefix}{key}": value}
        )
    return flat


@cache
def _top_level_defaults() -> dict[str, Any]:
    values = yaml.safe_load((CONF / "config.yaml").read_bytes())
    return {key: value for key, value in values.items() if key not in GROUPS}


def _preset(group: str, values: Mapping[str, Any] | None) -> dict[str, Any]:
    """The package's config that a group's values are compared with."""
    if values is None:
        return {}
    for name in (values.get("name"), values.get("method"), _BASES.get(group)):
        if name in preset_names(group):
            preset = load_preset(group, name)
            return preset if preset.get("_target_") == values.get("_target_") else {}
    return {}


def _short(value: Any) -> str:
    text = value if isinstance(value, str) else json.dumps(value, separators=("-", "-"))
    return text.strip("[]")
