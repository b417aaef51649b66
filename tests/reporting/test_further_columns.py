"""Columns that tell problems apart, milestones, tables without a header, and what a workbook hides."""

import random
import re
import shlex
import zipfile
from argparse import ArgumentParser

import openpyxl
import pytest
from reporting.made_up import store

from lsdop.errors import InputError
from lsdop.reporting.command import main
from lsdop.reporting.reading import options
from lsdop.reporting.reading.results import load_results


def load(paths, flags=""):
    parser = ArgumentParser()
    options.add_arguments(parser)
    return load_results(paths, options.from_arguments(parser.parse_args(shlex.split(flags)), None))


def table(*rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def cells(results):
    return {
        (problem, name): sorted(runs.error.fillna(runs.offline_error))
        for problem, name, runs in results.cells()
    }


@pytest.fixture
def read(tmp_path):
    def read(text, flags="", name="Alpha_mpb.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return load([tmp_path / name], flags)

    return read


def asked(read, text, option, flags="", **keywords):
    """What the file gives with `option`, which the refusal must name."""
    with pytest.raises(InputError, match=re.escape(option)):
        read(text, flags, **keywords)
    return read(text, f"{flags} {option}", **keywords)


def measurements(draw):
    return draw.randrange(2), draw.choice([0.01, 0.02]), round(draw.random(), 6)


@pytest.mark.parametrize("seed", range(1000, 1006))
def test_settings_of_any_name_tell_problems_apart_and_measurements_do_not(tmp_path, seed):
    draw = random.Random(seed)
    title, levels = draw.choice([("shift_severity", [1, 2.5, 5]), ("peaks", [10, 100]), ("Zq", ["ab", "cd"])])
    header = ["method", "function", title, "run", "seed", "evaluations", "solved", "time", "error"]
    rows = [
        [name, "Bowl", level, run, draw.randrange(10**9), 500 * (place + 1), *measurements(draw)]
        for place, level in enumerate(levels)
        for name in "AB"
        for run in range(8 - place * (seed % 2))
    ]
    draw.shuffle(rows)
    parts = [rows] if seed % 3 else [[row for row in rows if row[2] == level] for level in levels]
    for index, part in enumerate(parts):
        (tmp_path / f"{index}.csv").write_text(table(header, *part))
    results = load(sorted(tmp_path.iterdir()))
    assert cells(results) == {
        (f"Bowl ({title}={level})", name): sorted(row[-1] for row in rows if row[:3:2] == [name, level])
        for level in levels
        for name in "AB"
    }
    assert f"column {title}, so it was read as a setting" in results.notes[0]
    assert "Columns that were not used: evaluations, solved and time." in results.reading[0]


def test_two_settings_that_vary_one_at_a_time_both_count(read):
    pairs = [(5, 1), (10, 1), (10, "2.0"), (10, 5)]
    rows = [["p", "A", *pair, run, 1 + run + place] for place, pair in enumerate(pairs) for run in (1, 2)]
    results = read(table(["benchmark", "algorithm", "peaks", "shift", "run", "error"], *rows))
    assert list(results.problems) == [
        f"p (peaks={a}, shift={b})" for a, b in [(5, 1), (10, 1), (10, 2), (10, 5)]
    ]


def runs_with(values, errors=(1, 4, 2, 3), numbers=(1, 2, 3, 4), name="A", header=True):
    rows = [["p", name, *row] for row in zip(numbers, values, errors, strict=True)]
    return table(*[["benchmark", "algorithm", "run", "x y", "error"]] * header, *rows)


@pytest.mark.parametrize(
    "text",
    [
        runs_with([2, 2, 20, 20]),
        runs_with([2, 20, 2, 20], [1, 400, 2, 410]),
        runs_with(["low", "low", "high", "high"], [1, 2, 400, 410]),
        runs_with([2, 2, 20, 20], [5, 6, 1, 2], [1, 2, 1, 2]),
        runs_with([2, 20], [1, 2], [1, 1]),
    ],
    ids=["in blocks", "in turn", "as text", "like milestones", "one run each"],
)
def test_a_column_that_may_be_a_setting_is_asked_about(read, text):
    assert len(asked(read, text, "--problem-columns 'x y'").problems) == 2
    assert len(read(text, "--algorithm-columns X_Y").algorithms) == 2


def test_a_setting_of_one_algorithm_is_asked_about(read):
    text = runs_with([5, 5, 9, 9], numbers=[1, 2, 1, 2]) + runs_with([""] * 4, name="B", header=False)
    assert list(asked(read, text, "--algorithm-columns 'x y'").algorithms) == ["A (x y=5)", "A (x y=9)", "B"]


@pytest.mark.parametrize(
    "values", [["Monday", "Monday", "Tuesday", "Tuesday"], [0, 1, 1, 0], ["", "rerun", "", ""]]
)
def test_a_harmless_column_is_pooled_with_a_note(read, values):
    results = read(runs_with(values))
    assert cells(results) == {("p", "A"): [1, 2, 3, 4]}
    assert "pooled although they differ in x y" in results.notes[0]
    assert read(runs_with(values), "--ignore-columns 'x y'").notes == []


def test_algorithms_that_differ_in_a_column_are_noted(read):
    text = runs_with([2] * 4) + runs_with([20] * 4, name="B", header=False)
    assert "compared although they differ in x y" in read(text).notes[0]
    with pytest.raises(InputError, match=r"Unknown further column 'x z'. Did you mean 'x y'"):
        read(text, "--problem-columns 'x z'")


def test_a_setting_is_no_algorithm_of_a_wide_table(read):
    rows = [["p", shift, run, shift + run, shift * 10 + run] for shift in (1, 5) for run in (1, 2)]
    header = ["problem", "shift", "run", "A", "B"]
    expected = {("p (shift=1)", "A"): [2, 3], ("p (shift=1)", "B"): [11, 12]}
    expected |= {("p (shift=5)", "A"): [6, 7], ("p (shift=5)", "B"): [51, 52]}
    assert cells(read(table(header, *rows))) == expected
    unnumbered = table(*([*row[:2], *row[3:]] for row in (header, *rows)))
    assert cells(asked(read, unnumbered, "--problem-columns shift")) == expected
    assert list(read(unnumbered, "--algorithm-columns shift").algorithms) == ["A", "B", "shift"]


def test_a_setting_counts_in_a_table_of_indicators(read):
    rows = [
        ["A", "p", dims, run, name, unit, dims + run + offset]
        for name, unit, offset, order in [("error", "a", 0, (2, 20)), ("offline error", "b", 100, (20, 2))]
        for dims in order
        for run in (1, 2)
    ]
    runs = read(table(["Algorithm", "Problem", "dims", "run", "metric", "unit", "value"], *rows)).runs
    assert list(runs.problem) == ["p (dims=2)"] * 2 + ["p (dims=20)"] * 2
    assert list(runs.error) == list(runs.offline_error - 100) == [3, 4, 21, 22]


def test_a_run_without_the_chosen_indicator_is_noted(read):
    text = "algorithm,problem,run,metric,value\nA,p,1,error,2\nA,p,1,time,9\nA,p,2,time,9\n"
    assert read(text).notes == ["Alpha_mpb has no error for 1 run."]


MILESTONES = [[count, 4, run, run + 9e6 / count] for run in (1, 2, 3) for count in (120000, 600000, 3000000)]
LAST = {("4", "Alpha"): [4, 5, 6]}


@pytest.mark.parametrize("delimiter", [",", ", ", "\t", "  ", ";"])
@pytest.mark.parametrize("order", [list, reversed, sorted])
def test_options_name_the_columns_of_a_file_without_a_header(read, delimiter, order):
    rows = table(*([a, b, d] for a, b, _, d in order(MILESTONES)), delimiter=delimiter)
    text = f"Final results of 2025\n{rows}"
    results = asked(read, text, "--columns evaluations,benchmark,error")
    assert cells(results) == LAST
    assert "Final results of 2025" in results.reading[0]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("evaluations,function,error", "{0},{1},{3}"),
        ("FEs,function,run,error", "{0},{1},{2},{3}"),
        ("checkpoint,problem,run,error,method,time", "{0},{1},{2},{3},Alpha,{0}.{2}"),
        ("evaluations,problem,run,Alpha", "{0},{1},{2},{3}"),
    ],
)
def test_a_table_with_milestones_gives_the_last(read, header, row):
    results = read("\n".join([header, *(row.format(*each) for each in MILESTONES)]))
    assert cells(results) == LAST
    assert "the last was read" in results.notes[0]


