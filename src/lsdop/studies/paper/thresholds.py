"""DG2 under its own published threshold, which no cell of the study uses."""

import pandas as pd

import lsdop


def published_threshold_is_right(runs: pd.DataFrame) -> "pd.Series[bool]":
    """For each row's benchmark, seed and run under the default dynamics: does it find the true groups?"""
    instances = zip(runs.benchmark, runs.seed, runs.run, strict=True)
    return pd.Series(
        [_is_right(name, int(seed), int(run)) for name, seed, run in instances], runs.index, bool
    )


def _is_right(benchmark: str, seed: int, run: int) -> bool:
    problem = lsdop.make_problem(benchmark, seed=seed, run=run, environments=1)
    # The problem itself gets plain DG2; its `peek` would get our guards against rounding too.
    found = lsdop.decompose(problem, problem.lower, problem.upper, threshold="published", vectorized=True)
    return sorted(found.groups) == sorted(sorted(each.variables.tolist()) for each in problem.components)
