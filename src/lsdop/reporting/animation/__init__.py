"""Films any algorithm on a problem in two variables."""

import os
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from lsdop.errors import InputError
from lsdop.own_code import name_of
from lsdop.problems.indicators import Result
from lsdop.problems.problem import Problem
from lsdop.reporting.animation.film import Film
from lsdop.reporting.animation.pictures import ENCODERS, pictures
from lsdop.running import run
from lsdop.settings import Settings, Whole

_MOST_FRAMES = 1000


class _Length(Settings):
    environments: Annotated[Whole, Field(ge=1)]
    frames: Annotated[Whole, Field(ge=1)]


def animate(
    problem: Problem,
    framework: Any = "race",
    path: str | os.PathLike[str] = "animation.html",
    *,
    environments: int = 5,
    frames: int = 20,
    **options: Any,
) -> Result:
    """Do what `run(problem, framework, **options)` does, and save it as an offline page or a GIF.

    `environments` says how many environments are shown, from the first, and `frames` how many pictures each
    of them gets. If the run fails, the animation shows it up to the failure.
    """
    if not isinstance(problem, Problem) or problem.dimension != 2:
        raise InputError(
            f"An animation takes a problem in two variables, not {problem!r}: make one with components=[2], "
            "with separable=2, or from a class of your own."
        )
    path, length = Path(path).expanduser(), _Length.checked({"environments": environments, "frames": frames})
    if (encode := ENCODERS.get(path.suffix.lower())) is None or path.is_dir():
        raise InputError(f"Cannot save an animation as {path}: name a file that ends in .html or .gif.")
    environments, frames = (
        min(length.environments, problem.environments),
        min(length.frames, problem.frequency),
    )
    if environments * frames > _MOST_FRAMES:
        raise InputError(
            f"An animation has at most {_MOST_FRAMES:,} frames: show fewer environments or frames."
        )
    path.parent.mkdir(parents=True, exist_ok=True)
    film, title = Film(problem, environments, frames), f"{_label(framework)} on {problem.benchmark.name}"
    try:
        with film.rolling():
            return run(problem, framework, **options)
    finally:
        if film.frames:
            path.write_bytes(encode(pictures(film, title), title))


def _label(framework: Any) -> str:
    if isinstance(framework, dict):
        framework = framework.get("name") or framework.get("_target_") or framework.get("method", "ctr")
    return str(getattr(framework, "name", None) or name_of(framework)).removeprefix("__main__.")
