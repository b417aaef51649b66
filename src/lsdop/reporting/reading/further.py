"""Decides what a table's extra columns mean: a setting of the problem or algorithm, or a run's progress.

Their titles cannot all be known, so the decision is based on the runs. A column is a setting if the same run
numbers appear under each of its values. If the runs do not decide it, an error asks the user.
"""

import json
import shlex
from collections.abc import Collection, Sequence
from typing import Any

import pandas as pd

from lsdop.errors import InputError, unknown_choice
from lsdop.reporting.document.wording import counted, listed
from lsdop.reporting.reading.columns import MEASURED, is_milestone, letters
from lsdop.reporting.reading.options import CsvOptions
from lsdop.reporting.reading.runs import FURTHER, checked_label
from lsdop.reporting.reading.structure import DIMENSION_TITLES
from lsdop.reporting.reading.text import fault

_PROBLEM = ["benchmark", "dynamics", "environments"]
_ALGORITHM = ["name", "parameters"]


def with_settings(
    runs: pd.DataFrame, places: Sequence[str], options: CsvOptions
) -> tuple[pd.DataFrame, list[str], set[str]]:
    """The runs, notes, and the used columns.

    The runs gain `problem_settings` and `algorithm_settings` as JSON, and `stated_dimension` as text.
    """
    names = [name for name in runs.columns if name.startswith(FURTHER)]
    table = _Table(runs, names, places, options)
    table.find_settings()
    table.keep_last_milestones()
    table.check_the_rest()
    kept = runs.drop(columns=names, index=table.earlier_milestones)
    for kind, columns, owner in [
        ("problem", table.problem_columns, _PROBLEM[:2]),
        ("algorithm", table.algorithm_columns, _ALGORITHM[:1]),
    ]:
        kept[f"{kind}_settings"] = table.settings(kind, columns, owner).reindex(kept.index, fill_value="{}")
    ignored = set(map(letters, options.ignore_columns))
    titles = (title for title in DIMENSION_TITLES if title in table.columns and title not in ignored)
    kept["stated_dimension"] = next((table.rows[table.columns[title]] for title in titles), None)
    used = (*table.problem_columns, *table.algorithm_columns, *table.milestones)
    return kept, table.notes, {letters(_title(column)) for column in used}


def _title(column: str) -> str:
    return column.removeprefix(FURTHER)


def _option(name: str, column: str) -> str:
    return f"--{name} {shlex.quote(_title(column).replace(',', ' '))}"


def _choices(column: str) -> str:
    return (
        f"Give {_option('problem-columns', column)} if it tells problems apart, "
        f"{_option('algorithm-columns', column)} if it tells algorithms apart, "
        f"or {_option('ignore-columns', column)} if it does neither."
    )


def _are_nested(sets: Collection[frozenset[Any]]) -> bool:
    largest = max(sets, key=len)
    return all(each <= largest for each in sets)


