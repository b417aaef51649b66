"""The values in force are the last ones set, from Python and from the command line."""

import ast
import random
import re
import warnings
from pathlib import Path

import pytest
import yaml
from experiments.support import ROOT
from omegaconf import OmegaConf

import lsdop
from lsdop.experiments.config.composer import Composer
from lsdop.experiments.config.hydra_adapter import Loader
from lsdop.experiments.config.schema import checked_job
from lsdop.experiments.results.experiment import GROUPS
from lsdop.experiments.results.record import problem_of
from lsdop.experiments.results.tables import config_text
from lsdop.presets import load_preset
from lsdop.settings import DynamicsSettings

# The first value of each key is Table I's.
VALUES = {
    "peaks": [[1, 10], [10, 10], [2, 3]],
    "shift_severity": [[0.5, 3], [1, 1]],
    "bounds": [[-50, 50], [0, 100]],
    "initial_height": [50, None],
    "evaluations_per_dimension": [500, 499],
    "frequency": [None, 5000, 700],
}
OWN = {
    "f1": {},
    "gmpb1": {"peaks": [5, 5], "shift_severity": [1, 1], "initial_height": None, "frequency": 5000},
    "mpb2": {"peaks": [10, 10], "shift_severity": [1, 1], "bounds": [0, 100], "frequency": 5000},
    "gdbg": {"peaks": [10, 10], "shift_severity": [1, 1], "initial_height": None, "frequency": 5000},
}
PRESETS = {"default": {}, "peaks5": {"peaks": [1, 5]}, "freq200": {"evaluations_per_dimension": 200}}
OWN_CLASS = """
class Bowl:
    lower, upper, frequency = [0, 0], [1, 1], 30
    def __call__(self, x): return 0.0
    def change(self): pass
class Noisy(Bowl):
    def __init__(self, noise=0, environments=0): self.frequency = 10 * noise + environments
"""


def some_keys(rng):
    return {key: rng.choice(VALUES[key]) for key in rng.sample(list(VALUES), rng.randrange(4))}


def last_set(*layers):
    values = {key: choices[0] for key, choices in VALUES.items()}
    for layer in layers:
        values |= ({"frequency": None} if "evaluations_per_dimension" in layer else {}) | layer
    return values


def in_force(problem):
    return problem.dynamics.model_dump(mode="json", include=set(VALUES))


def write(name, values):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(values if isinstance(values, str) else yaml.safe_dump(values))


def as_words(prefix, values):
    return [f"{prefix}.{key}={'null' if value is None else value}" for key, value in values.items()]


def experiment_of(*words, name="config"):
    composer = Composer(config_name=name)
    return checked_job(composer.values([*words]), composer.import_paths, composer.stated([*words])).experiment


def test_from_python():
    rng = random.Random(1000)
    for _ in range(150):
        name, preset = rng.choice(list(OWN)), rng.choice(list(PRESETS))
        own, given, keywords = (some_keys(rng) for _ in range(3))
        dynamics = rng.choice([{"name": preset} | given, DynamicsSettings.of(preset, **given)])
        problem = lsdop.make_problem({"name": name, "dynamics": own}, dynamics=dynamics, **keywords)
        assert in_force(problem) == last_set(OWN[name], own, PRESETS[preset], given, keywords)


@pytest.mark.parametrize("seed", range(1000, 1008))
def test_from_files_and_words_and_again_from_the_stored_config(seed):
    rng = random.Random(seed)
    name, presets = rng.choice(list(OWN)), rng.sample(["peaks5", "freq200"], rng.randrange(3))
    own, own_words, in_file, in_primary, in_extra, words, later = (some_keys(rng) for _ in range(7))
    write("conf/benchmark/mine.yaml", {"defaults": [name, "_self_"], "dynamics": own})
    write("conf/dynamics/mine.yaml", ({"defaults": [*presets, "_self_"]} if presets else {}) | in_file)
    write("conf/extra/mine.yaml", "# @package _global_\n" + yaml.safe_dump({"dynamics": in_extra}))
    write("primary.yaml", {"defaults": [{"dynamics": "mine"}], "benchmark": "mine", "dynamics": in_primary})
    typed = [*as_words("dynamics", words), *as_words("benchmark.dynamics", own_words), "+extra=mine"]
    experiment = experiment_of(*typed, "framework=warm_cmaes", name="primary")
    layers = [OWN[name], own, own_words, *map(PRESETS.get, presets), in_file, in_primary, in_extra, words]
    assert in_force(problem_of(experiment, 0)) == last_set(*layers)
    write("stored.yaml", config_text(experiment))
    again = experiment_of(*as_words("dynamics", later), name="stored")
    assert in_force(problem_of(again, 0)) == last_set(*layers, later)
    assert later or again == experiment


def test_in_a_sweep(run):
    write("mine.yaml", {"hydra": {"sweeper": {"params": {"dynamics.evaluations_per_dimension": "499,500"}}}})
    run("-m", "-cn", "mine", "benchmark=gmpb2", "framework=probe", "runs=1", "environments=1", base=[])
    configs = [yaml.safe_load(path.read_text()) for path in Path("outputs").glob("*/config.yaml")]
    problems = [lsdop.make_problem(each["benchmark"], dynamics=each["dynamics"]) for each in configs]
    assert sorted(each.frequency for each in problems) == [2495, 2500]


