"""Turns a stored `race` of revision 2 into one of revision 3, on the same peaks."""

from typing import Any

import numpy as np

from lsdop.inputs import free_variables

_State = dict[str, Any]
_RANGE = 100.0  # of the cube in which it worked
_SLIGHT = 1e-300
_OF_RACE = "needs_room warm_start noisy drifting batch context random changes elapsed interval"
_OF_GROUP = (
    "trackers most_trackers probed variables peaks values potentials scores "
    "scouting found clearance credit efforts yields"
)
_OF_CLIMBER = "sigma spread best mean slope anchor anchor_age"


def third_race(solver: _State, better_point: np.ndarray | None) -> _State:
    """It has no batch in hand, and first reads its context vector. The climbers learn their metrics anew.

    A `better_point`, which was evaluated beside the search, becomes that vector.
    """
    old = solver["life_cycle"]["algorithm"]
    groups = sorted(old["courses"], key=lambda course: len(course["variables"]))
    race = _kept(old, _OF_RACE) | {"searches": [_group_search(course) for course in groups]}
    if better_point is not None:
        free, middle, scale = _scaling(solver)
        nominal = (better_point[free] - middle) / np.where(scale > 0, scale, 1.0)
        race["context"] = nominal.clip(-_RANGE / 2, _RANGE / 2)
    return race | {"threshold": np.inf, "grant": 1.0, "context_value": -np.inf, "offered_value": -np.inf}


def awaited_rows(solver: _State) -> np.ndarray:
    """The rest of the batch in hand, in the user's box."""
    race, count = solver["life_cycle"]["algorithm"], solver["asked"]
    course, nominal = race["courses"][race["group"]], np.tile(race["context"], (count, 1))
    nominal[:, course["variables"]] = np.asarray(course["bench"]["points"])[:, race["told"] :][:, :count].T
    return _to_box(solver, nominal)


def context_with_value(solver: _State) -> tuple[np.ndarray, float]:
    """In the user's box. The value is minus infinity unless it is known exactly."""
    race, best = solver["life_cycle"]["algorithm"], solver["life_cycle"]["exchange"]["best"]
    is_known = race["context_value"] == best and not (race.get("noisy") or race.get("drifting"))
    return _to_box(solver, race["context"][None])[0], best if is_known else -np.inf


def _to_box(solver: _State, nominal: np.ndarray) -> np.ndarray:
    (free, middle, scale), limits = _scaling(solver), solver["life_cycle"]["exchange"]
    lower, upper = (limits.get(name, solver[name][free]) for name in ("lower", "upper"))
    rows = np.tile(solver["lower"], (len(nominal), 1))
    rows[:, free] = (middle + scale * nominal).clip(lower, upper)
    return rows


def _scaling(solver: _State) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    free = free_variables(solver["lower"], solver["upper"])
    lower, upper = solver["lower"][free], solver["upper"][free]
    return free, lower + (upper - lower) / 2, (upper - lower) / _RANGE


def _group_search(course: _State) -> _State:
    return _kept(course, _OF_GROUP) | {
        "shift": {"length": course["terrain"]["shift"], "observations": course["terrain"]["shifts_seen"]},
        "climbers": [_climber(climber) for climber in course["climbers"]],
        # As after another group's move, it makes sure that a tracker stands on the context vector.
        "foreign_gain": _SLIGHT if course["trackers"] else 0.0,
    }


def _climber(old: _State) -> _State:
    return _kept(old, _OF_CLIMBER) | {"deficit": np.inf, "sigma_at_best": old["sigma"]}


def _kept(old: _State, names: str) -> _State:
    return {name: old[name] for name in names.split() if name in old}
