"""What a folder keeps, repeats and replaces under other code or versions, and its extra tables."""

import json
from pathlib import Path

import numba
import pytest
from experiments.support import calls, contents, rows

from lsdop.experiments import provenance
from lsdop.experiments.execution import runner
from lsdop.experiments.execution.stopwatch import Stopwatch

PROBE = ["framework=probe", "out=a"]


def edit_probe(old, new):
    text = Path("probe.py").read_text()
    assert old in text
    Path("probe.py").write_text(text.replace(old, new, 1))


def spoil_run(number):
    """An edit that leaves the other runs as they were."""
    edit_probe("    if batch < 1:", f"    rng.random(int(problem.run == {number}))\n    if batch < 1:")


def upgrade(monkeypatch, **versions):
    versions = provenance.versions_in_use() | versions
    monkeypatch.setattr(provenance, "versions_in_use", lambda: versions)


def test_the_advised_flag_replaces_the_edited_algorithms_folders_and_no_other(run):
    sweep = ["-m", "framework=probe,ctr"]
    run(*sweep, "out=a")
    baseline = {path: path.stat().st_mtime_ns for path in Path("a").glob("*ctr*/**/*.*")}
    spoil_run(1)
    advice = run(*sweep, "out=a", status=1).err
    assert ("--update" in advice, "--replace" in advice) == (True, False)
    calls()
    run(*sweep, "out=a", "--update")
    assert calls() == [0, 1]
    assert {path: path.stat().st_mtime_ns for path in baseline} == baseline != {}
    run(*sweep, "out=b", "--update")
    assert contents("a") == contents("b")
    assert run(*sweep, "out=a", "--update").out.count("2 finished, 0 new") == 2


def test_an_update_replaces_another_config_but_no_foreign_file_or_newer_format(run):
    run(*PROBE)
    run(*PROBE, "seed=1", "--update")
    assert {row["seed"] for row in rows("a/runs.csv")} == {"1"}
    for name, text in [("manifest.json", '{"format": 9, "lsdop": "9"}'), ("errors.csv", "mine")]:
        Path("a", name).write_text(text)
        before = contents("a")
        run(*PROBE, "seed=2", "--update", status=2)
        assert contents("a") == before


@pytest.mark.parametrize(
    ("is_installed", "version", "repeated"), [(True, "9", [0]), (True, None, [0, 1]), (False, "9", [0, 1])]
)
def test_one_run_stands_for_another_release_but_not_for_an_edit_of_lsdop(
    run, monkeypatch, is_installed, version, repeated
):
    run(*PROBE)
    calls()
    monkeypatch.setattr(runner, "engine_fingerprint", lambda _: "0" * 16)
    monkeypatch.setattr(provenance, "_IS_INSTALLED", is_installed)
    if version:
        upgrade(monkeypatch, lsdop=version)
    run(*PROBE)
    assert calls() == repeated


def test_other_versions_are_named_compared_and_recorded(run, monkeypatch):
    first = provenance.versions_in_use()["numpy"]
    run(*PROBE)
    calls()
    upgrade(monkeypatch, numpy="8.0")
    assert f"numpy {first} (now 8.0): repeating run 0" in run(*PROBE, "runs=3").err
    assert calls() == [0, 2]
    manifest = json.loads(Path("a/manifest.json").read_text())
    assert [each["numpy"] for each in (manifest["versions"], *manifest["earlier_versions"])] == ["8.0", first]

    upgrade(monkeypatch, numpy="9.0")
    record_run = runner.record_run
    monkeypatch.setattr(runner, "record_run", lambda *given: record_run(*given) | {"error": 1.5})
    before = contents("a")
    assert "numpy 8.0 (now 9.0): run 0 now differs" in run(*PROBE, status=2).err
    assert contents("a") == before
    assert "2 finished, 2 new" in run(*PROBE, "--update").out
    assert [row["error"] for row in rows("a/runs.csv")] == ["1.5", "1.5"]
    assert "earlier_versions" not in Path("a/manifest.json").read_text()


def test_logs_follow_the_code_while_the_results_stay(run):
    run(*PROBE)
    results = Path("a/runs.csv").read_bytes()
    line = """    problem.log('=a, "b"', problem.run), problem.log("c", np.nan)\n"""
    edit_probe("    if batch < 1:", f"{line}    if batch < 1:")
    run(*PROBE)
    assert [list(row.values()) for row in rows("a/logs.csv")] == [
        *(["0", '\'=a, "b"', "0", "0.0"], ["0", "c", "0", "nan"]),
        *(["1", '\'=a, "b"', "0", "1.0"], ["1", "c", "0", "nan"]),
    ]
    edit_probe(line, "")
    run(*PROBE)
    assert not Path("a/logs.csv").exists()
    assert Path("a/runs.csv").read_bytes() == results


def test_times_are_kept_as_runs_are_added(run):
    run(*PROBE)
    first = rows("a/times.csv")
    run(*PROBE, "runs=3")
    assert rows("a/times.csv")[:2] == first
    assert [(row["run"], float(row["cpu_seconds"]) >= 0) for row in rows("a/times.csv")] == [
        (number, True) for number in "012"
    ]


def test_a_time_leaves_out_compilation():
    now = [0.0]

    def step():
        raise NotImplementedError

    @numba.extending.overload(step)
    def compiled_slowly():
        now[0] += 100
        return lambda: None

    stopwatch = Stopwatch(lambda: now[0])
    with stopwatch.running():
        now[0] += 1
        numba.njit(lambda: step())()
        now[0] += 2
    assert (now[0] > 100, stopwatch.seconds) == (True, 3)


@pytest.mark.parametrize("name", ["logs.csv", "times.csv", "milestones.csv"])
def test_a_users_own_file_under_the_name_of_an_extra_table_stays(run, name):
    Path("a").mkdir()
    Path("a", name).write_text("step,mine\n1,2\n")
    run(*PROBE)
    run(*PROBE, "--replace")
    assert Path("a", name).read_text() == "step,mine\n1,2\n"


@pytest.mark.parametrize("workers", [1, 2])
def test_a_warning_is_shown_once_for_all_runs(run, workers):
    edit_probe("    if batch < 1:", "    __import__('warnings').warn('take care')\n    if batch < 1:")
    assert run(*PROBE, "runs=3", f"workers={workers}").err.count("take care") == 1
