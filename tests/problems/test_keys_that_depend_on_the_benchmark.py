"""Keys that one benchmark takes and another refuses."""

import numpy as np
import pytest

import lsdop
from lsdop.settings import BenchmarkSettings


@pytest.mark.parametrize(
    ("benchmark", "key", "limits"),
    [("gmpb2", "height", [0, 10]), ("gdbg", "height", [80, 90]), ("mpb2", "width", [20, 30])],
)
def test_a_range_need_not_hold_a_default_start_that_the_benchmark_replaces(benchmark, key, limits):
    for changes in ({key: limits}, {"dynamics": {key: limits}}):
        (component,) = lsdop.make_problem(benchmark, seed=1000, **changes).components
        starts = np.asarray(getattr(component, f"{key}s"))
        assert limits[0] <= starts.min() < starts.max() <= limits[1]


def test_a_start_may_lie_anywhere_in_the_benchmarks_own_range():
    benchmark = {"name": "f1", "dynamics": {"height": [0, 100]}}
    assert set(lsdop.make_problem(benchmark, initial_height=90).components[0].heights) == {90}


@pytest.mark.parametrize(
    ("benchmark", "changes"),
    [("f1", {"height": [0, 10]}), ("f1", {"initial_width": 20}), ("gmpb2", {"initial_height": 80})],
)
def test_a_start_in_force_outside_its_range_is_refused(benchmark, changes):
    with pytest.raises(lsdop.InputError, match=r"outside dynamics\.(height|width)"):
        lsdop.make_problem(benchmark, **changes)


@pytest.mark.parametrize(
    ("benchmark", "key", "value"),
    [
        *((name, "overlap", 1) for name in ("portal", "gdbg", "free_peaks", "lsgo4", "bbob3")),
        ("portal2", "overlap_graph", "ring"),
        ("lsgo4", "weights", [1]),
        ("bbob3", "weights", [1]),
    ],
)
def test_a_variation_that_a_generator_lacks_names_those_that_have_it(benchmark, key, value):
    for make in (lsdop.make_problem, BenchmarkSettings.of):
        with pytest.raises(lsdop.InputError, match=f"`{key}`, which is only for CMPB"):
            make(benchmark, **{key: value})
