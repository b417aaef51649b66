"""`lsdop report` from the command's arguments to the files that it writes."""

import csv
import errno
import html
import json
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
from markdown_it import MarkdownIt
from reporting.made_up import noisy, store
from reporting.programs import browse, compile_tables

from lsdop.errors import InputError
from lsdop.reporting.command import main
from lsdop.reporting.document import latex
from lsdop.reporting.document.model import Cell, Table
from lsdop.reporting.output import publish
from lsdop.reporting.report import READING

MARKUP, FORMULA, SYMBOLS = "<b>A&B_1%</b>", "=1+1", r"_[é] $λ^2$ \x|*{#~} 中"


def write_csv(path, errors):
    """`errors` by benchmark and algorithm."""
    rows = [(*cell, run, error) for cell, values in errors.items() for run, error in enumerate(values, 1)]
    pd.DataFrame(rows, columns=["benchmark", "algorithm", "run", "error"]).to_csv(path, index=False)
    return str(path)


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """A sweep over one setting, joined by a CSV file with awkward labels."""
    root = tmp_path_factory.mktemp("mixed")
    for benchmark in ("f1", "f2"):
        for radius, median in [(0.1, 1), (0.5, 2)]:
            errors = noisy(median, 12, f"{benchmark}{radius}")
            changes = {"framework.r_deact": radius}
            store(root / "sweep" / f"{benchmark}-{radius}", errors, 1, benchmark=benchmark, changes=changes)
    medians = {MARKUP: 4, FORMULA: 8, SYMBOLS: 16}
    errors = {
        (f, name): noisy(median, 10, f + name) for f in ("f1", "f2") for name, median in medians.items()
    }
    main([str(root / "sweep"), write_csv(root / "theirs.csv", errors), "--out", str(root / "report")])
    return root / "report"


def test_the_page_has_every_part_with_the_findings_first(report):
    page = (report / "index.html").read_text(encoding="utf-8")
    assert [title for title in re.findall("<h2>(.*)</h2>", page) if title != READING] == [
        *("Findings", "Swept settings", "Errors", "Pairwise tests", "Friedman ranks", "Box plots"),
        *("Convergence", "Variable interactions", "Provenance"),
    ]
    assert "PSO-CTR (r_deact=0.1) is significantly better than =1+1 on 2 of 2 problems" in page
    assert "The rank-sum test serves for 18 of 20 comparisons" in page
    assert str(report.parent) not in page


def test_the_page_needs_nothing_from_outside(report):
    page = (report / "index.html").read_text(encoding="utf-8")
    assert {source[:5] for source in re.findall('src="([^"]*)"', page)} == {"data:"}
    links = [link for link in re.findall('href="([^"]*)"', page) if not link.startswith(("#", "data:"))]
    assert links
    assert all((report / link).is_file() for link in links)


def test_only_runs_on_the_same_landscapes_are_paired(report):
    tests = pd.read_csv(report / "tables" / "tests.csv")
    both_stored = tests.algorithm.str.startswith("PSO") & tests.against.str.startswith("PSO")
    assert list(tests.test) == ["signed-rank" if paired else "rank-sum" for paired in both_stored]


def test_labels_stay_text_in_html_and_markdown(report):
    page = (report / "index.html").read_text(encoding="utf-8")
    markdown = MarkdownIt().enable("table").render((report / "tables" / "medians.md").read_text("utf-8"))
    for text in (page, markdown):
        assert "<b>" not in text
        assert {MARKUP, FORMULA, SYMBOLS} <= set(
            map(html.unescape, re.findall("<th [^>]*>([^<]*)</th>", text))
        )


def test_labels_stay_text_in_figures(report):
    texts = {node.text for node in ElementTree.parse(report / "figures" / "box-plots.svg").iter()}
    assert {MARKUP, FORMULA, SYMBOLS} <= texts
    assert b"/Type3" not in (report / "figures" / "box-plots.pdf").read_bytes()


def test_no_csv_cell_is_a_formula(report):
    tables = [path.read_text(encoding="utf-8").splitlines() for path in (report / "tables").glob("*.csv")]
    cells = {cell for lines in tables for row in csv.reader(lines) for cell in row}
    assert {"'=1+1", MARKUP} <= cells
    assert not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)


