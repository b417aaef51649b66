"""Hashes of the configs and the code that decide a run's numbers."""

import functools
import hashlib
import json
from pathlib import Path
from typing import Any

from lsdop.presets import load_preset
from lsdop.settings import FrameworkSettings

_PACKAGE = Path(__file__).parents[1]
# A stored config holds all its values, but this preset decides which of its dynamics count as set.
DECIDING_PRESET = ("dynamics", "default")
# The packages under `algorithms` that no other algorithm's runs use.
FAMILIES = ("coevolution", "multiswarm", "race")


def fingerprint(values: Any) -> str:
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:16]


def source_fingerprint(path: Path) -> str:
    """A hash of the file that does not depend on its line endings."""
    return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()


def family_of(method: str) -> str:
    """The package under `algorithms` that holds a framework method; none for a user's algorithm."""
    return method and type(FrameworkSettings.of({"method": method})).__module__.split(".")[2]


def deciding_sources(family: str) -> list[str]:
    """The source files that can affect a family's results.

    A user's algorithm has no family, and may call any.
    """
    return [path.as_posix() for path in _sources() if _decides(path, family)]


def _sources() -> list[Path]:
    """All source files, except hidden ones such as ._pso.py."""
    paths = (file.relative_to(_PACKAGE) for file in _PACKAGE.rglob("*.py"))
    return [path for path in paths if all(part.isidentifier() for part in (*path.parent.parts, path.stem))]


def _decides(path: Path, family: str) -> bool:
    match path.parts:
        case ("algorithms", package, _, *_) if package in FAMILIES:
            return family in (package, "")
        case ("experiments", *rest):
            return rest in (["results", "experiment.py"], ["results", "record.py"])
    # All else counts, so that a new module is never missed.
    return path.parts[0] not in ("__main__.py", "cli.py", "reporting", "studies")


@functools.cache
def engine_fingerprint(method: str = "") -> str:
    return family_fingerprint(family_of(method))


def family_fingerprint(family: str) -> str:
    """A hash of a family's code. For any other name, a hash of the code that all families share."""
    sources = {name: source_fingerprint(_PACKAGE / name) for name in deciding_sources(family)}
    return fingerprint([sources, load_preset(*DECIDING_PRESET)])


def storage_fingerprint() -> str:
    """A hash of the code that turns finished runs into files."""
    paths = (path for path in _sources() if path.parts[0] == "experiments")
    return fingerprint({path.as_posix(): source_fingerprint(_PACKAGE / path) for path in paths})
