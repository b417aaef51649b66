"""Computes runs, longest first, in this process, on this machine's cores or on a cluster."""

import pickle
import sys
import time
import warnings
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field
from tqdm import tqdm

from lsdop.experiments.execution.cluster import call_on_cluster
from lsdop.experiments.execution.local import call_locally
from lsdop.experiments.failures import RunError
from lsdop.experiments.fingerprints import engine_fingerprint
from lsdop.experiments.results.experiment import Experiment
from lsdop.experiments.results.record import Record, problem_of, record_run
from lsdop.experiments.users_code import make_importable, named_code, sources_of
from lsdop.own_code import describe
from lsdop.settings import BenchmarkSettings, DynamicsSettings, Settings, Whole

MAX_WORKERS = 1_024
_BAR = "{desc} {percentage:3.0f}%|{bar:20}| {elapsed} elapsed, {remaining} remaining"


class Resources(Settings):
    """Where runs are computed."""

    workers: Annotated[Whole, Field(ge=1, le=MAX_WORKERS)] | None = None  # None is one per core
    scheduler: str | None = None


@dataclass(frozen=True)
class Task:
    """One run, with all that another process needs to compute it."""

    experiment: Experiment
    run: int
    import_paths: tuple[Path, ...] = ()

    def sources(self) -> dict[str, str]:
        return sources_of(self.experiment.values(), self.import_paths)

    def users_code(self) -> str:
        return "".join(self.sources().values())

    def code(self) -> str:
        """Hashes of the code that this process would run: the user's, then ours."""
        return self.users_code() + engine_fingerprint(self.experiment.method)

    def compute(self) -> Record:
        from lsdop.experiments.execution.stopwatch import Stopwatch  # loads numba

        is_users = bool(named_code(self.experiment.values()))
        # A user's code may start threads. Ours never does, but it may share its process with other work.
        stopwatch = Stopwatch(time.process_time if is_users else time.thread_time)
        hints: list[str] = []
        with self.naming_users_faults(), _collecting(hints) if is_users else nullcontext():
            record = record_run(self.experiment, self.run, stopwatch.running)
        record["cpu_seconds"], record["warnings"] = stopwatch.seconds, hints
        return record

    @contextmanager
    def naming_users_faults(self) -> Iterator[None]:
        if named := named_code(self.experiment.values()):
            make_importable(self.import_paths)
        try:
            yield
        except (Exception, SystemExit) as error:
            if not named:
                raise
            names = " with ".join(each[0] for each in named.values())
            raise RunError(f"{names} failed in run {self.run}: {describe(error)}") from error


@contextmanager
def _collecting(hints: list[str]) -> Iterator[None]:
    """Hold back warnings to the user, which every run and every worker would repeat."""
    show = warnings.showwarning

    def collect(message: Warning | str, category: type[Warning], *place: Any) -> None:
        hints.append(str(message)) if category is UserWarning else show(message, category, *place)

    with warnings.catch_warnings():
        warnings.showwarning = collect  # type: ignore[assignment]
        yield


def scenario_of(experiment: Experiment) -> tuple[BenchmarkSettings, DynamicsSettings]:
    """The benchmark, and its final dynamics."""
    benchmark = BenchmarkSettings.checked(experiment.benchmark)
    return benchmark, benchmark.under(DynamicsSettings.checked(experiment.dynamics))


def _cost(experiment: Experiment) -> float:
    """Roughly a run's time: an evaluation costs a fixed part and a part per variable that it varies."""
    benchmark, dynamics = scenario_of(experiment)
    sizes = benchmark.sizes if experiment.framework.get("cooperative") else [benchmark.dimension]
    varied = sum(size**2 for size in sizes) / benchmark.dimension
    return experiment.environments * dynamics.frequency_at(benchmark.dimension) * (10 + varied)


def compute(tasks: list[Task], resources: Resources, title: str) -> Generator[tuple[Task, Record]]:
    """Yield each task with its record, as they finish."""
    if not tasks:
        return
    experiments = {id(task.experiment): task.experiment for task in tasks}
    costs = {key: _cost(experiment) for key, experiment in experiments.items()}
    tasks = sorted(tasks, key=lambda task: costs[id(task.experiment)], reverse=True)
    weights = [costs[id(task.experiment)] for task in tasks]
    outcomes = _outcomes(tasks, resources)
    # The progress bar weighs runs by their cost, which can differ a hundredfold within one stage.
    total, interval = sum(weights), 0.2 if sys.stderr.isatty() else 10
    count = f"{title}: 0/{len(tasks)} runs"
    bar = tqdm(desc=count, total=total, bar_format=_BAR, smoothing=0, miniters=0, mininterval=interval)
    with bar, closing(outcomes):
        for done, (index, record) in enumerate(outcomes, 1):
            bar.set_description_str(f"{title}: {done}/{len(tasks)} runs", refresh=False)
            bar.update(min(weights[index], total - bar.n))
            yield tasks[index], record