class _Table:
    """The runs that have extra columns.

    A cell is a set of runs that a report would pool, given what is known.
    """

    def __init__(self, runs: pd.DataFrame, names: list[str], places: Sequence[str], options: CsvOptions):
        spellings: dict[str, list[str]] = {}
        for name in names:
            spellings.setdefault(letters(_title(name)), []).append(name)
        self.columns = {key: alike[0] for key, alike in spellings.items()}
        rows = runs[runs[names].notna().any(axis=1)].fillna({"environments": 0})
        for first, *others in spellings.values():
            for other in others:
                rows[first] = rows[first].fillna(rows[other])
        measures = rows[list(MEASURED)].bfill(axis=1).iloc[:, 0]
        self.rows = rows.assign(loss=measures.where(rows.maximize != 1, -measures))
        self.places, self.notes = places, list[str]()
        self.earlier_milestones = rows.index[:0]
        self.problem_columns = self._named(options.problem_columns)
        # In a table with a column per algorithm, this option also confirms that a column is one.
        algorithms = set(map(letters, runs.name.unique())) - self.columns.keys()
        self.algorithm_columns = self._named(
            [each for each in options.algorithm_columns if letters(each) not in algorithms]
        )
        self.milestones = self._named([options.milestone_column] if options.milestone_column else [])
        named = [*self.problem_columns, *self.algorithm_columns, *self.milestones]
        named += self._named(options.ignore_columns)
        if twice := next((column for column in named if named.count(column) > 1), None):
            raise InputError(f"The options name the column {_title(twice)} twice. Name it in one of them.")
        self.open = [column for column in self.columns.values() if column not in named]

    def _named(self, titles: Sequence[str]) -> list[str]:
        for title in titles:
            if not self.columns:
                raise InputError(f"No table has a further column named {title!r}. Leave out that option.")
            if letters(title) not in self.columns:
                raise unknown_choice("further column", title, map(_title, self.columns.values()))
        return [self.columns[letters(title)] for title in titles]

    def _number(self, rows: pd.DataFrame, *more: str) -> "pd.Series[int]":
        """The same number for the rows of one cell that also agree in the columns `more`."""
        keys = [*_PROBLEM, *_ALGORITHM, *self.problem_columns, *self.algorithm_columns, *more]
        return rows.groupby(keys, dropna=False, sort=False).ngroup()

    def _varying(self, column: str, *more: str) -> pd.DataFrame:
        """The rows of each `cell`, or of each part of one, in which `column` takes several values."""
        rows = self.rows[self.rows[column].notna()]
        rows = rows.assign(cell=self._number(rows, *more))
        return rows[rows.groupby("cell")[column].transform("nunique") > 1]

    def _fault(self, rows: pd.DataFrame, message: str) -> InputError:
        return fault(self.places[rows.source.iloc[0]], rows.line.iloc[0], message)

    def find_settings(self) -> None:
        """Find the settings: first columns whose values all have the same runs, then those with gaps."""
        for whole in (True, False):
            for column in sorted(self.open, key=lambda each: is_milestone(_title(each))):
                within_runs = self._varying(column, "seed", "run")
                if is_milestone(_title(column)) and not within_runs.empty:
                    continue
                rows = self._varying(column)
                if not _repeats_runs(rows, column, whole):
                    continue
                if not within_runs.empty and _never_worse(within_runs, column):
                    raise self._fault(rows, _milestone_question(column, "the results improve along it"))
                if not self._is_common(column):
                    found = f"runs repeat with several values of {_title(column)}, but not for all algorithms"
                    raise self._fault(rows, f"{found}. {_choices(column)}")
                self.open.remove(column)
                self.problem_columns.append(column)
                self.notes.append(
                    f"The runs repeat for each value of the column {_title(column)}, so it was read as a "
                    f"setting that tells problems apart. If it is not, give "
                    f"{_option('algorithm-columns', column)} or {_option('ignore-columns', column)}."
                )

    def _is_common(self, column: str) -> bool:
        """Whether all algorithms on a problem have the values of one of them, or some of those."""
        values = self.rows.dropna(subset=column).groupby([*_PROBLEM, *_ALGORITHM])[column].agg(frozenset)
        return bool(values.groupby(level=_PROBLEM).agg(_are_nested).all())

    def keep_last_milestones(self) -> None:
        for column in self.milestones[:] or [each for each in self.open if is_milestone(_title(each))]:
            rows = self._varying(column, "seed", "run")
            if rows.empty:
                continue
            count = pd.to_numeric(rows[column], errors="coerce")
            if count.isna().any():
                found = f"{_title(column)} should be a number; it is {rows[column][count.isna()].iloc[0]!r}"
                raise self._fault(rows[count.isna()], f"{found}. Correct it or delete the row.")
            if column in self.open:
                self._check_milestones(rows, column)
                self.open.remove(column)
                self.milestones.append(column)
            is_last = count == count.groupby(rows.cell).transform("max")
            self.earlier_milestones = self.earlier_milestones.append(rows.index[~is_last])
            self.rows = self.rows.drop(rows.index[~is_last])
            ends = self.rows.dropna(subset=column)
            self.notes.append(
                f"Each run has several milestones, and the last was read: {_title(column)} "
                f"{listed(sorted(set(ends[column]), key=lambda text: (len(text), text)), 4)}. "
                f"That leaves out {counted(int((~is_last).sum()), 'earlier row')}."
            )
            if not (uneven := self._varying(column)).empty:
                where = f"those of {uneven.name.iloc[0]} on {uneven.benchmark.iloc[0]}"
                self.notes.append(f"Some runs end at other milestones than the rest, such as among {where}.")

    def _check_milestones(self, rows: pd.DataFrame, column: str) -> None:
        """Check that the rows are milestones.

        They could also be repeated runs, or runs with other settings.
        """
        cells = self._number(self.rows)
        if not cells.drop(rows.index).isin(cells[rows.index]).any():
            others = [each for each in self.open if not is_milestone(_title(each))]
            if _never_worse(rows, column) or all(self._varying(each, "seed", "run").empty for each in others):
                return
            raise self._fault(rows, _milestone_question(column, "other columns differ too"))
        raise self._fault(rows, _milestone_question(column, "some runs have only one"))

    def check_the_rest(self) -> None:
        """Refuse repeated runs, and never silently pool runs that differ in what looks like a setting."""
        pooled, uneven = [], []
        for column in self.open:
            if not (rows := self._varying(column, "seed", "run")).empty:
                raise self._repeated(rows[rows.cell == rows.cell.iloc[0]])
            rows = self._varying(column)
            if _divides_runs(rows, column):
                values = listed(rows[column].replace("", "nothing"), 4)
                found = f"the column {_title(column)} divides the runs into groups ({values})"
                raise self._fault(rows, f"{found}, which may not belong together. {_choices(column)}")
            if 0 < 2 * rows.groupby(["cell", column]).ngroups <= len(rows):
                pooled.append(column)
            elif (
                rows.empty
                and self.rows.groupby([*_PROBLEM, *self.problem_columns])[column].nunique().max() > 1
            ):
                uneven.append(column)
        for columns, found in [
            (pooled, "Runs were pooled although they differ in"),
            (uneven, "Algorithms were compared although they differ in"),
        ]:
            if columns:
                self.notes.append(
                    f"{found} {listed(map(_title, columns))}. If such a column tells problems apart, "
                    f"name it, as in {_option('problem-columns', columns[0])}."
                )

    def _repeated(self, rows: pd.DataFrame) -> InputError:
        first, differing = rows.iloc[0], [column for column in self.open if rows[column].nunique() > 1]
        return self._fault(
            rows.iloc[1:],
            f"duplicate run: run {first.run} of {first['name']!r} on {first.benchmark!r} is also in "
            f"{self.places[first.source]}, line {first.line}. The rows differ in "
            f"{listed(map(_title, differing))}. Delete one, or name the column that tells them apart, as in "
            f"{_option('problem-columns', differing[0])}, {_option('algorithm-columns', differing[0])} or "
            f"{_option('milestone-column', differing[0])}.",
        )

    def settings(self, kind: str, columns: list[str], owner: list[str]) -> "pd.Series[str]":
        """Each run's values in those `columns` that vary under the name of its problem or algorithm."""
        found: dict[object, dict[str, str]] = {}
        for column in columns:
            rows = self.rows.dropna(subset=column)
            rows = rows[rows.groupby(owner)[column].transform("nunique") > 1]
            for _, row in rows.drop_duplicates(column).iterrows():
                checked_label(self.places[row.source], row.line, _title(column), row[column])
            for index, text in rows[column].items():
                found.setdefault(index, {})[f"{kind}.{_title(column)}"] = text or "unset"
        return pd.Series({index: json.dumps(values) for index, values in found.items()}, dtype=object)


