"""Times the CEC 2013 suite beside the C++ code of the package cec2013lsgo. Both are called from Python."""

import statistics
import sys
import time
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from pages import fill, table

import lsdop

ROUNDS, POINTS, BATCH = 5, 200, 20


def package_function(number):
    """The package finds its data with pkg_resources, which today's setuptools no longer has."""
    folder = Path(find_spec("cec2013lsgo").submodule_search_locations[0])
    finder = SimpleNamespace(resource_filename=lambda _, name: str(folder / name))
    sys.modules.setdefault("pkg_resources", finder)
    from cec2013lsgo.cec2013 import Benchmark

    return Benchmark().get_function(number)


def microseconds(function, calls, points):
    began = time.process_time()
    for arguments in calls:
        function(*arguments)
    return (time.process_time() - began) / points * 1e6


def contest(number, method, calls, points):
    """The medians of our time, of the package's for a full evaluation, and of their ratio."""
    peer = package_function(number)
    peer_calls = [(np.pad(x, (0, 1000 - len(x))),) for x in uniform(method.__self__, POINTS)]
    method(*calls[0])  # it may have to be compiled
    times = [
        (microseconds(method, calls, points), microseconds(peer, peer_calls, POINTS)) for _ in range(ROUNDS)
    ]
    return [statistics.median(each) for each in (*zip(*times, strict=True), [b / a for a, b in times])]


def uniform(problem, count):
    return np.random.default_rng(1000).uniform(problem.lower, problem.upper, (count, problem.dimension))


def full_evaluation(number):
    problem = lsdop.make_problem(f"lsgo{number}")
    return contest(number, problem.evaluate, [(x,) for x in uniform(problem, POINTS)], POINTS)


def group_of_f11(rows_per_call, size=None):
    """Each group of that size takes its turn, with so many rows in a call."""
    problem = lsdop.make_problem("lsgo11")
    x = uniform(problem, POINTS + 1)
    groups = [each.variables for each in problem.components if size in (None, len(each.variables))]
    calls = [
        (np.ascontiguousarray(x[start : start + rows_per_call, group]), group, x[-1])
        for group in groups
        for start in range(0, POINTS, rows_per_call)
    ]
    return contest(11, problem.evaluate_group, calls, POINTS * len(groups))


def against_cec2013lsgo():
    if not find_spec("cec2013lsgo"):
        return "Not measured: run `make install-lsgo` first."
    full = {f"`lsgo{number}`": full_evaluation(number) for number in range(1, 16)}
    rows = full | {
        "Geometric mean": [statistics.geometric_mean(each) for each in zip(*full.values(), strict=True)],
        f"One group of `lsgo11`, {BATCH} rows in a call": group_of_f11(BATCH),
        "The same, groups of 100 variables only": group_of_f11(BATCH, size=100),
        "One group of `lsgo11`, one row in a call": group_of_f11(1),
    }
    cells = [
        [name, f"{own:.1f} µs", f"{peer:.1f} µs", f"**{ratio:.1f}×**"]
        for name, (own, peer, ratio) in rows.items()
    ]
    return table(["Evaluation", "lsdop", "`cec2013lsgo`", "Ratio"], cells)


if __name__ == "__main__":
    fill("speed.md", "against_cec2013lsgo", against_cec2013lsgo())
