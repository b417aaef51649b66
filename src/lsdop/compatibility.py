"""Keeps the import paths of earlier releases working, in programs and inside stored pickles."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType
from typing import Any, Self

# Old module path → new module path. All paths are inside `lsdop`.
_MODULES = {
    "benchmarks": "problems",
    "benchmarks.landscape": "generators.composite",
    "frameworks": "algorithms",
    "frameworks.assembly": "algorithms.coevolution.settings",
    "frameworks.beacons": "search.detection",
    "frameworks.coevolution": "algorithms.coevolution.loop",
    "frameworks.exchange": "search.exchange",
    "frameworks.mqso": "algorithms.multiswarm.mqso",
    "frameworks.solver": "solver",
    "frameworks.subproblem": "algorithms.coevolution.subproblem",
    "race": "algorithms.race",
    "race.assembly": "algorithms.race.settings",
    "race.course": "algorithms.race.group_search",
    "race.terrain": "algorithms.race.shift",
    "race.workbench": "algorithms.race.generation",
    "reporting.beyond.__main__": "studies.__main__",
    "reporting.paper.__main__": "studies.__main__",
    "reporting.study": "studies.shared",
} | {
    f"{old}.{name}": f"{new}.{name}"
    for old, new, names in [
        ("benchmarks", "problems", "indicators problem timeline"),
        ("benchmarks", "generators", "cmpb cones evaluation gmpb hills peaks rotations"),
        ("frameworks", "algorithms", "protocol searcher"),
        ("race", "algorithms.race", "archive climber rules scheduler shape tracker"),
        ("reporting", "studies", "__main__ beyond paper supplement"),
        ("reporting.beyond", "studies.beyond", "published"),
        ("reporting.paper", "studies.paper", "claims evidence figures gaps parts published tables"),
        ("reporting.paper", "studies.paper", "thresholds"),
        ("reporting.study", "studies.shared", "config duels evidence parts verdict"),
        ("reporting.supplement", "studies.supplement", "evidence figures parts"),
    ]
    for name in names.split()
}
_RETIRED = [
    *("decomposition.dg2.Dg2", "decomposition.erdg.Erdg", "decomposition.erdg._Inquiry"),
    *("decomposition.recursion.Frame", "decomposition.recursion._Test"),
    *("frameworks.beacons.Beacons", "frameworks.beacons.Guard"),
    *("race.course.Course", "race.scheduler.Race", "race.terrain.Terrain", "race.workbench.Workbench"),
]
_NAMES = {
    "benchmarks.landscape.Landscape": "generators.composite.Composite",
    "benchmarks.peaks.Component": "generators.peaks.PeaksView",
    "benchmarks.problem.make_problem": "problems.making.make_problem",
    "frameworks.protocol.Engine": "algorithms.protocol.Algorithm",
    "problems.problem.make_problem": "problems.making.make_problem",
    "settings.GmpbSettings": "generators.gmpb.GmpbSettings",
    "settings.GmpbShape": "generators.gmpb.GmpbShape",
} | dict.fromkeys(_RETIRED, "compatibility.Retired")


class Retired:
    """A placeholder for a class that only pickles of lsdop 0.1.0 name. The migration reads its fields."""

    def __new__(cls, *_: Any) -> Self:
        return super().__new__(cls)


def moved_from(module: str) -> Callable[[str], Any]:
    """Make the `__getattr__` of a module whose names have moved to other modules."""
    old = module.removeprefix("lsdop.")

    def find(name: str) -> Any:
        if f"{old}.{name}" in _MODULES:
            return import_module(f"{module}.{name}")
        home, _, new_name = _NAMES.get(f"{old}.{name}", f"{_MODULES.get(old, '')}.{name}").rpartition(".")
        if not home or name.startswith("__"):
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return getattr(import_module(f"lsdop.{home}"), new_name)

    return find


class _MovedModules:
    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        is_moved = name.startswith("lsdop.") and name.removeprefix("lsdop.") in _MODULES
        is_package = not name.endswith(".__main__")
        return ModuleSpec(name, self, is_package=is_package) if is_moved else None  # type: ignore[arg-type]

    def get_code(self, name: str) -> CodeType:
        """The code that `python -m` runs for an old report command, such as `lsdop.reporting.paper`."""
        study = name.split(".")[2:-1]
        return compile(f"from lsdop.studies.__main__ import run; run(*{study})", name, "exec")

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = moved_from(module.__name__)


def install() -> None:
    # This finder must come first: an upgraded checkout still has the old folders, because of `__pycache__`.
    sys.meta_path.insert(0, _MovedModules())
