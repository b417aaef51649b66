"""How processes end: promptly, and with none left behind after Ctrl-C or a kill."""

import atexit
import functools
import gc
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from typing import Any

_GRACE_SECONDS = 0.75
_INTERRUPTED = 128 + signal.SIGINT
# At most one pool of workers, by size, working folder and environment. It is reused by a sweep's next job.
pools: dict[tuple[int, str, str], Any] = {}


@contextmanager
def prompt_interrupts() -> Iterator[None]:
    """On Ctrl-C, give the code a moment to clean up, then end this process and all that it started.

    A thread enforces the deadline, since a compiler pass or a user's algorithm may not return in time.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    signals, wake_up = socket.socketpair()
    wake_up.setblocking(False)
    earlier = signal.set_wakeup_fd(wake_up.fileno(), warn_on_full_buffer=False)
    threading.Thread(target=_keep_deadline, args=[signals], daemon=True).start()
    try:
        yield
    except KeyboardInterrupt:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        stop_workers()
        _end_children()
        sys.exit(_INTERRUPTED)
    finally:
        signal.set_wakeup_fd(earlier)
        wake_up.close()


@contextmanager
def prompt_exits() -> Iterator[None]:
    """Exit at once when a signal handler exits, as submitit's does after it has requeued the job.

    Otherwise its SystemExit would be raised in the running code, and look like a failure of the run.
    """

    def obey(handler: Callable[..., Any], *arguments: Any) -> None:
        try:
            handler(*arguments)
        except SystemExit as ending:
            os._exit(ending.code if isinstance(ending.code, int) else 1)

    numbers = handled_signals() if threading.current_thread() is threading.main_thread() else []
    handlers: dict[int, Any] = {number: signal.getsignal(number) for number in numbers}
    for number, handler in handlers.items():
        signal.signal(number, functools.partial(obey, handler))
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)


def spare_the_collector() -> None:
    """Run the garbage collector less often. Scanning the modules at import and at exit takes 0.3 s."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


def stop_workers() -> None:
    while pools:
        pools.popitem()[1].shutdown(kill_workers=True)


def handled_signals() -> list[int]:
    return [number for number in signal.valid_signals() if callable(signal.getsignal(number))]


@contextmanager
def signals_held() -> Iterator[None]:
    """Block the signals that this process handles, so that a new process starts with them blocked."""
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # starting it later would unblock them
    earlier = signal.pthread_sigmask(signal.SIG_BLOCK, handled_signals())
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, earlier)


@functools.cache
def follow_parent(pid: int) -> None:
    """End this worker when the process `pid` is gone.

    It uses psutil, since getppid cannot tell on Windows.
    """
    import psutil

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(pid)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _keep_deadline(signals: socket.socket) -> None:
    with signals:
        while numbers := signals.recv(64):
            if signal.SIGINT in numbers:
                time.sleep(_GRACE_SECONDS)
                _end_children()
                os._exit(_INTERRUPTED)


@functools.cache  # once, whichever thread comes first
def _end_children() -> None:
    import psutil

    for child in psutil.Process().children(recursive=True):
        # A resource tracker frees the others' semaphores and then ends by itself.
        with suppress(psutil.Error):
            if "resource_tracker" not in " ".join(child.cmdline()):
                child.kill()
    with suppress(OSError):
        print("\nlsdop: stopped. Finished runs are kept; repeat the command to resume.", file=sys.stderr)
        sys.stdout.flush()
