"""Evaluates the rotated, irregular peaks of one GMPB component, and skips those that cannot win.

A peak's value is h − √depth, where depth = Σ W·T(y)² and y = R(x − c). It beats a value v only if its depth
is below (h − v)², its allowance. Since T(y)² ≥ e^(−4τ)·y², the depth has cheap lower bounds. A value depends
on its point alone, whatever else the batch holds.
"""

import math

from numba.cpython.unsafe.numbers import trailing_zeros

from lsdop.engine.arrays import Part, lanes_at, lanes_over, start_of
from lsdop.engine.elementary import TINY, exp, log, sine_of_turns
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import (
    WIDTH,
    Lanes,
    Mask,
    any_lane,
    broadcast,
    first_true,
    greatest,
    lane_bits,
    sqrt,
    total,
    where,
)
from lsdop.engine.structs import Floats, Ints, Matrix
from lsdop.engine.vectors import WORST, in_use
from lsdop.generators.contract import Component

# Far above round-off, so that a skipped peak would also be lower in the computed values.
_SLACK = 1.0 + 1e-9
_TURNS_PER_RADIAN = 1.0 / math.tau
# With fewer peaks, computing the bounding box of a batch costs more than it saves.
_FEWEST_PEAKS_TO_FRAME = 16


class Hills(Component):
    centers: Matrix
    taus: Floats
    etas: Matrix
    axes: Matrix  # the columns of each peak's R
    stretches: Matrix  # W
    least_ripples: Floats  # e^(−4τ), a lower bound on T(y)² / y²
    least_slopes: Floats  # that times the least W, a lower bound on depth / distance²
    center_columns: Matrix

    # Scratch space for eight points.
    points: Matrix
    offsets: Matrix
    frame: Matrix
    rotated: Floats
    depths: Floats
    highest: Floats

    @inlined
    def values(self, used: Mask, guesses: Ints, slot: int) -> Lanes:
        # No peak can beat an unused lane.
        _climb(self, where(used, WORST, math.inf), guesses, slot)
        return self.highest[lanes_at(0)]


@compiled
def _climb(component: Hills, start: Lanes, guesses: Ints, slot: int) -> None:
    """Set `component.highest` to the greatest of `start` and all peaks at `component.points`."""
    heights, guess, highest = component.heights, guesses[slot], component.highest
    highest[lanes_at(0)] = start
    _try_peak(component, guess)
    framed = len(heights) >= _FEWEST_PEAKS_TO_FRAME
    if framed:
        _frame(component, start == WORST)
    for rivals in lanes_over(len(heights)):
        allowance = _allowance(heights[rivals], -greatest(-highest[lanes_at(0)]))
        least_depth = _least_depth_in_frame(component, rivals) if framed else broadcast(0.0)
        untried = lane_bits(in_use(rivals, len(heights)) & (least_depth < allowance))
        while untried:
            k, untried = start_of(rivals) + trailing_zeros(untried), untried & (untried - 1)
            before = highest[0]
            if k != guess:
                _try_peak(component, k)
            if highest[0] > before:
                guesses[slot] = k


@inlined
def _allowance(height: Lanes, to_beat: Lanes) -> Lanes:
    """The depth from which a peak is no higher than `to_beat`."""
    lead = height - to_beat
    return where(lead > 0.0, _SLACK * lead * lead + TINY, 0.0)


@inlined
def _frame(component: Hills, used: Mask) -> None:
    """Find the smallest box around the points."""
    for j in range(len(component.variables)):
        x = component.points[j, lanes_at(0)]
        component.frame[0, j] = -greatest(where(used, -x, WORST))
        component.frame[1, j] = greatest(where(used, x, WORST))


@inlined
def _least_depth_in_frame(component: Hills, peaks: Part) -> Lanes:
    squares = broadcast(0.0)
    for j in range(len(component.variables)):
        center = component.center_columns[j, peaks]
        gap = max(max(component.frame[0, j] - center, center - component.frame[1, j]), 0.0)
        squares += gap * gap
    return component.least_slopes[peaks] * squares


