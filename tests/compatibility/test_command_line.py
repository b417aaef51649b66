"""Every flag, choice and key of lsdop 0.1.0 and 0.2.0 keeps its meaning.

Commit a993cf6 wrote configs_0_2_0.json. It holds the start of the hash that names the checkpoints, for every
preset and for commands that together set every key.
"""

import argparse
import json
import shutil
import sys
from pathlib import Path

import pytest
import yaml
from experiments.support import rows

from lsdop.cli import main
from lsdop.experiments.config.composer import Composer
from lsdop.experiments.config.schema import checked_job
from lsdop.experiments.fingerprints import fingerprint
from lsdop.presets import load_preset, preset_names

TINY = ["benchmark=f1", "dynamics.frequency=500", "environments=1", "runs=1", "workers=1"]
RELEASED = json.loads(Path(__file__).with_name("configs_0_2_0.json").read_bytes())
OF_CONFIGS = "-cd d, --config-dir d, -cp d, --config-path d, -cn small, --config-name small, seed=1"
FLAGS = {
    "run": f"{OF_CONFIGS}, --replace, -m, --multirun, --show, -c job, --cfg hydra, --cfg all, -i, "
    "--info all, -i config, -i defaults, -i defaults-tree, -i plugins, -i searchpath",
    "run -m": "-r, --run",
    "run -c job": "--resolve, -p optimizer, --package optimizer",
    "report a": "b, --out c, --reference ctr, --metric offline_error, --average mean, --digits 15, "
    "--suite gmpb, --suite cmpb, --better lower, --better higher, --encoding cp1251, --decimal comma",
    "compete": f"{OF_CONFIGS}, --replace, --against a, --year 2027",
    "animate": f"{OF_CONFIGS}, --out a.gif, --frames 3, --run 1",
    "list": "-cd d, --config-dir d, -cp d, --config-path d, benchmark",
}
CHOICES = {
    "benchmark": [
        *(f"f{number}" for number in range(1, 31)),
        *(f"gmpb{number}" for number in range(1, 13)),
        *(f"gmpb_f{number}" for number in range(6, 21)),
        *("gmpb", "mpb2"),
    ],
    "framework": ["ctr", "ct", "c", "t", "race", "mqso"],
    "optimizer": ["pso", "jde", "dynde", "cmaes"],
    "dynamics": ["default", "peaks5", "peaks20", "shift1", "shift5", "freq200", "freq1000"],
}
# By the choice that has them. Each value differs from that choice's.
KEYS = """
benchmark=f6: {name: mine, components: [4, 6], separable: 5}
benchmark=gmpb:
  version: 2020
  angle: [-1, 1]
  angle_severity: 0.1
  v2024: {squared_widths: true, tau: [0.2, 0.3], tau_severity: 0.1, eta: [1, 2], eta_severity: 3}
  v2020: {squared_widths: false, tau: [0.1, 0.2], tau_severity: 0.3, eta: [3, 4], eta_severity: 1}
benchmark=mpb2:
  dynamics: {weight: 2, peaks: 3, shift_severity: 2, height_severity: 1, width_severity: 2, bounds: [0, 9],
             initial_height: 40, initial_width: 2, frequency: 900}
dynamics=default:
  {name: mine, peaks: [1, 5], weight: [1, 3], shift_severity: [1, 2], height_severity: [2, 3],
   width_severity: [1, 2], bounds: [-5, 5], height: [20, 80], width: [2, 9], initial_height: 40,
   initial_width: 3, correlation: 0.5, evaluations_per_dimension: 300, frequency: 9000}
framework=ctr:
  {name: mine, method: coevolution, cooperative: false, tracking: false, resource_allocation: false,
   decomposition: erdg, threshold: published, eta: 5000, r_deact: 0.2, initial_shift: 2,
   exclusion_factor: 0.4, convergence_factor: 0.3, free_exclusion: restart}
framework=mqso:
  {name: mine, method: mqso, cooperative: true, decomposition: dg2, threshold: published, eta: 5000,
   swarms: 4, neutral_particles: 3, quantum_particles: 2, r_cloud: 1, exclusion_factor: 0.4,
   convergence_factor: 0, chi: 0.7, c1: 1.5, c2: 1.6}
framework=race:
  {name: mine, method: race, cooperative: false, decomposition: dg2, threshold: published, eta: 5000,
   racing: false, optimism: 2, initial_shift: 3, learn_shift: false, learn_interval: false,
   share_by_gain: false, learn_shape: false, detect_ruggedness: false, covered_memory: 5, clearance: 0.4,
   retry_share: 0.1, upkeep_share: 0.3}
optimizer=pso:
  {name: mine, method: pso, population: [4, 6], dimension_steps: [3], single_population: 40, chi: 0.7,
   c1: 1.5, c2: 1.6}
optimizer=jde:
  {method: jde, population: 8, single_population: 30, f: [0.2, 0.8], cr: [0.1, 0.9], redraw_f: 0.2,
   redraw_cr: 0.3, initial_f: 0.4, initial_cr: 0.5}
optimizer=dynde:
  {method: dynde, population: 12, single_population: 30, f: [0.2, 0.8], cr: [0.1, 0.9], brownian: 2,
   brownian_sigma: 0.3}
optimizer=cmaes:
  {method: cmaes, population: 8, single_population: 20, parent_fraction: 0.25, initial_sigma: 0.2,
   tracker_sigma: 0.4, active: false, keep_best_mean: true}
"""


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))


