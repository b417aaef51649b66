"""Benchmarks and solvers for large-scale dynamic optimization problems."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lsdop import compatibility
from lsdop.errors import BudgetExhausted, InputError

if TYPE_CHECKING:
    from lsdop.decomposition import Decomposition, decompose
    from lsdop.problems.indicators import Result
    from lsdop.problems.making import make_problem
    from lsdop.problems.problem import Problem
    from lsdop.reporting.animation import animate
    from lsdop.running import run
    from lsdop.solver import Solver

__version__ = "0.3.0"
__all__ = [
    "BudgetExhausted",
    "Decomposition",
    "InputError",
    "Problem",
    "Result",
    "Solver",
    "animate",
    "decompose",
    "make_problem",
    "run",
]

compatibility.install()

# Imported on first use, so that `lsdop --help` does not wait for numba.
_HOMES = {
    "Decomposition": "decomposition",
    "Problem": "problems.problem",
    "Result": "problems.indicators",
    "Solver": "solver",
    "animate": "reporting.animation",
    "decompose": "decomposition",
    "make_problem": "problems.making",
    "run": "running",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'lsdop' has no attribute {name!r}")
    return getattr(import_module(f"lsdop.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
