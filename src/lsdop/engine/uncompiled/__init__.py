"""Runs compiled code in plain Python under NUMBA_DISABLE_JIT=1, with identical results.

Each primitive has a plain Python version here, called its twin. The twins are used only inside a call of an
entry. Outside it, Python keeps its NumPy views.
"""

import functools
from collections.abc import Callable
from typing import Any

from lsdop.engine.lowering import CALL_TEMPLATES
from lsdop.engine.uncompiled import lanes, memory, scalars
from lsdop.engine.uncompiled.source import redirected

# What is called in place of each function.
TWINS: dict[Any, Any] = scalars.TWINS | lanes.TWINS | memory.TWINS


def interpret(function: Callable[..., Any]) -> Callable[..., Any]:
    """The Python function that replaces an entry's machine code."""
    for inner in CALL_TEMPLATES.keys() - TWINS.keys():
        TWINS[inner] = redirected(inner, TWINS)
    twin = redirected(function, TWINS)
    return functools.wraps(function)(lambda *values: twin(*[memory.inside(x, TWINS) for x in values]))
