"""The arguments of a user's code: their types, their defaults, and the line that an error names."""

import functools
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numba
import numpy as np
import pytest
from experiments.support import calls

import lsdop
from lsdop.own_code import check_call


def plain(problem, on=True, size=10, flag=0, mode="off", sizes=(1, 2), more={"a": True}, extra=None):  # noqa: B006
    return size == "auto" or mode == "off"


@dataclass
class Annotated:
    problem: object
    on: "bool" = True
    size: int = 10
    step: float | None = 0.5
    mode: Literal["a", "b"] = "a"
    restart: bool | str = False
    sizes: tuple[int, ...] = ()
    file: Path = None
    other: "Absent" = 1  # noqa: F821


@pytest.mark.parametrize(
    ("code", "good", "bad"),
    [
        (plain, {"on": [False, 0, np.True_, None]}, {"on": ["Flase", "no", "off", "", [True]]}),
        (plain, {"size": [2.5, "auto", None, [1, 2], len]}, {"size": ["1O", "5", True, [1, "x"]]}),
        (plain, {"flag": [True], "mode": ["x", 3]}, {"mode": [False], "extra": ["None"]}),
        (plain, {"sizes": [[3], 3], "more": [{"b": "x"}]}, {"sizes": ["1,2"], "more": [{"a": "Flase"}]}),
        (
            plain,
            {"on": [{"_target_": "random.random"}]},
            {"extra": [{"_target_": "json.dumps", "sort_keys": "x"}]},
        ),
        (numba.njit(plain), {"size": ["auto"]}, {"on": ["Flase"]}),
        (functools.partial(plain, extra=1.5), {"size": ["auto"]}, {"extra": ["x"]}),
        (Annotated, {"on": [1], "size": [1e3, np.int8(1)]}, {"on": ["Flase", 2], "size": [2.5, None, True]}),
        (Annotated, {"step": [1, None], "mode": ["b"]}, {"step": ["x"], "mode": ["c"]}),
        (Annotated, {"restart": ["ipop"], "sizes": [[1]]}, {"restart": [3], "sizes": [1, ["x"]]}),
        (Annotated, {"file": ["a", None], "other": ["x"]}, {"file": [True]}),
    ],
)
def test_types(code, good, bad):
    for key, values in good.items():
        for value in values:
            check_call(code, "mine", {key: value}, leading=1)
    for key, values in bad.items():
        for value in values:
            with pytest.raises(lsdop.InputError, match=r"The argument `\w+` of \S+ should be"):
                check_call(code, "mine", {key: value}, leading=1)


def test_a_wrong_type_is_refused_before_any_run(run):
    message = "`batch` of probe.search should be a number; it is 'Flase'"
    assert message in run("-m", "framework=probe", "framework.batch=3,Flase", status=2).err
    assert calls() == []
    with pytest.raises(lsdop.InputError, match="`shift`"):
        lsdop.make_problem("bbob1", shift="far")


@pytest.mark.parametrize("spellings", [([], ["framework.batch=7"]), (["framework.batch=7"], [])])
def test_defaults_spelled_out_make_no_other_experiment(run, spellings):
    for words in spellings:
        run("framework=probe", *words)
    [folder] = Path("outputs").iterdir()
    run("framework=probe", *words, f"out={folder}")
    assert calls() == [0, 1]
    assert "another config" in run("framework=probe", "framework.batch=8", f"out={folder}", status=2).err


@pytest.mark.parametrize(
    ("home", "line"),
    [
        (".", "rng.normal(0, -1)"),
        (".", "helpers.fail()"),
        ("site-packages", "np.linalg.inv(np.zeros((2, 2)))"),
    ],
)
def test_an_error_in_a_library_names_the_users_line(run, monkeypatch, tmp_path_factory, home, line):
    library = tmp_path_factory.mktemp("editable")
    (library / "helpers.py").write_text("def fail():\n    raise ValueError")
    Path(home).mkdir(exist_ok=True)
    Path(home, "climber.py").write_text(f"import helpers, numpy as np\ndef solve(problem, rng):\n    {line}")
    for folder in (library, Path(home).resolve()):
        monkeypatch.syspath_prepend(folder)
    assert "climber.py, line 3;" in run("framework._target_=climber.solve", status=1).err