def warm_up(experiments: Iterable[Experiment]) -> None:
    """Compile or load the engine here, so that no two workers compile the same thing."""
    for experiment in one_per_engine(experiments):
        if experiment.is_built_in:
            record_run(_miniature(experiment), 0)
        else:
            problem = problem_of(experiment, 0)
            problem(problem.lower)


def one_per_engine(experiments: Iterable[Experiment]) -> list[Experiment]:
    """One experiment for each combination of compiled code. Those without a tiny version are left out."""
    kinds = {
        _kind(each): each
        for each in experiments
        if "optimizer" not in named_code(each.values()) and _smallest_benchmark(each)
    }
    return list(kinds.values())


def _kind(experiment: Experiment) -> tuple[Any, ...]:
    benchmark, optimizer = experiment.benchmark, experiment.optimizer or {}
    family = benchmark.get("generator"), benchmark.get("version"), bool(benchmark.get("overlap"))
    return experiment.method, optimizer.get("method"), *family


def _smallest_benchmark(experiment: Experiment) -> dict[str, Any]:
    """The changes that make the benchmark tiny. There are none if it is in Python or has a fixed size."""
    if "_target_" in experiment.benchmark:
        return {}
    return dict(getattr(BenchmarkSettings.checked(experiment.benchmark), "miniature", dict)())


def _miniature(experiment: Experiment) -> Experiment:
    dynamics = DynamicsSettings.of("default", frequency=1000, peaks=2).model_dump()
    # The chosen grouping may be a user's, which expects the real problem, or need more evaluations.
    # `x0` and `max_step` may hold a number for each of the real problem's variables.
    framework = experiment.framework | {"eta": None, "decomposition": "erdg", "x0": None, "max_step": None}
    return replace(
        experiment,
        benchmark=experiment.benchmark | _smallest_benchmark(experiment) | {"dynamics": dynamics},
        dynamics=dynamics,
        framework=framework,
        environments=2,
        curve_environments=0,
    )


def _outcomes(tasks: list[Task], resources: Resources) -> Generator[tuple[int, Record]]:
    if resources.scheduler:
        calls = (partial(_compute_with, task.code(), index, task) for index, task in enumerate(tasks))
        return call_on_cluster(calls, resources.scheduler)
    experiments = {id(task.experiment): task.experiment for task in tasks}.values()
    prepare = partial(warm_up, one_per_engine(experiments))
    if resources.workers == 1:
        prepare()
        return ((index, task.compute()) for index, task in enumerate(tasks))
    # A user's code may crash its process or hold the GIL, so it never runs in the main process.
    are_ours = not any(named_code(each.values()) for each in experiments)
    job = b"" if are_ours else _hydra_job()
    calls = (partial(_compute, task.users_code(), index, task, job) for index, task in enumerate(tasks))
    return call_locally(calls, resources.workers, prepare, here=are_ours)


def _compute(users_code: str, index: int, task: Task, hydra_job: bytes) -> tuple[int, Record]:
    if task.users_code() != users_code:
        raise RunError("Your code was edited after this command began. Finished runs are kept: start again.")
    if hydra_job:
        _enter(hydra_job)
    return index, task.compute()


def _hydra_job() -> bytes:
    from hydra.core.hydra_config import HydraConfig

    return pickle.dumps(HydraConfig.instance().cfg) if HydraConfig.initialized() else b""


@lru_cache(maxsize=1)
def _enter(hydra_job: bytes) -> None:
    """Give a user's code in a worker the job's HydraConfig and logging."""
    from hydra.core.utils import HydraConfig, configure_log, setup_globals

    setup_globals()
    HydraConfig.instance().cfg = pickle.loads(hydra_job)
    configure_log(HydraConfig.get().job_logging, HydraConfig.get().verbose)  # type: ignore[arg-type]


def _compute_with(code: str, index: int, task: Task) -> tuple[int, Record]:
    if task.code() != code:
        raise RunError(
            "A Dask worker runs different code from this machine: "
            "give the workers the same lsdop and the same modules of yours, and restart them."
        )
    return index, task.compute()
