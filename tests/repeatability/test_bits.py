"""The same seed gives the same bits: in every release, on every CPU, and in the committed reports."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from repeatability import fingerprints

import lsdop
from lsdop.presets import load_preset

PINNED = json.loads(Path(__file__).with_name("pinned.json").read_text())
REPORTS = Path(__file__).parents[2] / "reports"


@pytest.mark.parametrize("choice", fingerprints.CHOICES, ids=str)
def test_a_result_is_as_pinned(choice):
    assert fingerprints.fingerprint(*choice) == PINNED[fingerprints.name_of(*choice)]


def test_a_cpu_without_vector_extensions_gives_the_same_bits_with_other_blas_threads():
    threads = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "3")
    environment = os.environ | threads | {"NUMBA_CPU_NAME": "generic"}
    printed = subprocess.check_output([sys.executable, fingerprints.__file__], env=environment)
    assert json.loads(printed) == PINNED


@pytest.mark.parametrize(
    ("table", "cell"),
    [
        ("runs.csv", ("f1", "ctr", "pso", "default", "0")),
        ("runs.csv", ("f5", "t", "pso", "default", "30")),
        ("runs.csv", ("f8", "ct", "pso", "freq200", "11")),
        ("runs.csv", ("f6", "c", "jde", "default", "4")),
        ("runs.csv", ("f7", "ct", "dynde", "default", "17")),
        ("runs.csv", ("f9", "ctr", "cmaes", "default", "23")),
        ("runs.csv", ("f10", "ctr", "jde_edolab", "default", "2")),
        ("supplement/runs.csv", ("f6", "ctr", "dynde", "default", "3")),
        ("beyond/runs.csv", ("f1", "race", "", "default", "5")),
        ("beyond/runs.csv", ("gmpb8", "race", "", "default", "30")),
        ("beyond/runs.csv", ("gmpb7", "gi_amppso", "", "default", "12")),
    ],
)
def test_a_committed_row_comes_from_this_code(table, cell):
    """No BBOB row can be recomputed: its bits depend on the processor, and on 0.2.0's landscapes."""
    keys = ("benchmark", "framework", "optimizer", "dynamics", "run")
    with (REPORTS / table).open(newline="") as file:
        (row,) = (row for row in csv.DictReader(file) if tuple(row[key] for key in keys) == cell)
    benchmark, framework, optimizer, dynamics, run = cell
    problem = lsdop.make_problem(benchmark, dynamics=dynamics, seed=0, run=int(run))
    assert problem.instance().checksum == row["landscape"]
    stored, today = row.get("revision", ""), str(load_preset("framework", framework).get("revision", ""))
    if stored != today:
        pytest.skip(
            f"Cannot recompute {framework} on {benchmark} in reports/{table}: the row is of revision "
            f"{stored}, and the code has revision {today}. Run the study again."
        )
    result = lsdop.run(problem, framework, optimizer or None, seed=0)
    assert (result.error, result.offline_error) == (float(row["error"]), float(row["offline_error"]))
    assert result.evaluations == int(row["evaluations"])
