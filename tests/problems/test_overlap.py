"""Components that share variables, and given weights."""

import pickle
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from scipy import optimize, sparse

import lsdop

from . import oracles

GRAPHS = ("chain", "ring", "random")


def drawn_problem(seed):
    """Both generators and all graphs, with overlaps up to the greatest that is allowed."""
    rng = np.random.default_rng(seed)
    sizes = rng.integers(3, 7, rng.integers(6, 9)).tolist()
    structure = {"components": sizes, "separable": seed % 4, "overlap": int(rng.integers(1, min(sizes)))}
    episode = {"seed": seed, "frequency": 1, "environments": 4, "overlap_graph": GRAPHS[seed % 3]}
    return lsdop.make_problem("gmpb" if seed % 2 else None, **structure, **episode), rng


def neighbours(problem):
    sets = [set(each.variables.tolist()) for each in problem.components]
    return {(i, j): len(a & b) for (i, a), (j, b) in combinations(enumerate(sets), 2) if a & b}


def shared_peaks(problem):
    return {variable: peaks for each in problem.components for variable, peaks in each.shared.items()}


def folded(problem, x):
    u = x.copy()
    for variable, peaks in shared_peaks(problem).items():
        best = peaks.centers[np.argmin(peaks.gaps)]
        distance = np.min(abs(x[:, [variable]] - peaks.centers) + peaks.gaps, axis=1)
        u[:, variable] = best + np.where(x[:, variable] < best, -distance, distance)
    return u


@pytest.mark.parametrize("seed", range(1000, 1012))
def test_the_optimum_is_attained_and_nothing_beats_it(seed):
    """By the formula, since the engine's own values are capped at the optimum."""
    problem, rng = drawn_problem(seed)
    while not problem.finished:
        best, x = problem.optimal_point, oracles.swarms(problem, rng, 10)
        x = np.concatenate([x, [best], best + rng.normal(size=x.shape) * rng.choice([0, 1e-3, 1], x.shape)])
        values = oracles.values(problem, folded(problem, x))
        assert problem.peek(x) == pytest.approx(values, rel=1e-9, abs=1e-9)
        assert problem.peek(best) == pytest.approx(problem.optimum, rel=1e-14)
        assert values.max() == pytest.approx(problem.optimum, rel=1e-14)
        assert (abs(best) <= 50).all()
        oracles.next_environment(problem)


@pytest.mark.parametrize("seed", range(1000, 1004))
def test_no_local_search_reaches_the_cap_away_from_the_stated_point(seed):
    problem, rng = drawn_problem(seed)
    oracles.next_environment(problem)  # at first, CMPB's peaks are equally high
    best = problem.optimal_point
    for start in (best + rng.normal(size=len(best)), oracles.uniform_points(problem, rng, 1)[0]):
        found = optimize.minimize(
            lambda x: -problem.peek(x), start, method="Powell", options={"maxfev": 3000}
        )
        assert -found.fun > problem.peek(start)
        assert oracles.values(problem, folded(problem, found.x[None]))[0] <= problem.optimum + 1e-11


@pytest.mark.parametrize(("number", "dimension"), list(enumerate([50, 100, 100, 200, 500, 1000], 1)))
def test_the_presets(number, dimension):
    problem = lsdop.make_problem(f"overlap{number}", seed=1000, frequency=1, environments=3)
    assert problem.dimension == dimension
    assert set(neighbours(problem).values()) == {problem.benchmark.overlap}
    while not problem.finished:
        best = problem.optimal_point
        assert problem.peek(best) == pytest.approx(problem.optimum, rel=1e-14)
        oracles.next_environment(problem)


def test_the_chain_and_the_ring():
    chain, ring = (lsdop.make_problem(components=[4] * 5, overlap=1, overlap_graph=g) for g in GRAPHS[:2])
    assert (chain.dimension, ring.dimension) == (16, 15)
    assert neighbours(chain) == {(i, i + 1): 1 for i in range(4)}
    assert neighbours(ring) == neighbours(chain) | {(0, 4): 1}


def test_a_random_graph_is_connected_and_sparse_and_has_cycles():
    graphs = [neighbours(lsdop.make_problem("overlap4", run=run)) for run in range(2)]
    assert graphs[0] != graphs[1]
    for graph in graphs:
        links = sparse.coo_array((list(graph.values()), tuple(zip(*graph, strict=True))), shape=(24, 24))
        assert (sparse.csgraph.connected_components(links, directed=False)[0], len(graph)) == (1, 23 + 6)


@pytest.mark.parametrize("seed", range(1000, 1040))
def test_every_structure_has_its_sizes_and_uses_every_variable(seed):
    problem, _ = drawn_problem(seed)
    members = [each.variables.tolist() for each in problem.components]
    assert [len(set(own)) for own in members] == problem.benchmark.sizes
    homes = Counter(variable for own in members for variable in own)
    assert sorted(homes) == list(range(problem.dimension))
    assert {variable for variable in homes if homes[variable] > 1} == shared_peaks(problem).keys()


