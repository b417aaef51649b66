import codecs
import io
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

import lsdop
from lsdop.cli import main


def shown(run, *words):
    return yaml.safe_load(run("--show", *words, base=[]).out)


def test_help_imports_nothing_heavy():
    code = "import sys, lsdop.cli; lsdop.cli.main(['--help']); print(*sys.modules)"
    words = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "usage:" in words
    assert not {"numba", "numpy", "hydra", "pydantic", "pandas"} & set(words)


def test_a_mistyped_command_names_the_nearest(capfd):
    assert main(["reprot"]) == 2
    assert "Did you mean 'report'" in capfd.readouterr().err


def test_choices_in_any_case_and_numbers_with_exponents(run):
    config = shown(run, "benchmark=F7", "framework=CT", "dynamics.frequency=5e3", "runs=1e1")
    assert (config["benchmark"]["name"], config["framework"]["name"]) == ("f7", "ct")
    assert (config["dynamics"]["frequency"], config["runs"]) == (5000, 10)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("framework=ctrr", "Did you mean 'ctr'"),
        ("enviroments=3", "Did you mean 'environments'"),
        ("optimizer.chii=1", "Did you mean 'chi'"),
        ("-m hydra/launcher=jobib", "Did you mean 'joblib'"),
        ("framework=mqso optimizer=pso", "mqso takes no optimizer"),
        ("-m framework=mqso optimizer=pso,jde", "mqso takes no optimizer"),
        ("runs", "key=value"),
        ("runs=0", "runs should be greater"),
        ("runs=1e9", "100000"),
        ("runs=1,2", "add -m"),
        ("runs=${absent}", "'absent' not found"),
        ("workers=0", "workers should be greater"),
        ("benchmark.separable=1e9", "limit of 20,000"),
        ("optimizer.population=1", "population"),
        ("dynamics.frequency=100", "326"),
        ("curve_environments=2 curve_samples=1e6", "limit of 1,000,000 points"),
        ("-m seed=range(0,1000000000)", "limit of 10,000 jobs"),
        ("-m framework.eta=5,1e9", "Nothing was run"),
        ("hydra/launcher=joblib", "add -m"),
        ("out=probe.py", "is a file"),
        ("-cn absent", "Unknown config 'absent'"),
    ],
)
def test_bad_input_is_refused_before_any_work(run, words, message):
    assert message in run(*words.split(), status=2).err
    assert not Path("outputs").exists()


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [(b"", "utf-8"), (codecs.BOM_UTF8, "utf-8"), (b"", "utf-16"), (codecs.BOM_UTF16_BE, "utf-16-be")],
)
def test_config_files_from_windows(run, mark, encoding):
    text = "defaults: [ct, _self_]\r\n# η\r\neta: 5e3\r\n"
    Path("conf/framework/early.yaml").write_bytes(mark + text.encode(encoding))
    framework = shown(run, "framework=early")["framework"]
    assert (framework["name"], framework["eta"], framework["resource_allocation"]) == ("early", 5000, False)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"name: a\n# caf\xe9\n", "line 2: not UTF-8"),
        (b"name: a\n\teta: 1\n", "line 2: not valid YAML"),
        ("name:\xa0a\neta: 1\n".encode(), "no-break spaces"),
        (b"eta: 1\neta: 2\n", "duplicate key"),
        (b"- eta\n", "key: value"),
        (b"#" * 2**19, "limit of 262,144 bytes"),
        (b"eta: &a [*a, *a]\n", "limit of 30,000 values"),
        (b"defaults: [ctrr]\n", "Did you mean 'ctr'"),
        (b"defaults: [bad]\n", "includes itself"),
    ],
    ids=range(9),
)
def test_bad_config_files(run, content, message):
    Path("conf/framework/bad.yaml").write_bytes(content)
    assert message in run("framework=bad", status=2).err


@pytest.mark.parametrize(
    "text",
    [
        "benchmark: F2\nruns: 4\noptimizer: {c1: 1.5}\n",
        "defaults: [config, {override benchmark: f2}, _self_]\nruns: 4\noptimizer: {c1: 1.5}\n",
    ],
)
def test_own_primary_config_lists_only_what_differs(run, text):
    Path("mine.yaml").write_text(text)
    assert shown(run, "-cn", "mine") == shown(run, "benchmark=f2", "runs=4", "optimizer.c1=1.5")
    assert shown(run, "-cn", "mine", "benchmark=f3")["benchmark"]["name"] == "f3"


@pytest.mark.parametrize(
    ("words", "key", "value"),
    [
        ("benchmark=gmpb5", "peaks", (100, 100)),
        ("benchmark=gmpb5 dynamics.peaks=[1,10]", "peaks", (1, 10)),
        ("benchmark=gmpb_f6 dynamics.weight=[0.5,2]", "weight", (0.5, 2)),
        ("benchmark=mpb2 dynamics.evaluations_per_dimension=500", "frequency", None),
    ],
)
def test_a_stated_value_wins_over_the_benchmarks_even_if_it_is_the_default(run, words, key, value):
    config = shown(run, *words.split())
    problem = lsdop.make_problem(config["benchmark"], dynamics=config["dynamics"], environments=1)
    assert getattr(problem.dynamics, key) == value


def test_an_empty_primary_config_is_warned_of(run):
    Path("mine.YAML").write_text("")
    assert "mine.YAML is empty" in run("--show", "-cn", "mine.YAML").err


def test_a_shown_config_is_utf_8_on_any_console(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(saved := io.BytesIO(), "ascii", write_through=True))
    assert main(["run", "--show", "framework=probe", "framework.name=η"]) == 0
    assert yaml.safe_load(saved.getvalue())["framework"]["name"] == "η"


def test_own_config_group(run):
    Path("conf/experiment").mkdir()
    text = "# @package _global_\ndefaults: [{override /benchmark: f2}]\nruns: 4\n"
    Path("conf/experiment/small.yaml").write_text(text, encoding="utf-8-sig")
    assert shown(run, "+experiment=small") == shown(run, "benchmark=f2", "runs=4")
