"""Puts a search together from a framework's options, and stores it."""

from dataclasses import fields
from typing import Any

import numpy as np

from lsdop import limits
from lsdop.algorithms.race.graph import InteractionGraph
from lsdop.decomposition import Decomposer
from lsdop.engine.random import Random, Stream, draw_uniforms
from lsdop.errors import InputError
from lsdop.inputs import as_start
from lsdop.optimizers import optimizer_settings
from lsdop.own_code import seed_from
from lsdop.search.batches import FixedBatches, Lookahead
from lsdop.search.decomposing import Decomposing
from lsdop.search.detection import ChangeDetection
from lsdop.search.driver import Driver
from lsdop.search.first_points import FirstPoints
from lsdop.search.noise_check import NoiseCheck
from lsdop.search.smoothing import Smoothing
from lsdop.search.structure import StructureLearning
from lsdop.search.wrapper import Wrapper
from lsdop.settings import FrameworkSettings
from lsdop.states import rebuilt

# From the outside in, by their names in a stored state. A search has those that it needs.
WRAPPERS: dict[str, type[Wrapper]] = {
    "fixed_batches": FixedBatches,
    "first_points": FirstPoints,
    "change_detection": ChangeDetection,
    "noise_check": NoiseCheck,
    "smoothing": Smoothing,
    "decomposing": Decomposing,
    "structure_learning": StructureLearning,
    "lookahead": Lookahead,
}
_MOST_NUMBERS_PER_BATCH = limits.MAX_SOLVER_BYTES // 64


def check_options(framework: FrameworkSettings, dimension: int) -> None:
    if (framework.batch or 0) * dimension > _MOST_NUMBERS_PER_BATCH:
        raise InputError(
            f"With so many variables, batch may be at most {_MOST_NUMBERS_PER_BATCH // dimension:,}."
        )
    if isinstance(framework.max_step, tuple) and len(framework.max_step) != dimension:
        raise InputError(
            f"max_step has {len(framework.max_step)} numbers: give one for all, or one for each of the "
            f"{dimension} variables."
        )


def build_search(driver: Driver, groups: list[list[int]] | None, seed: int, run: int = 0) -> Wrapper:
    """Known `groups` replace the decomposition. A published algorithm makes no evaluation that is not its own,
    unless an option or a decomposition calls for it."""
    options, is_race = driver.framework, driver.handles("structure")
    check_options(options, len(driver.box[0]))
    start = _prepare(driver)
    needs_groups = options.cooperative and not groups and not options.drift and len(driver.free) > 1
    learns = is_race and options.cooperative and not options.max_step and not options.drift
    learns = learns and (options.check_groups or (needs_groups and options.learns_structure))
    decomposes = needs_groups and not options.learns_structure
    if not decomposes:
        driver.begin(groups)

    search: Any = driver
    if options.batch and not driver.handles("batch"):
        search = Lookahead().around(search)
    if learns:
        search = StructureLearning(seed_from(seed, run), InteractionGraph(0)).around(search)
        search.start(has_groups=bool(groups) or decomposes)
    if decomposes:
        choices = {"maximize": driver.exchange.sign > 0, "seed": seed_from(seed, run)}
        method = Decomposer.of(options, *driver.box, inside=is_race or bool(options.batch), **choices)
        search = Decomposing(method, options.check_interval).around(search)
    if not driver.handles("noise"):
        search = Smoothing().around(search)
    beacons = _beacons(driver, seed, run)
    search = _noise_check(search, beacons)
    search = ChangeDetection(beacons, options.check_interval, options.detect_changes).around(search)
    search = FirstPoints(start).around(search)
    return FixedBatches(options.batch).around(search) if options.batch else search


def _prepare(driver: Driver) -> np.ndarray:
    """Tell the driver what is known of the objective. Returns the points to evaluate first."""
    options = driver.framework
    driver.tolerance = 0.0 if options.noise == "auto" else options.noise
    driver.hint(drifting=options.drift, batch=options.batch or 0)
    if driver.handles("noise"):
        driver.hint(noisy=options.noise != 0)
        driver.keep_off_edges()
    if options.x0 is not None:
        driver.start_from(start := as_start(options.x0, *driver.box))
        return start[None]
    if options.max_step:
        driver.start_from(driver.to_box(driver.context))
    return np.empty((0, len(driver.box[0])))


def _beacons(driver: Driver, seed: int, run: int) -> np.ndarray:
    """Random points. With `max_step` they would be out of reach."""
    count, (lower, upper) = 0 if driver.framework.max_step else driver.framework.beacons, driver.cube
    shares = draw_uniforms(Random.seeded(Stream.BEACONS, seed, run, 1), count * len(driver.free))
    return driver.to_box(
        np.reshape((upper - lower) * (shares - 0.5) + (lower + upper) / 2, (count, len(driver.free)))
    )


def _noise_check(search: Any, beacons: np.ndarray) -> NoiseCheck:
    """`race` measures declared noise by itself, and looks for other noise once it has made its first steps."""
    driver = search.driver
    options, searches = driver.framework, driver.handles("noise") and driver.algorithm
    is_declared, uses_beacons = options.noise != 0, options.detect_changes or not searches
    check = NoiseCheck(beacons if uses_beacons else beacons[:0], is_declared).around(search)
    if is_declared and uses_beacons:
        check.begin()
    elif driver.handles("noise") and not (is_declared or options.drift):
        check.next_turn = 4 * (len(driver.free) + 2) if searches else 0
        check.may_watch = not (uses_beacons or options.max_step)
    return check


def known_groups(search: Wrapper) -> list[list[int]] | None:
    """None until a first grouping is known."""
    learning = search.find(StructureLearning)
    is_open = learning and not (learning.has_groups or learning.is_settled)
    return None if is_open else search.driver.groups


def structure_evaluations(search: Wrapper) -> int:
    return sum(each.spent for each in (search.find(Decomposing), search.find(StructureLearning)) if each)


def state_of(search: Wrapper) -> dict[str, Any]:
    driver = search.driver
    wrappers = {name: found for name, kind in WRAPPERS.items() if (found := search.find(kind))}
    return {
        "lower": driver.box[0],
        "upper": driver.box[1],
        "maximize": driver.exchange.sign > 0,
        "framework": driver.framework.model_dump(),
        "optimizer": driver.optimizer and driver.optimizer.model_dump(),
        "driver": driver.state(),
        "wrappers": {
            name: {each.name: getattr(wrapper, each.name) for each in fields(wrapper) if each.name[0] != "_"}
            for name, wrapper in wrappers.items()
        },
    }


def resumed_search(state: dict[str, Any]) -> Wrapper:
    framework, optimizer = FrameworkSettings.checked(state["framework"]), state["optimizer"]
    box = state["lower"], state["upper"]
    search: Any = Driver(framework, optimizer and optimizer_settings(optimizer), box, state["maximize"])
    search.resume(state["driver"])
    for name in reversed(WRAPPERS):
        if name in state["wrappers"]:
            search = rebuilt(WRAPPERS[name], state["wrappers"][name]).around(search)
    return search