@pytest.mark.parametrize("seed", range(1000, 1004))
def test_variables_interact_exactly_if_a_component_holds_both(seed):
    problem, rng = drawn_problem(seed)
    d, pairs = (
        problem.dimension,
        {p for c in problem.components for p in combinations(c.variables.tolist(), 2)},
    )
    x, steps = oracles.uniform_points(problem, rng, 1)[0], np.diag(rng.uniform(5, 10, d))
    both = problem.peek((x + steps[:, None] + steps).reshape(-1, d)).reshape(d, d)
    mixed = both - problem.peek(x + steps) - problem.peek(x + steps)[:, None] + problem.peek(x)
    assert {(i, j) for i, j in combinations(range(d), 2) if abs(mixed[i, j]) > 1e-9} == pairs


def test_a_shared_variable_has_several_peaks_and_the_best_one_changes():
    problem = lsdop.make_problem(
        components=[3, 3], overlap=1, peaks=5, seed=1000, frequency=1, environments=30
    )
    counts, winners = [], set()
    while not problem.finished:
        ((variable, peaks),) = shared_peaks(problem).items()
        x = np.tile(problem.optimal_point, (1001, 1))
        x[:, variable] = np.linspace(-51, 51, len(x))
        counts.append(np.sum(np.diff(np.sign(np.diff(problem.peek(x)))) < 0))
        winners.add(np.argmin(peaks.gaps))
        oracles.next_environment(problem)
    assert 3 < np.mean(counts) <= 5
    assert len(winners) > 1


def test_a_local_optimum_moves_as_far_as_without_overlap():
    wide = {"peaks": 1, "shift_severity": 2, "bounds": [-1e4, 1e4], "frequency": 1, "environments": 400}
    problem = lsdop.make_problem(components=[4] * 3, overlap=1, seed=1000, **wide)
    centers = np.array([components[1].centers[0] for components in oracles.history(problem)])
    assert np.mean(np.sum(np.diff(centers, axis=0) ** 2, axis=1)) == pytest.approx(2**2, rel=0.05)


def test_overlap_keeps_the_peaks_in_the_other_variables():
    episode = {"seed": 1000, "frequency": 1, "environments": 3}
    plain, shared = (
        oracles.history(lsdop.make_problem("overlap1", overlap=n, **episode))[-1] for n in (0, 1)
    )
    for a, b in zip(plain, shared, strict=True):
        own = ~np.isin(b.variables, list(b.shared))
        assert (a.heights.tolist(), a.centers[:, own].tolist()) == (
            b.heights.tolist(),
            b.centers[:, own].tolist(),
        )


def test_it_is_stored_and_its_bits_are_pinned():
    problem = lsdop.make_problem("overlap4", seed=1000, frequency=2, environments=3)
    x = np.zeros((3, problem.dimension))
    problem(x)
    assert pickle.loads(pickle.dumps(problem))(x).tolist() == problem(x).tolist()
    assert (problem.instance().checksum, problem.peek(x[0]).hex()) == (
        "e6e4e61311aea14f",
        "-0x1.94ceebd35ac5cp+12",
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"components": [4, 3], "overlap": 3}, "overlap should be less than 3"),
        ({"components": [4] * 5, "overlap": 400}, "overlap should be less than 4"),
        ({"components": [4, 4], "overlap": -1}, "benchmark.overlap"),
        ({"components": [4, 4], "overlap": 0.5}, "benchmark.overlap"),
        ({"components": [4], "separable": 3, "overlap": 1}, "at least 2 `components`"),
        ({"components": [4, 4], "overlap": 1, "overlap_graph": "ring"}, "at least 3 `components`"),
        ({"components": [4] * 3, "overlap": 3, "overlap_graph": "ring"}, "fewer variables"),
        ({"components": [4, 4], "overlap": 1, "overlap_graph": "rign"}, "Did you mean 'ring'"),
        ({"components": [4, 4], "weights": [1]}, "each of the 2 components"),
        ({"components": [4], "separable": 2, "weights": [1, 2]}, "or 3 numbers"),
        ({"separable": 2, "weights": []}, "2 numbers"),
        ({"components": [4, 4], "weights": [1, 0]}, "benchmark.weights"),
        ({"components": [4, 4], "weights": [1, np.nan]}, "benchmark.weights"),
    ],
)
def test_bad_settings_are_refused(changes, words):
    with pytest.raises(lsdop.InputError, match=words):
        lsdop.make_problem(**changes)


@pytest.mark.parametrize(
    ("benchmark", "weights", "expected"),
    [
        (None, [1000, 1], [1000, 1]),
        (None, [1000, 1, 6, 3], [1000, 1, 2, 1]),  # γ = 1/3
        ("gmpb", [1000, 1], [250, 0.5]),  # d/D
        ("gdbg", [1000, 1, 8, 4], [250, 0.5, 1, 0.5]),
    ],
)
def test_given_weights_change_nothing_else(benchmark, weights, expected):
    shape = {"components": [2, 4], "separable": 2, "seed": 1000, "frequency": 1, "environments": 3}
    plain, weighted = (lsdop.make_problem(benchmark, **shape, weights=each) for each in (None, weights))
    before, after = oracles.history(plain)[-1], oracles.history(weighted)[-1]
    assert [each.weight for each in after] == pytest.approx(
        expected + [c.weight for c in before[len(weights) :]]
    )
    for a, b in zip(before, after, strict=True):
        assert all(np.array_equal(getattr(a, n), getattr(b, n)) for n in ("variables", "centers", "heights"))
    assert weighted.optimum == pytest.approx(sum(each.weight * each.heights.max() for each in after))
    assert weighted.peek(weighted.optimal_point) == pytest.approx(weighted.optimum)
