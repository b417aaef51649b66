"""Bare values, as a competition's entry holds them: a file per problem, in a folder per algorithm."""

import re

from lsdop.errors import InputError
from lsdop.presets import preset_names
from lsdop.reporting.document.wording import listed
from lsdop.reporting.reading.columns import column, is_statistic, is_summary, is_unusable, spreadsheet_fault
from lsdop.reporting.reading.numbers import find_notation, is_number
from lsdop.reporting.reading.options import CsvOptions
from lsdop.reporting.reading.sheets import NoRuns, Page, Sheet, summaries_only, tidy
from lsdop.reporting.reading.suites import INSTANCES, NUMBERED
from lsdop.reporting.reading.text import fault

ENTRY_NAME = re.compile(r"(.+_)?[FP]\d{1,2}", re.IGNORECASE)
CEC_NAME = re.compile(r"(.+)_(F?\d+_D?\d+D?)", re.IGNORECASE)  # algorithm, function and dimension
_MOST_STATISTICS = 5  # on one line: best, worst, median, mean and deviation
MOST_TITLES = 10  # lines above the values; with more, the file probably has another layout
_EDGES = " ,;|\"'"
_SPOILED = re.compile(
    r"[+-]?[\d.]\S*|#\S+[!?]|(about|approx\.?|ca\.|[~<>≈]) ?[\d.,]+", re.IGNORECASE
)  # a damaged value, not a title


def named_by_file(page: Page) -> dict[str, str]:
    """The labels of ALGORITHM_FUNCTION_DIMENSION.txt, ALGORITHM_PROBLEM.txt or ALGORITHM/PROBLEM.dat."""
    name = tidy(page.name)
    if cec := CEC_NAME.fullmatch(name):
        return {"algorithm": cec[1], "benchmark": cec[2]}
    known = [each for each in preset_names("benchmark") if f"_{name}".lower().endswith(f"_{each}")]
    problem = name[-max(map(len, known)) :] if known else name.rpartition("_")[2]
    algorithm = name.removesuffix(problem).removesuffix("_") or tidy(page.folder)
    match = NUMBERED.fullmatch(problem)
    in_competition = match and match[1].isupper() and int(match[2]) <= INSTANCES
    return {"algorithm": algorithm, "benchmark": problem, "suite": "gmpb" if in_competition else ""}


def bare_values(page: Page, options: CsvOptions) -> Sheet | None:
    """Read one value per line below any titles, or all on one line. None if the page is not such a list."""
    texts = page.visible().text.split("\n")
    lines = [(number, text) for number, line in enumerate(texts, 1) if (text := tidy(line).strip(_EDGES))]
    start = next((index for index, (_, text) in enumerate(lines) if all(map(_is_value, _split(text)))), None)
    if start is None or sum(not _is_comment(text) for _, text in lines[:start]) > MOST_TITLES:
        return None
    titles, values = lines[:start], [line for line in lines[start:] if not _is_comment(line[1])]
    on_one_line = len(values) == 1
    if on_one_line:
        values = [(values[0][0], text) for text in _split(values[0][1])]
    elif len(_split(values[0][1])) > 1:
        return None
    if len(options.columns) == len(values) > 1 and on_one_line:
        return None
    title = titles[-1][1].lstrip("#% ") if titles else ""
    if "," in values[0][1] and "," in title and any(map(column, title.split(","))):
        return None  # a header, above two whole numbers that only look like one with a decimal comma
    if is_statistic(title) or (
        len(_split(title)) == len(values) > 1 and any(map(is_statistic, _split(title)))
    ):
        raise summaries_only(page, f"the title {title!r}")
    for number, text in titles:
        if _SPOILED.fullmatch(text) or (is_summary(text) and not is_statistic(text)):
            raise fault(
                page.place, number, f"{text[:40]!r} should be a number. Correct it or delete the line."
            )
    for number, text in values[:1]:
        if is_unusable(text):
            mend = f"{text!r} should be a number. Correct it or delete the line."
            raise fault(page.place, number, spreadsheet_fault(text) or mend)
    if options.metric not in (None, "error", "offline_error"):
        raise InputError(
            f"{page.place} holds bare values, which are errors, and no {options.metric}: leave it out."
        )
    named = column(options.columns[0] if len(options.columns) == 1 else "") or column(title)
    are_runs = options.columns == ("runs",) or named in ("error", "offline_error")
    if len(values) == 2 and not are_runs and (on_one_line or not NUMBERED.fullmatch(page.name)):
        notation = find_notation(page.place, values, ",", options.decimal)
        for number, text in values:  # a fault in a value is the more useful message
            notation.number(text, number, "each value")
        mend = "If its two numbers are the results of two runs, give --columns runs."
        raise NoRuns(
            f"{page.place} holds two numbers, which may be a summary: a mean and its spread. Tests need each "
            f"run's result, so give the file with the runs. {mend}",
            mend,
        )
    measure = "error" if named == "error" else "offline_error"
    labels = named_by_file(page)
    reading = [f"a list of bare values, read as {measure.replace('_', ' ')}s"]
    reading += ["If they are errors before a change, give --columns error."] * (named is None)
    if labels.get("suite") and not options.suite:
        reading.append("F1 to F12 were read as GMPB's instances; --suite cmpb names the other suite.")
    reading += left_out_titles([text for _, text in titles if not column(text)])
    notes = [
        f"The {len(values)} numbers on the line of {page.name} were read as runs. If they are a mean, "
        "a median or the like, leave that file out."
    ] * (on_one_line and not are_runs and 1 < len(values) <= _MOST_STATISTICS)
    notes += page.note_on_hidden_columns()
    columns = {"run": [str(run) for run in range(1, len(values) + 1)], measure: [text for _, text in values]}
    return Sheet(",", [number for number, _ in values], columns, notes, reading=reading).given(**labels)


def left_out_titles(titles: list[str]) -> list[str]:
    """A note on the text above the first number. Without a header, it cannot be known to be a title."""
    quoted = listed((f"“{title[:40]}”" for title in titles), 3)
    return [f"The text above the numbers was left out: {quoted}."] if titles else []


def _is_comment(text: str) -> bool:
    return text.startswith(("# ", "%"))


def _is_value(text: str) -> bool:
    return is_number(text) or is_unusable(text)


def _split(text: str) -> list[str]:
    """A comma separates values only where it cannot be part of a number."""
    parts = [part.strip(_EDGES) for part in re.split(r"[ ;|]+", text)]
    return [piece for part in parts for piece in ([part] if is_number(part) else part.split(",")) if piece]
