"""Tiny runs of every framework and optimizer in conf/, reduced to their bits, which the script prints."""

import hashlib
import json
import sys

import lsdop
from lsdop.presets import load_preset, preset_names
from lsdop.settings import FrameworkSettings

METHODS = sorted({load_preset("optimizer", name)["method"] for name in preset_names("optimizer")})
CHOICES = [
    (framework, optimizer)
    for framework in preset_names("framework")
    if "_target_" not in load_preset("framework", framework)
    for optimizer in (METHODS if FrameworkSettings.of(framework).uses_optimizer else [None])
]
# On CMPB, sizes lie on both sides of each switch in the memory layout.
SHAPES = {"f1": {"components": [2, 17], "separable": 1}, "gmpb": {"components": [3, 2], "separable": 0}}
# A landscape does not depend on the optimizer. These cover its ways of evaluating: by group, whole, in a
# context vector that moves, and point by point.
ALSO_ON_GMPB = [("ctr", "pso"), ("t", "pso"), ("race", None), ("amppso", None)]
FREQUENCY, ENVIRONMENTS = 140, 3


def problem_of(benchmark):
    settings = {"name": benchmark, **SHAPES[benchmark]}
    return lsdop.make_problem(settings, seed=1000, peaks=3, frequency=FREQUENCY, environments=ENVIRONMENTS)


def options(benchmark, framework):
    """Known groups, or the decomposition would use up the first environment."""
    if hasattr(FrameworkSettings.of(framework), "initial_individuals"):
        return {"seed": 1000, "initial_individuals": 14}  # or AMP would hardly get past its start
    if not FrameworkSettings.of(framework).cooperative:
        return {"seed": 1000}
    return {"seed": 1000, "groups": [each.variables.tolist() for each in problem_of(benchmark).components]}


def through_run(benchmark, framework, optimizer):
    result = lsdop.run(problem_of(benchmark), framework, optimizer, **options(benchmark, framework))
    return [float(error).hex() for error in (*result.errors, *result.offline_errors)]


def through_solver(benchmark, framework, optimizer):
    """A digest of every point and value."""
    problem, trace = problem_of(benchmark), hashlib.sha256()
    solver = lsdop.Solver(problem.lower, problem.upper, framework, optimizer, **options(benchmark, framework))

    def objective(rows):
        values = problem(rows)
        trace.update(rows.tobytes() + values.tobytes())
        return values

    for _ in range(2):
        solver.advance(objective, 100, vectorized=True)
        trace.update(solver.solution.tobytes())
        solver.notify_change()
    return trace.hexdigest()


def bits(*choice):
    names = SHAPES if choice in ALSO_ON_GMPB else ["f1"]
    return {name: [through_run(name, *choice), through_solver(name, *choice)] for name in names}


if __name__ == "__main__":
    json.dump([bits(*choice) for choice in CHOICES], sys.stdout)
