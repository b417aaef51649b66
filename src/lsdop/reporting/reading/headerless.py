"""Tables without a header. The user names their columns with --columns."""

import re
from dataclasses import replace
from itertools import pairwise

from lsdop.errors import InputError
from lsdop.reporting.document.wording import counted
from lsdop.reporting.reading.columns import is_statistic, is_unusable
from lsdop.reporting.reading.entries import MOST_TITLES, left_out_titles, named_by_file
from lsdop.reporting.reading.numbers import find_notation, is_number
from lsdop.reporting.reading.options import CsvOptions
from lsdop.reporting.reading.sheets import Header, NoRuns, Page, Row, Sheet
from lsdop.reporting.reading.text import fault

_SEPARATORS = "\t;| ,"  # the comma is last, since it may be a decimal mark
_EXAMPLES = {2: "run,error", 3: "evaluations,benchmark,error"}


def named_header(page: Page, titles: tuple[str, ...]) -> tuple[Page, Header] | None:
    """The page, and a header of `titles` above its first row. None if no line holds a number."""
    rows = _first_rows(page)
    if not rows:
        return None
    fitting = [row for row in rows if len(row.titles) == len(titles)]
    if not fitting:
        raise fault(
            page.place,
            rows[-1].line,
            f"--columns names {counted(len(titles), 'column')}, but the row has {len(rows[-1].titles)}. "
            "Give one name for each column, and _ for a column to skip.",
        )
    first = fitting[0]
    # A short row of numbers above it is a damaged row rather than a title.
    start = min(row.line for row in (first, *_numeric_rows(page)) if row.delimiter == first.delimiter)
    names = ["" if title == "_" else title for title in titles]
    return _spaced(page, first.delimiter), Header(start - 1, first.delimiter, names, width=len(titles))


def checkpoint_matrix(page: Page, options: CsvOptions) -> Sheet | None:
    """A column per run and a row per checkpoint, as the CEC competitions ask. The last checkpoint is read."""
    if not (found := _matrix(page.visible())):
        return None
    header, rows = found
    rows = [(line, cells[len(options.columns) - 1 :]) for line, cells in rows]
    values = _values(page, header, rows, options.decimal)
    has_counts = _ends_with_counts(page, rows[-1][0], values, options.last_row)
    line, last = rows[-1 - has_counts]
    measure = options.metric or "error"
    columns = {"run": [str(run) for run in range(1, len(last) + 1)]}
    columns[measure if measure in ("error", "offline_error") else "value"] = last
    reading = [f"the last checkpoint of a matrix with a column per run, read as {measure.replace('_', ' ')}s"]
    reading += ["Its last row holds counts of evaluations, and was left out."] * has_counts
    reading += left_out_titles([" ".join(cells) for cells in page.above(replace(header, line=rows[0][0]))])
    sheet = Sheet(
        header.delimiter, [line] * len(last), columns, page.note_on_hidden_columns(), reading=reading
    )
    return sheet.given(**named_by_file(page), indicator="" if measure.endswith("error") else measure)


def question(page: Page, decimal: str | None) -> NoRuns | None:
    """An error that says how to name the columns, if the page is a table of numbers."""
    try:
        if not (found := _matrix(page)):
            return None
        header, rows = found
        is_matrix = len(rows) > 2 and not _rises(_values(page, header, rows, decimal)[:-1])
    except InputError:
        return None
    width = len(header.titles)
    example = _EXAMPLES.get(width, ",".join(["run", *"_" * (width - 2), "error"]))
    mend = (
        "If each column is a run and each row a checkpoint, as in the CEC competitions, give --columns runs. "
        "Otherwise, name"
        if is_matrix
        else "Name"
    ) + (
        f" the {width} columns in order, as in --columns {example}. The names are benchmark, algorithm, "
        "run, evaluations, error and offline_error, or _ to skip a column. Means and spreads are not runs."
    )
    return NoRuns(str(fault(page.place, rows[0][0], f"found no column titles. {mend}")), mend)


