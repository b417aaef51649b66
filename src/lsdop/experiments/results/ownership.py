"""Tells the files that lsdop wrote from others of the same names, by how they begin."""

import re
from pathlib import Path

_BEGINNINGS = {
    "runs.csv": rb"benchmark,framework,optimizer,dynamics,run,error,",
    "errors.csv": rb"run,environment,error,",
    "curves.csv": rb"run,evaluation,error",
    "groups.json": rb'\{\s"\d+": \[\[',
    "config.yaml": rb"(?s)benchmark:\s.*\ndynamics:\s.*\nframework:\s.*\ncurve_samples: ",
    "manifest.json": rb'\{"format": \d+, "lsdop": ',
}
FILES = tuple(_BEGINNINGS)
# Optional files and their columns. A user's own file of such a name is never overwritten.
EXTRA_FILES = {
    "logs.csv": ("run", "name", "evaluation", "value"),
    "milestones.csv": ("run", "evaluation", "error"),
    "times.csv": ("run", "cpu_seconds"),
}
_ENOUGH_BYTES = 2**18


def foreign_files(folder: Path) -> list[Path]:
    """The files with our names that lsdop did not write.

    Without a manifest or checkpoints, that is all of them.
    """
    present = [folder / name for name in FILES if (folder / name).exists()]
    is_result_folder = (folder / "manifest.json").exists() or (folder / ".checkpoints").is_dir()
    return [path for path in present if not (is_result_folder and is_ours(path))]


def is_ours(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        start = file.read(_ENOUGH_BYTES).replace(b"\r\n", b"\n")
    if columns := EXTRA_FILES.get(path.name):
        header = f"{','.join(columns)}\n".encode()
        return header.startswith(start[: len(header)])
    return not start or re.match(_BEGINNINGS[path.name], start) is not None
