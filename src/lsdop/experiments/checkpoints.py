"""Finished runs, one file each, from which a stopped experiment resumes."""

import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from lsdop.experiments.fingerprints import fingerprint
from lsdop.experiments.results.experiment import Experiment
from lsdop.experiments.results.record import Record

FOLDER_PATTERN = "[0-9a-f]" * 16


class Checkpoints:
    """A partly written file is not valid JSON and counts as missing, so writes need not be atomic."""

    def __init__(self, root: Path, experiment: Experiment) -> None:
        self.folder = root / fingerprint(experiment.identity())

    @staticmethod
    def delete_all(root: Path) -> None:
        """Delete the checkpoints of every experiment. Other files and the targets of links are kept."""
        for folder in root.glob(FOLDER_PATTERN):
            for path in [] if folder.is_symlink() else folder.glob("*.json"):
                if path.stem.isdecimal():
                    path.unlink()
            with suppress(OSError):
                folder.unlink() if folder.is_symlink() else folder.rmdir()

    def save(self, record: Record) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        self._path(record["run"]).write_text(json.dumps(record))

    def load(self, run: int) -> Record | None:
        try:
            record = json.loads(self._path(run).read_bytes())
        except (FileNotFoundError, ValueError):
            return None
        is_whole = isinstance(record, dict) and record.keys() >= Record.__required_keys__
        return record if is_whole and record["run"] == run else None

    def records(self, runs: Iterable[int]) -> Iterator[Record]:
        for run in sorted(runs):
            record = self.load(run)
            if record is None:
                raise FileNotFoundError(f"{self._path(run)} was removed or damaged meanwhile")
            yield record

    def finished(self) -> set[int]:
        runs = (int(path.stem) for path in self.folder.glob("*.json") if path.stem.isdecimal())
        return {run for run in runs if self.load(run)}

    def _path(self, run: int) -> Path:
        return self.folder / f"{run}.json"
