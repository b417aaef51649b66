"""`race` as an algorithm that asks and is told: it fills each batch, and hands each value to whom it concerns.

A batch varies one group. It begins with that group's probes, if any are due, and goes on with the task that the
scheduler chose. Every improvement enters the context vector at once, so the solution is good at any moment.
Under noise or drift, the context vector holds each leader's estimate of its top instead.
"""

import math
from collections.abc import Iterator
from typing import Self

from lsdop.algorithms.protocol import PopulationView, check_bytes
from lsdop.algorithms.race.archive import EXTRA_TRACKERS, MOST_TRACKERS, SCOUT
from lsdop.algorithms.race.climber import UNKNOWN
from lsdop.algorithms.race.duel import Duel
from lsdop.algorithms.race.generation import CENTER, CONTEXT, LEAST_PAIRS_UNDER_NOISE, REPEAT, SAMPLES
from lsdop.algorithms.race.group_search import RACE, RESTART, RETRY, UNTESTED, GroupSearch
from lsdop.algorithms.race.scheduler import CLIMB, DUEL, NOTHING, SCREEN, Scheduler
from lsdop.engine.elementary import TINY
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.structs import Floats, Ints, Matrix
from lsdop.engine.vectors import WORST, argmax, copy_vector, read_column, squared_distance, write_column

_PROBING_SHARE = 0.1  # of the interval between changes, which limits the number of trackers
_INTERVAL_RATE = 0.3
_START_SIGMA = 2.0  # from a user's point: in shifts per variable
_LEAD_RATE = 0.4  # of the running mean of a challenger's lead
_EXACT_REPEATS, _NEVER = 200, 1  # if the first so many repeated readings are equal, there is no noise


