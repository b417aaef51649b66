"""Several hill climbers. The best one gets half of the evaluations. Replace this with your own algorithm."""

import numpy as np

import lsdop


# Under `@numba.njit` it gives the same results, many times faster.
def solve(
    problem: lsdop.Problem, rng: np.random.Generator, climbers: int = 10, first_step: float = 0.02
) -> None:
    """Spend the problem's evaluations. The further arguments come from conf/framework/climber.yaml."""
    sign = 1.0 if problem.maximize else -1.0
    span = problem.upper - problem.lower
    points = problem.lower + span * rng.random((climbers, problem.dimension))
    while not problem.finished:
        # After a change, the old values no longer hold.
        environment = problem.environment
        heights = sign * problem.evaluate(points)
        steps = np.full(climbers, first_step)
        while problem.environment == environment and not problem.finished:
            k = heights.argmax() if rng.random() < 0.5 else rng.integers(0, climbers)
            trial = points[k] + steps[k] * span * rng.standard_normal(problem.dimension)
            trial = np.clip(trial, problem.lower, problem.upper)
            height = sign * problem.evaluate(trial)
            if height > heights[k]:
                points[k], heights[k] = trial, height
                steps[k] *= 1.5
            else:
                steps[k] *= 0.9
