"""Solvers with each option of 0.2.0, in each phase, with what that release said of them and did next.

Run under that release, this stores them: `python -m compatibility.released_solvers FILE`, from tests/.
"""

import lzma
import pickle
import sys
import warnings
from pathlib import Path

import numpy as np
from compatibility.stored import facts_of, future_of_solver, objective

import lsdop

OPTIONS = {
    "plain": {},
    "x0": {"x0": [2, 0, 1, 2, 0]},
    "noise": {"noise": "auto"},
    "tolerance": {"noise": 1e-6, "detect_changes": True},
    "drift": {"drift": True},
    "batch": {"batch": 8},
    "detection": {"detect_changes": True, "check_interval": 30},
    "batch and detection": {"batch": 8, "detect_changes": True, "check_interval": 30},
    "fixed variable": {"lower": [-10, 1, -10, -10, -10], "upper": [10, 1, 10, 10, 10], "undefined": "worst"},
}
BASELINES = ["mqso", "mqso_edolab", "ftmpso", "acfpso", "spso_ap_ad", "amppso"]
# The framework, its options, and the evaluations before it is stored. Beyond 500, a change lies in between.
CASES = [(each, name, count) for each in ("race", "ctr") for name in OPTIONS for count in (0, 13, 131, 700)]
CASES += [(each, name, 700) for each in ("t", *BASELINES) for name in ("x0", "batch and detection")]
CASES += [("t", "detection", count) for count in (2, 33, 34)] + [("t", "batch", 45), ("ctr", "plain", 24)]


def reading(name, environment=0):
    f, random = objective(environment), np.random.default_rng(0)
    return (lambda x: f(x) + random.uniform(-0.1, 0.1)) if name == "noise" else f


def in_mid_run(framework, name, evaluations, awaiting):
    solver = lsdop.Solver(**{"lower": [-10] * 5, "upper": 10} | OPTIONS[name], framework=framework, seed=1000)
    if evaluations > 500:
        solver.advance(reading(name, -1), evaluations)
        solver.notify_change()
    solver.advance(reading(name), evaluations)
    return solver, solver.ask() if awaiting else None


def future(solver, awaited):
    return future_of_solver(solver, solver.ask() if awaited is None else awaited)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    stored = {}
    for case in CASES:
        for awaiting in (False, True):
            each = in_mid_run(*case, awaiting)
            stored[*case, awaiting] = pickle.dumps(each, protocol=4), facts_of(each[0]), future(*each)
    Path(sys.argv[1]).write_bytes(lzma.compress(pickle.dumps(stored, protocol=4)))
