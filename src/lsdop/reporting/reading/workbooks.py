"""Each sheet of an .xlsx workbook as text, so that it is read as a CSV file is."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from lsdop.errors import InputError
from lsdop.limits import MAX_FILE_BYTES
from lsdop.reporting.document.wording import listed
from lsdop.reporting.reading.columns import UNSAVED
from lsdop.reporting.reading.options import CsvOptions
from lsdop.reporting.reading.sheets import Page, tidy

_MOST_ROWS, _MOST_COLUMNS = 2**20, 2**14  # of a sheet, as in Excel
_UNNAMED = re.compile(
    r"(sheet|tabelle|feuille?|hoja|foglio|planilha|blad|arkusz|лист|工作表|results?) ?\d*", re.I
)
# A statistic of a range within one column, such as AVERAGE(B2:B32).
_STATISTIC = re.compile(
    r"(?<![A-Z])(?:AVERAGE|MEDIAN|STDEV|VAR|MIN|MAX|SUM|COUNT)[A-Z.]*\(\$?([A-Z]+)\$?\d+:\$?\1\$?\d+\)", re.I
)


@dataclass
class _Marks:
    """A sheet's hidden rows and columns, and its formulas. Rows and columns count from 1."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    unsaved: dict[int, dict[int, str]] = field(default_factory=dict)  # formulas, by row and column
    # Formulas that summarize their own column.
    statistics: dict[int, dict[int, str]] = field(default_factory=dict)


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def workbook_pages(path: Path, data: bytes, options: CsvOptions) -> tuple[list[Page], list[str]]:
    """The sheets that hold anything, and a note on hidden ones. A page's lines are the sheet's rows."""
    try:
        sheets = [(page, shown) for page, shown in _sheets(path, data, options) if page.text.strip()]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever zipfile or an XML parser raises
        raise InputError(
            f"{path} is damaged, or not an .xlsx workbook ({str(error)[:100]}): save it as CSV or .xlsx."
        ) from None
    pages = [page for page, shown in sheets if shown]
    hidden = [repr(page.name) for page, shown in sheets if not shown]
    found = f"sheet {hidden[0]} was" if len(hidden) == 1 else f"sheets {listed(hidden)} were"
    notes = [f"In {path.name}, the hidden {found} left out; --hidden read includes what is hidden."] * bool(
        hidden
    )
    if not pages:
        raise InputError(" ".join([f"{path} is empty. It needs a header and a row per run.", *notes]))
    if len(pages) == 1:
        name = path.stem if _UNNAMED.fullmatch(pages[0].name) else pages[0].name
        folder = path.absolute().parent.resolve().name
        return [replace(pages[0], place=str(path), name=name, folder=folder)], notes
    return pages, notes


def _sheets(path: Path, data: bytes, options: CsvOptions) -> list[tuple[Page, bool]]:
    """Each sheet, and whether it is to be read."""
    import openpyxl  # slow to import, and seldom needed

    too_large = InputError(
        f"{path} unpacks to more than the limit of {MAX_FILE_BYTES >> 20} MiB: split it or leave it out."
    )
    # zipfile reads no more of a part than the size that the archive states.
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_FILE_BYTES:
            raise too_large
        # XlsxWriter stores 0 for each formula, and asks the spreadsheet program to compute them all.
        about = archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
        never_computed = bool(re.search(rb'fullCalcOnLoad="(1|true)"', about))
    sheets, room, skips = [], MAX_FILE_BYTES, options.hidden == "skip"
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which hold no runs
        book: Any = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # writers often state the extent wrongly
            marks, text = _marks(sheet, never_computed), io.StringIO()
            writer = csv.writer(text, delimiter="\t", lineterminator="\n")
            for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
                # Shared strings and distant cells take more space as text than in the archive.
                room -= sum(len(cell) if isinstance(cell, str) else 1 for cell in row)
                if room < 0 or number > _MOST_ROWS:
                    raise too_large
                cells = list(_cells(row, number, marks, options.decimal or "."))
                writer.writerow(cells if any(cells) else [])
            title = tidy(sheet.title)
            page = Page(
                f"{path}, sheet {title!r}",
                title,
                path.stem,
                text.getvalue(),
                hidden_rows=frozenset(marks.hidden_rows if skips else ()),
                hidden_columns=frozenset(column - 1 for column in marks.hidden_columns if skips),
                statistics=tuple(name for row in marks.statistics.values() for name in row.values()),
            )
            sheets.append((page, sheet.sheet_state == "visible" or not skips))
    return sheets


def _marks(sheet: Any, never_computed: bool) -> _Marks:
    """Read from the sheet's XML, since openpyxl's streaming mode gives values alone."""
    from openpyxl.utils import get_column_letter
    from openpyxl.utils.cell import coordinate_to_tuple
    from openpyxl.xml.functions import iterparse

    marks, row, column, shared = _Marks(), 1, 0, dict[str, bool]()
    with sheet._get_source() as source:
        for _, element in iterparse(source):
            space, _, tag = element.tag.rpartition("}")
            is_hidden = (
                element.get("hidden") in ("1", "true") or element.get("ht", element.get("width")) == "0"
            )
            if tag == "col" and is_hidden:
                last = min(int(element.get("max")), _MOST_COLUMNS)
                marks.hidden_columns.update(range(max(int(element.get("min")), 1), last + 1))
            elif tag == "row":
                row = int(float(element.get("r", row)))
                marks.hidden_rows.update([row] * is_hidden)
                for cell in element:
                    column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
                    if (formula := cell.find(f"{space}}}f")) is None:
                        continue
                    letter, saved = get_column_letter(column), cell.findtext(f"{space}}}v")
                    found = _STATISTIC.search(formula.text or "")
                    is_statistic = bool(found and found[1].upper() == letter)
                    # A formula that was dragged along a row is spelled out only in its first cell.
                    if shared.setdefault(formula.get("si") or f"{letter}{row}", is_statistic):
                        marks.statistics.setdefault(row, {})[column] = f"{letter}{row}"
                    elif (not saved and cell.get("t") != "str") or (never_computed and saved == "0"):
                        marks.unsaved.setdefault(row, {})[column] = UNSAVED.format(f"{letter}{row}")
                row, column = row + 1, 0
                element.clear()
    return marks


def _cells(row: Iterable[Any], number: int, marks: _Marks, mark: str) -> Iterator[str]:
    instead = marks.unsaved.get(number, {}) | dict.fromkeys(marks.statistics.get(number, ()), "")
    for column, cell in enumerate(row, 1):
        if column in instead:
            yield instead[column]
        elif isinstance(cell, float):
            yield repr(cell).removesuffix(".0").replace(".", mark)
        else:
            yield "" if cell is None else tidy(str(cell))
