"""A climber's metric: d axes, along which its peak should curve equally.

With the axes as the rows of A, the covariance matrix is AᵀA. Turning pairs of axes leaves that as it is, so
the same matrix serves as the random orthogonal frame of each generation, and is never decomposed in a climb.

In many variables a full matrix would take more evaluations to learn than a run has. There each axis keeps to
one variable, so that time and memory grow in proportion to d, and the secants describe the interactions.
"""

import math

import numpy as np

from lsdop.algorithms.race.secants import Secants, blank_secants
from lsdop.engine.arrays import lanes_over, start_of
from lsdop.engine.elementary import scalar_exp, scalar_log
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import broadcast, count_from, total, where
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Ints, Matrix, Struct, zeros

_LARGEST_MATRIX = 256
_LEAST_TURNS = 4  # of each axis, per generation
_SWEEPS, _ORTHOGONAL = 3, 1e-3  # of Jacobi's method, and the squared cosine that it leaves
# At a change, variances are raised to a floor and then to a power.
_LEAST_VARIANCE, _KEPT = 1e-8, 0.8


class Shape(Struct):
    axes: Matrix  # of a mean squared length of one; a diagonal metric has one column, with their lengths
    # Evolution paths, in terms of the axes: for the step size, and for the rank-one update.
    p_sigma: Floats
    p_c: Floats
    secants: Secants

    @inlined
    def is_diagonal(self) -> bool:
        return len(self.axes[0]) == 1

    @compiled
    def reset(self) -> None:
        self.secants.forget()
        for i in range(len(self.axes)):
            place = 0 if self.is_diagonal() else i
            for part in lanes_over(len(self.axes[i])):
                self.axes[i, part] = where(count_from(start_of(part)) == place, 1.0, 0.0)

    @inlined
    def add_axis(self, i: int, length: float, target: Floats) -> None:
        axis = self.axes[i]
        if self.is_diagonal():
            target[i] += length * axis[0]
        else:
            for part in lanes_over(len(axis)):
                target[part] += length * axis[part]

    @compiled
    def longest_entry(self, variable: int) -> float:
        """How far one variable moves, at most, along any axis."""
        if self.is_diagonal():
            return self.axes[variable, 0]
        longest = 0.0
        for i in range(len(self.axes)):
            longest = max(longest, abs(self.axes[i, variable]))
        return longest

    @compiled
    def combine(self, z: Floats, y: Floats) -> None:
        """y ← Aᵀz."""
        clear(y)
        for i in range(len(z)):
            self.add_axis(i, z[i], y)

    @compiled
    def shuffle(self, order: Ints, random: Random) -> None:
        """Turn random pairs of axes by random angles, so often that every axis can mix with all others."""
        count = len(order)
        turns = 0 if self.is_diagonal() else min(_LEAST_TURNS, count - 1)
        while turns and 1 << turns < count:
            turns += 1
        for _ in range(turns):
            draws = random.uniforms(count)
            for i in range(count):
                other = i - int(draws[i] * (i + 1))
                order[i] = order[other]
                order[other] = i
            draws = random.uniforms(count >> 1)
            for k in range(0, count - 1, 2):
                tangent = 0.2 + 0.5 * draws[k >> 1]  # of half the angle
                scale = 1.0 / (1.0 + tangent * tangent)
                self._turn(order[k], order[k + 1], 2.0 * scale - 1.0, 2.0 * tangent * scale)

    @compiled
    def learn(self, factors: Floats, rate: float, scratch: Floats) -> float:
        """Stretch the metric along p_c, and each axis by its factor. Returns their mean growth."""
        axes, squares, gain = self.axes, broadcast(0.0), 0.0
        if not self.is_diagonal():
            gain = rate / (1.0 + math.sqrt(1.0 + rate * dot(self.p_c, self.p_c)))
            self.combine(self.p_c, scratch)
            self.secants.stretch(self.p_c, gain, dot(self.p_c, self.p_c))
        for i in range(len(axes)):
            for part in lanes_over(len(axes[i])):
                axes[i, part] = entries = factors[i] * (axes[i, part] + gain * self.p_c[i] * scratch[part])
                squares += entries * entries
        growth = math.sqrt(total(squares) / len(axes))
        for i in range(len(axes)):
            scale_by(1.0 / growth, axes[i])
            self.secants.scale(i, factors[i] / growth)
        return growth

    @compiled
    def stretch(self, a: int, b: int, cosine: float, sine: float, factor: float) -> None:
        """Stretch a full metric along cosine × axis a + sine × axis b."""
        if not self.is_diagonal():
            self.secants.forget()
            u, v = self.axes[a], self.axes[b]
            for part in lanes_over(len(u)):
                growth = (factor - 1.0) * (cosine * u[part] + sine * v[part])
                u[part], v[part] = u[part] + cosine * growth, v[part] + sine * growth

    @compiled
    def relax(self) -> float:
        """Forget the extremes, which fit only a climb's last steps. Returns the axes' mean inverse length.

        One-sided Jacobi rotations turn the axes into the principal ones, whose lengths are the deviations.
        """
        axes, count = self.axes, len(self.axes)
        for _ in range(0 if self.is_diagonal() else _SWEEPS):
            for a in range(count):
                for b in range(a):
                    self._make_orthogonal(a, b)
        variance, precision = 0.0, 0.0
        for i in range(count):
            old = dot(axes[i], axes[i])
            new = scalar_exp(_KEPT * scalar_log(old + _LEAST_VARIANCE))
            self._scale_axis(i, math.sqrt(new / max(old, 1e-300)))
            variance, precision = variance + new / count, precision + 1.0 / (new * count)
        for i in range(count):
            self._scale_axis(i, 1.0 / math.sqrt(variance))
        return math.sqrt(variance * precision)

    @inlined
    def _scale_axis(self, i: int, factor: float) -> None:
        scale_by(factor, self.axes[i])
        self.secants.scale(i, factor)

    @inlined
    def _make_orthogonal(self, a: int, b: int) -> None:
        u, v = self.axes[a], self.axes[b]
        uu, vv, uv = dot(u, u), dot(v, v), dot(u, v)
        if uv * uv > _ORTHOGONAL * uu * vv:
            gap = 0.5 * (uu - vv)
            root = math.sqrt(gap * gap + uv * uv)
            tangent = uv / (gap + root if gap > 0.0 else gap - root)
            cosine = 1.0 / math.sqrt(1.0 + tangent * tangent)
            self._turn(a, b, cosine, tangent * cosine)

    @inlined
    def _turn(self, a: int, b: int, cosine: float, sine: float) -> None:
        u, v, p, q = self.axes[a], self.axes[b], self.p_sigma, self.p_c
        for part in lanes_over(len(u)):
            u[part], v[part] = cosine * u[part] + sine * v[part], cosine * v[part] - sine * u[part]
        self.secants.turn(a, b, cosine, sine)
        p[a], p[b] = cosine * p[a] + sine * p[b], cosine * p[b] - sine * p[a]
        q[a], q[b] = cosine * q[a] + sine * q[b], cosine * q[b] - sine * q[a]


@inlined
def dot(u: Floats, v: Floats) -> float:
    """For vectors whose padding is zero."""
    products = broadcast(0.0)
    for part in lanes_over(len(u)):
        products += u[part] * v[part]
    return total(products)


@inlined
def scale_by(factor: float, vector: Floats) -> None:
    for part in lanes_over(len(vector)):
        vector[part] *= factor


@inlined
def clear(vector: Floats) -> None:
    for part in lanes_over(len(vector)):
        vector[part] = 0.0


@inlined
def accumulate(path: Floats, rate: float, step: Floats, unit: float) -> float:
    """Fade an evolution path, add a step in units of its usual length, and return the path's length."""
    gain = math.sqrt(rate * (2.0 - rate)) / unit if unit > 0.0 else 0.0
    for part in lanes_over(len(path)):
        path[part] = (1.0 - rate) * path[part] + gain * step[part]
    return math.sqrt(dot(path, path))


def axis_length(d: int) -> int:
    return d if d <= _LARGEST_MATRIX else 1


def blank_shape(d: int) -> Shape:
    axes = np.eye(d) if d <= _LARGEST_MATRIX else np.ones((d, 1))
    return Shape(axes=axes, p_sigma=zeros(d), p_c=zeros(d), secants=blank_secants(d))
