"""Turns the agenda of a `Solver` of format 4 into today's driver and wrappers.

The paper's frameworks and the baselines keep every field. A decomposition under way starts again.
"""

from typing import Any

import numpy as np

from lsdop.inputs import free_variables
from lsdop.states.second_race import awaited_rows, context_with_value, third_race

_State = dict[str, Any]
_CLIPPED = 1e300  # format 4 cut its beacons' values off here
_DEVIATIONS_PER_NOISE = 6
# The parts of an agenda that ask for rows, in the order of their turns.
_SOURCES = ("start", "repeats", "guard", "beacons", "audit", "smoother", "survey")


def with_wrappers(stored: _State) -> _State:
    old = stored["state"]
    if "life_cycle" not in old:
        return stored
    cycle, agenda, is_race = old["life_cycle"], old["agenda"], old["framework"]["method"] == "race"
    lower, free = old["lower"], free_variables(old["lower"], old["upper"])
    best, record = cycle["exchange"]["best"], agenda.get("record")
    outside = None if record is None else (record, agenda["record_value"], False)
    # Format 4 did not count the algorithm's own evaluations. All that matters is whether there were any.
    told = int(bool(cycle["algorithm"]) and (best > -np.inf or record is None or bool(agenda.get("pending"))))
    driver = {name: cycle[name] for name in ("random", "context", "algorithm", "groups", "hints")}
    driver |= {"outside": outside, "tolerance": agenda["beacons"]["tolerance"]}
    driver["has_warned"] = agenda.get("warned", False)
    if is_race and cycle["algorithm"]:
        leads = record is not None and agenda["record_value"] >= best
        driver["algorithm"] = third_race(old, record if leads else None)
        driver["outside"], best = outside if leads else (*context_with_value(old), False), -np.inf
    keeps_batch = not (is_race or agenda.get("pending"))
    state = {name: old[name] for name in ("lower", "upper", "maximize", "optimizer")} | {
        "avoids_edges": bool((cycle["exchange"].get("lower", lower[free]) != lower[free]).any()),
        "framework": _framework(old),
        "driver": driver,
        "exchange": {
            "best": best,
            "worst": np.inf,
            "best_row": np.full(len(lower), np.nan),
            "counts": np.array([told, old["asked"] * keeps_batch]),
        },
        "wrappers": _wrappers(old, told),
    }
    return stored | {"state": state}


def _framework(old: _State) -> _State:
    """A Solver's options have moved into its framework's settings."""
    agenda, hints = old["agenda"], old["life_cycle"]["hints"]
    options = {
        "noise": "auto" if agenda.get("measure_noise") else agenda["beacons"]["tolerance"],
        "drift": hints.get("drifting", False),
        "undefined": old["undefined"],
        "batch": hints.get("batch") or None,
        "detect_changes": agenda["detect_changes"],
    }
    if old["framework"]["method"] == "race":
        options |= {"revision": 3, "check_groups": agenda.get("check_groups", True)}
    return old["framework"] | options


def _wrappers(old: _State, told: int) -> dict[str, _State]:
    agenda, framework = old["agenda"], _framework(old)
    is_race, pending = framework["method"] == "race", agenda.get("pending")
    waiting = pending["fresh"] if pending else []
    wrappers: dict[str, _State] = {
        "first_points": {"spent": agenda["evaluations"] - told - len(waiting)},
        "change_detection": _change_detection(old, told),
        "noise_check": _noise_check(agenda.get("repeats")),
        "drift_check": {},
    }
    if agenda.get("start"):
        wrappers["first_points"]["points"] = agenda["start"]["points"]
    if agenda.get("suspects_drift"):
        wrappers["drift_check"] = {"next_turn": told, "points": agenda["beacons"]["points"]}
    if not is_race:
        wrappers["smoothing"] = _smoothing(agenda.get("smoother"), told)
    elif framework["check_groups"] and framework["cooperative"] and not framework["drift"]:
        graph = {"dimension": len(free_variables(old["lower"], old["upper"]))}
        pause = 100 * (graph["dimension"] + 2)
        wrappers["structure_learning"] = {"seed": 0, "graph": graph, "has_groups": True, "next_turn": pause}
    if agenda.get("survey"):
        wrappers["decomposing"] = _decomposing(old)
    if framework["batch"]:
        wrappers["fixed_batches"] = {"size": framework["batch"], "values": waiting}
        wrappers |= {} if is_race else {"lookahead": {}}
    _restore_awaited_rows(old, wrappers)
    return wrappers


