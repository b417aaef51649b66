"""Hashes of the configs and the code that decide a run's numbers."""

import functools
import hashlib
import json
from pathlib import Path
from typing import Any

from lsdop.presets import load_preset
from lsdop.settings import FrameworkSettings

_PACKAGE = Path(__file__).parents[1]
# A config holds all its values. But this preset tells which of its stored dynamics were set.
DECIDING_PRESET = ("dynamics", "default")


def fingerprint(values: Any) -> str:
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:16]


def source_fingerprint(path: Path) -> str:
    """The same for a checkout with Windows line ends."""
    return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()


def family_of(method: str) -> str:
    """The package under `algorithms` that holds a framework method; none for a user's algorithm."""
    return method and type(FrameworkSettings.of({"method": method})).__module__.split(".")[2]


def deciding_sources(family: str) -> list[str]:
    """From the package's folder. A user's algorithm has no family, and may call any, or `Solver`."""
    paths = (file.relative_to(_PACKAGE) for file in _PACKAGE.rglob("*.py"))
    return [path.as_posix() for path in paths if _decides(path, family)]


def _decides(path: Path, family: str) -> bool:
    if not all(part.isidentifier() for part in (*path.parent.parts, path.stem)):  # such as ._pso.py
        return False
    match path.parts:
        case ("algorithms", package, _, *_):
            return family in (package, "")
        case ("solver", *_):
            return not family
        case ("experiments", *rest):
            return rest in (["results", "experiment.py"], ["results", "record.py"])
    # All else counts, so that a new module is never missed.
    return path.parts[0] not in ("__main__.py", "cli.py", "reporting")


@functools.cache
def engine_fingerprint(method: str = "") -> str:
    sources = {name: source_fingerprint(_PACKAGE / name) for name in deciding_sources(family_of(method))}
    return fingerprint([sources, load_preset(*DECIDING_PRESET)])