@pytest.fixture
def shown(capfd):
    def show(*words):
        assert main(["run", "--show", *words]) == 0
        return yaml.safe_load(capfd.readouterr().out)

    return show


def dotted(values, prefix):
    for key, value in values.items():
        yield from (
            dotted(value, f"{prefix}.{key}") if isinstance(value, dict) else [(f"{prefix}.{key}", value)]
        )


def test_choices():
    assert all(set(names) <= set(preset_names(group)) for group, names in CHOICES.items())


@pytest.mark.parametrize(("choice", "values"), yaml.safe_load(KEYS).items())
def test_keys_of_groups(shown, choice, values):
    group = choice.partition("=")[0]
    stated = dict(dotted(values, group))
    found = dict(dotted(shown(choice, *(f"{key}={value}" for key, value in stated.items()))[group], group))
    for key, value in stated.items():
        assert found[key] in (value, [value], [value, value]), key  # one number stands for a list or a range


def digest(values, stated=()):
    return fingerprint(checked_job(values, stated=stated).experiment.identity())[:8]


def test_presets_of_0_2_0():
    base = Composer().values(["framework=t"])
    for group, digests in RELEASED["presets"].items():
        for name in digests.keys() - {"race"}:  # each revision of race has folders of its own
            assert digest(base | {group: load_preset(group, name)}) == digests[name], name


@pytest.mark.parametrize("command", RELEASED["commands"], ids=lambda command: command.split()[0])
def test_keys_of_0_2_0(command):
    composer, words = Composer(), command.split()
    values, stated = composer.values(words), composer.stated(words)
    if words[0] == "framework=race":
        given = {word.partition("=")[0]: yaml.safe_load(word.partition("=")[2]) for word in words[1:]}
        assert dict(dotted(checked_job(values).experiment.framework, "framework")).items() >= given.items()
    else:
        assert digest(values, stated) == RELEASED["commands"][command]


@pytest.mark.parametrize("command", FLAGS)
def test_flags_reach_their_commands(monkeypatch, command):
    """What each flag then does is tested with its command."""

    class Parsed(BaseException):
        pass

    def stopping(parse):
        def stop(*arguments):
            raise Parsed(parse(*arguments))

        return stop

    def options(words):
        with pytest.raises(Parsed) as stopped:
            main(words.split())
        return stopped.value.args[0]

    for name in ("parse_args", "parse_intermixed_args"):
        monkeypatch.setattr(argparse.ArgumentParser, name, stopping(getattr(argparse.ArgumentParser, name)))
    for flag in FLAGS[command].split(", "):
        assert options(f"{command} {flag}") != options(command), flag


