"""`race` learns which variables interact while it searches."""

from itertools import product

import numpy as np
import pytest
from scipy.optimize import rosen

import lsdop
from lsdop.algorithms.race.graph import Finding, InteractionGraph
from lsdop.algorithms.race.interactions import Links

SIZES = [2, 3, 4, 5, 6]
TRANSFORMS = {
    "plain": lambda v, x: v,
    "square root": lambda v, x: -np.sqrt(5000 - v),
    "exponential": lambda v, x: np.exp(v / 300),
    "arctangent": lambda v, x: np.arctan(v / 1000),
    "faint coupling": lambda v, x: v + 1e-3 * np.tanh(x.mean(axis=1) / 9),
    "single precision": lambda v, x: v.astype(np.float32),
}


def true_groups(problem):
    return sorted(sorted(component.variables.tolist()) for component in problem.components)


def minimizer(dimension, **options):
    return lsdop.Solver([-5] * dimension, 5, maximize=False, seed=1000, **options)


def band(x):
    return (np.diff(x - 1) ** 2).sum(axis=1) + 0.1 * ((x - 1) ** 2).sum(axis=1)


@pytest.mark.parametrize("name", TRANSFORMS)
def test_the_groups_outlast_a_transform_that_keeps_the_ranks(name):
    for run in range(3):
        problem = lsdop.make_problem(components=SIZES, separable=4, seed=1000, run=run)
        solver = lsdop.Solver(problem.lower, problem.upper, seed=1000 + run)
        solver.advance(lambda x, p=problem: TRANSFORMS[name](p.peek(x), x), 4000, vectorized=True)
        assert solver.groups == true_groups(problem)


def test_it_searches_before_it_knows_any_group():
    solver = minimizer(30)
    solver.advance(band, 1, vectorized=True)
    first = solver.value
    solver.advance(band, 150, vectorized=True)
    assert solver.groups is None
    assert solver.value < 0.5 * first


@pytest.mark.parametrize("graph", ["chain", "ring"])
def test_the_graph_of_overlapping_components_is_the_true_one(graph):
    problem = lsdop.make_problem(components=[6] * 5, overlap=1, overlap_graph=graph, seed=1000)
    solver = lsdop.Solver(problem.lower, problem.upper, seed=1000)
    solver.advance(problem.peek, 10_000, vectorized=True)
    assert ((solver.interactions > 0) == problem.interactions).all()
    assert sorted(variable for group in solver.groups for variable in group) == list(range(problem.dimension))


def test_a_stronger_interaction_has_a_greater_weight():
    solver = minimizer(20)
    solver.advance(
        lambda x: (x * x).sum(axis=1) + x[:, 0] * x[:, 1] + 0.02 * x[:, 2] * x[:, 3], 2000, vectorized=True
    )
    weights = solver.interactions
    assert weights[0, 1] > weights[2, 3] > 0
    assert np.count_nonzero(weights) == 4


def test_the_variables_of_several_cones_are_one_group():
    """Within one cone they seem separable under a square root."""
    for run in range(6):
        problem = lsdop.make_problem(components=[40], peaks=8, seed=1000, run=run, environments=1)
        assert lsdop.run(problem, "race", seed=1000).groups == [list(range(40))]


@pytest.mark.parametrize("changes", [{"overlap": 1}, {"monotone": "log"}], ids=str)
def test_it_is_far_better_than_one_group_would_be(changes):
    def error(**options):
        problem = lsdop.make_problem(components=[6] * 6, seed=1000, environments=15, **changes)
        return lsdop.run(problem, "race", seed=1000, **options).error

    assert 10 * error() < error(cooperative=False)


def test_steps_in_all_variables_solve_a_band_that_single_variables_cannot():
    learning, single = minimizer(60), minimizer(60, groups=np.arange(60)[:, None], check_groups=False)
    for solver in (learning, single):
        solver.advance(band, 12_000, vectorized=True)
    assert learning.value < 1e-3 * single.value


