"""One run: each environment with its deployment and its change."""

import warnings
from dataclasses import replace

import numpy as np

from lsdop.problems.indicators import Result
from lsdop.problems.problem import Problem
from lsdop.running.compiled_loop import CompiledLoop
from lsdop.search.driver import Driver
from lsdop.search.stack import known_groups, structure_evaluations
from lsdop.search.wrapper import Wrapper


class Episode:
    """Does what the user of a `Solver` does: it evaluates points, deploys a solution, and reports changes."""

    def __init__(self, problem: Problem, search: Wrapper | Driver) -> None:
        self.problem, self.timeline = problem, problem.timeline
        self.search, self.driver = search, search.driver
        self.eta = problem.frequency - 1 if self.driver.framework.eta is None else self.driver.framework.eta
        self.loop = CompiledLoop(self.driver, self.timeline) if self.timeline.landscape.is_compiled else None

    def play(self, has_groups: bool) -> Result:
        spent_before = self.problem.evaluations
        while not self.timeline.finished:
            self._play_environment()
        return replace(
            self.problem.result(),
            groups=known_groups(self.search) if has_groups else None,
            decomposition_evaluations=spent_before + structure_evaluations(self.search),
        )

    def _play_environment(self) -> None:
        end, options = self.timeline.end, self.driver.framework
        self._focus()
        self._advance(end - self.timeline.frequency + self.eta)
        self.timeline.deployed_value = self._deploy()
        self._advance(end)
        self.timeline.end_environment()
        # With these options, the algorithm must notice changes by itself.
        if not (options.detect_changes or options.drift):
            self.search.notify_change()
            self._give_notice()

    def _focus(self) -> float | None:
        return self.loop.focus() if self.loop and self.driver.algorithm else None

    def _deploy(self) -> float:
        """Returns the solution's true value."""
        if self.driver.algorithm and self.driver.algorithm.moves_context:
            return self._solution_value()
        self.search.deploy()
        context_value = self._focus()
        # A wrapper may hold another solution than the context vector.
        if context_value is not None and self.search is self.driver:
            return context_value
        return self._solution_value()

    def _solution_value(self) -> float:
        return float(self.timeline.landscape.peek(self.search.solution()[np.newaxis])[0])

    def _advance(self, stop: int) -> None:
        """Search until `stop`, and sample the curve on the way.

        A sample that falls within the decomposition gets the value of the random initial context vector.
        """
        timeline = self.timeline
        while timeline.marks and timeline.marks[-1] <= stop:
            self._search_until(timeline.marks[-1])
            timeline.sample(self._solution_value())
        self._search_until(stop)

    def _search_until(self, stop: int) -> None:
        done = self.timeline.scoreboard.evaluations
        while done < stop:
            if self.loop and (count := min(stop - done, self.search.allowance())) > 0:
                self.loop.advance(done, done + count)
            else:
                values = self.timeline.evaluate(self.search.ask(stop - done))
                count = len(values)
                self.search.tell(values)
                self._give_notice()
            done += count

    def _give_notice(self) -> None:
        notice, self.driver.notice = self.driver.notice, None
        if isinstance(notice, Warning):
            warnings.warn(notice, stacklevel=1)
        elif notice:
            raise notice
