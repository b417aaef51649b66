"""The dimension that the export for IOHprofiler states, for each kind of benchmark and of source."""

import json
import tarfile
from pathlib import Path

import pytest
import yaml
from reporting.made_up import store

from lsdop.reporting.choosing import choose
from lsdop.reporting.ioh import ioh_files
from lsdop.reporting.reading.options import CsvOptions
from lsdop.reporting.reading.results import load_results

OWN = {
    "name": "mine",
    "_target_": "never_imported.Mine",
    "components": [2, 2],
    "separable": 1,
    "dimension": 3,
}


def exported(results):
    indices = [json.loads(data) for path, data in ioh_files(results) if path.endswith(".json")]
    return {index["function_name"]: index["scenarios"][0]["dimension"] for index in indices}


def with_benchmark(folder, benchmark):
    config = yaml.safe_load((folder / "config.yaml").read_text())
    (folder / "config.yaml").write_text(yaml.safe_dump(config | {"benchmark": benchmark}))
    return load_results([folder])


@pytest.mark.parametrize(
    ("name", "dimension"),
    [
        *[("f1", 25), ("gmpb1", 5), ("mpb2", 5), ("bbob8", 10), ("overlap1", 50)],
        *[("lsgo1", 1000), ("lsgo12", 1000), ("lsgo13", 905), ("lsgo14", 905)],
    ],
)
def test_a_preset_has_its_dimension_with_or_without_the_config(tmp_path, name, dimension):
    folder = store(tmp_path / "a", [1], benchmark=name, framework="t")
    assert exported(choose(load_results([folder]), renames=[f"{name}=f2"])[0]) == {"f2": dimension}
    alone = (folder / "runs.csv").rename(tmp_path / "runs.csv")
    assert exported(load_results([alone])) == {name: dimension}


@pytest.mark.parametrize(
    ("name", "changes", "dimension"),
    [
        ("overlap1", {"benchmark.overlap_graph": "ring", "benchmark.separable": 2}, 51),
        ("bbob8", {"benchmark.dimension": 20}, 20),
        ("f1", {"benchmark.key_of_a_later_release": 1}, 0),
    ],
)
def test_the_config_counts_and_not_the_name(tmp_path, name, changes, dimension):
    folder = store(tmp_path / "a", [1], benchmark=name, framework="t", changes=changes)
    assert exported(load_results([folder])) == {name: dimension}


@pytest.mark.parametrize(("framework", "dimension"), [("t", 0), ("ctr", 25)])
def test_of_a_users_benchmark_only_the_groups_tell_it(tmp_path, framework, dimension):
    results = with_benchmark(store(tmp_path / "a", [1], framework=framework), OWN)
    assert list(exported(results).values()) == [dimension]


@pytest.mark.parametrize("dimensions", [[7], [7, 30]])
def test_a_table_that_states_it_is_believed(tmp_path, dimensions):
    rows = "".join(f"f1,theirs,{run},{run * each},{each}\n" for each in dimensions for run in (1, 2, 3))
    (tmp_path / "a.csv").write_text(f"benchmark,algorithm,run,error,Dimension\n{rows}")
    assert list(exported(load_results([tmp_path / "a.csv"])).values()) == dimensions


def test_an_ignored_column_states_nothing(tmp_path):
    (tmp_path / "a.csv").write_text("benchmark,algorithm,run,error,dim\nf1,theirs,1,1,7\n")
    assert exported(load_results([tmp_path / "a.csv"], CsvOptions(ignore_columns=("dim",)))) == {"f1": 25}


@pytest.mark.parametrize("name", ["results_0_1_0", "results_0_2_0", "gmpb_2020_0_1_0"])
def test_folders_of_earlier_releases_have_it(tmp_path, name):
    with tarfile.open(Path(__file__).parents[1] / "compatibility" / f"{name}.tar.gz") as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(tmp_path)
    config = next(tmp_path.rglob("config.yaml"))
    benchmark = yaml.safe_load(config.read_text())["benchmark"]
    (config.parent / "groups.json").unlink(missing_ok=True)
    [dimension] = exported(load_results([config.parent])).values()
    assert dimension == sum(benchmark["components"]) + benchmark["separable"]  # they had no overlap
