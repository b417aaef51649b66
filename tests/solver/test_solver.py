"""What `Solver` promises with every framework."""

import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from algorithms.objectives import GROUPS, LOWER, UPPER, Cones, step

from lsdop import InputError, Solver

FRAMEWORKS = ["ctr", "ct", "c", "t", "mqso", "race"]
FRAMEWORKS += ["amppso", "spso_ap_ad", "acfpso", "ftmpso", "mqso_edolab"]  # a baseline of each compiled type
OTHER_OPTIMIZERS = [("ctr", "jde"), ("ctr", "dynde"), ("ctr", "cmaes")]


@pytest.fixture(params=[(name, None) for name in FRAMEWORKS] + OTHER_OPTIMIZERS, ids=str)
def make(request):
    return lambda lower=LOWER, upper=UPPER, **options: Solver(lower, upper, *request.param, **options)


def follow(solver, f, objective, evaluations=1500, **options):
    """Three environments of `objective`, seen through f."""
    for _ in range(2):
        solver.advance(f, evaluations, **options)
        objective.move()
        solver.notify_change()
    solver.advance(f, evaluations, **options)
    return solver.solution


def test_it_follows_a_moving_optimum(make):
    f, solver = Cones(), make()
    assert abs(follow(solver, f, f, 8000, vectorized=True) - f.peak).max() < 0.5
    assert (solver.evaluations, len(f.seen), solver.changes) == (24_000, 24_000, 2)
    assert sorted(solver.groups) in (GROUPS, [list(range(6))])


def test_each_variable_may_have_any_scale(make):
    # Powers of two scale without rounding, so the whole search must be the same.
    scale = 2.0 ** np.array([-60, -10, 0, 3, 20, 80])
    plain, scaled = Cones(), Cones()
    follow(make(), plain, plain, vectorized=True)
    follow(make(LOWER * scale, UPPER * scale), lambda x: scaled(x / scale), scaled, vectorized=True)
    assert plain.seen == scaled.seen


def test_points_stay_in_an_awkward_box_with_the_optimum_in_its_corner(make):
    lower, upper = np.array([0.1, -1e-9, 1e6]), np.array([0.7, 3e-9, 1e6 + 0.3])
    solver = make(lower, upper)
    rows = np.vstack(
        [step(solver, lambda x: ((x - lower) / (upper - lower)).sum(axis=1)) for _ in range(600)]
    )
    assert ((rows >= lower) & (rows <= upper)).all()
    assert ((upper - solver.solution) / (upper - lower)).max() < 0.05


def test_minimizing_mirrors_maximizing(make):
    up, down = Cones(), Cones()
    follow(make(), up, up, vectorized=True)
    follow(make(maximize=False), lambda x: -down(x), down, vectorized=True)
    assert up.seen == down.seen


def test_known_groups_replace_the_decomposition(make):
    solver, f = make(groups=GROUPS), Cones()
    assert solver.groups == GROUPS
    for _ in range(100):
        varied = set(np.flatnonzero(np.ptp(step(solver, f), axis=0)))
        assert any(varied <= set(group) for group in GROUPS)


@pytest.mark.parametrize("detect_changes", [False, True])
def test_the_way_of_asking_does_not_alter_the_search(make, detect_changes):
    whole, pieces, batches = Cones(), Cones(), Cones()
    make(detect_changes=detect_changes).advance(whole, 700)
    solver = make(detect_changes=detect_changes)
    for number, count in enumerate([0, 1, 2, 20, 1, 3, 97, 7, 13, 256, 300]):
        solver.advance(pieces, count, vectorized=number % 2)
        assert len(solver.solution) == 6
        assert all(len(view.best) == len(view.variables) for view in solver.populations)
    solver = make(detect_changes=detect_changes)
    while solver.evaluations < 700:
        assert (solver.ask() == step(solver, batches)).all()
    assert whole.seen == pieces.seen == batches.seen[:700]


def test_beacons_find_each_change_and_no_other(make, request):
    solver, f = make(detect_changes=True, check_interval=50), Cones()
    for changes in range(3):
        solver.advance(f, 6000, vectorized=True)
        assert solver.changes == changes
        f.move()
        solver.advance(f, 56)
        assert solver.changes == changes + 1
    solver.advance(f, 8000, vectorized=True)
    # EDOLAB's mQSO often stalls on a ridge of these cones. The peak has moved by 2.4 in all.
    assert abs(solver.solution - f.peak).max() < (1.0 if "mqso_edolab" in request.node.name else 0.5)


