"""Registers the fields, tables and methods of a Struct with numba."""

import operator
from typing import Any, NamedTuple

from numba import types
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global
from numba.extending import (
    NativeValue,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    type_callable,
    unbox,
)

from lsdop.engine.arrays import ArrayType, check_bounds, make_array
from lsdop.engine.lanes import F64, I64
from lsdop.engine.lowering import CALL_TEMPLATES


class Slot(NamedTuple):
    """Where a field stands in a Struct's header, and what it holds."""

    word: int
    kind: Any


class StructType(types.Type):
    """A Struct class together with the classes of the Structs inside it."""

    def __init__(self, cls: Any, nested: tuple[tuple[str, types.Type], ...]) -> None:
        self.cls, self.nested = cls, dict(nested)
        super().__init__(f"{cls.__module__}.{cls.__qualname__}[{', '.join(map(str, self.nested.values()))}]")

    @property
    def key(self) -> Any:
        # Not the name, since a notebook or a reload can define a new class with the same name.
        return self.cls, *self.nested.values()

    def field_type(self, name: str) -> types.Type:
        return self.nested[name] if name in self.nested else self.cls._slots[name].kind


class TableType(types.Type):
    def __init__(self, item: StructType) -> None:
        self.item = item
        super().__init__(f"Table[{item}]")

    @property
    def key(self) -> Any:
        return self.item


register_model(StructType)(lambda manager, kind: models.PrimitiveModel(manager, kind, I64.as_pointer()))


@register_model(TableType)
class _TableModel(models.StructModel):
    def __init__(self, manager: Any, kind: TableType) -> None:
        super().__init__(manager, kind, [("offsets", types.CPointer(types.int64)), ("count", types.int64)])


@unbox(StructType)
def _unbox(kind: StructType, struct: Any, unboxer: Any) -> NativeValue:
    address = unboxer.pyapi.object_getattr_string(struct, "address")
    pointer = unboxer.builder.bitcast(unboxer.pyapi.long_as_voidptr(address), I64.as_pointer())
    unboxer.pyapi.decref(address)
    return NativeValue(pointer)


@infer_getattr
class _Attributes(AttributeTemplate):
    key = StructType

    def generic_resolve(self, struct: StructType, name: str) -> types.Type | None:
        if name in struct.cls._slots:
            return struct.field_type(name)
        template = CALL_TEMPLATES.get(getattr(struct.cls, name, len))
        return template and types.BoundFunction(template, struct)


@lower_getattr_generic(StructType)
def _read_field(context: Any, builder: Any, struct: StructType, block: Any, name: str) -> Any:
    word, kind = struct.cls._slots[name].word, struct.field_type(name)

    def header(offset: int) -> Any:
        return builder.load(builder.gep(block, [I64(word + offset)]))

    if kind == types.float64:
        return builder.bitcast(header(0), F64)
    if kind in (types.int64, types.boolean):
        return context.cast(builder, header(0), types.int64, kind)
    start = builder.gep(block, [header(0)])
    if isinstance(kind, ArrayType):
        shape = (1, 2, 3) if kind.ndim == 2 else (1,)
        return make_array(context, builder, kind, start, *map(header, shape))
    if isinstance(kind, TableType):
        table = context.make_helper(builder, kind)
        table.offsets, table.count = start, header(1)
        return table._getvalue()
    return start


@lower_setattr_generic(StructType)
def _write_field(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    word, kind = signature.args[0].cls._slots[name]
    if not isinstance(kind, types.Number | types.Boolean):
        raise TypeError(f"compiled code can only assign to numbers, and {name} is not one")
    value = context.cast(builder, values[1], signature.args[1], kind)
    bits = builder.zext(value, I64) if kind == types.boolean else builder.bitcast(value, I64)
    builder.store(bits, builder.gep(values[0], [I64(word)]))


type_callable(len)(lambda context: lambda table: types.int64 if isinstance(table, TableType) else None)


@infer_global(operator.getitem)
class _GetItem(AbstractTemplate):
    def generic(self, arguments: Any, keywords: Any) -> Any:
        table = arguments[0]
        return table.item(table, types.int64) if isinstance(table, TableType) else None


@infer_global(operator.setitem)
class _SetItem(AbstractTemplate):
    def generic(self, arguments: Any, keywords: Any) -> Any:
        table = arguments[0]
        return types.none(table, types.int64, table.item) if isinstance(table, TableType) else None


def _entry(context: Any, builder: Any, signature: Any, values: Any) -> tuple[Any, Any]:
    """Emit the start of a table, and the address of one item's offset from that start."""
    table = context.make_helper(builder, signature.args[0], values[0])
    check_bounds(context, builder, values[1], table.count)
    return table.offsets, builder.gep(table.offsets, [values[1]])


@lower_builtin(operator.getitem, TableType, types.Integer)
def _get_item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    start, offset = _entry(context, builder, signature, values)
    return builder.gep(start, [builder.load(offset)])


@lower_builtin(operator.setitem, TableType, types.Integer, StructType)
def _set_item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    start, offset = _entry(context, builder, signature, values)
    distance = builder.sub(builder.ptrtoint(values[2], I64), builder.ptrtoint(start, I64))
    builder.store(builder.ashr(distance, I64(3)), offset)
    return context.get_dummy_value()


@lower_builtin(len, TableType)
def _length(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return context.make_helper(builder, signature.args[0], values[0]).count
