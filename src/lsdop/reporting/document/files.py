"""A report as files: one page that needs no other, and each table and figure on its own."""

import base64
import math
import re
from dataclasses import replace
from importlib.resources import files

import jinja2

from lsdop.reporting.document.latex import latex_table
from lsdop.reporting.document.markdown import markdown_table
from lsdop.reporting.document.model import Document, Figure, Table
from lsdop.reporting.document.spreadsheet import csv_table

_SCREEN = 138  # characters of a table that a laptop's screen of 1366 pixels shows


def document_files(document: Document, label: str = "") -> dict[str, bytes]:
    """Contents by relative path. `label` starts each table's LaTeX label."""
    contents = {}
    for block in document.blocks():
        if isinstance(block, Table):
            contents[f"tables/{block.name}.md"] = markdown_table(block).encode()
            contents[f"tables/{block.name}.tex"] = latex_table(block, label).encode()
            contents[f"tables/{block.name}.csv"] = csv_table(block.data).encode()
        elif isinstance(block, Figure):
            contents[f"figures/{block.name}.svg"] = block.drawing.svg
            contents[f"figures/{block.name}.pdf"] = block.drawing.pdf
    return contents | {"index.html": html_page(document).encode()}


def slug(text: str) -> str:
    """Text cut down to what is safe in a file name on any system."""
    return re.sub(r"[^a-z0-9]+", "-", text.lower())[:60].strip("-")


def fitted(table: Table) -> list[Table]:
    """A table that is wider than the screen, cut into parts that each repeat its leading columns."""
    fixed, columns = table.text_columns, zip(*(cells for _, cells in table.lines()), strict=True)
    widths, padding = [], 5 if table.marked else 3
    for place, (title, cells) in enumerate(zip(table.header, columns, strict=False)):
        texts = [f"{cell.text} ({cell.aside})" if cell.aside else cell.text for cell in cells]
        # Titles and the leading columns wrap between words.
        unbroken = title.split() + (" ".join(texts).split() if place < fixed else texts)
        widths.append(max(map(len, unbroken), default=0) + padding)
    room = max(1, (_SCREEN - sum(widths[:fixed])) // max(widths[fixed:], default=1))
    if table.prose or sum(widths) <= _SCREEN or len(widths) <= fixed:
        return [table]
    count = len(widths) - fixed
    size = math.ceil(count / math.ceil(count / room))
    return [
        replace(
            table,
            header=[*table.header[:fixed], *table.header[start : start + size]],
            rows=[[*row[:fixed], *row[start : start + size]] for row in table.rows],
        )
        for start in range(fixed, len(widths), size)
    ]


def html_page(document: Document) -> str:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {
        "slug": slug,
        "fitted": fitted,
        "kind": lambda block: type(block).__name__,
        "base64": lambda data: base64.b64encode(data).decode(),
    }
    template = files("lsdop.reporting.document").joinpath("page.html.jinja").read_text(encoding="utf-8")
    return environment.from_string(template).render(document=document) + "\n"
