"""Finds a page's layout, and reads the layouts that have a column or a row for each measure."""

from dataclasses import replace

from lsdop.errors import InputError, unknown_choice
from lsdop.reporting.document.wording import counted, listed
from lsdop.reporting.reading.columns import MEASURED, column, is_milestone, is_statistic, is_summary, letters
from lsdop.reporting.reading.edolab import edolab_labels
from lsdop.reporting.reading.entries import ENTRY_NAME, bare_values, left_out_titles, named_by_file
from lsdop.reporting.reading.headerless import checkpoint_matrix, named_header, question
from lsdop.reporting.reading.numbers import is_number
from lsdop.reporting.reading.options import CsvOptions
from lsdop.reporting.reading.sheets import (
    Header,
    NoRuns,
    Page,
    Sheet,
    counted_off,
    run_number,
    summaries_only,
)
from lsdop.reporting.reading.text import fault
from lsdop.reporting.reading.wide import wide_header, wide_table

_REQUIRED = ("benchmark", "algorithm", "run", "error")
_ERRORS = ("error", "offline_error")
# Columns with a fixed meaning in lsdop's own tables. In other tables they are treated as extra columns.
_OWN_ONLY = ("evaluations", "landscape", "revision")


def read_sheet(page: Page, options: CsvOptions) -> Sheet:
    """`options.metric` chooses among a table's indicators, and says what the numbers of a wide table are."""
    page.check_size()
    other = None if options.metric in _ERRORS else options.metric
    nearest = (1, list(_REQUIRED))
    for header in page.headers():
        lacking = _lacking(header, other)
        if not lacking:
            return _table(page, header, other)
        labels = {} if "error" in lacking else _labels_outside(page, header)
        if labels and ("run" not in lacking or "parameters" in labels):  # the first EDOLAB leaves it untitled
            origin = "the lines above the table" if "parameters" in labels else "the file's name"
            sheet = _table(page, header, other, run_first=True).given(**labels)
            return sheet.saying(f"The algorithm and the problem come from {origin}.")
        if "error" not in lacking and _has_milestones(page, header):
            return _completed(page, _table(page, header, other))
        if len(lacking) < len(nearest[1]):
            nearest = (header.line, lacking)
    wide = wide_header(page) if len(nearest[1]) > 1 else None
    if wide and (
        "run" in wide.names
        or sum(map(bool, wide.titles)) != len(options.columns)
        or "runs" in options.columns
    ):
        return wide_table(page, wide, options)
    if not wide and len(nearest[1]) > 2 and (bare := bare_values(page, options)):
        return bare
    if options.columns and (named := _by_named_columns(page, options, other)):
        return named
    raise _no_table(page, *nearest, other, options.decimal)


def _has_milestones(page: Page, header: Header) -> bool:
    """Whether a table has several milestones, and no unknown column that may hold a label which it lacks."""
    place = next((place for place, title in enumerate(header.titles) if is_milestone(title)), None)
    if place is None:
        return False
    rows = [cells for _, cells in page.rows(header)]
    unknown = [place for place, title in enumerate(header.titles) if title and not header.names[place]]
    are_numbers = all(is_number(cells[each]) for each in unknown for cells in rows[:1])
    return are_numbers and 1 < len({cells[place] for cells in rows}) < len(rows)


def _by_named_columns(page: Page, options: CsvOptions, other: str | None) -> Sheet | None:
    if options.columns[-1] == "runs":
        return checkpoint_matrix(page, options)
    if "error" in _lacking(Header(0, ",", list(options.columns)), other):
        raise InputError(
            f"--columns {','.join(options.columns)} names no column of results. "
            "Call one of them error, offline_error or value."
        )
    if not (found := named_header(page, options.columns)):
        return None
    page, header = found
    titles = [" ".join(cells) for cells in page.above(replace(header, line=header.line + 1))]
    sheet = _completed(page, _table(page, header, other))
    return sheet.saying("--columns named the columns.", *left_out_titles(titles))


