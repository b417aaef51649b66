"""Each function turns a stored state of one format into the next."""

from typing import Any

import numpy as np

from lsdop.states.agenda import with_wrappers
from lsdop.states.first_race import with_second_race

_EPISODE = ("seed", "run", "environments")
_PROBLEM = (*_EPISODE, "benchmark", "dynamics", "dimension", "frequency", "lower", "upper", "timeline")
_SOLVER = (
    "lower",
    "upper",
    "evaluations",
    "changes",
    "maximize",
    "detect_changes",
    "_asked",
    "_beacons",
    "_guard",
)
_LIFE_CYCLE = ("_random", "_context", "_decomposition", "_engine", "groups")
_SOLVER_REST = ("format", "dimension", "_framework", "_optimizer", "_exchange")


def _from_format_1(attributes: dict[str, Any]) -> dict[str, Any]:
    """Format 1 is the object's private attributes, by class path."""
    is_problem = "format" not in attributes
    names = _PROBLEM if is_problem else _SOLVER + _LIFE_CYCLE + _SOLVER_REST
    own = {name: _without_classes(attributes[name]) for name in names}
    added = {name: value for name, value in attributes.items() if name not in names}
    return {"state": _problem_state(own) if is_problem else _solver_state(own), "added": added}


def _problem_state(own: dict[str, Any]) -> dict[str, Any]:
    kept = {name: own[name] for name in ("benchmark", "dynamics", "timeline")}
    return kept | {"episode": {name: own[name] for name in _EPISODE}}


def _solver_state(own: dict[str, Any]) -> dict[str, Any]:
    cycle = {name.lstrip("_").replace("engine", "algorithm"): own[name] for name in _LIFE_CYCLE}
    optimizer = own["_optimizer"] if own["_framework"]["method"] == "coevolution" else None
    settings = {"framework": own["_framework"], "optimizer": optimizer}
    return {name.lstrip("_"): own[name] for name in _SOLVER} | settings | {"life_cycle": cycle}


def _without_classes(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value
    if hasattr(value, "__dict__") and not isinstance(value, list):
        value = {name.lstrip("_"): item for name, item in vars(value).items()}
    if isinstance(value, dict):
        return {name: _without_classes(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return (list if isinstance(value, list) else tuple)(map(_without_classes, value))
    return value


def _from_format_2(stored: dict[str, Any]) -> dict[str, Any]:
    """A Solver's beacons, counters and decomposition move into its agenda."""
    state = dict(stored["state"])
    if "life_cycle" not in state:
        return stored
    agenda = {
        name: state.pop(name) for name in ("beacons", "guard", "detect_changes", "evaluations", "changes")
    }
    if search := state["life_cycle"]["decomposition"]:
        agenda["survey"] = {
            "lower": state["lower"],
            "upper": state["upper"],
            "search": search,
            "blur": (0.0, 0.0),
        }
    if search or (agenda["detect_changes"] and agenda["beacons"]["countdown"] <= 0):
        agenda["asked"], state["asked"] = state["asked"], 0
    # The search's best value was not kept, so no other point may pass for better.
    cycle = state["life_cycle"] | {"hints": {}, "exchange": {"best": -np.inf if search else np.inf}}
    return stored | {"state": state | {"agenda": agenda, "life_cycle": cycle, "undefined": "error"}}


MIGRATIONS = [_from_format_1, _from_format_2, with_second_race, with_wrappers]
