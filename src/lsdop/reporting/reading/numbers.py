"""Reads numbers with a decimal point or comma. An ambiguous number raises an error instead of a guess."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from lsdop.reporting.limits import MAX_ERROR
from lsdop.reporting.reading.columns import spreadsheet_fault
from lsdop.reporting.reading.text import fault

_MEND = "Give --decimal point or --decimal comma, or save the numbers without thousands separators."
# 1,234 and 1.234 are a fraction in one country and a thousand in another.
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SPELLING = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in [(".", ","), (",", ".")]
}


@dataclass(frozen=True)
class Notation:
    """How one file writes its numbers."""

    path: str
    mark: str
    declared: bool

    def number(self, text: str, line: int, column: str) -> float:
        if not self.declared and self.mark not in text and _AMBIGUOUS.fullmatch(text):
            raise fault(self.path, line, f"{column} {text!r} could be a fraction or a thousand. {_MEND}")
        return self._parse(text, line, column)

    def whole(self, text: str, line: int, column: str) -> int:
        value = self._parse(text, line, column)
        if not value.is_integer() or not 0 <= value < 2**63:
            raise fault(self.path, line, f"{column} should be a whole number from 0 up; it is {text!r}.")
        return int(value)

    def respelled(self, text: str) -> str:
        """One spelling for equal numbers, such as 5, 5.0 and 5e0. Other text stays as it is."""
        if text.isdigit() or not _SPELLING[self.mark].fullmatch(text):
            return text
        return repr(self._value(text)).removesuffix(".0")

    def _value(self, text: str) -> float:
        return float(re.sub(rf"[^\deE+\-{self.mark}]", "", text).replace(",", "."))

    def _parse(self, text: str, line: int, column: str) -> float:
        text = text.replace("−", "-")
        if not _SPELLING[self.mark].fullmatch(text):
            example = f"12{self.mark}5"
            raise fault(
                self.path,
                line,
                spreadsheet_fault(text)
                or f"{column} should be a number, written like {example}; it is {text[:40]!r}. "
                "Correct it or delete the row.",
            )
        value = self._value(text)
        if abs(value) > MAX_ERROR:
            raise fault(self.path, line, f"{column} {text[:40]!r} is above the limit of {MAX_ERROR:g}.")
        return value


def is_number(text: str) -> bool:
    return any(spelling.fullmatch(text.replace("−", "-")) for spelling in _SPELLING.values())


def find_notation(
    path: str, values: Iterable[tuple[int, str]], delimiter: str, declared: str | None
) -> Notation:
    """The notation of the first unambiguous value, or else the one that the delimiter implies."""
    if declared:
        return Notation(path, declared, declared=True)
    for _, text in values:
        marks = [mark for mark, spelling in _SPELLING.items() if spelling.fullmatch(text.lstrip("−"))]
        if len(marks) == 1:
            return Notation(path, marks[0], declared=False)
    return Notation(path, "," if delimiter == ";" else ".", declared=False)