class Race(Scheduler):
    knows_value: bool  # of the context vector, in this environment
    probes: int  # the first columns of the batch; the very first is the context vector, if it has no value
    gained: float  # by the context vector, in the generation in hand
    duel: Duel
    equal_repeats: int

    changes: int
    elapsed: int  # evaluations since the last change
    interval: float  # between changes; zero while it is not known

    # A point that was evaluated beside the search. If it is better, it is taken between two generations.
    offered: Floats
    offered_value: float
    offer_age: int  # in generations; under noise an offer is only shown, and not for long
    half_step: Floats  # how far each variable may be from the context vector; empty if there is no limit

    @compiled
    def start(self) -> None:
        self._begin_environment()
        if self.warm_start or self.noisy:
            for j in range(0 if self.warm_start else len(self.context)):
                middle = 0.5 * (self.rules.lower + self.rules.upper)
                self.context[j] = middle + self.rules.knobs[18] * (self.context[j] - middle)
            for group in range(len(self.searches)):
                search = self.searches[group]
                sigma = _START_SIGMA * search.shift.length * math.sqrt(len(search.variables))
                search.start_from(self.context, sigma if self.warm_start else math.inf, UNTESTED, self.rules)

    @inlined
    def ask(self) -> Matrix:
        if self.asked and self.batch > self.asked - self.told:
            self._end_batch()
        if not self.asked:
            self._plan()
        return self.searches[self.group].points

    @inlined
    def variables(self) -> Ints:
        return self.searches[self.group].variables

    @compiled
    def tell(self, count: int) -> None:
        search = self.searches[self.group]
        for column in range(self.told, self.told + count):
            self._take(search, column)
        self.told, self.elapsed = self.told + count, self.elapsed + count
        if self.told == self.asked:
            self._end_batch()

    @compiled
    def update_solution(self) -> None:
        copy_vector(self.offered if self.offered_value > self.context_value else self.context, self.solution)

    @compiled
    def deploy(self) -> None:
        """The context vector is the solution already, so the search goes on as it is."""
        self.update_solution()

    @compiled
    def follow_change(self) -> None:
        self._end_batch()
        if self.task == CLIMB:
            self._cut_generation_short(self.searches[self.group])
        self._take_offer()
        self.changes += 1
        if self.rules.learn_interval and self.elapsed:
            self.interval += (self.elapsed - self.interval) * (_INTERVAL_RATE if self.interval else 1.0)
        for group in range(len(self.searches)):
            search = self.searches[group]
            affordable = _PROBING_SHARE * self.interval * len(search.variables) / len(self.context)
            most = int(min(max(affordable, 2.0), MOST_TRACKERS)) if self.interval else MOST_TRACKERS
            search.follow_change(self.context, self.rules, EXTRA_TRACKERS if search.is_extra else most)
            self.needs_room |= search.is_full()
        self.elapsed = 0
        self._begin_environment()

    def with_room(self) -> Self:
        check_bytes(2 * self.nbytes, "use smaller groups")
        return self.replace(needs_room=False, searches=[search.with_room() for search in self.searches])

    def views(self) -> Iterator[PopulationView]:
        for search in self.searches:
            for slot, climber in enumerate([] if search.is_extra else search.climbers[: search.trackers + 1]):
                value, mean = search.values[slot], climber.mean.clip(self.rules.lower, self.rules.upper)
                active = slot == SCOUT or bool(value + search.potentials[slot] > 0.0)
                value += self.context_value if self.knows_value else math.nan
                yield PopulationView(search.variables, slot != SCOUT, active, mean[None], climber.best, value)

    @inlined
    def _begin_environment(self) -> None:
        self.task, self.knows_value, self.offered_value, self.duel.is_open = NOTHING, False, WORST, False
        self.begin_rounds()

    @compiled
    def _take_offer(self) -> None:
        if self.knows_value and self.offered_value > self.context_value and not self.is_uncertain():
            distance = math.sqrt(squared_distance(self.offered, self.context))
            for group in range(len(self.searches)):
                self.searches[group].disturb(self.offered_value - self.context_value, distance)
            copy_vector(self.offered, self.context)
            self.context_value, self.context_jumped = self.offered_value, True

    # Asking

    @compiled
    def _plan(self) -> None:
        """Fill the next batch: exactly `batch` points if that is set, and else as many as the task has."""
        if not self.knows_value:
            self.group = self.visited
            if self.searches[self.group].foreign_gain:
                self.searches[self.group].follow_context(self.context, self.rules)
        elif self.duel.is_open:
            self.task = DUEL
        elif self.task == NOTHING:
            self._take_offer()
            self.find_work()
            if self.task == CLIMB:
                self._begin_generation(self.searches[self.group], False)
        search = self.searches[self.group]
        self.asked = self.probes = self._write_probes(search)
        if 0 < self.probes < self.batch:
            self._fill_after_probes(search)
        room = self.batch - self.probes if self.batch else len(search.points[0])
        if self.task == CLIMB:
            # Each batch that is cut short adds samples, and the generation has room for one batch more.
            if self.batch and search.generation.cursor - SAMPLES + room > len(search.generation.overshoots):
                self._begin_generation(search, False)
            self.asked += self._write_samples(search, room)
        elif self.task == SCREEN:
            self.asked += self._write_starts(
                search, room if self.batch else search.starts_to_screen(self.rules)
            )
        elif self.task == DUEL:
            self.asked += self._write_duel(search, room if self.batch else 2)
        if len(self.half_step):
            self._limit_steps(search)

    @inlined
    def _write_probes(self, search: GroupSearch) -> int:
        first = int(not self.knows_value)
        if first:
            self._write_context(search, 0)
        count = min(search.trackers - search.probed, (self.batch or len(search.points[0])) - first)
        for number in range(count):
            write_column(search.climbers[search.probed + 1 + number].best, search.points, first + number)
        return first + count

    @compiled
    def _fill_after_probes(self, search: GroupSearch) -> None:
        """Their values are not in yet, so the rest of the batch goes to the last leader."""
        if search.trackers:
            self.task, self.purpose, self.slot = CLIMB, RACE, 1
            self._begin_generation(search, True)
        else:
            self.task, self.purpose = SCREEN, RESTART

    @compiled
    def _begin_generation(self, search: GroupSearch, is_unprobed: bool) -> None:
        climber, generation, lead = search.climbers[self.slot], search.generation, search.values[self.slot]
        climber.prepare(generation, self.rules, self.random)
        if len(self.half_step):
            climber.confine(self.context, search.variables, self.half_step, self.rules)
        self.gained, generation.uncertain = 0.0, self.is_uncertain()
        generation.samples = 2 * len(search.variables)
        generation.cursor, generation.stop = CENTER, generation.closing() + self.drifting
        generation.earlier_record = WORST if is_unprobed else self.context_value + lead
        if generation.uncertain:
            leads = is_unprobed or (self.slot != SCOUT and self.slot == search.leader())
            generation.cursor = CONTEXT if not leads else REPEAT if self.noisy else CENTER
            pairs = int(min(1.0 / climber.gain, LEAST_PAIRS_UNDER_NOISE))
            generation.add_samples(max(2 * pairs - generation.samples, 0), self.random)
        elif climber.deficit != UNKNOWN and generation.earlier_record > WORST:
            # Only in an exact sum would the centre's value outlast the moves of other groups.
            if climber.context_number == search.context_number or climber.deficit == lead == 0.0:
                generation.cursor, generation.readings[CENTER] = (
                    SAMPLES,
                    generation.earlier_record - climber.deficit,
                )

    @compiled
    def _write_samples(self, search: GroupSearch, room: int) -> int:
        climber, generation = search.climbers[self.slot], search.generation
        if self.batch and generation.stop - generation.cursor < room:
            generation.add_samples(room - (generation.stop - generation.cursor), self.random)
        count = min(generation.stop - generation.cursor, room)
        for number in range(count):
            if generation.cursor + number == CONTEXT:
                self._write_context(search, self.probes + number)
            else:
                point = climber.sample(generation.cursor + number, generation, self.rules)
                write_column(point, search.points, self.probes + number)
        return count

    @compiled
    def _write_starts(self, search: GroupSearch, count: int) -> int:
        """Random points, from which a restart is chosen."""
        for column in range(self.probes, self.probes + count):
            draws = self.random.uniforms(len(search.variables))
            for j in range(len(search.variables)):
                least, greatest = self._range_of(search.variables[j])
                search.points[j, column] = least + (greatest - least) * draws[j]
        return count

    @compiled
    def _write_duel(self, search: GroupSearch, count: int) -> int:
        for column in range(count):
            if (self.duel.readings + column) & 1:
                write_column(search.candidate, search.points, column)
            else:
                self._write_context(search, column)
        return count

    @compiled
    def _write_context(self, search: GroupSearch, column: int) -> None:
        for j in range(len(search.variables)):
            search.points[j, column] = self.context[search.variables[j]]

    @compiled
    def _limit_steps(self, search: GroupSearch) -> None:
        """With half of the step, the rest of a batch stays in reach when one of its points is taken."""
        for j in range(len(search.variables)):
            least, greatest = self._range_of(search.variables[j])
            for column in range(self.asked):
                search.points[j, column] = min(max(search.points[j, column], least), greatest)

    @inlined
    def _range_of(self, variable: int) -> tuple[float, float]:
        x, step = self.context[variable], self.half_step[variable] if len(self.half_step) else math.inf
        return max(x - step, self.rules.lower), min(x + step, self.rules.upper)

    # Telling

    @inlined
    def _take(self, search: GroupSearch, column: int) -> None:
        """One value, at once, since the rest of its batch may never come."""
        value = self.values[column]
        if not self.knows_value:
            self.knows_value, self.context_value = True, value
            return
        gap = value - self.context_value
        self.ties = 0 if gap else self.ties + 1
        if column < self.probes:
            search.take_probe(column, gap, self.is_uncertain(), self.rules)
        elif self.task == CLIMB:
            search.take_sample(self.slot, column, value, gap)
        elif self.task == DUEL:
            self.duel.take(value)
        if gap > 0.0 and not self.is_uncertain():
            self._move_context(search, column, value)
        elif gap > 0.0 and self.task == CLIMB and self.purpose == RACE and not self.drifting:
            self._show_clear_lead(search, column, value)

    @compiled
    def _show_clear_lead(self, search: GroupSearch, column: int, value: float) -> None:
        """While the leader's steps stand out from the noise, its best recent sample serves as the solution."""
        leader = search.climbers[self.slot]
        if not leader.noise.is_averaging and value > max(
            self.offered_value, self.context_value + leader.noise.luck()
        ):
            copy_vector(self.context, self.offered)
            for j in range(len(search.variables)):
                self.offered[search.variables[j]] = search.points[j, column]
            self.offered_value, self.offer_age = value, 0

    @compiled
    def _move_context(self, search: GroupSearch, column: int, value: float) -> None:
        gain, squares = value - self.context_value, 0.0
        for j in range(len(search.variables)):
            squares += (search.points[j, column] - self.context[search.variables[j]]) ** 2
            self.context[search.variables[j]] = search.points[j, column]
        search.raise_lead(gain)
        self.context_value, self.gained = value, self.gained + gain
        self.whole.earned += gain
        self.moves = search.seen_moves = self.moves + 1
        search.own_gain, search.own_move = search.own_gain + gain, max(search.own_move, squares)

    @compiled
    def _end_batch(self) -> None:
        """Act on the values that are in."""
        search, count = self.searches[self.group], self.told - self.probes
        self.whole.spent += self.told
        if search.own_gain:
            self._disturb_neighbours(search, search.own_gain, math.sqrt(search.own_move))
        if count > 0 and self.purpose != RACE:
            search.credit, search.explored = (
                search.credit - count,
                search.explored + count * (not self.changes),
            )
            search.efforts[self.purpose] += count
        if self.task == CLIMB and count >= 0:
            if search.generation.cursor == search.generation.stop:
                self._step(search, self.batch > 0)
        elif self.task == DUEL:
            self._judge_duel(search)
        else:
            if count > 0:
                self._choose_start(search)
            self.task = NOTHING
        self.asked = self.told = self.probes = 0

    @compiled
    def _disturb_neighbours(self, search: GroupSearch, gain: float, distance: float) -> None:
        search.own_gain = search.own_move = 0.0
        for index in range(len(search.neighbours)):
            self.searches[search.neighbours[index]].disturb(gain, distance)

    @compiled
    def _choose_start(self, search: GroupSearch) -> None:
        if self.is_uncertain():
            column = self.probes
            for other in range(self.probes, self.told):
                column = other if self.values[other] > self.values[column] else column
            read_column(search.points, column, search.candidate)
            search.candidate_value, self.slot = self.values[column], SCOUT
            self._challenge(search)
        search.restart(self.values, self.probes, self.told, self.context_value, self.rules, self.random)

    @compiled
    def _cut_generation_short(self, search: GroupSearch) -> None:
        """At a change: step by the pairs that are complete, or short environments would teach nothing."""
        generation = search.generation
        samples = min(generation.cursor - SAMPLES, generation.samples) & -2
        if samples > 0 and not self.drifting and not search.climbers[self.slot].age:
            generation.samples, generation.stop = samples, SAMPLES + samples
            self._step(search, True)

    @compiled
    def _step(self, search: GroupSearch, untried: bool) -> None:
        """Give a climber the values that it asked for."""
        climber, generation = search.climbers[self.slot], search.generation
        generation.record = self.context_value + search.values[self.slot]
        if generation.stop > generation.trials():
            if not climber.choose_step(generation, self.rules):
                return
        else:
            if generation.uncertain:
                self._weigh_readings(search)
            generation.differentiate()
            climber.note_slope(generation.spread(), search.shift.length)
            search.flat_at = math.inf if generation.steepness or generation.magnitude else self.context_value
            if not climber.plan_step(generation, self.rules, untried):
                return
        self._end_generation(search)

    @compiled
    def _weigh_readings(self, search: GroupSearch) -> None:
        """Under noise or drift, a value counts only against the context vector's, read beside it."""
        climber, generation, leader = search.climbers[self.slot], search.generation, search.leader()
        readings, (best, best_value) = generation.readings, argmax(generation.values(), generation.samples)
        if readings[CENTER] > best_value:
            best, best_value = CENTER - SAMPLES, readings[CENTER]
        if self.noisy:
            is_exact = generation.samples > 2 * self.ties and self.equal_repeats >= 0
            self.equal_repeats = (
                self.equal_repeats + is_exact if readings[REPEAT] == readings[CENTER] else -_NEVER
            )
            climber.noise.clean(generation, climber.gain, self.rules)
        if self.slot == leader and leader != SCOUT:
            self._estimate_value(readings[CENTER], climber.gain, climber.noise.deviation)
        else:
            doubt = self.rules.knobs[19] * search.climbers[leader].noise.deviation
            gap, known = readings[CENTER] - readings[CONTEXT] - doubt, search.values[self.slot]
            lead = known + _LEAD_RATE * (gap - known) if known > WORST else gap
            search.values[self.slot] = min(lead, -TINY)
            if lead > 0.0 and not self.duel.is_open:
                copy_vector(climber.best, search.candidate)
                search.candidate_value = math.inf
        if not self._challenge(search) and (self.drifting or best_value > search.candidate_value):
            copy_vector(climber.sample(SAMPLES + best, generation, self.rules), search.candidate)
            search.candidate_value = best_value
            if self.slot != leader:
                self._challenge(search)
        if self.drifting:
            generation.remove_trend()

    @inlined
    def _estimate_value(self, reading: float, gain: float, deviation: float) -> None:
        gap = reading - self.context_value
        self.context_value += gap if abs(gap) > 4.0 * deviation else min(2.0 * gain, 1.0) * gap

    @compiled
    def _challenge(self, search: GroupSearch) -> bool:
        """Open a duel if the candidate's reading is more than luck or the leader's own progress explains."""
        leader = search.climbers[search.leader()]
        if search.candidate_value > self.context_value + leader.noise.luck() + self.drifting * leader.spread:
            self.duel.open(leader.noise.deviation)
        return self.duel.is_open

    @compiled
    def _judge_duel(self, search: GroupSearch) -> None:
        duel = self.duel
        if duel.is_won():
            gain = max(duel.candidate_value - duel.context_value, TINY)
            search.yields[RESTART] += gain * (self.purpose == RESTART)
            self.context_value = duel.candidate_value
            self._set_context(search, search.candidate)
            search.take_winner(self.slot, gain, self.context, self.rules)
            self.needs_room = search.is_full()
        if duel.is_won() or duel.is_lost():
            self.task, duel.is_open, search.candidate_value = NOTHING, False, WORST

    @compiled
    def _set_context(self, search: GroupSearch, part: Floats) -> None:
        for j in range(len(search.variables)):
            least, greatest = self._range_of(search.variables[j])
            part[j] = self.context[search.variables[j]] = min(max(part[j], least), greatest)
        self._disturb_neighbours(search, TINY, 0.0)

    @compiled
    def _end_generation(self, search: GroupSearch) -> None:
        slot, climber, self.task = self.slot, search.climbers[self.slot], NOTHING
        moved, climber.context_number = climber.idle <= search.generation.stop, search.context_number
        if search.generation.uncertain:
            climber.settle_on_mean(self.rules, self.drifting)
            if slot == search.leader() and slot != SCOUT:
                self._set_context(search, climber.best)
                moved, climber.idle, self.offer_age = True, 0, self.offer_age + 1
                if self.offer_age > 3 or climber.noise.is_averaging:
                    self.offered_value = WORST
        elif slot != SCOUT and search.values[slot] == 0.0:
            if search.review_response(self.gained, climber.idle, self.rules):
                self.whole.coupling += 0.02 * (search.response - self.whole.coupling)
            climber.return_if_lost(search.generation, self.round_off(), self.rules)
        search.post(slot, self.rules)
        if self.purpose == RESTART:
            # Before the first change every peak is new, which says nothing of the prospects.
            search.review_restart(self.gained if self.changes else 0.0)
        elif self.purpose == RETRY:
            search.review_retry(self.gained, not self.is_uncertain())
        elif moved:
            search.exclude(slot)
        self.needs_room = search.is_full()
        if self.equal_repeats >= _EXACT_REPEATS and not self.drifting:
            self.noisy, self.equal_repeats = False, -1
            for group in range(len(self.searches)):
                self.searches[group].disturb(UNTESTED, 0.0)
                self.searches[group].forget_values(self.context, self.rules)
            self._begin_environment()
