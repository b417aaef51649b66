"""Tables and commands on standard output."""

import os
import shlex
import subprocess
import sys
from collections.abc import Sequence


def show(*lines: str) -> None:
    """Print, also on a console whose code page lacks a character."""
    encoding = sys.stdout.encoding or "utf-8"
    text = "\n".join(lines) if "±".encode(encoding, "ignore") else "\n".join(lines).replace("±", "+-")
    print(text.encode(encoding, "replace").decode(encoding), flush=True)


def command_line(*words: str) -> str:
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [f"  {'  '.join(map(str.ljust, row, widths))}".rstrip() for row in rows]
