"""Tables V–IX in the paper's layout, with its medians beside ours."""

from dataclasses import replace
from itertools import product

import pandas as pd

from lsdop.reporting.document.files import slug
from lsdop.reporting.document.model import Block, Cell, Table, Text
from lsdop.reporting.document.tabulate import Record, Show, grid
from lsdop.reporting.document.wording import factor, scientific, span, three_digits
from lsdop.reporting.reading.runs import FRAMEWORKS, algorithm_name
from lsdop.reporting.statistics.intervals import LEAST_RUNS
from lsdop.reporting.statistics.selection import Where, matching
from lsdop.studies.paper.evidence import Paper
from lsdop.studies.paper.published import FACTOR, MISPRINT_NOTE

_RATIOS = ["ratio", "ratio_low", "ratio_high"]


def table(
    study: Paper, name: str, subject: str, where: Where, by: str, blocks: dict[str, Where]
) -> list[Block]:
    """Medians, means and ratios. Of the cells in `where`, `blocks` label those that share a value of `by`."""
    cells = study.cells[matching(study.cells, where)]
    cells = pd.concat(cells[matching(cells, own)].assign(block=label) for label, own in blocks.items())
    if cells.empty:
        return [Text(f"The study has no cell of {name}.")]
    down = cells[["block", "benchmark"]].drop_duplicates()
    titles = [algorithm_name(key, "pso") if "optimizer" in where else FRAMEWORKS[key] for key in FRAMEWORKS]
    header = [by, "Function", *titles]

    def view(kind: str, title: str, note: str, show: Show, values: list[str]) -> Table:
        """The CSV file has the first of `values` under the same header, and the others in further columns."""
        wide = cells.astype(object).pivot(index=list(down), columns="framework", values=values)
        wide = wide.reindex(pd.MultiIndex.from_frame(down), columns=list(product(values, FRAMEWORKS)))
        further = [f"{title} {value}" for value in values[1:] for title in titles]
        data = wide.reset_index().set_axis(header + further, axis=1)
        rows = grid(cells, down, "framework", FRAMEWORKS, show)
        layout = Table(slug(f"{name} {kind}"), name + title, header, rows, data, note, text_columns=2)
        return replace(layout, grouped=True, folded=bool(kind))

    marks = f" ‡ Outside a factor of {FACTOR}." * any(~cells.within & ~cells.misprint)
    marks += f" † {MISPRINT_NOTE}" * bool(cells.misprint.any())
    medians = (
        f"Our median of {span(cells.runs, 'run')}, with the published one in brackets. "
        "Our best of each row is bold, and so are all that are not significantly worse."
    )
    medians += " ? Too few runs for the test." * bool(cells.untested.any()) + marks
    ratios = "Ratio of the medians, with the 95% bootstrap interval of ours."
    ratios += f" An interval needs {LEAST_RUNS} runs." * bool(cells.ratio_low.isna().any())
    return [
        view("", f": median error of {subject}", medians, _median, ["median", "highlighted", "published"]),
        view("means", ", mean error ± standard error", "", _mean, ["mean", "standard_error"]),
        view(
            "ratios",
            ", ours divided by the published error",
            ratios + marks,
            ratio_cell,
            [*_RATIOS, "published"],
        ),
    ]


def _median(cell: Record) -> Cell:
    marks = "?" * cell["untested"] or _marks(cell)
    return Cell(three_digits(cell["median"]), cell["highlighted"], marks, three_digits(cell["published"]))


def _mean(cell: Record) -> str:
    spread: str = "" if pd.isna(cell["standard_error"]) else f" ± {cell['standard_error']:.1e}"
    return scientific(cell["mean"]) + spread


def ratio_cell(cell: Record) -> Cell:
    bounds = [factor(cell[name]) for name in _RATIOS[1:] if not pd.isna(cell[name])]
    interval = f" [{', '.join(bounds)}]" if bounds else ""
    return Cell(factor(cell["ratio"]) + interval, mark=_marks(cell))


def _marks(cell: Record) -> str:
    return "†" if cell["misprint"] else "" if cell["within"] else "‡"
