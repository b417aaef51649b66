"""`decompose` on objectives as people have them."""

import math
import sys

import numpy as np
import pytest

import lsdop

pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.parametrize("method", ["dg2", "erdg"])]
LINKED = [[0, 7], [3, 4, 11]]
CENTRE = np.sin(np.arange(30))


def structure(dimension, linked=LINKED):
    return sorted(linked + [[j] for j in range(dimension) if not any(j in group for group in linked)])


def cost(x):
    y = x - CENTRE[: len(x)].astype(x.dtype)
    return (y * y).sum() + y[0] * y[7] + (y[3] + y[4] + y[11]) ** 2


def groups_of(f, method, lower=(-3,) * 12, upper=4, **options):
    calls = []
    found = lsdop.decompose(lambda x: calls.append(x.copy()) or f(x), lower, upper, method, **options)
    assert found.evaluations == len(calls)
    assert all((np.clip(x, lower, upper) == x).all() for x in calls)
    return found.groups


def test_a_fixed_variable_is_alone(method):
    lower, upper = np.full(12, -3.0), np.full(12, 4.0)
    lower[[1, 2, 4]] = upper[[1, 2, 4]] = 0.5
    assert groups_of(cost, method, lower, upper) == structure(12, [[0, 7], [3, 11]])
    assert groups_of(cost, method, lower, lower) == structure(12, [])


@pytest.mark.parametrize("penalty", [1e20, -1e20, 1e200, sys.float_info.max, -sys.float_info.max])
@pytest.mark.parametrize(
    "region", [lambda x: x[1] + x[2] < -1, lambda x: x[1] + x[2] > 0], ids=["low", "high"]
)
def test_a_penalty_hides_no_interaction(method, penalty, region):
    groups = groups_of(lambda x: penalty if region(x) else cost(x), method)
    assert all(any(set(linked) <= set(group) for group in groups) for linked in [*LINKED, [1, 2]])


@pytest.mark.parametrize("scale", [1e30, 1e250])
def test_large_values_are_no_penalty(method, scale):
    assert groups_of(lambda x: scale * cost(x), method) == structure(12)


STEEP = {
    "exponential": (lambda a, b: np.exp(a + b), -20, 20),
    "power": (lambda a, b: (a + b) ** 12, 0.1, 100),
    "steep on both sides": (lambda a, b: np.cosh(a - 2 * b), -15, 15),
    "negative": (lambda a, b: -np.exp(a * b), 0, 6),
    "steep in one term": (lambda a, b: np.exp(a[0] + b[0]) + a[1:] @ b[1:], -20, 20),
}


@pytest.mark.parametrize("name", STEEP)
def test_steep_terms_are_no_penalty(method, name):
    terms, lower, upper = STEEP[name]
    groups = groups_of(lambda x: np.sum(terms(x[::2], x[1::2])), method, [lower] * 6, upper)
    assert groups == [[0, 1], [2, 3], [4, 5]]


@pytest.mark.parametrize("penalty", [0, 1e4, 1e12])
def test_a_plateau_of_any_height_around_the_corner_hides_no_interaction(method, penalty):
    groups = groups_of(lambda x: penalty if x[1] + x[2] < 2 else cost(x), method)
    assert all(any(set(linked) <= set(group) for group in groups) for linked in LINKED)


def test_a_constant_penalty_inside_the_box_joins_all_variables(method):
    """A search of one group would see no slope while another group holds the point in the penalty."""
    assert groups_of(lambda x: 1e20 if x[1] + x[2] < 2 else cost(x), method) == [list(range(12))]


def test_a_wide_box_keeps_its_groups(method):
    assert groups_of(cost, method, [-1e3] * 12, 1e10) == structure(12)


COARSE = {
    "single precision": lambda x: cost(x.astype("f4")),
    "as a float": lambda x: float(cost(x.astype("f4"))),
    "scaled afterwards": lambda x: float(cost(x.astype("f4"))) / 7,
    "with a term in double precision": lambda x: float(cost(x.astype("f4"))) + 0.01 * np.sin(x).sum(),
    "with an offset": lambda x: cost(x.astype("f4")) + np.float32(1000),
    "printed": lambda x: float(f"{cost(x):.7g}"),
}


@pytest.mark.parametrize("name", COARSE)
def test_rounding_is_no_interaction(method, name):
    assert groups_of(COARSE[name], method, [-3] * 30) == structure(30)


@pytest.mark.parametrize(
    "f", [lambda x: x @ x + 1e-7 * x[0] * x[7], lambda x: 2**20 * x[1] + x[0] * x[7] / 4]
)
def test_a_faint_interaction_in_exact_values_still_counts(method, f):
    assert [0, 7] in groups_of(f, method, [0] * 12)


def logarithms(x):
    return sum(math.log(each + 3) + math.log(4 - each) for each in x)


@pytest.mark.parametrize(
    "edge", [logarithms, lambda x: np.nan if x.min() == -3 else 0, lambda x: 1e20 if x.min() == -3 else 0]
)
def test_an_objective_may_be_undefined_on_the_edge(method, edge):
    assert groups_of(lambda x: cost(x) + edge(x), method) == structure(12)


def test_inside_the_box_it_may_be_undefined_only_if_that_is_declared(method):
    def f(x):
        return cost(x) if x[1] > 0 else None

    assert groups_of(f, method, undefined="worst") == [list(range(12))]
    with pytest.raises(lsdop.InputError, match='undefined="worst"'):
        groups_of(f, method)
    with pytest.raises(ZeroDivisionError):
        groups_of(lambda x: 1 / 0, method)


@pytest.mark.parametrize("noise", ["auto", 0.06])
def test_it_tests_against_noise_and_gives_one_group_where_that_drowns_all(method, noise):
    random = np.random.default_rng(0)
    assert groups_of(lambda x: cost(x) + random.normal(0, 0.01), method, noise=noise) == structure(12)
    assert len(groups_of(lambda x: cost(x) / 1000 + random.normal(0, 0.01), method, noise=noise)) == 1
