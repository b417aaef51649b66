"""The lines and cells of a table in text, wherever it starts and whatever separates its cells."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, islice, pairwise

from lsdop.errors import InputError
from lsdop.reporting.limits import MAX_ROWS
from lsdop.reporting.reading.columns import meanings
from lsdop.reporting.reading.numbers import is_number
from lsdop.reporting.reading.text import fault

DELIMITERS = ",;\t|"
_HEADER_SEARCH = 200  # lines
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\u00ad"))

Row = tuple[int, list[str]]  # its line, and its cells


class NoRuns(InputError):
    """A page holds no table of runs. If other pages do, this is only a note, with the advice in `mend`."""

    def __init__(self, message: str, mend: str = "") -> None:
        super().__init__(message)
        self.mend = mend


@dataclass(frozen=True)
class Sheet:
    """A row per run, whatever layout the file had. `lines` gives each row's line in the file."""

    delimiter: str
    lines: list[int]
    columns: dict[str, list[str]]
    notes: list[str] = field(default_factory=list)
    further: dict[str, list[str]] = field(default_factory=dict)  # the other columns, by their titles
    reading: list[str] = field(default_factory=list)  # the layout in a few words, and then whole sentences

    def given(self, **constants: str) -> "Sheet":
        """A copy with these values in every row, unless it already has such a column."""
        return replace(
            self, columns={name: [text] * len(self.lines) for name, text in constants.items()} | self.columns
        )

    def only(self, rows: Sequence[int]) -> "Sheet":
        columns, further = (
            {name: [texts[row] for row in rows] for name, texts in table.items()}
            for table in (self.columns, self.further)
        )
        return replace(self, lines=[self.lines[row] for row in rows], columns=columns, further=further)

    def saying(self, *sentences: str) -> "Sheet":
        return replace(self, reading=[*self.reading, *sentences])


@dataclass(frozen=True)
class Header:
    """One line, split by one delimiter."""

    line: int
    delimiter: str
    titles: list[str]
    hidden: frozenset[int] = frozenset()
    width: int | None = None  # only for a table without titles of its own, which begins below `line`

    @cached_property
    def names(self) -> list[str | None]:
        """Each title's column. A hidden column is used only if no visible one has the same meaning."""
        shown = meanings(["" if place in self.hidden else title for place, title in enumerate(self.titles)])
        if not self.hidden:
            return shown
        return [
            own or (None if name in shown else name)
            for own, name in zip(shown, meanings(self.titles), strict=True)
        ]


@dataclass(frozen=True)
class Page:
    """A text file, or one sheet of a workbook as text."""

    place: str  # for messages
    name: str  # the sheet's if it was given one, or else the file's
    folder: str
    text: str
    hidden_rows: frozenset[int] = frozenset()  # by line
    hidden_columns: frozenset[int] = frozenset()  # by place
    statistics: tuple[str, ...] = ()  # cells that were emptied, since their formula summarizes their column

    def visible(self) -> "Page":
        """With the hidden columns emptied."""
        if not self.hidden_columns:
            return self
        rows = (enumerate(line.split("\t")) for line in self.text.split("\n"))
        lines = (
            "\t".join("" if place in self.hidden_columns else cell for place, cell in row) for row in rows
        )
        return replace(self, text="\n".join(lines))

    def note_on_hidden_columns(self) -> list[str]:
        note = f"The hidden columns of {self.name} were left out; --hidden read includes what is hidden."
        return [note] if self.visible().text != self.text else []

    def check_size(self) -> None:
        # Counted before any row is parsed. Some writers leave a blank line after each row.
        if self.text.count("\n") - self.text.count("\n\n") > MAX_ROWS + _HEADER_SEARCH:
            raise self.too_long()
        if not self.text.strip():
            raise NoRuns(f"{self.place} is empty. It needs a header and a row per run.")

    def too_long(self) -> InputError:
        return InputError(
            f"{self.place} has more than the limit of {MAX_ROWS:,} rows: report on a part of it."
        )

    def headers(self, delimiters: str = DELIMITERS) -> Iterator[Header]:
        """Every way to split each of the first lines."""
        for number, line in enumerate(islice(io.StringIO(self.text), _HEADER_SEARCH), 1):
            for delimiter in delimiters:
                cells = next(csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True), [])
                yield Header(number, delimiter, [tidy(cell) for cell in cells], self.hidden_columns)

    def above(self, header: Header) -> list[list[str]]:
        """The non-empty cells of each non-empty line above `header`."""
        alike = self.headers(header.delimiter)
        lines = ([*filter(None, each.titles)] for each in islice(alike, max(header.line - 1, 0)))
        return [cells for cells in lines if cells]

    def rows(self, header: Header) -> Iterator[Row]:
        """The rows below `header`, each as wide as it."""
        width = header.width or max(index for index, title in enumerate(header.titles) if title) + 1
        for line, cells in _rows(self.place, self.text, header.line, header.delimiter):
            if cells[:width] == header.titles[:width]:  # files joined end to end repeat their header
                continue
            if any(cells[width:]):
                mend = f"Put quotes around a value that holds a {header.delimiter!r}."
                model = "the rows above" if header.width else "the header"
                raise fault(self.place, line, f"the row has more cells than {model}. {mend}")
            yield line, (cells + [""] * width)[:width]


