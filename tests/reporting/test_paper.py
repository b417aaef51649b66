"""The comparison with the paper, on made-up studies whose outcome is known."""

import json
import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from reporting.made_up import blocks_of, config_of, paper_cells, runs_of, store, store_study, study_of
from reporting.programs import compile_tables
from scipy.ndimage import maximum_filter

from lsdop.errors import InputError
from lsdop.reporting.statistics.selection import matching
from lsdop.studies.__main__ import main
from lsdop.studies.paper.figures import composition

# Nine runs whose median is the cell's own, and whose order is the same in every cell.
SPREAD = np.linspace(0.99, 1.01, 9)


def statistics_of(path, cells):
    runs = (runs_of(config_of(**names, environments=100), median * SPREAD) for names, median in cells)
    pd.concat(runs).to_csv(path, index=False)
    return study_of("paper", path)


@pytest.fixture(scope="module")
def faithful(tmp_path_factory):
    """A study that gives exactly the published medians."""
    return statistics_of(tmp_path_factory.mktemp("faithful") / "runs.csv", paper_cells())


def test_the_tables_cover_the_260_published_cells(faithful):
    shown = set()
    for part in faithful.config.sections["Tables V–IX"][2:]:
        for block in part.blocks.values():
            shown |= set(faithful.cells.index[matching(faithful.cells, part.where | block)])
    assert len(shown) == 260


def test_the_published_medians_agree_with_themselves_and_meet_every_rule(faithful):
    metrics = faithful.metrics()
    for optimizer in ("pso", "cmaes", "dynde", "jde"):
        assert metrics[optimizer] == {"within_factor_2": 1, "geometric_mean_ratio": 1}
    assert metrics["claims"].pop("settles") == "not run"  # it needs each environment's error
    assert list(metrics["claims"].values()) == ["holds"] * 14
    assert 0 < metrics["dg2"].pop("correct_as_published") < 20 * 9
    assert metrics["dg2"] == {"correct": 20 * 9, "instances": 20 * 9, "accuracy": 1}
    assert blocks_of(faithful, "Findings")[0].text.startswith("260 of 260 published errors")
    assert "Gain 0.86 at 1000D, 1.41 at 500D, 1.48 at 200D." in list(faithful.claims.published)
    assert len(faithful.analysis.tests) == 65 * 6


def test_tables_have_the_papers_layout(faithful):
    tables = dict(
        zip(["V", "VI", "VII", "VIII", "IX"], blocks_of(faithful, "Tables V–IX")[2::3], strict=True)
    )
    assert [len(table.rows) for table in tables.values()] == [20, 15, 15, 15, 20]
    dimension, function, *cells = tables["V"].rows[10]
    assert (dimension, function) == ("100D", "f11")
    assert [cell.text + cell.mark for cell in cells] == ["10.5", "20.2", "213", "64.5†"]
    assert [cell.bold for cell in cells] == [True, False, False, False]
    assert "misprint" in tables["V"].note
    assert list(tables["IX"].data.iloc[18, :6]) == ["jDE", "f9", 10.8, 17.7, 8.75, 356]
    assert [cell.bold for cell in tables["IX"].rows[18][2:]] == [False, False, True, False]


def test_every_claim_on_medians_can_fail(tmp_path):
    cells = paper_cells("benchmark in ['f1', 'f6', 'f7', 'f16'] and optimizer in ['pso', 'jde']")
    cells = [(names, 1 / median) for names, median in cells]
    cells += [
        (names, 1 if names["framework"] == "ctr" else 2) for names, _ in paper_cells("benchmark == 'f5'")
    ]
    cells += [(names, 0.5) for names, _ in paper_cells("benchmark == 'f20' and framework == 'ctr'")]
    cells += [(names, 0.6) for names, _ in paper_cells("benchmark == 'f20' and framework != 'ctr'")]
    verdicts = statistics_of(tmp_path / "runs.csv", cells).claims.set_index("key").verdict
    assert dict(verdicts[verdicts != "does not hold"]) == {"settles": "not run"}


@pytest.mark.parametrize(
    ("half_life", "verdict"), [(1, "holds"), (4, "does not hold"), (1e99, "does not hold")]
)
def test_settling_needs_an_error_that_falls_and_has_levelled_out(tmp_path, half_life, verdict):
    folder = store(tmp_path / "cell", SPREAD, benchmark="f6", environments=20)
    errors = pd.read_csv(folder / "errors.csv")
    errors.assign(error=1 + 8 * 0.5 ** (errors.environment / half_life)).to_csv(
        folder / "errors.csv", index=False
    )
    assert study_of("paper", folder).claims.set_index("key").verdict["settles"] == verdict


