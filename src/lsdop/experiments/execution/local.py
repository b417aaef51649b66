"""Runs calls on this machine's cores. It starts new processes, since a fork breaks threads in users' code."""

import os
import signal
import warnings
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, ThreadPoolExecutor, wait
from importlib import import_module
from typing import Any, TypeVar

from lsdop.experiments.failures import RunError
from lsdop.experiments.stopping import (
    follow_parent,
    handled_signals,
    pools,
    signals_held,
    spare_the_collector,
    stop_workers,
)

T = TypeVar("T")


def call_locally(
    calls: Iterable[Callable[[], T]],
    workers: int | None,
    prepare: Callable[[], object] = object,
    here: bool = False,
) -> Generator[T]:
    """Start the calls in order, and yield their values as they finish. Closing early stops the workers.

    `prepare` runs in this process while the workers start, and then in each worker. With `here`, this process
    is one of the workers. A call is given only to a worker that is ready, so a short job may end before all
    have started.
    """
    from joblib import cpu_count  # within the limits of a container or a cluster job

    waiting, workers = list(calls)[::-1], workers or cpu_count()
    submitters = [_pool(min(workers, len(waiting)) - here).submit for _ in waiting[here:workers]]
    prepare()
    return _as_finished(waiting, submitters, prepare, here)


def _as_finished(waiting: list[Any], submitters: list[Any], prepare: Any, here: bool) -> Generator[Any]:
    try:
        starting = {submit(prepare): submit for submit in submitters}
        in_thread = ThreadPoolExecutor(1).submit
        running = {in_thread(waiting.pop()): in_thread} if here and waiting else {}
        while running or waiting:
            done, _ = wait([*starting, *running], return_when=FIRST_COMPLETED)
            for future in sorted(done, key=lambda each: each.exception() is not None):
                value, is_call = future.result(), future in running
                submit = (running if is_call else starting).pop(future)
                try:
                    if waiting:  # first, so that no worker waits while the value is stored
                        running[submit(waiting.pop())] = submit
                finally:
                    if is_call:
                        yield value
    except BaseException as error:
        stop_workers()
        if not isinstance(error, BrokenExecutor):
            raise
        raise RunError(
            "A worker process died: it was killed, crashed or ran out of memory. "
            "Finished runs are kept: start again, with fewer workers if memory is short."
        ) from None


def _pool(size: int) -> Any:
    from joblib.externals.loky import ProcessPoolExecutor

    key = size, os.getcwd(), str(sorted(os.environ.items()))
    if key not in pools:
        stop_workers()
        # loky replaces a worker that has grown by 300 MB, as one does by compiling. No call is lost.
        warnings.filterwarnings("ignore", "A worker stopped while some jobs")
        pools[key] = ProcessPoolExecutor(size, initializer=_start, initargs=(os.getpid(), handled_signals()))
        with signals_held():
            pools[key].submit(int)  # starts them all
    return pools[key]


def _start(parent: int, parents_signals: list[int]) -> None:
    # Ctrl-C and Slurm's warnings reach every process, but only the parent acts on them.
    for number in parents_signals:
        signal.signal(number, signal.SIG_IGN)
    spare_the_collector()
    follow_parent(parent)
    import_module("lsdop.running")
