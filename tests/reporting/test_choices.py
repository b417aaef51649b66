"""Tables that need no editing: the choice, order and names of rows and columns, by flags or by a file."""

import json
import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from reporting.made_up import noisy, store
from scipy import stats

from lsdop.errors import InputError
from lsdop.reporting.choosing import choose
from lsdop.reporting.command import _arguments, main
from lsdop.reporting.document.files import fitted
from lsdop.reporting.document.model import Table
from lsdop.reporting.figures.style import COLORS, panels, scale_alike
from lsdop.reporting.reading.results import load_results
from lsdop.reporting.sections.comparison import compare_results
from lsdop.reporting.sections.findings import findings

SMALL, WIDE = "PSO-CTR (eta=5, r_deact=0.1)", "PSO-CTR (eta=9, r_deact=0.5)"
CONFIG = f"""\
algorithms: [mine, "{WIDE}", pso-t]
problems:
  - f2*
  - f1
rename:
  mine: Ours & co
  {WIDE}: r=0.5
  f2: Ridge
reference: Ours & co
holm: reference
average: median
label: main
width: column
"""


@pytest.fixture(scope="module")
def sweep(tmp_path_factory):
    root = tmp_path_factory.mktemp("sweep")
    algorithms = {
        1: {"framework": {"name": "mine", "_target_": "mine.solve"}},
        2: {"changes": {"framework.eta": 5}},
        4: {"changes": {"framework.eta": 9, "framework.r_deact": 0.5}},
        8: {"framework": "t"},
    }
    for benchmark, environments in [("f1", 4), ("f2", 4), ("f2", 6)]:
        for median, choices in algorithms.items():
            name = f"{benchmark}-{environments}-{median}"
            store(
                root / name, noisy(median, 7, name), benchmark=benchmark, environments=environments, **choices
            )
    return root


@pytest.fixture(scope="module")
def results(sweep):
    return load_results([sweep])


@pytest.fixture(scope="module")
def report(sweep, tmp_path_factory):
    root = tmp_path_factory.mktemp("chosen")
    (root / "report.yaml").write_text(CONFIG)
    main([str(sweep), "--config", str(root / "report.yaml"), "--average", "mean", "--out", str(root / "out")])
    return root / "out"


def test_the_table_has_the_chosen_rows_columns_and_label(report):
    tex = (report / "tables" / "means.tex").read_text()
    assert r"Problem & Ours \& co & r=0.5 & PSO-T \\" in tex
    rows = re.findall(r"(?m)^(.*?) & \\textbf", tex)
    assert rows == ["Ridge (environments=4)", "Ridge (environments=6)", "f1"]
    assert r"\label{tab:main-means}" in tex
    assert r"correction over the pairs with Ours \& co" in tex


def test_holm_against_the_reference_has_a_smaller_family(report, results):
    tests = pd.read_csv(report / "tables" / "tests.csv").query("problem == 'f1'")
    assert list(tests.algorithm) == ["Ours & co"] * 2
    assert list(tests.p_holm) == pytest.approx([2 * stats.wilcoxon(range(1, 8)).pvalue] * 2)
    # Seven runs are enough for a family of three, and not for all six pairs.
    assert set(compare_results(results, reference="mine", holm="reference").analysis.tests.result) == {"loss"}
    assert set(compare_results(results).analysis.tests.result) == {"too few runs"}
    with pytest.raises(InputError, match="needs --reference"):
        compare_results(results, holm="reference")


def test_every_figure_is_a_column_wide(report):
    widths = {ElementTree.parse(path).getroot().get("width") for path in report.glob("figures/*.svg")}
    assert widths == {"252pt"}


def test_an_algorithm_keeps_its_colour_and_name(sweep, tmp_path):
    # The first algorithm takes no part in the sweep over the environments.
    folders = [*sweep.glob("f2-4-2"), *sweep.glob("f2-*-8")]
    main([*map(str, folders), "--rename", "PSO-T=Tracking", "--out", str(tmp_path)])
    drawing = (tmp_path / "figures" / "sweep-1-environments.svg").read_text("utf-8")
    assert COLORS[1].lower() in drawing
    assert COLORS[0].lower() not in drawing
    assert ">Tracking<" in drawing


def test_dvc_gets_the_same_numbers(report):
    metrics = json.loads((report / "metrics.json").read_text())
    assert metrics["mean_error"]["f1"]["PSO-T"] == pytest.approx(noisy(8, 7, "f1-4-8").mean())
    assert metrics["mean_rank"] == {"Ours & co": 1, "r=0.5": 2, "PSO-T": 3}
    lines = pd.read_csv(report / "plots" / "environments.csv").query("problem == 'f1'")
    assert dict(lines.groupby("algorithm").error.mean()) == pytest.approx(metrics["mean_error"]["f1"])


