"""Friedman's ranks as a table and a critical-difference diagram."""

import pandas as pd

from lsdop.reporting.document.model import Block, Figure, Text
from lsdop.reporting.document.tabulate import listing
from lsdop.reporting.figures.critical_difference import critical_difference_diagram
from lsdop.reporting.sections.comparison import Comparison
from lsdop.reporting.sections.fairness import flagged
from lsdop.reporting.statistics.pairwise import ALPHA


def ranks(comparison: Comparison) -> list[Block]:
    ranking = comparison.ranking
    if ranking is None:
        return [Text("Friedman ranks need two or more algorithms, and two or more problems with them all.")]
    data = pd.DataFrame(ranking.mean_ranks.items(), columns=["algorithm", "mean_rank"])
    note = (
        f"The algorithms are ranked by {comparison.average} {comparison.measure} on the {ranking.problems} "
        f"problems with runs of every algorithm, and 1 is best. The {ranking.test} gives p = {ranking.p:.2g}."
    )
    caption = f"Mean ranks. A bar joins algorithms that do not differ by Nemenyi's test at α = {ALPHA}."
    if not ranking.can_separate:
        caption += " There are too few problems for any two to differ."
    elif ranking.p > ALPHA:
        caption += f" The {ranking.test} finds no difference, so one bar joins all."
    table = listing(
        "ranks", "Mean ranks", data, {"Algorithm": "{algorithm}", "Mean rank": "{mean_rank:.2f}"}, note
    )
    figure = Figure("critical-difference", caption, critical_difference_diagram(ranking, comparison.width))
    return flagged([table, figure], comparison.results, comparison.metric)
