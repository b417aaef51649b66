"""Runs one job: it computes the runs that the job's result folder is missing."""

import pickle
import zlib
from statistics import fmean

from hydra.core.utils import JobReturn, run_job, setup_globals
from hydra.types import HydraContext

from lsdop.errors import InputError
from lsdop.experiments.completion import complete
from lsdop.experiments.config.hydra_adapter import Callbacks
from lsdop.experiments.config.schema import Job
from lsdop.experiments.failures import EXPECTED, RunError, explain
from lsdop.experiments.folder import ResultFolder
from lsdop.experiments.results.record import loss_of

Outcome = float | RunError  # the mean loss of a job's runs, or what went wrong


def perform(job: Job, callbacks: Callbacks, launchers_id: str | None = None) -> JobReturn:
    """Run as a Hydra job, so that Hydra handles variables, the working folder, logging and callbacks."""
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
    """Perform one job of a sweep. Any error is returned, even a bug in lsdop, so that other jobs continue."""
    try:
        value = perform(job, callbacks, launchers_id)._return_value
    except Exception as error:
        value = error
    if not isinstance(value, Exception):
        return value
    return RunError(("" if isinstance(value, EXPECTED) else f"{type(value).__name__}: ") + explain(value))


def folder_of(job: Job) -> ResultFolder:
    return ResultFolder(job.folder, job.experiment, job.import_paths)


def is_finished(job: Job) -> bool:
    folder = folder_of(job)
    folder.finished = folder.checkpoints.finished()
    return not folder.missing() and folder.has_same_provenance()


def _complete(job: Job) -> float:
    """Compute the runs that the folder lacks, and return the mean loss of those asked for."""
    folder, title = folder_of(job), " ".join(filter(None, job.experiment.labels.values()))
    folder.check(replacing=job.updating)
    with folder.locked():
        new = complete([folder], job.resources, title, job.updating)
        print(f"{job.folder}: {len(folder.finished)} finished, {new} new", flush=True)
        return fmean(map(loss_of, folder.checkpoints.records(range(job.experiment.runs))))