@pytest.mark.parametrize(
    ("choices", "shown"),
    [
        ({"algorithms": [f"mine,{SMALL}"]}, ["mine", SMALL]),
        ({"algorithms": ["PSO-T", "*"]}, ["PSO-T", SMALL, WIDE, "mine"]),
        ({"algorithms": ["Ours", "PSO-T"], "renames": ["mine=Ours"]}, ["Ours", "PSO-T"]),
        ({"algorithms": ["mine", "PSO-T"], "renames": ["mine=PSO-T", "PSO-T=mine"]}, ["PSO-T", "mine"]),
        ({"algorithms": ["pso-ctr*"], "renames": ["PSO-CTR=CTR", f"{WIDE}=a=b"]}, [SMALL[4:], "a=b"]),
    ],
)
def test_names_patterns_and_renames(results, choices, shown):
    chosen, _ = choose(results, **choices)
    assert list(chosen.algorithms) == list(chosen.runs.algorithm.unique()) == shown


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"algorithms": ["PSO-TT"]}, "Unknown algorithm 'PSO-TT'. Did you mean 'PSO-T'"),
        ({"problems": ["gmpb*"]}, "Unknown problem"),
        ({"renames": ["min=Ours"]}, "Unknown name to rename 'min'. Did you mean 'mine'"),
        ({"renames": ["mine"]}, "reads OLD=NEW"),
        ({"renames": ["mine="]}, "new name of 'mine'"),
        ({"renames": ["mine=PSO-T"]}, "would both be called"),
        ({"algorithms": ["mine"], "reference": "PSO-T"}, "not among the chosen"),
    ],
)
def test_a_wrong_name_is_refused(results, choices, message):
    with pytest.raises(InputError, match=message):
        choose(results, **choices)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_file_keeps_names_as_typed_and_the_command_line_wins(tmp_path, encoding):
    text = "paths: [in]\r\naverage: mean\r\nproblems: [no, 1.10]\r\ntimes: no\r\nrename: {a: b}\r\nlabel:\r\n"
    (path := tmp_path / "a.yaml").write_bytes(text.encode(encoding))
    found = _arguments(["--config", str(path), "--average", "median", "--rename", "c=d"])
    assert (found.problems, found.times, found.label) == (["no", "1.10"], False, "")
    assert (found.average, found.rename, str(found.paths[0])) == ("median", ["a=b", "c=d"], "in")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("label: a\nalgoritms: [a]", "line 2: Unknown key 'algoritms'. Did you mean 'algorithms'"),
        ("average: men", "line 1: .*invalid choice: 'men'"),
        ("label: a\nlabel: b", "line 2: label is also on line 1"),
        ("rename:\n  a: b\n  a: c", "line 3: a is also on line 2"),
        ("rename:\n  algorithms:\n    a: b", "line 3: a single name"),
        ("algorithms: {a: b}", "takes a value or a list"),
        ("label: a}b", "should hold only"),
        ("width: 8", "or a length such as"),
        ("times: maybe", "true or false"),
        ("problems:\n\t- f1", "line 2: not valid YAML"),
        ("- f1", "key: value"),
    ],
)
def test_a_mistake_in_the_file_is_named(tmp_path, text, message):
    (tmp_path / "a.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        main(["in", "--config", str(tmp_path / "a.yaml")])


def findings_of(tmp_path, errors, **choices):
    for (benchmark, framework), values in errors.items():
        store(tmp_path / f"{benchmark}{framework}", values, benchmark=benchmark, framework=framework)
    return " ".join(findings(compare_results(load_results([tmp_path]), **choices)))


@pytest.mark.parametrize(
    ("benchmarks", "verdict"),
    [(["f1"], "lowest mean error, 2.00e+00, is that of PSO-T"), (["f1", "f2"], "1.00, is that of PSO-T")],
)
def test_with_means_the_findings_speak_of_means(tmp_path, benchmarks, verdict):
    runs = {"ctr": [1, 1, 100], "t": [2, 2, 2]}
    said = findings_of(tmp_path, {(f, name): runs[name] for f in benchmarks for name in runs}, average="mean")
    assert verdict in said
    assert "median" not in said


@pytest.mark.parametrize(("factor", "is_said"), [(10, True), (1.01, False)])
def test_a_large_difference_that_is_not_significant_is_pointed_out(tmp_path, factor, is_said):
    errors = np.arange(1.0, 7)
    said = findings_of(tmp_path, {("f1", "ctr"): errors, ("f1", "t"): errors * [0.5, *[factor] * 5]})
    assert "do not differ significantly" in said
    assert ("too few runs to confirm it" in said and "a factor of 10.0" in said) == is_said


@pytest.mark.parametrize(
    ("samples", "scales"),
    [
        ([[1, 2], [1, 500]], ["log", "log"]),
        ([[1, 2], [300, 500]], ["linear", "linear"]),
        ([[0, 1e-9, 2], [1, 500], [0, 0]], ["symlog", "log", "symlog"]),
    ],
)
def test_the_panels_of_a_figure_have_one_kind_of_axis(samples, scales):
    _, grid = panels([""] * len(samples), 3, 1)
    for axes, values in zip(grid, samples, strict=True):
        axes.plot(values)
    scale_alike(grid, "y", samples)
    assert [axes.get_yscale() for axes in grid] == scales


def test_a_table_wider_than_the_screen_is_cut_into_parts():
    names = [f"algorithm{number}" for number in range(21)]
    parts = fitted(Table("t", "T", ["Problem", *names], [["f1", *names]], pd.DataFrame()))
    assert [len(part.header) for part in parts] == [8, 8, 8]
    assert [cell for part in parts for cell in part.rows[0][1:]] == names
    assert {part.rows[0][0] for part in parts} == {"f1"}