def test_cells_outside_a_factor_of_two_are_listed_with_a_cause_only_on_its_side(tmp_path):
    factors = {"ctr": 2.0, "ct": 4.0, "c": 0.25, "t": 0.0001}
    published = paper_cells("benchmark == 'f10' and optimizer == 'jde'")
    cells = [(names, median * factors[names["framework"]]) for names, median in published]
    cells += [(names | {"optimizer": "jde_edolab"}, median) for names, median in published]
    study = statistics_of(tmp_path / "runs.csv", cells)
    assert [study.metrics()[name]["within_factor_2"] for name in ("jde", "jde_edolab")] == [0.25, 1]
    assert blocks_of(study, "Findings")[0].text.startswith("1 of 4 published errors")

    *_, sentences, table, _ = blocks_of(study, "Exceptions")
    assert sentences.items[0].startswith("jDE-CT on f10: 4.00 times the published error. The authors")
    assert (
        sentences.items[1]
        == "jDE-C and jDE-T on f10: 0.00010 to 0.25 times the published error. Unexplained."
    )
    outside = table.data
    assert list(outside.command.str.contains("jde_edolab")) == [True, False, False]
    assert ((outside.ratio_low < outside.ratio) & (outside.ratio < outside.ratio_high)).all()

    first = blocks_of(study, "Tables V–IX")[-3].rows[0][3]
    assert (first.text, first.aside, first.mark) == ("10.4", "2.60", "‡")


def test_figure_1_has_three_times_two_peaks():
    _, parts, total, _ = composition()
    peaks = [np.sum(values == maximum_filter(values, 3)) for values in (*parts, total)]
    assert peaks == [3, 2, 6]
    assert total == pytest.approx(np.add.outer(parts[1], parts[0]))


def stage_arguments(root, out):
    common = ["--runs", str(root / "runs.csv"), "--out", str(out), "--results", str(root / "results")]
    return [["statistics", *common], ["render", *common]]


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    """Both stages on a few cells with three runs."""
    root = tmp_path_factory.mktemp("small")
    cells = paper_cells("benchmark == 'f6' and optimizer == 'pso' and table in ['V', 'VIII']")
    store_study(root, [(names, 3 * median) for names, median in cells], runs=3, environments=2)
    for arguments in stage_arguments(root, root / "reports"):
        main(["paper", *arguments])
    return root


def test_a_small_study_says_what_it_lacks(small):
    reports = small / "reports"
    written = {path.name for path in reports.iterdir()}
    assert written == {"README.md", "index.html", "tables", "figures", "statistics", "metrics.json"}
    assert set(json.loads((reports / "metrics.json").read_text())["claims"].values()) == {
        "too few runs",
        "not run",
    }
    readme = (reports / "README.md").read_text(encoding="utf-8")
    for words in [
        "12 cells × 3 runs × 2 environments",
        "Too few runs for 18 of 18",
        "cannot judge the paper",
        "12 cells lie outside",
        "figure-2",
    ]:
        assert words in readme
    links = set(re.findall(r"\]\(([^)]*)\)", readme))
    # Both a clone and `make quick` have docs/ beside reports/.
    assert {link for link in links if not (reports / link).is_file()} == {
        "../docs/agreement.md",
        "../docs/pipeline.md",
    }


def test_the_papers_tables_compile(small, tmp_path):
    log = compile_tables(small / "reports" / "tables", tmp_path)
    assert "Output written on all.pdf" in log, log


def test_another_process_in_another_place_writes_the_same_bytes(small, tmp_path):
    root = shutil.copytree(small, tmp_path / "copy", ignore=shutil.ignore_patterns("reports"))
    environment = os.environ | {"PYTHONHASHSEED": "7", "SOURCE_DATE_EPOCH": "86400"}
    for arguments in stage_arguments(root, root / "reports"):  # by the released command
        subprocess.run(
            [sys.executable, "-m", "lsdop.reporting.paper", *arguments], env=environment, check=True
        )
    for path in (small / "reports").rglob("*.*"):
        assert path.read_bytes() == (root / path.relative_to(small)).read_bytes(), path.name


def test_stale_or_foreign_inputs_are_refused(small, tmp_path):
    root = shutil.copytree(small, tmp_path / "copy")
    shutil.rmtree(next((root / "results").iterdir()))
    with pytest.raises(InputError, match="lacks some of the study's runs"):
        main(["paper", *stage_arguments(root, root / "reports")[1]])
    (root / "runs.csv").write_text("benchmark,algorithm,run,error\nmine,A,1,2\n")
    with pytest.raises(InputError, match="no cell of the paper's"):
        main(["paper", *stage_arguments(root, root / "reports")[0]])
