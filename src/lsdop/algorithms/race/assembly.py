"""Builds the compiled state of `race` for a set of groups, and carries it over to other groups or bounds."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from lsdop.algorithms.protocol import check_bytes
from lsdop.algorithms.race.archive import EXTRA_TRACKERS, MOST_TRACKERS
from lsdop.algorithms.race.duel import Duel
from lsdop.algorithms.race.exploration import PURPOSES
from lsdop.algorithms.race.generation import blank_generation, columns_for
from lsdop.algorithms.race.group_search import FIRST_RESPONSE, JUMP_SIGMA, UNTESTED, GroupSearch
from lsdop.algorithms.race.layout import Layout
from lsdop.algorithms.race.noise import NoiseEstimate
from lsdop.algorithms.race.race import Race
from lsdop.algorithms.race.rules import Rules
from lsdop.algorithms.race.scheduler import NOTHING, whole_vector_share
from lsdop.algorithms.race.shape import axis_length, blank_shape
from lsdop.algorithms.race.shift import ShiftEstimate
from lsdop.algorithms.race.tracker import Tracker
from lsdop.engine.structs import Table, zeros
from lsdop.engine.vectors import WORST

LEAST_SHIFT = 1e-9  # as a share of the box
# Adding slots copies the whole state, so a problem of few variables starts with some to spare.
_FEW_SLOTS, _MANY_SLOTS, _FEW_VARIABLES, _LARGE_GROUP = 4, 16, 1000, 32
_KEPT = (
    *("knows_value", "context_value", "offered", "offered_value", "changes", "elapsed", "interval", "grant"),
    *("noisy", "drifting", "equal_repeats", "has_seen_noise"),
)


def words_for(d: int) -> int:
    return _FEW_SLOTS * (d * (axis_length(d) + 8) + 128) + 128 * d


def blank_race(
    rules: Rules,
    groups: Sequence[Sequence[int]],
    shift_share: float,
    layout: Sequence[Any] | None = None,
    half_step: Sequence[float] = (),
    **shared: Any,
) -> Race:
    """Without a `layout`, the groups are taken to be independent."""
    layout = Layout(*layout) if layout else Layout(list(map(list, groups)), [[] for _ in groups], 0.0)
    dimension, batch = len(shared["context"]), shared.get("batch", 0)
    whole = whole_vector_share(layout.whole_share, dimension, any(layout.neighbours))
    if layout.whole_share:
        layout = layout.with_whole_vector(dimension)
    searches = _blank_searches(layout, dimension, shift_share, rules, batch)
    race = Race(
        moves_context=True,
        rules=rules,
        searches=searches,
        values=zeros(max(len(search.points[0]) for search in searches)),
        whole=whole,
        duel=Duel(),
        offered=zeros(dimension),
        half_step=np.array(half_step, dtype=float),
        **shared,
    )
    for search, variables, neighbours in zip(race.searches, layout.groups, layout.neighbours, strict=True):
        search.variables, search.neighbours = variables, neighbours
    return race


def regrouped(old: Race, new: Race) -> Race:
    """`new` goes on from the context vector of `old`. A group that both have keeps its search."""
    known = {search.variables.tobytes(): search for search in old.searches}
    whole, is_first_split = old.searches[-1], len(old.searches) == 1
    searches, race = list(new.searches), new
    for index, blank in enumerate(searches):
        search = known.get(blank.variables.tobytes())
        if search and (not blank.is_extra or search.trackers <= EXTRA_TRACKERS):
            searches[index] = _carried_over(search, blank)
        else:
            _start_at_context(blank, whole, is_first_split)
    # With thousands of groups, a further copy of the state would double the memory that is needed.
    if [search.nbytes for search in searches] == [blank.nbytes for blank in new.searches]:
        new.searches = Table(searches)
    else:
        race = new.replace(searches=searches)
    for name in _KEPT:
        setattr(race, name, getattr(old, name))
    race.context, race.solution, race.random = old.context, old.solution, old.random
    race.threshold, race.needs_room = math.inf, any(search.is_full() for search in searches)
    check_bytes(race.nbytes, "use smaller groups")
    return race


def _carried_over(search: GroupSearch, blank: GroupSearch) -> GroupSearch:
    most = blank.most_trackers if blank.is_extra else search.most_trackers
    return search.replace(neighbours=blank.neighbours, is_extra=blank.is_extra, most_trackers=most)


def _start_at_context(search: GroupSearch, whole: GroupSearch, is_first_split: bool) -> None:
    """A new group starts as after a jump of the context vector, with the steps that the whole vector took."""
    share = math.sqrt(len(search.variables) / len(whole.variables))
    sigma = share * whole.climbers[int(whole.trackers > 0)].sigma
    search.foreign_gain, search.foreign_move = UNTESTED, sigma / JUMP_SIGMA
    if is_first_split:
        search.shift.length = whole.shift.length


def stretched(race: Race, scale: np.ndarray, offset: np.ndarray) -> Race:
    """A copy with each point x at scale × x + offset, or at the nearest bound. A change must follow."""
    race, lower, upper = race.clone(), race.rules.lower, race.rules.upper
    race.context = (scale * race.solution + offset).clip(lower, upper)
    race.asked, race.told, race.probes, race.task, race.offered_value = 0, 0, 0, NOTHING, WORST
    for search in race.searches:
        own_scale, own_offset = scale[search.variables], offset[search.variables]
        growth = math.sqrt(math.fsum(own_scale * own_scale) / len(own_scale))
        search.shift.length *= growth
        for climber in search.climbers:
            climber.best = (own_scale * climber.best + own_offset).clip(lower, upper)
            climber.mean, climber.anchor_age, climber.risked = climber.best, 0, False
            climber.sigma, climber.slope = climber.sigma * growth, climber.slope / growth
    return race


def _blank_searches(
    layout: Layout, dimension: int, shift_share: float, rules: Rules, batch: int
) -> list[GroupSearch]:
    """Groups of equal sizes share one object, which saves memory until `Race` has copied it for each."""
    extent, own = rules.upper - rules.lower, len(layout.groups) - layout.extras
    shift = ShiftEstimate(length=shift_share * extent, least_length=LEAST_SHIFT * extent)

    @cache
    def blank(d: int, neighbours: int, is_extra: bool) -> GroupSearch:
        has_few = is_extra or dimension > _FEW_VARIABLES or d > _LARGE_GROUP
        search = _blank_search(d, neighbours, _FEW_SLOTS if has_few else _MANY_SLOTS, shift, batch)
        search.is_extra, search.most_trackers = is_extra, EXTRA_TRACKERS if is_extra else MOST_TRACKERS
        return search

    groups = enumerate(zip(layout.groups, layout.neighbours, strict=True))
    return [blank(len(group), len(neighbours), index >= own) for index, (group, neighbours) in groups]


def _blank_search(d: int, neighbours: int, slots: int, shift: ShiftEstimate, batch: int) -> GroupSearch:
    vectors = dict.fromkeys(("best", "mean", "velocity", "anchor"), zeros(d))
    return GroupSearch(
        variables=zeros(d),
        neighbours=zeros(neighbours),
        peaks=zeros(d, slots),
        values=np.full(slots, WORST),
        shift=shift,
        points=zeros(d, columns_for(d, batch)),
        generation=blank_generation(d, batch),
        climbers=[Tracker(shape=blank_shape(d), noise=NoiseEstimate(), gain=1.0, **vectors)] * slots,
        response=FIRST_RESPONSE,
        flat_at=math.inf,
        candidate=zeros(d),
        candidate_value=WORST,
        **dict.fromkeys(("potentials", "scores"), zeros(slots)),
        **dict.fromkeys(("efforts", "yields"), zeros(PURPOSES)),
    )
