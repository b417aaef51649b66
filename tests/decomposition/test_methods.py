"""The methods on functions of known structure, and their ask-and-tell interface."""

import pickle

import numpy as np
import pytest

import lsdop
from lsdop.decomposition import Decomposer
from lsdop.settings import FrameworkSettings

GROUPS = [[0, 5, 9], [1, 2], [3], [4, 6, 7, 11], [8], [10]]
LOWER, UPPER = np.full(12, -1.0), np.full(12, 1.0)
CENTER = np.linspace(-0.3, 0.4, 12)
both_methods = pytest.mark.parametrize("method", ["dg2", "erdg"])


def blocks(profile, center=CENTER):
    """A sum, over GROUPS, of a function of the distance to a centre."""
    return lambda x: sum(profile(np.linalg.norm((x - center)[..., group], axis=-1)) for group in GROUPS)


cones = blocks(np.negative)


def groups_of(f, method="erdg", lower=LOWER, upper=UPPER, **options):
    return lsdop.decompose(f, lower, upper, method, **options).groups


def begin(method):
    return Decomposer.of(FrameworkSettings.of("ctr", decomposition=method), LOWER, UPPER)


@both_methods
def test_every_call_is_counted_and_lies_in_the_box(method):
    calls = []
    found = lsdop.decompose(lambda x: calls.append(x.copy()) or cones(x), LOWER, UPPER, method)
    assert (found.groups, found.evaluations) == (GROUPS, len(calls))
    assert np.abs(calls).max() <= 1


@both_methods
def test_a_chain_of_interactions_is_one_group(method):
    order = [7, 0, 11, 3, 9, 1]
    found = groups_of(lambda x: x[order[:-1]] @ x[order[1:]] + np.exp(x).sum(), method)
    assert found == [sorted(order), [2], [4], [5], [6], [8], [10]]


@both_methods
def test_one_variable_is_one_group(method):
    assert groups_of(lambda x: x[0], method, [0], [1]) == [[0]]


@pytest.mark.parametrize(("ulps", "published", "rdg2"), [(1, 16, 16), (3, 15, 16), (13, 15, 15)])
def test_dg2s_thresholds(ulps, published, rdg2):
    """With all values near 1 and 16 variables, e_inf and e_sup are 2 ulps, and RDG2's bound is 12."""

    def f(x):
        return 1.0 + ulps * 2.0**-52 * (x[0] > 0 and x[1] > 0)

    box = np.zeros(16), np.ones(16)
    assert len(groups_of(f, "dg2", *box, threshold="published")) == published
    assert len(groups_of(f, "dg2", *box, threshold="rdg2")) == rdg2


@pytest.mark.parametrize(("background", "linked"), [(0, True), (100, False)])
def test_dg2s_published_threshold_leans_to_the_majority_between_its_bounds(background, linked):
    """At 100 variables the bounds are 2 and 5 ulps. The first pair's Λ is 3, and most have `background`."""

    def f(x):
        moved = np.flatnonzero(x).tolist()
        ulps = 3 if moved == [0, 1] else background if len(moved) == 2 and moved[0] > 1 else 0
        return 1.0 + ulps * 2.0**-52

    assert ([0, 1] in groups_of(f, "dg2", np.zeros(100), np.ones(100), threshold="published")) == linked


HARD = {
    "Gaussian": blocks(lambda r: np.exp(-25 * r**2)),
    "symmetric about the box's centre": blocks(np.negative, center=0.0),
    "flat top": blocks(lambda r: -np.maximum(r, 0.5)),
    "floor": blocks(lambda r: np.maximum(0.9 - r, 0.0)),
    "large offset": lambda x: 1e10 + cones(x),
    "tiny values": lambda x: 1e-200 * cones(x),
    "zero at the corner": lambda x: cones(x) - cones(LOWER),
}


@pytest.mark.parametrize("name", HARD)
def test_erdg_sees_through_objectives_that_hide_their_structure_at_the_corner(name):
    assert groups_of(HARD[name]) == GROUPS


@pytest.mark.parametrize(("middle", "radius"), [(0, 1e-12), (0, 1e100), (1e6, 1)])
def test_erdg_takes_any_box(middle, radius):
    box = middle + radius * LOWER, middle + radius * UPPER
    assert groups_of(lambda x: cones((x - middle) / radius), "erdg", *box) == GROUPS


@pytest.mark.parametrize("f", [lambda x: 3.0, lambda x: max(0.0, 0.1 - np.linalg.norm(x - 0.5))])
def test_erdg_keeps_all_together_where_it_saw_a_constant(f):
    assert groups_of(f) == [list(range(12))]


def test_erdg_keeps_together_the_variables_that_never_showed_an_effect():
    def f(x):
        return x[0] * x[1] + x[2] ** 2 + x[11] + max(0.0, 0.1 - np.linalg.norm(x[3:11] - 0.5))

    assert groups_of(f) == [[0, 1], [2], list(range(3, 11)), [11]]


def test_erdgs_checks_join_no_variables_of_a_separable_sum():
    box = np.full(300, -5.12), np.full(300, 5.12)
    for f in (lambda x: x @ x, lambda x: np.sum(x * np.cos(3 * x)), lambda x: sum(np.sin(x).tolist())):
        assert len(groups_of(f, "erdg", *box)) == 300


@both_methods
def test_a_search_survives_pickling_and_partial_answers(method):
    search = begin(method)
    while not search.finished:
        search.tell(cones(search.ask(3)[:2]))
        search = pickle.loads(pickle.dumps(search))
    assert lsdop.Decomposition(search.groups(), search.evaluations) == lsdop.decompose(
        cones, LOWER, UPPER, method
    )


@pytest.mark.parametrize(("method", "center"), [("dg2", CENTER), ("erdg", CENTER), ("erdg", 0.0)])
def test_values_from_either_side_of_a_change_are_never_compared(method, center):
    """Each environment has 20 confirmed probes, and then 5 from the next before the change is noticed."""
    search = begin(method)

    def probe(environment, count):
        f = blocks(lambda r: 7.0 * environment - (1 + environment) * r, center)
        stop = search.evaluations + count
        while search.evaluations < stop and not search.finished:
            search.tell(f(search.ask(stop - search.evaluations)))

    for environment in range(100):
        probe(environment, 20)
        if search.finished:
            break
        confirmed = len(search.told)
        probe(environment + 1, 5)
        search.notify_change(since=confirmed)
    assert environment > 2
    assert search.groups() == GROUPS


def test_a_solver_finishes_erdg_across_changes():
    solver = lsdop.Solver(LOWER, UPPER, "ctr", "pso", seed=1006, decomposition="erdg", check_interval=10)
    for environment in range(20):
        solver.advance(blocks(np.negative, CENTER + environment / 100), 40)
        solver.notify_change()
    assert solver.groups == GROUPS


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"method": "rdg"}, "erdg"),
        ({"method": "erdg", "threshold": "published"}, "only for DG2"),
        ({"f": lambda x: np.nan}, "finite"),
        ({"f": lambda x: x}, "one objective value"),
        ({"upper": LOWER - 1}, "lower < upper"),
        ({"lower": np.zeros(5001), "upper": 1}, "limit of 5,000"),
    ],
)
def test_bad_arguments_are_refused(arguments, words):
    with pytest.raises(lsdop.InputError, match=words):
        lsdop.decompose(**{"f": cones, "lower": LOWER, "upper": UPPER} | arguments)


def test_dg2s_limit_is_not_erdgs():
    found = groups_of(lambda x: np.sqrt(x.sum()), "erdg", np.ones(5001), 2)
    assert found == [list(range(5001))]
