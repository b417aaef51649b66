"""Solvers and problems in mid-run, and how they go on.

Run under a release, this stores them with their futures: `python -m compatibility.stored FILE`, from tests/.
Names after the file are left out.
"""

import hashlib
import lzma
import pickle
import sys
from pathlib import Path

import numpy as np

import lsdop

FRAMEWORKS = [("ctr", name) for name in ("pso", "jde", "dynde", "cmaes")]
FRAMEWORKS += [("c", "pso"), ("t", "pso"), ("mqso", None), ("race", None)]
# The framework, its options, the variables, and the evaluations before it is stored.
SOLVERS = {f"{f}-{o}": ((f, o), {"detect_changes": True}, 5, 1203) for f, o in FRAMEWORKS} | {
    "packed swarm": (("t", "pso"), {"maximize": False}, 17, 507),
    "known groups": (("ct", "pso"), {"groups": [[4, 0], [1, 2, 3]]}, 5, 0),
    "within DG2": (("ctr", "pso"), {"check_interval": 7}, 5, 23),
    **{f"within ERDG at {n}": (("ctr", "pso"), {"decomposition": "erdg"}, 5, n) for n in (0, 9, 15, 50)},
}
# The arguments of make_problem, and the evaluations before it is stored.
PROBLEMS = {
    "cmpb": ({"components": [2], "separable": 2, "correlation": 0.5}, 25),
    "mpb2": ({"benchmark": "mpb2"}, 0),
    "gmpb": ({"benchmark": "gmpb1", "height_severity": [3, 10]}, 13),
    "gmpb 2020": ({"benchmark": "gmpb", "components": [3], "separable": 1, "version": 2020}, 29),
    "finished": ({"benchmark": "gmpb1"}, 40),
}


def objective(environment):
    """Two peaks in two linked variables, and one in each other. Exact on every CPU."""

    def f(x):
        y = [each - 0.25 * environment for each in x.tolist()]
        pair = max(-abs(y[0] - y[3]) - abs(y[0] - 3), 1 - abs(y[0] + y[3]) - 2 * abs(y[3] + 6))
        for each in y[1:3] + y[4:]:
            pair -= abs(each - 1)
        return pair

    return f


def solver_in_mid_run(name):
    choice, options, dimension, evaluations = SOLVERS[name]
    solver = lsdop.Solver([-10] * dimension, 10, *choice, seed=1000, **options)
    solver.advance(objective(-1), evaluations * (evaluations > 500))
    solver.notify_change()
    solver.advance(objective(0), evaluations)
    return solver, solver.ask()


def facts_of(solver):
    peaks = [(view.variables.tolist(), view.best.tolist()) for view in solver.populations if view.is_tracker]
    return solver.solution.tolist(), solver.evaluations, solver.changes, solver.groups, peaks


def future_of_solver(solver, awaited):
    seen = [solver.evaluations, solver.changes, solver.groups, solver.solution.tolist()]
    solver.tell([objective(0)(x) for x in awaited])
    for environment in range(3):
        f = objective(environment)
        solver.advance(lambda x, f=f: seen.append(x.tolist()) or f(x), 400)
        solver.notify_change()
    return hashlib.sha256(repr((seen, solver.changes, solver.groups)).encode()).hexdigest()


def points(problem, count):
    return (np.arange(count * problem.dimension) * 37 % 50).reshape(count, problem.dimension)


def problem_in_mid_run(name):
    arguments, evaluations = PROBLEMS[name]
    problem = lsdop.make_problem(**arguments, seed=1000, run=2, environments=4, frequency=10)
    problem(points(problem, evaluations))
    problem.deploy(problem.lower / 2)
    problem.note = "a user's own attribute"
    return problem


def future_of_problem(problem):
    values = problem(points(problem, 40 - problem.evaluations)).tolist()
    result = problem.result()
    scores = result.errors.tolist(), result.offline_errors.tolist(), result.optima.tolist()
    return values, scores, problem.instance().checksum, problem.note


if __name__ == "__main__":
    stored = {}
    for names, make, future in [
        (SOLVERS, solver_in_mid_run, lambda each: future_of_solver(*each)),
        (PROBLEMS, problem_in_mid_run, future_of_problem),
    ]:
        for name in (name for name in names if name not in sys.argv[2:]):
            stored[name] = pickle.dumps(each := make(name), protocol=4), future(each)
    result = lsdop.run(lsdop.make_problem("f1", seed=1000, environments=2))
    problem = lsdop.make_problem("gmpb1", seed=1000, environments=2)
    views = result, problem.components, problem.instance(), solver_in_mid_run("ctr-pso")[0].populations
    stored["views"] = pickle.dumps(views, protocol=4), (result.error, problem.optimum)
    Path(sys.argv[1]).write_bytes(lzma.compress(pickle.dumps(stored, protocol=4)))
