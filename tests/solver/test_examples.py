import re
import runpy
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[2]


def main_of(example):
    return runpy.run_path(str(ROOT / "examples/own_objective" / example))["main"]


def test_deaps_moving_peaks_are_followed_without_notice_of_the_changes(capsys):
    assert main_of("moving_peaks.py")() < 5
    assert capsys.readouterr().out.startswith("19 changes detected")


def test_drifting_cluster_centres_are_followed():
    assert max(main_of("drifting_clusters.py")()[2:]) < 0.03


def test_the_code_on_the_solvers_page_runs():
    blocks = re.findall("```python\n(.*?)```", (ROOT / "docs/solver.md").read_text("utf-8"), re.DOTALL)
    advancing, asking, under_noise, limited, benchmarking = blocks
    exec(advancing, names := {})
    solver, target = names["solver"], names["target"]
    # The target has just moved, so only asking and telling can bring the solution there.
    np.testing.assert_allclose(solver.solution, target - 0.05, atol=1e-4)
    exec(asking, names)
    np.testing.assert_allclose(solver.solution, target, atol=1e-4)
    exec(under_noise, names)
    np.testing.assert_allclose(names["noisy"].solution, target, atol=0.1)
    exec(limited, names)
    np.testing.assert_allclose(names["machine"].solution, target.clip(-2, 2), atol=1e-3)
    exec(benchmarking, names)
    assert names["result"].evaluations == names["problem"].evaluations > 0
