"""The manual's code runs as it is written, and its references are those of the source."""

import json
import os
import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def follow(page, folder):
    """Save each block that begins with a file's name, and run the other Python and the commands."""
    text = (ROOT / page).read_text(encoding="utf-8")
    for language, block in re.findall(r"(?ms)^```(python|yaml|sh)\n(.*?)^```", text):
        if named := re.match(r"# ([\w/]+\.(py|yaml))\n", block):
            (folder / named[1]).parent.mkdir(parents=True, exist_ok=True)
            (folder / named[1]).write_text(block, encoding="utf-8")
        elif language == "python":
            subprocess.run([sys.executable, "-c", block], cwd=folder, check=True)
        elif language == "sh":
            for words in map(shlex.split, re.split(r"\n|&&", block.replace("\\\n", "").strip())):
                if words[0] == "cd":
                    folder /= words[1]
                else:
                    subprocess.run([sys.executable, "-m", *words], cwd=folder, check=True)
    return text


@pytest.fixture(autouse=True)
def _activated_environment_with_one_worker(monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("SHELL", "/bin/sh")  # another shell's start-up file may change PATH
    monkeypatch.setenv("LSDOP_WORKERS", "1")


def test_the_tutorial_ends_with_the_table_that_it_shows(tmp_path):
    text = follow("docs/tutorial.md", tmp_path)
    shown = re.search(r"(?s)<!-- means -->\n(.+)\n<!-- end -->", text)[1]
    assert shown in (tmp_path / "report/tables/means.md").read_text(encoding="utf-8")
    assert (tmp_path / "climbers.html").exists()

    # The guide to reports goes on from the tutorial's sweep.
    guide = (ROOT / "docs/reports.md").read_text(encoding="utf-8")
    (tmp_path / "guide.md").write_text(guide.partition("## Prepare tables")[2], encoding="utf-8")
    follow(tmp_path / "guide.md", tmp_path)
    table = (tmp_path / "paper/tables/means.tex").read_text(encoding="utf-8")
    assert "tab:main-means" in table
    assert re.search(r"Ours.*AMPPSO.*SPSO-AP-AD", table)


def test_a_cooperative_algorithm_gets_from_its_page_to_a_latex_table(tmp_path):
    follow("docs/cooperative.md", tmp_path)
    reports = tmp_path / "overlap-study/reports"
    table = (reports / "tables/medians.tex").read_text(encoding="utf-8")
    assert re.search(r"(?s)Ours & PSO-CTR & race.*overlap1", table)
    errors = json.loads((reports / "metrics.json").read_bytes())["median_error"]["overlap1"]
    assert errors["race"] < errors["Ours"] < 1000  # a random point has about 4,000


@pytest.mark.parametrize(
    ("page", "written"),
    [
        ("own-algorithm", "search.gif"),
        ("own-benchmark", "report/index.html"),
        ("decomposition", "methods/index.html"),
        ("coming-from", "outputs"),
    ],
)
def test_a_guide_can_be_followed(page, written, tmp_path):
    follow(f"docs/{page}.md", tmp_path)
    assert (tmp_path / written).exists()


def test_the_references_are_current_and_explain_everything():
    for path, text in runpy.run_path(str(ROOT / "docs/reference.py"))["pages"]().items():
        assert path.read_text(encoding="utf-8") == text, "run `make reference`"
        assert re.findall(r"(?m)^\| (`.+?`).*\|  \|$", text) == [], "give these a comment or a docstring"


def test_only_the_page_for_readers_of_the_paper_cites_its_equations():
    written = [page for page in PAGES if "<!-- Written by" not in page.read_text(encoding="utf-8")]
    citing = [page.name for page in written if re.search(r"\bEqs?\.", page.read_text(encoding="utf-8"))]
    assert citing == ["readings.md"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_quote_what_a_shell_would_expand(page):
    blocks = re.findall(r"(?ms)^```sh\n(.*?)^```", page.read_text(encoding="utf-8"))
    commands = re.findall(r"(?m)^lsdop .*", "".join(blocks).replace("\\\n", ""))
    assert [line for line in commands if re.search(r"[\[*(]", re.sub(r"'[^']*'|#.*", "", line))] == []
