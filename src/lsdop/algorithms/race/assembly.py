"""Builds the compiled state of `race` for a set of groups, and carries it over to other groups or bounds."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from lsdop.algorithms.protocol import check_bytes
from lsdop.algorithms.race.archive import EXTRA_TRACKERS, MOST_TRACKERS
from lsdop.algorithms.race.duel import Duel
from lsdop.algorithms.race.exploration import PURPOSES
from lsdop.algorithms.race.generation import blank_generation, columns_for
from lsdop.algorithms.race.group_search import FIRST_RESPONSE, JUMP_SIGMA, UNTESTED, GroupSearch
from lsdop.algorithms.race.noise import NoiseEstimate
from lsdop.algorithms.race.race import Race
from lsdop.algorithms.race.rules import Rules
from lsdop.algorithms.race.scheduler import NOTHING, WholeVectorShare, least_share
from lsdop.algorithms.race.shape import axis_length, blank_shape
from lsdop.algorithms.race.shift import ShiftEstimate
from lsdop.algorithms.race.tracker import Tracker
from lsdop.engine.structs import zeros
from lsdop.engine.vectors import WORST

LEAST_SHIFT = 1e-9  # as a share of the box
# Adding slots copies the whole state, so a problem of few variables starts with some to spare.
_FEW_SLOTS, _MANY_SLOTS, _FEW_VARIABLES, _LARGE_GROUP = 4, 16, 1000, 32
_KEPT = (
    *("knows_value", "context_value", "offered", "offered_value", "changes", "elapsed", "interval", "grant"),
    *("noisy", "drifting", "equal_repeats", "has_seen_noise"),
)


class Layout(NamedTuple):
    """The groups that `race` searches. They may overlap."""

    groups: list[list[int]]
    neighbours: list[list[int]]  # per group, the others that it interacts with
    whole_share: float  # the first share of an extra group of all variables, or zero for none
    extras: int = 0  # so many of the last groups only join others, and keep no peaks of their own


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
    searches = _blank_searches(layout, dimension, shift_share, rules, batch)
    return Race(
        moves_context=True,
        rules=rules,
        searches=searches,
        values=zeros(max(len(search.points[0]) for search in searches)),
        whole=WholeVectorShare(share=layout.whole_share, least_share=least_share(dimension)),
        duel=Duel(),
        offered=zeros(dimension),
        half_step=np.array(half_step, dtype=float),
        **shared,
    )


def regrouped(old: Race, new: Race) -> Race:
    """`new` goes on from the context vector of `old`. A group that both have keeps its search."""
    known = {search.variables.tobytes(): search for search in old.searches}
    searches = [_carried_over(known.get(blank.variables.tobytes()), blank, old) for blank in new.searches]
    race = new.replace(searches=searches, **{name: getattr(old, name) for name in _KEPT})
    race.context, race.solution, race.random = old.context, old.solution, old.random
    race.threshold, race.needs_room = math.inf, any(search.is_full() for search in searches)
    check_bytes(race.nbytes, "use smaller groups")
    return race


def _carried_over(search: GroupSearch | None, blank: GroupSearch, old: Race) -> GroupSearch:
    if search and (not blank.is_extra or search.trackers <= EXTRA_TRACKERS):
        most = blank.most_trackers if blank.is_extra else search.most_trackers
        return search.replace(neighbours=blank.neighbours, is_extra=blank.is_extra, most_trackers=most)
    # It starts at the context vector, as after a jump, with the steps that the whole vector took.
    search, whole = blank.clone(), old.searches[-1]
    sigma = whole.climbers[int(whole.trackers > 0)].sigma * math.sqrt(
        len(blank.variables) / len(whole.variables)
    )
    search.foreign_gain, search.foreign_move = UNTESTED, sigma / JUMP_SIGMA
    search.shift.length = whole.shift.length if len(old.searches) == 1 else search.shift.length
    return search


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
    count, extent = len(layout.groups), rules.upper - rules.lower
    shift = ShiftEstimate(length=shift_share * extent, least_length=LEAST_SHIFT * extent)

    @cache
    def blank(d: int, neighbours: int, slots: int) -> GroupSearch:
        return _blank_search(d, neighbours, slots, shift, batch)

    def search_of(variables: Sequence[int], neighbours: Sequence[int], is_extra: bool) -> GroupSearch:
        has_few = is_extra or dimension > _FEW_VARIABLES or len(variables) > _LARGE_GROUP
        search = blank(len(variables), len(neighbours), _FEW_SLOTS if has_few else _MANY_SLOTS).clone()
        search.variables, search.neighbours, search.is_extra = variables, neighbours, is_extra
        search.most_trackers = EXTRA_TRACKERS if is_extra else MOST_TRACKERS
        return search

    extra, own = [count] if layout.whole_share else [], count - layout.extras
    searches = [
        search_of(group, [*neighbours, *extra], index >= own)
        for index, (group, neighbours) in enumerate(zip(layout.groups, layout.neighbours, strict=True))
    ]
    return [*searches, search_of(range(dimension), range(count), True)] if extra else searches


def _blank_search(d: int, neighbours: int, slots: int, shift: ShiftEstimate, batch: int) -> GroupSearch:
    vectors = dict.fromkeys(("best", "mean", "velocity", "anchor"), zeros(d))
    return GroupSearch(
        most_trackers=MOST_TRACKERS,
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
