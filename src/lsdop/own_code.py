"""Finds and checks the functions and classes that users name by `_target_`."""

import inspect
import json
import os
import pkgutil
import re
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from copy import deepcopy
from importlib.util import find_spec
from pathlib import Path
from types import FrameType
from typing import Any

import numpy as np

from lsdop.arguments import check_argument
from lsdop.errors import InputError, unknown_choice

_NOT_ARGUMENTS = ("name", "_target_", "_partial_", "_convert_", "_recursive_")
_LIBRARIES = (Path(__file__).parent, Path(inspect.__file__).parent)
_INSTALLED = {"site-packages", "dist-packages"}
_COMPILED = (".pyx", ".pxd", ".pxi", ".in", ".c", ".cc", ".cpp", ".h", ".rs")
# The top-level modules that configs name, and their folders. They count as user code, even if installed.
_named_packages: dict[str, Path] = {}


def load(target: Any, key: str = "_target_") -> Any:
    """Import the object that a dotted name refers to. A target that is not a string is returned unchanged."""
    if not isinstance(target, str):
        return target
    try:
        _note_as_users(re.split("[.:]", target)[0])
        return pkgutil.resolve_name(target)
    except (Exception, SystemExit) as error:
        form = "module.function or module.Class, of " if key == "_target_" else ""
        raise InputError(
            f"Cannot load {key} {target!r}: {describe(error)}\n"
            f"Name it as {form}a module in the working folder or installed."
        ) from error


def _note_as_users(package: str) -> None:
    with suppress(ImportError, ValueError):
        if package != "lsdop" and (spec := find_spec(package)):
            place = next(iter(spec.submodule_search_locations or ()), spec.origin or package)
            _named_packages[package] = Path(os.path.abspath(place)).parent


def name_of(target: Any) -> str:
    if isinstance(target, str):
        return target
    named = target if hasattr(target, "__qualname__") else getattr(target, "func", type(target))
    return f"{named.__module__}.{named.__qualname__}"


def arguments_in(config: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in config.items() if key not in _NOT_ARGUMENTS}


def signature_of(function: Callable[..., Any]) -> inspect.Signature:
    try:
        return inspect.signature(function)
    except ValueError:
        return inspect.signature(lambda *_, **__: None)


def takes(function: Callable[..., Any], key: str) -> bool:
    """Whether the function accepts the keyword `key`."""
    parameters = signature_of(function).parameters
    return key in parameters or any(each.kind is each.VAR_KEYWORD for each in parameters.values())


def check_call(function: Callable[..., Any], name: str, arguments: Mapping[str, Any], leading: int) -> None:
    """Check that the function accepts `leading` positional arguments and these keywords, with their types."""
    signature = signature_of(function)
    named = list(signature.parameters.values())[leading:]
    if not any(each.kind is each.VAR_KEYWORD for each in named):
        for key in arguments:
            if key not in (valid := [each.name for each in named]):
                raise unknown_choice(f"argument of {name}", key, valid or ["name"])
    try:
        signature.bind(*[None] * leading, **randomness(function, 0) | dict(arguments))
    except TypeError as error:
        raise InputError(
            f"{name} should take {'the problem and ' * leading}the keys of its config, but: {error}. "
            "For random numbers, add an argument named `rng` or `seed`."
        ) from None
    _check_types(function, name, arguments)


def _check_types(function: Callable[..., Any], name: str, arguments: Mapping[str, Any]) -> None:
    parameters = signature_of(function).parameters
    for key, value in arguments.items():
        if key in parameters and key not in ("seed", "rng", "run"):
            check_argument(function, name, parameters[key], value)
        for inner in _nested_configs(value):
            try:
                target = pkgutil.resolve_name(inner["_target_"])
            except Exception:  # Hydra reports the cause when it builds the object
                continue
            if callable(target):
                _check_types(target, inner["_target_"], inner)


def defaults_of(target: Any) -> dict[str, Any]:
    """The function's default arguments in the form of config values.

    Those without such a form are left out.
    """
    defaults = {}
    for key, parameter in signature_of(load(target)).parameters.items():
        with suppress(TypeError, ValueError):
            defaults[key] = json.loads(json.dumps(parameter.default))
    return {
        key: value for key, value in defaults.items() if key not in (*_NOT_ARGUMENTS, "seed", "rng", "run")
    }


def randomness(function: Callable[..., Any], seed: int, **more: int) -> dict[str, Any]:
    """The keywords among `seed`, `rng` and `more` that the function has as parameters."""
    offered = {"seed": seed, "rng": np.random.default_rng(seed)} | more
    return {key: value for key, value in offered.items() if key in signature_of(function).parameters}


def seed_from(*numbers: int) -> int:
    """Derive a seed of 32 bits, the size that NumPy's legacy seeding and most packages accept."""
    return int(np.random.SeedSequence(numbers).generate_state(1)[0])


def built(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Copy lists and mappings and build nested targets, so that one run cannot affect the next."""
    if not any(_nested_configs(arguments)):
        return {
            key: deepcopy(each) if type(each) in (list, dict) else each for key, each in arguments.items()
        }
    from hydra.utils import instantiate

    return dict(instantiate(dict(arguments), _convert_="all"))


def _nested_configs(value: Any) -> Iterator[Mapping[str, Any]]:
    """The outermost mappings with a `_target_`."""
    if isinstance(value, Mapping) and "_target_" in value:
        yield value
    elif isinstance(value, Mapping | list):
        for each in value.values() if isinstance(value, Mapping) else value:
            yield from _nested_configs(each)


def is_users_file(filename: str) -> bool:
    """Whether the file is neither Python's, lsdop's nor an installed library's.

    Tracebacks of compiled libraries name source files that do not exist here, so those are excluded by
    suffix.
    """
    path = Path(os.path.abspath(filename))
    if filename.startswith("<") or path.suffix in _COMPILED or _INSTALLED.intersection(path.parts):
        return False
    return not any(map(path.is_relative_to, _LIBRARIES))


def describe(error: BaseException) -> str:
    """The error's message, with the last line of the user's own code in its traceback."""
    text = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    places = [(frame.f_code.co_filename, line, _closeness(frame)) for frame, line in _frames(error)]
    file, line, closeness = max(reversed(places), key=lambda place: place[2], default=("", 0, 0))
    return f"{text} ({file}, line {line}; LSDOP_TRACEBACK=1 shows more)" if closeness else text


def _frames(error: BaseException) -> list[tuple[FrameType, int]]:
    """The frames of the error and of its cause, since Hydra wraps the errors of the code that it calls."""
    causes = [error.__cause__] if error.__cause__ not in (None, error) else []
    return [place for each in (*causes, error) for place in traceback.walk_tb(each.__traceback__)]


def _closeness(frame: FrameType) -> int:
    """Rank a frame: 2 in or beside a module that a config names, 1 for other user code, or else 0."""
    file, package = frame.f_code.co_filename, str(frame.f_globals.get("__name__")).partition(".")[0]
    if package in _named_packages and file.endswith(".py"):
        return 2
    if not is_users_file(file):
        return 0
    return 2 if any(map(Path(os.path.abspath(file)).is_relative_to, _named_packages.values())) else 1