def _completed(page: Page, sheet: Sheet) -> Sheet:
    """Take missing labels from the file's name, and number the runs if they have no numbers."""
    labels = named_by_file(page)
    if "benchmark" in sheet.columns:
        labels = {"algorithm": labels["algorithm"]}
    if "framework" in sheet.columns:
        del labels["algorithm"]
    lacking = [name for name in ("algorithm", "benchmark") if name in labels.keys() - sheet.columns.keys()]
    sheet = sheet.given(**labels).saying(*[f"The file's name gave the {listed(lacking)}."] * bool(lacking))
    if "run" in sheet.columns:
        return sheet
    names = ("benchmark", "dynamics", "algorithm", "framework", "optimizer", "seed")
    keys = [sheet.columns[name] for name in names if name in sheet.columns]
    counts = next((texts for title, texts in sheet.further.items() if is_milestone(title)), None)
    columns = sheet.columns | {"run": counted_off(page, sheet.lines, keys, counts)}
    return replace(sheet, columns=columns).saying("The runs were numbered in the order of the rows.")


def _lacking(header: Header, other: str | None) -> list[str]:
    found = set(header.names)
    if "framework" in found:
        found.add("algorithm")
    if found & set(MEASURED) or (other and letters(other) in map(letters, header.titles)):
        found.add("error")
    return [name for name in _REQUIRED if name not in found]


def _labels_outside(page: Page, header: Header) -> dict[str, str]:
    """The algorithm and the problem of a table that has no column for either."""
    if set(header.names) & {"benchmark", "algorithm", "framework"}:
        return {}
    return edolab_labels(page.above(header)) or (
        named_by_file(page) if ENTRY_NAME.fullmatch(page.name) else {}
    )


def _no_table(
    page: Page, line: int, lacking: list[str], other: str | None, decimal: str | None
) -> InputError:
    summary = next((cell for each in page.headers() for cell in each.titles if is_summary(cell)), None)
    if summary and "run" in lacking and lacking != ["run"]:
        return summaries_only(page, f"cells such as {summary!r}")
    if len(lacking) == len(_REQUIRED) and (asked := question(page, decimal)):
        return asked
    names = " or ".join(other or name if name == "error" else name for name in lacking)
    error = fault(
        page.place,
        line,
        f"found no column named {names}. The table needs a header with benchmark, algorithm, run and error, "
        "and one row per run. If it has no header or other titles, name its columns in order, as in "
        "--columns benchmark,algorithm,run,error. docs/foreign-results.md gives the other layouts.",
    )
    return error if len(lacking) == 1 else NoRuns(str(error))


def _table(page: Page, header: Header, other: str | None, run_first: bool = False) -> Sheet:
    places = ({"run": 0} if run_first else {}) | _places(page, header)
    is_long = {"indicator", "value"} <= places.keys() and not places.keys() & _ERRORS
    if other and not is_long:
        places = _with_indicator(page, header, places, other)
    further = _further_places(header, places)
    sheet = Sheet(
        header.delimiter, [], {name: [] for name in places}, further={title: [] for title in further}
    )
    footers = []
    for line, cells in page.rows(header):
        if is_statistic(label := cells[places.get("run", 0)]):
            footers.append(label)
            continue
        sheet.lines.append(line)
        for name, place in places.items():
            sheet.columns[name].append(run_number(cells[place]) if name == "run" else cells[place])
        for title, place in further.items():
            sheet.further[title].append(cells[place])
    if footers and not sheet.lines:
        raise summaries_only(page, "only rows such as Mean")
    sheet = replace(sheet, further={title: texts for title, texts in sheet.further.items() if any(texts)})
    if not _is_own(places):
        sheet = sheet.saying(*_description(header, places, is_long, footers))
    return _by_indicator(page, sheet, other) if is_long else sheet.given(indicator=other or "")


def _is_own(places: dict[str, int]) -> bool:
    return {"framework", "landscape"} <= places.keys()


def _further_places(header: Header, places: dict[str, int]) -> dict[str, int]:
    """The columns that give neither a label nor a result. An untitled first one only counts the rows."""
    unsure = () if _is_own(places) else (*_OWN_ONLY, *("framework", "optimizer") * ("algorithm" in places))
    used = {place for name, place in places.items() if name not in unsure}
    used |= {place for place, name in enumerate(header.names) if name in MEASURED}
    further: dict[str, int] = {}
    for place, title in enumerate(
        header.titles[: max(p for p, title in enumerate(header.titles) if title) + 1]
    ):
        is_skipped = not title and (place == 0 or header.width is not None)
        if not (place in used or is_skipped or title.startswith("Unnamed: ")):
            is_taken = not letters(title) or letters(title) in map(letters, further)
            further[f"{title or 'column'} {place + 1}" if is_taken else title] = place
    return further


