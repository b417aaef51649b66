"""`lsdop grouping`: runs only the decomposition of each job of a sweep, and scores its groups."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from tqdm import tqdm

from lsdop import limits
from lsdop.decomposition import accuracy
from lsdop.decomposition.methods import METHODS
from lsdop.errors import InputError
from lsdop.experiments.config.composer import Composer
from lsdop.experiments.config.overrides import grid, parsed
from lsdop.experiments.config.schema import Job, checked_job
from lsdop.experiments.execution.local import call_locally
from lsdop.experiments.execution.runner import Task
from lsdop.experiments.failures import say
from lsdop.experiments.results.record import problem_of
from lsdop.experiments.terminal import aligned, show
from lsdop.running.grouping import find_groups
from lsdop.settings import FrameworkSettings

Score = dict[str, Any]
_METHOD = "framework.decomposition"
_DEFAULTS = ["runs=1", "out=grouping", f"{_METHOD}={','.join(METHODS)}"]
# One environment, which is long enough for any method.
_STATIC = ["environments=1", f"dynamics.frequency={limits.MAX_FREQUENCY}"]


def compare_groupings(
    options: Namespace,
    check_target: Callable[[Path], None],
    write: Callable[[list[Score], Path], Sequence[Sequence[str]]],
) -> None:
    """`write` makes the report from a score per run, and returns the rows of a table to print."""
    jobs, out = _jobs(options)
    check_target(out)
    tasks = [
        ({"benchmark": benchmark, "method": method}, Task(job.experiment, run, job.import_paths))
        for (benchmark, method), job in jobs.items()
        for run in range(job.experiment.runs)
    ]
    calls = [partial(_score, index, task) for index, (_, task) in enumerate(tasks)]
    workers = next(iter(jobs.values())).resources.workers
    finished = (call() for call in calls) if workers == 1 else call_locally(calls, workers)
    scores = dict(tqdm(finished, "grouping", len(calls), unit="run", disable=None))
    rows = write([labels | scores[index] for index, (labels, _) in enumerate(tasks)], out)
    show(*aligned(rows), "", f"Wrote {out / 'index.html'}")


def _jobs(options: Namespace) -> tuple[dict[tuple[str, str], Job], Path]:
    """The checked jobs by the labels of their benchmark and method, and the folder of the report."""
    composer = Composer(options.folders, options.config_name, options.words)
    words = [*_DEFAULTS, *_STATIC, *(_with_full_key(word) for word in options.words)]
    overrides = parsed(words, composer.loader)
    for key, override in overrides.items():
        if override.is_hydra_override() or key == "scheduler":
            raise InputError(
                f"`lsdop grouping` runs on this machine, and is not a Hydra job: leave {key} out."
            )
    swept = [key for key, override in overrides.items() if override.is_sweep_override()]
    jobs, warnings = {}, set()
    for cell in grid(words, composer.loader):
        values = composer.values(cell)
        job = checked_job(values, composer.import_paths, composer.stated(cell))
        _check(job)
        jobs[_labels(job, [word for word in cell if word.lstrip("+").partition("=")[0] in swept])] = job
        warnings.update(composer.warnings(cell))
    for warning in sorted(warnings):
        say(f"warning: {warning}")
    return jobs, Path(str(values["out"] or "grouping")).expanduser()


def _with_full_key(word: str) -> str:
    return f"framework.{word}" if word.startswith("decomposition=") else word


def _check(job: Job) -> None:
    experiment = job.experiment
    if not experiment.is_built_in:
        raise InputError(
            f"`lsdop grouping` runs no algorithm: name your function as {_METHOD}=module.function."
        )
    with Task(experiment, 0, job.import_paths).naming_users_faults():
        is_known = bool(problem_of(experiment, 0).components)
    if not is_known:
        raise InputError(
            f"The benchmark {experiment.labels['benchmark']} has no known structure, so no "
            "grouping can be scored on it: choose a built-in benchmark."
        )


def _labels(job: Job, swept: list[str]) -> tuple[str, str]:
    """The labels of the benchmark and the method.

    Other swept keys are added to the one that they belong to.
    """
    benchmark, method = [job.experiment.labels["benchmark"]], [job.experiment.framework["decomposition"]]
    for word in swept:
        key, _, value = word.lstrip("+").partition("=")
        if key not in ("benchmark", _METHOD) and value != "null":
            (method if key.startswith("framework") else benchmark).append(f"{key.split('.')[-1]}={value}")
    return " ".join(benchmark), " ".join(method)


def _score(index: int, task: Task) -> tuple[int, Score]:
    experiment = task.experiment
    with task.naming_users_faults():
        problem = problem_of(experiment, task.run)
        groups = find_groups(problem, FrameworkSettings.checked(experiment.framework), experiment.seed)
    return index, {
        "seed": experiment.seed,
        "run": task.run,
        "dimension": problem.dimension,
        "groups": len(groups),
        "evaluations": problem.evaluations,
        **accuracy(groups, problem.interactions)._asdict(),
    }
