"""The keys of conf/report/STUDY.yaml."""

import re
from collections.abc import Callable
from importlib.util import find_spec
from pkgutil import resolve_name
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, Field

from lsdop.reporting.statistics.selection import Where


def _code(name: str) -> Any:
    """`module:name`, below lsdop.studies. Earlier releases wrote it below lsdop.reporting."""
    is_new = find_spec(f"lsdop.studies.{re.split('[.:]', name)[0]}")
    return resolve_name(f"lsdop.{'studies' if is_new else 'reporting'}.{name}")


Code = Annotated[Callable[..., Any], BeforeValidator(_code)]


class Duels(BaseModel, extra="forbid"):
    """The study's reference against each other algorithm in some cells."""

    title: str
    where: Where
    measures: list[Literal["error", "offline_error", "running_error"]] = ["error", "offline_error"]
    floor: float = 0.0  # a lower error counts as this, also in the tests
    family: Literal["problem", "all"] = "problem"  # of Holm's correction, for each measure
    role: Literal["rival", "variant", "published"] = "rival"
    figures: Code | None = None  # gives published ones: benchmark, against, and a column per measure
    statistic: Literal["median", "mean"] = "median"  # of those figures


class Part(BaseModel, extra="allow"):
    """Blocks of a section: `show` is called with the study and the part's other keys."""

    show: Code = Field("shared.parts:text", validate_default=True)
    of: str = ""  # a comparison, whose duels `show` is given too
    lacking: str = ""  # said where the study has nothing to show here


class Claim(BaseModel, extra="forbid"):
    claim: str
    source: str  # where the paper makes it
    rule: str
    test: Code  # gives the verdict, our evidence and the published one
    arguments: dict[str, Any] = Field({}, alias="with")


class Config(BaseModel, extra="forbid"):
    title: str
    about: list[Part] = []  # the paragraphs that open the report
    kind: Code = Field("shared.evidence:Study", validate_default=True)
    reference: str = ""
    held_out: list[str] = []  # patterns of the benchmarks that were kept out of the reference's development
    ratio_floor: float = 0.0  # in a ratio, a lower error counts as this; errors near zero give huge ratios
    comparisons: dict[str, Duels] = {}
    claims: dict[str, Claim] = {}
    sections: dict[str, list[Part]]
    folded: list[str] = []  # the sections that are shut until the reader opens them
