"""Runs the checked jobs of a sweep in turn, or through one of Hydra's launchers: joblib, submitit, …"""

import copy
import multiprocessing
import pickle
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

from hydra.core.hydra_config import HydraConfig
from hydra.core.plugins import Plugins
from hydra.core.utils import configure_log
from hydra.types import HydraContext
from omegaconf import DictConfig

from lsdop.experiments.config.hydra_adapter import Callbacks, PreparedLoader
from lsdop.experiments.config.schema import Job
from lsdop.experiments.execution.runner import warm_up
from lsdop.experiments.failures import RunError, say, wants_traceback
from lsdop.experiments.jobs import Outcome, attempt, is_finished
from lsdop.experiments.stopping import follow_parent, prompt_exits, stop_workers
from lsdop.experiments.users_code import make_importable
from lsdop.experiments.wording import counted


def launch(jobs: list[Job], config: DictConfig, callbacks: Callbacks) -> dict[Path, Outcome]:
    """Run the jobs, and return the outcomes by folder.

    A finished job only has its tables restored, locally.
    """
    hydra, outcomes = config.hydra, {}
    for number, job in enumerate(jobs, 1):
        if hydra.launcher._target_.endswith("BasicLauncher") or is_finished(job):
            say(f"job {number} of {len(jobs)}")
            outcomes[job.folder] = attempt(job, callbacks)
            configure_log(hydra.hydra_logging, hydra.verbose)
    waiting = [job for job in jobs if job.folder not in outcomes]
    warm_up(job.experiment for job in waiting if not job.resources.scheduler)
    size = hydra.sweeper.get("max_batch_size") or len(jobs)
    while waiting:
        batch, waiting = waiting[:size], waiting[size:]
        outcomes |= zip([job.folder for job in batch], _submit(batch, config, callbacks), strict=True)
    return outcomes


def _submit(jobs: list[Job], config: DictConfig, callbacks: Callbacks) -> list[Outcome]:
    folder = _hand_over(jobs, callbacks, Path(config.hydra.sweep.dir).absolute() / ".launcher")
    say(f"launching {counted(len(jobs), 'job')}; the launcher's files are in {folder}.")
    try:
        task, envelope = partial(_attempt_handed, folder), _envelope(config, folder)
        context = HydraContext(PreparedLoader(envelope), Callbacks())
        launcher = Plugins.instance().instantiate_launcher(context, task, envelope)
        return [each.return_value for each in launcher.launch([job.words for job in jobs], initial_job_idx=0)]
    except Exception as error:  # each launcher has errors of its own, and gives up on the first
        if wants_traceback():
            raise
        reason = str(error).strip().partition("\n")[0]
        failure = RunError(f"unfinished when the launcher failed: {reason}")
        return [attempt(job, Callbacks()) if is_finished(job) else failure for job in jobs]


def _hand_over(jobs: list[Job], callbacks: Callbacks, parent: Path) -> Path:
    """Write the jobs to files, so that later edits do not affect a job that waits in a queue."""
    parent.mkdir(parents=True, exist_ok=True)
    folder = Path(tempfile.mkdtemp(prefix="sweep-", dir=parent))
    for number, job in enumerate(jobs):
        # The launcher already runs jobs in parallel.
        resources = job.resources.model_copy(update={"workers": job.resources.workers or 1})
        handed = replace(job, resources=resources, folder=job.folder.absolute())
        (folder / f"{number}.pickle").write_bytes(pickle.dumps((handed, pickle.dumps(callbacks))))
    return folder


def _envelope(config: DictConfig, folder: Path) -> DictConfig:
    """The config that the launcher sees. Folders, logs and variables are left to each job's own config."""
    config = copy.deepcopy(config)
    hydra = config.hydra
    hydra.sweep.subdir, hydra.output_subdir, hydra.job_logging = ".launcher", None, {"root": None}
    hydra.job.chdir, hydra.job.env_set = False, {}
    if hydra.launcher.get("submitit_folder") == f"{hydra.sweep.dir}/.submitit/%j":
        hydra.launcher.submitit_folder = f"${{hydra.sweep.dir}}/.launcher/{folder.name}/.submitit/%j"
    return config


def _attempt_handed(folder: Path, _: DictConfig) -> Outcome:
    if parent := multiprocessing.parent_process():
        follow_parent(parent.pid)
    launched = HydraConfig.get().job
    job, callbacks = pickle.loads((folder / f"{launched.num}.pickle").read_bytes())
    make_importable(job.import_paths)
    try:
        with prompt_exits():
            return attempt(job, pickle.loads(callbacks), launched.id)
    finally:
        stop_workers()