def _restore_awaited_rows(old: _State, wrappers: dict[str, _State]) -> None:
    """They go to the wrapper that would have asked for them, or else to the first points."""
    agenda, count = old["agenda"], old["agenda"].get("asked", 0)
    goes_on = old["framework"]["method"] != "race" and not agenda.get("survey")
    heir: str | None
    if pending := agenda.get("pending"):
        rows, heir = pending["points"], "lookahead"
        wrappers["fixed_batches"] |= {"points": rows, "asked": rows[len(pending["fresh"]) :][:count]}
    elif count:
        name = next(name for name in _SOURCES if _is_due(old, name))
        if name == "survey":
            wrappers["first_points"]["asked"] = np.full((count, len(old["lower"])), np.nan)
            return
        rows = agenda[name]["points"][len(agenda[name]["fresh"]) :][:count]
        heirs = {
            "repeats": "noise_check",
            "beacons": "change_detection" if agenda["detect_changes"] else None,
        }
        heir = heirs.get(name)
    elif old["asked"] and not goes_on:
        rows, heir = awaited_rows(old), None
    else:
        return
    if goes_on and heir:
        wrappers[heir]["asked"] = rows
    else:
        wrappers["first_points"] |= {"points": rows, "asked": rows}


def _is_due(old: _State, name: str) -> bool:
    agenda, is_drifting = old["agenda"], old["life_cycle"]["hints"].get("drifting")
    is_watching = (agenda["detect_changes"] or agenda.get("suspects_drift")) and not is_drifting
    if name == "beacons" and (agenda.get("guard") or not is_watching):
        return False
    return bool(agenda.get(name)) and agenda[name].get("countdown", 0) <= 0


def _change_detection(old: _State, told: int) -> _State:
    agenda, beacons = old["agenda"], old["agenda"]["beacons"]
    points, is_race = beacons["points"], old["framework"]["method"] == "race"
    state = {"beacons": points, "interval": beacons["interval"], "is_on": agenda["detect_changes"]}
    state |= {"watches_solution": is_race, "changes": agenda["changes"], "streak": agenda.get("streak", 0)}
    if agenda.get("survey"):
        return state
    known = [x if abs(x) < _CLIPPED else np.nan for x in beacons["known"]] or [np.nan] * len(points)
    state |= {"points": points, "known": known, "next_check": told + beacons["countdown"]}
    if agenda["detect_changes"] and beacons["countdown"] <= 0:
        fresh = [x if abs(x) < _CLIPPED else np.nan for x in beacons["fresh"]]
        due = list(range(len(fresh), len(points)))
        state |= {"due": due, "readings": [[x] for x in fresh] + [[] for _ in due]}
    return state


def _noise_check(repeats: _State | None) -> _State:
    if not repeats:
        return {}
    readings = [value for each in (*repeats["rounds"], repeats["fresh"]) for value in each]
    state = {"next_turn": 0, "points": repeats["points"], "expects_noise": repeats["expected"]}
    return state | {"readings": readings, "interruptions": repeats["interruptions"]}


def _smoothing(smoother: _State | None, told: int) -> _State:
    if not smoother:
        return {}
    state = {name: smoother[name] for name in ("interval", "mean", "weight", "lag")}
    return state | {"began": told + smoother["countdown"] - smoother["interval"]}


def _decomposing(old: _State) -> _State:
    agenda, framework, hints = old["agenda"], old["framework"], old["life_cycle"]["hints"]
    method = {name: old[name] for name in ("lower", "upper", "maximize")} | {
        "method": framework["decomposition"],
        "threshold": framework["threshold"],
        "inside": framework["method"] == "race" or agenda["survey"].get("inside", False),
        "deviation": agenda["beacons"]["tolerance"] / _DEVIATIONS_PER_NOISE if hints.get("noisy") else 0.0,
    }
    return {"method": method, "check_interval": agenda["beacons"]["interval"]}
