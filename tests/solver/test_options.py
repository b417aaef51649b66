"""New bounds, `max_step`, `value`, and what a framework refuses."""

import math

import numpy as np
import pytest
from solver.helpers import bowl, minimizer, noisy, race_and_ctr, solved, with_and_without_batch

from lsdop import InputError, Solver

pytestmark = pytest.mark.filterwarnings("error")

# The box before and after. The bowl's centre is at 0.7.
BOXES = {
    "narrower": ((-4, 4), (-4, 0.5)),
    "wider": ((-0.2, 0.2), (-5, 5)),
    "moved": ((-4, 4), ([5, -9, 0], [6, -8, 1])),
    "a variable is fixed": ((-4, 4), ([-4, 2, -4], [4, 2, 4])),
    "a variable is freed": (([-4, 2, -4], [4, 2, 4]), (-4, 4)),
    "a point opens": ((1, 1), (-4, 4)),
}


@with_and_without_batch
@pytest.mark.parametrize("moment", [0, 7, 600])
@pytest.mark.parametrize("kind", BOXES)
@race_and_ctr
def test_the_search_goes_on_in_new_bounds(framework, kind, moment, batch):
    before, (lower, upper) = BOXES[kind]
    solver = Solver(
        np.broadcast_to(before[0], 3), before[1], framework, maximize=False, seed=1000, batch=batch
    )
    solver.advance(bowl, moment, vectorized=True)
    _, old = solver.ask(), solver.solution
    solver.set_bounds(lower, upper)
    assert (solver.changes, solver.evaluations, math.isnan(solver.value)) == (1, moment, True)
    np.testing.assert_allclose(solver.solution, old.clip(lower, upper), atol=1e-12)

    def f(rows):
        assert ((lower <= rows) & (rows <= upper)).all()
        return bowl(rows)

    best = np.full(3, 0.7).clip(lower, upper)
    np.testing.assert_allclose(solved(solver, f, 1500), best, atol=1e-3 if framework == "race" else 0.1)
    assert sorted(variable for group in solver.groups for variable in group) == [0, 1, 2]


def test_assigning_a_bound_sets_it_and_writing_into_one_is_refused():
    solver = minimizer(3, detect_changes=True, noise="auto")
    solver.advance(noisy(0.01), 300, vectorized=True)
    solver.upper = 0.5
    solver.lower = [0, 0, 0.2]
    assert (solver.lower.tolist(), solver.upper.tolist(), solver.changes) == ([0, 0, 0.2], [0.5] * 3, 2)
    np.testing.assert_allclose(solved(solver, noisy(0.01), 2000), 0.5, atol=0.05)
    with pytest.raises(ValueError, match="read-only"):
        solver.upper[0] = 1


@pytest.mark.parametrize(
    ("box", "cause"), [((1, 0), "lower < upper"), (([0, 0], 1), "2 variables"), ((0, np.inf), "finite")]
)
def test_bad_bounds_change_nothing(box, cause):
    solver = minimizer(3)
    rows = solver.ask()
    with pytest.raises(InputError, match=cause):
        solver.set_bounds(*box)
    solver.tell(bowl(rows))
    assert (solver.changes, solver.upper.tolist()) == (0, [4] * 3)


