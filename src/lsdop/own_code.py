"""Finds and checks the functions and classes that users name by `_target_`."""

import inspect
import pkgutil
import traceback
from collections.abc import Callable, Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

import numpy as np

from lsdop.errors import InputError, unknown_choice

_NOT_ARGUMENTS = ("name", "_target_", "_partial_", "_convert_", "_recursive_")
_LIBRARIES = (str(Path(__file__).parent), str(Path(inspect.__file__).parent), "<")


def load(target: Any, key: str = "_target_") -> Any:
    """What a dotted name stands for. Anything else stands for itself."""
    if not isinstance(target, str):
        return target
    try:
        return pkgutil.resolve_name(target)
    except (Exception, SystemExit) as error:
        form = "module.function or module.Class, of " if key == "_target_" else ""
        raise InputError(
            f"Cannot load {key} {target!r}: {describe(error)}\n"
            f"Name it as {form}a module in the working folder or installed."
        ) from error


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
    """Whether it accepts that keyword."""
    parameters = signature_of(function).parameters
    return key in parameters or any(each.kind is each.VAR_KEYWORD for each in parameters.values())


def check_call(function: Callable[..., Any], name: str, arguments: Mapping[str, Any], leading: int) -> None:
    """Refuse keywords that cannot follow so many `leading` positional arguments."""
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
            "Random numbers come as `rng` or `seed`."
        ) from None


def randomness(function: Callable[..., Any], seed: int, **more: int) -> dict[str, Any]:
    """Those of `seed`, `rng` and `more` that the function asks for."""
    offered = {"seed": seed, "rng": np.random.default_rng(seed)} | more
    return {key: value for key, value in offered.items() if key in signature_of(function).parameters}


def seed_from(*numbers: int) -> int:
    """32 bits is what NumPy's legacy seeding, and so most packages, accept."""
    return int(np.random.SeedSequence(numbers).generate_state(1)[0])


def built(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Lists, mappings and nested targets are made anew, so that no run sees what another left in them."""
    if not _names_a_target(arguments):
        return {
            key: deepcopy(each) if type(each) in (list, dict) else each for key, each in arguments.items()
        }
    from hydra.utils import instantiate

    return dict(instantiate(dict(arguments), _convert_="all"))


def _names_a_target(value: Any) -> bool:
    if isinstance(value, Mapping):
        return "_target_" in value or any(map(_names_a_target, value.values()))
    return isinstance(value, list) and any(map(_names_a_target, value))


def is_users_file(filename: str) -> bool:
    return not filename.startswith(_LIBRARIES) and "site-packages" not in filename


def describe(error: BaseException) -> str:
    """The error with the last line of the user's own code that led to it."""
    text = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if is_users_file(frame.filename):
            return f"{text} ({frame.filename}, line {frame.lineno}; LSDOP_TRACEBACK=1 shows more)"
    return text
