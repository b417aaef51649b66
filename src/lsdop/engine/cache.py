"""Caches machine code on disk, one file per key. It only saves time, so its failures must never end a run."""

import hashlib
import marshal
import multiprocessing
import os
import sys
import uuid
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

from platformdirs import user_cache_path

from lsdop.engine.lowering import MachineCode

# Longer than any compilation, so the wait ends early only if the other process is stuck or suspended.
_PATIENCE_SECONDS = 180
_CHECKSUM_BYTES = 32
_said: set[str] = set()


def cache_folder() -> Path | None:
    if chosen := os.environ.get("LSDOP_CACHE_DIR"):
        return Path(os.path.expanduser(chosen))
    # Without a home, platformdirs raises or leaves the tilde in the path.
    with suppress(KeyError, OSError, RuntimeError):
        return folder if (folder := user_cache_path("lsdop")).is_absolute() else None
    return None


def fetch(key: str, build: Callable[[], MachineCode]) -> MachineCode:
    """The stored code, or else what `build` makes. Other processes that need it wait meanwhile."""
    if (folder := cache_folder()) is None:
        _warn("there is no home folder")
        return build()
    path = folder / f"{key}.nbc"
    if code := _read(path):
        return code
    _say_once("wait", "compiling the engine for this machine; later starts reuse it.")
    from filelock import FileLock  # slow to import

    with ExitStack() as held:
        with suppress(OSError, NotImplementedError):
            folder.mkdir(parents=True, exist_ok=True)
            held.enter_context(FileLock(path.with_suffix(".lock"), timeout=_PATIENCE_SECONDS))
        return _read(path) or _write(path, build())


def _checksum(path: Path, payload: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + payload).digest()


def _read(path: Path) -> MachineCode | None:
    with suppress(OSError):
        stored = path.read_bytes()
        if stored[:_CHECKSUM_BYTES] == _checksum(path, payload := stored[_CHECKSUM_BYTES:]):
            return MachineCode(*marshal.loads(payload))
    return None


def _write(path: Path, code: MachineCode) -> MachineCode:
    if not code.is_portable:
        return code
    payload, draft = marshal.dumps(tuple(code)), path.with_suffix(f".{uuid.uuid4().hex}.tmp")
    try:
        draft.write_bytes(_checksum(path, payload) + payload)
        draft.replace(path)
    except OSError as error:
        _warn(f"{path.parent}: {error.strerror}")
        with suppress(OSError):
            draft.unlink()
    return code


def _warn(cause: str) -> None:
    # Not through `warnings`, whose filters may turn it into an error.
    mend = "Set LSDOP_CACHE_DIR to a writable folder with free space."
    _say_once("fault", f"warning: compiled code is not kept for later starts ({cause}). {mend}")


def _say_once(topic: str, message: str) -> None:
    if topic not in _said and multiprocessing.parent_process() is None:  # workers would all repeat it
        _said.add(topic)
        with suppress(OSError):  # stderr may be a file on the same full disk
            print(f"lsdop: {message}", file=sys.stderr)
