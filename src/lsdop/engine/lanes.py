"""Eight numbers that compiled code treats as one.

Each lane is independent work, such as one individual. LLVM maps the lanes to whatever registers the CPU has
and never reorders or fuses the arithmetic, so every CPU gives the same bits. Lanes take Python's arithmetic
and comparisons, `abs`, `min` and `max`; a scalar operand stands in every lane.

Wide lanes are twelve: a whole vector and half of one. They serve a batch of nine to twelve in one pass.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 8
WIDE = WIDTH + WIDTH // 2

Lanes: TypeAlias = Any  # of float64
Words: TypeAlias = Any  # of uint64
Mask: TypeAlias = Any  # of bool

I32, I64, F64 = ir.IntType(32), ir.IntType(64), ir.DoubleType()


class VectorType(types.Type):
    def __init__(self, scalar: types.Type, width: int = WIDTH) -> None:
        self.scalar, self.width = scalar, width
        super().__init__(f"lanes({scalar}, {width})")

    def resized(self, width: int) -> "VectorType":
        return VectorType(self.scalar, width)


LANES, WORDS, MASK = VectorType(types.float64), VectorType(types.int64), VectorType(types.boolean)


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: VectorType) -> None:
        scalar = manager.lookup(kind.scalar).get_value_type()
        # LLVM would take a vector of twelve apart into single numbers.
        whole, half = ir.VectorType(scalar, WIDTH), ir.VectorType(scalar, WIDE - WIDTH)
        super().__init__(manager, kind, whole if kind.width == WIDTH else ir.LiteralStructType([whole, half]))


def vectors_of(builder: Any, value: Any) -> list[Any]:
    """The one or two machine vectors that hold some lanes."""
    return [value] if isinstance(value.type, ir.VectorType) else cgutils.unpack_tuple(builder, value, 2)


def vector_types(context: Any, kind: VectorType) -> list[Any]:
    held = context.get_value_type(kind)
    return [held] if kind.width == WIDTH else list(held.elements)


def joined(builder: Any, vectors: list[Any]) -> Any:
    return vectors[0] if len(vectors) == 1 else cgutils.make_anonymous_struct(builder, vectors)


def _on_each(builder: Any, emit: Callable[..., Any], *operands: Any) -> list[Any]:
    together = zip(*(vectors_of(builder, operand) for operand in operands), strict=True)
    return [emit(builder, *vectors) for vectors in together]


def _lanewise(builder: Any, emit: Callable[..., Any], *operands: Any) -> Any:
    return joined(builder, _on_each(builder, emit, *operands))


def _shuffle(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(I32, len(order)), order))


def as_vector(context: Any, builder: Any, value: Any, kind: types.Type, wanted: VectorType) -> Any:
    """Emit `value` as a vector, repeating a scalar in every lane."""
    if kind == wanted:
        return value
    scalar = context.cast(builder, value, kind, wanted.scalar)
    empties = [ir.Constant(each, ir.Undefined) for each in vector_types(context, wanted)]
    firsts = [builder.insert_element(empty, scalar, I32(0)) for empty in empties]
    return joined(builder, [_shuffle(builder, first, [0] * first.type.count) for first in firsts])


def _llvm(builder: Any, name: str, vector: Any) -> Any:
    signature = ir.FunctionType(vector.type, [vector.type])
    symbol = f"llvm.{name}.v{vector.type.count}f64"
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, symbol), [vector])


def _greater(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


def _lesser(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), a, b)


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


_Builder = ir.IRBuilder
# Python's operations, the type of their operands, the type of the result, and the instruction.
_BINARY: list[tuple[list[Any], VectorType, VectorType, Callable[..., Any]]] = [
    ([operator.add, operator.iadd], LANES, LANES, _Builder.fadd),
    ([operator.sub, operator.isub], LANES, LANES, _Builder.fsub),
    ([operator.mul, operator.imul], LANES, LANES, _Builder.fmul),
    ([operator.truediv], LANES, LANES, _Builder.fdiv),
    ([max], LANES, LANES, _greater),
    ([min], LANES, LANES, _lesser),
    ([operator.lt], LANES, MASK, _comparison("<")),
    ([operator.le], LANES, MASK, _comparison("<=")),
    ([operator.gt], LANES, MASK, _comparison(">")),
    ([operator.ge], LANES, MASK, _comparison(">=")),
    ([operator.eq], LANES, MASK, _comparison("==")),
    ([operator.ne], LANES, MASK, _comparison("!=")),
    ([operator.and_], MASK, MASK, _Builder.and_),
    ([operator.or_], MASK, MASK, _Builder.or_),
    ([operator.add], WORDS, WORDS, _Builder.add),
    ([operator.and_], WORDS, WORDS, _Builder.and_),
    ([operator.or_], WORDS, WORDS, _Builder.or_),
    ([operator.xor, operator.ixor], WORDS, WORDS, _Builder.xor),
    ([operator.lshift], WORDS, WORDS, _Builder.shl),
    ([operator.rshift], WORDS, WORDS, _Builder.lshr),
]


def _define_binary(operation: Any) -> None:
    rows = {
        kind.resized(width): (result.resized(width), emit)
        for operations, kind, result, emit in _BINARY
        for width in (WIDTH, WIDE)
        if operation in operations
    }

    def operand_kind(a: types.Type, b: types.Type) -> Any:
        vector, other = (a, b) if isinstance(a, VectorType) else (b, a)
        return vector if vector in rows and (other == vector or isinstance(other, types.Number)) else None

    @type_callable(operation)
    def _(context: Any) -> Any:
        return lambda a, b=None: rows[kind][0] if (kind := operand_kind(a, b)) else None

    @lower_builtin(operation, VectorType, VectorType)
    @lower_builtin(operation, VectorType, types.Number)
    @lower_builtin(operation, types.Number, VectorType)
    def _(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = operand_kind(*signature.args)
        operands = (
            as_vector(context, builder, *each, kind) for each in zip(values, signature.args, strict=True)
        )
        return _lanewise(builder, rows[kind][1], *operands)


def _define_unary(operation: Any, emit: Callable[..., Any]) -> None:
    type_callable(operation)(lambda context: lambda x: x if x in (LANES, LANES.resized(WIDE)) else None)
    lower_builtin(operation, VectorType)(
        lambda context, builder, _, values: _lanewise(builder, emit, *values)
    )


for _operation in dict.fromkeys(operation for row in _BINARY for operation in row[0]):
    _define_binary(_operation)
_define_unary(abs, lambda builder, x: _llvm(builder, "fabs", x))
_define_unary(operator.neg, _Builder.fneg)


def _operation_on(
    kind: VectorType, result: types.Type, merge: Callable[..., Any] | None = None
) -> Callable[[Callable[..., Any]], Any]:
    """Make a one-argument compiled operation from the function that emits its instructions.

    If `merge` is given, it takes wide lanes too. `merge` combines the results for their two vectors.
    """

    def define(emit: Callable[..., Any]) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            if merge and signature.args[0] == kind.resized(WIDE):
                return merge(builder, *_on_each(builder, emit, values[0]))
            return emit(builder, as_vector(context, builder, values[0], signature.args[0], kind))

        def typer(context: Any, x: types.Type) -> Any:
            return (x if result == kind and x == kind.resized(WIDE) else result)(x), generate

        typer.__name__, typer.__doc__ = emit.__name__, emit.__doc__
        return intrinsic(typer)

    return define


def _fold(builder: Any, vector: Any, combine: Callable[..., Any]) -> Any:
    """Combine the upper half of the lanes with the lower half until one is left."""
    half = vector.type.count // 2
    while half:
        lower, upper = (_shuffle(builder, vector, list(range(at, at + half))) for at in (0, half))
        vector, half = combine(builder, lower, upper), half // 2
    return builder.extract_element(vector, I32(0))


@_operation_on(LANES, LANES)
def broadcast(builder: Any, x: Any) -> Any:
    """A scalar in every lane."""
    return x


@_operation_on(LANES, LANES, merge=lambda builder, *vectors: joined(builder, list(vectors)))
def sqrt(builder: Any, x: Any) -> Any:
    return _llvm(builder, "sqrt", x)


@_operation_on(LANES, LANES)
def floor(builder: Any, x: Any) -> Any:
    return _llvm(builder, "floor", x)


@_operation_on(LANES, LANES)
def count_from(builder: Any, x: Any) -> Any:
    """x, x + 1, ..., x + 7."""
    return builder.fadd(x, ir.Constant(x.type, [float(lane) for lane in range(WIDTH)]))


@_operation_on(LANES, types.float64, merge=lambda builder, first, _: first)
def first_lane(builder: Any, x: Any) -> Any:
    return builder.extract_element(x, I32(0))


@_operation_on(LANES, types.float64, merge=_greater)
def greatest(builder: Any, x: Any) -> Any:
    return _fold(builder, x, _greater)


@_operation_on(LANES, types.float64)
def total(builder: Any, x: Any) -> Any:
    """The sum of the lanes, in an order that is the same on every CPU."""
    return _fold(builder, x, _Builder.fadd)


@_operation_on(MASK, types.boolean, merge=_Builder.or_)
def any_lane(builder: Any, mask: Any) -> Any:
    bits = ir.IntType(mask.type.count)
    return builder.icmp_unsigned("!=", builder.bitcast(mask, bits), bits(0))


@_operation_on(MASK, types.int64)
def lane_bits(builder: Any, mask: Any) -> Any:
    """An integer with a bit per true lane."""
    return builder.zext(builder.bitcast(mask, ir.IntType(WIDTH)), I64)


@_operation_on(MASK, types.int64)
def first_true(builder: Any, mask: Any) -> Any:
    """The number of the first true lane, or WIDTH if there is none."""
    return builder.zext(builder.cttz(builder.bitcast(mask, ir.IntType(WIDTH)), cgutils.false_bit), I64)


@_operation_on(LANES, WORDS)
def to_bits(builder: Any, x: Any) -> Any:
    return builder.bitcast(x, ir.VectorType(I64, WIDTH))


@_operation_on(WORDS, LANES)
def from_bits(builder: Any, words: Any) -> Any:
    return builder.bitcast(words, ir.VectorType(F64, WIDTH))


def _half_words(builder: Any, words: Any, top: Any, half: int) -> Any:
    halves = ir.VectorType(I32, 2 * WIDTH)
    order = [index for at in range(0, 2 * WIDTH, 2) for index in (at + half, 2 * WIDTH + at + 1)]
    sources = builder.bitcast(words, halves), builder.bitcast(top, halves)
    return builder.bitcast(builder.shuffle_vector(*sources, ir.Constant(halves, order)), words.type)


@intrinsic
def split_words(context: Any, words: Any, top: Any) -> Any:
    """The upper and the lower 32 bits of each word, each as the lower half of a word of `top`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return cgutils.pack_array(
            builder, [_half_words(builder, values[0], values[1], half) for half in (1, 0)]
        )

    return types.UniTuple(WORDS, 2)(WORDS, WORDS), generate


