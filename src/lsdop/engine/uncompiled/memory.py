"""The twins of arrays, Structs and Tables: views of the same memory that machine code would use.

Every index is checked as under NUMBA_BOUNDSCHECK=1: the padding may be used, and negative indices may not.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numba import types

from lsdop.engine import arrays
from lsdop.engine.arrays import INTS, MATRIX, ArrayType, padded
from lsdop.engine.gather import gather
from lsdop.engine.lanes import WIDE, WIDTH
from lsdop.engine.lowering import CALL_TEMPLATES
from lsdop.engine.struct_types import StructType, TableType
from lsdop.engine.structs import Struct
from lsdop.engine.uncompiled.lanes import Lanes, Mask, Vector, Words
from lsdop.engine.uncompiled.scalars import signed
from lsdop.engine.views import as_floats


class Part(NamedTuple):
    start: int
    width: int = WIDTH


def _checked(index: int, length: int) -> int:
    if not 0 <= index < length:
        raise IndexError(f"index {index} is out of bounds: it must lie in 0 to {length - 1}")
    return index


@dataclass(slots=True, repr=False)
class Array:
    memory: Any
    lanes: type[Vector]
    start: int
    length: int

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, Part):
            at = self.start + _checked(index.start, padded(self.length) - index.width + 1)
            return self.lanes(self.memory[at : at + index.width])
        return self.memory[self.start + _checked(index, padded(self.length))]

    def __setitem__(self, index: Any, value: Any) -> None:
        if isinstance(index, Part):
            start = self.start + _checked(index.start, padded(self.length) - index.width + 1)
            for at, entry in enumerate(self.lanes.entries_of(value, index.width), start):
                self.memory[at] = entry
        else:
            self.memory[self.start + _checked(index, padded(self.length))] = self.lanes.scalar(value)

    def __repr__(self) -> str:
        return repr(self.memory[self.start : self.start + self.length].tolist())


@dataclass(slots=True, repr=False)
class Matrix:
    memory: Any
    start: int
    rows: int
    columns: int
    stride: int

    def __len__(self) -> int:
        return self.rows

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, tuple):
            return self[index[0]][index[1]]
        return Array(self.memory, Lanes, self.start + _checked(index, self.rows) * self.stride, self.columns)

    def __setitem__(self, index: tuple[int, Any], value: Any) -> None:
        self[index[0]][index[1]] = value

    def __repr__(self) -> str:
        return "\n".join(repr(self[row]) for row in range(self.rows))


@dataclass(slots=True, repr=False)
class View:
    """A Struct, with its fields and compiled methods alone."""

    _ints: Any
    _floats: Any
    _start: int


@dataclass(slots=True, repr=False)
class Table(View):
    _count: int
    _item: type[View]

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: int) -> View:
        offset = self._ints[self._start + _checked(index, self._count)]
        return self._item(self._ints, self._floats, self._start + offset)

    def __setitem__(self, index: int, item: View) -> None:
        self._ints[self._start + _checked(index, self._count)] = item._start - self._start


def _number_field(word: int, kind: types.Type) -> property:
    scalar: Any = {types.float64: float, types.int64: signed, types.boolean: bool}[kind]

    def read(view: View) -> Any:
        number = (view._floats if scalar is float else view._ints)[view._start + word]
        return bool(number) if scalar is bool else number

    def write(view: View, number: Any) -> None:
        (view._floats if scalar is float else view._ints)[view._start + word] = scalar(number)

    return property(read, write)


def _field(word: int, kind: Any, twins: dict[Any, Any]) -> property:
    if not isinstance(kind, ArrayType | StructType | TableType):
        return _number_field(word, kind)
    item = kind.item if isinstance(kind, TableType) else kind
    inner: Any = _view_class(item, twins) if isinstance(item, StructType) else None

    def read(view: View) -> Any:
        ints, floats, at = view._ints, view._floats, view._start + word
        start, length = view._start + ints[at], ints[at + 1]
        if kind is MATRIX:
            return Matrix(floats, start, length, ints[at + 2], ints[at + 3])
        if inner is None:
            return Array(ints, Words, start, length) if kind is INTS else Array(floats, Lanes, start, length)
        return (
            Table(ints, floats, start, length, inner)
            if type(kind) is TableType
            else inner(ints, floats, start)
        )

    return property(read)


def _view_class(kind: StructType, twins: dict[Any, Any]) -> type[View]:
    if kind not in twins:
        cls = kind.cls
        members = {name: getattr(cls, name, None) for name in dir(cls)}
        methods = {name: twins[f] for name, f in members.items() if callable(f) and f in CALL_TEMPLATES}
        fields = {name: _field(slot.word, kind.field_type(name), twins) for name, slot in cls._slots.items()}
        twins[kind] = type(cls.__name__, (View,), {"__slots__": (), **methods, **fields})
    return twins[kind]


class _NumPyArray(np.ndarray):
    """Its entries are Python's numbers, whose comparisons can be added up."""

    def __getitem__(self, index: Any) -> Any:
        entry = super().__getitem__(index)
        return entry.item() if isinstance(entry, np.generic) else entry


def inside(argument: Any, twins: dict[Any, Any]) -> Any:
    """An entry's argument as compiled code sees it."""
    if isinstance(argument, Struct):
        whole: Any = argument._block.base  # a Struct and those inside it share one block of memory
        start = (argument.address - whole.ctypes.data) // whole.itemsize
        memory = memoryview(whole).cast("B")
        return _view_class(argument._numba_type_, twins)(memory.cast("q"), memory.cast("d"), start)
    if isinstance(argument, np.ndarray):
        return argument.view(_NumPyArray)
    return argument.item() if isinstance(argument, np.generic) else argument


TWINS: dict[Any, Any] = {
    arrays.lanes_over: lambda count: map(Part, range(0, count, WIDTH)),
    arrays.lanes_at: Part,
    arrays.wide_lanes_at: lambda start: Part(start, WIDE),
    arrays.in_use: lambda part, count: Mask([part.start + lane < count for lane in range(part.width)]),
    arrays.spread: lambda x, part: Lanes(Lanes.entries_of(x, part.width)),
    arrays.start_of: lambda part: part.start,
    arrays.window: lambda vector, start, count: Array(vector.memory, Lanes, vector.start + start, count),
    arrays.flat: lambda matrix: Array(matrix.memory, Lanes, matrix.start, matrix.rows * matrix.stride),
    arrays.first_rows: lambda matrix, count: replace(matrix, rows=count),
    as_floats: lambda vector: Array(vector, Lanes, 0, len(vector)),
    gather: lambda vector, indices: Lanes([vector[int(index)] for index in indices.entries]),
}
