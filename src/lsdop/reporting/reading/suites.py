"""Decides which benchmark a label such as F2 means: GMPB's, as in EDOLAB and the competitions, or CMPB's."""

import re

import pandas as pd

from lsdop.presets import preset_names
from lsdop.reporting.reading.text import fault

NUMBERED = re.compile(r"([FfPp])0?([1-9]\d?)")
INSTANCES = 12  # of each generator in the competitions
_NAMED = re.compile(r"(f|gmpb|portal)\d+")
_AS_GIVEN = "F1, F2, … keep their labels. To name them as lsdop does, give --suite gmpb or --suite cmpb."


def with_suites(
    runs: pd.DataFrame, places: list[str], suite: str | None
) -> tuple["pd.Series[str]", list[str]]:
    """Each run's benchmark under lsdop's name, and a note. The argument `suite` overrides a run's own."""
    own = set(runs.benchmark[runs.ours])
    labels = runs.benchmark.copy()
    suites = runs.suite if suite is None else pd.Series(suite, index=runs.index)
    groups = [
        (match, str(chosen), each)
        for (label, chosen), each in runs[~runs.ours].groupby(["benchmark", suites], sort=False)
        if (match := NUMBERED.fullmatch(str(label))) and label not in own
    ]
    for match, chosen, each in groups:
        labels.loc[each.index] = _in_suite(match, chosen) if chosen else match[0]
    named, notes = set(filter(_NAMED.fullmatch, labels.unique())), []
    for match, _, each in (group for group in groups if not group[1]):
        gmpb, cmpb = _in_suite(match, "gmpb"), _in_suite(match, "cmpb")
        # A file that also says gmpb2 means something else by f2.
        beside = gmpb in named and not runs.benchmark[runs.source.isin(each.source)].eq(gmpb).any()
        if gmpb != match[0] and (beside or (match[1] == "F" and named)):
            other = f"CMPB's {cmpb}" if match[1] in "Ff" else "a problem of your own"
            raise fault(
                places[each.source.iloc[0]],
                each.line.iloc[0],
                f"{match[0]!r} could be the competition's instance ({gmpb}) or {other}. "
                "Give --suite gmpb or --suite cmpb, or write the name in full.",
            )
        if named:
            labels.loc[each.index] = cmpb
        elif match[1] == "F":
            notes = [_AS_GIVEN]
    return labels, notes


def _in_suite(match: re.Match[str], suite: str) -> str:
    letter, number = match[1].lower(), int(match[2])
    if suite == "gmpb":
        return f"{'gmpb' if letter == 'f' else 'portal'}{number}" if number <= INSTANCES else match[0]
    return f"f{number}" if letter == "f" and f"f{number}" in preset_names("benchmark") else match[0]
