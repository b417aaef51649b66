"""The launcher that lsdop gives a sweeper. Every Hydra program imports this file, so it imports no lsdop."""

from collections.abc import Sequence
from typing import Any

from hydra.core.utils import JobReturn
from hydra.plugins.launcher import Launcher


class BatchLauncher(Launcher):
    """Hands each whole batch to the task function, which checks its jobs and runs those that are new."""

    def setup(self, *, hydra_context: Any, task_function: Any, config: Any) -> None:
        self._run_batch = task_function

    def launch(self, job_overrides: Sequence[Sequence[str]], initial_job_idx: int) -> Sequence[JobReturn]:
        return self._run_batch(job_overrides, initial_job_idx)
