"""Decides who gets the next evaluations, in rounds of tightening tolerance.

A round visits every group and refines its favourites while they promise more per evaluation than the round's
threshold, which then halves. Once the urgent work is done, each round also grants evaluations for
exploration. Under noise or drift no peak is ever finished, so there a round gives each group's leader one
generation.

Beside several groups there is one of all variables. It gets turns between theirs, as many as it earns.
"""

import math

from lsdop.algorithms.protocol import Algorithm
from lsdop.algorithms.race.archive import SCOUT
from lsdop.algorithms.race.exploration import RACE, RESTART
from lsdop.algorithms.race.group_search import GroupSearch
from lsdop.algorithms.race.rules import Rules
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.structs import Struct, Table

# What a batch is for, after the probes that it may begin with.
NOTHING, SCREEN, CLIMB, DUEL = range(4)

_TIGHTENING = 0.5
_GAIN_PER_VISIT = 0.12  # a visit ends once its group's priority has fallen by this factor
_URGENT = 0.03  # priorities above this share of the environment's greatest come before any exploration
# Evaluations granted per round and unit of cost. They grow, so that polishing gets less and less.
_FIRST_GRANT, _GRANT_GROWTH, _LARGEST_GRANT = 4.0, 1.2, 30.0
_UNCERTAIN_GRANTS = (0.1, 1.0)  # under noise or drift: before a restart has paid, and after
_ROUND_OFF = 1e-14
_MOST_TRACKERS_UNDER_DRIFT = 4
# The shorter side's turn, in evaluations per unit of cost. Turns grow within an environment, because the
# groups spend the first part of theirs on catching up with the whole vector's moves.
_TURN, _TURN_GROWTH, _LONGEST_TURN = 8.0, 4.0, 128.0
_LARGEST_SHARE, _SHARE_PER_COUPLING, _COUPLING_RATE = 4.0, 4.0, 0.02
_HANDICAPS = (16.0, 2.0)  # where the groups seem independent, and where they interact


class WholeVectorShare(Struct):
    """The whole vector's evaluations per evaluation of the groups. It follows who gains more with them."""

    share: float  # zero if there is no such group
    least_share: float
    # It must gain this many times more than the groups. Part of its gain is only taken away from them.
    handicap: float
    coupling: float  # a running mean of the groups' responses to each other
    has_turn: bool
    turns: int  # that it has had in this environment
    spent: int  # by the side whose turn it is
    earned: float
    groups_rate: float  # gain per evaluation, in their last turn

    @inlined
    def is_over(self, cost: int) -> bool:
        """Whether the other side's turn has come."""
        length = min(_TURN + _TURN_GROWTH * self.turns, _LONGEST_TURN)
        return self.spent >= length * cost * max(1.0, self.share if self.has_turn else 1.0 / self.share)

    @inlined
    def note_response(self, response: float) -> None:
        self.coupling += _COUPLING_RATE * (response - self.coupling)

    @compiled
    def switch(self, round_off: float) -> None:
        rate = self.earned / max(self.spent, 1) if self.earned > round_off else 0.0
        if self.has_turn:
            ratio = min(max(rate / (self.handicap * self.groups_rate), 0.25), 4.0) if rate else 0.25
            least = max(_SHARE_PER_COUPLING * self.coupling / self.handicap, self.least_share)
            self.share = min(max(self.share * ratio, least), _LARGEST_SHARE)
            self.turns += 1
        self.has_turn, self.groups_rate, self.spent, self.earned = not self.has_turn, rate, 0, 0.0


def whole_vector_share(first_share: float, dimension: int, groups_interact: bool) -> WholeVectorShare:
    """In few variables, steps in all of them cost little, and they can follow a slanted wall."""
    ratio = min(8 / dimension, 1.0)
    least = max(0.5 * ratio * ratio * ratio, 2.0**-11)
    return WholeVectorShare(share=first_share, least_share=least, handicap=_HANDICAPS[groups_interact])


