"""Teaches numba a `Problem`, so that users' `numba.njit` functions take one.

They call the engine's cached machine code by its address, so only their own lines are compiled. Whatever that
code declines, such as a change, bad input or a benchmark in Python, goes back to the `Problem` itself.
"""

import hashlib
import time
from pathlib import Path
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.core.errors import TypingError
from numba.extending import (
    NativeValue,
    intrinsic,
    lower_builtin,
    models,
    overload,
    overload_attribute,
    overload_method,
    register_jitable,
    register_model,
    unbox,
)

from lsdop.engine.lanes import I64
from lsdop.engine.structs import Struct, zeros
from lsdop.problems.indicators import Scoreboard
from lsdop.problems.readings import Readings
from lsdop.problems.timeline import DECLINED, Clock

# Python is visited about this often, where Ctrl-C is noticed and other threads get their turn.
_SECONDS_PER_VISIT = 0.02
_MOST_TICKS = 16_384
# Counting references to its arrays would take longer than evaluating a point.
_HOT = {"_nrt": False, "forceinline": True}
_CONSTANTS = ("dimension", "frequency", "environments", "maximize")
_VECTOR = types.Array(types.float64, 1, "A")


class Handle(Struct):
    """All that compiled code holds of a problem."""

    dimension: int
    frequency: int
    environments: int
    maximize: bool
    ticks: int  # uses left until Python is visited
    # Addresses: of arrays, of a `Host`, and of `timeline._score` with its Structs, if it applies.
    lower: int
    upper: int
    one_value: int
    host: int
    score: int
    clock: int
    composite: int
    evaluator: int


class Host:
    """The Python side, which keeps alive what the handle points to."""

    def __init__(self, problem: Any) -> None:
        self.problem, timeline, landscape = problem, problem.timeline, problem.timeline.landscape
        self.arrays = {"lower": problem.lower, "upper": problem.upper, "one_value": np.empty(1)}
        fields = {name: getattr(problem, name) for name in _CONSTANTS}
        fields |= {name: array.ctypes.data for name, array in self.arrays.items()}
        if landscape.is_compiled:
            fields |= {"composite": landscape.composite.address, "evaluator": landscape.evaluator.address}
            fields["score"] = timeline.linked_score().address
        self.handle = Handle(host=id(self), clock=timeline.clock.address, **fields)
        self.address, self.ticks, self.last_visit = self.handle.address, 1, 0.0

    def evaluate(self, x: np.ndarray, values: np.ndarray) -> None:
        values[:] = self.problem(x)

    def deploy(self, x: np.ndarray) -> None:
        self.problem.deploy(x)

    def log(self, name: str, value: float) -> None:
        self.problem.log(name, value)

    def visit(self) -> None:
        now = time.perf_counter()
        fitting = self.ticks * _SECONDS_PER_VISIT / max(now - self.last_visit, 1e-9)
        self.handle.ticks = self.ticks = max(1, int(min(fitting, 2 * self.ticks, _MOST_TICKS)))
        self.last_visit = now


_CLOCK = Clock(readings=Readings(scratch=zeros(0)), scoreboard=Scoreboard.of())._numba_type_
_HANDLE = Handle()._numba_type_
# A function under `cache=True` holds this module's code and these layouts.
_LAYOUTS = repr([list(each._slots) for each in (Clock, Scoreboard)]).encode()
_REVISION = hashlib.sha256(Path(__file__).read_bytes() + _LAYOUTS).hexdigest()[:8]


class ProblemType(types.Callable):
    """`problem(x)` is typed and lowered as `_evaluate(problem, x)`."""

    def get_call_type(self, context: Any, arguments: Any, keywords: Any) -> Any:
        self_first = (self, *arguments)
        return context.resolve_value_type(_evaluate).get_call_type(context, self_first, keywords).as_method()

    def get_call_signatures(self) -> Any:
        return (), False

    def get_impl_key(self, signature: Any) -> Any:
        return ProblemType


PROBLEM = ProblemType(f"lsdop.Problem-{_REVISION}")
register_model(ProblemType)(lambda manager, kind: models.PrimitiveModel(manager, kind, I64.as_pointer()))


@lower_builtin(ProblemType, ProblemType, types.Any)
def _call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    function = context.typing_context.resolve_value_type(_evaluate)
    typed = function.get_call_type(context.typing_context, signature.args, {})
    return context.get_function(function, typed)(builder, values)


@unbox(ProblemType)
def _unbox(kind: ProblemType, problem: Any, unboxer: Any) -> NativeValue:
    builder, api = unboxer.builder, unboxer.pyapi
    address = api.object_getattr_string(problem, "_handle_address")
    failed, pointer = cgutils.is_null(builder, address), cgutils.alloca_once(builder, I64.as_pointer())
    with builder.if_then(builder.not_(failed)):
        builder.store(builder.bitcast(api.long_as_voidptr(address), I64.as_pointer()), pointer)
        api.decref(address)
    return NativeValue(builder.load(pointer), is_error=failed)


