"""Hydra's keys and flags do what its docs say, or are refused by name."""

import json
import os
from importlib import import_module
from pathlib import Path
from statistics import fmean

import pytest
import yaml
from experiments.support import ROOT, calls, rows

PROBE = ["framework=probe", "runs=1"]


def folders():
    return sorted(path.parent.as_posix() for path in Path().rglob("runs.csv"))


def mean_error(folder):
    return fmean(float(row["error"]) for row in rows(Path(folder, "runs.csv")))


@pytest.mark.parametrize(
    ("text", "words", "expected"),
    [
        ("hydra: {run: {dir: 'r/${seed}'}, sweep: {dir: s}}", "", ["r/0"]),
        ("hydra: {run: {dir: r}}", "out=o", ["o"]),
        ("out: o", "hydra.run.dir=r", ["r"]),
        ("hydra: {run: {dir: '${out}/r'}}", "out=o", ["o/r"]),
        ("out: ${hydra:runtime.cwd}/${hydra:runtime.choices.benchmark}", "", ["f1"]),
        (
            "hydra: {run: {dir: r}, sweep: {dir: s, subdir: '${hydra.job.num}'}}",
            "-m seed=5,6",
            ["s/0", "s/1"],
        ),
        (
            "hydra: {mode: MULTIRUN, sweep: {subdir: '${seed}'},"
            " sweeper: {params: {seed: '1,2', runs: '3,4'}}}",
            "",
            ["outputs/1", "outputs/2"],
        ),
        (
            "hydra: {sweep: {dir: s, subdir: '${framework.batch}'}}",
            "-m +hydra.sweeper.params.framework.batch=3,4",
            ["s/3", "s/4"],
        ),
        (
            "hydra: {sweep: {dir: s, subdir: '${seed}'}}",
            "-m hydra.sweeper.params={seed:'3,4'}",
            ["s/3", "s/4"],
        ),
        (
            "hydra.job.config.override_dirname.exclude_keys: [runs, environments, dynamics.frequency]",
            "-m out=s seed=1 hydra.sweep.subdir=${hydra.job.override_dirname}",
            ["s/benchmark=f1,framework=probe,seed=1"],
        ),
    ],
)
def test_folders(run, text, words, expected):
    [(key, value)] = yaml.safe_load(text).items()
    for name in reversed(key.split(".")):
        value = {name: value}
    Path("mine.yaml").write_text(yaml.safe_dump(value))
    run("-cn", "mine", *PROBE, *words.split())
    assert folders() == expected


def test_a_sweep_has_one_time(run):
    run("-m", *PROBE, "seed=1,2", "hydra.sweep.dir=s/${now:%S-%f}")
    [sweep] = Path("s").iterdir()
    assert len(list(sweep.glob("*/runs.csv"))) == 2


def test_a_users_code_in_a_worker_sees_the_jobs_variables_folder_and_log(run):
    run(
        *("framework._target_=probe.telling", "framework.note=${oc.env:COLOUR}", "workers=2", "out=a"),
        *("+hydra.job.env_set.COLOUR=red", "hydra.job.chdir=true", "hydra.output_subdir=.hydra"),
        *("hydra/job_logging=default", "hydra.job.name=mine"),
    )
    assert json.loads(Path("a/seen-1.json").read_text()) == ["red", "red", os.path.abspath("a")]
    assert "run 1 began" in Path("a/mine.log").read_text()
    assert "workers=2" in yaml.safe_load(Path("a/.hydra/overrides.yaml").read_text())
    assert (folders(), os.environ.get("COLOUR")) == (["a"], None)


def test_callbacks_hear_of_each_job_and_its_error(run):
    diary = "+hydra.callbacks.diary._target_=probe.Diary"
    run(*PROBE, diary, "out=a")
    run("-m", *PROBE, diary, "out=b", "hydra/launcher=joblib", "hydra.launcher.n_jobs=1")
    job = ["on_job_start", f"on_job_end {mean_error('a')}"]
    assert Path("events.log").read_text().splitlines() == [
        *("on_run_start", *job, f"on_run_end {mean_error('a')}"),
        *("on_multirun_start", *job, "on_multirun_end"),
    ]


def test_a_launcher_gets_batches(run):
    launcher = ["hydra/launcher=joblib", "hydra.launcher.n_jobs=1", "hydra.sweeper.max_batch_size=2"]
    log = run("-m", *PROBE, "seed=1,2,3", *launcher).err
    assert log.index("is launching 2 jobs") < log.index("is launching 1 jobs")
    assert len(folders()) == 3


