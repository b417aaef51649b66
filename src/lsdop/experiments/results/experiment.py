"""An experiment: the runs of one algorithm on one scenario."""

from dataclasses import dataclass, fields
from typing import Any

GROUPS = ("benchmark", "framework", "optimizer", "dynamics")
# Keys that were added after lsdop 0.1.0, each with the value that gives the old behaviour. Folders and
# checkpoints are named by a hash of the config, so such a key is hashed only if it has another value. They
# are listed by group or method, or "" for the top level: {"race": {"patience": 3}}.
LATER_KEYS: dict[str, dict[str, Any]] = {}


@dataclass(frozen=True)
class Experiment:
    """Checked and resolved values, as a result folder's `config.yaml` holds them."""

    benchmark: dict[str, Any]
    dynamics: dict[str, Any]
    framework: dict[str, Any]
    optimizer: dict[str, Any] | None  # None with a user's algorithm, or a framework that takes none
    seed: int
    runs: int
    environments: int
    curve_environments: int
    curve_samples: int

    @property
    def is_built_in(self) -> bool:
        return "_target_" not in self.framework

    @property
    def method(self) -> str:
        """The method of a built-in framework, or "" for a user's algorithm."""
        return self.framework["method"] if self.is_built_in else ""

    @property
    def labels(self) -> dict[str, str]:
        return {group: (getattr(self, group) or {"name": ""})["name"] for group in GROUPS}

    def values(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def identity(self) -> dict[str, Any]:
        return identity(self.values())


def identity(values: dict[str, Any]) -> dict[str, Any]:
    """The values that decide what a run gives, the same in every release."""
    kept = _without_later_keys(values, "")
    for group in GROUPS:
        if isinstance(part := kept.get(group), dict) and "_target_" not in part:
            kept[group] = _without_later_keys(part, group, str(part.get("method")))
    return {key: value for key, value in kept.items() if key != "runs"}


def _without_later_keys(values: dict[str, Any], *scopes: str) -> dict[str, Any]:
    neutral = [pair for scope in scopes for pair in LATER_KEYS.get(scope, {}).items()]
    return {key: value for key, value in values.items() if (key, value) not in neutral}
