"""Finds what would change a study's results without DVC or the plan noticing."""

from collections.abc import Iterable
from pathlib import Path

from lsdop.errors import InputError
from lsdop.experiments.config.files import read_mapping
from lsdop.experiments.failures import say
from lsdop.experiments.results.experiment import Experiment
from lsdop.experiments.users_code import named_code, source_files
from lsdop.own_code import is_users_file
from lsdop.presets import CONF


def check_watched(experiments: Iterable[Experiment]) -> None:
    """Refuse a user's module that lies outside the `deps` of the stage `plan`."""
    names = {name for each in experiments for group in named_code(each.values()).values() for name in group}
    if not names or (watched := _watched_paths()) is None:
        return
    for file in sorted({file.resolve() for name in names for file in source_files(name)}):
        if is_users_file(str(file)) and not any(map(file.is_relative_to, watched)):
            here = Path.cwd().resolve()
            raise InputError(
                f"The study runs {file.relative_to(here) if file.is_relative_to(here) else file}, but DVC "
                "would miss an edit to it: add it, or its folder, to the `deps` of `plan` in dvc.yaml."
            )


def _watched_paths() -> list[Path] | None:
    """The `deps` of the stage `plan`, or None if they cannot be read without DVC."""
    if not (pipeline := Path("dvc.yaml")).is_file():
        return None
    match read_mapping(pipeline):
        case {"stages": {"plan": dict(stage)}} if "${" not in str(stage.get("deps")):
            return [Path(str(path)).resolve() for path in stage.get("deps") or ()]
    return None


def warn_of_primary_config() -> None:
    if (own := Path("conf/config.yaml")).is_file() and read_mapping(own) != read_mapping(CONF / own.name):
        say(f"warning: a study does not read {own}: put its values in params.yaml or in a group's file.")
