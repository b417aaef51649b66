"""Labels that tell apart problems, or algorithms, which share a name but not their settings."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from lsdop.presets import load_preset, preset_names

UNSET = "unset"
SOURCE_HASH = "source hash"  # of the user's code in a config group
REVISION = "framework.revision"
# Keys of a preset that its stored config may leave out.
_NOT_STORED = ("benchmark.generator", "benchmark.v2020.fixed_order")


@dataclass(frozen=True)
class Variant:
    """A name with settings as text, under dotted keys such as `framework.r_deact`.

    A `complete` variant comes from a config, so a missing key is unset. Otherwise a missing key is unknown.
    It then never separates variants of one name. If other variants differ in it, its value is taken from
    `assumed`.
    """

    name: str
    settings: dict[str, str]
    complete: bool = True
    assumed: dict[str, str] = field(default_factory=dict)

    def known(self, key: str) -> str | None:
        return self.settings.get(key, UNSET if self.complete else None)

    def value(self, key: str) -> str | None:
        return self.known(key) or self.assumed.get(key)


def flatten(values: Any, prefix: str) -> dict[str, str]:
    """A config group under dotted keys, without its name."""
    if not isinstance(values, Mapping):
        return {} if values is None else {prefix: _text(values)}
    flat: dict[str, str] = {}
    for key, value in values.items():
        if isinstance(value, Mapping):
            flat |= flatten(value, f"{prefix}.{key}")
        elif key != "name" or "." in prefix:
            flat[f"{prefix}.{key}"] = _text(value)
    return flat


@cache
def preset_settings(group: str, name: str) -> dict[str, str]:
    settings = flatten(load_preset(group, name), group) if name in preset_names(group) else {}
    return {key: value for key, value in settings.items() if key not in _NOT_STORED}


def _text(value: Any) -> str:
    """One spelling for equal values: 5, 5.0 and [5] are the same setting."""
    if isinstance(value, list):
        return _text(value[0]) if len(value) == 1 else f"[{', '.join(map(_text, value))}]"
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    text = str(value)
    return text if text and text.isprintable() else repr(text)


def differing_keys(variants: Iterable[Variant]) -> list[str]:
    variants = list(variants)
    keys = dict.fromkeys(key for variant in variants for key in variant.settings)
    return [key for key in keys if _differs(variants, key)]


def _differs(variants: Sequence[Variant], key: str) -> bool:
    """Whether the variants differ in a key. Source hashes are compared only within one function or class."""
    group, _, name = key.partition(".")
    values = defaultdict(set)
    for variant in variants:
        code = variant.settings.get(f"{group}._target_") or variant.settings.get(f"{group}.decomposition")
        values[code if name == SOURCE_HASH else None].add(variant.known(key))
    return any(len(each - {None}) > 1 for each in values.values())


def distinct_labels(variants: Sequence[Variant]) -> list[str]:
    """Each variant's name, followed by the settings in which the variants of that name differ."""
    by_name = defaultdict(list)
    for variant in variants:
        by_name[variant.name].append(variant)
    if revised := {name for name, bearers in by_name.items() if REVISION in differing_keys(bearers)}:
        # Revisions of a method differ in many keys, so they are labelled by the revision alone.
        return distinct_labels([_by_revision(each) if each.name in revised else each for each in variants])
    keys = {name: sorted(differing_keys(bearers)) for name, bearers in by_name.items()}
    return [_label(variant, keys[variant.name]) for variant in variants]


def _by_revision(variant: Variant) -> Variant:
    revision = variant.known(REVISION)
    return replace(variant, name=f"{variant.name} revision {revision}") if revision else variant


def _label(variant: Variant, keys: list[str]) -> str:
    short = [key.split(".", 1)[-1] for key in keys]
    shown = short if len(set(short)) == len(short) else keys
    parts = [
        f"{name}={value}" for name, key in zip(shown, keys, strict=True) if (value := variant.value(key))
    ]
    return f"{variant.name} ({', '.join(parts)})" if parts else variant.name


def natural(label: str) -> list[tuple[str, float]]:
    """A sort key that puts f2 before f10, and 0.25 before 0.5."""
    parts = [*re.split(r"(\d+(?:\.\d+)?(?:e[+-]\d+)?)", label), "-1"]
    return [(text.lower(), float(number)) for text, number in zip(parts[::2], parts[1::2], strict=True)]