def summaries_only(page: Page, sign: str) -> NoRuns:
    return NoRuns(
        f"{page.place} holds summaries but no runs (it has {sign}). Tests need each run's result: "
        "give the files behind the summaries, such as EDOLAB's workbook of each algorithm."
    )


def counted_off(page: Page, lines: list[int], labels: list[list[str]], counts: list[str] | None) -> list[str]:
    """Run numbers for rows that have none. With `counts` of evaluations, a run has a row per milestone."""
    rows_of: dict[tuple[str, ...], list[int]] = {}
    for row, (_, *key) in enumerate(zip(lines, *labels, strict=True)):
        rows_of.setdefault(tuple(key), []).append(row)
    for line, count in zip(lines, counts or (), strict=False):
        if not is_number(count):
            raise fault(page.place, line, f"the milestone {count[:40]!r} should be a number. Correct it.")
    numbers = [""] * len(lines)
    for rows in rows_of.values():
        runs = _runs_of_milestones([counts[row] for row in rows]) if counts else range(1, len(rows) + 1)
        if not runs:
            raise fault(
                page.place,
                lines[rows[0]],
                "the milestones do not show where each run begins. Add a column named run. If each row is "
                "a whole run, skip the column of milestones with _ in --columns.",
            )
        for row, run in zip(rows, runs, strict=True):
            numbers[row] = str(run)
    return numbers


def _runs_of_milestones(counts: list[str]) -> list[int]:
    """Each row's run number.

    If all runs have the same milestones, their rows may come in any order. Otherwise a new run begins where
    the count falls.
    """
    seen, occurrences = Counter[str](), []
    for count in counts:
        seen[count] += 1
        occurrences.append(seen[count])
    if len(counts) == 1 or min(seen.values()) == max(seen.values()) > 1:
        return occurrences
    try:
        numbers = [float(count) for count in counts]
    except ValueError:
        return []
    runs = list(accumulate((int(after <= before) for before, after in pairwise(numbers)), initial=1))
    return runs if min(Counter(runs).values()) > 1 else []


def run_number(cell: str) -> str:
    """The number in a cell such as "Run #3" or "3"."""
    return cell if cell.isdigit() else re.sub(r"(?i)^run[ _#]*(?=\d)", "", cell)


def tidy(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE))
    return " ".join(cell.split())


def _rows(path: str, text: str, start: int, delimiter: str) -> Iterator[Row]:
    """The rows below line `start` that hold anything, each with the line on which it begins."""
    reader = csv.reader(islice(io.StringIO(text), start, None), delimiter=delimiter, skipinitialspace=True)
    line = start + 1
    try:
        for raw in reader:
            if any("\n" in cell.strip() and delimiter in cell for cell in raw):
                _check_quotes(path, line, raw, delimiter)
            cells = [tidy(cell) for cell in raw]
            if any(cells):
                yield line, cells
            line = start + reader.line_num + 1
    except csv.Error as error:
        raise fault(path, line, f"cannot read the row ({error}). Look for an unclosed quote.") from None


def _check_quotes(path: str, line: int, cells: list[str], delimiter: str) -> None:
    """A stray quote swallows the rows after it, which would otherwise vanish unnoticed."""
    for cell in cells:
        if any(part.count(delimiter) >= min(3, len(cells) - 1) for part in cell.split("\n")[1:]):
            raise fault(path, line, "a quote opens here and takes in the rows below. Close or remove it.")
