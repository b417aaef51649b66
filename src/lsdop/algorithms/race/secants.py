"""A climber's last steps with their changes of the gradient, which give a quasi-Newton step (L-BFGS).

A few of these secants describe a valley that a metric would take d² evaluations to learn. They are held in
terms of the climber's axes, with one secant in each lane, so they follow every change of those axes.
"""

from lsdop.engine.arrays import lanes_over
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import broadcast
from lsdop.engine.structs import Floats, Matrix, Struct, zeros

_FEW_SECANTS, _MANY_SECANTS, _MANY_VARIABLES = 8, 24, 64
_LEAST_TRUST, _PATIENCE, _LONGEST_PAUSE = 1 / 16, 3, 10


class Secants(Struct):
    steps: Matrix  # s
    changes: Matrix  # y: the gradient before the step, minus the one after it
    products: Floats  # s·y, which no change of axes alters
    weights: Floats  # room for the recursion
    count: int  # of the complete secants, which come before `newest` in a ring
    newest: int
    is_open: bool  # the newest has its step and its first gradient, and awaits the second
    trust: float  # the share of the step that is tried
    failures: int  # trials in a row
    pause: int  # generations until the next trial

    @inlined
    def room(self) -> int:
        """Zero in so few variables that the metric is learned as fast."""
        return len(self.products)

    @inlined
    def forget(self) -> None:
        self.count, self.is_open, self.trust, self.failures, self.pause = 0, False, 1.0, 0, 0

    @inlined
    def is_due(self) -> bool:
        """Whether to try the step in this generation. That is ever rarer while it fails."""
        self.pause -= 1
        return self.count > 0 and self.pause < 0

    @inlined
    def review(self, has_won: bool, has_overshot: bool) -> None:
        self.trust = max(0.5 * self.trust, _LEAST_TRUST) if has_overshot else min(2.0 * self.trust, 1.0)
        self.failures = 0 if has_won else self.failures + 1
        self.pause = min(max(self.failures - _PATIENCE, 0), _LONGEST_PAUSE)

    @compiled
    def open(self, z: Floats, gradient: Floats, sigma: float) -> None:
        """Both are in units of σ."""
        for i in range(len(self.steps)):
            self.steps[i, self.newest], self.changes[i, self.newest] = sigma * z[i], gradient[i] / sigma
        self.is_open = self.room() > 0

    @compiled
    def close(self, gradient: Floats, sigma: float, pairs: int) -> None:
        """Keep the secant if the pairs gave a whole gradient, and it shows the curvature of a peak."""
        k, product = self.newest, 0.0
        for i in range(len(self.steps) if self.is_open and pairs >= len(gradient) else 0):
            self.changes[i, k] -= gradient[i] / sigma
            product += self.steps[i, k] * self.changes[i, k]
        if product > 0.0:
            self.products[k], self.newest = product, (k + 1) % self.room()
            self.count = min(self.count + 1, self.room() - 1)
        self.is_open = False

    @compiled
    def inverse_curvature(self) -> float:
        """Along the latest secant: s·y / y·y."""
        k, squares = (self.newest - 1 + self.room()) % self.room(), 0.0
        for i in range(len(self.changes)):
            squares += self.changes[i, k] * self.changes[i, k]
        return self.products[k] / squares

    @compiled
    def newton_step(self, z: Floats, inverse_curvature: float) -> None:
        """Turn a gradient into a step by the two-loop recursion, from a round peak as the first guess."""
        for age in range(self.count):
            k = (self.newest - 1 - age + self.room()) % self.room()
            self.weights[k] = _dot_column(self.steps, k, z) / self.products[k]
            _add_column(self.changes, k, -self.weights[k], z)
        for i in range(len(z)):
            z[i] *= inverse_curvature
        for age in range(self.count - 1, -1, -1):
            k = (self.newest - 1 - age + self.room()) % self.room()
            _add_column(
                self.steps, k, self.weights[k] - _dot_column(self.changes, k, z) / self.products[k], z
            )

    @inlined
    def turn(self, a: int, b: int, cosine: float, sine: float) -> None:
        s, y = self.steps, self.changes
        for k in lanes_over(self.room()):
            s[a, k], s[b, k] = cosine * s[a, k] + sine * s[b, k], cosine * s[b, k] - sine * s[a, k]
            y[a, k], y[b, k] = cosine * y[a, k] + sine * y[b, k], cosine * y[b, k] - sine * y[a, k]

    @inlined
    def scale(self, axis: int, factor: float) -> None:
        """Along a longer axis, a step counts less and a slope more."""
        for k in lanes_over(self.room()):
            self.steps[axis, k] *= 1.0 / factor
            self.changes[axis, k] *= factor

    @compiled
    def stretch(self, p: Floats, gain: float, squared_length: float) -> None:
        """The axes are multiplied by I + gain·ppᵀ."""
        for k in lanes_over(self.room()):
            s, y = broadcast(0.0), broadcast(0.0)
            for i in range(len(p)):
                s, y = s + p[i] * self.steps[i, k], y + p[i] * self.changes[i, k]
            s, y = s * (gain / (1.0 + gain * squared_length)), y * gain
            for i in range(len(p)):
                self.steps[i, k] -= p[i] * s
                self.changes[i, k] += p[i] * y


@inlined
def _dot_column(matrix: Matrix, k: int, z: Floats) -> float:
    product = 0.0
    for i in range(len(z)):
        product += matrix[i, k] * z[i]
    return product


@inlined
def _add_column(matrix: Matrix, k: int, factor: float, z: Floats) -> None:
    for i in range(len(z)):
        z[i] += factor * matrix[i, k]


def blank_secants(d: int) -> Secants:
    room = 0 if d < 4 else _FEW_SECANTS if d < _MANY_VARIABLES else _MANY_SECANTS
    matrix = zeros(d if room else 0, room)
    return Secants(steps=matrix, changes=matrix, products=zeros(room), weights=zeros(room), trust=1.0)
