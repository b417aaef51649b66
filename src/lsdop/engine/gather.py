"""Reads one entry of a vector for each lane.

It does no arithmetic, so both implementations give the same bits.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from lsdop.engine.arrays import FLOATS, check_bounds, padded_columns
from lsdop.engine.lanes import F64, I32, I64, LANES, WIDTH, WORDS, as_vector

_STRETCH = I64(2 * WIDTH)  # what one permutation picks from
# Up to this length, permuting each stretch of a vector beats AVX-512's own gather.
_MOST_TO_PERMUTE = 64


def _load_each(context: Any, builder: Any, array: Any, indices: Any) -> Any:
    entries = ir.Constant(context.get_value_type(LANES), ir.Undefined)
    for lane in map(I32, range(WIDTH)):
        index = builder.extract_element(indices, lane)
        check_bounds(context, builder, index, padded_columns(builder, array))
        entries = builder.insert_element(entries, builder.load(builder.gep(array.data, [index])), lane)
    return entries


def _permute_stretch(context: Any, builder: Any, array: Any, indices: Any, start: Any) -> Any:
    """Pick from the sixteen entries at `start`, by the indices' last four bits."""
    lanes = context.get_value_type(LANES)
    second = builder.add(start, I64(WIDTH))
    second = builder.select(builder.icmp_signed("<", second, array.columns), second, start)
    low, high = (
        builder.load(builder.bitcast(builder.gep(array.data, [at]), lanes.as_pointer()), align=8)
        for at in (start, second)
    )
    signature = ir.FunctionType(lanes, [lanes, indices.type, lanes])
    permute = cgutils.get_or_insert_function(builder.module, signature, "llvm.x86.avx512.vpermi2var.pd.512")
    return builder.call(permute, [low, indices, high])


def _gather_natively(builder: Any, array: Any, indices: Any) -> Any:
    lanes, mask = ir.VectorType(F64, WIDTH), ir.VectorType(ir.IntType(1), WIDTH)
    operands = [
        lanes(None),
        builder.bitcast(array.data, cgutils.voidptr_t),
        indices,
        mask([1] * WIDTH),
        I32(8),
    ]
    signature = ir.FunctionType(lanes, [operand.type for operand in operands])
    name = "llvm.x86.avx512.mask.gather.qpd.512"
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), operands)


def _pick_from_long(context: Any, builder: Any, array: Any, indices: Any, entries: Any) -> None:
    """Correct the `entries` of the first stretch. Single loads here would crowd the caller's registers."""
    with builder.if_else(builder.icmp_signed(">", array.columns, I64(_MOST_TO_PERMUTE))) as (longest, long):
        with longest:
            builder.store(_gather_natively(builder, array, indices), entries)
        with long, cgutils.for_range_slice(builder, _STRETCH, array.columns, _STRETCH) as (start, _):
            here = builder.icmp_signed(">=", indices, as_vector(context, builder, start, types.int64, WORDS))
            picked = _permute_stretch(context, builder, array, indices, start)
            builder.store(builder.select(here, picked, builder.load(entries)), entries)


@intrinsic
def gather(context: Any, vector: Any, indices: Any) -> Any:
    """The entries of `vector` at the `indices`, one per lane."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array = context.make_helper(builder, FLOATS, values[0])
        numbers = builder.fptosi(values[1], ir.VectorType(I64, WIDTH))
        if context.enable_boundscheck or "+avx512f" not in context.codegen().magic_tuple()[2].split(","):
            return _load_each(context, builder, array, numbers)
        entries = cgutils.alloca_once_value(
            builder, _permute_stretch(context, builder, array, numbers, I64(0))
        )
        with builder.if_then(builder.icmp_signed(">", array.columns, _STRETCH), likely=False):
            _pick_from_long(context, builder, array, numbers, entries)
        return builder.load(entries)

    return LANES(FLOATS, LANES), generate
