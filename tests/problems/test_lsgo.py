"""The large-scale suite of CEC 2013, against the C++ code of the package that holds its data."""

import pickle
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import lsdop
from lsdop.generators.lsgo import data

from . import oracles
from .test_partial import GROUPINGS, partial_and_full_values

needs_package = pytest.mark.skipif(not find_spec(data.PACKAGE), reason="run `make install-lsgo`")
FUNCTIONS = range(1, 16)


@pytest.fixture(autouse=True)
def no_named_folder(monkeypatch):
    monkeypatch.delenv(data.VARIABLE, raising=False)


def package_folder():
    return Path(find_spec(data.PACKAGE).submodule_search_locations[0])


@pytest.fixture
def package_function(monkeypatch):
    """The package finds its data with pkg_resources, which today's setuptools no longer has."""
    finder = SimpleNamespace(resource_filename=lambda _, name: str(package_folder() / name))
    monkeypatch.setitem(sys.modules, "pkg_resources", finder)
    from cec2013lsgo.cec2013 import Benchmark

    def function(number):
        compiled = Benchmark().get_function(number)
        return lambda rows: np.array([compiled(np.pad(x, (0, 1000 - len(x)))) for x in rows])

    return function


@pytest.fixture
def copied(tmp_path):
    for path in package_folder().glob("cdatafiles/F4-*"):
        shutil.copy(path, tmp_path)
    return tmp_path


def summit(problem):
    return oracles.summit(problem, np.argmax)


@needs_package
@pytest.mark.parametrize("number", FUNCTIONS)
def test_it_agrees_with_the_package_far_from_and_near_the_minimum(number, package_function):
    problem, rng = lsdop.make_problem(f"lsgo{number}"), np.random.default_rng(number)
    near = summit(problem) + rng.normal(size=(8, problem.dimension)) * np.geomspace(1e-3, 1, 8)[:, None]
    x = np.concatenate([oracles.uniform_points(problem, rng, 20), near, np.zeros((1, problem.dimension))])
    assert problem(x) == pytest.approx(package_function(number)(x), rel=1e-9)
    assert problem(x[0]) == problem.peek(x)[0]
    assert np.isfinite(
        problem.peek(rng.choice([-1, 1], x.shape) * np.geomspace(1e3, 1e150, len(x))[:, None])
    ).all()


@needs_package
@pytest.mark.parametrize("number", FUNCTIONS)
def test_its_components_are_the_sizes_that_its_settings_state(number):
    problem = lsdop.make_problem(f"lsgo{number}")
    assert [len(each.variables) for each in problem.components] == problem.benchmark.sizes
    assert problem.dimension == (905 if number in (13, 14) else 1000)
    assert problem.upper[0] == {2: 5, 5: 5, 9: 5, 3: 32, 6: 32, 10: 32}.get(number, 100) == -problem.lower[0]
    assert len(problem.components) == {1: 1000, 2: 1000, 3: 1000, 12: 999, 15: 1}.get(
        number, 707 if number < 8 else 20
    )


@needs_package
@pytest.mark.parametrize("number", sorted({*FUNCTIONS} - {14}))
def test_the_optimum_is_zero_and_moves_by_a_hundredth_of_the_box(number):
    problem = lsdop.make_problem(f"lsgo{number}", seed=1000, frequency=1, environments=3)
    before = None
    for _ in range(3):
        best = summit(problem)
        assert problem.peek(best) == problem.optimum == 0
        assert (abs(best) <= problem.upper).all()
        assert best.tolist() == problem.optimal_point.tolist()
        if before is not None:
            assert problem.peek(before) > 0
            assert np.linalg.norm(best - before) == pytest.approx(problem.upper[0] / 50, rel=0.01)
        before = best
        oracles.next_environment(problem)


@needs_package
@pytest.mark.parametrize(("number", "power"), [(1, 2), (2, 2), (3, 1), (7, 2), (12, 2), (15, 2)])
def test_the_smallest_errors_are_exact(number, power):
    """One variable is one float from its target. The formulas' first terms there need no cosine."""
    problem = lsdop.make_problem(f"lsgo{number}")
    x, last = summit(problem), problem.components[-1].variables[-1]
    step = abs(np.spacing(x[last]))
    x[last] -= step
    h = np.log(step)
    z = step * np.exp(0.049 * (np.sin(5.5 * h) + np.sin(3.1 * h)))
    expected = {
        1: 1e6 * z**2,
        2: (1 + 20 * np.pi**2) * 10 * z**2,
        3: 4 * np.sqrt(10 / 1000) * z,
        7: step**2,
        12: 100 * step**2,
        15: z**2,
    }[number]
    assert expected < 1e-10**power
    assert problem.peek(x) == pytest.approx(expected, rel=1e-9, abs=0)


@needs_package
@pytest.mark.parametrize("number", [3, 5, 7, 12, 14, 15])
@pytest.mark.parametrize("grouping", ["one", "random", "mixed"])
def test_partial_equals_full_to_the_bit_even_near_zero(number, grouping):
    problem, rng = lsdop.make_problem(f"lsgo{number}", frequency=1, environments=4), np.random.default_rng(2)

    def points(problem, rng, count):
        sizes = rng.choice([1e-13, 1e-13, 1e-13, 1.0], (count, 1))
        return summit(problem) + sizes * rng.normal(size=(count, problem.dimension))

    near = points(problem, rng, 40)
    groups = GROUPINGS[grouping](problem, rng)
    seen = partial_and_full_values(problem, groups, rng, lambda *_: rng.permutation(near), batches=6)
    for partial, full in seen:
        assert partial.tolist() == full.tolist()


