"""Hydra's composition over the user's config folders and the package's."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from importlib import resources
from pathlib import Path
from typing import Any

from hydra import version
from hydra._internal.config_loader_impl import ConfigLoaderImpl, get_overrides_dirname
from hydra._internal.utils import create_config_search_path
from hydra.core.config_store import ConfigStore
from hydra.core.plugins import Plugins
from hydra.core.utils import JobRuntime, setup_globals
from hydra.errors import HydraException, MissingConfigException
from hydra.types import RunMode
from omegaconf import MISSING, DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from lsdop import own_code
from lsdop.errors import InputError, unknown_choice
from lsdop.experiments.config.files import TextConfigSource, config_folders, existing, read_mapping
from lsdop.experiments.config.overrides import for_hydra, parsed, spelled
from lsdop.experiments.results.experiment import GROUPS
from lsdop.experiments.users_code import make_importable
from lsdop.presets import CONF
from lsdop.settings.benchmark import DEFAULT_ENVIRONMENTS

PRIMARY, _BASE = "lsdop_primary", "lsdop_defaults"
_FAULTS = (HydraException, OmegaConfBaseException, ValueError, TypeError, AssertionError, ImportError)


class Composer:
    """Looks for a config in `folders`, then in ./conf, then in the package, then in hydra.searchpath."""

    def __init__(
        self, folders: Sequence[Path] = (), config_name: str = "config", words: Sequence[str] = ()
    ) -> None:
        self._folders = config_folders(folders)
        self._config_name, self._started = config_name, datetime.now()
        with self.explaining():
            further = self._search_path(words)
        self.loader = _loader([*self._folders, *further])
        self._own_folders = own = [*self._folders[:-1], *further]
        self.import_paths = tuple(dict.fromkeys([Path.cwd(), *own, *(folder.parent for folder in own)]))

    def compose(self, words: list[str]) -> DictConfig:
        """One job's config. Its `hydra` part tells of the words as they were typed."""
        overrides = for_hydra(words, self.loader)
        # One time for all jobs, and an error for what Hydra does not know yet, in place of None.
        OmegaConf.register_new_resolver("now", lambda form: self._started.strftime(form), replace=True)
        OmegaConf.register_new_resolver("hydra", _hydra_value, replace=True)
        with self.explaining():
            self._store_primary({word.partition("=")[0].lstrip("~") for word in overrides})
            try:
                config = self.loader.load_configuration(PRIMARY, overrides, RunMode.RUN)
            except KeyError as error:
                raise InputError(f"hydra.job.env_copy names {error}, which is not set: set it.") from None
            if OmegaConf.is_missing(config, "environments"):
                config.environments = self._environments_of(config.get("benchmark"))
            typed = [each for each in parsed(words, self.loader).values() if not each.is_hydra_override()]
            job, named = config.hydra.job, [each for each in typed if each.key_or_group != "out"]
            job.override_dirname = get_overrides_dirname(named, **job.config.override_dirname)
            job.config_name = self._config_name
            config.hydra.overrides.task = [each.input_line for each in typed]
        return config

    def values(self, overrides: list[str]) -> dict[str, Any]:
        return self.resolved(self.compose(overrides))

    def stated(self, overrides: list[str]) -> set[str]:
        """The keys that the overrides give a value, and those of the dynamics in the primary config."""
        own = read_mapping(self._find_primary()).get("dynamics")
        keys = {word.partition("=")[0].lstrip("+") for word in overrides if not word.startswith("~")}
        if isinstance(own, dict) and "dynamics" not in keys:
            # A whole mapping, as a result folder stores it, does not tell what was stated.
            keys |= set() if "name" in own else {f"dynamics.{key}" for key in own}
        return keys

    def written(self, config: DictConfig, group: str) -> set[str]:
        """The keys in the user's own file for a group, if that is the choice."""
        name = config.hydra.runtime.choices.get(group)
        paths = [folder / group / f"{name}.yaml" for folder in self._own_folders]
        return {f"{group}.{key}" for path in paths if path.is_file() for key in read_mapping(path)}

    def choice(self, group: str, name: str) -> dict[str, Any]:
        """The values of one choice of a group, not yet resolved."""
        with self.explaining():
            override = f"+{group}={spelled(group, name, self.loader)}"
            config = self.loader.load_configuration(None, [override], RunMode.RUN)
            return dict(OmegaConf.to_container(config[group]))  # type: ignore[arg-type]

    def resolved(self, config: DictConfig) -> dict[str, Any]:
        """Plain values, without Hydra's own part."""
        with self.explaining():
            job = OmegaConf.masked_copy(config, [str(key) for key in config if key != "hydra"])
            job._set_parent(config)  # the root, where interpolations find `hydra` too
            return OmegaConf.to_container(job, resolve=True, throw_on_missing=True)  # type: ignore[return-value]

    def _environments_of(self, benchmark: Any) -> Any:
        """The number that holds if the user gives none."""
        if not isinstance(benchmark, DictConfig) or benchmark.get("environments") is None:
            return DEFAULT_ENVIRONMENTS
        if "_target_" in benchmark:
            make_importable(self.import_paths)
            if own_code.takes(own_code.load(benchmark._target_), "environments"):
                return DEFAULT_ENVIRONMENTS
        return benchmark.environments

    def _search_path(self, words: Sequence[str]) -> list[Path]:
        """Hydra would look there itself, but neither list those choices nor read them as it does ours."""
        typed = parsed(words, None).get("hydra.searchpath")
        stated = OmegaConf.select(OmegaConf.create(read_mapping(self._find_primary())), "hydra.searchpath")
        folders = []
        for place in map(str, (typed.value() if typed else stated) or []):  # type: ignore[arg-type]
            scheme, _, path = place.rpartition("://")
            folders.append(existing(Path(str(resources.files(path)) if scheme == "pkg" else path)))
        return folders

    def _store_primary(self, chosen: set[str]) -> None:
        """The user's primary config over the package's, so that it need only list what differs."""
        base, own = read_mapping(CONF / "config.yaml"), read_mapping(self._find_primary())
        base["environments"] = MISSING  # until the benchmark is known
        if self._find_primary() == CONF.resolve() / "config.yaml":
            own = {}
        choices = {group: name for entry in base.pop("defaults")[:-1] for group, name in entry.items()}
        others = self._take_choices(own.pop("defaults", []), choices)
        for group in GROUPS:
            # A choice on the command line takes the place of a name or a whole mapping in the file.
            if isinstance(value := own.get(group), dict) and "name" not in value and "_target_" not in value:
                continue
            if group in own and group not in chosen:
                choices[group] = self._choice_under(group, value, choices[group])
            if group in chosen or not isinstance(value, dict):
                own.pop(group, None)
        defaults = [
            {group: name and spelled(group, str(name), self.loader)} for group, name in choices.items()
        ]
        others += [] if "_self_" in others else ["_self_"]
        if "++hydra.sweeper.params" in chosen:  # OmegaConf cannot add to the default, None
            base["hydra"]["sweeper"] = {"params": {}}
        ConfigStore.instance().store(_BASE, base)
        ConfigStore.instance().store(PRIMARY, own | {"defaults": [*defaults, _BASE, *others]})

    @staticmethod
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

    def _choice_under(self, group: str, value: Any, default: str) -> Any:
        """The config that the primary's own entry for a group builds on."""
        if not isinstance(value, dict):
            return value
        if "_target_" in value:
            return None
        options = self.loader.get_group_options(group)
        known = [name for name in (value["name"], value.get("method")) if name in options]
        return known[0] if known else None if group == "optimizer" and "method" in value else default

    def _find_primary(self) -> Path:
        name = self._config_name
        is_file_name = name.endswith((".yaml", ".yml"))
        paths = [folder / (name if is_file_name else f"{name}.yaml") for folder in self._folders]
        here = Path(name if is_file_name else f"{name}.yaml")
        for path in [here, *paths] if is_file_name else [*paths, here]:
            if path.is_file():
                return path
        known = {path.stem for folder in self._folders for path in folder.glob("[!.]*.yaml")}
        raise unknown_choice("config", name, sorted(known))

    @contextmanager
    def explaining(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except MissingConfigException as error:
            group, _, name = (error.missing_cfg_file or "").rpartition("/")
            raise unknown_choice(group or "config", name, self.loader.get_group_options(group)) from None
        except RecursionError:
            raise InputError("A config includes itself: give your file another name than its base.") from None
        except _FAULTS as error:
            raise InputError(f"The config cannot be composed: {_first_lines(error)}") from None


def _loader(folders: list[Path]) -> ConfigLoaderImpl:
    version.setbase("1.3")
    setup_globals()
    JobRuntime().set("name", "lsdop")
    Plugins.instance().register(TextConfigSource)
    search_path = create_config_search_path(None)
    for folder in reversed(folders):
        search_path.prepend("lsdop", f"text://{folder}")
    return ConfigLoaderImpl(search_path)


def _hydra_value(key: str, *, _root_: DictConfig) -> Any:
    return OmegaConf.select(_root_.hydra, key, throw_on_missing=True)


def _first_lines(error: BaseException) -> str:
    messages = (str(each).strip() for each in (error, error.__cause__) if each)
    text = ": ".join(message.splitlines()[0] for message in messages if message)
    key = getattr(error, "full_key", None)
    return f"{text} (at {key})" if key else text.replace(PRIMARY, "config")
