"""What computed a folder's runs, apart from their config: the code, and the versions of the software."""

import json
import platform
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any, Self

from lsdop import __version__
from lsdop.experiments.execution.runner import Task

# The libraries that can affect a run's numbers. SciPy supplies the BLAS that users' compiled code calls.
_LIBRARIES = ("numpy", "scipy", "numba", "cmaes", "ioh")
_IS_INSTALLED = not (Path(__file__).parents[3] / "pyproject.toml").is_file()


@cache
def versions_in_use() -> dict[str, str]:
    versions = {"lsdop": __version__, "python": platform.python_version()}
    for name in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return versions | {"platform": f"{platform.system()} {platform.machine()}"}


@dataclass(frozen=True)
class Provenance:
    code: str = ""  # hashes of the user's code, then of ours
    versions: dict[str, str] = field(default_factory=dict)  # unknown for lsdop 0.2.0 and before
    # Earlier versions that computed runs which are still kept.
    earlier_versions: list[dict[str, str]] = field(default_factory=list, compare=False)

    @classmethod
    def of(cls, task: Task) -> Self:
        return cls(task.code(), versions_in_use())

    @classmethod
    def read(cls, path: Path) -> Self:
        text = path.read_text(errors="replace") if path.is_file() else ""
        code, _, rest = text.partition("\n")
        with suppress(ValueError, TypeError):
            versions, *earlier = map(dict, json.loads(rest))
            return cls(code, versions, earlier)
        return cls(code)

    def write(self, path: Path) -> None:
        path.write_text(f"{self.code}\n{json.dumps([self.versions, *self.earlier_versions])}\n")

    def was_edited_for(self, task: Task) -> bool:
        """Whether the user's code or lsdop's was edited since. Installing another release is not an edit."""
        if not self.code.startswith(task.users_code()):
            return True
        release = versions_in_use()["lsdop"]
        is_upgrade = not self.versions or (_IS_INSTALLED and self.versions.get("lsdop") != release)
        return self.code != task.code() and not is_upgrade

    def keeping_runs_of(self, earlier: "Provenance") -> Self:
        known = [each for each in (*earlier.earlier_versions, earlier.versions) if each]
        return replace(self, earlier_versions=[each for each in known if each != self.versions])

    def other_versions(self) -> str:
        """The versions that differ from the ones in use, as in "numpy 2.1.0 (now 2.2.0)"."""
        now = versions_in_use()
        changed = (name for name in now if self.versions.get(name, now[name]) != now[name])
        return ", ".join(f"{name} {self.versions[name]} (now {now[name]})" for name in changed)

    def for_manifest(self) -> dict[str, Any]:
        both = {"versions": self.versions, "earlier_versions": self.earlier_versions}
        return {key: value for key, value in both.items() if value}
