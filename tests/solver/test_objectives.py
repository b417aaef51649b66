"""`Solver` on objectives as people have them: awkward boxes, penalties, gaps, noise, drift and batches."""

import itertools
import math
import pickle
import sys
import warnings

import numpy as np
import pytest
from algorithms.objectives import GROUPS, LOWER, UPPER, Cones, step
from solver.helpers import bowl, minimizer, noisy, solved

from lsdop import InputError, Solver

pytestmark = pytest.mark.filterwarnings("error")
every_family = pytest.mark.parametrize("framework", ["race", "ctr", "t", "mqso"])


@every_family
@pytest.mark.parametrize("options", [{}, {"groups": [[0, 1], [2], [3, 4]]}, {"batch": 6}], ids=str)
def test_fixed_variables_keep_their_values_and_cost_nothing(framework, options):
    lower, upper = np.array([-4, 0.1, -3, -4, -4]), np.array([4, 0.1, -3, 4, 4])
    few = options | {"groups": [[0], [1, 2]]} if "groups" in options else options
    full, free = (
        Solver(lower, upper, framework, seed=1000, **options),
        Solver([-4] * 3, 4, framework, seed=1000, **few),
    )
    for _ in range(120):
        rows = step(full, lambda x: -bowl(x[:, [0, 3, 4]]))
        assert (rows[:, 1:3] == [0.1, -3]).all()
        assert (rows[:, [0, 3, 4]] == step(free, lambda x: -bowl(x))).all()
    assert full.solution.tolist() == [free.solution[0], 0.1, -3, *free.solution[1:]]
    assert sorted(itertools.chain(*full.groups)) == list(range(5))
    assert {int(variable) for view in full.populations for variable in view.variables} == {0, 3, 4}


@every_family
def test_a_box_may_be_one_point(framework):
    assert solved(Solver([1, 2], [1, 2], framework), bowl, 300).tolist() == [1, 2]


@pytest.mark.parametrize("penalty", [1e20, 1e150, sys.float_info.max])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("framework", ["race", "ctr"])
def test_a_penalty_of_any_size_does_no_harm(penalty, sign, framework):
    def cost(x):
        return bowl(x) + 3 * (x[..., 0] - x[..., 3]) ** 2

    def f(rows):
        return -sign * np.where(rows[:, 1] + rows[:, 2] < 0.5, penalty, cost(rows))

    for seed in range(1000, 1003):
        solver = minimizer(5, framework, maximize=sign > 0, seed=seed)
        assert cost(solved(solver, f, 4000)) < (1e-4 if framework == "race" else 0.02)
        assert any({0, 3} <= set(group) for group in solver.groups)


@pytest.mark.parametrize(
    ("lower", "upper", "link"), [(-1e9, 1e9, 1), (-1e8, 1e10, 1), (0, 1e10, 0), (-1e11, 10, 0)]
)
def test_a_wide_box_does_not_limit_the_precision(lower, upper, link):
    def f(x):
        return bowl(x) + link * (x[..., 0] - x[..., 2]) ** 2

    assert f(solved(Solver([lower] * 3, upper, maximize=False, seed=1000), f, 12_000)) < 1e-6


def test_single_precision_leaves_the_groups_right():
    cones = Cones()
    for framework in ("race", "ctr"):
        solver = Solver(LOWER, UPPER, framework)
        solver.advance(lambda x: np.float32(cones.value(x)), 3000)
        assert solver.groups == GROUPS


@pytest.mark.parametrize("framework", ["race", "ctr"])
@pytest.mark.parametrize("options", [{}, {"batch": 7}], ids=str)
def test_the_solution_is_the_best_point_of_the_decomposition(framework, options):
    f, solver = Cones(), Solver(LOWER, UPPER, framework, **options)
    while solver.groups is None or (framework == "race" and solver.evaluations < 300):
        assert not f.seen or f.value(solver.solution) == f.value(np.array(f.seen)).max()
        solver.advance(f, 1)


def entropy(x):
    """Least at 1/2. Python raises at either bound."""
    return sum(each * math.log(each) + (1 - each) * math.log(1 - each) for each in x)


def shares(x):
    with np.errstate(invalid="ignore"):
        return bowl(x / x.sum(), np.array([0.1, 0.2, 0.3, 0.4]))


@pytest.mark.parametrize(
    "choice", [{}, {"framework": "ctr"}, {"framework": "ctr", "decomposition": "erdg"}], ids=str
)
@pytest.mark.parametrize(("f", "least"), [(entropy, -4 * math.log(2)), (shares, 0)])
def test_an_objective_may_be_undefined_on_the_edge(choice, f, least):
    solver = Solver([0] * 4, 1, maximize=False, seed=1000, **choice)
    assert f(solved(solver, f, 2500, vectorized=False)) - least < 1e-4


