"""Results as the field saves them: random runs go into each layout, are saved in some way, and come back."""

import csv
import io
import random
import zipfile

import openpyxl
import pytest
from reporting.made_up import store

from lsdop.errors import InputError
from lsdop.presets import load_preset
from lsdop.reporting.command import main
from lsdop.reporting.reading import workbooks
from lsdop.reporting.reading.options import CsvOptions
from lsdop.reporting.reading.results import load_results, measured
from lsdop.reporting.sections.comparison import compare_results
from lsdop.reporting.sections.findings import findings

NAMES = ["mQSO", "SPSO_AP_AD", "Méthode A", "GI-AMPPSO", "Best-PSO"]
PROBLEMS = ["gmpb2", "gmpb5", "gmpb8", "gmpb10", "gmpb12"]
TITLES = [[], [["Results"]], [["Results, final", "2025 run"], []], [[], ["Table 3; all runs"], [], []]]


def instance(problem):
    preset = load_preset("benchmark", problem)
    keys = {"PeakNumber": "peaks", "ChangeFrequency": "frequency", "ShiftSeverity": "shift_severity"}
    own = {key: int(preset["dynamics"][name]) for key, name in keys.items()}
    return {"Dimension": preset["components"][0], **own, "EnvironmentNumber": 100}


def by_cell(runs):
    cells = {}
    for (problem, name, _), value in runs.items():
        cells.setdefault((problem, name), []).append(value)
    return cells.items()


def edolab_rows(name, generator, settings, values, parameters="c1=2.05, w=0.7"):
    return [
        *(["Algorithm:", name], ["Algorithm Parameters:", parameters], ["Benchmark:", generator]),
        ["Benchmark Parameters:", ", ".join(f"{key}={value}" for key, value in settings.items())],
        *([], [], ["Run #", "E_o", "E_bbc", "T_r"]),
        *([f"Run #{run}", value, value / 2, 15.5] for run, value in enumerate(values, 1)),
        *([word, 0.25, 0.25, 0.25] for word in ("Mean", "Median", "Stardard Error")),
    ]


def edolab(runs):
    for (problem, name), values in by_cell(runs):
        settings = instance(problem) | {"AngleSeverity": 0.34907}
        yield f"{name}_GMPB_{problem}T1", edolab_rows(name, "GMPB", settings, values)


def first_edolab(runs):
    titles = [
        "Dimension",
        "Number of Promising Regions",
        "Change Frequency",
        "Shift Severity",
        "Environment Number",
    ]
    for (problem, name), values in by_cell(runs):
        head = [
            ["Algorithm"],
            [name],
            [" "] * 3,
            ["Problem Instance Information"],
            ["Benchmark Name", "GMPB"],
        ]
        head += map(list, zip(titles, instance(problem).values(), strict=True))
        head += [["Results and Statistics"], ["", "Offline Error", "Average Error Before Change"]]
        body = [[f"Run #{run}", value, value / 2] for run, value in enumerate(values, 1)]
        yield f"{name}{problem}", [*head, *body, ["Average", 0.25, 0.25]]


def entry(runs):
    for (problem, name), values in by_cell(runs):
        yield f"{name}/{problem.replace('gmpb', 'F')}", [[value] for value in values]


def one_line(runs):
    for (problem, name), values in by_cell(runs):
        yield f"{name}_{problem}", [values]


def wide(runs):
    names = list(dict.fromkeys(name for _, name, _ in runs))
    keys = dict.fromkeys((problem, run) for problem, _, run in runs)
    rows = [[problem, run, *(runs[problem, name, run] for name in names)] for problem, run in keys]
    yield "theirs", [["Problem", "Run", *names], *rows, ["", "Mean", *[0.25] * len(names)]]


def wide_by_problem(runs):
    for problem in {problem for problem, _, _ in runs}:
        columns = {name: values for (own, name), values in by_cell(runs) if own == problem}
        yield problem, [list(columns), *map(list, zip(*columns.values(), strict=True))]


def wide_by_algorithm(runs):
    for name in {name for _, name, _ in runs}:
        columns = {problem: values for (problem, own), values in by_cell(runs) if own == name}
        rows = enumerate(zip(*columns.values(), strict=True), 1)
        yield name, [["run", *columns], *([run, *values] for run, values in rows)]


