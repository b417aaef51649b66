"""Compares race with CMA-ES on drifting and overlapping objectives, and with itself under `batch`.

Writes two tables into docs/race.md. Takes about five minutes, and needs the `cmaes` package.
"""

import warnings
from typing import NamedTuple

import cmaes
import numpy as np
from pages import fill, table

import lsdop

SEEDS = range(2000, 2005)
# Of CMA-ES's step size; the best one is chosen per objective.
FLOORS = (0, 0.0001, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3)
EVALUATIONS_PER_VARIABLE, SAMPLES = 600, 40
BATCHES = (None, 8, 32, 64, 256)
SHIFT = 0.1  # in a box of ±5


class Case(NamedTuple):
    shape: str
    dimension: int
    noise: float = 0.0  # a standard deviation
    drift: float = 0.0  # in shifts per 200 evaluations per variable
    changes: int = 0  # reported ones, of one shift each


def _chain(y):
    """Overlapping groups of three neighbours."""
    return ((y[:-2] + 2 * y[1:-1] - y[2:]) ** 2).sum() + 0.1 * y @ y


# Of the offset from the optimum, plain (y) and rotated with axes from 1 to 10 (z).
SHAPES = {
    "sphere": lambda y, z: y @ y,
    "ellipsoid": lambda y, z: z @ z,
    "cone": lambda y, z: np.sqrt(z @ z),
    "sum of magnitudes": lambda y, z: abs(z).sum(),
    "Rosenbrock": lambda y, z: (100 * (y[1:] - y[:-1] * (y[:-1] + 2)) ** 2 + y[:-1] ** 2).sum(),
    "chain": lambda y, z: _chain(y),
    "product of stages": lambda y, z: (1 + (y[::2] + y[1::2]) ** 2 + 0.3 * y[::2] ** 2).prod() - 1,
}
CASES = [
    Case("sphere", 60, noise=0.1, drift=1.0),
    Case("ellipsoid", 10, noise=0.1, drift=5.0),
    Case("ellipsoid", 20, drift=10.0),
    Case("cone", 10, drift=10.0),
    Case("sum of magnitudes", 10, drift=3.0),
    Case("Rosenbrock", 10, drift=3.0),
    Case("sphere", 50, drift=100.0),
    Case("cone", 50, drift=100.0),
    Case("ellipsoid", 50, drift=300.0),
    Case("sphere", 50, drift=1000.0),
    Case("chain", 40, changes=9),
    Case("product of stages", 12, changes=9),
]


class Objective:
    """Its optimum wanders on a smooth curve. It samples the true error in the second half of the run."""

    def __init__(self, case, seed):
        self.case, self.rng, d = case, np.random.default_rng(seed), case.dimension
        self.axes = np.linalg.qr(self.rng.normal(size=(d, d)))[0] * np.logspace(0, 1, d)
        self.center, self.heading = self.rng.uniform(-3, 3, d), self._direction()
        self.budget, self.evaluations, self.errors = EVALUATIONS_PER_VARIABLE * d, 0, []

    def _direction(self):
        step = self.rng.normal(size=self.case.dimension)
        return step / np.linalg.norm(step)

    def error(self, x):
        y = x - self.center
        return SHAPES[self.case.shape](y, y @ self.axes)

    def __call__(self, x):
        self.evaluations += 1
        if self.case.drift:
            if self.evaluations % 100 == 0:
                self.heading += 0.3 * self._direction()
                self.heading /= np.linalg.norm(self.heading)
            # It bounces off walls inside the box.
            self.heading[(abs(self.center) > 3) & (self.center * self.heading > 0)] *= -1
            self.center += self.case.drift * SHIFT / (200 * self.case.dimension) * self.heading
        return self.error(x) + (self.case.noise and self.rng.normal(0, self.case.noise))

    def play(self, solver):
        """With reported changes, the error is sampled before each."""
        parts = self.case.changes + 1 if self.case.changes else SAMPLES
        for _ in range(parts):
            solver.advance(self, self.budget // parts)
            self.errors.append(self.error(solver.solution))
            if self.case.changes:
                self.center += SHIFT * self._direction()
                solver.notify_change()
        return max(np.mean(self.errors[parts // 2 :]), 1e-12)


class FlooredCma:
    """Its solution is its mean."""

    def __init__(self, dimension, floor, seed):
        self.search, self.floor, self.told = cmaes.CMA(np.zeros(dimension), 2.0, seed=seed), floor, []

    @property
    def solution(self):
        return self.search.mean

    def advance(self, f, evaluations):
        search = self.search
        for _ in range(evaluations):
            x = search.ask()
            self.told.append((x, f(x)))
            if len(self.told) == search.population_size:
                search.tell(self.told)
                search._sigma = max(search._sigma, self.floor / np.sqrt(search._C.diagonal().mean()))
                self.told = []

    def notify_change(self):
        self.told = []


def race_error(case, seed):
    options = {"noise": "auto" if case.noise else 0.0, "drift": bool(case.drift)}
    solver = lsdop.Solver([-5] * case.dimension, 5, maximize=False, seed=seed, **options)
    return Objective(case, seed).play(solver)


def rival_error(case, floor, seed):
    return Objective(case, seed).play(FlooredCma(case.dimension, floor, seed))


def compare(case):
    """The floor is chosen on a seed of its own."""
    floor = min(FLOORS, key=lambda floor: rival_error(case, floor, SEEDS[-1] + 1))
    ours = np.median([race_error(case, seed) for seed in SEEDS])
    return ours, np.median([rival_error(case, floor, seed) for seed in SEEDS]), floor


def objectives_table():
    rows, ratios = [], []
    for case in CASES:
        ours, rival, floor = compare(case)
        ratios.append(ours / rival)
        facts = [f"{each:g}" if each else "" for each in case[1:]]
        rows.append([case.shape, *facts, f"{ours:.2g}", f"{rival:.2g}", floor, f"{ratios[-1]:.2g}"])
    rows.append(["Geometric mean", *[""] * 7, f"**{np.exp(np.log(ratios).mean()):.2g}**"])
    return table(
        ["Objective", "D", "Noise", "Drift", "Changes", "race", "CMA-ES", "Its floor", "Ratio"], rows
    )


def evaluations_to_target(d, condition, batch, seed):
    rng = np.random.default_rng(seed)
    axes = np.linalg.qr(rng.normal(size=(d, d)))[0] * np.logspace(0, np.log10(condition) / 2, d)
    center, best = rng.uniform(-3, 3, d), np.inf
    solver = lsdop.Solver([-5] * d, 5, maximize=False, seed=seed, batch=batch)
    while best > 1e-6:
        values = (((solver.ask() - center) @ axes) ** 2).sum(axis=1)
        solver.tell(values)
        best = values.min()
    return solver.evaluations


def batch_table():
    rows = []
    for dimension, condition in ((5, 10_000), (20, 100), (20, 1_000_000)):
        medians = [
            np.median([evaluations_to_target(dimension, condition, batch, seed) for seed in SEEDS])
            for batch in BATCHES
        ]
        rows.append([dimension, f"{condition:,}", *(f"{each:,.0f}" for each in medians)])
    return table(["Variables", "Condition", "No `batch`", *(f"{batch} rows" for batch in BATCHES[1:])], rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    fill("race.md", "batch", batch_table())
    fill("race.md", "objectives", objectives_table())
