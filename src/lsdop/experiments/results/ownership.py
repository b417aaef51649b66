"""Tells the files that lsdop wrote from others of the same names, by how they begin."""

import re
from pathlib import Path

from lsdop.experiments.results.tables import FILES

_BEGINNINGS = {
    "runs.csv": rb"benchmark,framework,optimizer,dynamics,run,error,",
    "errors.csv": rb"run,environment,error,",
    "curves.csv": rb"run,evaluation,error",
    "groups.json": rb'\{\s"\d+": \[\[',
    "config.yaml": rb"(?s)benchmark:\s.*\ndynamics:\s.*\nframework:\s.*\ncurve_samples: ",
    "manifest.json": rb'\{"format": \d+, "lsdop": ',
}
_ENOUGH_BYTES = 2**18


def foreign_files(folder: Path) -> list[Path]:
    """Without a manifest or checkpoints, tables are somebody's copies."""
    present = [folder / name for name in FILES if (folder / name).exists()]
    is_result_folder = (folder / "manifest.json").exists() or (folder / ".checkpoints").is_dir()
    return [path for path in present if not (is_result_folder and _is_ours(path))]


def _is_ours(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        start = file.read(_ENOUGH_BYTES).replace(b"\r\n", b"\n")
    return not start or re.match(_BEGINNINGS[path.name], start) is not None
