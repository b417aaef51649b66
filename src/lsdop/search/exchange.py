"""The compiled step between Python's rows and values and an algorithm's batches."""

import math

import numpy as np

from lsdop.algorithms.protocol import LARGE, Algorithm
from lsdop.engine.arrays import lanes_over
from lsdop.engine.elementary import scalar_log
from lsdop.engine.jit import entry, inlined
from lsdop.engine.structs import Floats, Ints, Matrix, Struct, zeros
from lsdop.engine.vectors import WORST, copy_vector
from lsdop.search.scaling import Scaling

# Indices into `Exchange.counts`: the number of values told so far, and of rows that wait for values.
TOLD, ASKED = range(2)
REFUSED = -1


class Exchange(Struct):
    """The box and the current batch. The arrays of bounds hold only the free variables."""

    sign: float  # 1 when maximizing, -1 when minimizing
    best: float  # the best value told since the last change, times `sign`
    worst: float  # the worst such value
    best_row: Floats
    counts: Ints
    free: Ints
    lower: Floats
    upper: Floats
    middle: Floats
    scale: Floats
    context: Floats  # a complete solution, in the user's box
    rows: Matrix  # the batch, also in the user's box
    values: Floats

    @inlined
    def coordinate(self, variable: int, nominal: float) -> float:
        x = self.middle[variable] + self.scale[variable] * nominal
        return min(max(x, self.lower[variable]), self.upper[variable])


def blank_exchange(scaling: Scaling, sign: float, told: int) -> Exchange:
    corner = scaling.box[0]  # it holds the fixed variables
    return Exchange(
        sign=sign,
        best=WORST,
        worst=math.inf,
        best_row=corner,
        counts=np.array([told, 0]),
        context=corner,
        rows=zeros(1, len(corner)),
        values=zeros(1),
        **{name: getattr(scaling, name) for name in ("free", "lower", "upper", "middle", "scale")},
    )


def compressed(values: np.ndarray) -> np.ndarray:
    """Clip values so that their sums cannot overflow. Those beyond LARGE stay beyond it."""
    return np.clip(values, -1e300, 1e300)


@entry
def step(algorithm: Algorithm, exchange: Exchange, told: int, stop: int) -> int:
    """Tell values until `told` have been told in total. Then fill `rows`, up to a total of `stop`.

    Returns the number of rows filled, which is 0 if the algorithm needs more memory. If a value is not
    finite, it does nothing and returns REFUSED. The counts are totals, so repeating a call does no harm.
    """
    counts = exchange.counts
    if told > counts[TOLD]:
        if not _tell(algorithm, exchange, told - counts[TOLD]):
            return REFUSED
        counts[TOLD], counts[ASKED] = told, 0
    if stop <= told or algorithm.needs_room:
        return 0
    counts[ASKED] = count = _ask(algorithm, exchange, stop - told)
    return count


@inlined
def _tell(algorithm: Algorithm, exchange: Exchange, count: int) -> bool:
    for number in range(count):
        if not abs(exchange.values[number]) < math.inf:
            return False
    for number in range(count):
        value = exchange.sign * exchange.values[number]
        exchange.worst = min(exchange.worst, value)
        if value > exchange.best:
            exchange.best = value
            copy_vector(exchange.rows[number], exchange.best_row)
        if abs(value) > LARGE:
            value = (LARGE if value > 0.0 else -LARGE) * (1.0 + scalar_log(abs(value) / LARGE))
        algorithm.values[algorithm.told + number] = value
    algorithm.tell(count)
    return True


@inlined
def _ask(algorithm: Algorithm, exchange: Exchange, most: int) -> int:
    points, variables, free = algorithm.ask(), algorithm.variables(), exchange.free
    _map_context(algorithm.context, exchange)
    count = min(algorithm.asked - algorithm.told, most)
    rows, first = exchange.rows, algorithm.told
    for number in range(count if len(variables) < len(exchange.context) else 0):
        copy_vector(exchange.context, rows[number])
    for j in range(len(variables)):
        # A coordinate often repeats from one point to the next, and is then not computed again.
        column, nominal, x = free[variables[j]], math.nan, 0.0
        for number in range(count):
            if points[j, first + number] != nominal:
                nominal = points[j, first + number]
                x = exchange.coordinate(variables[j], nominal)
            rows[number, column] = x
    return count


@inlined
def _map_context(nominal: Floats, exchange: Exchange) -> None:
    if len(nominal) == len(exchange.context):
        for part in lanes_over(len(nominal)):
            x = exchange.middle[part] + exchange.scale[part] * nominal[part]
            exchange.context[part] = min(max(x, exchange.lower[part]), exchange.upper[part])
    else:
        for j in range(len(nominal)):
            exchange.context[exchange.free[j]] = exchange.coordinate(j, nominal[j])
