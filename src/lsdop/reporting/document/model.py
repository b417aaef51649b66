"""The parts of a report. All their text is plain: each format escapes it in its own way."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Text:
    text: str
    link: tuple[str, str] | None = None  # the words and the target of a link that follows the text
    lead: bool = False  # the report's answer, set large


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Cell:
    text: str
    bold: bool = False
    mark: str = ""
    aside: str = ""  # a figure to compare with, in brackets


@dataclass(frozen=True, eq=False)
class Table:
    """`rows` are for reading; `data` is the same at full precision, for the CSV file."""

    name: str  # of its files
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell | str]]
    data: pd.DataFrame
    note: str = ""
    text_columns: int = 1  # the leading columns, set flush left
    grouped: bool = False  # the first column names blocks of rows
    folded: bool = False  # shut until the reader opens it
    prose: bool = False  # its cells are sentences, which wrap

    @property
    def marked(self) -> bool:
        return any(cell.mark for _, cells in self.lines() for cell in cells)

    def lines(self) -> Iterator[tuple[bool, list[Cell]]]:
        """Each row's cells, and whether a new block starts there. A block is named once."""
        previous = None
        for row in self.rows:
            cells = [cell if isinstance(cell, Cell) else Cell(cell) for cell in row]
            first, continues = cells[0], self.grouped and cells[0] == previous
            yield (
                self.grouped and previous is not None and not continues,
                [Cell(""), *cells[1:]] if continues else cells,
            )
            previous = first


@dataclass(frozen=True)
class Drawing:
    svg: bytes
    pdf: bytes


@dataclass(frozen=True)
class Figure:
    name: str  # of its files
    caption: str
    drawing: Drawing


Block = Text | Bullets | Table | Figure


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    folded: bool = False  # shut until the reader opens it


@dataclass(frozen=True)
class Document:
    title: str
    sections: Sequence[Section]
    introduction: Sequence[Text] = ()  # what the report is about, before its first section

    def blocks(self) -> Iterator[Block]:
        for section in self.sections:
            yield from section.blocks
