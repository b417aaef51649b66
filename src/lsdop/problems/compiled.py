"""Registers `Problem` as a numba type, so that users' `numba.njit` functions can take one.

They call the engine's cached machine code by its address, so only their own lines are compiled. Cases that
this code declines, such as a change, bad input or a benchmark in Python, go back to the `Problem` itself.
"""

import hashlib
from pathlib import Path
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.core.errors import TypingError
from numba.extending import (
    NativeValue,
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
from lsdop.problems.addresses import call_entry, call_host, pointer_as, vector_at
from lsdop.problems.host import Handle
from lsdop.problems.indicators import Scoreboard
from lsdop.problems.scoring import DECLINED, Clock

# No reference counting here: it would take longer than evaluating a point.
_HOT = {"_nrt": False, "forceinline": True}


_CLOCK = Clock.endless()._numba_type_
_HANDLE = Handle()._numba_type_
# A user's function with `cache=True` embeds this code and these layouts, so the type's name depends on them.
_LAYOUTS = repr([list(each._slots) for each in (Handle, Clock, Scoreboard)]).encode()
_CODE = b"".join(Path(__file__).with_stem(name).read_bytes() for name in ("compiled", "addresses"))
_REVISION = hashlib.sha256(_CODE + _LAYOUTS).hexdigest()[:8]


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


_handle, _clock_at = pointer_as(_HANDLE), pointer_as(_CLOCK)


@register_jitable(**_HOT)
def _tick(problem: Any) -> None:
    handle = _handle(problem)
    handle.ticks -= 1
    if handle.ticks <= 0:
        call_host(handle.host, "visit", ())


@register_jitable(**_HOT)
def _fill(problem: Any, values: Any, x: Any, coordinates: Any) -> None:
    _tick(problem)
    to = _handle(problem)
    if (
        not to.score
        or call_entry(to.score, (to.clock, to.composite, to.evaluator, coordinates, values)) == DECLINED
    ):
        _fill_in_python(problem, values, x)


@register_jitable(_nrt=True)
def _fill_in_python(problem: Any, values: Any, x: Any) -> None:
    call_host(_handle(problem).host, "evaluate", (x.copy(), values))


@register_jitable(**_HOT)
def _value_of(problem: Any, point: Any) -> float:
    value = vector_at(_handle(problem).one_value, 1)
    _fill(problem, value, point, point)
    return float(value[0])


@register_jitable(**_HOT)
def _fill_group(problem: Any, values: Any, rows: Any, variables: Any, context: Any) -> None:
    _tick(problem)
    to = _handle(problem)
    arguments = to.clock, to.composite, to.group_evaluator, rows, variables, context, values, 1
    if not to.score_group or call_entry(to.score_group, arguments) == DECLINED:
        _fill_group_in_python(problem, values, rows, variables, context)


@register_jitable(_nrt=True)
def _fill_group_in_python(problem: Any, values: Any, rows: Any, variables: Any, context: Any) -> None:
    call_host(
        _handle(problem).host, "evaluate_group", (values, rows.copy(), variables.copy(), context.copy())
    )


def _is_array(x: Any, dtype: types.Type) -> bool:
    return isinstance(x, types.Array) and x.dtype == dtype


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


@overload_method(PROBLEM, "evaluate_group", strict=False, inline="always")
def _(problem: Any, rows: Any, variables: Any, context: Any) -> Any:
    def of_rows(problem: Any, rows: Any, variables: Any, context: Any) -> Any:
        values = np.empty(len(rows))
        _fill_group(problem, values, rows, variables, context)
        return values

    def of_one_row(problem: Any, rows: Any, variables: Any, context: Any) -> Any:
        value = vector_at(_handle(problem).one_value, 1)
        _fill_group(problem, value, np.expand_dims(rows, 0), variables, context)
        return value[0]

    def of_other_numbers(problem: Any, rows: Any, variables: Any, context: Any) -> Any:
        group, vector = np.asarray(variables).astype(np.int64), np.asarray(context).astype(np.float64)
        return problem.evaluate_group(np.asarray(rows).astype(np.float64), group, vector)

    _check_numbers(rows)
    if not isinstance(getattr(variables, "dtype", None), types.Integer) or getattr(variables, "ndim", 1) != 1:
        raise TypingError(f"`variables` should be a vector of whole numbers; got {variables}.")
    if not isinstance(context, types.Array | types.Sequence) or getattr(context, "ndim", 1) != 1:
        raise TypingError(f"`context` should be a vector that holds a complete solution; got {context}.")
    kinds = (rows, types.float64), (variables, types.int64), (context, types.float64)
    if not all(_is_array(*each) for each in kinds) or context.layout != "C":
        return of_other_numbers
    return of_one_row if rows.ndim == 1 else of_rows


@overload_method(PROBLEM, "deploy", strict=False)
def _(problem: Any, x: Any) -> Any:
    _check_numbers(x)
    return lambda problem, x: call_host(_handle(problem).host, "deploy", (np.asarray(x).copy(),))


@overload_method(PROBLEM, "log", strict=False)
def _(problem: Any, name: Any, value: Any) -> Any:
    if types.unliteral(name) != types.unicode_type or not isinstance(value, types.Number | types.Boolean):
        raise TypingError(f"`problem.log` takes a name and one number; got {name} and {value}.")
    return lambda problem, name, value: call_host(_handle(problem).host, "log", (str(name), value * 1.0))


def _is_finished(problem: Any) -> bool:
    _tick(problem)  # a loop that never evaluates must be stoppable too
    clock = _clock_at(_handle(problem).clock)
    clock.looks += 1
    return clock.finished


def _evaluations_to_change(problem: Any) -> int:
    return (problem.environment + 1) * problem.frequency - problem.evaluations


_READERS = {
    "dimension": lambda problem: _handle(problem).dimension,
    "frequency": lambda problem: _handle(problem).frequency,
    "environments": lambda problem: _handle(problem).environments,
    "maximize": lambda problem: _handle(problem).maximize,
    "lower": lambda problem: vector_at(_handle(problem).lower, _handle(problem).dimension),
    "upper": lambda problem: vector_at(_handle(problem).upper, _handle(problem).dimension),
    "environment": lambda problem: _clock_at(_handle(problem).clock).environment,
    "evaluations": lambda problem: _clock_at(_handle(problem).clock).scoreboard.evaluations,
    "evaluations_to_change": _evaluations_to_change,
    "finished": _is_finished,
}
for _name, _reader in _READERS.items():
    overload_attribute(PROBLEM, _name, strict=False)(lambda problem, reader=_reader: reader)