def test_latex_escapes_what_tex_would_read():
    assert latex.escape(MARKUP) == r"\textless{}b\textgreater{}A\&B\_1\%\textless{}/b\textgreater{}"
    assert latex.escape("[é--λ中") == r"{[}\'{e}-{}-$\lambda${[}U+4E2D{]}"


@pytest.mark.parametrize(
    ("label", "spelled"),
    [
        ("Dąbek", r"D{\fontencoding{T1}\selectfont\k{a}}bek"),
        ("Da\u0328bek", r"D{\fontencoding{T1}\selectfont\k{a}}bek"),
        ("Ștefī", r"\textcommabelow{S}tef\={\i}"),
        ("Nguyễn Dương", r"Nguy$\tilde{\mbox{\^{e}}}$n Duong"),
        ("Αλ", r"A$\lambda$"),
        ("Жуков", "Zhukov"),
        ("中🚀", "{[}U+4E2D{]}{[}U+1F680{]}"),
    ],
)
def test_latex_spells_a_letter_or_else_romanizes_or_numbers_it(label, spelled):
    assert latex.escape(label) == spelled


def test_every_script_compiles_with_no_letter_missing(tmp_path):
    blocks = [(0xA0, 0x530), (0x1E00, 0x2070), (0x3040, 0x3060), (0x4E00, 0x4E20), (0x1F680, 0x1F6A0)]
    letters = "".join(chr(code) for block in blocks for code in range(*block))
    labels = ["Dąbek", *(letters[start : start + 16] for start in range(0, len(letters), 16))]
    rows = [[label, Cell(label, bold=True)] for label in labels]
    for name, prose in [("floating", False), ("wrapping", True)]:
        table = Table(name, "Dąbek, Nguyễn, Þór, Ζωή", ["Dąbek", "Жуков"], rows, pd.DataFrame(), prose=prose)
        (tmp_path / f"{name}.tex").write_text(latex.latex_table(table), encoding="ascii")
    log = compile_tables(tmp_path, tmp_path)
    assert "Output written on all.pdf" in log, log
    assert "Missing character" not in (tmp_path / "all.log").read_text(errors="replace")


def test_the_latex_tables_compile(report, tmp_path):
    log = compile_tables(report / "tables", tmp_path)
    assert "Output written on all.pdf" in log, log


def test_a_long_latex_table_continues_over_pages_and_compiles(tmp_path):
    table = Table("long", "Long", ["Problem", "A"], [[f"p{row}", "1"] for row in range(1000)], pd.DataFrame())
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables" / "long.tex").write_text(text := latex.latex_table(table))
    assert re.findall(r"^p(\d+) &", text, re.MULTILINE) == [str(row) for row in range(1000)]
    log = compile_tables(tmp_path / "tables", tmp_path)
    assert "Output written on all.pdf" in log, log
    assert "Float too large" not in log


def test_chromium_shows_the_labels_and_decodes_every_figure(report, tmp_path):
    # The page's policy forbids scripts, so the probe goes into a copy without it.
    page = re.sub("<meta http-equiv.*", "", (report / "index.html").read_text(encoding="utf-8"))
    probe = """<script>onload = () => document.body.textContent = JSON.stringify({
        drawn: [...document.images].filter(image => image.naturalWidth).length,
        header: [...document.querySelectorAll("#table-medians th")].map(cell => cell.innerText),
    })</script>"""
    (tmp_path / "index.html").write_text(page + probe, encoding="utf-8")
    body = re.search("<body>(.*)</body>", browse(tmp_path / "index.html", tmp_path / "profile"))[1]
    seen = json.loads(html.unescape(body))
    assert seen["drawn"] == len(list((report / "figures").glob("*.svg")))
    assert {MARKUP, FORMULA, SYMBOLS} <= set(seen["header"])


