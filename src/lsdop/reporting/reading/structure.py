"""What a stored benchmark config tells of the problem's structure. A report never runs a user's code."""

from collections.abc import Mapping
from typing import Any

from lsdop.errors import InputError
from lsdop.presets import load_preset
from lsdop.settings import BenchmarkSettings

DIMENSION_TITLES = ("dim", "dims", "dimension", "dimensions")  # of a column in a table from elsewhere


def dimension_of(benchmark: Mapping[str, Any]) -> int | None:
    """None for a user's class, whose arguments may mean anything."""
    bbob = load_preset("benchmark", "bbob1")
    if str(benchmark.get("_target_")).replace(":", ".") == bbob["_target_"]:
        return int(benchmark.get("dimension", bbob["dimension"]))
    settings = _built_in(benchmark)
    return settings.dimension if settings else None


def has_overlap(benchmark: Mapping[str, Any]) -> bool:
    """Whether some variable is known to be in two components."""
    settings = _built_in(benchmark)
    return settings is not None and sum(settings.sizes) > settings.dimension


def _built_in(benchmark: Mapping[str, Any]) -> BenchmarkSettings | None:
    if not benchmark or "_target_" in benchmark:
        return None
    try:
        return BenchmarkSettings.checked(benchmark)
    except InputError:  # such as the settings of a later lsdop
        return None
