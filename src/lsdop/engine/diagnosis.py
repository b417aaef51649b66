"""Shortens numba's error about a user's code to its first reason and the user's line."""

import linecache
import re
from collections.abc import Iterator
from contextlib import contextmanager

from numba.core.errors import NumbaError, UnsupportedBytecodeError

from lsdop.errors import InputError
from lsdop.own_code import is_users_file

_PLACE = re.compile(r'File "(.+?)", line (\d+)|Raised from (.+?) \((\d+)\)')
# Colours, the names of the compiler's passes, and the revision in a Problem's type.
_CLUTTER = re.compile(r"\x1b\[\d+m|Failed in nopython mode pipeline.*\n|(?<=lsdop\.Problem)-\w+")


@contextmanager
def naming_the_line(mend: str) -> Iterator[None]:
    try:
        yield
    except (NumbaError, UnsupportedBytecodeError) as error:
        text = _CLUTTER.sub("", str(error)).strip()
        places = [[*filter(None, groups)] for groups in _PLACE.findall(text)]
        for file, line in places:
            # numba may give "unknown location", line 0.
            if int(line) and is_users_file(file):
                source = linecache.getline(file, int(line)).strip()
                shown = f"numba cannot compile {file}, line {line}:\n    {source}\n{_reason(text)}\n{mend}"
                raise InputError(shown) from error
        raise


def _reason(text: str) -> str:
    """The reason for the error. A specific message says more than numba's list of the candidates it tried."""
    if specific := re.search(r"specific error:\s+\w+: (.+)", text):
        return specific[1][:300]
    first = re.split(r"\n\s*\n|\nDuring: | Raised from ", text)[0]
    call = re.findall(r">>> (.*)", text)[:1] if first.startswith("No implementation") else []
    return f"numba has no {call[0]}"[:300] if call else " ".join(first.split())[:300]
