"""Evaluating only the components that a group touches gives the full evaluation, for any grouping."""

import numpy as np
import pytest

import lsdop
from lsdop.engine.jit import entry
from lsdop.engine.structs import Floats, Matrix, Struct, zeros
from lsdop.generators.evaluation import PartialEvaluator
from lsdop.running.compiled_loop import Point, focus

from . import oracles

SIZE = 11


class Batch(Struct):
    points: Matrix
    values: Floats


@entry
def evaluate(evaluator, landscape, context, group, batch):
    ready = evaluator.group(group, landscape, context.coordinates, True)
    ready.evaluate(landscape, batch.points, len(batch.values), group, batch.values)


def in_order_of_components(problem):
    return np.array(list(dict.fromkeys(np.concatenate([each.variables for each in problem.components]))))


GROUPINGS = {
    "true": lambda problem, rng: [each.variables for each in problem.components],
    "one": lambda problem, rng: [rng.permutation(problem.dimension)],
    "singles": lambda problem, rng: np.arange(problem.dimension)[:, None],
    "random": lambda problem, rng: np.split(rng.permutation(problem.dimension), [1, 4, 12, 30]),
    "mixed": lambda problem, rng: np.split(in_order_of_components(problem), [2, 10, 13, 41]),
}


def partial_and_full_values(problem, groups, rng, draw_points, batches):
    """Of random groups' batches in three environments, while the context moves."""
    groups, landscape = [group.tolist() for group in groups], problem.timeline.landscape
    evaluator = PartialEvaluator.of(landscape.composite, landscape.evaluator, groups)
    context = Point(coordinates=draw_points(problem, rng, 2)[-1])
    for _ in range(3):
        value = focus(evaluator, landscape.composite, landscape.evaluator, context)
        yield landscape.sign * np.array([value]), problem.peek([context.coordinates])
        for index in rng.integers(len(groups), size=batches).tolist():
            group, x = groups[index], np.tile(context.coordinates, (SIZE, 1))
            x[:, group] = rng.permutation(draw_points(problem, rng, 2))[:SIZE, group]
            batch = Batch(points=x[:, group].T, values=zeros(SIZE))
            evaluate(evaluator, landscape.composite, context, index, batch)
            yield landscape.sign * batch.values, problem.peek(x)
            context.coordinates = x[0]
        oracles.next_environment(problem)


@pytest.mark.parametrize("grouping", GROUPINGS)
@pytest.mark.parametrize("benchmark", ["f6", "gmpb_f6", "overlap1", "overlap3"])
def test_partial_equals_full_while_the_context_moves(benchmark, grouping):
    problem, rng = lsdop.make_problem(benchmark, seed=1003, frequency=1), np.random.default_rng(1)
    groups = GROUPINGS[grouping](problem, rng)
    for partial, full in partial_and_full_values(problem, groups, rng, oracles.swarms, batches=30):
        assert partial == pytest.approx(full, abs=1e-8)
