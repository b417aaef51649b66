"""The user's own modules that a config names: where they are found, and a hash of their source."""

import ast
import functools
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, resolve_name
from pathlib import Path
from typing import Any

from lsdop import own_code
from lsdop.experiments.fingerprints import fingerprint, source_fingerprint
from lsdop.experiments.results.experiment import GROUPS
from lsdop.presets import preset_names


def make_importable(folders: tuple[Path, ...]) -> None:
    sys.path[:0] = [str(folder) for folder in folders if str(folder) not in sys.path]


def named_code(config: Mapping[str, Any]) -> dict[str, list[str]]:
    """By group, the dotted names of code from outside lsdop. A group's own comes first."""
    names = {group: list(_targets(config.get(group))) for group in GROUPS}
    method = (config.get("optimizer") or {}).get("method")
    if isinstance(method, str) and method not in preset_names("optimizer"):
        names["optimizer"].insert(0, method)
    framework = config.get("framework") or {}
    grouping = None if "_target_" in framework else framework.get("decomposition")
    if isinstance(grouping, str) and {".", ":"} & set(grouping) and not grouping.startswith("lsdop."):
        names["framework"].insert(0, grouping)
    return {group: each for group, each in names.items() if each}


def sources_of(config: Mapping[str, Any], import_paths: tuple[Path, ...]) -> dict[str, str]:
    """A hash of the user's code, by group. Call it before the import, so that it matches the loaded code."""
    if named := named_code(config):
        make_importable(import_paths)
    return {group: fingerprint(list(map(source_of, names)))[:8] for group, names in named.items()}


def defaults_of(config: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """By group, the default arguments of the user's function or class. This imports the user's code."""
    targets = {group: (config.get(group) or {}).get("_target_") for group in ("benchmark", "framework")}
    own = {group: name for group, name in targets.items() if name and not name.startswith("lsdop.")}
    return {group: defaults for group, name in own.items() if (defaults := own_code.defaults_of(name))}


@functools.cache
def source_of(name: str) -> str:
    """A hash of the name's module and all user modules that it imports. Comments do not affect it."""
    return fingerprint({module: source for module, (_, source) in _modules_of(name).items()})


def source_files(name: str) -> list[Path]:
    """The files that `source_of` hashes."""
    return [path for path, _ in _modules_of(name).values()]


def _modules_of(name: str) -> dict[str, tuple[Path, str]]:
    sources: dict[str, tuple[Path, str]] = {}
    waiting = list(_modules_along(name.replace(":", ".")))
    while waiting:
        module, path = waiting.pop()
        if module in sources:
            continue
        try:
            tree = ast.parse(path.read_bytes())
        # An extension module, or a syntax error that the import will report.
        except (SyntaxError, ValueError):
            sources[module] = path, source_fingerprint(path)
            continue
        sources[module] = path, ast.unparse(tree)
        package = module if path.stem == "__init__" else module.rpartition(".")[0]
        imported = (each for dotted in _imports(tree, package) for each in _modules_along(dotted))
        waiting += [each for each in imported if own_code.is_users_file(str(each[1]))]
    return sources


def _targets(values: Any) -> Iterator[str]:
    if isinstance(values, Mapping):
        if isinstance(target := values.get("_target_"), str) and not target.startswith("lsdop."):
            yield target
        values = list(values.values())
    for each in values if isinstance(values, list) else []:
        yield from _targets(each)


def _imports(tree: ast.AST, package: str) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            with suppress(ImportError):
                module = resolve_name("." * node.level + (node.module or ""), package)
                yield from (f"{module}.{alias.name}" for alias in node.names)


def _modules_along(dotted: str) -> Iterator[tuple[str, Path]]:
    """The packages and the module that a dotted name leads through, with their files. Imports none."""
    parts = dotted.split(".")
    spec: ModuleSpec | None = None
    with suppress(ImportError, ValueError):
        spec = find_spec(parts[0])
    for depth in range(1, len(parts) + 1):
        if spec and spec.origin and Path(spec.origin).is_file():
            yield ".".join(parts[:depth]), Path(spec.origin)
        if not (spec and spec.submodule_search_locations and parts[depth:]):
            return
        spec = PathFinder.find_spec(parts[depth], list(spec.submodule_search_locations))
