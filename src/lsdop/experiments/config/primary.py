"""The user's primary config. It is merged over the package's, so it need only list what differs."""

from collections.abc import Collection, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from hydra.core.config_loader import ConfigLoader
from hydra.core.config_store import ConfigStore
from omegaconf import MISSING

from lsdop.errors import InputError, unknown_choice
from lsdop.experiments.config.files import read_mapping
from lsdop.experiments.config.overrides import spelled
from lsdop.experiments.results.experiment import GROUPS, Experiment
from lsdop.presets import CONF, preset_names

PRIMARY, _BASE = "lsdop_primary", "lsdop_defaults"


def read_primary(name: str, folders: Sequence[Path]) -> dict[str, Any]:
    """The contents of the user's primary config. For the package's own config.yaml, that is nothing."""
    is_file_name = name.lower().endswith((".yaml", ".yml"))
    here = Path(name if is_file_name else f"{name}.yaml")
    paths = [folder / here for folder in folders]
    for path in [here, *paths] if is_file_name else [*paths, here]:
        if path.is_file():
            return {} if path.resolve() == (CONF / "config.yaml").resolve() else read_mapping(path)
    known = {path.stem for folder in folders for path in folder.glob("[!.]*.yaml")}
    raise unknown_choice("config", name, sorted(known))


def is_stored(primary: dict[str, Any]) -> bool:
    """Whether it is a whole config, as a result folder holds it and --show prints it."""
    groups = [primary.get(group) for group in ("benchmark", "dynamics", "framework")]
    is_whole = all(field.name in primary for field in fields(Experiment))
    return is_whole and all(isinstance(each, dict) and "name" in each for each in groups)


def store_primary(primary: dict[str, Any], typed: Collection[str], loader: ConfigLoader) -> str:
    """Register the config as PRIMARY, for a command with the `typed` keys. Return its benchmark's name."""
    base, own = read_mapping(CONF / "config.yaml"), dict(primary)
    base["environments"] = MISSING  # until the benchmark is known
    choices = {group: name for entry in base.pop("defaults")[:-1] for group, name in entry.items()}
    others = _take_choices(own.pop("defaults", []), choices)
    for group in GROUPS:
        # A choice on the command line takes the place of a name or a whole mapping in the file.
        if isinstance(value := own.get(group), dict) and "name" not in value and "_target_" not in value:
            continue
        if group in own and group not in typed:
            # No file may add to a stored config, except a preset with the keys of a later release.
            presets = [] if group == "benchmark" else preset_names(group)
            options = presets if is_stored(primary) else loader.get_group_options(group)
            choices[group] = _choice_under(group, value, options, choices[group] if options else None)
        if group in typed or not isinstance(value, dict):
            own.pop(group, None)
    defaults = [{group: name and spelled(group, str(name), loader)} for group, name in choices.items()]
    others += [] if "_self_" in others else ["_self_"]
    if "++hydra.sweeper.params" in typed:  # OmegaConf cannot add to the default, None
        base["hydra"]["sweeper"] = {"params": {}}
    ConfigStore.instance().store(_BASE, base)
    ConfigStore.instance().store(PRIMARY, own | {"defaults": [*defaults, _BASE, *others]})
    return str(choices["benchmark"])


def _take_choices(defaults: Any, choices: dict[str, Any]) -> list[Any]:
    """Move a defaults list's choices of our groups into `choices`, and return its other entries."""
    if not isinstance(defaults, list):
        raise InputError("`defaults` should be a list, with lines such as `- benchmark: f6`.")
    others = []
    for entry in defaults:
        key = str(next(iter(entry), "")) if isinstance(entry, dict) else ""
        if (group := key.removeprefix("override ").lstrip("/")) in GROUPS:
            choices[group] = entry[key]
        elif entry not in ("config", "/config"):
            others.append(entry)
    return others


def _choice_under(group: str, value: Any, options: list[str], default: str | None) -> Any:
    """The config that the primary's own entry for a group builds on."""
    if not isinstance(value, dict):
        return value
    if "_target_" in value:
        return None
    options = [each.lower() for each in options]
    known = [name for name in (value["name"], value.get("method")) if str(name).lower() in options]
    return known[0] if known else None if group == "optimizer" and "method" in value else default
