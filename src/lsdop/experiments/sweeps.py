"""Many jobs: a grid, or those that one of Hydra's sweepers asks for, such as Optuna."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from hydra.core.plugins import Plugins
from hydra.core.utils import JobReturn, JobStatus, configure_log
from hydra.types import HydraContext
from omegaconf import DictConfig

from lsdop.errors import InputError
from lsdop.experiments.config.composer import Composer
from lsdop.experiments.config.hydra_adapter import Callbacks
from lsdop.experiments.config.hydra_keys import callbacks_of, literal, placed_job, stated_folder
from lsdop.experiments.config.overrides import grid, parsed
from lsdop.experiments.config.schema import DEFAULT_OUT, Job, check_data, check_optimizer_is_used
from lsdop.experiments.execution.cluster import connect
from lsdop.experiments.failures import EXPECTED, RunError, say
from lsdop.experiments.folder import ResultFolder
from lsdop.experiments.jobs import Outcome
from lsdop.experiments.launchers import launch


class Ending(NamedTuple):
    finished: list[Job]
    out: Path  # holds their folders, or is the only one
    failure: Exception | None = None


def sweep(
    composer: Composer, words: list[str], config: DictConfig, replacing: bool, updating: bool = False
) -> Ending:
    hydra = config.hydra
    with composer.explaining():
        words = [*(f"{key}={values}" for key, values in (hydra.sweeper.get("params") or {}).items()), *words]
        hydra.sweep.dir = literal(out := stated_folder(config, words) or DEFAULT_OUT)
        configure_log(hydra.hydra_logging, hydra.verbose)
    if (size := hydra.sweeper.get("max_batch_size")) is not None and size < 1:
        raise InputError(f"hydra.sweeper.max_batch_size should be at least 1; it is {size}.")
    this = _Sweep(composer, words, config, callbacks_of(composer, config), replacing, updating)
    this.callbacks.on_multirun_start(config, config_name=hydra.job.config_name)
    try:
        this.run_grid() if hydra.sweeper._target_.endswith("BasicSweeper") else this.run_sweeper()
    except RunError as failure:
        return Ending(list(this.finished.values()), out, failure)
    finally:
        this.callbacks.on_multirun_end(config, config_name=hydra.job.config_name)
    return Ending(list(this.finished.values()), out)


@dataclass
class _Sweep:
    composer: Composer
    words: list[str]
    config: DictConfig
    callbacks: Callbacks
    replacing: bool
    updating: bool
    finished: dict[Path, Job] = field(default_factory=dict)
    warned: set[str] = field(default_factory=set)

    def run_grid(self) -> None:
        """Check every job, then run them all, then name those that failed."""
        cells = grid(self.words, self.composer.loader)
        if len(cells) > 20:
            say(f"checking {len(cells):,} jobs.")
        jobs: dict[Path, Job] = {}
        for number, words in enumerate(cells):
            try:
                self._add(jobs, words, number)
            except InputError as error:
                swept = [word for word in words if word not in cells[0] or word not in cells[-1]]
                raise InputError(f"{error}\nNothing was run. The job: {' '.join(swept or words)}") from error
        check_optimizer_is_used(jobs.values(), self._typed_keys)
        for address in {job.resources.scheduler for job in jobs.values() if job.resources.scheduler}:
            connect(address).close()
        outcomes = self._run(jobs)
        failures = [
            f"  {each}" if str(each).startswith(str(folder)) else f"  {folder}: {each}"
            for folder, each in outcomes.items()
            if isinstance(each, Exception)
        ]
        if failures:
            heading = f"{len(failures)} of {len(jobs)} jobs failed; all finished runs are kept."
            raise RunError("\n".join([heading, *failures]))

    def run_sweeper(self) -> None:
        """The sweeper's launcher passes each batch to `_run_batch`, which uses the user's launcher."""
        config = copy.deepcopy(self.config)
        config.hydra.launcher = {"_target_": "hydra_plugins.lsdop_launcher.BatchLauncher"}
        overrides = parsed(self.words, self.composer.loader).values()
        arguments = [str(each.input_line) for each in overrides if not each.is_hydra_override()]
        context, task = HydraContext(self.composer.loader, self.callbacks), self._run_batch
        try:
            sweeper = Plugins.instance().instantiate_sweeper(
                hydra_context=context,
                task_function=task,  # type: ignore[arg-type]
                config=config,
            )
            sweeper.sweep([word for word in arguments if not word.startswith("~")])
        except EXPECTED:
            raise
        except Exception as error:  # each sweeper has errors of its own
            raise RunError(f"hydra/sweeper failed: {type(error).__name__}: {error}") from error

    def _run_batch(self, job_overrides: Sequence[Sequence[str]], initial_job_idx: int) -> list[JobReturn]:
        """Each job's mean error.

        A job with invalid settings counts as failed, which the sweeper may tolerate.
        """
        overrides = parsed(self.words, self.composer.loader).values()
        fixed = [str(each.input_line) for each in overrides if not each.is_sweep_override()]
        jobs: dict[Path, Job] = {}
        places: list[Path | InputError] = []
        for number, words in enumerate(job_overrides, initial_job_idx):
            try:
                places.append(self._add(jobs, [*fixed, *words], number))
            except InputError as error:
                places.append(error)
        if jobs and "framework" not in [each.key_or_group for each in overrides if each.is_sweep_override()]:
            check_optimizer_is_used(jobs.values(), self._typed_keys)
        outcomes = self._run(jobs)
        returns = []
        for words, place in zip(job_overrides, places, strict=True):
            value = outcomes[place] if isinstance(place, Path) else place
            status = JobStatus.FAILED if isinstance(value, Exception) else JobStatus.COMPLETED
            returns.append(JobReturn(list(words), status=status, _return_value=value))
        return returns

    @property
    def _typed_keys(self) -> list[str]:
        return [key for key, each in parsed(self.words, self.composer.loader).items() if not each.is_delete()]

    def _run(self, jobs: dict[Path, Job]) -> dict[Path, Outcome]:
        check_data(jobs.values())
        for folder, job in jobs.items():
            if self.replacing and folder not in self.finished:  # a sweeper may ask for a job twice
                ResultFolder(folder, job.experiment).clear()
        outcomes = launch(list(jobs.values()), self.config, self.callbacks)
        self.finished |= {folder: job for folder, job in jobs.items() if isinstance(outcomes[folder], float)}
        return outcomes

    def _add(self, jobs: dict[Path, Job], words: list[str], number: int) -> Path:
        """Add a job.

        Jobs that differ only in `runs`, or in a key without effect, share a folder and are merged.
        """
        job = placed_job(self.composer, words, self.composer.compose(words), number)
        job, replacing = (
            replace(job, updating=self.updating),
            self.replacing and job.folder not in self.finished,
        )
        ResultFolder(job.folder, job.experiment).check(self.updating or replacing)
        for warning in job.warnings:
            if warning not in self.warned:
                self.warned.add(warning)
                say(f"warning: {warning}")
        other = jobs.setdefault(job.folder, job)
        if other.experiment.identity() != job.experiment.identity():
            raise InputError(f"Two jobs would share {job.folder}: let hydra.sweep.subdir tell them apart.")
        if other.experiment.runs < job.experiment.runs:
            jobs[job.folder] = job
        return job.folder
