"""How a group spends the evaluations that the race of its trackers leaves over.

A restart looks for a new peak. A retry climbs the leader's peak again with wider steps, in case it is a
ripple on a larger one. A refresh lets a tracker that is out of the race catch up with its peak.
"""

import math

from lsdop.algorithms.race.archive import SCOUT, Archive
from lsdop.algorithms.race.rules import Rules
from lsdop.algorithms.race.shape import clear
from lsdop.engine.elementary import scalar_exp
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats
from lsdop.engine.vectors import WORST, copy_matrix, copy_vector, read_column

# The purpose of a generation.
RACE, RESTART, RETRY, REFRESH = range(4)
PURPOSES = 4
_FADING = 0.9  # of efforts, yields and valleys, per change
_CANDIDATES = 2  # per variable, for the start of a restart
_RESTART_SIGMA = 0.5  # as a share of the distance to the nearest tracker
_RESTART_NARROWING = 1.0  # the logarithm of the most by which that is narrowed
_FOUND = 0.03  # a scout that has shrunk its σ by this factor is on a peak
_RETRY_SIGMAS = (1.4, 4.0)  # logarithms, in shifts per variable
_RETRY_SHARE_EARNED = 0.7
_NOTABLE = 0.1  # of what a change costs the leader
_HIDDEN_GAIN = 0.002  # of that too: what retries and refreshes are credited with beyond their own gains
_PROMISE = 0.3  # the share of its potential that a new leader is credited with
_SINGLE_PEAK_SHARE = 0.3  # of a grant, while nothing hints at a second peak
_CLIMBING_SHARE = 0.1  # of a grant, while the first climb goes on
_FRUITLESS = 20  # evaluations per variable that halve the grants, if they have found one peak only
_BEHIND = 0.55  # the radius, in shifts, at which a tracker needs a refresh


