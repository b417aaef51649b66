"""Compares race with the `cmaes` package, at its best population size, under four kinds of noise.

Writes a table into docs/race.md. Takes about ten minutes.
"""

import statistics
from itertools import product
from typing import NamedTuple

import cmaes
import numpy as np
from pages import fill, table

import lsdop

SEEDS = range(2000, 2007)
EVALUATIONS, EDGE = 10_000, 5.0
POPULATIONS = (1, 4, 16)  # as multiples of the package's default
LEAST_ERROR = 1e-10  # as a share of the objective's range

# The variables, and a function of the offset from the optimum: plain (y), or rotated with axes 1 to 10 (z).
SHAPES = {
    "sphere": (20, lambda y, z: (y * y).sum(-1)),
    "ellipsoid": (10, lambda y, z: (z * z).sum(-1)),
    "cone": (5, lambda y, z: np.sqrt((z * z).sum(-1))),
    "bell": (4, lambda y, z: 1 - np.exp(-(y * y).sum(-1) / 16)),
    "skewed bowl": (5, lambda y, z: (np.exp(y / 2) - y / 2 - 1).sum(-1)),
    "Rosenbrock": (
        4,
        lambda y, z: (
            100 * (y[..., 1:] / 2 - y[..., :-1] * (y[..., :-1] / 4 + 1)) ** 2 + y[..., :-1] ** 2 / 4
        ).sum(-1),
    ),
}
# Of the true value v and the deviation s, both as shares of the range.
NOISES = {
    "Gaussian": lambda v, s, rng: v + s * rng.normal(size=v.shape),
    "heavy-tailed": lambda v, s, rng: v + s * rng.standard_t(1.5, v.shape),
    "multiplicative": lambda v, s, rng: v * (1 + s * rng.normal(size=v.shape)),
    "win or lose": lambda v, s, rng: (v + s * rng.logistic(size=v.shape) > 0).astype(float),
}
DEVIATIONS = (0.001, 0.03, 1.0)
# With less, nearly every reading in the box is a loss.
DEVIATIONS_OF_WINS = (0.1, 1.0)


class Case(NamedTuple):
    shape: str
    noise: str
    deviation: float


CASES = [
    Case(shape, noise, deviation)
    for noise, shape in product(NOISES, SHAPES)
    for deviation in (DEVIATIONS_OF_WINS if noise == "win or lose" else DEVIATIONS)
]


class Objective:
    def __init__(self, case, seed):
        self.case, self.rng = case, np.random.default_rng(seed)
        self.dimension, self.shape = SHAPES[case.shape]
        self.optimum = self.rng.uniform(-3, 3, self.dimension)
        turn = np.linalg.qr(self.rng.normal(size=(self.dimension, self.dimension)))[0]
        self.axes, self.range = turn * np.logspace(0, 1, self.dimension), 1.0
        self.range = self.error(self.rng.uniform(-EDGE, EDGE, (100, self.dimension))).max()

    def error(self, x):
        offset = x - self.optimum
        return self.shape(offset, offset @ self.axes) / self.range

    def __call__(self, rows):
        return NOISES[self.case.noise](self.error(rows), self.case.deviation, self.rng)


def race(f, seed):
    solver = lsdop.Solver([-EDGE] * f.dimension, EDGE, maximize=False, noise="auto", seed=seed)
    solver.advance(f, EVALUATIONS, vectorized=True)
    return solver.solution


def cma_es(f, seed, multiple):
    """From the centre of the box. Its answer is its mean."""
    size, bounds = multiple * (4 + int(3 * np.log(f.dimension))), np.tile([-EDGE, EDGE], (f.dimension, 1))
    search = cmaes.CMA(np.zeros(f.dimension), 2.0, bounds, 3, seed=seed, population_size=size)
    for _ in range(EVALUATIONS // size):
        rows = np.array([search.ask() for _ in range(size)])
        search.tell(list(zip(rows, f(rows), strict=True)))
        if f.error(search.mean) < LEAST_ERROR:
            break
    return search.mean.clip(-EDGE, EDGE)


def median_error(case, solve, *arguments):
    errors = [(f := Objective(case, seed)).error(solve(f, seed, *arguments)) for seed in SEEDS]
    return max(statistics.median(errors), LEAST_ERROR)


def rivals_error(case):
    return min(median_error(case, cma_es, multiple) for multiple in POPULATIONS)


def row(name, ratios):
    worst = max(ratios, key=ratios.get)
    behind = sum(ratio > 1.5 for ratio in ratios.values())
    where = f"{ratios[worst]:.2g} ({worst.shape}, {worst.deviation:g})"
    return [name, len(ratios), f"{statistics.geometric_mean(ratios.values()):.2g}", where, behind]


if __name__ == "__main__":
    ratios = {case: median_error(case, race) / rivals_error(case) for case in CASES}
    rows = [row(name, {case: x for case, x in ratios.items() if case.noise == name}) for name in NOISES]
    header = ["Noise", "Problems", "Geometric mean", "Worst ratio", "Ratios above 1.5"]
    fill("race.md", "noise", table(header, [*rows, row("All", ratios)]))
