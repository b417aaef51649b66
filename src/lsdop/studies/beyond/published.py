"""The published figures that the second study is set beside."""

import pandas as pd
from scipy import stats

from lsdop.reporting.document.files import slug
from lsdop.reporting.document.model import Block, Cell, Figure, Table
from lsdop.reporting.document.tabulate import Show, grid, listing
from lsdop.reporting.document.wording import size_of, span, with_standard_error
from lsdop.reporting.field import CREDITS, published_means
from lsdop.reporting.figures.dots import dot_plots
from lsdop.reporting.sections.comparison import MEASURES
from lsdop.studies.paper.published import published_medians
from lsdop.studies.shared.evidence import Study

_INDICATORS = {"error": "error_before_change", "offline_error": "offline_error"}


def best_of_table_v() -> pd.DataFrame:
    """Per function, the lowest median that is no misprint."""
    cells = published_medians().query("table == 'V' and not misprint").groupby("benchmark", sort=False)
    return cells.agg(error=("published", "min")).reset_index().assign(against="Best of Table V")


def best_of_the_field() -> pd.DataFrame:
    """Per instance and measure, the lowest mean of any algorithm."""
    least = published_means().pivot_table("mean", "benchmark", "indicator", "min", sort=False)
    best = pd.DataFrame({metric: least[indicator] for metric, indicator in _INDICATORS.items()})
    return best.reset_index().assign(against="Best published")


def baselines(study: Study, source: str, metric: str, names: dict[str, str], note: str) -> list[Block]:
    """Our means beside those of `source`. `names` gives each of our algorithms' name there."""
    if (data := _beside(study, source, metric, names)).empty:
        return []
    ours, measure = [name for name in names if name in set(data.algorithm)], MEASURES[metric]
    each = [data[data.algorithm == name] for name in ours]
    rows: list[list[Cell | str]] = [
        *grid(data, data[["problem"]], "algorithm", ours, "{ratio:.2f}"),
        ["Geometric mean", *(f"{stats.gmean(own.ratio):.2f}" for own in each)],
        ["Our runs", *(span(own.runs, "run") for own in each)],
        ["Published as", *(names[name] for name in ours)],
    ]
    name, title = slug(f"baselines {measure}"), f"Our mean {measure} divided by the published one"
    ratios = Table(name, title, ["Problem", *ours], rows, data, f"{note} {CREDITS[source]}")
    panel = data.pivot_table("ratio", "problem", "algorithm", sort=False)[ours]
    drawing = dot_plots({title: panel}, reference=1, algorithms=study.algorithms)
    figure = Figure(name, f"{title}. Our means are of {size_of(data)}.", drawing)
    columns: dict[str, Show] = {
        "Problem": "{problem}",
        "Algorithm": "{algorithm}",
        "Runs": "{runs}",
        "Ours": lambda row: with_standard_error(row["mean"], row["standard_error"]),
        "Published": lambda row: with_standard_error(row["mean_published"], row["standard_error_published"]),
    }
    title = f"Mean {measure} (standard error), ours and published"
    means = listing(f"{name}-means", title, data, columns, text_columns=2, grouped=True, folded=True)
    return [ratios, figure, means]


def _beside(study: Study, source: str, metric: str, names: dict[str, str]) -> pd.DataFrame:
    theirs = published_means()
    theirs = theirs[(theirs.source == source) & (theirs.indicator == _INDICATORS[metric])]
    runs = study.results.runs[study.results.runs.dynamics == "default"]
    cells = runs.groupby(["problem", "benchmark", "algorithm", "environments"], sort=False)[metric]
    ours = cells.agg(runs="size", mean="mean", standard_error="sem").reset_index()
    data = ours.assign(published_as=ours.algorithm.map(names.get)).merge(
        theirs.drop(columns=["source", "indicator"]).rename(columns={"algorithm": "published_as"}),
        on=["benchmark", "published_as"],
        suffixes=("", "_published"),
    )
    return data.assign(ratio=data["mean"] / data.mean_published)
