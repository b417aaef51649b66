"""A result folder, which holds the runs of one config and has one writer at a time."""

import csv
import io
import json
import math
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from lsdop.errors import InputError
from lsdop.experiments.checkpoints import FOLDER_PATTERN, Checkpoints
from lsdop.experiments.config.files import read_mapping
from lsdop.experiments.execution.runner import Task
from lsdop.experiments.failures import say
from lsdop.experiments.naming import flattened
from lsdop.experiments.provenance import Provenance
from lsdop.experiments.results.experiment import GROUPS, Experiment, identity
from lsdop.experiments.results.ownership import EXTRA_FILES, FILES, foreign_files, is_ours
from lsdop.experiments.results.record import Record, same_results
from lsdop.experiments.results.tables import FORMATS, read_times, write_tables
from lsdop.experiments.users_code import defaults_of

_MEND = (
    "give another `out`, or add --update to compute again only the folders that are out of date. "
    "--replace deletes the results in all of the command's folders"
)


@contextmanager
def locked(folder: Path, shown: Path) -> Iterator[None]:
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / "lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        say(f"waiting for another command that writes to {shown}.")
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


class ResultFolder:
    """The checkpoints hold the results. The tables are written from them, so a damaged table is restored."""

    def __init__(self, path: Path, experiment: Experiment, import_paths: tuple[Path, ...] = ()) -> None:
        self.path, self.experiment = path, experiment
        self.task = Task(experiment, 0, import_paths)
        self._private = path / ".checkpoints"
        self._provenance_file = self._private / "code"
        self.checkpoints = Checkpoints(self._private, experiment)
        self._next_publication = 0.0
        self.finished: set[int] = set()
        self.times: dict[int, float] = {}
        self._warned: set[str] = set()

    def check(self, replacing: bool = False) -> None:
        """Refuse foreign files with our file names, and results of another config unless `replacing`."""
        if self.path.exists() and not self.path.is_dir():
            raise InputError(f"{self.path} is a file: give a folder as `out`.")
        if replacing:
            for path in foreign_files(self.path):
                raise _kept(path)
        elif not self._has_known_format():
            raise InputError(
                f"{self.path} is stored in a format that this lsdop does not know: "
                "upgrade lsdop, give another `out`, or add --replace to delete its results."
            )
        elif conflict := self._conflict():
            raise InputError(conflict)

    def _conflict(self) -> str | None:
        owners, stored = self._owners(), self._stored_config()
        present = [name for name in FILES if (self.path / name).exists()]
        if owners == {self.checkpoints.folder} or not (owners or present):
            return None
        differences = _differences(stored, self.experiment.identity()) if stored else []
        if differences or owners:
            detail = f" ({'; '.join(differences[:5])})" if differences else ""
            return f"{self.path} holds results of another config{detail}: {_MEND}."
        if not stored:
            return f"{self.path} holds a {present[0]} that is not from this config: give another `out`."
        return None

    def is_out_of_date(self) -> bool:
        """Whether the results are out of date, as far as that is known without repeating a run."""
        is_edited = bool(self._owners() or self.rows()) and self.provenance.was_edited_for(self.task)
        return self._has_known_format() and (is_edited or self._conflict() is not None)

    def locked(self) -> AbstractContextManager[None]:
        return locked(self._private, self.path)

    def load(self) -> None:
        self.check()
        self.finished = self.checkpoints.finished()
        self.times = read_times(self.path)

    def clear(self) -> None:
        """Delete the results, of whatever config, and nothing else."""
        if self._private.is_dir() or (self.path / "manifest.json").exists():
            with self.locked():
                self.discard()
                say(f"replacing the results in {self.path}. If this is stopped, resume without --replace.")

    def discard(self) -> None:
        """Like `clear`, for a caller that holds the lock."""
        for path in foreign_files(self.path):
            raise _kept(path)
        extras = filter(is_ours, (self.path / name for name in EXTRA_FILES))
        for path in [*(self.path / name for name in FILES), *extras]:
            path.unlink(missing_ok=True)
        Checkpoints.delete_all(self._private)
        self._provenance_file.unlink(missing_ok=True)  # last, so that old runs are never left without it
        self.finished, self.times = set(), {}

    @property
    def provenance(self) -> Provenance:
        """The code and versions that computed the finished runs."""
        return Provenance.read(self._provenance_file)

    def has_same_provenance(self) -> bool:
        return self.provenance == Provenance.of(self.task)

    def set_provenance(self, provenance: Provenance) -> None:
        self._private.mkdir(parents=True, exist_ok=True)
        provenance.write(self._provenance_file)

    def missing(self) -> list[int]:
        """The runs to compute. Asking for fewer runs than the tables list drops none."""
        return sorted({*range(self.experiment.runs), *self.rows()} - self.finished)

    def rows(self) -> dict[int, dict[str, str]]:
        """The complete rows of runs.csv, by run."""
        with suppress(OSError, csv.Error):
            rows = csv.DictReader(io.StringIO((self.path / "runs.csv").read_text("utf-8", "replace")))
            whole = (row for row in rows if "grouping_correct" in row and None not in row.values())
            return {int(row["run"]): row for row in whole if (row.get("run") or "").isdecimal()}
        return {}

    def agrees_with(self, record: Record) -> bool:
        """Whether a run matches its checkpoint, or else its row, which a spreadsheet may have rounded."""
        if record["run"] in self.finished:
            return same_results(self.checkpoints.load(record["run"]) or {}, record)
        key, number = ("value", record["value"]) if record["error"] is None else ("error", record["error"])
        with suppress(ValueError, KeyError):
            return math.isclose(float(self.rows()[record["run"]][key]), number, rel_tol=1e-6)
        return False

    def save(self, record: Record) -> None:
        """Store a run. Its time is kept separately, so that checkpoints are identical between repetitions."""
        record = record.copy()
        self.times[record["run"]] = record.pop("cpu_seconds")
        for warning in record.pop("warnings"):
            if warning not in self._warned:
                self._warned.add(warning)
                say(f"warning: {warning}")
        self.checkpoints.save(record)
        self.finished.add(record["run"])

    def add(self, record: Record) -> None:
        self.save(record)
        if time.monotonic() >= self._next_publication:
            self.publish()

    def publish(self) -> None:
        """Update the tables, unless that would remove runs from them."""
        started = time.monotonic()
        if self.finished and self.rows().keys() <= self.finished:
            experiment = replace(self.experiment, runs=max(self.experiment.runs, max(self.finished) + 1))
            self.write_to(self.path, experiment, self.finished)
        # Rewriting the tables takes at most a fiftieth of the time.
        self._next_publication = started + max(1.0, 50 * (time.monotonic() - started))

    def write_to(self, path: Path, experiment: Experiment, runs: set[int], timed: bool = True) -> None:
        """Unless `timed`, the files hold nothing that differs between machines with equal results."""
        of_users = {"sources": self.task.sources(), "defaults": defaults_of(experiment.values())}
        manifest = {key: value for key, value in of_users.items() if value}
        manifest |= self.provenance.for_manifest() if timed else {}
        times = {run: self.times[run] for run in sorted(runs & self.times.keys())} if timed else {}
        write_tables(path, experiment, self.checkpoints.records(runs), manifest, times)

    def _owners(self) -> set[Path]:
        return {folder for folder in self._private.glob(FOLDER_PATTERN) if any(folder.glob("*.json"))}

    def _stored_config(self) -> dict[str, Any] | None:
        with suppress(OSError, InputError):
            stored = identity(read_mapping(self.path / "config.yaml"))
            if stored.keys() >= {*GROUPS, "seed", "environments"}:
                return stored
        return None

    def _has_known_format(self) -> bool:
        with suppress(OSError, ValueError, KeyError, TypeError):
            return json.loads((self.path / "manifest.json").read_bytes())["format"] in FORMATS
        return True


def _kept(path: Path) -> InputError:
    return InputError(f"Cannot replace {path}, which lsdop did not write: move it, or give another `out`.")


def _differences(stored: dict[str, Any], asked: dict[str, Any]) -> list[str]:
    there, here = flattened(stored), flattened(asked)
    keys = [key for key in there | here if there.get(key) != here.get(key)]
    names = [key for key in keys if key.endswith(".name")]
    return [f"{key} is {there.get(key)} there and {here.get(key)} here" for key in names or keys]
