"""IRRG's first step: a short global and then local search for a good point. It only compares values."""

from contextlib import suppress

import numpy as np

from lsdop.decomposition.blackbox import BlackBox, Changed, Probing
from lsdop.decomposition.stream import Stream

# Evaluations per variable. At 1,000 variables they are the published 5,000 and 15,000.
_GLOBAL_BUDGET, _LOCAL_BUDGET, _FEWEST_VARIABLES = 5, 15, 20
_GENERATIONS, _POPULATION = 50, (10, 100)  # the population is held within these sizes
_ELITE, _FIRST_STEP, _LEAST_STEP = 0.1, 0.2, 1e-15


def find_good_point(box: BlackBox, random: Stream) -> Probing[np.ndarray]:
    """If it is unknown whether to maximize or minimize, search from the first value towards zero."""
    size = max(box.dimension, _FEWEST_VARIABLES)
    if box.maximize is None:
        (value,) = yield from box.repeat_if_changed(box.evaluate, box.middle[None])
        box.maximize = value < 0
    point = yield from _differential_evolution(box, random, _GLOBAL_BUDGET * size)
    return (yield from _coordinate_search(box, point, _LOCAL_BUDGET * size))


def _costs(box: BlackBox, rows: np.ndarray) -> Probing[list[float]]:
    values = yield from box.evaluate(rows)
    box.progress += 1
    return [-value for value in values] if box.maximize else values


def _differential_evolution(box: BlackBox, random: Stream, budget: int) -> Probing[np.ndarray]:
    """DE/current-to-pbest/1/bin, as in SHADE, but with random F and CR. A change ends it."""
    size = int(np.clip(budget // _GENERATIONS, *_POPULATION))
    points, costs = box.point_at(random.uniforms(size, box.dimension)), np.zeros(size)
    with suppress(Changed):
        costs = np.array((yield from _costs(box, points)))
        for _ in range(budget // size - 1):
            elite = costs.argsort(kind="stable")[random.below(max(2, int(_ELITE * size)), size)]
            first, second = points[random.below(size, size)], points[random.below(size, size)]
            f, cr = 0.2 + 0.6 * random.uniforms(2, size, 1)
            mutants = points + f * (points[elite] - points) + f * (first - second)
            held = mutants.clip(box.lower, box.upper)
            mutants = np.where(held == mutants, mutants, points + (held - points) / 2)
            trials = np.where(random.uniforms(size, box.dimension) < cr, mutants, points)
            trial_costs = np.array((yield from _costs(box, trials)))
            points = np.where((trial_costs <= costs)[:, None], trials, points)
            costs = np.minimum(trial_costs, costs)
    return points[costs.argmin()]


def _coordinate_search(box: BlackBox, point: np.ndarray, budget: int) -> Probing[np.ndarray]:
    """MTS-LS1: each variable tries a step down, then half a step up. Two failures halve its step."""
    steps, variable, cost = np.full(box.dimension, _FIRST_STEP), 0, None
    while budget > 0:
        try:
            if cost is None:
                budget -= 1
                (cost,) = yield from _costs(box, point[None])
            lower, upper = box.lower[variable], box.upper[variable]
            for share in (-steps[variable], steps[variable] / 2):
                trial, budget = point.copy(), budget - 1
                trial[variable] = min(max(point[variable] + share * (upper - lower), lower), upper)
                (trial_cost,) = yield from _costs(box, trial[None])
                if trial_cost < cost:
                    point, cost = trial, trial_cost
                    break
            else:
                steps[variable] = steps[variable] / 2 if steps[variable] > _LEAST_STEP else _FIRST_STEP
        except Changed:
            cost = None
        variable = (variable + 1) % box.dimension
    return point