@pytest.mark.parametrize(
    "fault", [KeyboardInterrupt, RuntimeError, np.nan, np.inf, None, [1.0, 2.0]], ids=str
)
def test_a_failing_objective_leaves_the_search_as_it_was(make, fault):
    healthy, flaky, solver = Cones(), Cones(), make()
    make().advance(healthy, 300)
    failures = {0, 2, 9, 30, 101, 202}

    def f(x):
        if len(flaky.seen) not in failures:
            return flaky(x)
        failures.remove(len(flaky.seen))
        if isinstance(fault, type):
            raise fault
        return fault

    while failures:
        with pytest.raises(fault if isinstance(fault, type) else InputError):
            solver.advance(f, 300)
        assert solver.evaluations == len(flaky.seen)
    solver.advance(f, 300 - solver.evaluations)
    assert flaky.seen == healthy.seen


@pytest.mark.parametrize("vectorized", [False, True])
def test_an_objective_may_overwrite_its_argument(make, vectorized):
    polite, rude, solver = Cones(), Cones(), make(detect_changes=True)

    def f(x):
        value = rude(x)
        x[...] = solver.solution[...] = np.nan
        return value

    make(detect_changes=True).advance(polite, 400)
    solver.advance(f, 400, vectorized=vectorized)
    assert rude.seen == polite.seen


@pytest.mark.parametrize("vectorized", [False, True])
def test_the_objective_itself_may_report_a_change(make, vectorized):
    cones, solver = Cones(), make()
    moments = [1003, 502, 11]

    def f(x):
        values = cones(x)
        if moments and len(cones.seen) >= moments[-1]:
            moments.pop()
            cones.move()
            solver.notify_change()
        return values

    solver.advance(f, 1500, vectorized=vectorized)
    assert (solver.evaluations, len(cones.seen), solver.changes) == (1500, 1500, 3)
    solver.advance(cones, 15_000, vectorized=True)
    assert abs(solver.solution - cones.peak).max() < 0.5


def test_bad_values_are_refused_and_the_batch_still_waits(make):
    solver, f = make(groups=GROUPS), Cones()
    with pytest.raises(InputError, match="call `ask` before"):
        solver.tell([1.0])
    rows = solver.ask()
    for values, cause in [(f(rows) * np.nan, "not NaN"), (np.zeros(len(rows) + 1), "one objective value")]:
        with pytest.raises(InputError, match=cause):
            solver.tell(values)
    assert solver.evaluations == 0
    solver.tell(f(rows))
    rows = solver.ask()
    solver.notify_change()
    with pytest.raises(InputError, match="after a change"):
        solver.tell(f(rows))


def carry_on(solver, f, rows):
    if rows is not None:
        solver.tell(f(rows))
    follow(solver, f, f, 200, vectorized=True)
    return f.seen, solver.solution.tolist(), solver.evaluations


def test_a_pickle_continues_to_the_bit_in_another_process():
    states = []
    for choice in [(name, None) for name in FRAMEWORKS] + OTHER_OPTIMIZERS:
        for evaluations, awaiting in [(0, False), (9, True), (333, False), (1201, True)]:
            solver, f = Solver(LOWER, UPPER, *choice, detect_changes=True), Cones()
            solver.advance(f, evaluations, vectorized=True)
            states.append((solver, f, solver.ask() if awaiting else None))
    program = (
        "import pickle, sys; sys.path.append(sys.argv[1]); from solver.test_solver import carry_on;"
        "pickle.dump([carry_on(*state) for state in pickle.load(sys.stdin.buffer)], sys.stdout.buffer)"
    )
    command = [sys.executable, "-c", program, Path(__file__).parents[1]]
    child = subprocess.run(command, input=pickle.dumps(states), stdout=subprocess.PIPE, check=True)
    assert pickle.loads(child.stdout) == [carry_on(*state) for state in states]


@pytest.mark.parametrize("dimension", [1, 17])
def test_a_pickle_continues_to_the_bit_at_other_sizes(make, dimension):
    def f(rows):
        return np.sin(rows / 3).sum(axis=1)

    solver = make(np.full(dimension, -50), 50, groups=[range(dimension)])
    solver.advance(f, 2003, vectorized=True)
    copy = pickle.loads(pickle.dumps(solver))
    for _ in range(100):
        assert (step(solver, f) == step(copy, f)).all()
