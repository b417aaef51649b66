"""The decorators that mark compiled code. docs/engine.md gives the rules for such code."""

import functools
from collections.abc import Callable
from typing import Any, Generic, ParamSpec, TypeVar

import numba
import numpy as np
from numba.core.compiler_lock import global_compiler_lock

from lsdop.engine import cache, lowering
from lsdop.engine.diagnosis import naming_the_line
from lsdop.engine.fingerprint import Fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def compiled(function: Function) -> Function:
    """Compile a function or Struct method that only compiled code calls."""
    lowering.define_inner(function, inline=False)
    return function


def inlined(function: Function) -> Function:
    """Like `compiled`, for code that is too small or too hot to pay for a call."""
    lowering.define_inner(function, inline=True)
    return function


class entry(Generic[Arguments, Result]):
    """Compile a function that Python calls with Structs, numbers and NumPy arrays, and cache it on disk."""

    def __init__(self, function: Callable[Arguments, Result]) -> None:
        functools.update_wrapper(self, function)
        self._function = function
        self._variants: dict[tuple[Any, ...], lowering.Linked] = {}

    def __call__(self, *arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        return self.linked(*arguments).call(*arguments, **keywords)

    def __reduce__(self) -> str:
        return self._function.__qualname__  # pickled by name, like a function

    def bound(self, *examples: Any) -> Callable[Arguments, Result]:
        """The bare machine code, for a hot loop.

        It does not check that its arguments match the `examples`.
        """
        return self.linked(*examples).call

    def linked(self, *examples: Any) -> lowering.Linked:
        # numba's own dispatch takes microseconds for a type that it does not know natively.
        kinds = tuple(
            [
                (x.dtype, x.ndim) if isinstance(x, np.ndarray) else id(getattr(x, "_numba_type_", type(x)))
                for x in examples
            ]
        )
        if kinds not in self._variants:
            with global_compiler_lock:
                self._variants[kinds] = _prepare(self._function, tuple(map(_type_of, examples)))
        return self._variants[kinds]


def _type_of(argument: Any) -> Any:
    kind = numba.typeof(argument)
    return kind.copy(layout="A", readonly=False) if isinstance(argument, np.ndarray) else kind


@functools.cache
def _prepare(function: Callable[..., Any], signature: tuple[Any, ...]) -> lowering.Linked:
    if numba.config.DISABLE_JIT:
        from lsdop.engine.uncompiled import interpret

        return lowering.Linked(interpret(function), 0)
    fingerprint = Fingerprint(function, signature)

    def build() -> lowering.MachineCode:
        lowering.forget_outdated(fingerprint.parts)
        with naming_the_line("docs/engine.md gives the rules of compiled code."):
            return lowering.assemble(function, signature)

    return lowering.load(function, cache.fetch(fingerprint.key, build))