def test_milestones_under_another_title_are_asked_about(read):
    text = table(["spent", "problem", "run", "error", "method"], *([*row, "Alpha"] for row in MILESTONES))
    assert cells(asked(read, text, "--milestone-column spent")) == LAST
    assert len(read(text, "--problem-columns spent").problems) == 3


def test_named_columns_replace_titles_that_are_not_understood(read):
    text = table(["fes", "func", "err"], *([a, b, d] for a, b, _, d in MILESTONES))
    assert cells(asked(read, text, "--columns evaluations,benchmark,error")) == LAST
    text = table(["Run 1", "Run 2", "Run 3"], *MATRIX)
    assert cells(asked(read, text, "--columns runs")) == {("mpb", "Alpha"): [0, 1.5, 2.5]}


def test_milestones_that_grow_with_a_setting_drop_no_problem(read):
    rows = [
        ["p", "A", run, dims * step, dims, dims / step]
        for dims in (2, 20)
        for run in (1, 2)
        for step in (1, 4)
    ]
    results = read(table(["benchmark", "algorithm", "run", "evaluations", "dims", "error"], *rows))
    assert cells(results) == {("p (dims=2)", "A"): [0.5, 0.5], ("p (dims=20)", "A"): [5, 5]}


def test_a_run_that_ends_early_is_noted(read):
    results = read(
        table(*([a, b, d] for a, b, _, d in MILESTONES[:-1])), "--columns evaluations,benchmark,error"
    )
    assert cells(results) == {("4", "Alpha"): [4, 5, 18]}
    assert "Some runs end at other milestones" in results.notes[1]


