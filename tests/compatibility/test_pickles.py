"""Pickles of every format open and go on.

97cf386 wrote states_format_1.xz and race_of_0.1.0.xz, and a993cf6 wrote solvers_of_0.2.0.xz.
"""

import copy
import io
import lzma
import pickle
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from compatibility import released_solvers, stored

import lsdop
from lsdop.states import FORMAT

FORMATS = range(1, FORMAT + 1)
THIRD_RACE = 5  # the first format that holds today's revision of race
pytestmark = pytest.mark.filterwarnings("error")


@cache
def fixture(name):
    return pickle.loads(lzma.decompress(Path(__file__).with_name(f"{name}.xz").read_bytes()))


def assert_same_facts(solver, facts):
    """Race lists its groups' populations in another order."""
    *now, peaks = stored.facts_of(solver)
    assert (now, sorted(peaks)) == (list(facts[:-1]), sorted(facts[-1]))


def assert_goes_on_well(solver, awaited, error, reading=stored.objective):
    """It takes the awaited values, and then follows the optimum, whose value is 1. The other peak has 0."""
    if awaited is not None:
        before = solver.evaluations
        solver.tell([reading(0)(x) for x in awaited])
        assert solver.evaluations == before + len(awaited)
    for environment in range(2):
        solver.advance(reading(environment), 1500)
        value = stored.objective(environment)(solver.solution)
        solver.notify_change()
    assert value > 1 - error


@pytest.mark.parametrize("version", FORMATS)
def test_a_stored_solver_goes_on_as_it_would_have(version):
    for name in stored.SOLVERS:
        if name not in fixture(f"states_format_{version}"):
            continue
        data, future = fixture(f"states_format_{version}")[name]
        solver, awaited = opened = pickle.loads(data)
        if version < THIRD_RACE and name == "race-None":
            assert_goes_on_well(solver, awaited, 1e-3)
        elif version < THIRD_RACE and solver.groups is None:  # the decomposition starts again
            assert_goes_on_well(solver, awaited, 1.5)
            assert solver.groups == [[0, 3], [1], [2], [4]]
        else:
            assert stored.future_of_solver(*copy.deepcopy(opened)) == future, name
            assert stored.future_of_solver(*opened) == future, name


def test_a_race_of_the_first_release_keeps_what_it_knew_and_goes_on():
    for data, facts in fixture("race_of_0.1.0"):
        solver, awaited = pickle.loads(data)
        assert_same_facts(solver, facts)
        assert_goes_on_well(solver, awaited, 1e-3)


@pytest.mark.parametrize("option", released_solvers.OPTIONS)
def test_solvers_of_the_second_release_keep_what_they_knew_and_go_on(option):
    cases = {case: each for case, each in fixture("solvers_of_0.2.0").items() if case[1] == option}
    assert len(cases) >= 16
    is_exact = option not in ("noise", "drift")
    for case, (data, facts, future) in cases.items():
        print(case)  # shown if it fails
        # Stored again, it must be in today's state.
        solver, awaited = pickle.loads(pickle.dumps(pickle.loads(data)))
        assert_same_facts(solver, facts)
        if awaited is not None and solver.groups:
            assert np.array_equal(copy.copy(solver).ask(), awaited)
        if case[0] != "race" and is_exact and solver.groups:
            assert released_solvers.future(solver, awaited) == future
        else:
            error = 0.01 if case[0] == "race" and is_exact else 2.0
            error += 0.25 * (option == "fixed variable")  # the optimum moves away from its value
            assert_goes_on_well(solver, awaited, error, lambda each: released_solvers.reading(option, each))


def test_a_stored_race_keeps_its_estimate_of_the_shift():
    class Raw(pickle.Unpickler):
        def find_class(self, module, name):
            return type(name, (), {}) if module == "lsdop" else super().find_class(module, name)

    data = fixture("states_format_4")["race-None"][0]
    groups = Raw(io.BytesIO(data)).load()[0].state["life_cycle"]["algorithm"]["courses"]
    searches = pickle.loads(data)[0]._driver.algorithm.searches
    shifts = {tuple(each["variables"]): each["terrain"]["shift"] for each in groups}
    assert {tuple(each.variables): each.shift.length for each in searches} == shifts


@pytest.mark.parametrize("version", FORMATS)
@pytest.mark.parametrize("name", stored.PROBLEMS)
def test_a_stored_problem_goes_on_as_it_would_have(name, version):
    data, future = fixture(f"states_format_{version}")[name]
    opened = pickle.loads(data)
    assert stored.future_of_problem(copy.deepcopy(opened)) == future
    assert stored.future_of_problem(opened) == future


@pytest.mark.parametrize("version", FORMATS)
def test_stored_results_and_views_open(version):
    data, (error, optimum) = fixture(f"states_format_{version}")["views"]
    result, components, instance, populations = pickle.loads(data)
    assert isinstance(result, lsdop.Result)
    assert (result.error, components[0].heights.max(), instance.optima[0]) == (error, optimum, optimum)
    assert not populations[0].is_tracker


def classes_in(value):
    named = set()

    class Noting(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(f"{module}.{name}")
            return super().find_class(module, name)

    Noting(io.BytesIO(pickle.dumps(value))).load()
    return {name for name in named if not name.startswith("numpy.")}


def test_a_pickle_names_no_class_but_the_public_one():
    assert classes_in([stored.solver_in_mid_run(name) for name in stored.SOLVERS]) == {"lsdop.Solver"}
    assert classes_in([stored.problem_in_mid_run(name) for name in stored.PROBLEMS]) == {"lsdop.Problem"}


def test_a_newer_format_is_refused():
    for each in (stored.solver_in_mid_run("within DG2")[0], stored.problem_in_mid_run("mpb2")):
        with pytest.raises(lsdop.InputError, match="upgrade lsdop"):
            object.__new__(type(each)).__setstate__(each.__getstate__() | {"format": FORMAT + 1})