class Scheduler(Algorithm):
    task: int
    purpose: int  # of a generation
    context_value: float
    moves: int  # of the context vector
    changes: int
    ties: int  # values in a row that equal the context vector's

    visited: int  # the group that the round has reached
    first_group: int  # of a round
    threshold: float  # of the round
    bar: float  # of the visit; zero at its start
    greatest_left: float  # the greatest priority that the round has passed over
    greatest_seen: float  # in this environment
    grant: float
    explores: bool

    whole: WholeVectorShare
    rules: Rules
    searches: Table[GroupSearch]  # one per group, and that of the whole vector last

    @inlined
    def is_uncertain(self) -> bool:
        return self.noisy or self.drifting

    @inlined
    def round_off(self) -> float:
        return _ROUND_OFF * abs(self.context_value)

    @inlined
    def begin_rounds(self) -> None:
        # The first round only probes.
        self.threshold, self.bar, self.greatest_left, self.greatest_seen = math.inf, 0.0, 0.0, 0.0
        self.first_group, self.grant, self.explores = self.visited, _FIRST_GRANT, False
        self.whole.turns = 0

    @compiled
    def find_work(self) -> None:
        """Set the group, and unless it must be probed first, the task, the climber's slot and the purpose."""
        self.task, self.purpose = NOTHING, RACE
        if self.whole.share and self._serve_whole_vector():
            return
        while not self._serve(self.visited):
            self.visited, self.bar = (self.visited + 1) % (len(self.searches) - (self.whole.share > 0.0)), 0.0
            if self.visited == self.first_group and not self.is_uncertain():
                self._end_round()

    @inlined
    def _serve(self, group: int) -> bool:
        search = self.searches[group]
        if self._enter(group):
            return True
        if self._serve_leader(search) if self.is_uncertain() else self._race(search):
            self.task = CLIMB
        elif self.explores and search.credit > 0.0:
            self._explore(search)
        return self.task != NOTHING

    @compiled
    def _enter(self, group: int) -> bool:
        """Bring a group up to date with the context vector. Returns True if its trackers need probes."""
        self.group, search = group, self.searches[group]
        search.context_number += search.seen_moves != self.moves
        search.seen_moves = self.moves
        if self.context_value > search.flat_at:
            # Another group may have led off the plateau.
            search.disturb(self.context_value - search.flat_at, 0.0)
            search.flat_at = math.inf
            if search.climbers[search.leader()].sigma > search.shift.length:
                search.forget_values(self.context, self.rules)
        if search.foreign_gain:
            search.follow_context(self.context, self.rules)
        return search.probed < search.trackers

    @compiled
    def _explore(self, search: GroupSearch) -> None:
        self.purpose, self.slot = search.next_exploration(self.rules, self.random, not self.is_uncertain())
        self.task = SCREEN if self.slot == SCOUT and search.scouting == RACE else CLIMB

    @inlined
    def _race(self, search: GroupSearch) -> bool:
        self.slot, priority = search.favourite(self.rules.racing, self.round_off())
        self.greatest_seen = max(self.greatest_seen, priority)
        self.bar = max(self.bar, self.threshold, _GAIN_PER_VISIT * priority)
        if priority > 0.0 and priority >= self.bar:
            return True
        self.greatest_left = max(self.greatest_left, priority)
        return False

    @inlined
    def _serve_leader(self, search: GroupSearch) -> bool:
        if self.bar:
            return False
        self.slot, self.bar, self.explores = search.leader(), 1.0, True
        grant = _UNCERTAIN_GRANTS[int(search.yields[RESTART] > 0.0)]
        search.credit = min(search.credit, 0.0) + grant * search.cost()
        if self.drifting:
            search.most_trackers = _MOST_TRACKERS_UNDER_DRIFT
        return self.slot != SCOUT

    @compiled
    def _serve_whole_vector(self) -> bool:
        """Returns False if it is the groups' turn."""
        whole, group = self.whole, len(self.searches) - 1
        search = self.searches[group]
        # On a plateau, such as a penalty's, it may take several groups at once to get off.
        is_lost = self.ties > 2 * search.cost() and not whole.has_turn
        if is_lost or (whole.is_over(search.cost()) and (whole.has_turn or not self.is_uncertain())):
            whole.switch(self.round_off())
            self.ties = 0
        if not whole.has_turn:
            return False
        if self._enter(group):
            return True
        self.slot, priority = search.favourite(True, self.round_off())
        if is_lost:
            self.task, self.purpose = SCREEN, RESTART
        elif priority > 0.0 and not search.climbers[self.slot].is_stuck():
            self.task = CLIMB
        else:
            self._explore(search)
        return True

    @inlined
    def _end_round(self) -> None:
        if self.greatest_left <= _URGENT * self.greatest_seen:
            for group in range(len(self.searches)):
                search = self.searches[group]
                search.receive(self.grant * (not search.is_extra), not self.changes)
            self.grant, self.explores = min(self.grant * _GRANT_GROWTH, _LARGEST_GRANT), True
        if self.greatest_left > 0.0:
            self.threshold = _TIGHTENING * min(self.threshold, self.greatest_left)
        self.greatest_left = 0.0
