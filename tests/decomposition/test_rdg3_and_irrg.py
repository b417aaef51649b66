"""RDG3 and IRRG: what sets each apart, and their ask-and-tell interface."""

import hashlib
import pickle

import numpy as np
import pytest

import lsdop
from lsdop.decomposition import Decomposer
from lsdop.settings import FrameworkSettings
from lsdop.states import plain, rebuilt

GROUPS = [[0, 4, 6], [1], [2, 5], [3], [7]]
LOWER, UPPER = np.full(8, -2.0), np.full(8, 3.0)
both_methods = pytest.mark.parametrize("method", ["rdg3", "irrg"])


def cost(x, shift=0.0):
    """Exact on every processor."""
    y = [each - 0.25 * j / 8 - shift for j, each in enumerate(x.tolist())]
    a, b = y[0] + y[4] - 2 * y[6], y[2] - y[5]
    for each in y:
        shift += each * each
    return 1 + shift + 9 * a * a + 4 * b * b


def begin(method):
    return Decomposer.of(FrameworkSettings.of("ctr", decomposition=method), LOWER, UPPER, maximize=False)


def test_rdg3_takes_three_evaluations_per_separable_variable():
    found = lsdop.decompose(lambda x: x @ x, [-1] * 40, 2, "rdg3")
    assert (found.groups, found.evaluations) == ([[j] for j in range(40)], 3 * 39 + 1)


def test_rdg3_cuts_a_chain_once_a_group_has_50_variables():
    def chain(x):
        return sum(x[:, start : start + 30].sum(axis=1) ** 2 for start in range(0, 101, 25))

    found, whole = (lsdop.decompose(chain, [-1] * 130, 2, each, vectorized=True) for each in ("rdg3", "erdg"))
    assert found.groups == [list(range(55)), list(range(55, 105)), list(range(105, 130))]
    assert len(whole.groups) == 1


def test_irrg_makes_the_same_probes_under_any_increasing_function_and_in_either_direction():
    def digest(f, **options):
        probes = hashlib.sha256()
        found = lsdop.decompose(
            lambda x: probes.update(x.data) or f(cost(x)), LOWER, UPPER, "irrg", **options
        )
        assert found.groups == GROUPS
        return probes.hexdigest()[:12]

    assert digest(float, maximize=False) == digest(lambda v: 9 - np.log(v), maximize=True) == "9024098f1eb5"
    assert digest(np.square) == digest(np.negative) != digest(np.negative, seed=1000)
    assert len(lsdop.decompose(lambda x: cost(x) ** 2, LOWER, UPPER, "rdg3").groups) == 1


@both_methods
def test_a_search_goes_on_across_changes_from_its_plain_state(method):
    search, environment = begin(method), 0
    while not search.finished and environment < 500:
        for _ in range(45):
            search.tell(np.array([cost(x, environment % 3 / 4) for x in search.ask(1)]))
        search.notify_change()
        environment += 1
        if environment < 3:
            rows, search = search.ask(), rebuilt(Decomposer, pickle.loads(pickle.dumps(plain(search))))
            assert np.array_equal(search.ask(), rows)
    assert search.groups() == GROUPS


def test_an_interrupt_within_the_method_loses_nothing(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    search = begin("rdg3")
    search.tell(np.array([cost(x) for x in search.ask()]))
    with monkeypatch.context() as patch:
        patch.setattr("lsdop.decomposition.rdg3.scale_of", interrupt)
        with pytest.raises(KeyboardInterrupt):
            search.ask()
    search.finish(lambda rows: np.array([cost(x) for x in rows]))
    assert (search.groups(), search.evaluations) == (
        GROUPS,
        lsdop.decompose(cost, LOWER, UPPER, "rdg3").evaluations,
    )


@both_methods
@pytest.mark.parametrize("fault", ["edge", "noise"])
def test_they_take_awkward_objectives(method, fault):
    random = np.random.default_rng(1000)

    def f(x):
        return cost(x) + (random.normal(0, 0.01) if fault == "noise" else np.nan if x.min() == -2 else 0)

    assert lsdop.decompose(f, LOWER, UPPER, method, noise="auto" if fault == "noise" else 0).groups == GROUPS


@both_methods
def test_a_solver_uses_them(method):
    solver = lsdop.Solver(LOWER, UPPER, "ctr", maximize=False, decomposition=method)
    solver.advance(cost, 6000)
    assert solver.groups == GROUPS