def test_a_classs_own_frequency_and_arguments():
    write("landscapes.py", OWN_CLASS)
    bowl, noisy = "benchmark._target_=landscapes.Bowl", "benchmark._target_=landscapes.Noisy"
    shared = ["framework=warm_cmaes", "benchmark.noise=2", "benchmark.environments=3"]
    for words, expected in [
        ([bowl], (30, 2, 3)),
        ([bowl, "dynamics.evaluations_per_dimension=500", "environments=100"], (1000, 2, 100)),
        ([noisy], (23, 0, 100)),
    ]:
        problem = problem_of(experiment_of(*words, *shared), 0)
        assert (problem.frequency, problem.benchmark.noise, problem.environments) == expected
    bowl = {"_target_": "landscapes.Bowl"}
    assert lsdop.make_problem(bowl, dynamics={"evaluations_per_dimension": 500}).frequency == 1000
    assert lsdop.make_problem(bowl, dynamics={"frequency": 5}, frequency=7).frequency == 7


def test_a_copy_of_the_default_dynamics_changes_only_what_was_edited():
    write("conf/dynamics/default.yaml", load_preset("dynamics", "default") | {"bounds": [0, 100]})
    write("conf/dynamics/mine.yaml", {"peaks": [2, 3]})
    for choice, layer in [("mine", {"peaks": [2, 3]}), ("peaks5", PRESETS["peaks5"])]:
        problem = problem_of(experiment_of("benchmark=gmpb1", f"dynamics={choice}"), 0)
        assert in_force(problem) == last_set(OWN["gmpb1"], {"bounds": [0, 100]}, layer)


def test_an_optional_key_can_undo_a_files_value():
    write("conf/benchmark/noisy.yaml", "name: f1\nnoise: 0.5\nenvironments: 7")
    assert (experiment := experiment_of("benchmark=noisy")).environments == 7
    assert problem_of(experiment, 0).benchmark.noise == 0.5
    write("conf/benchmark/noisy.yaml", "defaults: [f1, _self_]\nnoise: 0.5")
    write("stored.yaml", config_text(experiment_of("benchmark=noisy", "benchmark.noise=0")))
    assert problem_of(experiment_of(name="stored"), 0).benchmark.noise == 0


@pytest.mark.parametrize(
    ("group", "text", "words"),
    [
        ("dynamics", "peaks: 3\nfrequency: 9000", "dynamics.peaks=3 dynamics.frequency=9000"),
        ("framework", "eta: 900", "framework.eta=900"),
        ("framework", "method: mqso\nswarms: 4", "framework=mqso framework.swarms=4"),
        ("optimizer", "c1: 1.5", "optimizer.c1=1.5"),
        ("benchmark", "generator: gmpb\nversion: 2020", "benchmark=gmpb benchmark.version=2020"),
    ],
)
def test_a_short_file_takes_the_rest_from_a_preset(group, text, words):
    write(f"conf/{group}/mine.yaml", text)
    assert experiment_of(f"{group}=mine") == experiment_of(*words.split(), f"{group}.name=mine")


@pytest.mark.parametrize(("group", "mend"), [("framework", "`_target_`"), ("benchmark", "defaults: [f6")])
def test_an_empty_file_is_refused(run, group, mend):
    write(f"conf/{group}/mine.yaml", "# to do\n")
    assert mend in run(f"{group}=mine", status=2).err


def test_empty_dynamics_are_warned_of(run):
    write("conf/dynamics/mine.yaml", "")
    assert "dynamics/mine.yaml is empty" in run("--show", "dynamics=mine").err


def test_names_that_could_mean_another_benchmark_are_warned_of(run):
    write("mine.yaml", "benchmark: F2")
    for words in (["benchmark=F2"], ["-cn", "mine"]):
        assert "gmpb2 for F2" in run("--show", *words, base=[]).err
    assert (
        run("--show", "benchmark=f2").err == run("--show", "benchmark=gmpb2", "benchmark.name=F2").err == ""
    )
    assert "portal2 for P2" in run("benchmark=P2", status=2).err
    for name in ("F2", {"name": "F2"}):
        with pytest.warns(UserWarning, match="gmpb2 for F2"):
            assert lsdop.make_problem(name).dimension == 25
    with warnings.catch_warnings(action="error"):
        lsdop.make_problem("f2")


def test_a_label_chooses_nothing(run):
    assert "write benchmark=gmpb2" in run("--show", "benchmark.name=gmpb2", base=[]).err
    labelled, plain = (problem_of(experiment_of(*words), 0) for words in (["benchmark.name=gmpb2"], []))
    assert (labelled.dynamics, labelled.optimum) == (plain.dynamics, plain.optimum)


def test_hydra_alone_composes_each_preset_as_load_preset_does():
    """It does so where a user's file takes the place of a preset."""
    write("conf/optimizer/pso.yaml", (ROOT / "conf/optimizer/pso.yaml").read_text("utf-8"))
    kinds = {}
    for path in [path for group in GROUPS for path in sorted((ROOT / "conf" / group).glob("*.yaml"))]:
        own, group = yaml.safe_load(path.read_bytes()), path.parent.name
        assert OmegaConf.to_container(OmegaConf.load(path), resolve=True) == own
        kinds[group, re.sub(r"\d", "", str(own.get("defaults")))] = group, path.stem
    presets = {f"{group}_{name}": (group, name) for group, name in kinds.values()}
    write("conf/all.yaml", {"defaults": [{f"{group}@{key}": name} for key, (group, name) in presets.items()]})
    config, _ = Loader([Path("conf").resolve()]).compose("all", [])
    for key, (group, name) in presets.items():
        assert OmegaConf.to_container(config[key], resolve=True) == load_preset(group, name)


def test_one_module_knows_hydras_private_parts_and_none_patches_it():
    found = set()
    for path in (ROOT / "src").rglob("*.py"):
        text = path.read_text("utf-8")
        for node in ast.walk(ast.parse(text)) if "_internal" in text or "unittest" in text else []:
            if isinstance(node, ast.Import | ast.ImportFrom):
                found |= {path.name for word in ("hydra._internal", "unittest") if word in ast.unparse(node)}
    assert found == {"hydra_adapter.py"}
