"""The processor time of a run, without the time that numba spends compiling."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event


class Stopwatch(event.Listener):
    """Only the first run in a process compiles, and would otherwise seem many times slower."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self.seconds, self._clock = 0.0, clock
        self._thread, self._depth = threading.get_ident(), 0

    @contextmanager
    def running(self) -> Iterator[None]:
        with event.install_listener("numba:compiler_lock", self):
            self.seconds -= self._clock()
            yield
            self.seconds += self._clock()

    def on_start(self, _: Any) -> None:
        if threading.get_ident() == self._thread:
            self.seconds += 0.0 if self._depth else self._clock()
            self._depth += 1

    def on_end(self, _: Any) -> None:
        if threading.get_ident() == self._thread:
            self._depth -= 1
            self.seconds -= 0.0 if self._depth else self._clock()
