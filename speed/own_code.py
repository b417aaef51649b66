"""Users' own code on lsdop and on DEAP, as jobs that return how many evaluations they made."""

import itertools
import random
import runpy
import tempfile
from pathlib import Path

import gmpb
import numba
import numpy as np
from deap.benchmarks import movingpeaks
from ours import SEED, whole_run
from peers import repeated

import lsdop
from lsdop.settings import BenchmarkSettings

EXAMPLE = Path(__file__).parents[1] / "examples/own_algorithm/multiswarm.py"
COOPERATIVE = Path(__file__).parents[1] / "examples/cooperative/cooperative.py"
CALLS = 5000


def scenario_2():
    """It changes every 5,000 calls and keeps its offline error, as `mpb2` does."""
    return movingpeaks.MovingPeaks(5, random.Random(SEED), **movingpeaks.SCENARIO_2)


def calls(objective, lower, upper, as_lists):
    """At uniform points. DEAP is quicker on lists, which are also what its users have."""
    rows = np.random.default_rng(SEED).uniform(lower, upper, (CALLS, 5))
    points = rows.tolist() if as_lists else list(rows)

    def step():
        for x in points:
            objective(x)

    return repeated(step, 1, CALLS)


def our_calls(benchmark, as_lists=False):
    problem = lsdop.make_problem(benchmark, seed=SEED, environments=10_000)
    return calls(problem, problem.lower, problem.upper, as_lists)


def deap_calls():
    return calls(scenario_2(), 0, 100, as_lists=True)


def gmpb_calls():
    peer = gmpb.GMPB(gmpb.GMPBConfig(d=5, m=10, T=10_000, change_frequency=5000), seed=SEED)
    point = np.random.default_rng(SEED).uniform(-100, 100, 5)
    return repeated(lambda: peer.evaluate(point), 300, 1)


@numba.njit
def random_search(problem, rng):
    while not problem.finished:
        problem.evaluate(problem.lower + (problem.upper - problem.lower) * rng.random(problem.dimension))


class DeapProblem:
    """What the example asks of a problem."""

    lower, upper, dimension, maximize = np.zeros(5), np.full(5, 100.0), 5, True

    def __init__(self, environments):
        self.peaks, self.environments = scenario_2(), environments

    environment = property(lambda self: self.peaks.nevals // self.peaks.period)
    finished = property(lambda self: self.environment >= self.environments)

    def evaluate(self, rows):
        return np.array([self.peaks(x)[0] for x in rows.tolist()])


def example_on_deap():
    with tempfile.TemporaryDirectory() as folder:
        (plain := Path(folder, "plain.py")).write_text(EXAMPLE.read_text().replace("@numba.njit\n", ""))
        solve = runpy.run_path(str(plain))["solve"]

    def job():
        solve(problem := DeapProblem(environments=2), np.random.default_rng(SEED))
        return problem.peaks.nevals

    return job


def known_groups_run(benchmark, copies, environments, search=None):
    """On so many copies of a benchmark's structure: the cooperative example's `search`, or else PSO-CTR."""
    settings, numbers = BenchmarkSettings.of(benchmark), itertools.count()
    structure = {"components": settings.components * copies, "separable": settings.separable * copies}

    def job():
        problem = lsdop.make_problem(**structure, seed=SEED, run=next(numbers), environments=environments)
        groups = sorted((component.variables for component in problem.components), key=len)
        if search is None:
            return lsdop.run(problem, "ctr", "pso", SEED, groups=groups).evaluations
        rng, listed = np.random.Generator(np.random.SFC64(SEED)), numba.typed.List(groups)
        return lsdop.run(problem, lambda problem: search(problem, rng, listed, True)).evaluations

    return job


def cooperative_contests():
    """Each is a dimension, the example's job and PSO-CTR's. Compilation is done beforehand."""
    search = runpy.run_path(str(COOPERATIVE))["search"]
    for each in (search, None):
        known_groups_run("f6", 1, 1, each)()
    sizes = {50: ("f6", 1, 100), 200: ("f16", 1, 100), 2000: ("f16", 10, 10)}
    return [(size, known_groups_run(*run, search), known_groups_run(*run)) for size, run in sizes.items()]


def contests():
    """Each is a name, our job, and the peers' jobs by name."""
    deap, example = {"DEAP's call": deap_calls()}, runpy.run_path(str(EXAMPLE))["solve"]
    return [
        ("`problem(x)` on `mpb2`, x an array", our_calls("mpb2"), deap),
        ("`problem(x)` on `mpb2`, x a list", our_calls("mpb2", as_lists=True), deap),
        ("`problem(x)` on `gmpb2`", our_calls("gmpb2"), {"The `gmpb` package's call": gmpb_calls()}),
        ("Compiled random search on `mpb2`, whole run", whole_run("mpb2", random_search), deap),
        (
            "The example multi-swarm on `mpb2`, whole run",
            whole_run("mpb2", example),
            {"The same source undecorated, on DEAP": example_on_deap()},
        ),
    ]
