"""Reads YAML files in any encoding that editors use, and finds the config folders."""

import functools
import io
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from lsdop.errors import InputError
from lsdop.experiments.results.experiment import GROUPS
from lsdop.presets import CONF, preset_names

MAX_CONFIG_BYTES = 2**18
MAX_CONFIG_VALUES = 30_000


def config_folders(given: Sequence[Path]) -> list[Path]:
    """In the order of search: those given, ./conf, and last the package's."""
    own = [*map(existing, given), *([Path("conf").resolve()] if Path("conf").is_dir() else [])]
    return [*(folder for folder in dict.fromkeys(own) if folder != CONF.resolve()), CONF.resolve()]


def shadows_a_preset(folder: Path) -> bool:
    files = ((group, path.stem) for group in GROUPS for path in (folder / group).glob("*.yaml"))
    return any(name in preset_names(group) for group, name in files)


def existing(folder: Path) -> Path:
    if not folder.is_dir():
        raise InputError(f"The config folder {folder} does not exist: check the path.")
    return folder.resolve()


def read_mapping(path: Path) -> dict[str, Any]:
    return dict(OmegaConf.to_container(parse(read_text(path), path)))  # type: ignore[arg-type]


def read_text(path: Path) -> str:
    with path.open("rb") as file:
        data = file.read(MAX_CONFIG_BYTES + 1)
    if len(data) > MAX_CONFIG_BYTES:
        raise InputError(f"{path} exceeds the limit of {MAX_CONFIG_BYTES:,} bytes for a config file.")
    try:
        # As in JSON, the encoding shows in a byte order mark or in the zero bytes of the first character.
        return io.TextIOWrapper(io.BytesIO(data), json.detect_encoding(data)).read()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: not UTF-8 or UTF-16 text. Save the file as UTF-8.") from None


@functools.lru_cache(maxsize=256)
def parse(text: str, path: Path) -> DictConfig:
    try:
        root = yaml.compose(text, yaml.SafeLoader)
        if root is not None and not isinstance(root, yaml.MappingNode):
            raise InputError(f"{path} should hold lines of the form `key: value`.")
        _check_size(root, path)
        return DictConfig(OmegaConf.load(io.StringIO(text)))
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        hint = " Replace its no-break spaces with plain ones." * ("\xa0" in text)
        raise InputError(f"{path}, line {line}: not valid YAML: {error.problem}.{hint}") from None
    except (yaml.YAMLError, OmegaConfBaseException, RecursionError) as error:
        raise InputError(f"{path} is not a valid config: {str(error).splitlines()[0]}.") from None


def _check_size(root: yaml.Node | None, path: Path) -> None:
    """Count the values with aliases expanded, since aliases can make a small file huge."""
    waiting, count = [root], 0
    while waiting:
        node, count = waiting.pop(), count + 1
        if count + len(waiting) > MAX_CONFIG_VALUES:
            raise InputError(f"{path} exceeds the limit of {MAX_CONFIG_VALUES:,} values for a config file.")
        if isinstance(node, yaml.MappingNode):
            waiting += [value for _, value in node.value]
        elif isinstance(node, yaml.SequenceNode):
            waiting += node.value