@compiled
def _try_peak(component: Hills, k: int) -> None:
    """Raise `component.highest` where peak k is higher."""
    lanes, squares = lanes_at(0), broadcast(0.0)
    for j in range(len(component.variables)):
        offset = component.points[j, lanes] - component.centers[k, j]
        component.offsets[j, lanes] = offset
        squares += offset * offset
    highest = component.highest[lanes]
    allowance = _allowance(component.heights[k], highest)
    hopeful = component.least_slopes[k] * squares < allowance
    if not any_lane(hopeful):
        return
    allowance = where(hopeful, allowance, 0.0)
    if len(component.variables) >= WIDTH:
        depth = _depth_point_by_point(component, k, allowance)
    elif lane_bits(hopeful) & (lane_bits(hopeful) - 1):
        depth = _depth_across_points(component, k, allowance)
    else:
        depth = broadcast(_depth_of_lone_point(component, k, first_true(hopeful), greatest(allowance)))
    component.highest[lanes] = max(
        where(depth < allowance, component.heights[k] - sqrt(depth), WORST), highest
    )


@inlined
def _ripple(component: Hills, k: int, y: Lanes) -> Lanes:
    """T(y)² / y²."""
    eta, turns, positive = component.etas[k], _TURNS_PER_RADIAN * log(max(abs(y), TINY)), y > 0.0
    first, second = where(positive, eta[0], eta[2]), where(positive, eta[1], eta[3])
    return exp(2.0 * component.taus[k] * (sine_of_turns(first * turns) + sine_of_turns(second * turns)))


@inlined
def _depth_across_points(component: Hills, k: int, allowance: Lanes) -> Lanes:
    """For few variables, with a lane per point. Returns infinity once all exceed their allowance."""
    d, lanes, smooth = len(component.variables), lanes_at(0), broadcast(0.0)
    for j in range(d):
        y = broadcast(0.0)
        for i in range(d):
            y += component.axes[k * d + i, j] * component.offsets[i, lanes]
        component.rotated[lanes_at(j * WIDTH)] = y
        smooth += component.stretches[k, j] * y * y
    if not any_lane(component.least_ripples[k] * smooth < allowance):
        return broadcast(math.inf)
    depth = broadcast(0.0)
    for j in range(d):
        y = component.rotated[lanes_at(j * WIDTH)]
        depth += component.stretches[k, j] * y * y * _ripple(component, k, y)
        if not any_lane(depth < allowance):
            return broadcast(math.inf)
    return depth


@inlined
def _depth_of_lone_point(component: Hills, k: int, point: int, allowance: float) -> float:
    """The arithmetic of `_depth_across_points`, in its order, but with a lane per variable."""
    d, lanes, y = len(component.variables), lanes_at(0), broadcast(0.0)
    for i in range(d):
        y += component.axes[k * d + i, lanes] * component.offsets[i, point]
    smooth = component.stretches[k, lanes] * y * y
    if component.least_ripples[k] * total(smooth) >= allowance:
        return math.inf
    component.depths[lanes], depth = smooth * _ripple(component, k, y), 0.0
    for j in range(d):
        depth += component.depths[j]
    return depth


@inlined
def _depth_point_by_point(component: Hills, k: int, allowance: Lanes) -> Lanes:
    depths, untried = component.depths, lane_bits(allowance > 0.0)
    depths[lanes_at(0)] = allowance
    while untried:
        point, untried = trailing_zeros(untried), untried & (untried - 1)
        depths[point] = _depth_across_variables(component, k, point, depths[point])
    return depths[lanes_at(0)]


@inlined
def _depth_across_variables(component: Hills, k: int, point: int, allowance: float) -> float:
    """For many variables, with a lane for each. Returns infinity once the depth exceeds the allowance."""
    d, rotated, stretches = len(component.variables), component.rotated, component.stretches[k]
    smooth = broadcast(0.0)
    for part in lanes_over(d):
        y = rotated[part] = _rotate(component, k, point, part)
        smooth += stretches[part] * y * y
    if component.least_ripples[k] * total(smooth) >= allowance:
        return math.inf
    depth = broadcast(0.0)
    for part in lanes_over(d):
        y = rotated[part]
        depth += stretches[part] * y * y * _ripple(component, k, y)
        if total(depth) >= allowance:
            return math.inf
    return total(depth)


@inlined
def _rotate(component: Hills, k: int, point: int, part: Part) -> Lanes:
    """Eight entries of R(x − c). Two separate sums halve the chain of dependent additions."""
    d, axes, offsets = len(component.variables), component.axes, component.offsets
    even = odd = broadcast(0.0)
    for i in range(1, d, 2):
        even += axes[k * d + i - 1, part] * offsets[i - 1, point]
        odd += axes[k * d + i, part] * offsets[i, point]
    if d & 1:
        even += axes[k * d + d - 1, part] * offsets[d - 1, point]
    return even + odd
