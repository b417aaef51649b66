"""Typed settings of the four config groups. Their values live in `conf/`."""

from lsdop import compatibility
from lsdop.settings.base import (
    Chance,
    Environments,
    Evaluations,
    NonNegative,
    Number,
    Positive,
    Range,
    Seed,
    Settings,
    T,
    Whole,
)
from lsdop.settings.benchmark import BenchmarkSettings
from lsdop.settings.dynamics import DynamicsSettings
from lsdop.settings.framework import FrameworkSettings

__all__ = [
    "BenchmarkSettings",
    "Chance",
    "DynamicsSettings",
    "Environments",
    "Evaluations",
    "FrameworkSettings",
    "NonNegative",
    "Number",
    "Positive",
    "Range",
    "Seed",
    "Settings",
    "T",
    "Whole",
]
__getattr__ = compatibility.moved_from(__name__)
