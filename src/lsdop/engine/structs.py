"""State that Python and compiled code share: a class with annotated fields, held in one flat block of memory.

    class Swarm(Struct):
        value: float
        positions: Matrix

        @compiled
        def move(self) -> None: ...

Python makes a Struct from keyword arguments and sees its arrays as NumPy views. Compiled code holds a single
pointer, reads and writes fields in place, and calls the compiled methods of the object's own class. Fields
are numbers, arrays, Structs or Tables of Structs; blocks hold offsets, not addresses, and can be copied.
"""

import ctypes
import functools
from collections.abc import Sequence
from typing import (
    Annotated,
    Any,
    ClassVar,
    Generic,
    NamedTuple,
    Self,
    TypeAlias,
    TypeVar,
    get_origin,
    get_type_hints,
)

import numpy as np
from numba import types

from lsdop.engine.arrays import FLOATS, INTS, MATRIX, ArrayType, padded
from lsdop.engine.lanes import WIDTH
from lsdop.engine.struct_types import Slot, StructType, TableType

Floats: TypeAlias = Annotated[Any, FLOATS]
Ints: TypeAlias = Annotated[Any, INTS]
Matrix: TypeAlias = Annotated[Any, MATRIX]

Item = TypeVar("Item")
_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}
_FLOAT = np.dtype(np.float64)
_NESTED, _TABLE = "struct", "table"


class Table(list[Item], Generic[Item]):
    """A list of Structs of one class. Compiled code can index and reorder it; Python reads a copy of it."""


class Zeros(NamedTuple):
    """The shape of an array field that starts as zeros. It avoids allocating and copying them."""

    shape: tuple[int, ...]


class Packed(np.ndarray):
    """Marks a Matrix whose rows are not padded: lanes past the end of a row belong to the next one."""


def zeros(*shape: int) -> Zeros:
    return Zeros(shape)


class Struct:
    """The base of all compiled state. A number that is not given starts as zero."""

    __slots__ = ("__dict__", "_block", "_numba_type_", "address")
    _slots: ClassVar[dict[str, Slot]]
    _header_words: ClassVar[int]

    def __init_subclass__(cls) -> None:
        cls._slots, word = {}, 0
        for name, hint in get_type_hints(cls, include_extras=True).items():
            if get_origin(hint) is not ClassVar:
                cls._slots[name] = slot = Slot(word, _kind_of(hint))
                setattr(cls, name, _field(name, slot))
                word += 4 if slot.kind is MATRIX else 1 if slot.kind in _SCALARS.values() else 2
        cls._header_words = padded(word)

    def __init__(self, **fields: Any) -> None:
        if unknown := fields.keys() - self._slots.keys():
            raise TypeError(f"{type(self).__name__} has no field {unknown.pop()!r}")
        header, end, nested = [0] * self._header_words, self._header_words, []
        for name, (word, kind) in self._slots.items():
            if kind is MATRIX:
                rows, columns = fields[name].shape
                packed = isinstance(fields[name], Packed)
                header[word : word + 4] = end, rows, columns, columns if packed else padded(columns)
                end += _staggered(padded(rows * columns) + WIDTH) if packed else rows * padded(columns)
            elif isinstance(kind, ArrayType):
                header[word : word + 2] = end, fields[name].shape[0]
                end += padded(fields[name].shape[0])
            elif kind is _NESTED:
                header[word : word + 2] = end, len(fields[name]._block)
                end += len(fields[name]._block)
                nested.append((name, fields[name]._numba_type_))
            elif kind is _TABLE:
                header[word : word + 2] = end, len(fields[name])
                end += padded(len(fields[name])) + sum([WIDTH + len(item._block) for item in fields[name]])
                nested.append((name, _table_type(fields[name][0]._numba_type_)))
        self._attach(_aligned_zeros(end), _struct_type(type(self), tuple(nested)))
        self._block[: len(header)] = header
        for name, value in fields.items():
            if not isinstance(value, Zeros):
                setattr(self, name, value)

    def _attach(self, block: np.ndarray, kind: StructType) -> None:
        self._block, self._numba_type_ = block, kind
        # A plain attribute: machine code reads it on entry, where Ctrl-C inside a property would crash
        # Python.
        self.address = _address(block)

    @property
    def nbytes(self) -> int:
        return self._block.nbytes

    def fields(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self._slots}

    def clone(self) -> Self:
        block = _aligned_zeros(len(self._block))
        block[:] = self._block
        return _view(self._numba_type_, block)

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed, which may change their size."""
        return type(self)(**self.fields() | changes)

    def __reduce__(self) -> tuple[Any, ...]:
        # By field name, so that a stored state does not depend on the memory layout.
        return _from_fields, (type(self), self.fields())


def _from_fields(cls: type[Struct], fields: dict[str, Any]) -> Struct:
    return cls(**fields)


def _rebuild(_: Any, fields: dict[str, Any]) -> dict[str, Any]:
    """Pickles of format 1 call this for each Struct. Their migration needs only the plain fields."""
    return fields


_struct_type: Any = functools.cache(StructType)
_table_type = functools.cache(TableType)


def _kind_of(hint: Any) -> Any:
    if get_origin(hint) is Annotated:
        return hint.__metadata__[0]
    return _TABLE if get_origin(hint) is Table else _SCALARS.get(hint, _NESTED)


def _staggered(words: int) -> int:
    """Pad the size so that equal matrices are not about 4 KB apart, which slows loads (4K aliasing)."""
    return words + 96 if (words + 48) % 256 < 96 else words


def _address(memory: np.ndarray) -> int:
    """Far quicker than NumPy's `ctypes.data`."""
    return ctypes.addressof(ctypes.c_char.from_buffer(memory.data))


