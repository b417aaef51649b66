"""What a `Solver` evaluates next, and what follows from the values."""

import math
from copy import copy
from dataclasses import dataclass
from typing import Self

import numpy as np

from lsdop.algorithms.python_driver import ASKED, ENDLESS, TOLD, PythonDriver
from lsdop.decomposition.resolution import DEVIATIONS_PER_NOISE, HUGE
from lsdop.errors import InputError
from lsdop.solver.audit import MANY_VARIABLES, Audit
from lsdop.solver.beacons import Beacons, Guard
from lsdop.solver.readings import Readings
from lsdop.solver.survey import Survey
from lsdop.solver.unrest import Repeats, Smoother

# In evaluations per variable, with two more variables counted.
_FIRST_AUDIT, _REFRESH = 5, 20
_TURNS_PER_REFRESH = 5
_SUSPICIOUS_STREAK = 2
_NOISY = (
    "Two readings of one point differ, by up to {:.2g}, so the objective is treated as noisy. Declare that "
    'with noise="auto" or a number, or with drift=True if it changes all the time.'
)
_DRIFTING = (
    "The objective changes all the time, so it is treated as drifting. Declare that with drift=True, and add "
    'noise="auto" if it is noisy too.'
)
_NO_FIT = (
    "The decomposition cannot fit between the objective's changes: "
    'give known `groups`, pass drift=True, or use framework="t".'
)


