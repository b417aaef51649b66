"""Tables in ASCII LaTeX that any engine compiles."""

import re
import unicodedata

from anyascii import anyascii

from lsdop.reporting.document.model import Cell, Table

_ROWS_ON_A_PAGE = 40
_T1 = r"{\fontencoding{T1}\selectfont\%s}"  # for what the default encoding lacks
_SPECIAL = {
    **{char: "\\" + char for char in "&%$#_{}"},
    # After a row's \\, a bracket or star would be read as its option.
    **{char: "{" + char + "}" for char in "[]*`"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", '"': "''", "“": "``", "”": "''", "‘": "`", "’": "'"},
    **{"–": "--", "—": "---", "…": r"\dots{}", "†": r"\dag{}", "‡": r"\ddag{}", "°": r"$^\circ$"},
    **{"±": r"$\pm$", "−": "$-$", "≈": r"$\approx$", "×": r"$\times$", "≤": r"$\le$", "≥": r"$\ge$"},
    **{"∈": r"$\in$", "µ": r"$\mu$", "ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}"},
    **{"æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}", "λ": r"$\lambda$", "Λ": r"$\Lambda$"},
    **{char: f"$\\{unicodedata.name(char).split()[-1].lower()}$" for char in "αβγδεζηθικμνξπρστυφχψω"},
    **{char: f"$\\{unicodedata.name(char).split()[-1].title()}$" for char in "ΓΔΘΞΠΣΥΦΨΩ"},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο\xa0", "ABEZHIKMNOPTXo~", strict=True)),
    **{"↑": r"$\uparrow$", "↓": r"$\downarrow$", "√": r"$\surd$"},
    **{"ς": r"$\varsigma$", "ı": r"\i{}", "ȷ": r"\j{}"},
    **{
        char: _T1 % name
        for char, name in zip("ðÐþÞđĐŋŊ", ["dh", "DH", "th", "TH", "dj", "DJ", "ng", "NG"], strict=True)
    },
}
_ABOVE = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c", "`'^~=u.\"rHv", strict=True)
)
_BELOW = {"\u0323": "d", "\u0326": "textcommabelow", "\u0327": "c", "\u0328": "k", "\u0331": "b"}
# Only the accents of formulas sit on a Greek letter, or on another accent.
_STACKED = {"\u0300": "grave", "\u0301": "acute", "\u0303": "tilde", "\u0308": "ddot", "\u030c": "check"}


def escape(text: str) -> str:
    # Two hyphens would join into a dash.
    apart = re.sub(r"-(?=-)", "-\0", unicodedata.normalize("NFC", text))
    return "".join("{}" if char == "\0" else _character(char) for char in apart)


def _character(char: str) -> str:
    """pdfLaTeX stops at a character that its fonts lack, so that one is romanized or given by number."""
    if char in _SPECIAL or char.isascii():
        return _SPECIAL.get(char, char)
    base, *accents = list(unicodedata.normalize("NFD", char))
    if base.isalpha() and (base.isascii() or base in _SPECIAL):
        return _accented(base, accents)
    if unicodedata.name(char, "").startswith(("LATIN", "GREEK", "CYRILLIC")) and anyascii(char):
        return escape(anyascii(char))
    return f"{{[}}U+{ord(char):04X}{{]}}"


def _accented(base: str, accents: list[str]) -> str:
    """The letter with those of its accents that LaTeX can draw."""
    above = [accent for accent in accents if accent in _ABOVE]
    text = rf"\{base}" if base in "ij" and above else _character(base)
    if above and base.isascii():
        text = rf"\{_ABOVE[above.pop(0)]}{{{text}}}"
    for name in filter(None, map(_BELOW.get, accents)):
        text = _T1 % f"k{{{text}}}" if name == "k" else rf"\{name}{{{text}}}"
    for name in filter(None, map(_STACKED.get, above)):
        text = rf"$\{name}{{\mbox{{{text}}}}}$"
    return text


def latex_table(table: Table, label: str = "") -> str:
    name = f"{label}-{table.name}" if label else table.name
    caption = rf"\caption{{{escape(f'{table.title}. {table.note}'.strip())}}}\label{{tab:{name}}}"
    head = [r"\toprule", " & ".join(map(escape, table.header)) + r" \\", r"\midrule"]
    body = [
        ("\\midrule\n" if starts_block else "") + " & ".join(map(_cell, cells)) + r" \\"
        for starts_block, cells in table.lines()
    ]
    return "\n".join((_wrapping if table.prose else _floats)(table, caption, head, body)) + "\n"


def _floats(table: Table, caption: str, head: list[str], body: list[str]) -> list[str]:
    """A float for each page of rows, shrunk where it is wider than the line."""
    columns = "l" * table.text_columns + "r" * (len(table.header) - table.text_columns)
    lines = [r"% Needs \usepackage{booktabs,graphicx}"]
    for start in range(0, max(len(body), 1), _ROWS_ON_A_PAGE):
        lines += [
            r"\begin{table}[htbp]\centering\small",
            rf"\addtocounter{{table}}{{-1}}\caption[]{{{escape(table.title)}, continued.}}"
            if start
            else caption,
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{columns}}}",
            *[*head, *body[start : start + _ROWS_ON_A_PAGE], r"\bottomrule"],
            r"\end{tabular}}",
            r"\end{table}",
        ]
    return lines


def _wrapping(table: Table, caption: str, head: list[str], body: list[str]) -> list[str]:
    # The root of the longest text shares out the line without starving the short columns.
    texts = zip(map(Cell, table.header), *(cells for _, cells in table.lines()), strict=True)
    weights = [4 + max(len(cell.text) for cell in column) ** 0.5 for column in texts]
    widths = [rf"\dimexpr{weight / sum(weights) - 0.001:.3f}\linewidth-2\tabcolsep" for weight in weights]
    columns = "".join(rf">{{\raggedright\arraybackslash}}p{{{width}}}" for width in widths)
    return [
        r"% Needs \usepackage{array,booktabs,longtable}",
        r"\begingroup\footnotesize\setlength{\tabcolsep}{3pt}",
        rf"\begin{{longtable}}{{{columns}}}",
        *[caption + r" \\", *head, r"\endfirsthead", *head, r"\endhead", *body, r"\bottomrule"],
        r"\end{longtable}\endgroup",
    ]


def _cell(cell: Cell) -> str:
    text = rf"\textbf{{{escape(cell.text)}}}" if cell.bold else escape(cell.text)
    text += f" ({escape(cell.aside)})" if cell.aside else ""
    return rf"{text}\,{escape(cell.mark)}" if cell.mark else text
