"""The figures that the README and the docs repeat are those of the committed reports and measurements."""

import re
import runpy
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parents[1]
REPORTS = ROOT / "reports"
HEADLINES = runpy.run_path(str(ROOT / "docs/headlines.py"))


def words_of(page):
    return " ".join((ROOT / page).read_text(encoding="utf-8").split())


def test_the_headlines_are_those_of_the_reports():
    for path, text in HEADLINES["pages"]().items():
        assert path.read_text(encoding="utf-8") == text, "run `make reference`"


def test_a_problem_counts_with_its_worst_result():
    results = {"a": ["win", "win"], "b": ["win", "tie"], "c": ["too few runs"], "d": ["win", "tie", "loss"]}
    duels = pd.DataFrame({"problem": list(results), "result": list(results.values())}).explode("result")
    assert HEADLINES["outcomes"](duels) == (1, 2, 1)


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


@pytest.mark.parametrize(
    ("target", "folder"), [("reproduce", ""), ("beyond", "beyond"), ("supplement", "supplement")]
)
def test_the_studies_are_as_large_as_the_docs_say(target, folder):
    runs = pd.read_csv(REPORTS / folder / "runs.csv")
    size = [f"{len(runs):,}", f"{runs.evaluations.sum() / 1e9:.1f} billion"]
    assert HEADLINES["cells_of"](f"`make {target}`")[:2] == size
