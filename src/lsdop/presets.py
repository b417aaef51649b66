"""The package's named configs. Python and Hydra both get them from `load_preset`, so they cannot differ."""

import os
from collections.abc import Iterable, Mapping
from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from lsdop.errors import InputError, unknown_choice

_PACKAGE = Path(__file__).parent
# A wheel holds conf/ inside the package; a checkout holds it at the top.
CONF = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parents[1] / "conf"
# Parsing takes as long as thousands of evaluations.
_parse = cache(yaml.safe_load)
_SUITES = {
    "F": {"gmpb": "the GMPB competition", "lsgo": "CEC 2013's large-scale suite", "bbob": "BBOB"},
    "P": {"portal": "the DynPORTAL competition"},
}


def preset_names(group: str) -> list[str]:
    """The choices of a config group, with f2 before f10."""
    return sorted((path.stem for path in (CONF / group).glob("[!.]*.yaml")), key=natural_order)


def natural_order(name: str) -> tuple[str, int]:
    stem = name.rstrip("0123456789")
    return stem, int(name[len(stem) :] or -1)


def load_preset(group: str, name: str, without: str = "") -> dict[str, Any]:
    """The values of a preset, merged over those of the presets in its `defaults` list.

    The preset named by `without` is skipped. The result then holds only what the others change in it.
    """
    choice = name.strip().lower()
    if f"{choice}.yaml" not in os.listdir(CONF / group):
        raise unknown_preset(group, name, preset_names(group))
    own = deepcopy(_parse((CONF / group / f"{choice}.yaml").read_bytes())) if choice != without else {}
    values: dict[str, Any] = {}
    for part in dict.fromkeys([*own.pop("defaults", []), "_self_"]):
        values = merged(values, own if part == "_self_" else load_preset(group, part, without))
    return values


def merged(earlier: Mapping[str, Any], later: Mapping[str, Any]) -> dict[str, Any]:
    """Merge two mappings, including nested ones. The later value of each key wins.

    Two keys give the length of an environment, so a later `evaluations_per_dimension` resets `frequency`.
    """
    values = dict(earlier)
    if "evaluations_per_dimension" in later and "frequency" in values:
        values["frequency"] = None
    for key, value in later.items():
        both_nested = isinstance(value, Mapping) and isinstance(values.get(key), Mapping)
        values[key] = merged(values[key], value) if both_nested else value
    return values


def unknown_preset(group: str, name: str, choices: Iterable[str]) -> InputError:
    if group == "benchmark" and (meant := _meant_by(name.strip().upper())):
        return InputError(f"Unknown benchmark {name!r}. Choose {meant}.")
    return unknown_choice(group, name, choices)


def mistakable(benchmark: str) -> str:
    """A warning if papers use this name for another benchmark, or else an empty string."""
    name = benchmark.strip().removesuffix(".yaml")
    if not name.startswith("F") or not (meant := _meant_by(name)):
        return ""
    return (
        f"the benchmark {name} is CMPB's {name.lower()}. Write {name.lower()} if you mean that one, "
        f"or choose {meant}."
    )


def _meant_by(label: str) -> str:
    """Name the benchmarks that have this label, such as F2, in their own papers."""
    known = preset_names("benchmark")
    names = {f"{stem}{label[1:]}": suite for stem, suite in _SUITES.get(label[:1], {}).items()}
    meant = [name for name in names if name in known and label[1:].isdecimal()]
    return ", or ".join(f"{name} for {label} of {names[name]}" for name in meant)