def test_an_interaction_that_appears_later_is_found():
    solver = minimizer(16)
    solver.advance(lambda x: (x * x).sum(axis=1), 1000, vectorized=True)
    assert len(solver.groups) == 16
    solver.notify_change()
    solver.advance(lambda x: (x * x).sum(axis=1) + x[:, 3] * x[:, 9], 5000, vectorized=True)
    assert [group for group in solver.groups if len(group) > 1] == [[3, 9]]


def test_a_run_records_what_the_learning_took():
    problem = lsdop.make_problem(components=SIZES, seed=1000, environments=2)
    result = lsdop.run(problem, "race", seed=1000)
    assert result.groups == true_groups(problem)
    assert 0 < result.decomposition_evaluations < 0.1 * result.evaluations


def blocks(sizes):
    """Each block is a bowl in which all variables interact."""
    cuts = np.cumsum(sizes)[:-1]
    return lambda x: sum(part.sum(axis=1) ** 2 + (part**2).sum(axis=1) for part in np.split(x - 1, cuts, 1))


@pytest.mark.parametrize(
    ("before", "after"), [([8, 8], [4, 4, 8]), ([16], [8, 8]), ([2, 6, 8], [1, 1, 6, 8]), ([5, 11], [9, 7])]
)
def test_the_groups_follow_a_structure_that_changes(before, after):
    solver = minimizer(16)
    for sizes, evaluations in ((before, 2000), (after, 40_000)):
        solver.notify_change()
        solver.advance(blocks(sizes), evaluations, vectorized=True)
        assert solver.groups == [part.tolist() for part in np.split(np.arange(16), np.cumsum(sizes)[:-1])]


def test_groups_that_the_user_gave_are_never_split():
    groups = [list(range(8)), list(range(8, 16))]
    solver = minimizer(16, groups=groups)
    solver.notify_change()
    solver.advance(blocks([4] * 4), 40_000, vectorized=True)
    assert solver.groups == groups


def test_plateaus_do_not_split_a_group():
    for seed in range(1000, 1004):
        solver = lsdop.Solver([-5] * 8, 5, maximize=False, seed=seed)
        solver.advance(lambda x: blocks([4, 4])(np.round(8 * x) / 8), 3000, vectorized=True)
        assert solver.groups in ([[0, 1, 2, 3], [4, 5, 6, 7]], [list(range(8))])


def test_patches_of_a_chain_speed_up_rosenbrocks_valley():
    def error(**options):
        solver = minimizer(60, x0=[0] * 60, whole_vector=False, **options)
        solver.advance(lambda x: rosen(x.T), 60_000, vectorized=True)
        return solver.value

    assert error() < 0.1 * error(joint_groups=False)


def test_steep_variables_do_not_push_the_others_to_their_bounds():
    """With a diagonal metric. The last variables grow like x⁶, and every variable can offset them."""
    powers = np.where(np.arange(300) < 280, 1, 3)

    def objective(x):
        return (np.cumsum(np.sign(x) * abs(20 * x) ** powers, axis=1) ** 2).sum(axis=1)

    solver = minimizer(300, cooperative=False)
    solver.advance(objective, 40_000, vectorized=True)
    assert (abs(solver.solution) > 4.9).mean() < 0.1


def test_the_graph_equals_a_plain_set_of_pairs():
    random, graph, pairs = np.random.default_rng(0), InteractionGraph(40), set()
    for first in range(0, 36, 4):
        clique, other = list(range(first, first + 5)), int(random.integers(40))
        graph = graph.with_finding(Finding(first, Links(np.array([other]), np.array([0.5])), clique))
        pairs |= {*product(clique, clique), (first, other), (other, first)}
    assert graph.untested == [37, 38, 39]
    assert set(zip(*np.nonzero(graph.matrix()), strict=True)) == {(a, b) for a, b in pairs if a != b}
    for variable in range(40):
        assert graph.known_neighbours(variable) == {variable} | {b for a, b in pairs if a == variable}
    assert graph.without(4).known_neighbours(4) == {4}
