"""Listing, the summary, --replace, values in force and ranges."""

import shlex
import subprocess
import sys
from pathlib import Path
from statistics import fmean

import pytest
import yaml
from experiments.support import TINY, calls, contents, rows

from lsdop.cli import main
from lsdop.experiments.config.overrides import grid
from lsdop.experiments.results.experiment import GROUPS
from lsdop.presets import preset_names
from lsdop.reporting.reading.in_force import settings_in_force
from lsdop.reporting.reading.results import load_results

PROBE = ["framework=probe", "out=a"]


def listed(capfd, *words):
    assert main(["list", *words]) == 0
    return dict(line.split(maxsplit=1) for line in capfd.readouterr().out.splitlines() if line[:1] == " ")


@pytest.mark.parametrize("group", GROUPS)
def test_every_preset_is_listed_with_a_line_of_its_own(capfd, group):
    lines = listed(capfd, group)
    lines.pop("probe", None)
    assert list(lines) == preset_names(group)
    assert len(set(lines.values())) == len(lines)
    assert all(line.endswith(".") for line in lines.values())


def test_the_users_own_are_listed_whatever_their_state(capfd):
    Path("far/framework").mkdir(parents=True)
    Path("far/framework/ct.yaml").write_text("# After Li et al. (2016),\r\n# twice. More.\r\n", "utf-16")
    Path("conf/framework/early.yaml").write_text("defaults: [ctr, _self_]")
    Path("conf/framework/bad.yaml").write_text("a: [")
    Path("conf/framework/._early.yaml").write_bytes(b"\xff")
    lines = {
        name: line for name, line in listed(capfd, "Frameworks", "-cd", "far").items() if "(yours)" in line
    }
    assert "not valid YAML" in lines.pop("bad")
    assert lines == {
        "ct": "After Li et al. (2016), twice. (yours)",
        "early": "A variant of ctr. (yours)",
        "probe": "probe.search (yours)",
    }
    assert main(["list", "optimiser"]) == 2
    assert "Did you mean 'optimizer'" in capfd.readouterr().err


def test_listing_waits_for_no_compiler():
    code = "import sys, lsdop.cli; lsdop.cli.main(['list']); print(*sys.modules, file=sys.stderr)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stderr
    assert not {"numba", "numpy", "pydantic", "probe"} & set(modules.split())


def test_a_run_ends_with_its_errors_and_the_next_command(run):
    *_, line, _, hint = run("framework=probe", "out=my runs").out.splitlines()
    errors = [float(row["error"]) for row in rows("my runs/runs.csv")]
    assert f"{fmean(errors):.4g} ± {abs(errors[0] - errors[1]) / 2:.2g}" in line
    assert shlex.split(hint) == ["Next:", "lsdop", "report", "my runs", "--out", "report"]


def test_a_sweep_with_a_failure_still_sums_up_the_rest(run):
    summary = run("-m", *PROBE, "framework.batch=0,3", status=1).out.partition("Mean error")[2]
    assert ("batch=3" in summary, "batch=0" in summary) == (True, False)


def test_replace_gives_a_fresh_folder_and_keeps_what_is_not_ours(run):
    run("out=a", "runs=3", "curve_environments=1")
    mine = ["notes.txt", ".checkpoints/mine/1.json"]
    for name in mine:
        Path("a", name).parent.mkdir(exist_ok=True)
        Path("a", name).write_text("mine")
    assert "--replace" in run(*PROBE, status=2).err
    run(*PROBE, "--replace")
    run(*PROBE, "--replace", "out=b")
    assert contents("a") == contents("b") | {str(Path(name)): b"mine" for name in mine}
    assert "0 new" in run(*PROBE).out


@pytest.mark.parametrize("name", ["runs.csv", "curves.csv", "groups.json", "config.yaml", "manifest.json"])
def test_replace_deletes_nothing_beside_a_foreign_file(run, name):
    run(*PROBE)
    Path("a", name).write_text("mine: 1\n")
    before = contents("a")
    assert f"Cannot replace {Path('a', name)}" in run(*PROBE, "--replace", status=2).err
    assert contents("a") == before


def test_replace_in_a_sweep_waits_for_the_checks_and_spares_other_jobs(run):
    run("-m", *PROBE, "seed=1,2")
    before, _ = contents("a"), calls()
    run("-m", *PROBE, "seed=1,-1", "--replace", status=2)
    assert contents("a") == before
    run("-m", *PROBE, "seed=1", "--replace")
    assert (calls(), contents("a")) == ([0, 1], before)


