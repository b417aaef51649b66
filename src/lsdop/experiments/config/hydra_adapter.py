"""All that lsdop needs of Hydra's private classes. A new version of Hydra may mean changes here only."""

import copy
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple, Self

from hydra import version
from hydra._internal.callbacks import Callbacks
from hydra._internal.config_loader_impl import ConfigLoaderImpl, get_overrides_dirname
from hydra._internal.config_repository import ConfigRepository
from hydra._internal.core_plugins.file_config_source import FileConfigSource
from hydra._internal.hydra import Hydra
from hydra._internal.utils import create_config_search_path
from hydra.core.object_type import ObjectType
from hydra.core.plugins import Plugins
from hydra.core.utils import JobRuntime, setup_globals
from hydra.plugins.config_source import ConfigResult
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from lsdop.experiments.config.files import parse, read_text, shadows_a_preset
from lsdop.experiments.results.experiment import GROUPS
from lsdop.presets import CONF, load_preset

__all__ = ["Callbacks", "Layer", "Loader", "PreparedLoader", "get_overrides_dirname"]


class TextConfigSource(FileConfigSource):
    """Hydra's own source reads plain UTF-8 only, and files of any size."""

    @staticmethod
    def scheme() -> str:
        return "text"

    def list(self, config_path: str, results_filter: Any) -> Any:
        """Faster than Hydra's version, and it skips hidden files such as ._f1.yaml."""
        entries = [each for each in os.scandir(Path(self.path, config_path)) if each.name[0] != "."]
        groups = {each.name for each in entries if each.is_dir() and each.name != "__pycache__"}
        configs = {each.name.removesuffix(".yaml") for each in entries if each.name.endswith(".yaml")}
        return sorted(
            {ObjectType.GROUP: groups, ObjectType.CONFIG: configs}.get(results_filter, groups | configs)
        )

    def load_config(self, config_path: str) -> ConfigResult:
        path = Path(self.path, self._normalize_file_name(config_path))
        text = read_text(path)
        header, config = self._get_header_dict(text[:512]), self._config(text, path)
        # A variant that inherits from ctr.yaml must not carry the label ctr.
        if path.parent.name in GROUPS and not header.get("package") and "name" not in config:
            config.name = path.stem
        return ConfigResult(self.provider, f"{self.scheme()}://{self.path}", config, header)

    def _config(self, text: str, path: Path) -> DictConfig:
        return copy.deepcopy(parse(text, path))


class PresetSource(TextConfigSource):
    """Gives Hydra the package's presets as the Python interface reads them."""

    @staticmethod
    def scheme() -> str:
        return "presets"

    def _config(self, text: str, path: Path) -> DictConfig:
        if path.parent.name not in GROUPS:
            return super()._config(text, path)
        # The default dynamics are added later as the base. Here they would undo what earlier files set.
        without = "default" if path.parent.name == "dynamics" and path.stem != "default" else ""
        return OmegaConf.create(load_preset(path.parent.name, path.stem, without))


class Layer(NamedTuple):
    """What one config file gives the groups."""

    name: str
    values: dict[str, Any]


class _Repository(ConfigRepository):
    def __deepcopy__(self, memo: Any) -> Self:
        """Hydra copies its repository for each look-up, but then replaces only the list of sources.

        A deep copy would include all stored configs, and take nearly half of the time of a composition.
        """
        return copy.copy(self)


class Loader(ConfigLoaderImpl):
    """Composes from the user's folders, the package's and `further` ones, and tells which file set what."""

    def __init__(self, own_folders: Sequence[Path], further: Sequence[Path] = ()) -> None:
        version.setbase("1.3")
        setup_globals()
        JobRuntime().set("name", "lsdop")
        search_path = create_config_search_path(None)
        # A user's file that replaces a preset also becomes the base of that preset's variants.
        package = TextConfigSource if any(map(shadows_a_preset, own_folders)) else PresetSource
        for folder in reversed([*own_folders, CONF.resolve(), *further]):
            source = package if folder == CONF.resolve() else TextConfigSource
            Plugins.instance().register(source)
            search_path.prepend("lsdop", f"{source.scheme()}://{folder}")
        super().__init__(search_path)
        self.repository = _Repository(search_path)
        self._layers: list[Layer] = []

    def compose(self, primary: str | None, overrides: list[str]) -> tuple[DictConfig, list[Layer]]:
        """The config, and its files in the order in which they were merged."""
        self._layers = []
        return self.load_configuration(primary, overrides, RunMode.RUN), self._layers

    def _load_single_config(self, default: Any, repo: Any) -> ConfigResult:
        result = super()._load_single_config(default, repo)
        if isinstance(result.config, DictConfig) and (groups := [*result.config.keys() & set(GROUPS)]):
            values: Any = OmegaConf.to_container(OmegaConf.masked_copy(result.config, list(map(str, groups))))
            self._layers.append(Layer(default.config_path, values))
        return result

    def show_info(self, topic: str, primary: str, overrides: list[str]) -> None:
        Hydra("lsdop", self).show_info(topic, primary, overrides)

    def show_config(self, config: DictConfig, kind: str, package: str | None, resolve: bool) -> None:
        Hydra("lsdop", PreparedLoader(config)).show_cfg(None, [], kind, package, resolve)


class PreparedLoader(ConfigLoaderImpl):
    """Returns a finished config to the parts of Hydra that would compose it again."""

    def __init__(self, config: DictConfig) -> None:
        self._config = config

    def load_configuration(self, *_: Any, **__: Any) -> DictConfig:
        return copy.deepcopy(self._config)

    def load_sweep_config(self, master_config: DictConfig, sweep_overrides: list[str]) -> DictConfig:
        return copy.deepcopy(master_config)
