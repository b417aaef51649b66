"""The hashes in a study's plan, against what its stages import and read."""

import re
import shutil
from functools import cache
from pathlib import Path

import grimp
import pytest
import yaml
from experiments.support import PIPELINES, ROOT

import lsdop
from lsdop import presets
from lsdop.experiments import fingerprints
from lsdop.experiments.pipeline.layout import Layout
from lsdop.experiments.results.record import record_run

PACKAGE = ROOT / "src/lsdop"
# They import race's code for `StructureLearning`, which no other algorithm's runs use.
FOR_RACE_ALONE = ("lsdop.search.stack", "lsdop.search.structure")


@cache
def graph():
    return grimp.build_graph("lsdop", exclude_type_checking_imports=True, cache_dir=None)


def source(module):
    path = ROOT / "src" / module.replace(".", "/")
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


def imported(modules):
    """The sources that modules need, with their packages' and those behind names such as `lsdop.run`."""
    waiting, found = set(modules), set()
    while waiting := waiting - found - {""}:
        found.add(module := waiting.pop())
        direct = graph().find_modules_directly_imported_by(module)
        if module in FOR_RACE_ALONE:
            direct = {each for each in direct if not each.startswith("lsdop.algorithms.race")}
        waiting |= {module.rpartition(".")[0], *direct}
        names = re.findall(r"\blsdop\.(\w+)\(", source(module).read_text("utf-8"))
        waiting |= {getattr(lsdop, name).__module__ for name in names if name in lsdop.__all__}
    return set(map(source, found))


def loaded_by_name(families):
    """The modules that a config's `method` or a benchmark's kind may pick."""
    packages = ["optimizers", "generators", *(f"algorithms.{family}".strip(".") for family in families)]
    names = {f"lsdop.{package}" for package in packages}
    return names.union(*map(graph().find_descendants, names))


@pytest.mark.parametrize("study", PIPELINES)
def test_the_plan_and_the_reports_depend_on_all_sources_and_each_run_stage_on_its_plan(study):
    stages = yaml.safe_load(PIPELINES[study].read_text("utf-8"))["stages"]
    assert stages.pop("run")["do"]["deps"][0].endswith("plan/stages/${key}.json")
    for name in stages.keys() - {"generate", "gather"}:
        assert {"conf", "src/lsdop"} <= set(stages[name].get("do", stages[name])["deps"]), name


@pytest.mark.parametrize("family", fingerprints.FAMILIES)
def test_checkpoints_are_keyed_by_all_that_a_run_imports(family):
    files = imported({"lsdop.experiments.results.record"} | loaded_by_name([family]))
    keys = {PACKAGE / name for name in fingerprints.deciding_sources(family)}
    assert files - keys == {PACKAGE / "experiments/__init__.py", PACKAGE / "experiments/results/__init__.py"}


def test_an_edit_changes_the_keys_of_the_runs_that_it_may_change(monkeypatch, tmp_path):
    shutil.copytree(ROOT / "conf", "conf", dirs_exist_ok=True)
    monkeypatch.setattr(presets, "CONF", tmp_path / "conf")
    monkeypatch.setattr(fingerprints, "_PACKAGE", tmp_path / "package")
    fresh, methods = fingerprints.engine_fingerprint.__wrapped__, ["coevolution", "race", ""]

    def changed_by(name):
        before = {method: fresh(method) for method in methods}
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        with open(name, "a") as file:
            file.write("edited: true\n")
        return [method for method in methods if fresh(method) != before[method]]

    assert changed_by("package/algorithms/race/edit.py") == ["race", ""]
    for name in (
        "algorithms/shared.py",
        "algorithms/new/a.py",
        "solver/a.py",
        "new.py",
        "../conf/dynamics/default.yaml",
    ):
        assert changed_by(f"package/{name}") == methods
    for name in (
        "reporting/edit.py",
        "studies/edit.py",
        "engine/._jit.py",
        "engine/.#jit.py",
        "engine/.ipynb_checkpoints/jit.py",
    ):
        assert changed_by(f"package/{name}") == []


def altered(value):
    match value:
        case dict():
            return {key: altered(each) for key, each in value.items()}
        case list():
            return list(map(altered, value))
        case bool():
            return not value
        case int() | float():
            return value + 1
    return value


def test_no_other_preset_changes_a_planned_run(study, monkeypatch, tmp_path):
    """So a stage that depends on its plan need not depend on them."""
    grid = "stages: {all: {benchmark: [f1, mpb2], framework: [ct, race], dynamics: freq200}}"
    Path("params.yaml").write_text(f"{{runs: 1, environments: 1, seed: 1000, {grid}}}")
    study("plan")
    cells = list(Layout().stage_cells("all").values())
    before = [record_run(cell, 0) for cell in cells]

    shutil.copytree(ROOT / "conf", "altered")
    for path in Path("altered").glob("*/*.yaml"):
        if (path.parent.name, path.stem) != fingerprints.DECIDING_PRESET:
            path.write_text(yaml.dump(altered(yaml.safe_load(path.read_bytes()))))
    monkeypatch.setattr(presets, "CONF", tmp_path / "altered")
    assert presets.load_preset("optimizer", "pso")["c1"] != cells[0].optimizer["c1"]
    assert [record_run(cell, 0) for cell in cells] == before