@every_family
@pytest.mark.parametrize("mark", [np.nan, np.inf, -np.inf, None])
def test_undefined_values_rank_last(framework, mark):
    def f(x):
        return bowl(x) if x[0] > 0 and x[1] > -1 else mark

    one_by_one, by_rows = (minimizer(3, framework, undefined="worst") for _ in range(2))
    while by_rows.evaluations < 1500:
        by_rows.tell([f(x) for x in by_rows.ask()])
    assert (solved(one_by_one, f, by_rows.evaluations, vectorized=False) == by_rows.solution).all()
    assert bowl(by_rows.solution) < 0.05
    with pytest.raises(InputError, match='undefined="worst"'):
        minimizer(3, framework).advance(f, 1500)


def test_an_objective_that_fails_at_random_is_not_taken_for_noisy():
    random, solver = np.random.default_rng(0), minimizer(4, undefined="worst", detect_changes=True)
    solution = solved(solver, lambda x: np.where(random.random(len(x)) < 0.1, np.nan, bowl(x)), 3000)
    assert bowl(solution) < 1e-3
    assert solver.changes == 0


@pytest.mark.parametrize("choice", [("race",), ("ctr",), ("c", "jde"), ("t", "cmaes"), ("mqso",)], ids=str)
def test_x0_is_evaluated_first_and_never_lost(choice):
    f = Cones()
    x0 = f.peak + 0.1
    solver = Solver(LOWER, UPPER, *choice, x0=x0.tolist())
    assert (solver.solution == x0).all()
    assert solver.ask().tolist() == [x0.tolist()]
    for _ in range(30):
        assert f.value(solved(solver, f, 13)) >= f.value(x0) - 1e-12


def test_the_search_starts_at_x0():
    def well(x):
        """Flat but for a millionth of the box."""
        return np.minimum(bowl(x), 1.0)

    assert well(solved(minimizer(8, x0=[0.9] * 8), well, 2500)) < 1e-4


@pytest.mark.parametrize("noise", ["auto", 1.5])
@pytest.mark.parametrize("framework", ["race", "ctr"])
def test_under_noise_the_solution_beats_the_luckiest_draw(noise, framework):
    errors, luckiest = [], []
    for seed in range(1000, 1003):
        f, draws = noisy(0.2), []
        solver = minimizer(6, framework, noise=noise, seed=seed)
        while solver.evaluations < 6000:
            rows = solver.ask()
            solver.tell(values := f(rows))
            draws += zip(values, bowl(rows), strict=True)
        errors.append(bowl(solver.solution))
        luckiest.append(min(draws)[1])
        assert solver.changes == 0
    assert np.mean(errors) < 0.7 * np.mean(luckiest)


def test_the_decomposition_tests_against_the_noise():
    solver = Solver(LOWER, UPPER, "ctr", noise="auto")
    solver.advance(noisy(1e-3, Cones()), 600, vectorized=True)
    assert solver.groups == GROUPS


