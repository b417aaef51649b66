"""A user's class as a benchmark."""

import copy
import pickle
import random  # noqa: F401
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pytest

import lsdop
from lsdop.settings import BenchmarkSettings

SHARED = np.random.default_rng(0)


class Bowl:
    lower, upper = (-5, 0, 100), (5, 1, 300)
    frequency, maximize, optimum = 600, False, 2.0

    def __init__(self, rng, speed=0.01, noise=0.0, log=None):
        self.rng, self.speed, self.noise, self.log = rng, speed, noise, log
        self.span = np.subtract(self.upper, self.lower)
        self.center = self.lower + self.span * rng.uniform(0.3, 0.7, 3)

    def __call__(self, x):
        value = 2.0 + np.sum(((x - self.center) / self.span) ** 2)
        value += self.noise * self.rng.random() if self.noise else 0.0
        if self.log:
            self.log((x.copy(), value, self.center))
        x[:] = np.nan  # it is the class's own copy
        return value

    def change(self):
        self.center = self.center + self.speed * self.span * self.rng.normal(size=3)


class Unknown(Bowl):
    optimum = None


class Hill(Bowl):
    maximize, optimum = True, -2.0

    def __call__(self, x):
        return -super().__call__(x)


class Slope(NamedTuple):
    rise: float


@dataclass
class Offset:
    height: float


@dataclass
class Ramp:
    slope: Slope
    offset: Offset
    lower, upper, frequency, optimum = (0,), (1,), 2, 3.0

    def __post_init__(self):
        self.rise, self.height = self.slope.rise, self.offset.height

    def __call__(self, x):
        return self.height + self.rise * x[0]

    def change(self):
        raise OSError("no data for this environment")


def random_search(problem, rng):
    while not problem.finished:
        problem.evaluate(rng.uniform(problem.lower, problem.upper, (7, problem.dimension)))


def make(benchmark=Bowl, **changes):
    return lsdop.make_problem(benchmark, **{"seed": 1000, "environments": 3} | changes)


@pytest.mark.parametrize("framework", ["c", "t", "ct", "ctr", "race", "mqso"])
def test_every_framework_minimizes_it_within_its_box(framework):
    calls = []
    result = lsdop.run(make(log=calls.append, frequency=2000), framework, seed=1000)
    points = np.array([call[0] for call in calls])
    assert result.evaluations == 6000 == len(calls) - 3  # and the score of each deployed solution
    assert ((points >= Bowl.lower) & (points <= Bowl.upper)).all()
    assert result.error < lsdop.run(make(frequency=2000), random_search).error
    assert (
        result.errors.tolist() == lsdop.run(make(Hill, frequency=2000), framework, seed=1000).errors.tolist()
    )


@pytest.mark.parametrize("benchmark", [Bowl, Unknown])
def test_indicators_match_their_definitions(benchmark):
    calls = []
    result = lsdop.run(
        make(benchmark, log=calls.append), random_search, curve_environments=2, curve_samples=4
    )
    best = np.minimum.accumulate(np.reshape([call[1] for call in calls], (3, 600)), axis=1)
    expected = {"": best[:, -1], "offline_": best.mean(axis=1), "curve_": best[:2, 149::150].ravel()}
    for kind, values in expected.items():
        np.testing.assert_allclose(getattr(result, f"{kind}values"), values, rtol=1e-13)
        errors = values - (benchmark.optimum or np.nan)
        np.testing.assert_allclose(getattr(result, f"{kind}errors"), errors, rtol=1e-10)
    assert result.value == pytest.approx(best[:, -1].mean())
    assert result.curve_evaluations.tolist() == list(range(150, 1201, 150))
    assert not result.maximize


@pytest.mark.filterwarnings("ignore:.*draws random numbers")
def test_algorithms_meet_the_same_changes_though_evaluations_draw_noise():
    def centers(framework, **changes):
        calls = []
        lsdop.run(make(noise=0.01, log=calls.append, **changes), framework, curve_environments=2)
        return {tuple(call[2]) for call in calls}

    assert centers("t") == centers(random_search)
    assert not centers("t") & centers("t", run=1)
    with_curve, without = (lsdop.run(make(noise=0.01), "t", curve_environments=n) for n in (3, 0))
    assert with_curve.errors.tolist() == without.errors.tolist()
    checksums = [make(**each).instance().checksum for each in ({}, {}, {"run": 1}, {"speed": 0.02})]
    assert checksums[0] == checksums[1]
    assert len(set(checksums)) == 3


@pytest.mark.filterwarnings("ignore:.*draws random numbers")
@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda problem: pickle.loads(pickle.dumps(problem))])
def test_a_copy_goes_on_alike(duplicate):
    problem, rows = make(noise=0.1, frequency=10), np.full((15, 3), 0.5)
    problem(rows)
    twin = duplicate(problem)
    assert problem(rows).tolist() == twin(rows).tolist()
    assert problem.result().offline_errors.tolist() == twin.result().offline_errors.tolist()
    assert duplicate(make(Ramp, slope=Slope(2), offset=Offset(1)))([0.5]) == 2.0


@pytest.mark.filterwarnings("ignore:.*never called")
def test_a_true_value_is_scored_and_the_reading_is_searched():
    class Measured(Bowl):
        true_value = Bowl.__call__

        def __call__(self, x):
            return self.true_value(x) + self.rng.normal()

    problem = make(Measured)
    readings = problem(np.tile(problem.lower, (500, 1)))
    assert readings.std() == pytest.approx(1, rel=0.1)
    assert readings.mean() == pytest.approx(problem.peek(problem.lower), abs=0.15)
    noisy, exact = (lsdop.run(make(each), random_search) for each in (Measured, Bowl))
    assert noisy.offline_errors.tolist() == exact.offline_errors.tolist()
    assert lsdop.run(make(Measured), "t").error > 10 * lsdop.run(make(), "t").error > 0


