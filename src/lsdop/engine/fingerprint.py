"""The cache key of an entry's machine code: a hash of everything that the compiler would read to make it.

That is the bytecode of each reachable function, the values of the names that it uses, and the Structs'
fields. They are read from memory, so the key depends neither on a file's path nor on an edit after its
import.
"""

import hashlib
import sys
from opcode import opmap
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core.registry import cpu_target
from numba.core.typing.templates import builtin_registry

from lsdop.engine.lowering import CALL_TEMPLATES
from lsdop.engine.struct_types import StructType, TableType

# These modules register rules with the compiler. They cannot be found by following names, so their files are
# hashed.
_RULES = "arrays", "gather", "lanes", "lowering", "struct_types"
_ENGINE = hashlib.sha256(b"".join(Path(__file__).with_stem(name).read_bytes() for name in _RULES)).digest()
_VERSIONS = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__
_COVERED = "numba.", "llvmlite.", "numpy.", *(f"lsdop.engine.{name}." for name in _RULES)
_SWITCHES = "BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT"
_CLASS_DATA = "_slots", "_fields", "_field_defaults", "__members__"  # of Structs, named tuples and enums


class Fingerprint:
    def __init__(self, function: Any, signature: tuple[Any, ...]) -> None:
        self.parts: dict[Any, Any] = {}  # a description of each reachable function and class
        self._links: list[int] = []  # the part that each reference means, since names may repeat
        machine = cpu_target.target_context.codegen().magic_tuple()
        switches = [getattr(numba.config, name) for name in _SWITCHES]
        call = self._describe((function, signature))
        whole = _ENGINE, _VERSIONS, machine, switches, call, list(self.parts.values()), self._links
        self.key = f"{function.__name__.strip('<>')}-{hashlib.sha256(repr(whole).encode()).hexdigest()[:32]}"

    def _describe(self, value: Any, names: frozenset[str] = frozenset()) -> Any:
        """`names` are the attributes that the current code may read from a module."""
        if isinstance(value, ModuleType):
            used = sorted(names & vars(value).keys())
            return value.__name__, [self._describe(vars(value)[name], names - {name}) for name in used]
        if isinstance(value, StructType | TableType):
            return self._describe(value.key)
        if isinstance(value, tuple | frozenset):
            items = value if isinstance(value, tuple) else sorted(value, key=repr)
            return getattr(value, "_fields", ()), [self._describe(item, names) for item in items]
        if isinstance(value, np.ndarray):
            return str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).digest()
        if isinstance(value, CodeType):
            return value.co_code, value.co_names, value.co_varnames, self._describe(value.co_consts)
        if isinstance(value, FunctionType | type):
            return self._mention(value)
        if hasattr(value, "__wrapped__"):  # numba's own decorators
            return self._describe(value.__wrapped__), getattr(value, "targetoptions", None)
        return repr(value)

    def _mention(self, part: Any) -> tuple[str, str]:
        if not f"{part.__module__}.".startswith(_COVERED):
            if part not in self.parts:
                self.parts[part] = None  # a placeholder, in case of recursion
                self.parts[part] = self._class(part) if isinstance(part, type) else self._function(part)
            self._links.append(list(self.parts).index(part))
        return part.__module__, part.__name__

    def _class(self, cls: type) -> Any:
        members = [(name, getattr(cls, name, None)) for name in dir(cls)]
        methods = [(name, f) for name, f in members if isinstance(f, FunctionType) and f in CALL_TEMPLATES]
        return [repr(getattr(cls, name, None)) for name in _CLASS_DATA], self._describe(tuple(methods))

    def _function(self, function: FunctionType) -> Any:
        codes, scope = _nested(function.__code__), function.__globals__
        used = [(name, scope[name]) for code in codes for name in _globals_in(code) if name in scope]
        cells = [cell.cell_contents for cell in function.__closure__ or ()]
        how = CALL_TEMPLATES[function].is_inlined if function in CALL_TEMPLATES else _overloads_of(function)
        names = frozenset(name for code in codes for name in code.co_names)
        return self._describe((function.__code__, function.__defaults__, how, *used, *cells), names)


def _nested(code: CodeType) -> list[CodeType]:
    return [
        code,
        *(inner for each in code.co_consts if isinstance(each, CodeType) for inner in _nested(each)),
    ]


def _globals_in(code: CodeType) -> list[str]:
    """The global names that the code loads. Much faster than `dis`, but it compares indices modulo 128."""
    steps = zip(code.co_code[::2], code.co_code[1::2], strict=True)
    places = {argument >> 1 for operation, argument in steps if operation == opmap["LOAD_GLOBAL"]}
    return [name for place, name in enumerate(code.co_names) if place % 128 in places]


def _overloads_of(function: FunctionType) -> tuple[Any, ...]:
    """What `numba.extending.overload` compiles in a function's place."""
    templates = [each for key, kind in builtin_registry.globals if key is function for each in kind.templates]
    return tuple(getattr(template, "_overload_func", None) for template in templates)
