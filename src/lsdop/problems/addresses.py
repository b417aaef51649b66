"""How users' compiled code reaches memory, machine code and Python objects by their addresses."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from lsdop.engine.lanes import I64


def pointer_as(kind: types.Type) -> Any:
    """An intrinsic that reads a problem or an address as a pointer of this kind."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        is_address = values[0].type == I64
        return builder.inttoptr(values[0], context.get_value_type(kind)) if is_address else values[0]

    return intrinsic(lambda typing, source: (kind(source), emit))


@intrinsic
def vector_at(typing: Any, address: Any, length: Any) -> Any:
    """Like `numba.carray`, which code without reference counts cannot call."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array = context.make_array(signature.return_type)(context, builder)
        data = builder.inttoptr(values[0], array.data.type)
        context.populate_array(array, data=data, shape=values[1:], strides=[I64(8)], itemsize=8, meminfo=None)
        return array._getvalue()

    return types.float64[::1](types.int64, types.int64), emit


@intrinsic
def call_entry(typing: Any, address: Any, arguments: Any) -> Any:
    """Call compiled code at an address. Each Struct is passed as its address."""
    kinds = [types.unliteral(kind) for kind in arguments]

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = context.call_conv.get_function_type(types.float64, kinds)
        result, fault = (cgutils.alloca_once(builder, each.pointee) for each in kind.args[:2])
        packed = context.get_arg_packer(kinds).as_arguments(builder, cgutils.unpack_tuple(builder, values[1]))
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), [result, fault, *packed])
        return builder.load(result)

    return types.float64(types.int64, arguments), emit


@intrinsic(prefer_literal=True)
def call_host(typing: Any, host: Any, method: Any, arrays: Any) -> Any:
    """Call a method of a Python object.

    An exception, including Ctrl-C, propagates through the compiled code.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        api, environment = context.get_python_api(builder), context.get_env_manager(builder)
        lock, boxes = api.gil_ensure(), []
        for kind, value in zip(arrays, cgutils.unpack_tuple(builder, values[2], len(arrays)), strict=True):
            context.nrt.incref(builder, kind, value)  # boxing takes a reference
            boxes.append(api.from_native_value(kind, value, environment))
        answer = api.call_method(builder.inttoptr(values[0], api.pyobj), method.literal_value, boxes)
        for each in (*boxes, answer):
            api.decref(each)
        api.gil_release(lock)
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, answer)):
            context.call_conv.return_exc(builder)
        return context.get_dummy_value()

    return (types.none(host, method, arrays), emit) if isinstance(method, types.StringLiteral) else None