def _description(header: Header, places: dict[str, int], is_long: bool, footers: list[str]) -> list[str]:
    renamed = [
        f"{header.titles[place]} as {name}"
        for name, place in places.items()
        if header.titles[place] and letters(header.titles[place]) != letters(name)
    ]
    hidden = [header.titles[place] for place in places.values() if place in header.hidden]
    return [
        "a table with a row per run" + " and indicator" * is_long,
        *[f"Columns that were read under another name: {listed(renamed)}."] * bool(renamed),
        *[f"Hidden columns that the table needs were read: {listed(hidden)}."] * bool(hidden),
        *[f"It left out {counted(len(footers), 'row')} of statistics: {listed(footers)}."] * bool(footers),
    ]


def _places(page: Page, header: Header) -> dict[str, int]:
    places: dict[str, int] = {}
    for place, name in enumerate(header.names):
        if name in places:
            raise fault(page.place, header.line, f"two columns are named {name}. Rename or delete one.")
        if name:
            places[name] = place
    return places


def _with_indicator(page: Page, header: Header, places: dict[str, int], other: str) -> dict[str, int]:
    """The column `other` as the values, in place of the table's measures."""
    further = {title: place for place, title in enumerate(header.titles) if title and not header.names[place]}
    for title, place in further.items():
        if letters(title) == letters(other):
            unused = (*MEASURED, "maximize", "indicator")
            return {name: each for name, each in places.items() if name not in unused} | {"value": place}
    raise InputError(f"{page.place}: {unknown_choice('metric', other, [*_ERRORS, *further])}")


def _by_indicator(page: Page, long: Sheet, other: str | None) -> Sheet:
    """A row per run from a row per run and indicator, as jMetalPy writes them."""
    keys = dict(long.columns)
    indicators, values = keys.pop("indicator"), keys.pop("value")
    chosen = _chosen_indicators(page, list(dict.fromkeys(indicators)), other)
    wanted = [row for row, indicator in enumerate(indicators) if indicator in chosen]
    # A further column identifies a run too, unless it describes the indicator, as a unit does.
    labels = [*keys.values()] + [
        texts
        for texts in long.further.values()
        if len({frozenset(texts[row] for row in wanted if indicators[row] == name) for name in chosen}) == 1
    ]
    firsts, places = list[int](), dict[tuple[str, ...], int]()
    measures: dict[str, list[str]] = {measure: [] for measure in chosen.values()}
    for row in wanted:
        key, texts = tuple(texts[row] for texts in labels), measures[chosen[indicators[row]]]
        # A repeat gets a row of its own, and is refused as any duplicate run is.
        if key not in places or texts[places[key]]:
            places[key] = len(firsts)
            firsts.append(row)
            for each in measures.values():
                each.append("")
        texts[places[key]] = values[row]
    sheet = replace(long, columns=keys).only(firsts)
    unused = [name for name in indicators if name not in chosen]
    found = f"It read the indicator {listed(chosen)}" + f", and left out {listed(unused)}" * bool(unused)
    sheet = replace(sheet, columns=sheet.columns | measures).saying(f"{found}.")
    every_run = list(zip(*keys.values(), strict=True))
    if lacking := set(every_run) - {every_run[row] for row in wanted}:
        note = f"{page.name} has no {listed(chosen)} for {counted(len(lacking), 'run')}."
        sheet = replace(sheet, notes=[note])
    return sheet.given(indicator=next(iter(chosen), ""))


def _chosen_indicators(page: Page, names: list[str], other: str | None) -> dict[str, str]:
    """The column that each indicator to be read fills."""
    errors = {name: measure for name in names if (measure := column(name)) and measure in _ERRORS}
    if other:
        if chosen := {name: "value" for name in names if letters(name) == letters(other)}:
            return chosen
        raise InputError(f"{page.place}: {unknown_choice('metric', other, names)}")
    if errors or len({*map(letters, names)}) <= 1:
        return errors or dict.fromkeys(names, "value")
    raise InputError(
        f"{page.place} holds the indicators {listed(names)}. Choose one, as in --metric {names[0]}."
    )
