"""A `Solver`'s agenda: made from its options, stored, and resumed."""

from collections.abc import Iterable
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from lsdop import limits
from lsdop.algorithms.python_driver import ASKED, PythonDriver
from lsdop.decomposition import ObjectiveOptions
from lsdop.decomposition.resolution import DEVIATIONS_PER_NOISE
from lsdop.engine.random import Random, Stream, draw_uniforms
from lsdop.errors import InputError
from lsdop.inputs import as_groups, as_start
from lsdop.optimizers import optimizer_settings
from lsdop.optimizers.population import NOMINAL_RANGE
from lsdop.own_code import seed_from
from lsdop.settings import FrameworkSettings, Seed, Settings, Whole
from lsdop.solver.agenda import Agenda
from lsdop.solver.audit import MANY_VARIABLES
from lsdop.solver.beacons import Beacons, Guard
from lsdop.solver.readings import Readings
from lsdop.solver.survey import Survey
from lsdop.solver.unrest import Repeats
from lsdop.states import plain, rebuilt

_MOST_NUMBERS_PER_BATCH = limits.MAX_SOLVER_BYTES // 64
_MOST_ROWS_FOR_GROUPS = 8


class Options(ObjectiveOptions):
    seed: Seed
    maximize: bool
    drift: bool
    batch: Annotated[Whole, Field(ge=1, le=limits.MAX_POPULATION)] | None
    check_groups: bool
    detect_changes: bool
    beacons: Annotated[Whole, Field(ge=1, le=1000)]
    check_interval: Annotated[Whole, Field(ge=1)]


class _Budget(Settings):
    evaluations: Annotated[Whole, Field(ge=0)]


def budget(evaluations: Any) -> int:
    if type(evaluations) is int and evaluations >= 0:
        return evaluations
    return _Budget.checked({"evaluations": evaluations}).evaluations


def first_agenda(
    driver: PythonDriver, options: Options, x0: ArrayLike | None, groups: Iterable[Iterable[int]] | None
) -> Agenda:
    lower, upper = driver.box
    known = None if groups is None else as_groups(groups, len(lower))
    if (options.batch or 0) * len(lower) > _MOST_NUMBERS_PER_BATCH:
        raise InputError(
            f"With so many variables, batch may be at most {_MOST_NUMBERS_PER_BATCH // len(lower):,}."
        )
    # A published algorithm makes its own evaluations alone, unless an option or a fault calls for more.
    wary = driver.framework.method == "race"
    beacons, declared = _beacons(driver, options), options.noise != 0
    agenda = Agenda(beacons, options.detect_changes, measure_noise=options.noise is None)
    agenda.attach(driver)
    agenda.wary, agenda.check_groups = wary, wary and options.check_groups
    driver.hint(drifting=options.drift, batch=options.batch or 0)
    if wary:
        driver.keep_off_edges()
    if x0 is not None:
        agenda.start = Readings(as_start(x0, lower, upper)[None])
        agenda.record = agenda.start.points[0]
        driver.start_from(agenda.record)
    if declared or (wary and not options.drift):
        agenda.repeats = Repeats(beacons.points, expected=declared)
    # A small group cannot use a large batch, and the groups of "race" must take turns.
    crowded = wary and (options.batch or 0) > _MOST_ROWS_FOR_GROUPS and len(driver.free) <= MANY_VARIABLES
    if known or options.drift or crowded or len(driver.free) == 1 or not driver.framework.cooperative:
        agenda.begin_search(known)
    else:
        inside, seed = wary or bool(options.batch), seed_from(options.seed, 0)
        agenda.survey = Survey.of(
            driver.framework, lower, upper, maximize=options.maximize, seed=seed, inside=inside
        )
        agenda.guard = Guard.beside(beacons, agenda.survey.corner)
    return agenda


def _beacons(driver: PythonDriver, options: Options) -> Beacons:
    random, dimension = Random.seeded(Stream.BEACONS, options.seed, 0, 1), len(driver.free)
    nominal = NOMINAL_RANGE * (draw_uniforms(random, options.beacons * dimension) - 0.5)
    points = driver.to_box(np.reshape(nominal, (options.beacons, dimension)))
    return Beacons(points, options.check_interval, options.noise or 0.0)


def state_of(agenda: Agenda) -> dict[str, Any]:
    driver = agenda.driver
    return {
        "lower": driver.box[0],
        "upper": driver.box[1],
        "maximize": driver.exchange.sign > 0,
        "framework": driver.framework.model_dump(),
        "optimizer": driver.optimizer and driver.optimizer.model_dump(),
        "life_cycle": driver.state(),
        "agenda": agenda.draft(),
        "asked": driver.counts[ASKED],
    }


def resumed_agenda(state: dict[str, Any]) -> Agenda:
    framework, optimizer = FrameworkSettings.checked(state["framework"]), state["optimizer"]
    box = state["lower"], state["upper"]
    driver = PythonDriver(
        framework, optimizer and optimizer_settings(optimizer), box, 0, 0, state["maximize"]
    )
    driver.resume(state["life_cycle"])
    driver.counts[ASKED] = state["asked"]
    stored = state["agenda"]
    if "search" in (old := stored.get("survey") or {}):  # of an earlier release, so it starts again
        survey = Survey.of(framework, *box, inside=old.get("inside", False), stale=bool(stored.get("asked")))
        survey.deviation = stored["beacons"]["tolerance"] / DEVIATIONS_PER_NOISE
        stored = stored | {"survey": plain(survey)}
    agenda = rebuilt(Agenda, stored)
    agenda.attach(driver)
    return agenda
