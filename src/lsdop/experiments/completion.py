"""Computes the runs that result folders are missing, in the same way for `lsdop run` and for studies.

Stored runs of the same code and versions are kept. After the code is edited, all runs are repeated, since any
of them may change. After an upgrade of lsdop, Python or a library, only the first run is repeated. If a
repeated run differs, the folder is refused, or replaced if `updating`.
"""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import replace

from lsdop.errors import InputError
from lsdop.experiments.execution.runner import Resources, compute
from lsdop.experiments.failures import say
from lsdop.experiments.folder import ResultFolder
from lsdop.experiments.provenance import Provenance
from lsdop.experiments.results.record import Record


def complete(folders: Sequence[ResultFolder], resources: Resources, title: str, updating: bool) -> int:
    """Compute the missing runs in parallel, and return their number. The caller holds the lock."""
    for folder in folders:
        if updating and folder.is_out_of_date():
            say(f"{folder.path} is out of date: computing it again.")
            folder.discard()
        folder.load()
    kept = {folder: set(folder.finished) for folder in folders}
    for folder in _compare([each for each in folders if not each.has_same_provenance()], resources, updating):
        kept[folder] = set()
    homes = {id(folder.experiment): folder for folder in folders}
    tasks = [replace(folder.task, run=run) for folder in folders for run in folder.missing()]
    try:
        with closing(compute(tasks, resources, title)) as outcomes:
            for task, record in outcomes:
                homes[id(task.experiment)].add(record)
    except BaseException:
        with suppress(OSError):
            for folder in folders:
                folder.publish()
        raise
    for folder in folders:
        folder.publish()
    return sum(len(folder.finished - kept[folder]) for folder in folders)


def _compare(folders: list[ResultFolder], resources: Resources, updating: bool) -> list[ResultFolder]:
    """Repeat stored runs under today's code, and return the folders that had to be emptied."""
    homes = {id(folder.experiment): folder for folder in folders}
    tasks = [replace(folder.task, run=run) for folder in folders for run in _runs_to_repeat(folder)]
    repeated: dict[ResultFolder, list[Record]] = defaultdict(list)
    emptied = []
    with closing(compute(tasks, resources, "comparing")) as outcomes:
        for task, record in outcomes:
            folder = homes[id(task.experiment)]
            if not folder.agrees_with(record):
                finding = f"{folder.path} holds results of {_writer(folder)}: run {task.run} now differs"
                if not updating:
                    raise InputError(
                        f"{finding}. Add --update to compute again only the folders that are out of date, "
                        "or give another `out`."
                    )
                say(f"{finding}, so all are computed again.")
                folder.discard()
                emptied.append(folder)
            repeated[folder].append(record)
    for folder in folders:
        _accept(folder, repeated[folder])
    return emptied


def _runs_to_repeat(folder: ResultFolder) -> list[int]:
    is_edited = folder.provenance.was_edited_for(folder.task)
    runs = sorted(folder.finished or folder.rows())[: None if is_edited else 1]
    if runs:
        repeated = f"run {runs[0]}" if len(runs) == 1 else f"its {len(runs)} runs"
        say(f"{folder.path} may hold results of {_writer(folder)}: repeating {repeated} to compare.")
    return runs


def _writer(folder: ResultFolder) -> str:
    stored = folder.provenance
    is_edited = stored.was_edited_for(folder.task)
    return "other code" if is_edited else stored.other_versions() or "other code"


def _accept(folder: ResultFolder, repeated: list[Record]) -> None:
    """If all runs were repeated, store the new records, since an edit may have added a log."""
    provenance = Provenance.of(folder.task)
    if folder.finished <= {record["run"] for record in repeated}:
        for record in repeated:
            folder.save(record)
    else:
        provenance = provenance.keeping_runs_of(folder.provenance)
    folder.set_provenance(provenance)
