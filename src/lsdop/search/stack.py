"""Puts a search together from a framework's options."""

from typing import Any, cast

import numpy as np

from lsdop import limits
from lsdop.algorithms.race.graph import InteractionGraph
from lsdop.decomposition import Decomposer
from lsdop.engine.random import Random, Stream, draw_uniforms
from lsdop.errors import InputError
from lsdop.inputs import as_start
from lsdop.own_code import seed_from
from lsdop.search.batches import FixedBatches, Lookahead
from lsdop.search.decomposing import Decomposing
from lsdop.search.detection import ChangeDetection
from lsdop.search.drift_check import DriftCheck
from lsdop.search.driver import Driver
from lsdop.search.first_points import FirstPoints
from lsdop.search.noise_check import NoiseCheck
from lsdop.search.plateau import PlateauEscape
from lsdop.search.smoothing import Smoothing
from lsdop.search.structure import StructureLearning
from lsdop.search.wrapper import Wrapper
from lsdop.settings import FrameworkSettings

# From the outside in, under the names that stored states use. A search has only those that it needs.
WRAPPERS: dict[str, type[Wrapper]] = {
    "fixed_batches": FixedBatches,
    "lookahead": Lookahead,
    "first_points": FirstPoints,
    "change_detection": ChangeDetection,
    "noise_check": NoiseCheck,
    "drift_check": DriftCheck,
    "smoothing": Smoothing,
    "plateau_escape": PlateauEscape,
    "decomposing": Decomposing,
    "structure_learning": StructureLearning,
}
_MOST_NUMBERS_PER_BATCH = limits.MAX_SOLVER_BYTES // 64
_FIRST_STEPS = 4  # `race` makes this many × (dimension + 2) evaluations before it checks for noise


def check_options(framework: FrameworkSettings, dimension: int) -> None:
    if (framework.batch or 0) * dimension > _MOST_NUMBERS_PER_BATCH:
        raise InputError(
            f"With this many variables, batch may be at most {_MOST_NUMBERS_PER_BATCH // dimension:,}."
        )
    if isinstance(framework.max_step, tuple) and len(framework.max_step) != dimension:
        raise InputError(
            f"max_step has {len(framework.max_step)} numbers: give one for all, or one for each of the "
            f"{dimension} variables."
        )
    if framework.x0 is not None and len(framework.x0) != dimension:
        raise InputError(f"`x0` should be one point of {dimension} variables; it has {len(framework.x0)}.")


def build_search(
    driver: Driver, groups: list[list[int]] | None, seed: int, run: int | None = None
) -> Wrapper:
    """Wrap the driver as the options require. Known `groups` replace the decomposition.

    `run` is given only on a benchmark. There, a published algorithm makes only its own evaluations, unless an
    option or a decomposition needs more.
    """
    options, is_benchmark, run = driver.framework, run is not None, run or 0
    check_options(options, len(driver.box[0]))
    start = _prepare(driver)
    search = _with_grouping(driver, groups, seed_from(seed, run))
    if is_benchmark and search is driver and not (options.has_solver_options or driver.handles("noise")):
        return cast(Wrapper, driver)  # no wrapper would ever take a turn
    if not (is_benchmark or driver.handles("structure")):
        search = PlateauEscape(seed_from(seed, run)).around(search)
    if not driver.handles("noise"):
        search = Smoothing().around(search)
    beacons = _beacons(driver, seed, run)
    search = _with_noise_check(DriftCheck().around(search), beacons)
    search = ChangeDetection(beacons, options.check_interval, options.detect_changes).around(search)
    search = FirstPoints(start).around(search)
    if options.batch and not driver.handles("batch"):
        search = Lookahead().around(search)
    return FixedBatches(options.batch).around(search) if options.batch else search


def _with_grouping(driver: Driver, groups: list[list[int]] | None, seed: int) -> Any:
    """The algorithm starts at once, unless a grouping method must come first."""
    options, search = driver.framework, cast(Any, driver)
    # Interaction tests evaluate points all over the box, and need an objective that does not drift.
    may_probe = options.cooperative and not (options.drift or options.max_step)
    needs_groups = may_probe and not groups
    decomposes = needs_groups and not options.learns_structure and len(driver.free) > 1
    if not decomposes:
        driver.begin(groups)
    wants_learning = options.check_groups or (needs_groups and not decomposes)
    if may_probe and wants_learning and driver.handles("structure"):
        search = StructureLearning(seed, InteractionGraph(0)).around(search)
        search.start(has_groups=bool(groups) or decomposes)
    if decomposes:
        inside = driver.scaling.avoids_edges or bool(options.batch)
        method = Decomposer.of(options, *driver.box, maximize=driver.sign > 0, seed=seed, inside=inside)
        search = Decomposing(method, options.check_interval).around(search)
    return search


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
    """Random points for change detection.

    There are none with `max_step`, since they would be too far away.
    """
    count, (lower, upper) = 0 if driver.framework.max_step else driver.framework.beacons, driver.cube
    shares = draw_uniforms(Random.seeded(Stream.BEACONS, seed, run, 1), count * len(driver.free))
    nominal = (upper - lower) * (shares - 0.5) + (lower + upper) / 2
    return driver.to_box(np.reshape(nominal, (count, len(driver.free))))


def _with_noise_check(search: Wrapper, beacons: np.ndarray) -> NoiseCheck:
    """`race` measures declared noise by itself, and looks for other noise after its first steps."""
    check, driver = NoiseCheck().around(search), search.driver
    options = driver.framework
    needs_tolerance = options.detect_changes or not (driver.handles("noise") and driver.algorithm)
    if options.noise and needs_tolerance:
        check.begin(beacons, expects_noise=True)
    elif driver.handles("noise") and not (options.noise or options.drift):
        delay = _FIRST_STEPS * (len(driver.free) + 2) if driver.algorithm else 0
        check.begin(beacons if needs_tolerance else beacons[:0], delay=delay)
    return check


def known_groups(search: Wrapper | Driver) -> list[list[int]] | None:
    """None until a first grouping is known."""
    learning = search.find(StructureLearning)
    is_open = learning and not (learning.has_groups or learning.is_settled)
    return None if is_open else search.driver.groups


def structure_evaluations(search: Wrapper | Driver) -> int:
    return sum(each.spent for each in (search.find(Decomposing), search.find(StructureLearning)) if each)