def _milestone_question(column: str, doubt: str) -> str:
    return (
        f"a run has rows for several values of {_title(column)}, and {doubt}. If these are milestones of one "
        f"run, give {_option('milestone-column', column)} to read the last. If they are different problems, "
        f"name the column that tells them apart, as in {_option('problem-columns', column)}. "
        f"If the column means nothing, give {_option('ignore-columns', column)}."
    )


def _repeats_runs(rows: pd.DataFrame, column: str, whole: bool) -> bool:
    """Whether in each cell every value has the same run numbers; or, unless `whole`, some of them."""
    groups = rows.groupby(["cell", column]).run
    if rows.empty or groups.nunique().min() < 2:
        return False
    by_cell = groups.agg(frozenset).groupby(level="cell")
    return bool((by_cell.nunique() == 1).all() if whole else by_cell.agg(_are_nested).all())


def _never_worse(runs: pd.DataFrame, column: str) -> bool:
    """Whether each run's result only improves along `column`, as the best result so far does."""
    count = pd.to_numeric(runs[column], errors="coerce")
    order = count if count.notna().all() else pd.Series(pd.factorize(runs[column])[0], runs.index)
    best = runs.loss.groupby([runs.cell, order]).min()
    return not (best.groupby(level=0).diff() > 0).any()


def _divides_runs(rows: pd.DataFrame, column: str) -> bool:
    """Whether the values of `column` look planned, rather than measured in each run.

    A planned column separates runs that have the same number, or gives its values to blocks of runs. Text in
    blocks is often a date or a host name, so it counts only if the results of its groups do not overlap. The
    same holds for groups of equal size in any order.
    """
    groups = rows.groupby(["cell", column]).loss.agg(["size", "min", "max"])
    repeats = rows.duplicated(["cell", "run"]).any()
    if repeats and 2 * len(groups) <= len(rows) and not rows.duplicated(["cell", "run", column]).any():
        return True
    if rows.empty or groups["size"].min() < 2:
        return False
    ordered = rows.sort_values(["cell", "source", "line"] if repeats else ["cell", "run"])
    starts = (ordered[column] != ordered[column].shift()) | (ordered.cell != ordered.cell.shift())
    in_blocks = starts.sum() == len(groups)
    if in_blocks and pd.to_numeric(rows[column], errors="coerce").notna().all():
        return True
    by_cell = groups.sort_values("min").groupby(level="cell")
    overlap = (by_cell["max"].shift() >= by_cell["min"].shift(0)).any()
    return bool(not overlap and (in_blocks or (by_cell["size"].nunique() == 1).all()))
