"""What a column's title means, and which cells are summaries rather than runs."""

import re
from collections.abc import Sequence

MEASURED = ("error", "offline_error", "value", "offline_value")
COLUMNS = (
    *("benchmark", "algorithm", "framework", "optimizer", "dynamics", "run", *MEASURED, "maximize"),
    *("evaluations", "seed", "environments", "landscape", "decomposition_evaluations", "grouping_correct"),
    *("revision", "grouping_accuracy"),
)
PLACEHOLDERS = {"", "na", "n/a", "#n/a", "nan", "null", "<missing>", "<undefined>"}
UNSAVED = "#UNSAVED:{}!"  # stands for a formula without a saved result, and names its cell

_ERROR_CELL = re.compile(r"#(UNSAVED:\w+|DIV/0|NAME|NULL|NUM|REF|VALUE|SPILL|CALC)[!?]")
_MILESTONE = re.compile(r"(function)?eval(uation)?s?|n?fes?|nfev|milestone|checkpoint|iteration|generation")
_OWN = {name.replace("_", ""): name for name in COLUMNS}
_ELSEWHERE = {
    title: name
    for name, titles in {
        "benchmark": "problem function instance probleminstance",
        "algorithm": "method",
        "run": "executionid runid runno runnumber trial repetition rep no id index",
        "error": "ebbc errorbeforechange averageerrorbeforechange besterrorbeforechange",
        "offline_error": "eo",
        "indicator": "indicator indicatorname metric measure",
        "value": "indicatorvalue",
    }.items()
    for title in titles.split()
}
# EDOLAB spells it "Stardard".
_STATISTIC = re.compile(
    r"(mean|average|avg|median|best|worst|min(imum)?|max(imum)?|std(ev)?|sd|se|sta[nr]dard|total|sum)\b",
    re.IGNORECASE,
)
_WITH_SPREAD = re.compile(
    r"[\d.,e+-]+ ?(±|\+/?[-−]|\$?\\pm\$?|[(\[]±?) ?[\d.,e+-]+[)\]]?( ?[+−≈=~-])?", re.IGNORECASE
)


def letters(title: str) -> str:
    return re.sub(r"[\s_\-#'\".:,]", "", title).lower()


def column(title: str) -> str | None:
    return _OWN.get(letters(title)) or _ELSEWHERE.get(letters(title))


def metric_named(name: str | None) -> str | None:
    """The metric "error" or "offline_error" for any of its names. Any other name is returned unchanged."""
    known = column(name or "")
    return known.replace("value", "error") if known and known in MEASURED else name


def meanings(header: Sequence[str]) -> list[str | None]:
    """The column that each title stands for. Another tool's name is used only if the header lacks ours."""
    names = [_OWN.get(letters(title)) for title in header]
    for synonym, name in _ELSEWHERE.items():
        places = [place for place, title in enumerate(header) if letters(title) == synonym]
        if places and name not in names and not (name == "algorithm" and "framework" in names):
            names[places[0]] = name
    return names


def is_milestone(title: str) -> bool:
    """Whether a column holds a run's progress, such as a count of evaluations."""
    return bool(_MILESTONE.fullmatch(letters(title)))


def spreadsheet_fault(cell: str) -> str | None:
    """The message for a cell whose formula gave no result, or None for any other cell."""
    if not (found := _ERROR_CELL.fullmatch(cell)):
        return None
    if name := found[1].partition(":")[2]:
        return (
            f"cell {name} holds a formula without a saved result. Open the workbook in Excel or LibreOffice "
            "and save it, so that its formulas are computed."
        )
    return f"a cell holds the spreadsheet error {cell}. Correct its formula, or delete the row."


def is_unusable(cell: str) -> bool:
    """Whether a cell holds a placeholder, an infinity or a spreadsheet error instead of a number."""
    return cell.lower().lstrip("+-") in {*PLACEHOLDERS, "inf", "infinity"} or bool(
        _ERROR_CELL.fullmatch(cell)
    )


def is_statistic(cell: str) -> bool:
    """Whether a title is only a word such as "Mean" or "Std. dev."; "Best-PSO" is a name."""
    found = _STATISTIC.match(cell)
    return found is not None and letters(cell[found.end() :]) in ("", "dev", "deviation", "err", "error")


def is_summary(cell: str) -> bool:
    return is_statistic(cell) or bool(_WITH_SPREAD.fullmatch(cell))
