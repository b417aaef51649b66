"""A report as the Markdown that code hosts render."""

import html
import re

from lsdop.reporting.document.model import Block, Bullets, Cell, Document, Figure, Table, Text


def escape(text: str) -> str:
    return re.sub(r"([\\`*_\[\]|~$])", r"\\\1", html.escape(text, quote=False))


def _paragraph(text: str) -> str:
    """At the start of a line, a label could also open a heading or a list."""
    return re.sub(r"^(\d+(?=[.)] )|(?=[#+-]))", r"\1\\", escape(text))


def markdown_table(table: Table) -> str:
    rule = [":--"] * table.text_columns + ["--:"] * (len(table.header) - table.text_columns)
    rows = [list(map(escape, table.header)), rule, *(list(map(_cell, cells)) for _, cells in table.lines())]
    grid = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    return f"**{escape(table.title)}.** {escape(table.note)}".strip() + f"\n\n{grid}\n"


def _cell(cell: Cell) -> str:
    text = f"**{escape(cell.text)}**" if cell.bold else escape(cell.text)
    return " ".join(filter(None, [text, cell.aside and f"({escape(cell.aside)})", escape(cell.mark)]))


def markdown_page(document: Document) -> str:
    parts = [f"# {escape(document.title)}", *map(_block, document.introduction)]
    for section in document.sections:
        body = "\n\n".join(map(_block, section.blocks))
        parts.append(
            _folded(section.title, body) if section.folded else f"## {escape(section.title)}\n\n{body}"
        )
    return "\n\n".join(parts) + "\n"


def _folded(title: str, body: str) -> str:
    return f"<details><summary>{html.escape(title)}</summary>\n\n{body}\n\n</details>"


def _block(block: Block) -> str:
    match block:
        case Text(text, link, lead):
            shown = f"**{escape(text)}**" if lead else _paragraph(text)
            return shown + (f" [{escape(link[0])}]({link[1]})." if link else "")
        case Bullets(items):
            return "\n".join(f"- {_paragraph(item)}" for item in items)
        case Figure(name, caption):
            return f"![{name}](figures/{name}.svg)\n\n{escape(caption)} [PDF](figures/{name}.pdf)"
        case Table(name=name):
            shown = f"{markdown_table(block)}\n[CSV](tables/{name}.csv) · [LaTeX](tables/{name}.tex)"
            return _folded(block.title, shown) if block.folded else shown