def long(runs):
    rows = [
        [name, problem, run, *indicator]
        for (problem, name, run), value in runs.items()
        for indicator in [("Time", 68.5), ("OfflineError", value)]
    ]
    yield "Summary", [["Algorithm", "Problem", "ExecutionId", "IndicatorName", "IndicatorValue"], *rows]


def offline_alone(runs):
    yield "theirs", [["benchmark", "algorithm", "run", "offline error"], *([*key, runs[key]] for key in runs)]


def save_workbook(path, **sheets):
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def save(stem, rows, draw):
    stem.parent.mkdir(exist_ok=True)
    rows = [*draw.choice(TITLES), *rows, *[[]] * draw.randrange(3)]
    if draw.random() < 0.25:
        return save_workbook(stem.with_suffix(".xlsx"), Sheet1=rows)
    delimiter, text = draw.choice(",;\t|"), io.StringIO()
    mark = "." if delimiter == "," else draw.choice(".,")
    width = draw.choice([0, max(map(len, rows))])  # a spreadsheet pads its rows
    writer = csv.writer(text, delimiter=delimiter, lineterminator=draw.choice(["\n", "\r\n", "\r"]))
    for row in rows:
        cells = [repr(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in row]
        writer.writerow(cells + [""] * (width - len(cells)))
    path = stem.with_suffix(".dat")
    path.write_bytes(text.getvalue().encode(draw.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))
    return path


@pytest.mark.parametrize(
    "layout",
    [edolab, first_edolab, entry, one_line, wide, wide_by_problem, wide_by_algorithm, long, offline_alone],
)
def test_runs_come_back_from_each_layout_however_it_was_saved(tmp_path, layout):
    for seed in range(6):
        draw, folder = random.Random(f"{layout.__name__}{seed}"), tmp_path / str(seed)
        problems, names, count = (
            draw.sample(PROBLEMS, draw.randint(1, 2)),
            draw.sample(NAMES, 2),
            draw.randint(3, 5),
        )
        runs = {
            (problem, name, run): float(f"{draw.lognormvariate(0, 6):.14e}")
            for problem in problems
            for name in names
            for run in range(1, count + 1)
        }
        folder.mkdir()
        paths = [save(folder / stem, rows, draw) for stem, rows in layout(runs)]
        read = load_results(paths, CsvOptions(metric="offline_error")).runs
        assert read.set_index(["problem", "algorithm", "run"]).offline_error.to_dict() == runs, seed


@pytest.fixture
def read(tmp_path):
    def read(text, *beside, name="theirs.csv", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return load_results([tmp_path / name, *beside], CsvOptions(**options))

    return read


@pytest.mark.parametrize("number", range(1, 13))
def test_edolabs_settings_name_each_competition_instance(tmp_path, number):
    rows = edolab_rows("A", "GMPB", instance(f"gmpb{number}"), [3.0])
    runs = load_results([save_workbook(tmp_path / "a.xlsx", Result=rows)]).runs
    assert runs[["problem", "environments", "error"]].to_numpy().tolist() == [[f"gmpb{number}", 100, 1.5]]


def test_a_folder_of_edolabs_workbooks_keeps_other_settings_apart_and_notes_a_summary(tmp_path):
    usual = instance("gmpb2")
    for name, rows in {
        "a": edolab_rows("A", "GMPB", usual | {"TauSeverity": 0.05}, [1.0]),
        "b": edolab_rows("A", "FPs", usual | {"Lambda": 1}, [1.0]),
        "c": edolab_rows("A", "FPs", usual, [1.0], "c1=1.5, w=0.7"),
        "d": [
            ["Row", "A", "B"],
            ["Algorithm Parameters", "w=1", "w=2"],
            ["E_o Mean ± SE", *["1.5 ± 0.1"] * 2],
        ],
    }.items():
        save_workbook(tmp_path / f"{name}.xlsx", Result=rows)
    (tmp_path / "~$a.xlsx").write_text("Excel's lock")
    results = load_results([tmp_path])
    assert list(results.problems) == ["free_peaks", "GMPB (TauSeverity=0.05)"]
    assert list(results.algorithms) == ["A (c1=1.5)", "A (c1=2.05)"]
    assert results.notes == [f"{tmp_path.name}/d.xlsx holds no table of runs, and was left out."]
    with pytest.raises(InputError, match=r"d\.xlsx holds summaries but no runs"):
        load_results([tmp_path / "d.xlsx"])


def test_an_entry_joins_our_runs_by_the_offline_error(tmp_path):
    ours = store(tmp_path / "ours", [1, 2], benchmark="gmpb2")
    (tmp_path / "entries/Theirs").mkdir(parents=True)
    (tmp_path / "entries/Theirs/F2.dat").write_text("   7.5000000e+00\n   8.5000000e+00\n")
    results = load_results([ours, tmp_path / "entries"])
    comparison = compare_results(results)
    assert comparison.analysis.medians.loc["gmpb2"].to_dict() == {"PSO-CTR": 4.5, "Theirs": 8}
    assert "Only the offline error is known of Theirs." in findings(comparison)
    with pytest.raises(InputError, match=r"F2.dat, line 1: the error is missing.*--metric offline_error"):
        compare_results(results, "error")


def test_each_sheet_is_a_problem_and_a_fault_names_it(tmp_path):
    sheets = {"Notes": [["Made on Monday"]], "mpb2": [["A", "B"], [1.25, "2.5"], [3, None]]}
    results = load_results([save_workbook(tmp_path / "a.xlsx", **sheets)])
    assert results.runs[["problem", "error"]].to_numpy().tolist() == [
        ["mpb2", 1.25],
        ["mpb2", 3],
        ["mpb2", 2.5],
    ]
    assert "mpb2 lacks 1 value." in results.notes
    sheets["mpb2"].append([4, "crashed"])
    with pytest.raises(InputError, match="sheet 'mpb2', line 4: error should be a number"):
        load_results([save_workbook(tmp_path / "a.xlsx", **sheets)])


def test_a_workbook_is_held_to_the_limit_once_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr(workbooks, "MAX_FILE_BYTES", 2**20)
    padded = save_workbook(tmp_path / "padded.xlsx", A=[["A", "B"], [1, 2], [3, 4]])
    with zipfile.ZipFile(padded, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/media/blank", bytes(2**20))
    sparse = save_workbook(tmp_path / "sparse.xlsx", A=[[None] * 16000 + [1]] * 70)
    for path in (padded, sparse):
        assert path.stat().st_size < 20_000
        with pytest.raises(InputError, match="unpacks to more than the limit of 1 MiB"):
            load_results([path])


INDICATORS = "Algorithm,Problem,ExecutionId,IndicatorName,IndicatorValue\n" + "".join(
    f"{name},ZDT1,0,{indicator},{value}\n"
    for name, value in ["A1", "B2"]
    for indicator in ("IGD", "HV", "Mine")
)


@pytest.mark.parametrize(
    ("options", "best"),
    [({"metric": "igd"}, "A"), ({"metric": "HV"}, "B"), ({"metric": "Mine", "better": "higher"}, "B")],
)
def test_another_indicator_is_compared_in_its_direction(read, options, best):
    comparison = compare_results(read(INDICATORS, **options))
    assert (comparison.reference, comparison.measure.lower()) == (best, options["metric"].lower())


def test_the_command_takes_an_indicator(tmp_path, capsys):
    (tmp_path / "a.csv").write_text(INDICATORS)
    main(
        [
            str(tmp_path / "a.csv"),
            "--metric",
            "HV",
            "--average",
            "mean",
            "--digits",
            "1",
            "--out",
            str(tmp_path),
        ]
    )
    assert "The highest mean HV, 2.0e+00, is that of B." in capsys.readouterr().out
    assert "| ZDT1 ↑ | 1.0 ? | 2.0 |" in (tmp_path / "tables/means.md").read_text("utf-8")


def test_a_wide_table_may_have_gaps_remarks_and_a_total(read):
    results = read("A,B,note\n1.5,,slow\n2.5,3.5,rerun\n4.5,5.5,fine\n", name="mpb2 offline.csv")
    assert list(results.runs.offline_error) == [1.5, 2.5, 4.5, 3.5, 5.5]
    assert "The column note holds no numbers, and was left out." in results.notes
    assert list(read("problem,run,A\nf1,1,2\n,2,3\nTotal,3,5\n").runs.problem) == ["f1", "f1"]


def test_further_columns_change_nothing_beside_the_usual_four(read):
    runs = read("id,problem,benchmark,framework,method,run,error,value,metric\n7,x,f1,A,y,1,2,high,z\n").runs
    assert runs[["problem", "algorithm", "run"]].to_numpy().tolist() == [["f1", "A", 1]]
    assert list(measured(runs, "error")) == [2]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (INDICATORS, {}, "indicators IGD, HV and Mine. Choose one"),
        (INDICATORS, {"metric": "GD+"}, "Unknown metric 'GD\\+'"),
        (INDICATORS, {"metric": "Mine"}, "line 4: .*--better"),
        (INDICATORS + "A,ZDT1,0,HV,5\n", {"metric": "HV"}, "line 8: duplicate run"),
        ("benchmark,algorithm,run,value\nf1,A,1,2\n", {}, "line 2: .*--better"),
        (
            "benchmark,algorithm,run,error\nf1,A,1,2\n",
            {"metric": "ofline_error"},
            "Did you mean 'offline_error'",
        ),
        (
            "benchmark,algorithm,run,error,offline_error\nf1,A,1,2,3\nf1,A,2,,3\n",
            {},
            "line 3: the error is missing",
        ),
        ("benchmark,algorithm,mean,std\nf1,A,1.5,0.1\n", {}, "summaries but no runs"),
        ("Problem,A,B\nf1,1.5,2.5\nf2,1.5,2.5\n", {}, "summaries but no runs"),
        ("Problem,A,B\nf1,1.5 (0.1),2.5 (0.2)\n", {}, "summaries but no runs"),
        ("Instance,Best,Worst,Average\nF1,1.5,2.5,2\n", {}, "summaries but no runs"),
        (",F1,F2\nBest,1.5,2.5\nWorst,3.5,4.5\n", {}, "summaries but no runs"),
        ("run,A,A\n1,2,3\n", {}, "two columns are named A"),
        ("run,dimension,A\n1,5,3\n", {}, "'dimension' seems not to be an algorithm"),
        ("NaN\n1.5\n2.5\n", {}, "line 1: 'NaN' should be a number"),
        ("about 2.5\n1.5\n2.5\n", {}, "line 1: .* should be a number"),
        ("1.5\nInf\n2.5\n", {}, "line 2: offline_error should be a number"),
        ("1,234\n2,345\n", {}, "line 1: .*--decimal"),
        ("1 2.5\n2 3.5\n", {}, "found no column"),
    ],
)
def test_what_cannot_be_read_for_sure_is_refused(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("label", "ours", "suite", "row"),
    [
        *[("F2", ours, None, None) for ours in ("f2", "gmpb2", "f6")],
        *[("F2", "f2", "gmpb", "gmpb2"), ("F2", "f2", "cmpb", "f2"), ("F2", "mpb2", None, "F2")],
        *[("f2", "f2", None, "f2"), ("f2", "f2", "gmpb", "f2"), ("f2", "f6", None, "f2")],
        *[("f2", "gmpb2", None, None), ("f2", "gmpb2", "gmpb", "gmpb2"), ("f2", "gmpb2", "cmpb", "f2")],
        *[("F15", "f15", None, "f15"), ("P2", "f2", None, "P2"), ("P2", "f2", "gmpb", "portal2")],
    ],
)
def test_a_label_of_either_suite_is_never_guessed(read, tmp_path, label, ours, suite, row):
    text, folder = (
        f"benchmark,algorithm,run,error\n{label},A,1,2\n",
        store(tmp_path / "a", [1], benchmark=ours),
    )
    if row is None:
        with pytest.raises(InputError, match=r"theirs.csv, line 2: .*--suite gmpb or --suite cmpb"):
            read(text, folder)
    else:
        assert list(read(text, folder, suite=suite).runs.query("algorithm == 'A'").problem) == [row]