class Circling:
    """A bowl whose centre moves with every evaluation, or with every `pause`."""

    def __init__(self, pause=1):
        self.clock, self.pause = 0, pause

    def error(self, x):
        return bowl(x, 2 * np.sin(self.clock // self.pause * self.pause / 3000 + np.arange(x.shape[-1])))

    def __call__(self, rows):
        self.clock += len(rows)
        return self.error(rows)


@pytest.mark.parametrize(
    "options", [{}, {"framework": "ctr"}, {"batch": 16}, {"detect_changes": True}], ids=str
)
def test_a_declared_drift_is_followed(options):
    f, solver = Circling(), minimizer(4, drift=True, **options)
    assert f.error(solved(solver, f, 6000)) < 0.15
    assert solver.changes == 0


@pytest.mark.parametrize(
    "options", [{}, {"framework": "ctr"}, {"groups": [range(4)]}, {"detect_changes": True}], ids=str
)
@pytest.mark.parametrize("option", ["noise", "drift"])
def test_what_is_not_declared_gets_an_answer_and_one_warning(option, options):
    drifting, solver = Circling(), minimizer(4, **options)
    with pytest.warns(UserWarning, match=f"Declare that with {option}=") as caught:
        solution = solved(solver, noisy(0.05) if option == "noise" else drifting, 6000)
    assert [each.filename for each in caught] == [solved.__code__.co_filename]
    assert (bowl if option == "noise" else drifting.error)(solution) < 0.15


@pytest.mark.parametrize("kind", ["drift behind noise", "drift in steps"])
def test_a_drift_that_is_hard_to_see_is_followed_too(kind):
    f, solver = Circling(pause=1 if "noise" in kind else 17), minimizer(8)
    with pytest.warns(UserWarning, match="drift=True") as caught:
        solution = solved(solver, noisy(0.05, f) if "noise" in kind else f, 9000)
    assert len(caught) == 1
    assert f.error(solution) < 0.5


def test_a_tolerance_alone_does_not_alter_the_search():
    exact, tolerant = Cones(), Cones()
    Solver(LOWER, UPPER, "t").advance(exact, 600)
    Solver(LOWER, UPPER, "t", noise=1e-6).advance(tolerant, 615)
    assert exact.seen == tolerant.seen[15:]


BLOCKS = [list(range(start, start + 3)) for start in range(0, 12, 3)]
NEARLY_SEPARABLE = {
    "chain": lambda x: bowl(x) + 30 * (np.diff(x) ** 2).sum(axis=-1),
    "product": lambda x: 1 - np.prod([1 / (1 + bowl(x[..., block])) for block in BLOCKS], axis=0),
    "linked near the top": lambda x: bowl(x) / 50 + 1 - np.exp(-bowl(x) - 9 * (np.diff(x) ** 2).sum(axis=-1)),
}


@pytest.mark.parametrize("name", NEARLY_SEPARABLE)
@pytest.mark.parametrize("groups", [None, BLOCKS], ids=["found", "given"])
def test_groups_that_interact_are_taken_as_one(name, groups):
    f, solver = NEARLY_SEPARABLE[name], minimizer(12, groups=groups)
    assert f(solved(solver, f, 8000)) < 1e-3
    assert solver.groups == [list(range(12))]


def test_groups_may_be_insisted_on():
    solver = minimizer(12, groups=BLOCKS, check_groups=False)
    solver.advance(NEARLY_SEPARABLE["chain"], 1000, vectorized=True)
    assert solver.groups == BLOCKS


@pytest.mark.parametrize(
    "rounded", [np.float64, np.float32, lambda v: np.round(v + 100, 4) / 3, lambda v: v + 1e6 - 1e6]
)
def test_true_groups_outlast_rounding_and_changes_that_nobody_reports(rounded):
    f, solver = Cones(), Solver(LOWER, UPPER, groups=GROUPS)
    for number in range(150):
        solver.advance(lambda x: rounded(f.value(x)), 11 if number < 140 else 1500, vectorized=True)
        f.move() if number % 3 == 0 and number < 100 else None
    assert solver.groups == GROUPS


@every_family
@pytest.mark.parametrize("size", [1, 13, 64])
def test_every_batch_has_the_size_asked_for(framework, size):
    f, solver = Cones(), Solver(LOWER, UPPER, framework, batch=size, x0=[0] * 6, detect_changes=True)
    for number in range(40):
        if number % 9 == 8:
            solver.advance(f, 5)
        if number % 13 == 12:
            f.move()
            solver.notify_change()
        rows = solver.ask()
        assert rows.shape == (size, 6)
        assert (rows == step(solver, f)).all()
        assert (abs(rows) <= 50).all()
    assert solver.evaluations == len(f.seen)


@every_family
def test_the_way_of_asking_does_not_alter_a_batched_search(framework):
    whole, pieces, solver = Cones(), Cones(), Solver(LOWER, UPPER, framework, batch=8)
    while solver.evaluations < 400:
        step(solver, whole)
    solver = Solver(LOWER, UPPER, framework, batch=8)
    for number, count in enumerate([1, 2, 20, 97, 7, 273]):
        solver = pickle.loads(pickle.dumps(solver))
        solver.advance(pieces, count, vectorized=number % 2)
    assert whole.seen == pieces.seen


def test_a_batch_is_filled_with_the_next_populations_turns():
    plain, batched = Cones(), Cones()
    Solver(LOWER, UPPER, "ct", groups=GROUPS).advance(plain, 3000, vectorized=True)
    Solver(LOWER, UPPER, "ct", groups=GROUPS, batch=15).advance(batched, 3000, vectorized=True)
    later = iter(batched.seen)
    assert all(point in later for point in plain.seen[:2000])


def test_batches_of_32_take_at_most_twice_the_evaluations():
    axes = np.linalg.qr(np.random.default_rng(0).normal(size=(20, 20)))[0] * np.logspace(0, 1.5, 20)

    def needed(**options):
        solver = minimizer(20, **options)
        while bowl((solver.solution - 1) @ axes, 0) > 1e-4 and solver.evaluations < 50_000:
            solver.advance(lambda x: bowl((x - 1) @ axes, 0), 320, vectorized=True)
        return solver.evaluations

    assert needed(batch=32) <= 2 * needed() < 50_000


@pytest.mark.parametrize("options", [{}, {"framework": "ctr", "noise": "auto"}, {"groups": BLOCKS}], ids=str)
def test_a_pickle_keeps_what_was_learnt_of_the_objective(options):
    def points(pickled):
        f, seen = noisy(0.1, NEARLY_SEPARABLE["chain"]), []
        solver = minimizer(12, x0=[3] * 12, undefined="worst", **options)
        for count in [0, 1, 4, 9, 3, 2, 40, 250, 11, 1, 700]:
            solver = pickle.loads(pickle.dumps(solver)) if pickled else solver
            solver.advance(lambda x: seen.append(x.tolist()) or f(x[None])[0], count)
            seen.append(solver.solution.tolist())
        return seen

    with warnings.catch_warnings(action="ignore"):
        assert points(pickled=True) == points(pickled=False)