def test_top_level_keys_and_their_defaults(shown):
    defaults = {"seed": 0, "runs": 31, "environments": 100, "curve_environments": 0, "curve_samples": 50}
    config = shown()
    assert [config[group]["name"] for group in CHOICES] == ["f6", "ctr", "pso", "default"]
    assert config.items() >= defaults.items()
    stated = {key: value + 2 for key, value in defaults.items()}
    assert shown(*(f"{key}={value}" for key, value in stated.items())) == config | stated


def test_resources_from_keys_and_variables(monkeypatch):
    def resources(*words):
        return checked_job(Composer().values(list(words))).resources.model_dump()

    assert resources() == {"workers": None, "scheduler": None}
    monkeypatch.setenv("LSDOP_WORKERS", "3")
    monkeypatch.setenv("LSDOP_SCHEDULER", "tcp://a:1")
    assert resources() == {"workers": 3, "scheduler": "tcp://a:1"}
    assert resources("workers=2", "scheduler=tcp://b:2") == {"workers": 2, "scheduler": "tcp://b:2"}


@pytest.mark.parametrize(
    "flags",
    [
        "--config-dir d --config-name small",
        "-cd d -cn small",
        "--config-path d -cn small",
        "-cp d -cn d/small.yaml",
    ],
)
def test_flags_for_own_configs(shown, flags):
    Path("d/framework").mkdir(parents=True)
    Path("d/framework/early.yaml").write_text("defaults: [ctr, _self_]\neta: 5000")
    Path("d/small.yaml").write_text("benchmark: f1\nruns: 5\noptimizer: {c1: 1.5}")
    assert shown(*flags.split(), "framework=early") == shown(
        *("benchmark=F1", "runs=5", "optimizer.c1=1.5", "framework.eta=5e3", "framework.name=early")
    )


@pytest.mark.parametrize(
    ("words", "count"),
    [
        ("", 1),
        ("out=outputs/a", 1),
        ("hydra.run.dir=outputs/a", 1),
        ("-m seed=range(0,2) hydra/launcher=basic", 2),
        ("--multirun dynamics=glob(shift*)", 2),
        ("-m hydra/launcher=joblib hydra.launcher.n_jobs=1", 1),
    ],
)
def test_folders_and_sweeps(words, count):
    assert main(["run", *TINY, *words.split()]) == 0
    assert len(list(Path("outputs").glob("*/runs.csv"))) == count


def test_launchers_keys(capfd):
    stated = {"partition": "cpu", "cpus_per_task": 8, "mem_gb": 8, "timeout_min": 30}
    words = [
        "hydra/launcher=submitit_slurm",
        *(f"hydra.launcher.{key}={value}" for key, value in stated.items()),
    ]
    assert main(["run", "-m", *words, "--cfg", "hydra", "-p", "hydra.launcher"]) == 0
    assert yaml.safe_load(capfd.readouterr().out).items() >= stated.items()
    assert main(["run", "-m", "hydra/launcher=submitit_local", "--show"]) == 0


def test_keys_of_an_own_algorithm(capfd, monkeypatch):
    Path("conf/framework").mkdir(parents=True)
    Path("conf/framework/mine.yaml").write_text(
        "_target_: released.solve\nname: label\nbatch: 10\n"
        "share: {_target_: fractions.Fraction, numerator: 3}"
    )
    Path("released.py").write_text(
        "def solve(problem, rng, seed, batch, share):\n"
        "    assert (batch, share.numerator) == (5, 3) and 0 <= seed < 2**32\n"
        "    while not problem.finished:\n"
        "        problem(rng.uniform(problem.lower, problem.upper, (batch, problem.dimension)))\n"
    )
    assert main(["run", *TINY, "framework=mine", "framework.batch=5", "out=a"]) == 0
    assert rows("a/runs.csv")[0]["framework"] == "label"
    shutil.rmtree("a")
    monkeypatch.setenv("LSDOP_TRACEBACK", "1")
    assert main(["run", *TINY, "framework=mine", "out=a"]) == 1
    assert "Traceback" in capfd.readouterr().err


def test_version_and_help(capfd):
    assert main(["--version"]) == main(["--help"]) == 0
    with pytest.raises(SystemExit, match="0"):
        main(["run", "--help"])
    assert "f1..f30" in capfd.readouterr().out
