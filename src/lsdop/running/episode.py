"""One run after its decomposition: each environment with its deployment and its change."""

from dataclasses import replace

import numpy as np

from lsdop.problems.indicators import Result
from lsdop.problems.problem import Problem
from lsdop.running.compiled_driver import CompiledDriver
from lsdop.running.objective_driver import ObjectiveDriver


class Episode:
    """Plays the environment's part: it keeps the clock, and tells the driver to deploy and of changes."""

    def __init__(
        self, problem: Problem, driver: CompiledDriver | ObjectiveDriver, groups: list[list[int]] | None
    ) -> None:
        self.problem, self.timeline, self.driver = problem, problem.timeline, driver
        self.eta = problem.frequency - 1 if driver.framework.eta is None else driver.framework.eta
        driver.begin(groups)
        self.groups = driver.groups if driver.framework.cooperative else groups
        self.decomposition_evaluations = problem.evaluations

    def play(self) -> Result:
        while not self.timeline.finished:
            self._play_environment()
        found = {"groups": self.groups, "decomposition_evaluations": self.decomposition_evaluations}
        return replace(self.problem.result(), **found)  # type: ignore[arg-type]

    def _play_environment(self) -> None:
        driver, end = self.driver, self.timeline.end
        driver.begin_environment()
        self._advance(end - self.timeline.frequency + self.eta)
        driver.deploy()
        self.timeline.deployed_value = driver.deployed_value()
        self._advance(end)
        self.timeline.end_environment()
        driver.follow_change()

    def _advance(self, stop: int) -> None:
        """A mark of the curve that falls within the decomposition meets the random context vector."""
        timeline, driver = self.timeline, self.driver
        while timeline.marks and timeline.marks[-1] <= stop:
            driver.advance(timeline.marks[-1])
            timeline.sample(float(timeline.landscape.peek(driver.solution()[np.newaxis])[0]))
        driver.advance(stop)