@pytest.mark.parametrize("step", [0.1, [0.05, 0.3, 0.1, 1.0]], ids=["one", "each"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"x0": None},
        {"groups": [[0, 1], [2], [3]]},
        {"noise": "auto"},
        {"drift": True},
        {"batch": 16},
        {"detect_changes": True, "check_interval": 10},
        {"noise": "auto", "batch": 5, "detect_changes": True, "check_interval": 10},
    ],
    ids=str,
)
def test_no_row_is_further_from_the_solution_than_max_step(options, step):
    solver, random = minimizer(4, max_step=step, **{"x0": [-1] * 4} | options), np.random.default_rng(0)
    for centre, upper in [(0.7, 4), (0.2, 4), (0.2, [4, 4, 0, 4])]:
        if upper != 4:
            solver.upper = upper
        elif not {"drift", "detect_changes"} & options.keys():
            solver.notify_change()
        end = solver.evaluations + 1500
        while solver.evaluations < end:
            before, rows = solver.solution, solver.ask()
            assert (abs(rows - before) <= step).all()
            assert (abs(rows - solver.solution) <= step).all()
            solver.tell(bowl(rows, centre) + ("noise" in options) * random.normal(0, 0.003, len(rows)))
    np.testing.assert_allclose(solver.solution, [0.2, 0.2, 0, 0.2], atol=0.1)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"framework": "ctr", "max_step": 0.1}, "'ctr' cannot keep to max_step"),
        ({"framework": "mqso", "max_step": 0.1}, "'mqso' cannot keep to max_step"),
        ({"decomposition": "dg2", "max_step": 0.1}, "cannot keep to max_step"),
        ({"max_step": 0}, "positive"),
        ({"max_step": np.nan}, "positive"),
        ({"max_step": [1, 2]}, "each of the 3 variables"),
        ({"framework": "warm_cmaes"}, "'warm_cmaes'.*lsdop.run"),
        ({"framework": {"name": "warm_cmaes", "shift": 0.1}}, "'warm_cmaes'.*lsdop.run"),
        ({"framework": "warm_cmaes", "noise": "auto"}, "'warm_cmaes'.*lsdop.run"),
        ({"framework": {"_target_": "mine.solve"}}, "'mine.solve'.*lsdop.run"),
    ],
)
def test_what_a_framework_cannot_do_is_refused_by_name(options, cause):
    with pytest.raises(InputError, match=cause):
        minimizer(3, **options)


def test_a_keyword_replaces_the_frameworks_value_even_if_it_is_the_default():
    framework = {"name": "race", "batch": 9, "detect_changes": True}
    kept, replaced = minimizer(3, framework), minimizer(3, framework, batch=None, detect_changes=False)
    assert (len(kept.ask()), kept.detect_changes) == (9, True)
    assert (len(replaced.ask()) == 9, replaced.detect_changes) == (False, False)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"batch": 7},
        {"x0": [0.3] * 4},
        {"max_step": 0.5},
        {"framework": "ctr"},
        {"framework": "t", "batch": 7},
    ],
    ids=str,
)
def test_an_exact_value_is_right_or_unknown(options):
    solver, known = minimizer(4, undefined="worst", **options), []
    assert math.isnan(solver.value)
    for number in range(240):

        def f(x, number=number):
            return np.where(x[..., 0] < -3, np.nan, bowl(x, number // 80) + number // 80)

        if number % 80 == 0:
            solver.notify_change()
            assert math.isnan(solver.value)
        solver.advance(f, 1 + number % 5, vectorized=True)
        known.append(not math.isnan(solver.value))
        assert not known[-1] or solver.value == f(solver.solution)
    assert np.mean(known) > (0.1 if options.get("framework") == "ctr" else 0.9)


@race_and_ctr
def test_the_value_of_x0_is_known_at_once(framework):
    solver = minimizer(3, framework, x0=[0.1, 0.2, 0.3])
    solver.advance(bowl, 1)
    assert solver.value == bowl(np.array([0.1, 0.2, 0.3]))


@with_and_without_batch
@race_and_ctr
def test_under_noise_the_value_is_an_estimate_and_no_lucky_reading(framework, batch):
    gaps = []
    for seed in range(1000, 1004):
        solver = minimizer(4, framework, noise="auto", batch=batch, seed=seed)
        solution = solved(solver, noisy(0.1, lambda x: bowl(x) + 5, seed), 5000)
        gaps.append(solver.value - bowl(solution) - 5)
    assert np.abs(gaps).mean() < 0.1  # the luckiest reading is off by 0.3