def test_cfg_and_info_run_nothing(run):
    def printed(*words):
        return yaml.safe_load(run("framework=probe", "seed=${runs}", *words).out)

    job = printed("--cfg", "job")
    assert (job["seed"], "hydra" in job) == ("${runs}", False)
    assert printed("-c", "job", "--resolve") == job | {"seed": 2, "workers": "1", "scheduler": None}
    assert printed("--cfg", "job", "--package", "benchmark")["separable"] == 5
    assert list(hydra := printed("--cfg", "hydra", "--resolve", "out=a")) == ["hydra"]
    assert hydra["hydra"]["run"]["dir"] == "a"
    assert printed("--cfg", "all").keys() == {"hydra", *job}
    assert all(word in run("--info").out for word in ("JoblibLauncher", "benchmark/f1", "separable: 5"))
    assert not Path("outputs").exists()


def test_search_path_and_the_order_of_defaults(run):
    Path("far/framework").mkdir(parents=True)
    Path("far/framework/early.yaml").write_text("defaults: [ctr, _self_]\neta: 400")
    Path("far/common.yaml").write_text("seed: 5\ncurve_samples: 6")
    Path("mine.yaml").write_text("defaults: [common, _self_]\nseed: 7\nhydra: {searchpath: ['file://far']}")
    config = yaml.safe_load(run("--show", "-cn", "mine", "framework=early").out)
    assert (config["framework"]["name"], config["seed"], config["curve_samples"]) == ("early", 7, 6)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("hydra.help.header=x", "does not support hydra.help"),
        ("hydra.job.num=3", "does not support hydra.job.num"),
        ("hydra.runtime.cwd=x", "hydra.runtime.cwd"),
        ("+hydra.job.chdri=true", "Did you mean 'chdir'"),
        ("hydra.sweep.subdir=x", "add -m"),
        ("hydra.output_subdir=.", "hydra.output_subdir"),
        ("hydra.job.env_copy=[LSDOP_ABSENT]", "LSDOP_ABSENT"),
        ("hydra.searchpath=[file://absent]", "absent does not exist"),
        ("+hydra.job.env_set.A=1 scheduler=nowhere", "hydra.job.env_set"),
        ("+hydra.callbacks.a._target_=absent.Class", "absent.Class"),
        ("framework.batch=${hydra:runtime.output_dir}", "output_dir"),
        ("-m hydra.sweeper.max_batch_size=0", "max_batch_size"),
        ("-m seed=1,2 hydra.sweep.subdir=same", "tell them apart"),
        ("-m seed=interval(1,2)", "hydra/sweeper=optuna"),
        ("--resolve", "add --cfg"),
        ("--cfg job -p absent", "no package 'absent'"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(run, words, message):
    assert message in run(*PROBE, *words.split(), status=2).err
    assert not Path("outputs").exists()


def test_two_folders_in_one_file_are_refused(run):
    Path("mine.yaml").write_text("out: a\nhydra: {run: {dir: b}}")
    assert "`out` and hydra.run.dir" in run("-cn", "mine", status=2).err


def test_the_tuning_example_finds_the_trial_with_the_least_error(run):
    storage = ["hydra.sweeper.storage=sqlite:///trials.db", "hydra.sweeper.sampler.n_startup_trials=2"]
    run("-cn", str(ROOT / "examples/tuning/tune.yaml"), "hydra.sweeper.n_trials=4", *storage)
    best = min(folders(), key=mean_error)
    optimizer = yaml.safe_load(Path(best, "config.yaml").read_text())["optimizer"]
    assert len(folders()) == 4
    assert yaml.safe_load(Path("tuning/optimization_results.yaml").read_text()) == {
        "name": "optuna",
        "best_value": mean_error(best),
        "best_params": {
            "optimizer.chi": optimizer["chi"],
            "optimizer.population": optimizer["population"][0],
        },
    }


def test_optuna_repeats_no_run_and_stops_at_a_failure_unless_it_is_tolerated(run):
    import_module("optuna.logging").disable_default_handler()  # it holds an earlier test's stderr
    tuning = [
        "-m",
        *PROBE,
        "hydra/sweeper=optuna",
        "hydra.sweeper.n_trials=4",
        "hydra.sweeper.sampler.seed=0",
    ]
    log = run(*tuning, "framework.batch=0,7", "hydra.sweeper.max_failure_rate=1").err
    assert "Failed experiment" in log
    assert "Best parameters: {'framework.batch': 7}" in log
    calls()
    run(*tuning, "framework.batch=choice(7)")
    assert calls() == []
    assert "an empty batch" in run(*tuning, "framework.batch=choice(0)", status=1).err
