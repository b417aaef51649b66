"""`lsdop run` takes the options of `Solver`, and reports tell such folders apart."""

from pathlib import Path

import pytest
from experiments.support import rows

from lsdop.reporting.reading.results import load_results

SMALL = ["benchmark.components=[2]", "benchmark.separable=1", "dynamics.frequency=300", "workers=1"]
OPTIONS = ["noise=auto", "drift=true", "batch=8", "detect_changes=true", "x0=[1,2,3]"]


@pytest.mark.parametrize(("framework", "more"), [("race", ["max_step=2"]), ("ctr", [])])
def test_each_option_acts_and_is_named_in_a_report(run, framework, more):
    for number, option in enumerate([None, *OPTIONS, *more]):
        run(
            f"framework={framework}",
            *SMALL,
            *([f"framework.{option}"] if option else []),
            f"out=all/{number}",
        )
    errors = {rows(path)[0]["offline_error"] for path in Path("all").glob("*/runs.csv")}
    assert len(errors) == 1 + len(OPTIONS + more)
    labels = load_results(["all"]).algorithms
    for words in ["noise=auto", "drift=true", "batch=8", "detect_changes=true", "x0=[1, 2, 3]", *more]:
        assert sum(words in label for label in labels) == 1