@dataclass(eq=False)
class Agenda:
    """A step works on a `draft`, which replaces the agenda only when it is complete.

    Drafts share their driver, whose `ask` and `tell` cannot be interrupted. Any other change to it must come
    after `detach`.
    """

    beacons: Beacons
    detect_changes: bool
    evaluations: int = 0  # up to the driver's count `told`
    changes: int = 0
    asked: int = 0  # rows that await values, unless they are the search's

    # In the order of their turns.
    start: Readings | None = None
    repeats: Repeats | None = None
    guard: Guard | None = None
    survey: Survey | None = None
    audit: Audit | None = None
    smoother: Smoother | None = None

    wary: bool = False  # see `first_agenda`
    check_groups: bool = False
    measure_noise: bool = False
    suspects_drift: bool = False  # behind undeclared noise
    streak: int = 0  # checks in a row that found a change
    warned: bool = False
    record: np.ndarray | None = None  # the best point beside the search
    record_value: float = -math.inf  # greater is better
    pending: Readings | None = None  # a batch of fixed size

    def attach(self, driver: PythonDriver) -> None:
        """These are not stored with the fields."""
        self.driver, self.told = driver, driver.counts[TOLD]
        self.notice: Warning | InputError | None = None  # for the user, once the draft stands

    def draft(self) -> Self:
        draft = copy(self)
        vars(draft).update({name: copy(x) for name, x in vars(self).items() if isinstance(x, Readings)})
        draft.survey, draft.notice = self.survey and self.survey.twin(), None
        draft._catch_up()
        return draft

    def detach(self) -> None:
        self.driver = self.driver.twin()

    def begin_search(self, groups: list[list[int]] | None) -> None:
        """With one group, if none are given."""
        self.detach()
        driver, dimension = self.driver, len(self.driver.free)
        driver.begin(groups or [list(range(len(driver.box[0])))])
        self.guard = self.survey = self.audit = None
        if self.check_groups and len(self._free_groups()) > 1:
            self.audit = Audit(self.beacons.points[:1], _FIRST_AUDIT * (dimension + 2))
        self._cope()

    @property
    def awaited(self) -> int:
        return self.asked or self.driver.counts[ASKED]

    def allowance(self) -> int:
        """How many points the search or the survey may ask for before something else is due."""
        if self.start or self.repeats:
            return 0
        return min([each.countdown for each in self._timed()], default=ENDLESS)

    def corner_on_edge(self) -> int | None:
        """Which of the rows asked for is the box's very corner, where the objective may prove undefined."""
        if self.survey and self.survey.on_edge and self._source() is self.guard and self.guard:
            return None if self.guard.known else len(self.guard.ask()) - 1
        return None

    def ask(self) -> np.ndarray:
        if self.survey:
            self.survey.stale = False
        if source := self._source():
            rows = source.ask(self.allowance()) if isinstance(source, Survey) else source.ask()
            self.asked = len(rows)
            return rows
        if self.driver.algorithm.needs_room:
            self.driver = copy(self.driver)
        return self.driver.ask(self.allowance())

    def guess(self, count: int) -> np.ndarray:
        """Values for the rows asked for, from which the next rows may be foreseen."""
        if source := self._source():
            return source.guess(count)
        exchange = self.driver.exchange
        return np.full(count, exchange.sign * exchange.best if math.isfinite(exchange.best) else 0.0)

    def tell(self, values: np.ndarray) -> None:
        """Take finite values for the first rows asked for."""
        if self.survey and self.survey.stale:
            self.survey.stale = False
            self.pass_over(len(values))
            return
        if not (source := self._source()):
            self.driver.tell(values)
            self._catch_up()
            return
        if source is not self.beacons:
            rows = source.ask(len(values)) if isinstance(source, Survey) else source.ask()
            self.note(rows, values)
        self.evaluations, self.asked = self.evaluations + len(values), 0
        values, noise = np.clip(values, -HUGE, HUGE), self.beacons.tolerance
        if isinstance(source, Survey):
            self._take_probes(source, values)
        elif isinstance(source, Beacons):
            self._check(source, values)
        elif isinstance(source, Repeats):
            if source.tell(values):
                self._judge(source)
        elif isinstance(source, Audit):
            if source.tell(values, noise):
                self._merge_groups(source)
        elif isinstance(source, Smoother):
            if source.tell(self.driver.exchange.sign * values, noise):
                self._refresh(source)
        else:
            self.start = None

    def note(self, rows: np.ndarray, values: np.ndarray) -> None:
        """Keep the best point that the algorithm does not see. A lucky or stale value must not outlast it."""
        signed = self.driver.exchange.sign * values
        if signed.max() > self.record_value and (self.survey or not self._restless):
            self.record, self.record_value = rows[signed.argmax()].copy(), float(signed.max())

    def pass_over(self, count: int) -> None:
        """Count evaluations that were made in vain, and withdraw the rows asked for."""
        self.evaluations, self.asked, self.driver.counts[ASKED] = self.evaluations + count, 0, 0
        for each in self._timed():
            each.countdown -= count

    def notify_change(self, reported: bool = True) -> None:
        self.changes, self.asked, self.record_value = self.changes + 1, 0, -math.inf
        (self.guard or self.beacons).forget()
        if self.repeats and not self.repeats.begin_again():
            self.repeats = None
        if self.guard and self.survey:
            self.survey.notify_change()
            if self.guard.tighten():
                return
            if reported:
                self.notice = InputError(_NO_FIT)
            else:
                self._find_drift()
            return
        self._withdraw()
        if self.smoother:
            self.smoother.forget()
            self.smoother.countdown = self.smoother.interval
        self.record = None
        self.driver.follow_change()

    def deploy(self) -> None:
        if not self.survey:
            self._withdraw()
            self.driver.deploy()

    def reverse(self) -> None:
        """From maximizing to minimizing, or back."""
        self.detach()
        self.driver.exchange.sign *= -1
        self.driver.exchange.best = self.record_value = -math.inf

    def switch_detection(self, on: bool) -> None:
        """A check waits for the rows that await values. If those are the beacons, they are withdrawn."""
        if on and not self._watch:
            self.beacons.countdown = self.awaited
        elif not on and self.asked and self._source() is self.beacons:
            self.asked = 0
        self.detect_changes = on

    def solution(self) -> np.ndarray:
        driver = self.driver
        if self.smoother and self.smoother.mean is not None and self.smoother.weight > 1:
            return self.smoother.mean.copy()
        if not driver.algorithm:
            return driver.to_box(driver.context) if self.record is None else self.record.copy()
        # Where the context vector waits for a deployment, the solution is better than the values told.
        comparable = (
            driver.algorithm.moves_context or len(driver.groups or ()) == 1 or not driver.counts[TOLD]
        )
        if self.record is not None and comparable and self.record_value >= driver.exchange.best:
            return self.record.copy()
        return driver.solution()

    @property
    def _restless(self) -> bool:
        return bool(self.driver.hints.get("noisy") or self.driver.hints.get("drifting"))

    @property
    def _watch(self) -> Beacons | None:
        watching = (self.detect_changes or self.suspects_drift) and not self.driver.hints.get("drifting")
        return self.guard or (self.beacons if watching else None)

    def _timed(self) -> list[Beacons | Audit | Smoother]:
        return [each for each in (self._watch, self.audit, self.smoother) if each]

    def _catch_up(self) -> None:
        """With the search's evaluations, which go on without the agenda."""
        count, self.told = self.driver.counts[TOLD] - self.told, self.driver.counts[TOLD]
        self.evaluations += count
        for each in self._timed():
            each.countdown -= count

    def _source(self) -> Readings | Survey | None:
        """Whose turn it is, or None for the search's."""
        if first := self.start or self.repeats:
            return first
        due = next((each for each in self._timed() if each.countdown <= 0), None)
        if isinstance(due, Audit) and not due.begun:
            due.begin(self.driver.solution(), self._free_groups())
        elif isinstance(due, Smoother) and not due.begun:
            if not self.driver.hints.get("noisy"):
                self._refresh(due)
                return None
            due.begin(self.driver.solution())
        return due or self.survey

    def _free_groups(self) -> list[list[int]]:
        free = set(self.driver.free.tolist())
        return [group for group in self.driver.groups or () if free.intersection(group)]

    def _withdraw(self) -> None:
        self.detach()
        self.asked = 0
        for each in (self.audit, self.smoother):
            if each:
                each.withdraw()

    def _take_probes(self, survey: Survey, values: np.ndarray) -> None:
        assert self.guard
        was_on_edge = survey.on_edge
        survey.tell(values)
        self.guard.countdown = 0 if survey.finished else self.guard.countdown - len(values)
        if was_on_edge and not survey.on_edge:
            self._guard_anew(survey)

    def _guard_anew(self, survey: Survey) -> None:
        self.guard = Guard.beside(self.beacons, survey.corner)
        self.detach()
        self.driver.keep_off_edges()

    def _check(self, watch: Beacons, values: np.ndarray) -> None:
        changed, survey = watch.tell(values), self.survey
        if survey and survey.on_edge and watch.known and abs(watch.known[-1]) >= HUGE:
            survey.go_inside()
            self._guard_anew(survey)
        elif changed and not (survey or self.detect_changes):
            self._find_drift()
        elif changed:
            self.notify_change(reported=False)
            self.streak += 1
            if self.streak == _SUSPICIOUS_STREAK:
                self.repeats = Repeats(self.beacons.points, expected=False)
        elif changed is not None:
            self.streak = 0
            if survey and self.guard:
                self._confirm(survey, self.guard)

    def _confirm(self, survey: Survey, guard: Guard) -> None:
        if survey.confirm():
            guard.fruitless_changes = 0
        if survey.finished:
            self.beacons.take_over(guard)
            self.begin_search(survey.groups())

    def _judge(self, repeats: Repeats) -> None:
        self.repeats, hints = None, self.driver.hints
        beyond_tolerance = repeats.vary(self.beacons.tolerance)
        if not repeats.vary() or (hints.get("noisy") and not beyond_tolerance):
            return
        if repeats.are_smooth() and not hints.get("drifting"):
            if beyond_tolerance:
                self._find_drift()
            return
        if beyond_tolerance:
            self.beacons.tolerance = repeats.noise()
            if not (self.measure_noise or hints.get("drifting")):
                self._warn(_NOISY.format(repeats.widest_gap()))
                self.suspects_drift = True
        self._hint(noisy=True)
        self.beacons.forget()
        if self.survey and self.wary and len(self.driver.free) <= MANY_VARIABLES and repeats.are_notable():
            # One population averages the noise over all variables at once, and each group would by itself.
            self.begin_search(None)
        elif self.survey:
            self.survey.allow_for_noise(self.beacons.tolerance / DEVIATIONS_PER_NOISE)
            self._guard_anew(self.survey)

    def _find_drift(self) -> None:
        self._warn(_DRIFTING)
        self._hint(drifting=True)
        if self.survey:
            self.begin_search(None)

    def _warn(self, message: str) -> None:
        if not self.warned:
            self.warned, self.notice = True, UserWarning(message)

    def _hint(self, **hints: bool) -> None:
        self.detach()
        self.driver.hint(**hints)
        if not self.survey:
            self._cope()

    def _cope(self) -> None:
        """Step in for an algorithm that does not handle the objective's noise or drift itself."""
        driver = self.driver
        if self._restless:
            self.record, self.record_value = None, -math.inf
        present = {
            name for name, hint in [("noise", "noisy"), ("drift", "drifting")] if driver.hints.get(hint)
        }
        if present - driver.framework.handles and not self.smoother:
            interval = self._refresh_interval()
            self.smoother = Smoother(self.beacons.points[:0], interval, countdown=interval)

    def _refresh(self, smoother: Smoother) -> None:
        self._withdraw()
        self.driver.follow_change()
        smoother.countdown = smoother.interval = self._refresh_interval()

    def _refresh_interval(self) -> int:
        """A change has every individual evaluated again, which must leave time for the search."""
        individuals = sum(len(view.positions) for view in self.driver.algorithm.views())
        return max(_REFRESH * (len(self.driver.free) + 2), _TURNS_PER_REFRESH * individuals)

    def _merge_groups(self, audit: Audit) -> None:
        solution = self.solution()
        self.detach()
        if audit.rounds and audit.felt:
            self.driver.start_from(solution)
        self.begin_search(None)
