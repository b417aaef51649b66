"""CSV files as MATLAB, Windows and spreadsheets save them."""

import pytest

from lsdop.errors import InputError
from lsdop.limits import MAX_FILE_BYTES
from lsdop.reporting.limits import MAX_ALGORITHMS, MAX_ROWS
from lsdop.reporting.reading.results import load_results
from lsdop.reporting.reading.runs import CsvOptions

HEADER = "benchmark,algorithm,run,error\n"
BODY = "f1,Méthode A,1,2.25\nf1,Méthode A,2,1234.5\nf2,mQSO,1,1.5e-05\n"
CLEAN = HEADER + BODY
RUNS = [["f1", "Méthode A", 1, 2.25], ["f1", "Méthode A", 2, 1234.5], ["f2", "mQSO", 1, 1.5e-05]]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")

ALIKE = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "Excel's Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": EUROPEAN,
    "thousands": EUROPEAN.replace("1234,5", "1.234,5"),
    "quoted thousands": CLEAN.replace("1234.5", '"1,234.5"'),
    "sep line": "sep=;\n" + EUROPEAN,
    "header case and spacing": " Benchmark , ALGORITHM,Run\u00a0, Error \n" + BODY,
    "title": 'Results, "final\n\n,,,\n' + CLEAN,
    "title in another code page": "Результаты\n".encode("cp1251") + CLEAN.encode("cp1252"),
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n  \n"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "index column": "".join(f"{index or ''},{line}\n" for index, line in enumerate(CLEAN.splitlines())),
    "joined files": HEADER + BODY.replace("f2", "\ufeff" + HEADER + "f2"),
    "decomposed accent": CLEAN.replace("é", "e\u0301"),
    "other tools' titles": "Problem,Method,Run #,E_bbc\n" + BODY,
    "runs as decimals": CLEAN.replace(",1,", ",1.0,"),
    "rows reversed": HEADER + "\n".join(reversed(BODY.splitlines())),
}

FAULTS = {
    "duplicate run": (CLEAN + "f1,Méthode A,2,7\n", "line 5: duplicate run.*line 3"),
    "identical duplicate": (CLEAN + "f2,mQSO,1,1.5e-05\n", "line 5: duplicate run.*line 4"),
    "no error": ("Title\n\n" + CLEAN + "f2,mQSO,2,\n", "line 7: the error is missing"),
    "short row": (CLEAN + "f2,mQSO\n", "line 5: the run is missing"),
    "NaN": (CLEAN + "f2,mQSO,2,NaN\n", "line 5: the error is missing"),
    "infinity": (CLEAN + "f2,mQSO,2,Inf\n", "line 5: error should be a number"),
    "overflow": (CLEAN + "f2,mQSO,2,1e999\n", "line 5: .*above the limit"),
    "fractional run": (CLEAN + "f2,mQSO,2.5,1\n", "line 5: run should be a whole number"),
    "unquoted decimal comma": (CLEAN + "f2,mQSO,2,3,5\n", "line 5: the row has more cells"),
    "both decimal marks": (
        EUROPEAN + "f2;mQSO;2;3.5\n",
        "line 5: error should be a number, written like 12,5",
    ),
    "fraction or thousand": (EUROPEAN + "f2;mQSO;2;1.234\n", "line 5: .*--decimal"),
    "quoted fraction or thousand": (HEADER + 'f2,mQSO,2,"1,234"\n', "line 2: .*--decimal"),
    "stray quote": (HEADER.replace("\n", ",note\n") + 'f3,A,1,2,"x\n' + BODY, "line 2: a quote opens"),
    "two spellings": (CLEAN + "f2,MQSO,2,1\n", "line 5: 'MQSO' is nearly the same as 'mQSO' on line 4"),
    "control character": (CLEAN + "f2,a\x00b,2,1\n", "line 5: .*control character"),
    "other code page": ((HEADER + "f1,Метод,1,2\n").encode("cp1251"), "line 2: .*--encoding"),
    "Chinese code page": (CLEAN.encode("gbk"), "line 2: .*--encoding"),
    "stray byte": ((CLEAN + "f3,éé,1,1\n").encode() + b"f1,\xe9,1,2\n", "line 6: a byte here is not UTF-8"),
    "no run column": ("Title\n" + CLEAN.replace("run", "attempt"), "line 2: found no column named run"),
    "two error columns": (CLEAN.replace("error", "error,Error"), "line 1: two columns are named error"),
    "no rows": (HEADER, "has a header but no runs"),
    "empty": ("", "is empty"),
    "workbook": (b"PK\x03\x04", "not an .xlsx workbook.*save it as CSV"),
}


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "theirs.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_results([path], CsvOptions(**options))

    return read


def rows(results):
    return results.runs[["problem", "algorithm", "run", "error"]].to_numpy().tolist()


@pytest.mark.parametrize("form", ALIKE)
def test_each_form_gives_the_clean_files_runs(read, form):
    assert rows(read(ALIKE[form])) == RUNS


@pytest.mark.parametrize("form", FAULTS)
def test_a_fault_is_named_with_file_and_line(read, form):
    content, message = FAULTS[form]
    with pytest.raises(InputError, match=f"theirs.csv.*{message}"):
        read(content)


def test_an_assumed_code_page_is_noted(read):
    assert "“Méthode A”" in read(CLEAN.encode("cp1252")).notes[0]
    assert read(CLEAN).notes == []


def test_options_settle_what_a_file_leaves_open(read):
    content = "benchmark;algorithm;run;error\nf1;Метод;1;1.234\n".encode("cp1251")
    assert rows(read(content, encoding="cp1251", decimal=".")) == [["f1", "Метод", 1, 1.234]]
    assert rows(read(content, encoding="cp1251", decimal=",")) == [["f1", "Метод", 1, 1234]]
    with pytest.raises(InputError, match="Unknown encoding 'cp9'"):
        read(content, encoding="cp9")


def test_errors_keep_every_bit(read):
    assert read(HEADER + f"f1,A,0,{0.1 + 0.2!r}\n").runs.error[0] == 0.1 + 0.2


def test_sizes_past_the_limits_are_refused(read, tmp_path):
    with pytest.raises(InputError, match="limit of 100"):
        read(HEADER + "".join(f"f1,A{index},1,1\n" for index in range(MAX_ALGORITHMS + 1)))
    with pytest.raises(InputError, match="limit of 1,000,000 rows"):
        read(HEADER + "f1,A,1,1\n" * (MAX_ROWS + 1000))
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 256 MiB"):
        load_results([tmp_path / "huge.csv"])
