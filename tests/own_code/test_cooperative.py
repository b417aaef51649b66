"""The example of Algorithm 2 on `evaluate_group`."""

import re
import runpy
from pathlib import Path

import numpy as np
import pytest

import lsdop

from .test_benchmark import Bowl

EXAMPLE = Path(__file__).parents[2] / "examples/cooperative/cooperative.py"


@pytest.fixture(scope="module")
def solve():
    return runpy.run_path(str(EXAMPLE))["solve"]


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(("benchmark", "frequency"), [("f1", 3000), (Bowl, 300), (Bowl, 9)])
def test_it_gives_the_same_result_without_its_decorators(solve, benchmark, frequency, tmp_path):
    (tmp_path / "plain.py").write_text(re.sub(r"(?m)^@numba\..*\n", "", EXAMPLE.read_text("utf-8")), "utf-8")
    compiled, plain = (
        lsdop.run(lsdop.make_problem(benchmark, seed=1000, environments=4, frequency=frequency), function)
        for function in (solve, runpy.run_path(str(tmp_path / "plain.py"))["solve"])
    )
    assert compiled.errors.tolist() == plain.errors.tolist()
    assert compiled.offline_errors.tolist() == plain.offline_errors.tolist()


def test_it_is_as_good_as_the_built_in_ctr_and_its_decomposition_is_recorded(solve):
    own, built_in = (
        [lsdop.run(lsdop.make_problem("f1", seed=1000, run=run, environments=40), each) for run in range(50)]
        for each in (solve, "ctr")
    )
    # The logarithm of one ratio has a deviation of 0.6, so the bound is 3.5 standard errors.
    assert abs(np.mean([np.log(a.error / b.error) for a, b in zip(own, built_in, strict=True)])) < 0.3
    assert (own[0].groups, own[0].decomposition_evaluations) == (built_in[0].groups, 25 * 26 // 2 + 1)
    assert len(own[0].logs["trackers"][1]) == 40
