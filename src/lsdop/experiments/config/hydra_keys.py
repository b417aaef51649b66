"""The `hydra.*` keys: the folder that they give a job, and the keys that lsdop does not support."""

import os
import pickle
import zlib
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path

from hydra.conf import HydraConf, JobConf, RunDir, SweepDir
from hydra.core.utils import env_override
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from lsdop.errors import InputError, unknown_choice
from lsdop.experiments.config.composer import Composer
from lsdop.experiments.config.hydra_adapter import Callbacks
from lsdop.experiments.config.in_force import idle_warnings
from lsdop.experiments.config.overrides import parsed
from lsdop.experiments.config.schema import DEFAULT_OUT, Job, checked_job
from lsdop.experiments.config.spellings import as_stored_in, folder_in
from lsdop.experiments.users_code import make_importable

_SCHEMAS = {"hydra": HydraConf, "hydra.job": JobConf, "hydra.run": RunDir, "hydra.sweep": SweepDir}
_OF_SWEEPS = ("hydra.launcher", "hydra.sweeper", "hydra.sweep.subdir")
_UNSET = ("hydra.help", "hydra.hydra_help", "hydra.job.id", "hydra.job.num", "hydra.runtime.output_dir")
_FILLED_IN = ("hydra.runtime", "hydra.overrides", "hydra.job.override_dirname", "hydra.job.config_name")


def check_hydra_keys(composer: Composer, words: list[str], config: DictConfig, will_run: bool) -> None:
    """Refuse what would have no effect."""
    for key, override in parsed(words, composer.loader).items():
        if key.startswith(_FILLED_IN):
            raise InputError(f"Hydra fills in {key} itself: leave it out.")
        if config.hydra.mode == RunMode.RUN and override.is_sweep_override():
            raise InputError(
                f"{override.input_line} gives several values: add -m to sweep, or [ ] for a list."
            )
        if config.hydra.mode == RunMode.RUN and will_run and key.replace("/", ".").startswith(_OF_SWEEPS):
            raise InputError(f"{key} applies to the jobs of a sweep: add -m.")
    for key, schema in _SCHEMAS.items():
        valid = [field.name for field in fields(schema)]
        for name in set(OmegaConf.select(config, key)) - set(valid):
            raise unknown_choice(f"{key} key", name, valid)
    for key in _UNSET:
        value = OmegaConf.select(config, key)
        if any(name in value for name in value) if isinstance(value, DictConfig) else value is not None:
            raise InputError(f"lsdop does not support {key}: leave it out.")


def callbacks_of(composer: Composer, config: DictConfig) -> Callbacks:
    if config.hydra.callbacks:
        make_importable(composer.import_paths)
    with composer.explaining():
        return Callbacks(config)


def placed_job(composer: Composer, words: list[str], config: DictConfig, number: int | None) -> Job:
    """The checked job, whose folder is also entered in `config`. `number` is its place in a sweep."""
    hydra, is_sweep = config.hydra, number is not None
    with composer.explaining():
        if is_sweep:
            hydra.mode, hydra.job.num = RunMode.MULTIRUN, number
            if hydra.launcher._target_.endswith("BasicLauncher"):
                hydra.job.id = number
        with env_override(_known_variables(config)):
            folder = stated_folder(config, words)
            if is_sweep:
                hydra.sweep.dir = literal(parent := folder or DEFAULT_OUT)
                folder = parent / hydra.sweep.subdir if "subdir" in hydra.sweep else None
            if folder:
                _enter_folder(config, folder)
            given, stated = composer.resolved(config), composer.stated(words)
            job = checked_job(given, composer.import_paths, stated)
        warnings = idle_warnings(job.experiment, given, stated, f"{config.framework} {config.benchmark}")
        warnings += composer.warnings(words)
        if not folder:
            folder = folder_in(parent if is_sweep else DEFAULT_OUT, job.experiment)
            _enter_folder(config, folder)
        if hydra.output_subdir is not None and (folder / hydra.output_subdir).resolve() == folder.resolve():
            raise InputError(
                "hydra.output_subdir would overwrite the results' config.yaml: name a subfolder."
            )
        if (dict(hydra.job.env_set) or hydra.job.chdir) and job.resources.scheduler:
            raise InputError(
                "hydra.job.env_set, env_copy and chdir cannot reach Dask's workers: leave them out."
            )
        job = replace(job, experiment=as_stored_in(folder, job.experiment))
        folder = folder.absolute() if hydra.job.chdir else folder
    packed = zlib.compress(pickle.dumps(config))
    return replace(job, folder=folder, words=tuple(words), warnings=tuple(warnings), packed_config=packed)


def stated_folder(config: DictConfig, words: list[str]) -> Path | None:
    """The folder that `out` or Hydra's own key names.

    The last one on the command line overrides the files.
    """
    own, other = ("sweep", "run") if config.hydra.mode == RunMode.MULTIRUN else ("run", "sweep")
    key, keys = f"hydra.{own}.dir", [word.partition("=")[0].lstrip("+") for word in words]
    typed = [each for each in keys if each in ("out", key)]
    if "dir" in config.hydra[own] and "${out}" in str(config.hydra[own]._get_node("dir")):
        typed = [key]
    elif not typed and f"hydra.{other}.dir" in keys and "dir" not in config.hydra[own]:
        typed = [f"hydra.{other}.dir"]
    elif not typed and "${hydra" in str(config._get_node("out")) and "dir" in config.hydra[own]:
        typed = [key]
    values = (OmegaConf.select(config, each) for each in typed[-1:] or ("out", key))
    folders = {str(value) for value in values if value is not None}
    if len(folders) > 1:
        raise InputError(f"`out` and {key} name different folders: give one of them.")
    if any(not folder or "\0" in folder for folder in folders):
        raise InputError(f"`out` or {key} should name a folder; it is {folders.pop()!r}.")
    return Path(os.path.expanduser(folders.pop())) if folders else None


def literal(path: Path) -> str:
    """The path, escaped so that OmegaConf does not read it as an interpolation."""
    return str(path).replace("${", r"\${")


def _enter_folder(config: DictConfig, folder: Path) -> None:
    hydra = config.hydra
    hydra.runtime.output_dir = literal(folder.absolute())
    if hydra.mode == RunMode.RUN:
        hydra.run.dir = literal(folder)
    elif "subdir" not in hydra.sweep:
        hydra.sweep.subdir = folder.name


def _known_variables(config: DictConfig) -> dict[str, str]:
    """The variables of hydra.job.env_set, except those that depend on the folder's name."""
    variables = {}
    for name in config.hydra.job.env_set:
        with suppress(OmegaConfBaseException):
            variables[name] = config.hydra.job.env_set[name]
    return variables
