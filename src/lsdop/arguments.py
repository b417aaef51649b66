"""Checks the arguments for a user's function or class against its annotations, or else its defaults.

Only values that a config can hold are checked: text, numbers, true and false, null, lists and mappings.
Values are never converted.
"""

import inspect
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from numbers import Real
from os import PathLike
from types import CodeType, NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import numpy as np

from lsdop.errors import InputError

# YAML reads most of these words as true or false. If one arrives as a string, Python treats it as true.
_SWITCH_WORDS = {"true", "false", "yes", "no", "on", "off"}
_WORDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text", NoneType: "null"}
_LISTS = (list, tuple)


def check_argument(function: Callable[..., Any], name: str, parameter: inspect.Parameter, value: Any) -> None:
    value = value.item() if isinstance(value, np.generic) else value
    if not _is_plain(value):
        return
    annotation, default = _annotation_of(function, parameter), parameter.default
    if type(value) is type(default) and type(value) in _WORDS and value == default:
        return
    if annotation is not parameter.empty:
        expected = None if _fits(value, annotation) else _in_words(annotation)
        mend = "change its annotation"
    else:
        expected = _expected_beside(
            default, value, {*_texts_in(function), *_texts_in(default if isinstance(default, str) else ())}
        )
        mend = "annotate the argument with all the types that it takes, as in `bool | str`"
    if expected:
        raise InputError(
            f"The argument `{parameter.name}` of {name} should be {expected}; it is {value!r:.80}. "
            f"Correct the value, or {mend}."
        )


def _annotation_of(function: Any, parameter: inspect.Parameter) -> Any:
    """An annotation that cannot be evaluated, such as a name that only type checkers import, is Any."""
    if not isinstance(parameter.annotation, str):
        return parameter.annotation
    function = inspect.unwrap(getattr(function, "func", function))
    module = sys.modules.get(getattr(function, "__module__", ""))
    try:
        return eval(parameter.annotation, getattr(function, "__globals__", None) or vars(module))
    except Exception:
        return Any


def _fits(value: Any, annotation: Any) -> bool:
    kind, parts = get_origin(annotation) or annotation or NoneType, get_args(annotation)
    if kind is Annotated:
        return _fits(value, parts[0])
    if kind in (Union, UnionType):
        return any(_fits(value, part) for part in parts)
    if kind is Literal:
        return value in parts
    if not _is_plain(value):
        return True
    if kind is bool:
        return isinstance(value, int) and value in (0, 1)
    if kind in (int, float):
        return _is_number(value) and (kind is float or isinstance(value, int) or value == np.floor(value))
    if kind in (str, NoneType):
        return isinstance(value, kind)
    if not inspect.isclass(kind):
        return True
    if issubclass(kind, PathLike):
        return isinstance(value, str)
    if kind in (dict, Mapping):
        return isinstance(value, dict) and (
            not parts or all(_fits(each, parts[-1]) for each in value.values())
        )
    if kind in (*_LISTS, set, Sequence, Set):
        # A config has lists only, so they stand for tuples too.
        items = [part for part in parts if part is not ...] or [Any]
        return isinstance(value, _LISTS) and all(any(_fits(each, item) for item in items) for each in value)
    return not (kind is np.ndarray and isinstance(value, str))


def _in_words(annotation: Any) -> str:
    kind, parts = get_origin(annotation) or annotation or NoneType, get_args(annotation)
    if kind is Annotated:
        return _in_words(parts[0])
    if kind in (Union, UnionType, Literal):
        return " or ".join(map(repr if kind is Literal else _in_words, parts))
    return _WORDS.get(kind) or f"of the type {inspect.formatannotation(annotation)}"


def _expected_beside(default: Any, value: Any, texts: set[str]) -> str | None:
    """Describe the expected type if the default shows that the value is a mistake, or else return None.

    A default shows only one of the types that an argument may take. So null is always accepted, and a list is
    accepted in place of a number. So is any string that appears in the code itself, such as "auto".
    """
    default = default.tolist() if isinstance(default, np.generic | np.ndarray) else default
    if value is None or (isinstance(value, str) and value in texts and value.lower() not in _SWITCH_WORDS):
        return None
    if isinstance(default, bool):
        return None if isinstance(value, Real) else _WORDS[bool]
    if isinstance(value, _LISTS) and (_is_number(default) or isinstance(default, _LISTS)):
        items = default if isinstance(default, _LISTS) else [default]
        for each in value if items else ():
            if all(faults := [_expected_beside(item, each, texts) for item in items]):
                return f"a list, each of whose items is {faults[0]}"
    elif _is_number(default):
        is_switch = isinstance(value, bool) and isinstance(default, int) and default in (0, 1)
        return _WORDS[float] if isinstance(value, str | bool) and not is_switch else None
    elif isinstance(default, _LISTS) and isinstance(value, str):
        return "a list" if any(map(_is_number, default)) else None
    elif isinstance(default, dict) and isinstance(value, dict):
        for key in value.keys() & default.keys():
            if expected := _expected_beside(default[key], value[key], texts):
                return f"a mapping whose `{key}` is {expected}"
    elif isinstance(default, str) and isinstance(value, bool) and texts & _SWITCH_WORDS:
        return "text, in quotes if it is a word such as off or no"
    elif default is None and value == "None":
        return "null, which is how a config writes None"
    return None


def _is_plain(value: Any) -> bool:
    """Whether the value is plain data. A mapping with a `_target_` is not, since it describes an object."""
    return "_target_" not in value if isinstance(value, dict) else isinstance(value, (*_WORDS, *_LISTS))


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _texts_in(code: Any) -> Iterator[str]:
    """The string constants of a function, or of the methods of a class."""
    if isinstance(code, str):
        yield code
    elif isinstance(code, CodeType | tuple | frozenset):
        for each in code.co_consts if isinstance(code, CodeType) else code:
            yield from _texts_in(each)
    elif inspect.isclass(code):
        methods = (each for kind in code.__mro__ for each in vars(kind).values() if inspect.isfunction(each))
        yield from _texts_in(tuple(methods))
    elif callable(code):
        function = inspect.unwrap(getattr(code, "func", code))
        yield from _texts_in(getattr(function, "__code__", None))
