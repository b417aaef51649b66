"""With any options and order of calls, the promises hold, and a pickle at each step changes nothing."""

import math
import pickle

import numpy as np
import pytest
from solver.helpers import bowl

from lsdop import Solver

pytestmark = pytest.mark.filterwarnings("ignore:.*Declare that")
CHOICES = {
    "batch": [None, None, 1, 8, 40],
    "noise": [0, 0, "auto"],
    "drift": [False] * 5 + [True],
    "detect_changes": [False, True],
    "check_interval": [5, 20],
}
FRAMEWORKS = [{}, {}, {"max_step": 0.3}, {"decomposition": "erdg"}, {"framework": "ctr"}, {"framework": "t"}]


class User:
    """Calls a solver at random, and checks each row that it is given."""

    def __init__(self, seed):
        self.random = random = np.random.default_rng(seed)
        self.options = {name: values[random.integers(len(values))] for name, values in CHOICES.items()}
        self.options |= FRAMEWORKS[seed % len(FRAMEWORKS)]
        self.solver = Solver(
            [-2] * random.integers(1, 6), 2, maximize=False, undefined="worst", **self.options
        )
        self.centre, self.wall, self.seen = 0.3, -9, []

    def true(self, x):
        return np.where(x[..., 0] < self.wall, np.nan, bowl(x, self.centre) + 0.3 * x[..., 0] * x[..., -1])

    def __call__(self, rows):
        assert ((self.solver.lower <= rows) & (rows <= self.solver.upper)).all()
        assert (abs(rows - self.solver.solution) <= self.options.get("max_step", math.inf)).all()
        self.seen += rows.tolist()
        return self.true(rows) + bool(self.options["noise"]) * self.random.normal(0, 0.1, len(rows))

    def act(self):
        solver, random = self.solver, self.random
        match random.integers(12):
            case 0:
                self.centre, self.wall = random.uniform(-1, 1), random.choice([-9, 0.5])
                solver.notify_change()
            case 1:
                lower, upper = random.uniform(0, 3, (2, solver.dimension)) * [[-1], [1]]
                solver.set_bounds(lower, np.where(random.random(solver.dimension) < 0.2, lower, upper))
            case 2:
                solver.deploy()
            case 3:
                solver.ask()
                solver.detect_changes = not solver.detect_changes
            case 4 | 5 | 6:
                rows = solver.ask()
                assert len(rows) == (self.options["batch"] or len(rows))
                assert (solver.ask() == rows).all()
                solver.tell(self(rows))
            case _:
                solver.advance(self, random.choice([1, 2, 9, 60]), vectorized=True)
        assert solver.evaluations == len(self.seen)
        if not (self.options["noise"] or self.options["drift"] or math.isnan(solver.value)):
            assert solver.value == pytest.approx(self.true(solver.solution), abs=1e-12)


@pytest.mark.parametrize("seed", range(1000, 1018))
def test_calls_in_any_order(seed):
    plain, pickling = User(seed), User(seed)
    for _ in range(30):
        plain.act()
        pickling.solver = pickle.loads(pickle.dumps(pickling.solver))
        pickling.act()
    assert plain.seen == pickling.seen


def test_race_survives_many_batches_that_are_cut_short():
    solver, random = Solver([-2] * 4, 2, maximize=False, batch=40, noise="auto"), np.random.default_rng(0)

    def f(rows):
        return bowl(rows) + random.normal(0, 0.01, len(rows))

    for _ in range(40):
        for count in (9, 3, 4):
            solver.advance(f, count, vectorized=True)
            solver.deploy()
        solver.tell(f(solver.ask()))
    assert bowl(solver.solution) < 0.01


def test_a_box_of_one_point_may_open():
    solver = Solver([1], 1, maximize=False)
    solver.advance(bowl, 20)
    solver.set_bounds(-4, 4)
    solver.advance(bowl, 300)
    assert bowl(solver.solution) < 1e-6
