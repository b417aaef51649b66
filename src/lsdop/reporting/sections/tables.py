"""Medians or means with significance marks, effect sizes, win/tie/loss and the tests behind them."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from lsdop.reporting.document.model import Block, Cell, Table, Text
from lsdop.reporting.document.tabulate import Record, Show, grid, listing
from lsdop.reporting.document.wording import ABSENT, scientific, span, with_standard_error
from lsdop.reporting.sections.comparison import ARROWS, Comparison
from lsdop.reporting.sections.fairness import context_note, flagged
from lsdop.reporting.statistics.analysis import LOSS, TIE, UNTESTED, WIN
from lsdop.reporting.statistics.pairwise import ALPHA, RANK_SUM, magnitude

MARKS = {WIN: "+", TIE: "≈", LOSS: "−", UNTESTED: "?"}
_MOST_TESTS_SHOWN = 1000


def _against_reference(comparison: Comparison) -> pd.DataFrame:
    duels = comparison.analysis.duels
    return duels[duels.against == comparison.reference]


def _grid(comparison: Comparison, data: pd.DataFrame, names: list[str], show: Show) -> list[list[Cell | str]]:
    rows = grid(data, comparison.analysis.cells[["problem"]], "algorithm", names, show)
    return [[comparison.results.title(str(problem)), *cells] for problem, *cells in rows]


def score(tally: dict[str, int]) -> str:
    untested = f" ({tally[UNTESTED]}?)" if tally[UNTESTED] else ""
    return f"{tally[WIN]}/{tally[TIE]}/{tally[LOSS]}{untested}" if any(tally.values()) else ABSENT


def _has_verdicts(comparison: Comparison) -> bool:
    return bool((comparison.analysis.tests.result != UNTESTED).any())


def _method(comparison: Comparison) -> str:
    if not (tests := " or ".join(comparison.analysis.tests.test.unique())):
        return ""
    pairs = "all pairs" if comparison.holm == "all" else f"the pairs with {comparison.reference}"
    return (
        f"The test is Wilcoxon's {tests} test at α = {ALPHA}, with Holm's correction over {pairs} in a row."
    )


def _averages(comparison: Comparison, average: str, title: str, words: Callable[[Record, int], str]) -> Table:
    """The chosen average has the marks, and the other is folded away."""
    analysis, reference = comparison.analysis, comparison.reference
    data = analysis.cells.merge(
        _against_reference(comparison)[["problem", "algorithm", "against", "result"]], how="left"
    )
    marked = average == comparison.average

    def show(cell: Record) -> Cell:
        text = words(cell, comparison.digits_on(cell["problem"]))
        return Cell(text, cell["highlighted"], MARKS.get(cell["result"], "")) if marked else Cell(text)

    rows = _grid(comparison, data, comparison.algorithms, show)
    title += f" over {span(data.runs, 'run')}"
    notes = [ARROWS] if comparison.results.valued else []
    if marked and comparison.rivals:
        scores = {name: score(analysis.tally(name, reference)) for name in comparison.rivals}
        if _has_verdicts(comparison):
            rows.append(["+/≈/−", *(scores.get(name, "reference") for name in comparison.algorithms)])
        level = ", and so are all that are not significantly worse" * (comparison.holm == "all")
        untested = " A ? means too few runs for a test." * bool((data.result == UNTESTED).any())
        notes += [
            f"The best {average} is bold{level}.",
            f"An entry is significantly better (+), significantly worse (−) or not significantly different "
            f"(≈) compared with {reference}.{untested}",
            _method(comparison),
        ]
    if comparison.metric == "offline_error":
        notes.append(context_note(comparison.results, comparison.measure))
    unused = ["median"] if average == "mean" else ["mean", "standard_error"]
    data = data.drop(columns=unused + ([] if marked else ["highlighted", "untested", "against", "result"]))
    header = ["Problem", *comparison.algorithms]
    return Table(f"{average}s", title, header, rows, data, " ".join(filter(None, notes)), folded=not marked)


def medians_table(comparison: Comparison) -> Table:
    title = f"Median {comparison.measure}"
    return _averages(comparison, "median", title, lambda cell, digits: scientific(cell["median"], digits))


def means_table(comparison: Comparison) -> Table:
    def words(cell: Record, digits: int) -> str:
        return with_standard_error(cell["mean"], cell["standard_error"], digits)

    return _averages(comparison, "mean", f"Mean {comparison.measure} (standard error)", words)


def averages(comparison: Comparison) -> list[Table]:
    return sorted([medians_table(comparison), means_table(comparison)], key=lambda table: table.folded)


def effect_sizes_table(comparison: Comparison) -> Table:
    data = _against_reference(comparison)[["problem", "algorithm", "against", "a12"]]
    rows = _grid(comparison, data, comparison.rivals, lambda row: f"{row['a12']:.2f} {magnitude(row['a12'])}")
    note = (
        "Each entry is Vargha and Delaney's A, the chance that a run of the column's algorithm has a better "
        f"{comparison.measure} than a run of {comparison.reference}. 0.5 is no difference."
    )
    return Table("effect-sizes", "Effect sizes", ["Problem", *comparison.rivals], rows, data, note)


def win_tie_loss_table(comparison: Comparison) -> Table:
    names, tally = comparison.algorithms, comparison.analysis.tally
    columns = names if comparison.holm == "all" else [comparison.reference]
    names = names if comparison.holm == "all" else comparison.rivals
    rows = [[row, *("" if row == other else score(tally(row, other)) for other in columns)] for row in names]
    data = pd.DataFrame(
        [{"algorithm": a, "against": b} | tally(a, b) for a in names for b in columns if a != b]
    ).rename(columns={UNTESTED: "untested"})
    note = (
        "Each entry counts the problems on which the row's algorithm is significantly better than the "
        "column's, not significantly different, and significantly worse. A count with ? is of problems with "
        "too few runs for a test."
    )
    says_nothing = not _has_verdicts(comparison)
    return Table(
        "win-tie-loss", "Win/tie/loss", ["Algorithm", *columns], rows, data, note, folded=says_nothing
    )


def tests_table(comparison: Comparison) -> Table:
    tests = comparison.analysis.tests
    columns = {name.title(): f"{{{name}}}" for name in ("problem", "algorithm", "against", "test", "result")}
    columns |= {"Runs": "{runs}", "p": "{p:.2g}", "Holm's p": "{p_holm:.2g}", "A": "{a12:.2f}"}
    note = "The column Runs counts the pairs of a signed-rank test, or the smaller sample of a rank-sum test."
    if len(tests) > _MOST_TESTS_SHOWN:
        note += f" These are the first {_MOST_TESTS_SHOWN:,} of {len(tests):,}; the CSV file has all."
    table = listing("tests", "Every test", tests.head(_MOST_TESTS_SHOWN), columns, note, text_columns=5)
    return replace(table, data=tests, grouped=True, folded=True)


def pairwise(comparison: Comparison) -> list[Block]:
    if comparison.analysis.tests.empty:
        return []
    pairs = "pair of algorithms" if comparison.holm == "all" else f"pair with {comparison.reference}"
    method = (
        f"On each problem every {pairs} is tested, two-sided, with Holm's correction over that "
        f"problem's pairs at α = {ALPHA}. Runs that met the same landscapes are paired in Wilcoxon's "
        "signed-rank test."
    )
    if (comparison.analysis.tests.test == RANK_SUM).any():
        method += " The others go to the rank-sum test."
    tables = [make(comparison) for make in (win_tie_loss_table, effect_sizes_table, tests_table)]
    return [Text(method), *flagged(tables, comparison.results, comparison.metric)]
