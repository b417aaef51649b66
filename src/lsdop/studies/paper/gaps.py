"""The cells that are far from the published ones, each with its cause."""

from typing import Any, Literal

import pandas as pd
from pydantic import BaseModel

from lsdop.reporting.document.model import Block, Bullets, Text
from lsdop.reporting.document.tabulate import Record, Show, listing
from lsdop.reporting.document.wording import counted, factor, first_sentence, listed, three_digits
from lsdop.reporting.reading.runs import algorithm_name
from lsdop.reporting.statistics.selection import Where, matching
from lsdop.studies.paper.evidence import Paper
from lsdop.studies.paper.published import CELL, FACTOR
from lsdop.studies.paper.tables import ratio_cell

UNEXPLAINED = "Unexplained."


class Cause(BaseModel, extra="forbid"):
    """It explains the cells in `where`, if our error is on that `side` of the published one."""

    where: Where
    side: Literal["above", "below"]
    cause: str
    command: str  # that shows it


def gaps(study: Paper, causes: list[dict[str, Any]]) -> list[Block]:
    outside = study.cells[~study.cells.within].assign(cause=UNEXPLAINED, command="")
    if outside.empty:
        return []
    if not study.has_full_length:
        count = f"{len(outside)} of {counted(len(study.cells), 'cell')}"
        return [Text(f"{count} lie outside a factor of {FACTOR}. Causes are given for runs of full length.")]
    known = [Cause(**values) for values in causes]
    for each in known:
        explained = matching(outside, each.where) & ((outside.ratio > 1) == (each.side == "above"))
        outside.loc[explained, ["cause", "command"]] = [each.cause, each.command]
    groups = [outside[outside.cause == cause] for cause in [*(each.cause for each in known), UNEXPLAINED]]
    return [Bullets([_sentence(cells) for cells in groups if len(cells)]), _table(outside)]


def _sentence(cells: pd.DataFrame) -> str:
    places = cells.problem.groupby(cells.algorithm, sort=False).agg(listed)
    names = places.index.to_series().groupby(places, sort=False).agg(listed)
    ratios = " to ".join(dict.fromkeys(map(factor, (cells.ratio.min(), cells.ratio.max()))))
    subject = "; ".join(f"{name} on {place}" for place, name in names.items())
    return f"{subject}: {ratios} times the published error. {cells.cause.iloc[0]}"


def _name(cell: Record) -> str:
    return f"{algorithm_name(cell['framework'], cell['optimizer'])} on {cell['problem']}"


def _table(outside: pd.DataFrame) -> Block:
    columns: dict[str, Show] = {
        "Cell": _name,
        "Table": "{table}",
        "Ours": lambda cell: three_digits(cell["median"]),
        "Published": lambda cell: three_digits(cell["published"]),
        "Ratio": lambda cell: ratio_cell(cell).text,
        "Cause": lambda cell: first_sentence(cell["cause"]),
        "Command that shows it": "{command}",
    }
    figures = ["median", "published", "ratio", "ratio_low", "ratio_high"]
    data = outside[["table", "problem", *CELL, *figures, "within", "misprint", "cause", "command"]]
    title = f"Each cell outside a factor of {FACTOR}, with its command"
    note = "In brackets is the ratio's 95% bootstrap interval."
    return listing("outliers", title, data, columns, note, text_columns=7, prose=True, folded=True)
