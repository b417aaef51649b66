"""How a command reports errors."""

import errno
import os
import sys
import traceback
from collections.abc import Callable

from lsdop.errors import InputError
from lsdop.experiments.stopping import prompt_interrupts, stop_workers


class RunError(Exception):
    """Work that was accepted could not be finished."""


EXPECTED = (InputError, RunError, OSError, MemoryError)


def say(message: str) -> None:
    print(f"lsdop: {message}", file=sys.stderr, flush=True)


def wants_traceback() -> bool:
    return "1" in (os.environ.get("LSDOP_TRACEBACK"), os.environ.get("HYDRA_FULL_ERROR"))


def explain(error: BaseException) -> str:
    if wants_traceback():
        return "".join(traceback.format_exception(error))
    if isinstance(error, MemoryError):
        return "Out of memory: use fewer workers or a smaller problem. Finished runs are kept."
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return f"Cannot write ({error.strerror}). Finished runs are kept: free some space, then start again."
    if isinstance(error, OSError) and error.filename:
        return f"Cannot use {error.filename} ({error.strerror}): check the path and its permissions."
    return str(error)


def exit_status(command: Callable[[], object]) -> int:
    """Run a command: 0 if it succeeds, 1 if work fails, 2 for bad input and 130 after Ctrl-C."""
    try:
        with prompt_interrupts():
            command()
    except EXPECTED as error:
        say(explain(error))
        return 2 if isinstance(error, InputError) else 1
    finally:
        stop_workers()
    return 0
