"""Noise as it really is: wild readings, wins and losses, and few readings."""

import numpy as np
import pytest
from solver.helpers import bowl, minimizer, solved, with_and_without_batch

from lsdop import Solver

pytestmark = pytest.mark.filterwarnings("error")
SEEDS = range(1000, 1003)

# From the true values and a generator, the readings.
WILD = {
    "a tenth are far too high": lambda v, r: v + (r.random(len(v)) < 0.1) * 100 * r.random(len(v)),
    "a twentieth are far too low": lambda v, r: (
        v + r.normal(0, 0.05, len(v)) - 50 * (r.random(len(v)) < 0.05)
    ),
    "Cauchy": lambda v, r: v + 0.2 * r.standard_cauchy(len(v)),
    "a factor with a long tail": lambda v, r: (v + 0.1) * r.lognormal(0, 1, len(v)),
    "a stuck sensor reads 0": lambda v, r: (v + 1 + r.normal(0, 0.05, len(v))) * (r.random(len(v)) > 0.03),
}


@with_and_without_batch
@pytest.mark.parametrize("kind", WILD)
def test_wild_readings_do_not_mislead_race(kind, batch):
    for seed in SEEDS:
        random, solver = np.random.default_rng(seed), minimizer(5, noise="auto", batch=batch, seed=seed)
        assert bowl(solved(solver, lambda x, r=random: WILD[kind](bowl(x), r), 8000)) < 0.1


@with_and_without_batch
@pytest.mark.parametrize("kind", ["a tenth are far too high", "a factor with a long tail"])
def test_wild_readings_leave_ctr_better_than_the_centre(kind, batch):
    random, solver = np.random.default_rng(0), minimizer(5, "ctr", noise="auto", batch=batch)
    assert bowl(solved(solver, lambda x: WILD[kind](bowl(x, 2), random), 8000), 2) < 0.1 * bowl(
        np.zeros(5), 2
    )


# The chance of a win, the variables, the games per reading, and the chance to reach.
GAMES = {
    "logistic": (lambda x: 1 / (1 + np.exp(bowl(x, [1, -1.5, 0.5, 2]) / 8 - 1)), 4, 1, 0.65),
    "wins are rare": (lambda x: 0.2 * np.exp(-bowl(x, [2, -1]) / 8), 2, 1, 0.17),
    "losses are rare": (lambda x: 0.98 - 0.01 * bowl(x, [-2, 1, 2]), 3, 1, 0.95),
    "matches of five games": (lambda x: 0.1 + 0.7 * np.exp(-bowl(x, 1.5) / 30), 8, 5, 0.74),
}


@with_and_without_batch
@pytest.mark.parametrize("kind", GAMES)
def test_wins_and_losses_lead_to_a_good_chance(kind, batch):
    chance, dimension, games, goal = GAMES[kind]
    for seed in SEEDS[:2]:
        random = np.random.default_rng(seed)
        solver = minimizer(dimension, noise="auto", batch=batch, seed=seed, maximize=True)
        assert chance(solved(solver, lambda x, r=random: 1.0 * r.binomial(games, chance(x)), 20_000)) > goal


# The function in the unit box, its variables, and the readings. The noise has a deviation of 0.1.
FEW = {
    "Forrester": (lambda x: (6 * x[..., 0] - 2) ** 2 * np.sin(12 * x[..., 0] - 4), 1, 100),
    "a narrow well beside a wide one": (
        lambda x: -3 * np.exp(-bowl(x, 0.3) / 0.05) - 8 * np.exp(-bowl(x, 0.85) / 0.003),
        1,
        60,
    ),
    "ripples": (lambda x: 10 * bowl(x) + 2 * np.cos(14 * x).sum(axis=-1), 2, 150),
    "a steep bowl": (lambda x: 100 * bowl(x, 0.8), 4, 120),
}


@pytest.mark.parametrize("batch", [None, 5], ids="batch={}".format)
@pytest.mark.parametrize("kind", FEW)
def test_after_few_readings_the_solution_is_not_far_worse_than_the_best_point_read(kind, batch):
    (true, dimension, evaluations), worse = FEW[kind], 0
    for seed in range(1000, 1020):
        random, seen = np.random.default_rng(seed), []

        def f(rows, random=random, seen=seen):
            seen += zip(values := true(rows) + random.normal(0, 0.1, len(rows)), true(rows), strict=True)
            return values

        solver = Solver([0] * dimension, 1, maximize=False, noise="auto", batch=batch, seed=seed)
        worse += true(solved(solver, f, evaluations)) > min(seen)[1] + 1
    assert worse <= 1
