"""One run of an experiment, as plain values."""

import math
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from typing import Any, NotRequired, TypedDict, cast

import lsdop
from lsdop.experiments.results.experiment import Experiment

VALUE_KEYS = ("value", "offline_value", "maximize", "values", "offline_values", "curve_values")
_MOST_SCORED_VARIABLES = 5_000  # the true interactions are a matrix, which each worker would hold


class Record(TypedDict):
    """Where the optimum is unknown, it and the errors are None, and the `VALUE_KEYS` are there."""

    run: int
    error: float | None
    offline_error: float | None
    evaluations: int
    landscape: str
    decomposition_evaluations: int
    grouping_correct: bool | None
    groups: list[list[int]] | None
    errors: list[float | None]
    offline_errors: list[float | None]
    optima: list[float | None]
    curve_evaluations: list[int]
    curve_errors: list[float | None]
    value: NotRequired[float]
    offline_value: NotRequired[float]
    maximize: NotRequired[bool]
    values: NotRequired[list[float]]
    offline_values: NotRequired[list[float]]
    curve_values: NotRequired[list[float]]
    # Checkpoints of lsdop 0.2.0 and before lack the rest.
    grouping_accuracy: NotRequired[float | None]
    milestones: NotRequired[list[list[Any]]]  # pairs of an evaluation count and an error
    logs: NotRequired[dict[str, list[list[Any]]]]  # by name, the evaluation counts and the values
    # No checkpoint holds these two.
    cpu_seconds: NotRequired[float]
    warnings: NotRequired[list[str]]


def same_results(stored: Mapping[str, Any], repeated: Mapping[str, Any]) -> bool:
    """Whether a repeated run gives the stored results. Logs are not compared."""
    return bool(stored) and all(stored[key] == repeated.get(key) for key in stored if key != "logs")


def loss_of(record: Record) -> float:
    """What a tuner minimizes."""
    if record["error"] is not None:
        return record["error"]
    return -record["value"] if record["maximize"] else record["value"]


def problem_of(experiment: Experiment, run: int) -> "lsdop.Problem":
    return lsdop.make_problem(
        experiment.benchmark,
        dynamics=experiment.dynamics,
        seed=experiment.seed,
        run=run,
        environments=experiment.environments,
    )


def record_run(
    experiment: Experiment, run: int, timing: Callable[[], AbstractContextManager[Any]] = nullcontext
) -> Record:
    problem = problem_of(experiment, run)
    with timing():
        result = lsdop.run(
            problem,
            framework=experiment.framework,
            optimizer=experiment.optimizer,
            seed=experiment.seed,
            curve_environments=experiment.curve_environments,
            curve_samples=experiment.curve_samples,
        )
    record: dict[str, Any] = {
        "run": run,
        "landscape": problem.instance().checksum,
        "grouping_correct": _are_true_groups(result.groups, problem),
    }
    keys = [*sorted(Record.__required_keys__ - record.keys()), *VALUE_KEYS * math.isnan(result.error)]
    record |= {key: _plain(getattr(result, key)) for key in keys}
    record["grouping_accuracy"] = _grouping_accuracy(result.groups, problem)
    if result.milestones:
        record["milestones"] = [list(pair) for pair in result.milestones.items()]
    if result.logs:
        record["logs"] = {name: [each.tolist() for each in log] for name, log in result.logs.items()}
    return cast(Record, record)


def _plain(value: Any) -> Any:
    """The value for JSON, with None in place of NaN."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list):
        return [None if each != each else each for each in value]
    return None if value != value else value


def _are_true_groups(groups: list[list[int]] | None, problem: "lsdop.Problem") -> bool | None:
    """Whether the groups are the true components.

    None if there are no groups, or the structure is unknown.
    """
    if groups is None or not (components := problem.components):
        return None
    return set(map(frozenset, groups)) == {frozenset(each.variables.tolist()) for each in components}


def _grouping_accuracy(groups: list[list[int]] | None, problem: "lsdop.Problem") -> float | None:
    """The share of pairs of variables that the groups get right."""
    from lsdop.decomposition import accuracy  # loads numba

    if (
        groups is None
        or problem.dimension > _MOST_SCORED_VARIABLES
        or (truth := problem.interactions) is None
    ):
        return None
    return cast(float | None, _plain(accuracy(groups, truth).overall))
