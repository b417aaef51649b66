"""Brings one result folder up to its config."""

import pickle
import zlib
from contextlib import closing, suppress
from dataclasses import replace
from statistics import fmean

from hydra.core.utils import JobReturn, run_job, setup_globals
from hydra.types import HydraContext

from lsdop.errors import InputError
from lsdop.experiments.config.hydra_adapter import Callbacks
from lsdop.experiments.config.schema import Job
from lsdop.experiments.execution.runner import Task, compute
from lsdop.experiments.failures import EXPECTED, RunError, explain, say
from lsdop.experiments.folder import MEND, ResultFolder
from lsdop.experiments.results.record import loss_of

Outcome = float | RunError  # the mean loss of a job's runs, or what went wrong


def perform(job: Job, callbacks: Callbacks, launchers_id: str | None = None) -> JobReturn:
    """As a job of Hydra's, which sees to the variables, the working folder, logging and callbacks."""
    setup_globals()
    config = pickle.loads(zlib.decompress(job.packed_config))
    if launchers_id:
        config.hydra.job.id = launchers_id
    context = HydraContext(None, callbacks)  # type: ignore[arg-type]
    try:
        return run_job(lambda _: _complete(job), config, "hydra.runtime.output_dir", None, context)
    except (ValueError, KeyError) as error:  # the job's own errors are returned
        raise InputError(f"Cannot use hydra.job_logging or hydra.job: {error}: {error.__cause__}") from error


def attempt(job: Job, callbacks: Callbacks, launchers_id: str | None = None) -> Outcome:
    """Perform a job of a sweep. Not even a fault of ours in one job may cost the others."""
    try:
        value = perform(job, callbacks, launchers_id)._return_value
    except Exception as error:
        value = error
    if not isinstance(value, Exception):
        return value
    return RunError(("" if isinstance(value, EXPECTED) else f"{type(value).__name__}: ") + explain(value))


def is_finished(job: Job) -> bool:
    folder = ResultFolder(job.folder, job.experiment)
    folder.finished = folder.checkpoints.finished()
    return not folder.missing() and folder.code() == Task(job.experiment, 0, job.import_paths).code()


def _complete(job: Job) -> float:
    """Compute the runs that the folder lacks, and return the mean loss of those asked for."""
    folder = ResultFolder(job.folder, job.experiment)
    with folder.opened():
        kept = len(folder.finished)
        _check_code(job, folder)
        tasks = [Task(job.experiment, run, job.import_paths) for run in folder.missing()]
        title = " ".join(filter(None, job.experiment.labels.values()))
        try:
            with closing(compute(tasks, job.resources, title)) as outcomes:
                for _, record in outcomes:
                    folder.add(record)
        except BaseException:
            with suppress(OSError):
                folder.publish()
            raise
        folder.publish()
        print(f"{job.folder}: {len(folder.finished)} finished, {len(folder.finished) - kept} new", flush=True)
        return fmean(map(loss_of, folder.checkpoints.records(range(job.experiment.runs))))


def _check_code(job: Job, folder: ResultFolder) -> None:
    """After an edit, an upgrade or the loss of the checkpoints, go on only if stored runs come again.

    One run vouches for lsdop, whose results are pinned. An edit of the user's may change any single run.
    """
    task = Task(job.experiment, 0, job.import_paths)
    if (earlier := folder.code()) != task.code():
        is_edited = not earlier.startswith(task.users_code())
        stored = sorted(folder.finished or folder.rows())[: None if is_edited else 1]
        if stored:
            repeated = f"run {stored[0]}" if len(stored) == 1 else f"its {len(stored)} runs"
            say(f"other code may have written {folder.path}: repeating {repeated} to compare.")
        records = []
        with closing(
            compute([replace(task, run=run) for run in stored], job.resources, "comparing")
        ) as again:
            for _, record in again:
                if not folder.agrees_with(record):
                    raise InputError(
                        f"{folder.path} holds results of other code: run {record['run']} now differs; {MEND}."
                    )
                records += [] if record["run"] in folder.finished else [record]
        for record in records:
            folder.checkpoints.save(record)
            folder.finished.add(record["run"])
        folder.code_file.write_text(task.code())
    folder.sources = task.sources()
