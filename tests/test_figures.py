"""The figures that the README and the docs repeat are those of the committed reports and measurements."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest
import yaml

ROOT = Path(__file__).parents[1]
REPORTS = ROOT / "reports"


def words_of(page):
    return " ".join((ROOT / page).read_text(encoding="utf-8").split())


def cells_of(page, first):
    """The row of a page's table whose first cell is `first`."""
    row = re.search(rf"(?m)^\| {re.escape(first)} \|(.*)\|$", (ROOT / page).read_text(encoding="utf-8"))[1]
    return [cell.strip(" *") for cell in row.split("|")]


def metrics_of(folder):
    return json.loads((folder / "metrics.json").read_text())


@pytest.fixture(scope="module")
def readme():
    return words_of("README.md")


def test_the_readme_counts_the_cells_and_claims_of_the_paper(readme):
    agreement = pd.read_csv(REPORTS / "tables/agreement.csv").query("optimizer != 'jde_edolab'")
    assert f"{agreement.within.sum()} of the paper's {agreement.cells.sum()} medians" in readme
    for row in agreement.itertuples():
        assert re.search(rf" {row.name} (has )?{row.within} of {row.cells}\b", readme)
    verdicts = list(metrics_of(REPORTS)["claims"].values())
    assert f"Of {len(verdicts)} claims that the paper makes, {verdicts.count('holds')} hold." in readme


def test_the_readme_repeats_the_verdict_of_the_second_study(readme):
    verdict = re.search(r"\*\*race (is ahead .*?)\*\*", words_of("reports/beyond/README.md"))[1]
    assert f"`race` {verdict}" in readme
    entrant = metrics_of(REPORTS / "beyond")["measured"]["published"]["Best published"]["offline_error"]
    assert (
        "{geometric_mean_ratio:.1f}× its offline error in geometric mean, and {least_ratio:.1f}×".format(
            **entrant
        )
        in readme
    )


def test_the_docs_say_so_while_the_second_study_is_of_an_older_race(readme):
    (measured,) = pd.read_csv(REPORTS / "beyond/runs.csv").revision.dropna().astype(int).unique()
    is_older = measured != yaml.safe_load((ROOT / "conf/framework/race.yaml").read_bytes())["revision"]
    assert (f"These figures are those of `race`'s revision {measured}." in readme) == is_older
    assert (f"They are of [revision {measured}]" in words_of("docs/pipeline.md")) == is_older


def test_the_losses_and_ties_are_where_the_docs_say():
    setbacks = pd.read_csv(REPORTS / "beyond/tables/losses.csv").query("role == 'rival'")
    lost, tied = (setbacks[setbacks.result == result] for result in ("loss", "tie"))
    assert set(zip(lost.against, lost.metric, strict=True)) == {("warm_cmaes", "offline_error")}
    assert set(lost.comparison) == {"bbob-5", "bbob-10", "bbob-20"}
    elsewhere = " and ".join(f"`{name}`" for name in tied.problem.unique() if not name.startswith("bbob"))
    assert f"On {elsewhere} it is only level" in words_of("docs/race.md")


def test_the_docs_name_the_mechanisms_without_a_significant_gain():
    tables = [REPORTS / f"beyond/tables/ablation-{measure}.csv" for measure in ("error", "offline-error")]
    duels = pd.concat(map(pd.read_csv, tables))
    unproven = {
        variant.split("=")[0] for variant in set(duels.against) - set(duels.against[duels.result == "win"])
    }
    sentence = re.search(r"The ablation finds no significant gain from (.*?)\. ", words_of("docs/race.md"))[1]
    assert set(re.findall(r"`(\w+)`", sentence)) == unproven


def test_the_readme_repeats_the_measured_speed(readme):
    def ratio(row):
        return f"{float(cells_of('docs/speed.md', row)[3].rstrip('×').replace(',', '')):,.0f}×"

    assert f"is {ratio('PSO-CTR on f6')} as fast per evaluation as NumPy's" in readme
    assert f"is {ratio('The example multi-swarm on `mpb2`, whole run')} as fast as on DEAP" in readme
    _, evaluations, wall, *_ = cells_of("docs/speed.md", "`make reproduce`")
    assert f"The paper's {evaluations} evaluations take {wall} on two cores" in readme


@pytest.mark.parametrize(
    ("target", "folder"), [("reproduce", ""), ("beyond", "beyond"), ("supplement", "supplement")]
)
def test_the_studies_are_as_large_as_the_docs_say(target, folder):
    runs = pd.read_csv(REPORTS / folder / "runs.csv")
    size = [f"{len(runs):,}", f"{runs.evaluations.sum() / 1e9:.1f} billion"]
    assert cells_of("docs/speed.md", f"`make {target}`")[:2] == size


def test_the_blocks_of_the_second_study_are_as_large_as_the_docs_say():
    for name, size in yaml.safe_load((ROOT / "beyond/params.yaml").read_text())["blocks"].items():
        assert cells_of("docs/pipeline.md", f"`{name}`")[-1] == "{runs} × {environments}".format(**size)