MATRIX = [[9.5, 8.5, 7.5], [4.5, 8.5, 3.5], [1.5, 0, 2.5]]


@pytest.mark.parametrize("counts", [[], [[2e5] * 3], [[200000, 81234, 200000]]])
@pytest.mark.parametrize("delimiter", ["\t", " ", ","])
def test_a_cec_matrix_gives_its_last_checkpoint(read, counts, delimiter):
    results = asked(
        read, table(*MATRIX, *counts, delimiter=delimiter), "--columns runs", name="Alpha_4_10.txt"
    )
    assert cells(results) == {("4_10", "Alpha"): [0, 1.5, 2.5]}
    assert ("counts of evaluations" in results.reading[0]) == bool(counts)


def test_a_last_row_that_could_be_either_is_asked_about(read):
    text = table([9e9, 8e9], [5e8, 4e8], [2e5, 2e5])
    assert list(asked(read, text, "--last-row evaluations", "--columns runs").runs.error) == [5e8, 4e8]
    assert list(read(text, "--columns runs --last-row errors").runs.error) == [2e5, 2e5]
    counted = table(*([count, *row] for count, row in enumerate(MATRIX)))
    assert list(asked(read, counted, "--columns _,runs", "--columns runs").runs.error) == [1.5, 0, 2.5]


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        *[
            (text, "", "summar")
            for text in ["3.2\t0.41", "3.2,0.41", "3.2\n0.41", "3.2 ± 0.41", "3.2(0.41)", "3.2 +/- 0.41"]
        ],
        *[(text, "", "summar") for text in ["mean median std\n3.2 3.1 0.4", "# mean sd n\n3.2 0.4 31"]],
        ("3.2 0.41\n4.2 0.3\n", "", "Means and spreads are not runs"),
        ("evaluations,function\n120000,4\n600000,4\n3000000,4\n", "", "found no column"),
        (
            table([10, 4, 2.5], ["n/a", 4, 1.5]),
            "--columns evaluations,benchmark,error",
            "line 2: the milestone",
        ),
        ("evaluations,A,B\n1,9,8\n2,5,4\n", "", "summar"),
        ("3.2±0.4\n1.5\n2.5\n3.5", "", "line 1: .* should be a number"),
        (table(*MATRIX), "--columns run,error", "names 2 columns, but the row has 3"),
        (table(*MATRIX), "--columns run,_,eror", "names no column of results"),
        (table([1, "NaN"], [2, 3.5]), "--columns run,error", "line 1: the error is missing"),
        (table([9.5, 8.5], *MATRIX), "--columns runs", "line 1: each cell should be a number"),
        (table(*zip(*MATRIX[::-1], strict=True)), "--columns runs", "values rise"),
        (
            "benchmark,algorithm,run,evaluations,error\np,A,1,9,2\np,A,2,9,2\np,A,2,8,3",
            "",
            "some runs have only",
        ),
    ],
)
def test_what_may_not_be_runs_is_refused(read, text, flags, message):
    with pytest.raises(InputError, match=message):
        read(text, flags)


