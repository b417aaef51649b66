"""The agreement with the published errors under each rule for line 13 of Algorithm 2."""

import pandas as pd

from lsdop.reporting.document.model import Block, Cell, Figure, Table, Text
from lsdop.reporting.document.tabulate import Record, grid
from lsdop.reporting.document.wording import counted, factor, listed, size_of, span, three_digits
from lsdop.reporting.figures.dots import dot_plots
from lsdop.reporting.reading.runs import algorithm_name
from lsdop.studies.paper.published import ENVIRONMENTS, FACTOR
from lsdop.studies.supplement.evidence import RULES, Supplement


def agreement(study: Supplement) -> list[Block]:
    if (cells := study.rules).empty:
        return []
    cells = cells.assign(algorithm=list(map(algorithm_name, cells.framework, cells.optimizer)))
    cells = cells.sort_values("algorithm", key=lambda names: names.map(list(names).index), kind="stable")
    cells["cell"] = cells.algorithm + " on " + cells.benchmark
    ratios = cells.pivot_table("ratio", "cell", "rule", sort=False)[list(RULES)].rename(columns=RULES)
    title = "Our median error divided by the published one"
    caption = f"{title}, under each rule. Both rules meet the same landscapes, in {size_of(cells)}."
    down = cells.assign(shown=cells.published.map(three_digits))
    rows = grid(down, down[["algorithm", "benchmark", "shown"]], "rule", RULES, _median)
    header = ["Algorithm", "Function", "Published", *RULES.values()]
    note = f"The ratio to the published error is in brackets. ‡ Outside a factor of {FACTOR}."
    return [
        *_findings(cells),
        Figure("line-13", caption, dot_plots({title: ratios}, reference=1)),
        Table("line-13", "Median errors under each rule", header, rows, cells, note, 2, True, folded=True),
    ]


def _findings(cells: pd.DataFrame) -> list[Text]:
    if (cells.environments != ENVIRONMENTS).any():
        words = f"This trial, with {size_of(cells)}, cannot be compared with the published errors."
        return [Text(words, lead=True)]
    within = cells.pivot_table("within", "cell", "rule", "first", sort=False)
    default, printed = within["default"], within["printed"]
    sentence = (
        f"Of {counted(len(within), 'published error')}, {default.sum()} are reproduced within a factor of "
        f"{FACTOR} under EDOLAB's rule, and {printed.sum()} under the printed rule. "
        f"Each of our medians is of {span(cells.runs, 'run')}."
    )
    alone = {"EDOLAB's rule": default & ~printed, "the printed rule": printed & ~default}
    differences = [
        f"Only {rule} reproduces {listed(within.index[own], most=len(within))}."
        for rule, own in alone.items()
        if own.any()
    ]
    return [Text(sentence, lead=True), *([Text(" ".join(differences))] if differences else [])]


def _median(cell: Record) -> Cell:
    return Cell(three_digits(cell["median"]), mark="‡" * (not cell["within"]), aside=factor(cell["ratio"]))
