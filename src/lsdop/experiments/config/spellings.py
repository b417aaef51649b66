"""A config is the same experiment whether or not it spells out the default arguments of the user's code."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from lsdop.errors import InputError
from lsdop.experiments.config.files import read_mapping
from lsdop.experiments.fingerprints import fingerprint
from lsdop.experiments.naming import folder_name, folder_prefix
from lsdop.experiments.results.experiment import Experiment, identity
from lsdop.experiments.users_code import defaults_of


def folder_in(parent: Path, experiment: Experiment) -> Path:
    """The experiment's folder. An older folder is reused if it differs only in listing default arguments."""
    folder = parent / folder_name(experiment)
    if folder.is_dir() or not (defaults := defaults_of(experiment.values())):
        return folder
    asked = _spelled_out(experiment.identity(), defaults)
    for other in sorted(parent.glob(f"{folder_prefix(experiment)}*")):
        with suppress(OSError, InputError, KeyError, TypeError):
            stored = _identity_in(other.absolute())
            if _spelled_out(stored, defaults) == asked and other.name.endswith(fingerprint(stored)[:8]):
                return other
    return folder


def as_stored_in(folder: Path, experiment: Experiment) -> Experiment:
    """The experiment as the folder's config has it, if they differ only in listing default arguments."""
    if defaults := defaults_of(experiment.values()):
        with suppress(OSError, InputError, KeyError, TypeError):
            stored = read_mapping(folder / "config.yaml")
            there, here = _spelled_out(stored, defaults), _spelled_out(experiment.values(), defaults)
            return replace(experiment, **{key: stored[key] for key in defaults if there[key] == here[key]})
    return experiment


def _spelled_out(config: dict[str, Any], defaults: Mapping[str, dict[str, Any]]) -> dict[str, Any]:
    return config | {group: values | config[group] for group, values in defaults.items()}


@cache
def _identity_in(folder: Path) -> dict[str, Any]:
    """The stored identity. It can be cached, since the folder's name is its hash."""
    return identity(read_mapping(folder / "config.yaml"))
