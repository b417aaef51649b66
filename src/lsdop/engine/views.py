"""Lets compiled code read a NumPy vector by lanes."""

from typing import Any

from numba.extending import intrinsic

from lsdop.engine.arrays import FLOATS, make_array


@intrinsic
def as_floats(context: Any, vector: Any) -> Any:
    """A contiguous vector of floats, without a copy. It has no padding: read whole parts only."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array = context.make_array(vector)(context, builder, values[0])
        return make_array(context, builder, FLOATS, array.data, array.nitems)

    return FLOATS(vector), generate
