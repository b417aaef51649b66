"""A wide table: a row per run, and a column per algorithm."""

import re
import shlex
from collections import Counter
from itertools import groupby, islice

from lsdop.presets import preset_names
from lsdop.reporting.document.wording import counted
from lsdop.reporting.limits import MAX_ROWS
from lsdop.reporting.reading.columns import (
    PLACEHOLDERS,
    is_milestone,
    is_statistic,
    is_summary,
    is_unusable,
    letters,
)
from lsdop.reporting.reading.numbers import is_number
from lsdop.reporting.reading.options import CsvOptions
from lsdop.reporting.reading.sheets import (
    Header,
    NoRuns,
    Page,
    Row,
    Sheet,
    counted_off,
    run_number,
    summaries_only,
)
from lsdop.reporting.reading.structure import DIMENSION_TITLES
from lsdop.reporting.reading.suites import NUMBERED
from lsdop.reporting.reading.text import fault

_KEYS = ("benchmark", "dynamics", "run", "seed", "environments")
_SETTINGS = {*DIMENSION_TITLES, "peaks", "frequency"}
_SAYS = {
    "offline_error": re.compile(r"off.?line|\bE_o\b", re.IGNORECASE),
    "error": re.compile(r"before.(a.)?change|\bE_bbc\b", re.IGNORECASE),
}


def wide_header(page: Page) -> Header | None:
    """The first line of names that has a line of numbers below it."""
    lines = [each for each in page.headers() if any(each.titles)]
    for index, header in enumerate(lines):
        places = _value_places(header)
        keyed = set(header.names) & {"benchmark", "run"}
        if len(places) < (1 if keyed else 2) or not set(header.names) <= {None, "evaluations", *_KEYS}:
            continue
        if all(run_number(header.titles[place]).isdigit() for place in places):  # Run 1, Run 2, …
            continue
        alike = (each for each in islice(lines, index + 1, None) if each.delimiter == header.delimiter)
        below = next((each.titles for each in alike if each.titles != header.titles), [])
        cells = [below[place] for place in places if place < len(below) and below[place]]
        # A title of several cells may stand over bare values, even with a comma as their mark.
        rows = [each.titles for each in islice(alike, 5)]
        filled = [row for row in (below, *rows) if sum(map(bool, row[places[0] :])) == len(places)]
        split = header.delimiter == "," and all(is_number(",".join(row).strip(",")) for row in filled)
        if any(is_number(cell) or is_summary(cell) for cell in cells) and (keyed or (filled and not split)):
            return (
                None
                if any(
                    is_number(title) or (title[:1] == "#" and is_unusable(title)) for title in header.titles
                )
                else header
            )
    return None


def wide_table(page: Page, header: Header, options: CsvOptions) -> Sheet:
    """Read a wide table.

    Without a column of problems, the page's name or the column titles give the problems.
    """
    metric, columns = options.metric, _value_columns(page, header)
    every_row = list(page.rows(header))
    rows = [row for row in every_row if not _is_footer(row[1], columns)]
    keys = _key_columns(header, rows)
    titles = columns | {
        place: header.titles[place] for place, name in enumerate(header.names) if name == "evaluations"
    }
    further, left_out = {}, []
    for place, title in titles.items():
        texts = [cells[place] for _, cells in rows]
        if place in header.hidden:
            left_out.append(f"The hidden column {title} was left out; --hidden read includes it.")
        elif rows and not any(map(_has_digit, texts)):
            left_out.append(f"The column {title} holds no numbers, and was left out.")
        elif not _is_further(page, header, title, texts, keys, options):
            continue
        further[title] = texts
        columns.pop(place, None)
    _check_runs(page, header, rows, keys, columns)
    if "run" not in keys and (milestone := next(filter(is_milestone, further), None)):
        raise fault(
            page.place,
            header.line,
            f"the table has the milestones {milestone!r}, but no column named run or error, so it may hold "
            "summaries. If it holds runs, add a column named run, or name its columns in order, as in "
            "--columns evaluations,benchmark,error.",
        )
    presets = preset_names("benchmark")
    problems = all(NUMBERED.fullmatch(title) or title.lower() in presets for title in columns.values())
    across, other = (
        ("benchmark", "algorithm") if problems and "benchmark" not in keys else ("algorithm", "benchmark")
    )
    keys.setdefault(other, [page.name] * len(rows))
    if "run" not in keys:
        keys["run"] = counted_off(page, [line for line, _ in rows], list(keys.values()), None)
    cells = [(row, place) for row in range(len(rows)) for place in columns]
    kept = [(row, place) for row, place in cells if rows[row][1][place].lower() not in PLACEHOLDERS]
    measure = _measure(page, header) or metric or "error"
    table = {name: [texts[row] for row, _ in kept] for name, texts in keys.items()}
    table[across] = [columns[place] for _, place in kept]
    table[measure if measure in _SAYS else "value"] = [rows[row][1][place] for row, place in kept]
    reading = [f"a table with a column per {across}, read as {measure.replace('_', ' ')}s"]
    reading += ["--metric names another measure."] * (not (metric or _measure(page, header)))
    if footers := len(every_row) - len(rows):
        reading.append(f"It left out {counted(footers, 'row')} of statistics.")
    gaps = [f"{page.name} lacks {counted(len(cells) - len(kept), 'value')}."] * (len(kept) < len(cells))
    doubts = [
        f"{title} has the same value in every run on a problem. If it is a setting, "
        f"give --problem-columns {shlex.quote(title)}."
        for place, title in columns.items()
        if len(set(keys["run"])) > 1
        and _is_constant([cells[place] for _, cells in rows], keys.get("benchmark"))
    ]
    further = {title: [texts[row] for row, _ in kept] for title, texts in further.items()}
    lines = [rows[row][0] for row, _ in kept]
    sheet = Sheet(header.delimiter, lines, table, [*left_out, *gaps, *doubts], further, reading)
    return sheet.given(indicator="" if measure in _SAYS else measure)


