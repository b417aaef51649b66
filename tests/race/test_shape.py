"""The metric's operations, against NumPy's linear algebra."""

import numpy as np
import pytest
from scipy.optimize import LbfgsInvHessProduct

from lsdop.algorithms.race.secants import blank_secants
from lsdop.algorithms.race.shape import Shape
from lsdop.engine.jit import entry
from lsdop.engine.random import Random, Stream
from lsdop.engine.structs import Floats, Ints, Struct, zeros

SHUFFLE, LEARN, RELAX = range(3)
D = 6


class Room(Struct):
    order: Ints
    factors: Floats
    scratch: Floats


@entry
def apply(shape: Shape, operation: int, room: Room, random: Random) -> float:
    if operation == SHUFFLE:
        shape.shuffle(room.order, random)
        return 1.0
    return shape.learn(room.factors, 0.3, room.scratch) if operation == LEARN else shape.relax()


def before_and_after(operation):
    rng = np.random.default_rng(0)
    axes = (
        np.linalg.qr(rng.normal(size=(D, D)))[0] * np.logspace(-3, 0, D) @ np.linalg.qr(rng.random((D, D)))[0]
    )
    secants = blank_secants(D)
    secants.steps, secants.changes = rng.normal(size=(2, *secants.steps.shape))
    old = Shape(axes=axes, p_sigma=rng.normal(size=D), p_c=rng.normal(size=D), secants=secants)
    new, room = old.replace(), Room(order=zeros(D), factors=np.ones(D), scratch=zeros(D))
    return old, new, apply(new, operation, room, Random.seeded(Stream.SOLVER, 0, 0, D))


def covariance(shape):
    return shape.axes.T @ shape.axes


def test_new_axes_keep_the_covariance_and_the_paths():
    old, new, _ = before_and_after(SHUFFLE)
    assert abs(new.axes - old.axes).max(axis=1).min() > 1e-3
    assert covariance(new) == pytest.approx(covariance(old))
    assert new.p_sigma @ new.axes == pytest.approx(old.p_sigma @ old.axes)
    assert new.p_c @ new.axes == pytest.approx(old.p_c @ old.axes)


def test_the_path_makes_a_rank_one_update():
    old, new, growth = before_and_after(LEARN)
    path = old.p_c @ old.axes
    assert growth**2 * covariance(new) == pytest.approx(covariance(old) + 0.3 * np.outer(path, path))
    assert np.trace(covariance(new)) == pytest.approx(D)


def test_relaxing_takes_a_power_of_the_variances():
    old, new, inverse_length = before_and_after(RELAX)
    wanted = (np.linalg.eigvalsh(covariance(old)) + 1e-8) ** 0.8
    variances = np.linalg.eigvalsh(covariance(new))
    assert variances == pytest.approx(wanted / wanted.mean(), rel=0.05)
    assert inverse_length == pytest.approx(np.sqrt((1 / variances).mean()), rel=0.05)


@pytest.mark.parametrize("operation", [SHUFFLE, LEARN, RELAX])
def test_secants_mean_the_same_in_the_new_axes(operation):
    old, new, _ = before_and_after(operation)
    assert new.axes.T @ new.secants.steps == pytest.approx(old.axes.T @ old.secants.steps)
    slopes = [np.linalg.solve(shape.axes, shape.secants.changes) for shape in (old, new)]
    assert slopes[1] == pytest.approx(slopes[0])


@entry
def newton_step(shape: Shape, room: Room) -> None:
    shape.secants.newton_step(room.scratch, 0.7)


def test_the_quasi_newton_step_is_that_of_scipy():
    shape, rng = before_and_after(SHUFFLE)[0], np.random.default_rng(1)
    secants, steps = shape.secants, rng.normal(size=(3, D))
    changes = steps * np.arange(1, D + 1)
    secants.steps[:, :3], secants.changes[:, :3] = steps.T, changes.T
    secants.products[:3], secants.count, secants.newest = (steps * changes).sum(axis=1), 3, 3
    room = Room(order=zeros(D), factors=zeros(D), scratch=(gradient := rng.normal(size=D)))
    newton_step(shape, room)
    # SciPy starts from the unit matrix, so the changes are scaled to suit.
    assert room.scratch == pytest.approx(0.7 * LbfgsInvHessProduct(steps, 0.7 * changes).matvec(gradient))