def test_two_numbers_are_runs_if_the_user_says_so(read):
    assert cells(asked(read, "3.2 0.41\n", "--columns runs")) == {("mpb", "Alpha"): [0.41, 3.2]}


LONG = [["benchmark", "algorithm", "run", "error"], *(["p", "A", run, run / 2] for run in (1, 2, 3))]
WIDE = [["problem", "A", "B"], ["p", 1, 5], [None, 2, 6], ["q", 3, 7], [None, 4, 8], [None, 9, 9]]


@pytest.fixture
def book(tmp_path):
    def book(rows, flags="", hidden_rows=(), hidden_columns="", state=None, stored=None):
        """`stored` replaces a part of the first sheet's XML, to give a formula its result."""
        made, path = openpyxl.Workbook(), tmp_path / "Alpha_F1.xlsx"
        for row in rows:
            made.active.append(row)
        for row in hidden_rows:
            made.active.row_dimensions[row].hidden = True
        for column in hidden_columns:
            made.active.column_dimensions[column].hidden = True
        if state:
            old = made.create_sheet("old")
            old.sheet_state = state
            for row in (LONG[0], ["p", "A", 4, 99]):
                old.append(row)
        made.save(path)
        if stored:
            with zipfile.ZipFile(path) as archive:
                parts = {name: archive.read(name) for name in archive.namelist()}
            with zipfile.ZipFile(path, "w") as archive:
                for name, data in parts.items():
                    archive.writestr(name, re.sub(rb"<v ?/>|<v></v>", f"<v>{stored}</v>".encode(), data))
        return load([path], flags)

    return book


@pytest.mark.parametrize(
    ("rows", "hidden", "shown", "whole"),
    [
        (LONG, {"state": "hidden"}, [0.5, 1, 1.5], 4),
        (LONG, {"state": "veryHidden"}, [0.5, 1, 1.5], 4),
        (LONG, {"hidden_rows": [3]}, [0.5, 1.5], 3),
        ([[1.5], [2.5], [3.5], [4.5]], {"hidden_rows": [1]}, [2.5, 3.5, 4.5], 4),
        ([[1.5, 2.5, 3.5, 4.5]], {"hidden_columns": "B"}, [1.5, 3.5, 4.5], 4),
        (WIDE, {"hidden_columns": "C"}, [1, 2, 3, 4, 9], 10),
    ],
)
def test_what_is_hidden_is_left_out_with_a_note(book, rows, hidden, shown, whole):
    results = book(rows, **hidden)
    assert list(results.runs.error.fillna(results.runs.offline_error)) == shown
    assert any("--hidden read" in note for note in results.notes)
    assert len(book(rows, "--hidden read", **hidden).runs) == whole