def _aligned_zeros(words: int) -> np.ndarray:
    """Zeroed memory that starts on a cache line, so that no row's lanes straddle two."""
    memory = np.zeros(words + WIDTH, dtype=np.int64)
    start = -_address(memory) // memory.itemsize % WIDTH
    return memory[start : start + words]


def _view(kind: StructType, block: np.ndarray) -> Any:
    struct = kind.cls.__new__(kind.cls)
    struct._attach(block, kind)
    return struct


def _field(name: str, slot: Slot) -> property:
    if isinstance(slot.kind, ArrayType):
        return _array_field(*slot)
    if slot.kind is _NESTED:
        return _struct_field(name, slot.word)
    return _table_field(name, slot.word) if slot.kind is _TABLE else _scalar_field(*slot)


def _scalar_field(word: int, kind: types.Type) -> property:
    is_float, is_bool = kind == types.float64, kind == types.boolean

    def read(self: Struct) -> Any:
        number = (self._block.view(_FLOAT) if is_float else self._block).item(word)
        return bool(number) if is_bool else number

    def write(self: Struct, number: float) -> None:
        (self._block.view(_FLOAT) if is_float else self._block)[word] = number

    return property(read, write)


def _array_field(word: int, kind: ArrayType) -> property:
    dtype = np.dtype(np.int64 if kind == INTS else np.float64)

    def read(self: Struct) -> np.ndarray:
        if kind.ndim == 1:
            start, length = self._block[word : word + 2].tolist()
            return self._block[start : start + length].view(dtype)
        start, rows, columns, stride = self._block[word : word + 4].tolist()
        matrix = self._block[start : start + rows * stride].view(dtype).reshape(rows, stride)[:, :columns]
        return matrix.view(Packed) if stride % WIDTH else matrix

    def write(self: Struct, entries: Any) -> None:
        read(self)[...] = entries

    return property(read, write)


def _struct_field(name: str, word: int) -> property:
    def read(self: Struct) -> Struct:
        start, words = self._block[word : word + 2].tolist()
        return _view(self._numba_type_.nested[name], self._block[start : start + words])

    def write(self: Struct, struct: Struct) -> None:
        read(self)._block[:] = struct._block

    return property(read, write)


def _table_field(name: str, word: int) -> property:
    """A table holds its items' offsets and then the items. The word before each item is its size."""

    def read(self: Struct) -> Table[Struct]:
        start, count = self._block[word : word + 2].tolist()
        table, kind = self._block[start:], self._numba_type_.nested[name].item
        return Table(_view(kind, table[at : at + table.item(at - 1)]) for at in table[:count].tolist())

    def write(self: Struct, items: Sequence[Struct]) -> None:
        table, end = self._block[self._block.item(word) :], padded(len(items))
        for index, item in enumerate(items):
            start, end = end + WIDTH, end + WIDTH + len(item._block)
            table[index], table[start - 1], table[start:end] = start, len(item._block), item._block

    return property(read, write)