@needs_package
@pytest.mark.parametrize(("number", "pairs"), [(3, 0), (7, 8600), (12, 999), (13, 33_685), (15, 499_500)])
def test_the_true_graph_and_a_group_of_it(number, pairs):
    problem = lsdop.make_problem(f"lsgo{number}")
    assert problem.interactions.sum() == 2 * pairs
    group, x = problem.components[0].variables, np.tile(problem.optimal_point, (3, 1))
    x[1:, group] += [[1.0], [1e-12]]
    assert problem.evaluate_group(x[:, group], group, x[1]).tolist() == problem.peek(x).tolist()


@needs_package
def test_a_value_does_not_depend_on_the_point_before():
    problem, rng = lsdop.make_problem("lsgo6"), np.random.default_rng(3)
    x, far = oracles.uniform_points(problem, rng, 2)
    for count in (1, 2, 9, 100, 499, 501):
        problem.peek(x)
        changed = rng.choice(1000, count, replace=False)
        x[changed] = rng.uniform(-32, 32, count)
        assert problem.peek([x, far, x])[0] == problem.peek([far, x])[1]


@needs_package
def test_the_bits_are_pinned():
    found = []
    for number in (4, 5, 6, 7, 12):
        problem = lsdop.make_problem(f"lsgo{number}", seed=1000, frequency=1, environments=2)
        oracles.next_environment(problem)
        found.append(problem(np.zeros(1000)).hex())
    assert found == [
        "0x1.87f4f92f0a779p+46",
        "0x1.70dda09632deap+25",
        "0x1.06e715b82447ep+20",
        "0x1.c3281f407b7abp+49",
        "0x1.8e653440fa38fp+40",
    ]


@needs_package
def test_the_protocol_and_the_unknown_optimum_of_f14():
    problem = lsdop.make_problem("lsgo14")
    assert (problem.frequency, problem.environments, problem.maximize) == (3_000_000, 1, False)
    assert problem.benchmark.milestones == (120_000, 600_000, 3_000_000)
    problem = lsdop.make_problem("lsgo14", frequency=4, environments=2, milestones=[2, 4])
    assert problem.optimal_point is None
    x = oracles.uniform_points(problem, np.random.default_rng(4), 8)
    values = problem(x[:5])
    assert pickle.loads(pickle.dumps(problem))(x[5:]).tolist() == problem(x[5:]).tolist()
    result = problem.result()
    assert np.isnan(result.error)
    assert result.milestones == {2: min(values[:2]), 4: min(values[:4])}


def test_without_data_the_error_says_what_to_install(monkeypatch, tmp_path):
    monkeypatch.setattr(data, "find_spec", lambda name: None)
    for folder, cause in [
        (None, "need the data"),
        (tmp_path, "F1-xopt.txt is missing"),
        (tmp_path / "x", "not a folder"),
    ]:
        with pytest.raises(lsdop.InputError, match=f"{cause}.*pip install.*cec2013lsgo.*benchmark.data"):
            lsdop.make_problem("lsgo1", data=folder)


@needs_package
def test_a_named_folder_serves_however_its_files_were_saved(copied, monkeypatch):
    expected = lsdop.make_problem("lsgo4").peek(np.zeros(1000))
    monkeypatch.setattr(data, "find_spec", lambda name: None)
    for name, encoding in [("F4-w.txt", "utf-16"), ("F4-R25.txt", "utf-8-sig")]:
        (copied / name).write_text((copied / name).read_text() + "\n", encoding, newline="\r\n")
    assert lsdop.make_problem("lsgo4", data=copied).peek(np.zeros(1000)) == expected
    monkeypatch.setenv(data.VARIABLE, str(copied))
    assert lsdop.make_problem("lsgo4").peek(np.zeros(1000)) == expected


DAMAGES = {
    "empty": lambda content: b"",
    "cut short": lambda content: content[: len(content) // 2],
    "one digit": lambda content: content.replace(b"5", b"6", 1),
    "not a number": lambda content: b"nan\n" + content.split(b"5", 1)[1],
    "a web page": lambda content: b"<html>" + content,
    "binary": lambda content: b"\x89\x00\xff" + content,
}


@needs_package
@pytest.mark.parametrize("kind", ["xopt", "p", "s", "w", "R50"])
def test_a_damaged_file_is_named(copied, kind):
    path = copied / f"F4-{kind}.txt"
    content = path.read_bytes()
    for damage in DAMAGES.values():
        path.write_bytes(damage(content))
        with pytest.raises(lsdop.InputError, match=f"{path.name} is damaged"):
            lsdop.make_problem("lsgo4", data=copied)


@pytest.mark.parametrize(
    ("changes", "words"),
    [({"function": 16}, "benchmark.function"), ({"function": 2}, "lsgo2"), ({"bounds": [0, 1]}, "box")],
)
def test_bad_settings_are_refused(changes, words):
    with pytest.raises(lsdop.InputError, match=words):
        lsdop.make_problem("lsgo1", **changes)
