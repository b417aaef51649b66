"""The twins of engine/lanes.py: eight or twelve Python numbers, which no operation changes in place."""

import functools
import math
import operator
import struct
from collections.abc import Callable, Iterable
from itertools import starmap
from typing import Any, ClassVar

from lsdop.engine import lanes
from lsdop.engine.lanes import WIDTH
from lsdop.engine.uncompiled.scalars import divide, signed, square_root

_FLOATS, _WORDS = struct.Struct(f"{WIDTH}d"), struct.Struct(f"{WIDTH}q")


class Vector:
    scalar: ClassVar[Any]  # converts a number to this kind
    __array_ufunc__ = None  # otherwise a NumPy number on the left would treat it as an object array

    def __init__(self, entries: Iterable[Any]) -> None:
        self.entries = tuple(entries)

    @classmethod
    def entries_of(cls, x: Any, width: int = WIDTH) -> tuple[Any, ...]:
        """The entries of x. A scalar is repeated in every lane."""
        return x.entries if isinstance(x, cls) else (cls.scalar(x),) * width

    @classmethod
    def lanewise(cls, operation: Callable[[Any, Any], Any], a: Any, b: Any) -> Iterable[Any]:
        width = len((a if isinstance(a, cls) else b).entries)
        return starmap(operation, zip(cls.entries_of(a, width), cls.entries_of(b, width), strict=True))

    def __bool__(self) -> bool:
        raise TypeError("lanes have no single truth value: use `where` or `any_lane`")

    def __repr__(self) -> str:
        return f"{type(self).__name__}{self.entries}"


class Lanes(Vector):
    scalar = float

    def __neg__(self) -> "Lanes":
        return Lanes(map(operator.neg, self.entries))

    def __abs__(self) -> "Lanes":
        return Lanes(map(abs, self.entries))


class Words(Vector):
    scalar = staticmethod(signed)


class Mask(Vector):
    scalar = bool


def _define(kind: type[Vector], result: type[Vector], **operations: Callable[[Any, Any], Any]) -> None:
    def lanewise(operation: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
        if not isinstance(a, operands) or not isinstance(b, operands):
            return NotImplemented
        return result(kind.lanewise(operation, a, b))

    operands = kind, int, float
    for name, operation in operations.items():
        setattr(kind, f"__{name}__", lambda a, b, operation=operation: lanewise(operation, a, b))
        setattr(kind, f"__r{name}__", lambda b, a, operation=operation: lanewise(operation, a, b))


_define(Lanes, Lanes, add=operator.add, sub=operator.sub, mul=operator.mul, truediv=divide)
_define(Lanes, Mask, lt=operator.lt, le=operator.le, gt=operator.gt, ge=operator.ge, eq=operator.eq)
_define(Lanes, Mask, ne=lambda a, b: a < b or a > b)  # false if one is NaN
_define(Mask, Mask, **{"and": operator.and_, "or": operator.or_})
_define(
    Words,
    Words,
    add=lambda a, b: signed(a + b),
    xor=operator.xor,
    **{"and": operator.and_, "or": operator.or_},
)
_define(Words, Words, lshift=lambda a, b: signed(a << b), rshift=lambda a, b: signed(a % 2**64 >> b))


def _greater(a: float, b: float) -> float:
    return a if a > b else b


def _lesser(a: float, b: float) -> float:
    return a if a < b else b


def _extreme(of_scalars: Callable[..., Any], of_lane: Callable[..., float], *operands: Any) -> Any:
    if Lanes in map(type, operands):
        return Lanes(Lanes.lanewise(of_lane, *operands))
    return of_scalars(*operands)


def _fold(combine: Callable[[float, float], float], x: Any) -> float:
    entries = Lanes.entries_of(x)
    if len(entries) > WIDTH:
        return combine(_fold(combine, Lanes(entries[:WIDTH])), _fold(combine, Lanes(entries[WIDTH:])))
    while half := len(entries) // 2:
        entries = tuple(map(combine, entries[:half], entries[half:]))
    return entries[0]


def _floor(x: float) -> float:
    return math.copysign(math.floor(x), x) if math.isfinite(x) else x


def _where(mask: Mask, chosen: Any, otherwise: Any) -> Lanes:
    width = len(mask.entries)
    choices = zip(
        mask.entries, Lanes.entries_of(chosen, width), Lanes.entries_of(otherwise, width), strict=True
    )
    return Lanes([a if is_chosen else b for is_chosen, a, b in choices])


def _split_words(words: Any, top: Any) -> tuple[Words, Words]:
    low = 2**32 - 1
    return (words >> 32) | (top & ~low), (words & low) | (top & ~low)


def _polynomial(x: Lanes, coefficients: tuple[float, ...]) -> Lanes:
    values = Lanes.entries_of(coefficients[0])
    for coefficient in coefficients[1:]:
        values = tuple([value * at + coefficient for value, at in zip(values, x.entries, strict=True)])
    return Lanes(values)


TWINS: dict[Any, Any] = {
    max: functools.partial(_extreme, max, _greater),
    min: functools.partial(_extreme, min, _lesser),
    lanes.broadcast: lambda x: Lanes(Lanes.entries_of(x)),
    lanes.sqrt: lambda x: Lanes(map(square_root, Lanes.entries_of(x))),
    lanes.floor: lambda x: Lanes(map(_floor, Lanes.entries_of(x))),
    lanes.count_from: lambda x: Lanes(map(operator.add, Lanes.entries_of(x), range(WIDTH))),
    lanes.first_lane: lambda x: Lanes.entries_of(x)[0],
    lanes.greatest: functools.partial(_fold, _greater),
    lanes.total: functools.partial(_fold, operator.add),
    lanes.any_lane: lambda mask: any(Mask.entries_of(mask)),
    lanes.lane_bits: lambda mask: sum(map(operator.lshift, Mask.entries_of(mask), range(WIDTH))),
    lanes.first_true: lambda mask: (*Mask.entries_of(mask), True).index(True),
    lanes.to_bits: lambda x: Words(_WORDS.unpack(_FLOATS.pack(*Lanes.entries_of(x)))),
    lanes.from_bits: lambda words: Lanes(_FLOATS.unpack(_WORDS.pack(*Words.entries_of(words)))),
    lanes.split_words: _split_words,
    lanes.where: _where,
    lanes.polynomial: _polynomial,
    lanes.first_lanes: lambda count: Mask([lane < count for lane in range(WIDTH)]),
}