def test_show_and_the_report_give_the_values_in_force(run):
    words = ["benchmark=gmpb5", "dynamics=shift5", "framework=probe", "environments=1", "runs=1"]
    text = run("--show", *words, base=[]).out
    config = yaml.safe_load(text)
    for part in (config["dynamics"], config["benchmark"]["dynamics"]):
        assert (part["peaks"], part["shift_severity"], part["frequency"]) == ([100, 100], [0.5, 5], 5000)
    assert "# dynamics.evaluations_per_dimension has no effect" in text
    assert "&id" not in text
    Path("shown.yaml").write_text(text)
    run(*words, "out=a", base=[])
    assert "warning" not in run("-cn", "shown", "out=b", base=[]).err
    assert rows("a/runs.csv") == rows("b/runs.csv")
    Path("bare.csv").write_bytes(Path("a/runs.csv").read_bytes())
    for source in ("a", "bare.csv"):
        settings = settings_in_force(load_results([source]), "gmpb5 shift5")
        assert (settings["dynamics.peaks"], settings["dynamics.shift_severity"]) == ("[100, 100]", "[0.5, 5]")
        assert not [key for key in settings if "per_dim" in key or "v2020" in key or "k.dynamics" in key]


@pytest.mark.parametrize(
    ("cell", "idle"),
    [
        ("framework=t", "framework.decomposition=erdg framework.r_deact=9 optimizer.single_population=9"),
        (
            "framework=c",
            "framework.initial_shift=9 framework.exclusion_factor=9 framework.convergence_factor=9 "
            "framework.free_exclusion=restart optimizer.population=[9,9] optimizer.dimension_steps=[1]",
        ),
        ("framework=probe", "optimizer.c1=1 curve_samples=3 dynamics.evaluations_per_dimension=7"),
        (
            "framework=probe benchmark=gmpb2 dynamics=peaks5",
            "benchmark.v2020.tau=0 benchmark.dynamics.peaks=7",
        ),
    ],
)
def test_keys_without_effect_are_warned_of_and_have_none(run, cell, idle):
    assert "warning" not in run(*cell.split(), "dynamics.frequency=2000", "out=a").err
    log = run(*cell.split(), *idle.split(), "dynamics.frequency=2000", "out=b").err
    assert all(word.partition("=")[0] in log for word in idle.split())
    assert rows("a/errors.csv") == rows("b/errors.csv")


def test_files_are_warned_of_too_and_a_sweep_says_it_once(run):
    Path("conf/dynamics").mkdir()
    Path("conf/dynamics/mine.yaml").write_text("width_severity: [0.5, 1.5]")
    Path("mine.yaml").write_text("optimizer: {c1: 1}\ndynamics: mine")
    log = run("-m", "-cn", "mine", *PROBE, "benchmark=gdbg", "seed=1,2").err
    assert log.count("dynamics.width_severity has no effect") == 1
    assert log.count("optimizer.c1 has no effect") == 1
    assert "mqso takes no optimizer" in run("--show", "framework=mqso", "optimizer.c1=1").err


def test_a_key_that_an_argument_refers_to_draws_no_warning(run):
    assert (
        run(
            "--show", "framework=probe", "optimizer.population=4", "framework.batch=${optimizer.population}"
        ).err
        == ""
    )


def test_a_stored_config_draws_no_warning(run):
    Path("mine.yaml").write_text(run("--show", "framework=c", "optimizer=jde").out)
    assert run("--show", "-cn", "mine", base=[]).err == ""


@pytest.mark.parametrize(
    ("word", "values"),
    [
        ("benchmark=gmpb9..gmpb12", "gmpb9 gmpb10 gmpb11 gmpb12"),
        ("benchmark=F1..f2,mpb2,gmpb_f6..7", "F1 F2 mpb2 gmpb_f6 gmpb_f7"),
        ("framework=v09..v10", "v09 v10"),
        ("seed=9..10", "9 10"),
        ("framework.path=a1..a2", "a1..a2"),
    ],
)
def test_ranges(word, values):
    assert [job[0].partition("=")[2] for job in grid([word], None)] == values.split()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("benchmark=f1..f2", "add -m"),
        ("-m benchmark=f2..f1", "a lower and a higher"),
        ("-m benchmark=f1..gmpb2", "one name"),
        ("-m benchmark=f1..f99999999999", "10,000 jobs"),
        ("-m benchmark=gmpb12..gmpb13", "Unknown benchmark 'gmpb13'"),
    ],
)
def test_bad_ranges(run, words, message):
    assert message in run(*words.split(), status=2, base=TINY[1:]).err
