"""lsdop's side of the comparison, as jobs that return how many evaluations they made."""

import itertools
import tracemalloc

import numpy as np

import lsdop
from lsdop.engine.jit import entry
from lsdop.engine.structs import Floats, Matrix, Struct, Table, zeros
from lsdop.generators.evaluation import PartialEvaluator
from lsdop.running.compiled_loop import Point, focus
from lsdop.settings import BenchmarkSettings

SEED = 1000
BATCH = 5


def whole_run(benchmark, framework, optimizer=None, runs=1, environments=100):
    """All that a user waits for, from making the problem to its score. Each call takes new runs."""
    numbers = itertools.count()

    def job():
        evaluations = 0
        for run in itertools.islice(numbers, runs):
            problem = lsdop.make_problem(benchmark, seed=SEED, run=run, environments=environments)
            evaluations += lsdop.run(problem, framework, optimizer, SEED).evaluations
        return evaluations

    return job


def tiled_run(copies, environments):
    """PSO-CTR with known groups on so many copies of f16's structure."""
    f16 = BenchmarkSettings.of("f16")
    structure = {"components": f16.components * copies, "separable": f16.separable * copies}

    def job():
        problem = lsdop.make_problem(**structure, seed=SEED, environments=environments)
        groups = [component.variables for component in problem.components]
        return lsdop.run(problem, "ctr", "pso", SEED, groups=groups).evaluations

    return job


def peak_megabytes(job):
    """All of a run's memory is NumPy's or Python's, so tracemalloc sees it."""
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


class Batch(Struct):
    points: Matrix
    values: Floats


class Batches(Struct):
    by_group: Table[Batch]


@entry
def _evaluate(evaluator, composite, context, batches, rounds):
    for _ in range(rounds):
        for group in range(len(batches.by_group)):
            batch = batches.by_group[group]
            evaluator.group(group, composite, context.coordinates, False).evaluate(
                composite, batch.points, BATCH, 0, batch.values
            )


def evaluation_alone(benchmark, partial):
    """Batches of 5 uniform points, which let the engine skip fewer peaks than a converged swarm does."""
    problem, random = lsdop.make_problem(benchmark), np.random.default_rng(0)
    true_groups = [component.variables.tolist() for component in problem.components]
    groups = true_groups if partial else [list(range(problem.dimension))]
    composite, full = problem.timeline.landscape.composite, problem.timeline.landscape.evaluator
    evaluator, context = (
        PartialEvaluator.of(composite, full, groups),
        Point(coordinates=zeros(problem.dimension)),
    )
    focus(evaluator, composite, full, context)
    points = [random.uniform(-50, 50, (len(group), BATCH)) for group in groups]
    batches = Batches(by_group=[Batch(points=each, values=zeros(BATCH)) for each in points])
    rounds = 2_000_000 // problem.dimension

    def job():
        _evaluate(evaluator, composite, context, batches, rounds)
        return rounds * len(groups) * BATCH

    return job
