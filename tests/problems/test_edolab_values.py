"""DynPORTAL, GDBG and Free Peaks against plain formulas, and as problems."""

import json
import os
import pickle
import subprocess
import sys

import numpy as np
import pytest

import lsdop

from . import edolab_bits, formulas, oracles

GENERATORS = ["portal", "gdbg", "free_peaks"]
# With gentle transforms, the bound by which peaks are skipped is tight.
GENTLE = {f"{name}_mu": {"range": [0, 0.05]} for name in ("log", "periodic", "wavelet", "tensor", "radial")}
HARSH = {f"{name}_mu": {"range": [0.5, 2]} for name in ("periodic", "radial")}
CASES = [
    *[(name, {}) for name in ("portal1", "portal5", "portal10", "gdbg", "free_peaks")],
    *[
        (name, {"components": [2, 9], "separable": 2, "weight": [1, 3], "peaks": [1, 9]})
        for name in GENERATORS
    ],
    *[(name, {"components": [3], "bounds": [2, 9], "peaks": 3, "height": [45, 900]}) for name in GENERATORS],
    ("portal", {"components": [2], "peaks": 60, "bounds": [-5, 5], "uncovered_start": False}),
    ("portal", {"components": [2], "peaks": 60, "bounds": [-5, 5], "uncovered_start": False} | GENTLE),
    ("portal4", HARSH),
    ("free_peaks", {"components": [2], "peaks": 101}),
]


@pytest.fixture(params=CASES, ids=lambda case: "-".join([case[0], *case[1]][:5]))
def problem(request):
    benchmark, changes = request.param
    return lsdop.make_problem(benchmark, seed=1001, frequency=1, **changes)


def test_values_match_numpy_inside_the_box_and_outside(problem):
    rng = np.random.default_rng(1)
    for _ in range(3):
        x = np.vstack([oracles.swarms(problem, rng), problem.lower, 1e140 * problem.upper])
        # The transforms and Weierstrass's function magnify round-off, but only at a few points.
        ours, theirs = problem.peek(x), formulas.values(problem, x)
        assert ours == pytest.approx(theirs, rel=1e-6, abs=1e-6)
        assert np.median(abs(ours - theirs)) < 1e-9
        oracles.next_environment(problem)


def test_a_value_depends_on_neither_its_batch_nor_earlier_ones(problem):
    rng = np.random.default_rng(2)
    x = oracles.swarms(problem, rng, 20)
    together, order = problem.peek(x), rng.permutation(len(x))
    assert problem.peek(x[order]).tolist() == together[order].tolist()
    assert [problem.peek(point) for point in x] == together.tolist()


def test_the_optimum_is_reached_and_never_passed(problem):
    rng = np.random.default_rng(3)
    for _ in range(3):
        best = oracles.summit(problem, np.argmax)
        assert problem.peek(best) == pytest.approx(problem.optimum, rel=1e-14)
        near = best + rng.normal(size=(50, problem.dimension)) * np.geomspace(1e-17, 1, 50)[:, None]
        x = np.vstack([near, oracles.swarms(problem, rng, 10)])
        assert problem.peek(x).max() <= problem.optimum
        assert formulas.values(problem, x).max() <= problem.optimum + 1e-9  # which nothing caps
        oracles.next_environment(problem)


@pytest.mark.parametrize("name", GENERATORS)
def test_a_pickle_goes_on_with_the_same_landscapes(name):
    problem = lsdop.make_problem(name, components=[3], seed=1001, frequency=7, environments=5, peaks=[2, 9])
    x = oracles.uniform_points(problem, np.random.default_rng(4), 35)
    problem(x[:17])
    opened = pickle.loads(pickle.dumps(problem))
    assert opened(x[17:]).tolist() == problem(x[17:]).tolist()
    assert opened.instance().checksum == problem.instance().checksum
    assert problem.instance().optima.tolist() == opened.result().optima.tolist()
    json.dumps(problem.instance().parameters)


def test_the_checksum_follows_every_parameter():
    changes = [{}, {"angle_severity": 0.1}, {"edit_chance": 1}, {"kappa": {"severity": 2}}]
    changes += [{"radial_q": {"severity": 0}}, {"shift_severity": 2}, {"height_severity": 1}]
    problems = [lsdop.make_problem("portal1", environments=2, **each) for each in changes]
    assert len({problem.instance().checksum for problem in problems}) == len(changes)


@pytest.mark.parametrize("name", GENERATORS)
def test_exactly_the_unused_dynamics_have_no_effect(name):
    def checksum(**changes):
        return lsdop.make_problem(name, environments=3, **changes).instance().checksum

    changes = {"width": [2, 9], "width_severity": 3, "initial_width": 2, "correlation": 0.5, "weight": 2}
    changes |= {"peaks": 3, "height": [40, 60], "initial_height": 44, "bounds": [0, 90]}
    changes |= {"shift_severity": 2, "height_severity": 2, "evaluations_per_dimension": 9}
    unused = {key for key, value in changes.items() if checksum(**{key: value}) == checksum()}
    assert unused == set(lsdop.make_problem(name).benchmark.unused_dynamics)


@pytest.mark.parametrize("number", range(1, 13))
def test_the_two_halves_of_the_competition_have_one_table(number):
    def row(problem):
        return problem.dimension, problem.frequency, problem.dynamics.peaks, problem.dynamics.shift_severity

    assert row(lsdop.make_problem(f"portal{number}")) == row(lsdop.make_problem(f"gmpb{number}"))


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("portal", {"components": [2], "peaks": 99, "bounds": [-1, 1]}, "uncovered_start=false"),
        ("portal", {"components": [2000]}, "smaller components"),
        ("portal2", {"bounds": [0, 1e9]}, "narrow dynamics.bounds"),
        ("portal2", {"kappa": {"range": [0, 1]}}, "benchmark.kappa.range"),
        ("portal2", {"kappa": {"severty": 1}}, "severity"),
        ("free_peaks", {"height": [-1, 99]}, "use 0 or more"),
    ],
)
def test_bad_settings_are_refused(name, changes, words):
    with pytest.raises(lsdop.InputError, match=words):
        lsdop.make_problem(name, **changes)


def test_the_bits_are_as_pinned():
    assert {name: edolab_bits.digest(name) for name in GENERATORS} == edolab_bits.PINNED


@pytest.mark.parametrize(
    ("variables", "names"),
    [({"NUMBA_DISABLE_JIT": "1"}, GENERATORS), ({"NUMBA_CPU_NAME": "generic"}, ["portal"])],
    ids=["uncompiled", "without vector extensions"],
)
def test_the_bits_are_the_same_elsewhere(variables, names):
    command = [sys.executable, edolab_bits.__file__, *names]
    printed = subprocess.check_output(command, env=os.environ | variables, text=True)
    assert printed.split() == [edolab_bits.PINNED[name] for name in names]


def test_a_compiled_algorithm_climbs_it():
    def problem():
        return lsdop.make_problem("portal", components=[2, 3], peaks=1, seed=1001, environments=2)

    result = lsdop.run(problem(), "mqso", seed=1001)
    assert result.optima.tolist() == problem().instance().optima.tolist()
    assert 0 <= result.error < result.offline_error < 30