def _pointer_as(kind: types.Type) -> Any:
    """An intrinsic that reads a problem or an address as a pointer of this kind."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        is_address = values[0].type == I64
        return builder.inttoptr(values[0], context.get_value_type(kind)) if is_address else values[0]

    return intrinsic(lambda typing, source: (kind(source), emit))


_handle, _clock_at = _pointer_as(_HANDLE), _pointer_as(_CLOCK)


@intrinsic
def _vector_at(typing: Any, address: Any, length: Any) -> Any:
    """Like `numba.carray`, which code without reference counts cannot call."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array = context.make_array(signature.return_type)(context, builder)
        data = builder.inttoptr(values[0], array.data.type)
        context.populate_array(array, data=data, shape=values[1:], strides=[I64(8)], itemsize=8, meminfo=None)
        return array._getvalue()

    return types.float64[::1](types.int64, types.int64), emit


@intrinsic
def _call_score(
    typing: Any, function: Any, clock: Any, composite: Any, evaluator: Any, x: Any, out: Any
) -> Any:
    """Addresses stand for the Structs, which are passed as one word each."""
    kinds = (types.int64,) * 3 + (_VECTOR,) * 2

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = context.call_conv.get_function_type(types.float64, kinds)
        result, fault = (cgutils.alloca_once(builder, each.pointee) for each in kind.args[:2])
        arguments = context.get_arg_packer(kinds).as_arguments(builder, values[1:])
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), [result, fault, *arguments])
        return builder.load(result)

    return types.float64(types.int64, *kinds), emit


@intrinsic(prefer_literal=True)
def _call_host(typing: Any, host: Any, method: Any, arrays: Any) -> Any:
    """An exception in Python, Ctrl-C too, passes through the compiled frames."""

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


@register_jitable(**_HOT)
def _tick(problem: Any) -> None:
    handle = _handle(problem)
    handle.ticks -= 1
    if handle.ticks <= 0:
        _call_host(handle.host, "visit", ())


@register_jitable(**_HOT)
def _fill(problem: Any, values: Any, x: Any, coordinates: Any) -> None:
    _tick(problem)
    to = _handle(problem)
    if (
        not to.score
        or _call_score(to.score, to.clock, to.composite, to.evaluator, coordinates, values) == DECLINED
    ):
        _fill_in_python(problem, values, x)


@register_jitable(_nrt=True)
def _fill_in_python(problem: Any, values: Any, x: Any) -> None:
    _call_host(_handle(problem).host, "evaluate", (x.copy(), values))


@register_jitable(**_HOT)
def _value_of(problem: Any, point: Any) -> float:
    value = _vector_at(_handle(problem).one_value, 1)
    _fill(problem, value, point, point)
    return float(value[0])


def _check_numbers(x: Any) -> None:
    if not isinstance(x, types.Array | types.Sequence) or getattr(x, "ndim", 1) not in (1, 2):
        raise TypingError(f"A point is an array of numbers, and a batch is an array of rows; got {x}.")


def _evaluate(problem: Any, x: Any) -> Any: ...


@overload_method(PROBLEM, "evaluate", jit_options={"forceinline": True})
@overload(_evaluate, jit_options={"forceinline": True})
def _(problem: Any, x: Any) -> Any:
    def of_point(problem: Any, x: Any) -> Any:
        return _value_of(problem, x)

    def of_rows(problem: Any, x: Any) -> Any:
        values = np.empty(len(x))
        _fill(problem, values, x, x.ravel())
        return values

    def of_other_numbers(problem: Any, x: Any) -> Any:
        return _evaluate(problem, np.asarray(x).astype(np.float64))

    _check_numbers(x)
    if not (isinstance(x, types.Array) and x.dtype == types.float64 and x.mutable):
        return of_other_numbers
    return of_point if x.ndim == 1 else of_rows


@overload_method(PROBLEM, "deploy", strict=False)
def _(problem: Any, x: Any) -> Any:
    _check_numbers(x)
    return lambda problem, x: _call_host(_handle(problem).host, "deploy", (np.asarray(x).copy(),))


@overload_method(PROBLEM, "log", strict=False)
def _(problem: Any, name: Any, value: Any) -> Any:
    if types.unliteral(name) != types.unicode_type or not isinstance(value, types.Number | types.Boolean):
        raise TypingError(f"`problem.log` takes a name and one number; got {name} and {value}.")
    return lambda problem, name, value: _call_host(_handle(problem).host, "log", (str(name), value * 1.0))


def _is_finished(problem: Any) -> bool:
    _tick(problem)  # a loop that never evaluates must be stoppable too
    return _clock_at(_handle(problem).clock).finished


def _evaluations_to_change(problem: Any) -> int:
    return (problem.environment + 1) * problem.frequency - problem.evaluations


_READERS = {
    "dimension": lambda problem: _handle(problem).dimension,
    "frequency": lambda problem: _handle(problem).frequency,
    "environments": lambda problem: _handle(problem).environments,
    "maximize": lambda problem: _handle(problem).maximize,
    "lower": lambda problem: _vector_at(_handle(problem).lower, _handle(problem).dimension),
    "upper": lambda problem: _vector_at(_handle(problem).upper, _handle(problem).dimension),
    "environment": lambda problem: _clock_at(_handle(problem).clock).environment,
    "evaluations": lambda problem: _clock_at(_handle(problem).clock).scoreboard.evaluations,
    "evaluations_to_change": _evaluations_to_change,
    "finished": _is_finished,
}
for _name, _reader in _READERS.items():
    overload_attribute(PROBLEM, _name, strict=False)(lambda problem, reader=_reader: reader)