@intrinsic
def where(context: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    """`chosen` in the lanes where `mask` is true, and `otherwise` in the rest."""
    kind = LANES.resized(getattr(mask, "width", WIDTH))

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        choices = zip(values[1:], signature.args[1:], strict=True)
        vectors = (as_vector(context, builder, *each, kind) for each in choices)
        return _lanewise(builder, _Builder.select, values[0], *vectors)

    return kind(MASK.resized(kind.width), chosen, otherwise), generate


@intrinsic
def polynomial(context: Any, x: Any, coefficients: Any) -> Any:
    """Horner's rule for a tuple of coefficients, highest power first."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        numbers = cgutils.unpack_tuple(builder, values[1])
        value, *rest = (as_vector(context, builder, number, types.float64, LANES) for number in numbers)
        for coefficient in rest:
            value = builder.fadd(builder.fmul(value, values[0]), coefficient)
        return value

    return LANES(LANES, coefficients), generate


def mask_of_first(context: Any, builder: Any, count: Any, width: int) -> Any:
    limits = vectors_of(builder, as_vector(context, builder, count, types.int64, WORDS.resized(width)))
    numbers = iter(range(width))
    places = [ir.Constant(limit.type, [next(numbers) for _ in range(limit.type.count)]) for limit in limits]
    return _lanewise(
        builder, lambda b, *x: b.icmp_signed("<", *x), joined(builder, places), joined(builder, limits)
    )


@intrinsic
def first_lanes(context: Any, count: Any) -> Any:
    """The mask of the first `count` lanes."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return mask_of_first(context, builder, values[0], WIDTH)

    return MASK(types.int64), generate