class Exploration(Archive):
    scouting: int  # the scout's purpose, or RACE while it has none
    found: float  # the radius at which a restart has found its peak
    clearance: float  # this near to a better tracker, a restart is bound for that one's peak
    credit: float  # evaluations granted for exploration
    explored: int  # evaluations before the first change
    efforts: Floats  # evaluations, by purpose
    yields: Floats  # gains of the lead, by purpose

    @inlined
    def receive(self, grant: float, is_static: bool) -> None:
        """Where nothing changes and exploration has not paid, grants shrink with what it has taken."""
        share = 1.0
        if self.yields[RESTART] + self.yields[RETRY] == 0.0:
            share = 1.0 if self.generation.valleys > 1.0 else _SINGLE_PEAK_SHARE
            share /= 1.0 + self.explored / (_FRUITLESS * self.cost() * max(self.trackers, 1) ** 2)
            if is_static and self.trackers and not self._is_done(self.leader()):
                share *= _CLIMBING_SHARE
        self.credit += share * grant * self.cost()

    @inlined
    def charge(self, purpose: int, evaluations: int, is_static: bool) -> None:
        self.credit -= evaluations
        self.efforts[purpose] += evaluations
        self.explored += evaluations * is_static

    @inlined
    def fade(self) -> None:
        """At a change."""
        self.explored = 0
        self.generation.valleys *= _FADING
        for purpose in range(PURPOSES):
            self.efforts[purpose] *= _FADING
            self.yields[purpose] *= _FADING

    @compiled
    def next_exploration(self, rules: Rules, random: Random, steady: bool) -> tuple[int, int]:
        """Its kind, and the slot of the climber that runs it. A scout without a purpose needs `restart`."""
        scouted = self.efforts[RESTART] + self.efforts[RETRY]
        if self.trackers and self.efforts[REFRESH] < rules.upkeep_share * self._standing(REFRESH) * scouted:
            # Under noise or drift, every tracker's value needs readings.
            slot = self._most_hopeful_behind() if steady else 1 + int(random.between(0.0, self.trackers))
            if slot != SCOUT:
                return REFRESH, slot
        if self.scouting == RACE:
            leader = self.leader()
            if leader == SCOUT or not self.efforts[RETRY] < self._retry_share(leader, rules) * scouted:
                return RESTART, SCOUT
            self._retry(leader, rules, random)
        return self.scouting, SCOUT

    @inlined
    def starts_to_screen(self, rules: Rules) -> int:
        return min(_CANDIDATES * len(self.points), len(self.points[0])) if rules.screening else 1

    @compiled
    def restart(
        self, values: Floats, first: int, stop: int, lead: float, rules: Rules, random: Random
    ) -> None:
        """From the point of the batch that the known peaks explain least, unless one leads."""
        scout, chosen, least_ascent = self.climbers[SCOUT], first, math.inf
        for column in range(first, stop):
            read_column(self.points, column, scout.best)
            value = values[column] - lead
            ascent = self.steepest_ascent(value) if self.trackers else -value
            if ascent < least_ascent or value == 0.0:
                chosen, least_ascent = column, WORST if value == 0.0 else ascent
        read_column(self.points, chosen, scout.best)
        # Lengths follow the distance to the nearest tracker, so none needs a scale.
        distance = min(self.nearest(SCOUT)[1], 0.5 * (rules.upper - rules.lower) * math.sqrt(len(scout.best)))
        sigma = _RESTART_SIGMA * distance * scalar_exp(-random.between(0.0, _RESTART_NARROWING))
        self._send_scout(RESTART, max(sigma, self.shift.length), rules)
        self.values[SCOUT], self.clearance = values[chosen] - lead, rules.clearance * distance
        scout.deficit, scout.context_number = 0.0, self.context_number

    @compiled
    def start_from(self, context: Floats, sigma: float, spread: float, rules: Rules) -> None:
        """Add a tracker at the context vector, which is the leader."""
        best = self.climbers[SCOUT].best
        for j in range(len(best)):
            best[j] = context[self.variables[j]]
        self._send_scout(RESTART, sigma, rules)
        self.values[SCOUT], self.climbers[SCOUT].spread = 0.0, spread
        self.post(SCOUT, rules)
        self.admit()

    @compiled
    def review_restart(self, gain: float) -> None:
        """Admit a scout that leads or has found a peak; drop one on a plateau, or bound for a known peak."""
        scout, (rival, distance) = self.climbers[SCOUT], self.nearest(SCOUT)
        if gain > 0.0:
            self.yields[RESTART] += gain + _PROMISE * self.potentials[SCOUT]
        if self.values[SCOUT] >= 0.0:
            self.admit()
        elif not scout.spread or (distance < self.clearance and self.values[rival] >= self.values[SCOUT]):
            self.scouting = RACE
        elif scout.radius() < self.found or scout.is_stuck():
            self.admit()

    @compiled
    def review_retry(self, gain: float, steady: bool) -> None:
        """It goes on while it can win. Only a gain beyond the leader's own hopes counts as its yield."""
        scout = self.climbers[SCOUT]
        self.yields[RETRY] += max(min(gain, -self.bound(self.leader())), 0.0)
        if self.values[SCOUT] >= 0.0:
            if scout.radius() < self.shift.length or scout.is_stuck() or not steady:
                self.admit()
        elif self.bound(SCOUT) <= 0.0:
            self.scouting = RACE

    @inlined
    def admit_if_leading(self) -> None:
        if self.scouting != RACE and self.values[SCOUT] >= 0.0:
            self.admit()

    @inlined
    def admit(self) -> None:
        self.scouting = RACE
        self.admit_scout()

    @inlined
    def _retry_share(self, leader: int, rules: Rules) -> float:
        tracker, earned = self.climbers[leader], self.yields[RETRY]
        if not (rules.retry_share and self._is_done(leader)):
            return 0.0
        others = self.yields[RESTART] + _NOTABLE * tracker.slope * self.shift.length
        bonus = _RETRY_SHARE_EARNED * earned / (earned + others) if earned > 0.0 else 0.0
        return rules.retry_share * self._standing(RETRY) + bonus

    @compiled
    def _standing(self, purpose: int) -> float:
        """A factor up to 1 on a purpose's share. It falls where restarts gain far more per evaluation."""
        if not self.yields[RESTART]:
            return 1.0
        hidden_gain = _HIDDEN_GAIN * self.climbers[self.leader()].slope * self.shift.length
        own = self._gain_rate(purpose) + hidden_gain / self.cost()
        return own / (own + self._gain_rate(RESTART))

    @inlined
    def _gain_rate(self, purpose: int) -> float:
        return self.yields[purpose] / (self.efforts[purpose] + self.cost())

    @inlined
    def _is_done(self, slot: int) -> bool:
        return self.climbers[slot].is_settled(self.shift.length) or self.climbers[slot].is_stuck()

    @inlined
    def _most_hopeful_behind(self) -> int:
        chosen, bound = SCOUT, WORST
        for slot in range(1, self.trackers + 1):
            tracker = self.climbers[slot]
            is_behind = tracker.radius() > _BEHIND * self.shift.length and not tracker.is_stuck()
            if is_behind and self.bound(slot) > bound and (self.potentials[slot] > 0.0 or not tracker.idle):
                chosen, bound = slot, self.bound(slot)
        return chosen

    @inlined
    def _retry(self, leader: int, rules: Rules, random: Random) -> None:
        scout, tracker = self.climbers[SCOUT], self.climbers[leader]
        copy_vector(tracker.best, scout.best)
        shifts = scalar_exp(random.between(_RETRY_SIGMAS[0], _RETRY_SIGMAS[1])) * math.sqrt(len(scout.best))
        self._send_scout(RETRY, shifts * self.shift.length, rules)
        copy_matrix(tracker.shape.axes, scout.shape.axes)

    @compiled
    def _send_scout(self, purpose: int, sigma: float, rules: Rules) -> None:
        scout = self.climbers[SCOUT]
        scout.launch(sigma, rules)
        scout.shape.reset()
        scout.noise.forget()
        clear(scout.velocity)
        scout.slope, scout.age, scout.outdated, scout.bold = 0.0, 0, False, purpose == RESTART
        self.found = max(_FOUND * scout.sigma, min(self.shift.length, 0.3 * scout.sigma))
        self.scouting, self.clearance, self.values[SCOUT], self.potentials[SCOUT] = purpose, 0.0, WORST, 0.0
