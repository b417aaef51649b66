"""Learns which variables interact while `race` searches, and gives it groups from what it has learned."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Self, cast

import numpy as np

from lsdop.algorithms.race.examination import examine, examine_halves
from lsdop.algorithms.race.graph import Finding, InteractionGraph
from lsdop.algorithms.race.interactions import Probing, Site, prepare_site
from lsdop.algorithms.race.layout import components, disjoint, layout_of
from lsdop.algorithms.race.rules import FEW_VARIABLES
from lsdop.decomposition.stream import Stream
from lsdop.search.driver import ENDLESS
from lsdop.search.exchange import compressed
from lsdop.search.wrapper import Wrapper

if TYPE_CHECKING:
    from lsdop.algorithms.race.settings import RaceSettings

# Pauses before a pass, in evaluations per variable. They grow while passes find nothing new.
_HEAD_START, _HEAD_START_OF_GIVEN_GROUPS, _SHORTEST_PAUSE, _LONGEST_PAUSE, _GROWTH = 5, 100, 20, 5000, 4
# The scale of each pass, as a share of the box. Heavy terms hide light ones, but less so near the solution.
_REACHES, _REACHES_WHILE_HIDDEN = (1.0, 1.0, 0.05), (1.0, 1e-2, 1e-4, 1e-6)
_LONGEST_PASS = 100  # evaluations per variable; faint links everywhere would take many more
_PAUSE_PER_PROBE = 2  # so a costly pass is followed by a long pause
_HALVES = -1  # in the queue, it stands for the test of one half of the variables against the other
_NONE = np.empty(0, dtype=int)
_FIRST_WHOLE_SHARES = (1 / 16, 1.0)  # where the groups seem independent, and where they interact


class _Replay:
    """A running test, as a cache: its generator can be neither copied nor pickled, and Ctrl-C ends it."""

    def __init__(self, probing: Probing[Any]) -> None:
        self.probing, self.told, self.result, self.is_busy = probing, 0, None, False
        self._send(None)

    def catch_up(self, values: tuple[float, ...]) -> None:
        while self.rows is not None and self.told + len(self.rows) <= len(values):
            start, self.told = self.told, self.told + len(self.rows)
            self._send(np.array(values[start : self.told]))

    def _send(self, values: Any) -> None:
        try:
            self.rows: np.ndarray | None = self.probing.send(values)
        except StopIteration as end:
            self.rows, self.result = None, end.value


@dataclass(eq=False)
class StructureLearning(Wrapper):
    """A pass prepares a site, and there tests one variable of each clique and every untested one.

    After each test, the search gets as many evaluations as the test took. A change repeats the test in hand.
    """

    seed: int
    graph: InteractionGraph
    has_groups: bool = False  # they were given, or a pass has ended
    next_turn: int = 0  # by the driver's count
    pause: int = 0
    passes: int = 0
    tests: int = 0
    failures: int = 0  # tests in a row that a change has spoiled
    spent_before_pass: int = 0
    found_links: bool = False  # in this pass
    has_changed: bool = False  # whether the objective has changed, which may remove links
    doubted: tuple[int, ...] = ()  # variables whose last test missed half of their known links
    base: np.ndarray | None = None  # of the pass under way
    noise: float = 0.0
    site: Site | None = None
    # The variables that the pass has yet to test. The next one stands last.
    queue: np.ndarray = field(default_factory=lambda: _NONE)
    values: tuple[float, ...] = ()  # of the test under way; greater is better
    _replay: Any = field(default=None, repr=False)

    def start(self, has_groups: bool) -> Self:
        driver = self.driver
        self.has_groups, self.pause, self.base, self.site = has_groups, 0, None, None
        self.graph = InteractionGraph.of_groups(len(driver.free), driver.free_groups() if has_groups else [])
        self.passes = 0
        head_start = _HEAD_START_OF_GIVEN_GROUPS if has_groups else _HEAD_START
        self.next_turn = driver.evaluations + head_start * (len(driver.free) + 2)
        self._drop_test()
        return self

    @property
    def is_settled(self) -> bool:
        """Whether no test could change the groups."""
        driver = self.driver
        least = max(self._least_size(), FEW_VARIABLES * driver.noisy)
        if driver.algorithm and (driver.drifting or len(driver.free) <= least):
            return True
        graph = self.graph
        return graph.is_one_clique and not (graph.dimension > FEW_VARIABLES and self._checks_links_of(0))

    def wait(self) -> int:
        wait = self.next_turn - self.driver.evaluations
        return ENDLESS if wait <= 0 and self.is_settled else wait

    def rows(self) -> np.ndarray:
        replay = self._caught_up()
        assert replay.rows is not None
        return self.driver.to_box(replay.rows[len(self.values) - replay.told :])

    def learn(self, rows: np.ndarray, values: np.ndarray) -> None:
        if self.base is None:
            self.base, self.noise = self._next_base(), self._noise()
            if self.has_groups and not self.passes:
                self.graph = InteractionGraph.of_groups(self.graph.dimension, self.driver.free_groups())
        self.values += tuple(compressed(self.driver.exchange.sign * values).tolist())
        self.driver.note(rows, values)
        if (replay := self._caught_up()).rows is None:
            self.next_turn = self.driver.evaluations + len(self.values)
            self._drop_test()
            if self.site is None:
                self._begin_pass(replay.result)
            else:
                self._take(replay.result)
            self._find_next_test()

    def notify_change(self) -> None:
        self.has_changed = True
        if self.values:
            # In short environments, tests must not take the evaluations that the search needs.
            self.next_turn = self.driver.evaluations + (len(self.values) << min(self.failures, 20))
            self.failures += 1
            self._drop_test()
        super().notify_change()

    def set_box(self, lower: np.ndarray, upper: np.ndarray) -> None:
        free = self.driver.free
        super().set_box(lower, upper)
        if np.array_equal(free, self.driver.free) and self.driver.algorithm:
            self.base, self.site = None, None
            self._drop_test()
        else:
            self.start(self.has_groups)

    def _drop_test(self) -> None:
        self.values, self.tests, self._replay = (), self.tests + 1, None

    def _caught_up(self) -> _Replay:
        """Drafts share the cache, so it may be ahead of this one's values, or left in mid-step."""
        replay = self._replay
        if replay is None or replay.is_busy or replay.told > len(self.values) or self.base is None:
            replay = _Replay(self._probing())
        replay.is_busy = True
        replay.catch_up(self.values)
        replay.is_busy, self._replay = False, replay
        return replay

    def _stream(self, purpose: int) -> Stream:
        return Stream(((self.seed << 32) + self.tests) * 3 + purpose)

    def _probing(self) -> Probing[Any]:
        if self.site and self.queue[-1] == _HALVES:
            return examine_halves(self.site, self._stream(0))
        if self.site:
            variable = int(self.queue[-1])
            checks_links = self.site.is_wide and self._checks_links_of(variable)
            return examine(self.graph, self.site, variable, self._stream(0), checks_links)
        lower, upper = self.driver.cube
        base, noise = (self._next_base(), self._noise()) if self.base is None else (self.base, self.noise)
        return prepare_site(base, (lower, upper), self._reach() * (upper - lower), noise, self._stream(0))

    def _checks_links_of(self, variable: int) -> bool:
        return self.has_changed and not self.driver.noisy and self.graph.is_revisable(variable)

    def _reach(self) -> float:
        reaches = _REACHES_WHILE_HIDDEN if self.graph.untested else _REACHES
        return 1.0 if self.driver.noisy or self.doubted else reaches[self.passes % len(reaches)]

    def _noise(self) -> float:
        if not self.driver.noisy:
            return 0.0
        leaders = [search.climbers[1] for search in self.driver.algorithm.searches if search.trackers]
        return 4 * max((leader.noise.deviation for leader in leaders), default=0.0)

    def _next_base(self) -> np.ndarray:
        """Between the solution and a random point."""
        (lower, upper), solution = self.driver.cube, self.driver.to_cube(self.driver.solution())
        target = lower + (upper - lower) * (0.05 + 0.9 * self._stream(1).uniforms(len(solution)))
        return target if self._reach() == 1.0 else solution + self._reach() * (target - solution)

    def _begin_pass(self, site: Site | None) -> None:
        """Where noise hides the effects of most variables, it would hide their interactions too."""
        if site is None or (self.driver.noisy and np.count_nonzero(site.effects) < 0.9 * len(site.base)):
            self.queue = _NONE
        else:
            order = self._stream(2).shuffled(np.flatnonzero(site.effects).tolist())
            self.site, self.queue = site, np.array([_HALVES, *sorted(order, key=self.doubted.__contains__)])
            self.doubted = tuple(each for each in self.doubted if site.effects[each])

    def _take(self, finding: Finding | None) -> None:
        variable, self.failures = int(self.queue[-1]), 0
        was_doubted = variable in self.doubted
        self.doubted = tuple(each for each in self.doubted if each != variable)
        if finding and finding.is_doubtful:
            if was_doubted:
                return self._forget_links_of(variable)
            self.doubted += (variable,)
        if finding and (len(finding.links.variables) or variable not in self.graph.members):
            self.graph, self.found_links = self.graph.with_finding(finding), True
        self.queue = self._queue_without(self.graph.clique_mates(variable) if finding else {variable})
        if np.array_equal(self.queue, [_HALVES]) and any(len(clique) > 1 for clique in self.graph.cliques):
            self.queue = _NONE

    def _forget_links_of(self, variable: int) -> None:
        """Two passes in a row did not find its links. Test it and its neighbours again in this pass."""
        concerned = self.graph.known_neighbours(variable)
        self.graph, self.found_links = self.graph.without(variable), True
        self.queue = np.append(self._queue_without(concerned), sorted(concerned))

    def _queue_without(self, variables: set[int]) -> np.ndarray:
        is_kept = np.ones(self.graph.dimension + 1, dtype=bool)  # the last place is that of _HALVES
        is_kept[list(variables)] = False
        return self.queue[is_kept[self.queue]]

    def _find_next_test(self) -> None:
        while len(self.queue) and self._caught_up().rows is None:
            self._take(self._caught_up().result)
            self._drop_test()
        if not len(self.queue) or self.spent - self.spent_before_pass > _LONGEST_PASS * self.graph.dimension:
            self._end_pass()

    def _end_pass(self) -> None:
        dimension = self.graph.dimension
        pause = _SHORTEST_PAUSE * dimension if self.found_links and self.passes < 3 else _GROWTH * self.pause
        self.pause = min(max(pause, _SHORTEST_PAUSE * dimension), _LONGEST_PAUSE * dimension)
        if self.found_links or not self.passes:
            self._regroup()
        pause = _SHORTEST_PAUSE * dimension if self.doubted else self.pause
        self.next_turn += max(pause, _PAUSE_PER_PROBE * (self.spent - self.spent_before_pass))
        self.spent_before_pass, self.passes = self.spent, self.passes + 1
        self.base, self.site, self.has_groups, self.found_links = None, None, True, False
        self._drop_test()

    def _least_size(self) -> int:
        """A smaller group could not use a whole batch."""
        return max(1, (self.driver.framework.batch or 0) // 4)

    def _regroup(self) -> None:
        driver, settings = self.driver, cast("RaceSettings", self.driver.framework)
        groups = components(self.graph, ENDLESS if driver.noisy else FEW_VARIABLES, self._least_size())
        parts, layout = disjoint(groups), layout_of(self.graph, groups, settings.joint_groups)
        if len(layout.groups) > 1 and settings.whole_vector:
            share = driver.algorithm.whole.share or _FIRST_WHOLE_SHARES[any(layout.neighbours)]
            layout = layout._replace(whole_share=share)
        old = driver.hints.get("layout")
        if (old[:2] != layout[:2]) if old else len(layout.groups) + len(driver.free_groups()) > 2:
            fixed = np.setdiff1d(np.arange(len(driver.box[0])), driver.free)[:, None].tolist()
            driver.regroup(sorted([driver.free[part].tolist() for part in parts] + fixed), layout)
