"""Hydra's composition over the user's config folders and the package's."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import cached_property
from importlib import resources
from pathlib import Path
from typing import Any, NamedTuple

from hydra.errors import HydraException, MissingConfigException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from lsdop import own_code
from lsdop.errors import InputError
from lsdop.experiments.config.files import config_folders, existing
from lsdop.experiments.config.hydra_adapter import Layer, Loader, get_overrides_dirname
from lsdop.experiments.config.layers import settle_dynamics
from lsdop.experiments.config.overrides import for_hydra, parsed, spelled
from lsdop.experiments.config.primary import PRIMARY, is_stored, read_primary, store_primary
from lsdop.experiments.results.experiment import GROUPS
from lsdop.experiments.users_code import make_importable
from lsdop.presets import load_preset, mistakable, preset_names, unknown_preset
from lsdop.settings.benchmark import DEFAULT_ENVIRONMENTS

_FAULTS = (HydraException, OmegaConfBaseException, ValueError, TypeError, AssertionError, ImportError)


class _Remarks(NamedTuple):
    stated: set[str]
    warnings: list[str]


class Composer:
    """Looks for a config in `folders`, then in ./conf, then in the package, then in hydra.searchpath."""

    def __init__(
        self, folders: Sequence[Path] = (), config_name: str = "config", words: Sequence[str] = ()
    ) -> None:
        searched = config_folders(folders)
        self._config_name, self._started = config_name, datetime.now()
        self._primary = read_primary(config_name, searched)
        with self.explaining():
            further = self._search_path(words)
        self.loader = Loader(searched[:-1], further)
        self._own_folders = own = [*searched[:-1], *further]
        self.import_paths = tuple(dict.fromkeys([Path.cwd(), *own, *(folder.parent for folder in own)]))
        self._remarks: dict[tuple[str, ...], _Remarks] = {}

    def compose(self, words: list[str]) -> DictConfig:
        """One job's config. Its `hydra` part lists the overrides as they were typed."""
        overrides, typed = for_hydra(words, self.loader), parsed(words, self.loader)
        # All jobs get the same time. A value that Hydra does not know yet raises an error instead of being
        # None.
        OmegaConf.register_new_resolver("now", lambda form: self._started.strftime(form), replace=True)
        OmegaConf.register_new_resolver("hydra", _hydra_value, replace=True)
        with self.explaining():
            keys = {word.partition("=")[0].lstrip("~") for word in overrides}
            benchmark = store_primary(self._primary, keys, self.loader)
            try:
                config, files = self.loader.compose(PRIMARY, overrides)
            except KeyError as error:
                raise InputError(f"hydra.job.env_copy names {error}, which is not set: set it.") from None
            self._complete_dynamics(config)
            stated = settle_dynamics(config, files, typed.values(), [PRIMARY] * is_stored(self._primary))
            if OmegaConf.is_missing(config, "environments"):
                config.environments = self._environments_of(config.get("benchmark"))
            stated |= {key for key, each in typed.items() if not each.is_delete()}
            given = {key: str(each.value()) for key, each in typed.items()}
            warnings = [*self._mistakable_names(config, given, benchmark), *self._empty_files(files)]
            self._remarks[tuple(words)] = _Remarks(stated, warnings)
            of_task = [each for each in typed.values() if not each.is_hydra_override()]
            job, named = config.hydra.job, [each for each in of_task if each.key_or_group != "out"]
            job.override_dirname = get_overrides_dirname(named, **job.config.override_dirname)
            job.config_name = self._config_name
            config.hydra.overrides.task = [each.input_line for each in of_task]
        return config

    def values(self, overrides: list[str]) -> dict[str, Any]:
        return self.resolved(self.compose(overrides))

    def stated(self, words: list[str]) -> set[str]:
        """The dotted keys that a job's words set, and those of the dynamics that its files set."""
        return self._remarks_on(words).stated

    def warnings(self, words: list[str]) -> list[str]:
        """Warnings about names and files that may not select what the user expects."""
        return self._remarks_on(words).warnings

    def choice(self, group: str, name: str) -> dict[str, Any]:
        """The values of one choice of a group, not yet resolved."""
        with self.explaining():
            config, files = self.loader.compose(None, [f"+{group}={spelled(group, name, self.loader)}"])
            self._complete_dynamics(config)
            settle_dynamics(config, files, (), ())
            return dict(OmegaConf.to_container(config[group]))  # type: ignore[arg-type]

    def resolved(self, config: DictConfig) -> dict[str, Any]:
        """Plain values, without Hydra's own part."""
        with self.explaining():
            job = OmegaConf.masked_copy(config, [str(key) for key in config if key != "hydra"])
            job._set_parent(config)  # the root, where interpolations find `hydra` too
            return OmegaConf.to_container(job, resolve=True, throw_on_missing=True)  # type: ignore[return-value]

    def _remarks_on(self, words: list[str]) -> _Remarks:
        if tuple(words) not in self._remarks:
            self.compose(words)
        return self._remarks[tuple(words)]

    def _empty_files(self, files: list[Layer]) -> Iterator[str]:
        if not self._primary and Path(self._config_name).stem != "config":
            yield f"the config {self._config_name} is empty, so the defaults are used."
        chosen = [file for file in files if file.name.startswith("dynamics/")]
        if chosen and all(file.values == {"dynamics": {"name": Path(file.name).name}} for file in chosen):
            yield f"{chosen[-1].name}.yaml is empty, so the defaults are used."

    def _complete_dynamics(self, config: DictConfig) -> None:
        """A file need only list the keys that it changes."""
        if isinstance(given := config.get("dynamics"), DictConfig):
            values: Any = OmegaConf.to_container(given)
            config.dynamics = self._default_dynamics | values

    @cached_property
    def _default_dynamics(self) -> dict[str, Any]:
        values = load_preset("dynamics", "default")
        if any((folder / "dynamics/default.yaml").is_file() for folder in self._own_folders):
            config, _ = self.loader.compose(None, ["+dynamics=default"])
            values |= OmegaConf.to_container(config.dynamics)  # type: ignore[arg-type]
        return values

    def _mistakable_names(self, config: DictConfig, typed: dict[str, str], in_file: str) -> Iterator[str]:
        choices, benchmark = config.hydra.runtime.choices, typed.get("benchmark", in_file)
        if choices.get("benchmark") == benchmark.lower().removesuffix(".yaml"):
            yield from filter(None, [mistakable(benchmark)])
        for group in GROUPS:
            label, choice = typed.get(f"{group}.name"), choices.get(group)
            if label and choice not in (None, label) and group not in typed and label in preset_names(group):
                yield f"{group}.name only labels {choice}. To run {label}, write {group}={label}."

    def _environments_of(self, benchmark: Any) -> Any:
        """The number of environments to use if the user gives none."""
        if not isinstance(benchmark, DictConfig) or benchmark.get("environments") is None:
            return DEFAULT_ENVIRONMENTS
        if "_target_" in benchmark:
            make_importable(self.import_paths)
            if own_code.takes(own_code.load(benchmark._target_), "environments"):
                return DEFAULT_ENVIRONMENTS
        return benchmark.environments

    def _search_path(self, words: Sequence[str]) -> list[Path]:
        """The folders of hydra.searchpath.

        We search them ourselves, to list and read them like all others.
        """
        typed = parsed(words, None).get("hydra.searchpath")
        stated = OmegaConf.select(OmegaConf.create(self._primary), "hydra.searchpath")
        folders = []
        for place in map(str, (typed.value() if typed else stated) or []):  # type: ignore[arg-type]
            scheme, _, path = place.rpartition("://")
            folders.append(existing(Path(str(resources.files(path)) if scheme == "pkg" else path)))
        return folders

    @contextmanager
    def explaining(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except MissingConfigException as error:
            group, _, name = (error.missing_cfg_file or "").rpartition("/")
            raise unknown_preset(group or "config", name, self.loader.get_group_options(group)) from None
        except RecursionError:
            raise InputError("A config includes itself: give your file another name than its base.") from None
        except _FAULTS as error:
            raise InputError(f"The config cannot be composed: {_first_lines(error)}") from None


def _hydra_value(key: str, *, _root_: DictConfig) -> Any:
    return OmegaConf.select(_root_.hydra, key, throw_on_missing=True)


def _first_lines(error: BaseException) -> str:
    messages = (str(each).strip() for each in (error, error.__cause__) if each)
    text = ": ".join(message.splitlines()[0] for message in messages if message)
    key = getattr(error, "full_key", None)
    return f"{text} (at {key})" if key else text.replace(PRIMARY, "config")