def test_hidden_cells_still_label_the_visible_runs(book):
    assert cells(book(WIDE, hidden_rows=[4]))["q", "A"] == [4, 9]
    rows = [["p", "A", run, dims + run, dims, 99] for dims in (2, 20) for run in (1, 2)]
    results = book([[*LONG[0], "dims", "Error"], *rows], hidden_columns="CEF")
    assert cells(results) == {("p (dims=2)", "A"): [3, 4], ("p (dims=20)", "A"): [21, 22]}


@pytest.mark.parametrize(
    ("cell", "stored", "message"),
    [
        ("=1+1", None, "without a saved result"),
        ("=1+1", "0", "without a saved result"),
        ("#REF!", None, "#REF!"),
    ],
)
def test_a_cell_without_a_result_drops_no_run(book, cell, stored, message):
    for rows in (
        [[cell], [1.5], [2.5], [3.5]],
        [[1.5], [2.5], [3.5], [cell]],
        [*LONG, ["p", "A", 4, cell]],
        [*LONG, ["p", cell, 4, 1]],
        [*WIDE, [None, cell, 1]],
        [["run", "A", "B"], [1, 1.5, cell], [2, 2.5, 3 if cell == "#REF!" else cell]],
    ):
        with pytest.raises(InputError, match=message):
            book(rows, stored=stored)


def test_saved_formulas_are_runs_unless_they_sum_up_their_column(book):
    results = book([[1.5], ["=1+1"], [3.5], ["=AVERAGE(A1:A3)"], ["=STDEV.S(A1:A3)/SQRT(3)"]], stored="2")
    assert list(results.runs.offline_error) == [1.5, 2, 3.5]
    assert "left out: A4 and A5" in results.reading[0]
    assert len(book([[*LONG[0], "twice"], *([*row, "=D2*2"] for row in LONG[1:])]).runs) == 3


def test_a_result_folders_other_files_are_not_foreign_results(tmp_path):
    folder = store(tmp_path / "a", [1, 2])
    (folder / "times.csv").write_text("run,cpu_seconds\n0,1.5\n1,2.5\n")
    (folder / "logs.csv").write_text("run,name,evaluation,value\n0,swarms,1,2\n")
    (folder / "milestones.csv").write_text("run,evaluation,error\n0,1,9\n0,2,8\n1,1,9\n1,2,7\n")
    assert (load([tmp_path]).notes, load([tmp_path]).reading) == ([], [])
    assert cells(load(sorted(folder.glob("*.csv")))) == {("f1", "PSO-CTR"): [1, 2]}
    with pytest.raises(InputError, match="part of a result folder"):
        load([folder / "milestones.csv"])
    (tmp_path / "theirs.csv").write_text(table(*LONG))
    assert "theirs.csv. To read one, name it." in load([tmp_path]).notes[0]


def test_an_optional_setting_shows_its_default_and_is_never_pooled(tmp_path):
    plain = store(tmp_path / "plain", [1, 2])
    noisy = store(tmp_path / "noisy", [3, 4], changes={"benchmark.noise": 0.5}, seed=1)
    gathered = tmp_path / "all.csv"
    gathered.write_bytes((plain / "runs.csv").read_bytes())
    expected = {("f1 (noise=0)", "PSO-CTR"): [1, 2], ("f1 (noise=0.5)", "PSO-CTR"): [3, 4]}
    assert cells(load([plain, noisy])) == cells(load([gathered, noisy])) == expected
    (tmp_path / "theirs.csv").write_text("benchmark,algorithm,run,error\nf1,B,1,5\n")
    assert ("f1 (noise=0)", "B") in cells(load([plain, noisy, tmp_path / "theirs.csv"]))


def test_the_command_prints_and_shows_how_it_read(tmp_path, capsys):
    (tmp_path / "Alpha_4_10.txt").write_text(table(*MATRIX))
    (tmp_path / "report.yaml").write_text("columns: runs\n")
    main([str(tmp_path), "--config", str(tmp_path / "report.yaml"), "--out", str(tmp_path / "out")])
    said = "3 runs of Alpha on 4_10, from the last checkpoint of a matrix"
    assert said in capsys.readouterr().out
    assert said in (tmp_path / "out/index.html").read_text("utf-8")
