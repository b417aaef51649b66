"""A user's function as an algorithm, plain and under numba."""

import _thread
import os
import random
import runpy
import subprocess
import sys
import threading
from importlib.util import find_spec
from pathlib import Path

import numba
import numpy as np
import pytest

import lsdop
from lsdop.engine.diagnosis import naming_the_line
from lsdop.presets import load_preset, preset_names

from .test_benchmark import Bowl

EXAMPLE = Path(__file__).parents[2] / "examples/own_algorithm/multiswarm.py"
FIGURES = ("errors", "offline_errors", "curve_evaluations", "curve_errors")
PRESETS = {name: load_preset("benchmark", name) for name in preset_names("benchmark")}
OTHER_GENERATORS = {each["generator"]: name for name, each in PRESETS.items() if "generator" in each}


@numba.njit
def tour(problem, rng, seen):
    """Uses every member."""
    while not problem.finished:
        x = problem.lower + (problem.upper - problem.lower) * rng.random(problem.dimension)
        clock = problem.environment, problem.evaluations, problem.evaluations_to_change
        seen[0] += sum(clock) + problem.frequency * problem.environments + problem.maximize
        seen[1] += problem.evaluate(x) + np.random.rand() + random.random()  # noqa: NPY002
        if problem.environment == 1:
            problem.deploy(x)
        if problem.evaluations % 50 == 1:
            rows = problem.lower + rng.random((problem.dimension, 70)).T
            seen[2] += problem(rows)[-1] + problem(np.ones(problem.dimension, np.int64))


@numba.njit(nogil=True)
def submit(problem, x, times):
    while not problem.finished:
        if times:
            problem.evaluate(x)
            times -= 1


def make(benchmark, **changes):
    return lsdop.make_problem(benchmark, **{"seed": 1000, "environments": 3, "frequency": 400} | changes)


@pytest.mark.parametrize("benchmark", ["f1", Bowl, *OTHER_GENERATORS.values()])
def test_one_source_gives_one_result(benchmark):
    if str(benchmark).startswith("lsgo") and not find_spec("cec2013lsgo"):
        pytest.skip("the package cec2013lsgo holds the data")
    seen = np.zeros((2, 3))
    compiled, plain = (
        lsdop.run(make(benchmark), function, curve_environments=2, curve_samples=7, seen=notes)
        for function, notes in zip((tour, tour.py_func), seen, strict=True)
    )
    assert seen[0].tolist() == seen[1].tolist()
    assert len(compiled.curve_errors) == 14
    for name in FIGURES:
        assert getattr(compiled, name).tolist() == getattr(plain, name).tolist()
    # The curve follows the deployed solution where there is one, and ends on the environment's error.
    assert compiled.curve_errors[6::7].tolist() == compiled.errors[:2].tolist()


def test_the_quick_way_gives_the_values_of_a_peek():
    for benchmark in ("f1", "f5", "mpb2", "gmpb_f7"):
        problem = make(benchmark, frequency=1000)
        rows = np.random.default_rng(0).uniform(problem.lower, problem.upper, (150, problem.dimension))
        expected = problem.peek(rows).tolist()
        assert [problem(row) for row in rows] == problem(np.asfortranarray(rows)).tolist() == expected
        assert problem.evaluations == 300


def test_the_example_is_alike_without_its_decorators_and_follows_the_peaks(tmp_path):
    (tmp_path / "plain.py").write_text(EXAMPLE.read_text().replace("@numba.njit\n", ""))
    compiled, plain = (runpy.run_path(str(path))["solve"] for path in (EXAMPLE, tmp_path / "plain.py"))
    results = [lsdop.run(make("f5", frequency=1500), solve, seed=1) for solve in (compiled, plain)]
    assert results[0].offline_errors.tolist() == results[1].offline_errors.tolist()
    found, blind = (
        lsdop.run(make("mpb2", frequency=5000, environments=20), solve, **own).error
        for solve, own in [(compiled, {}), (tour, {"seen": np.zeros(3)})]
    )
    assert found < blind / 5


@pytest.mark.parametrize(("x", "words"), [(np.zeros(4), "length 5"), (np.full(5, np.nan), "NaN")])
def test_compiled_code_meets_the_same_checks(x, words):
    problem = make("mpb2")
    with pytest.raises(lsdop.InputError, match=words):
        lsdop.run(problem, submit, x=x, times=1)
    assert problem.evaluations == 0


@pytest.mark.parametrize("times", [0, 10**12])
def test_ctrl_c_stops_it_whether_it_evaluates_or_not(times):
    submit(make("mpb2"), np.zeros(5), 1200)
    timer = threading.Timer(0.05, _thread.interrupt_main)
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        lsdop.run(make("mpb2", frequency=10**12), submit, x=np.zeros(5), times=times)


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("print(problem.optimum)", "Unknown attribute 'optimum'"),
        ("problem.evaluate(1.0)", "A point is an array"),
        ("rng.uniform(problem.lower, problem.upper)", "uniform"),
        ("import math", "opcode"),
        ("helper(problem)", "Untyped global name 'open'"),
    ],
)
def test_what_cannot_be_compiled_is_shown_with_its_line(tmp_path, line, reason):
    source = f"import numba\n@numba.njit\ndef solve(problem, rng):\n    {line}\n"
    (path := tmp_path / "faulty.py").write_text(source + "@numba.njit\ndef helper(_):\n    open('log')\n")
    with pytest.raises(lsdop.InputError) as refusal:
        lsdop.run(make("mpb2"), runpy.run_path(str(path))["solve"])
    place = "line 7:\n    open('log')" if "helper" in line else f"line 4:\n    {line}"
    assert f"faulty.py, {place}" in str(refusal.value)
    assert reason in str(refusal.value)


def test_numbas_own_cache_serves_another_process(tmp_path):
    (tmp_path / "cached.py").write_text(
        "import lsdop, numba\n@numba.njit(cache=True)\ndef solve(problem):\n"
        "    while not problem.finished: problem(problem.lower)\n"
        "result = lsdop.run(lsdop.make_problem('mpb2', environments=2), solve)\n"
        "print(result.error, len(solve.stats.cache_hits))"
    )
    quiet = {"cwd": tmp_path, "env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}, "text": True}
    first, second = (
        subprocess.check_output([sys.executable, "cached.py"], **quiet).split() for _ in range(2)
    )
    assert (first[0], first[1], second[1]) == (second[0], "0", "1")


def test_an_error_of_numba_without_a_place_names_the_calling_line():
    """numba gives some errors the place "unknown location", which is not a file of the user's."""
    message = f'No type\n\nFile "unknown location", line 0:\nFile "{__file__}", line 1:'
    with (
        pytest.raises(lsdop.InputError, match=r"test_algorithm\.py, line 1:"),
        naming_the_line("Rewrite it."),
    ):
        raise numba.TypingError(message)