@pytest.mark.parametrize("source", ["self.rng", "self.own", "np.random", "random", "SHARED"])
def test_noise_without_a_true_value_is_named(source):
    class Shaky(Bowl):
        own = np.random.RandomState(0)

        def __call__(self, x):
            return super().__call__(x) + 0.01 * eval(source).uniform(-1, 1)

    problem = make(Shaky)
    with pytest.warns(UserWarning, match="Shaky draws random numbers.*true_value"):
        problem(problem.lower)
    with pytest.raises(lsdop.InputError, match=r"is noisy.*true_value"):
        problem(np.tile(problem.timeline.landscape.objective.center, (50, 1)))


@pytest.mark.filterwarnings("error")
def test_the_suites_noise_and_transform_apply_to_it():
    class Quiet(Bowl):
        def __init__(self, rng):
            super().__init__(rng)

    problem, rows = make(Quiet, monotone="square"), np.tile(Bowl.lower, (500, 1))
    assert problem(rows[0]) == problem.peek(rows[0]) ** 2 > 4
    assert make(Quiet, noise=0.5)(rows).std() == pytest.approx(0.5, rel=0.1)
    assert lsdop.run(make(Quiet, noise=0.5), "t").error > 10 * lsdop.run(make(Quiet), "t").error > 0


def test_a_point_outside_the_box_is_blamed_and_a_failed_change_ends_the_problem():
    problem = make(Ramp, slope=Slope(2), offset=Offset(1))
    with pytest.raises(lsdop.InputError, match="lies outside the box"):
        problem([1.5])
    with pytest.raises(OSError, match="no data"):
        problem([[0.0], [1.0]])
    with pytest.raises(lsdop.InputError, match="change to environment 1 failed"):
        problem([0.5])
    assert problem.evaluations == 2


def test_an_object_with_a_run_method_is_an_algorithm():
    class Search:
        def run(self, problem, rng):
            random_search(problem, rng)

    assert lsdop.run(make(), Search()).errors.tolist() == lsdop.run(make(), random_search).errors.tolist()


def test_config_keys_are_arguments_and_the_settings_may_set_the_clock():
    @dataclass
    class Cube:
        components: int
        run: int
        frequency, lower = 50, 0

        def __post_init__(self):
            self.upper = [1] * self.components

        __call__, change = lambda self, x: self.run, lambda self: None

    problem = make(Cube, components=4, run=7)
    assert (problem.dimension, problem.frequency, problem(np.zeros(4))) == (4, 50, 7.0)
    assert make(frequency=9).frequency == 9
    assert make(evaluations_per_dimension=500).frequency == 1500
    assert make(dynamics="freq200").frequency == 600 != make(dynamics="freq1000").frequency
    config = {"name": "bowl", "_target_": f"{__name__}.Bowl", "speed": 0.5}
    assert BenchmarkSettings.checked(config | {"_target_": Bowl}).model_dump(mode="json") == config


@pytest.mark.parametrize(
    ("members", "words"),
    [
        ({"change": None}, "has no `change`"),
        ({"__call__": None}, "has no `__call__`"),
        ({"upper": None}, "has no `upper`"),
        ({"frequency": None}, "has no `frequency`"),
        ({"frequency": 2.5}, "frequency should be a valid integer"),
        ({"upper": [1, 1, 1]}, r"shapes \(2,\) and \(3,\)"),
        ({"upper": [1, -1]}, "Variable 1"),
        ({"optimum": np.nan}, "optimum should be a finite"),
        ({"maximize": "min"}, "maximize should be"),
        ({"__call__": lambda self, x: np.nan}, r"gave nan at x = \[0.5, 0.5\] in environment 0"),
        ({"__call__": lambda self, x: None}, "gave None"),
        ({"__call__": lambda self, x: x}, "one finite number"),
        ({"optimum": 0.9}, "beats its optimum of 0.9 when maximizing"),
        ({"optimum": 1.1, "maximize": False}, "beats its optimum of 1.1 when minimizing"),
    ],
)
def test_faults_are_named(members, words):
    sound = {"lower": [0, 0], "upper": [1, 1], "frequency": 5, "change": lambda self: None}
    sound["__call__"] = lambda self, x: (np.float32(1),)
    assert make(type("Flat", (), sound))([0.5, 0.5]) == 1.0
    faulty = {name: each for name, each in (sound | members).items() if each is not None}
    with pytest.raises(lsdop.InputError, match=f"(?s)Flat.*{words}"):
        make(type("Flat", (), faulty))([0.5, 0.5])


def test_a_refused_value_costs_nothing_and_round_off_is_no_fault():
    class Nearly(Bowl):
        def __call__(self, x):
            return 2.0 - x[0]

    problem = make(Nearly, frequency=1, environments=1)
    with pytest.raises(lsdop.InputError, match="beats"):
        problem([1e-6, 0, 100])
    problem([1e-14, 0, 100])
    assert problem.result().error == 0.0
    with pytest.raises(lsdop.InputError, match="Did you mean 'speed'"):
        make(sped=1)
    with pytest.raises(lsdop.InputError, match="the class itself"):
        make(Bowl(np.random.default_rng(0)))
