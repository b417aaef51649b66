"""A benchmark's data files are checked before a command runs or deletes anything."""

import pytest

from lsdop.cli import main


@pytest.mark.parametrize("words", [["benchmark=lsgo1"], ["-m", "benchmark=lsgo1,lsgo2"]])
@pytest.mark.parametrize(("content", "cause"), [(None, "is missing"), ("1 2 3", "is damaged")])
def test_bad_data_files_are_bad_input_and_leave_no_folder(
    tmp_path, monkeypatch, capsys, words, content, cause
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LSDOP_LSGO_DATA", str(tmp_path))
    if content:
        (tmp_path / "F1-xopt.txt").write_text(content)
    assert main(["run", *words, "out=results", "--replace"]) == 2
    assert f"F1-xopt.txt {cause}" in capsys.readouterr().err
    assert not (tmp_path / "results").exists()