def test_iohinspector_loads_the_export(report):
    from iohinspector import DataManager

    manager = DataManager()
    manager.add_folder(str(report / "ioh"))
    assert manager.n_runs == 2 * (2 * 12 + 3 * 10)
    assert set(manager.dimensions) == {25}

    stored = manager.select(function_ids=[2], algorithms=["PSO-CTR (r_deact=0.5)"])
    records = pd.DataFrame(stored.load(monotonic=False).to_dict(as_series=False))
    ends = records[records.evaluations > 1]
    errors = pd.read_csv(report.parent / "sweep" / "f2-0.5" / "errors.csv").error
    assert list(ends.evaluations) == [1000, 2000, 3000, 4000] * 12
    assert list(ends.environment_error) == pytest.approx(list(errors))
    assert list(ends.groupby("run_id").raw_y.last()) == pytest.approx(noisy(2, 12, "f20.5"))

    theirs = manager.select(function_ids=[1], algorithms=[MARKUP]).load(monotonic=False)
    assert list(theirs["raw_y"]) == pytest.approx(noisy(4, 10, "f1" + MARKUP))


def test_with_too_few_runs_it_says_so_and_highlights_nothing(tmp_path, capsys):
    main([write_csv(tmp_path / "a.csv", {("f1", "A"): [1, 2], ("f1", "B"): [8, 9]}), "--out", str(tmp_path)])
    assert "Too few runs for 1 of 1 test" in capsys.readouterr().out
    assert "| f1 | 1.50e+00 | 8.50e+00 ? |" in (tmp_path / "tables" / "medians.md").read_text("utf-8")


@pytest.mark.parametrize(
    "errors",
    [
        {("f1", "A"): [1.0]},
        {(f, name): [0.0] * 6 for f in ("f1", "f2") for name in "ABC"},
        {("mine", "A"): [-1e-12, 1e100], ("yours", "B" * 200): [3.0]},
    ],
    ids=["one run", "all zero", "nothing shared"],
)
@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
def test_degenerate_results_give_a_report(tmp_path, errors):
    main([write_csv(tmp_path / "a.csv", errors), "--out", str(tmp_path / "out")])
    assert len(pd.read_csv(tmp_path / "out" / "tables" / "medians.csv")) == len(errors)
    assert not re.search(
        r"\bnan\b", re.sub('src="[^"]*"', "", (tmp_path / "out" / "index.html").read_text("utf-8"))
    )


def test_metric_and_reference_can_be_chosen(tmp_path):
    store(tmp_path / "in" / "a", range(1, 8))
    store(tmp_path / "in" / "b", range(11, 18), framework="t")
    main([str(tmp_path / "in"), "--out", str(tmp_path), "--metric", "offline_error", "--reference", "pso-t"])
    assert "| f1 | **1.20e+01** + | 4.20e+01 |" in (tmp_path / "tables" / "medians.md").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "required: PATH"),
        (["absent"], "absent does not exist"),
        (["."], "holds no runs.csv"),
        (["a.csv", "--out", "a.csv/report"], "is a file"),
        (["a.csv", "--reference", "mqs"], "Did you mean 'mqso'"),
        (["a.csv", "--metric", "offline_error"], "a.csv, line 2: the offline_error is missing"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    write_csv("a.csv", {("f1", "mqso"): [1]})
    with pytest.raises(InputError, match=message):
        main(arguments)
    assert list(tmp_path.iterdir()) == [tmp_path / "a.csv"]


def test_a_new_report_replaces_the_old_one_and_nothing_else(report, tmp_path):
    out = shutil.copytree(report, tmp_path / "out")
    (out / "figures" / "mine.svg").write_text("mine")
    source = write_csv(tmp_path / "a.csv", {("f1", "A"): [1]})
    for folder in (out, tmp_path / "fresh"):
        main([source, "--out", str(folder)])
    assert contents(out) == contents(tmp_path / "fresh") | {Path("figures/mine.svg"): b"mine"}


def test_a_file_that_no_report_wrote_is_never_replaced(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(InputError, match="did not write it"):
        publish(tmp_path, [("tables/a.csv", b"a"), ("index.html", b"report")])
    assert contents(tmp_path) == {Path("index.html"): b"mine"}


def test_a_full_disk_leaves_the_old_report(tmp_path):
    def filling():
        yield "index.html", b"new"
        raise OSError(errno.ENOSPC, "No space left on device")

    publish(tmp_path, [("index.html", b"old")])
    before = contents(tmp_path)
    with pytest.raises(InputError, match="No space left"):
        publish(tmp_path, filling())
    assert contents(tmp_path) == before