def _spaced(page: Page, delimiter: str) -> Page:
    return replace(page, text=re.sub(r"[^\S\n]", " ", page.text)) if delimiter == " " else page


def _splits(page: Page) -> list[Header]:
    """Each of the first lines, split at each separator that it has, without the empty cells at its end."""
    found = []
    for separator in _SEPARATORS:
        lines = [each for each in _spaced(page, separator).headers(separator) if any(each.titles)]
        for each in lines[: MOST_TITLES + 1]:
            cells = each.titles[: max(place for place, cell in enumerate(each.titles) if cell) + 1]
            if not (each.titles[0].startswith(("# ", "%")) or any(cell.endswith(",") for cell in cells)):
                found.append(replace(each, titles=cells))
    return sorted(found, key=lambda each: each.line)


def _first_rows(page: Page) -> list[Header]:
    """The split lines that hold a number, except titles such as "Results of 2025"."""
    rows = [each for each in _splits(page) if any(map(is_number, each.titles))]
    usual = max((each for each in rows if each.line == rows[-1].line), key=_count_numbers, default=None)
    return [each for each in rows if usual and each.delimiter == usual.delimiter]


def _count_numbers(row: Header) -> tuple[bool, bool, int]:
    """A sort key for the ways to split a line. The best gives several cells and cuts no cell in two."""
    is_whole = not any(re.search(r"[\t;|]|\d [\d-]", cell) and not is_number(cell) for cell in row.titles)
    return len(row.titles) > 1, is_whole, -_SEPARATORS.index(row.delimiter)


def _numeric_rows(page: Page) -> list[Header]:
    return [
        row
        for row in _first_rows(page)
        if len(row.titles) > 1 and all(is_number(cell) or is_unusable(cell) for cell in row.titles)
    ]


def _matrix(page: Page) -> tuple[Header, list[Row]] | None:
    """The rows from the first line of numbers on, without the empty columns."""
    if not (numeric := _numeric_rows(page)):
        return None
    first, width = numeric[0], max(len(row.titles) for row in numeric)
    header = Header(first.line - 1, first.delimiter, [], width=width)
    rows = [row for row in _spaced(page, first.delimiter).rows(header) if not is_statistic(row[1][0])]
    filled = [place for place in range(width) if any(cells[place] for _, cells in rows)]
    header = replace(header, titles=[""] * len(filled))
    return header, [(line, [cells[place] for place in filled]) for line, cells in rows]


def _values(page: Page, header: Header, rows: list[Row], decimal: str | None) -> list[list[float]]:
    texts = ((line, text) for line, cells in rows for text in cells)
    notation = find_notation(page.place, texts, header.delimiter, decimal)
    return [[notation.number(text, line, "each cell") for text in cells] for line, cells in rows]


def _rises(values: list[list[float]]) -> bool:
    return any(b > a for above, below in pairwise(values) for a, b in zip(above, below, strict=True))


def _ends_with_counts(page: Page, line: int, values: list[list[float]], last_row: str | None) -> bool:
    """Whether the last row counts evaluations. The best error so far never rises, so a rising row must."""
    if len(values) == 1 or last_row:
        return len(values) > 1 and last_row == "evaluations"
    is_whole = all(value.is_integer() and value > 0 for value in values[-1])
    if _rises(values[:-1] if is_whole else values):
        raise InputError(
            f"{page.place} does not look like checkpoints, since its values rise down a column. If each row "
            "is a run, name the columns, as in --columns _,_,error. If the first column counts evaluations, "
            "give --columns _,runs. If it is a matrix of checkpoints after all, say what its last row "
            "holds: --last-row errors or --last-row evaluations."
        )
    if is_whole and not _rises(values[-2:]):
        raise fault(
            page.place,
            line,
            "the last row could hold errors or counts of evaluations. "
            "Give --last-row errors or --last-row evaluations.",
        )
    return is_whole
