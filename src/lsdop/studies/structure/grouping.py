"""Which grouping method finds the true groups, on plain and on transformed functions, and at what price."""

import math
from functools import partial

import pandas as pd

from lsdop.reporting.document.model import Block, Figure, Text
from lsdop.reporting.document.tabulate import Record, Show, listing
from lsdop.reporting.document.wording import ABSENT, listed, span, three_digits
from lsdop.reporting.figures.dots import dot_plots
from lsdop.reporting.grouping import percent
from lsdop.reporting.statistics.selection import matching
from lsdop.studies.structure.evidence import TRANSFORMS, Structure

Families = dict[str, str | list[str]]  # by title, the patterns of its benchmarks
_SHARES = {"interacting": "Interacting pairs that it joins", "separable": "Other pairs that it keeps apart"}
_CAPTIONS = {
    "interacting": "Of the pairs of variables that interact, the share that each method puts in one group, "
    "on a function f and on its square root. One group of all variables would reach 100 here.",
    "separable": "Of the pairs that do not interact, the share that each method puts in different groups. "
    "One group of all variables would be at 0 here. A perfect method is at 100 in both pictures.",
}


def scores(study: Structure, families: Families) -> pd.DataFrame:
    """A row per family, transform and method. Each benchmark counts once, however many runs it has."""
    runs = study.groupings
    runs = pd.concat(
        runs[matching(runs, {"base": patterns})].assign(family=title) for title, patterns in families.items()
    )
    runs = runs.assign(method=runs.method.str.upper(), per_variable=runs.evaluations / runs.dimension)
    keys, measures = ["family", "transform", "method"], ["ideal", *_SHARES, "per_variable"]
    means = runs.groupby([*keys, "base"], sort=False)[measures].mean().reset_index()
    cells = means.groupby(keys, sort=False)
    averages = cells[measures].mean().assign(per_variable=cells.per_variable.median())
    return averages.assign(benchmarks=cells.base.agg(partial(listed, most=20))).reset_index()


def methods(study: Structure, families: Families, overlapping: str) -> list[Block]:
    """In the family `overlapping`, no disjoint groups can be the true ones."""
    if study.groupings.empty or (data := scores(study, families)).empty:
        return []
    data["row"] = data.family + ", " + data["transform"].map(TRANSFORMS)
    data["ideal"] = data.ideal.mask(data.family == overlapping)

    def by_method(column: str) -> pd.DataFrame:
        table = data.pivot(index="row", columns="method", values=column)
        return table.reindex(index=data.row.unique(), columns=data.method.unique())

    prices = data.groupby("method", sort=False).per_variable.agg(["min", "max"]).map(three_digits)
    price = listed(f"{name} needs {' to '.join(dict.fromkeys(own))}" for name, own in prices.iterrows())
    winners = [
        _winners(str(title), own) for title, own in data.dropna(subset="ideal").groupby("family", sort=False)
    ]
    members = data.drop_duplicates("family")
    sizes = study.groupings.groupby(["benchmark", "method"]).size()
    note = (
        f"The shares are means over the benchmarks, and the evaluations are medians. Each benchmark has "
        f"{span(sizes, 'run')}. Where components overlap, no disjoint groups are the true ones. "
        + " ".join(members.family + ": " + members.benchmarks + ".")
    )
    columns: dict[str, Show] = {
        "Problems": "{row}",
        "Method": "{method}",
        "True groups, in % of runs": _ideal,
    }
    columns |= {f"{title}, in %": partial(percent, key) for key, title in _SHARES.items()}
    columns["Evaluations per variable"] = lambda row: three_digits(row["per_variable"])
    return [
        *([Text(" ".join(winners), lead=True)] if winners else []),
        *(
            Figure(
                f"grouping-{key}",
                _CAPTIONS[key],
                dot_plots({f"{title}, in %": 100 * by_method(key)}, staggered=True, linear=True),
            )
            for key, title in _SHARES.items()
            if data[key].notna().any()
        ),
        Text(f"In evaluations per variable, {price}.", lead=True),
        Figure(
            "grouping-price",
            "The price of each method, as a median over the benchmarks.",
            dot_plots({"Evaluations per variable": by_method("per_variable")}, staggered=True),
        ),
        listing(
            "grouping", "The grouping methods", data, columns, note, text_columns=2, grouped=True, folded=True
        ),
    ]


def _winners(family: str, cells: pd.DataFrame) -> str:
    def best(own: pd.DataFrame, groups: str) -> str:
        if not (most := own.ideal.max()):
            return f"No method finds {groups}."
        names = own.method[own.ideal == most]
        verb = "finds" if len(names) == 1 else "find"
        return f"{listed(names)} {verb} {groups} most often, in {100 * most:.0f}% of the runs."

    groups = {
        "plain": f"the true groups of {family}",
        "sqrt": f"the true groups of {family} under a square root",
    }
    return " ".join(best(own, groups[str(key)]) for key, own in cells.groupby("transform"))


def _ideal(row: Record) -> str:
    return ABSENT if math.isnan(row["ideal"]) else f"{100 * row['ideal']:.0f}"