def _is_further(
    page: Page, header: Header, title: str, texts: list[str], keys: dict[str, list[str]], options: CsvOptions
) -> bool:
    """Whether a column of numbers holds a setting or a milestone, rather than an algorithm's results."""
    named = (*options.problem_columns, *options.ignore_columns, options.milestone_column or "")
    if is_milestone(title) or letters(title) in map(letters, named):
        return True
    problems = keys.get("benchmark", [""] * len(texts))
    groups = Counter(zip(problems, texts, strict=True))
    is_shared = bool(texts) and all(texts) and min(groups.values()) > 1 and len(groups) > len(set(problems))
    runs = list(zip(problems, keys.get("run", ()), strict=False))
    if is_shared and len(set(runs)) < len(runs) and len(set(zip(runs, texts, strict=True))) > len(set(runs)):
        return True
    if letters(title) in map(letters, options.algorithm_columns):
        return False
    in_blocks = is_shared and len(list(groupby(zip(problems, texts, strict=True)))) == len(groups)
    if in_blocks or title.lower() in _SETTINGS:
        name = shlex.quote(title)
        raise fault(
            page.place,
            header.line,
            f"the column {title!r} seems not to be an algorithm. Give --problem-columns {name} if it tells "
            f"problems apart, --ignore-columns {name} to leave it out, or --algorithm-columns {name} if it "
            "holds an algorithm's results.",
        )
    return False


def _is_constant(texts: list[str], problems: list[str] | None) -> bool:
    return len(set(zip(problems or [""] * len(texts), texts, strict=True))) == len(set(problems or [""]))


def _value_places(header: Header) -> list[int]:
    titles = enumerate(header.titles)
    return [place for place, title in titles if not header.names[place] and not _is_index(title)]


def _is_index(title: str) -> bool:
    return letters(title) in ("", "row") or title.startswith("Unnamed: ")


def _value_columns(page: Page, header: Header) -> dict[int, str]:
    columns = {place: header.titles[place] for place in _value_places(header)}
    for title, count in Counter(columns.values()).items():
        if is_statistic(title) or is_statistic(re.split(r"[ _]", title)[-1]):
            raise summaries_only(page, f"a column {title!r}")
        if count > 1:
            raise fault(page.place, header.line, f"two columns are named {title}. Rename or delete one.")
    return columns


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _is_footer(cells: list[str], columns: dict[int, str]) -> bool:
    return any(is_statistic(cell) for place, cell in enumerate(cells) if place not in columns)


def _key_columns(header: Header, rows: list[Row]) -> dict[str, list[str]]:
    keys = {
        name: [cells[place] for _, cells in rows] for place, name in enumerate(header.names) if name in _KEYS
    }
    untitled = [cells[0] for _, cells in rows] if _is_index(header.titles[0]) else []
    if any(text and not is_number(run_number(text)) for text in untitled):
        keys.setdefault("benchmark", untitled)
    labels = keys.get("benchmark", [])
    for row in range(1, len(labels)):  # a merged cell names the rows below it too
        labels[row] = labels[row] or labels[row - 1]
    return keys | ({"run": list(map(run_number, keys["run"]))} if "run" in keys else {})


def _check_runs(
    page: Page,
    header: Header,
    rows: list[Row],
    keys: dict[str, list[str]],
    columns: dict[int, str],
) -> None:
    if len(rows) * len(columns) > MAX_ROWS:
        raise page.too_long()
    if not rows:
        raise summaries_only(page, "only rows such as Mean")
    if not columns:
        raise NoRuns(
            f"{page.place} has no column of results. It needs a column per algorithm, or one named error."
        )
    if spread := next((rows[0][1][place] for place in columns if is_summary(rows[0][1][place])), None):
        raise summaries_only(page, f"cells such as {spread!r}")
    if not keys.keys() & {"run", "seed"} and len(set(keys.get("benchmark", [""]))) == len(rows):
        raise summaries_only(page, "one row per problem, and no column named run")


def _measure(page: Page, header: Header) -> str | None:
    """The measure that the page's name or its titles mention."""
    words = " ".join([page.name, *(cell for cells in page.above(header) for cell in cells)])
    said = [measure for measure, pattern in _SAYS.items() if pattern.search(words)]
    return said[0] if len(said) == 1 else None
