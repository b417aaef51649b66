"""What the tests of `Solver` share."""

import numpy as np
import pytest

from lsdop import Solver

with_and_without_batch = pytest.mark.parametrize("batch", [None, 16], ids="batch={}".format)
race_and_ctr = pytest.mark.parametrize("framework", ["race", "ctr"])


def bowl(rows, centre=0.7):
    return ((rows - centre) ** 2).sum(axis=-1)


def minimizer(dimension, *choice, **options):
    return Solver(np.full(dimension, -4.0), 4, *choice, **{"maximize": False, "seed": 1000} | options)


def solved(solver, f, evaluations, vectorized=True):
    solver.advance(f, evaluations, vectorized=vectorized)
    return solver.solution


def noisy(size, f=bowl, seed=0):
    random = np.random.default_rng(seed)
    return lambda rows: f(rows) + random.normal(0, size, len(rows))
