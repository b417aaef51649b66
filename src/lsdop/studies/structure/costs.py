"""What overlap, a transform or noise costs each algorithm, and what it costs to learn the groups."""

from collections.abc import Iterable

import pandas as pd
from scipy import stats

from lsdop.reporting.document.model import Block, Cell, Figure, Table, Text
from lsdop.reporting.document.tabulate import Record, grid
from lsdop.reporting.document.wording import counted, factor, listed, size_of, three_digits
from lsdop.reporting.figures.dots import dot_plots
from lsdop.reporting.statistics.analysis import LOSS, TIE, UNTESTED, WIN, duel
from lsdop.studies.shared.evidence import Study

_MARKS = {WIN: "↑", LOSS: "↓", UNTESTED: "?"}  # a win of the first condition is a cost


def cells_under(
    study: Study, benchmarks: list[str], conditions: dict[str, str], algorithms: list[str]
) -> pd.DataFrame:
    """A row per algorithm, benchmark and condition, with its median and the test against the first condition.

    `conditions` gives each one's ending of a benchmark's label. Benchmarks that lack a cell are left out, so
    that all means are over the same ones.
    """
    wanted = pd.DataFrame(
        [
            (name, base, condition, base + ending)
            for name in algorithms
            for base in benchmarks
            for condition, ending in conditions.items()
        ],
        columns=["name", "base", "condition", "benchmark"],
    )
    runs = wanted.merge(study.results.runs[["name", "benchmark", "error", "landscape", "environments"]])
    counts = runs.drop_duplicates(["name", "benchmark"]).base.value_counts()
    runs = runs[runs.base.map(counts) == runs.name.nunique() * len(conditions)]
    cells = runs.groupby(["name", "base", "condition", "environments"], sort=False).error
    medians = cells.agg(runs="size", median="median").reset_index()
    floor = study.config.ratio_floor
    runs = runs.assign(problem=runs.base, algorithm=runs.condition, error=runs.error.clip(lower=floor))
    tests = [
        (name, test["problem"], test["against"], test["p_holm"], test["result"])
        for name, own in runs.groupby("name", sort=False)
        for test in duel(own, next(iter(conditions)), ["error"], "problem")
    ]
    results = pd.DataFrame(tests, columns=["name", "base", "condition", "p_holm", "result"])
    return medians.merge(results, how="left")


def cost(
    study: Study,
    name: str,
    subject: str,
    benchmarks: list[str],
    conditions: dict[str, str],
    leading: list[str],
    others: list[str],
) -> list[Block]:
    """The sentence speaks of the `leading` algorithms. The picture and the table also have the `others`."""
    cells, floor = cells_under(study, benchmarks, conditions, leading + others), study.config.ratio_floor
    if not set(leading) <= set(cells.name):
        return []
    floored = cells.assign(error=cells["median"].clip(lower=floor))
    means = floored.pivot_table("error", "name", "condition", stats.gmean, sort=False)[list(conditions)]
    problems = listed(cells.base)
    changes = " ".join(_change(each, means.loc[each].to_numpy(), floor) for each in leading)
    sentence = f"The cost of {subject}, on {problems}: {changes}"
    caption = (
        f"The geometric mean of the median errors on {problems}, from {size_of(cells)}. "
        f"A median below {floor:g} counts as {floor:g}."
    )
    drawing = dot_plots({"Error": means}, staggered=True)
    note = (
        f"↑ Significantly higher than in the first column. ↓ Significantly lower. In these tests, an error "
        f"below {floor:g} counts as {floor:g}. They are Wilcoxon's, with Holm's correction at α = 0.05 "
        "within a row."
    ) + " ? Too few runs for the test." * bool((cells.result == UNTESTED).any())
    rows = grid(cells, cells[["name", "base"]], "condition", conditions, _median)
    header, title = ["Algorithm", "Function", *conditions], f"Median errors on {problems}"
    return [
        Text(sentence, lead=True),
        Figure(name, caption, drawing),
        Table(name, title, header, rows, cells, note, text_columns=2, grouped=True, folded=True),
    ]


def _change(algorithm: str, means: Iterable[float], floor: float) -> str:
    """Gives the errors themselves. A mean at the floor is only an upper bound."""

    def shown(error: float) -> str:
        return f"{floor:g} or less" if three_digits(error) == three_digits(floor) else three_digits(error)

    before, *after = means
    least, greatest = shown(min(after)), shown(max(after))
    if least == greatest == shown(before):
        return f"The error of {algorithm} stays at {least}."
    reached = least if least == greatest else f"between {least.removesuffix(' or less')} and {greatest}"
    return f"The error of {algorithm} goes from {shown(before)} to {reached}."


def _median(cell: Record) -> Cell:
    return Cell(three_digits(cell["median"]), mark=_MARKS.get(cell["result"], ""))


def true_groups(study: Study, of: str, duels: pd.DataFrame) -> list[Block]:
    """The reference, which learns its groups, against itself with the true ones."""
    name, costs = study.config.reference, 1 / duels.ratio
    sentence = (
        f"With learned groups, {name} has {factor(stats.gmean(costs))} times the error that it has with the "
        f"true groups, as a geometric mean over {counted(len(duels), 'overlapping problem')}."
    )
    outcomes = {
        WIN: "The learned groups are significantly better",
        LOSS: "The true groups are significantly better",
        TIE: "There is no significant difference",
        UNTESTED: "There are too few runs for a test",
    }
    details = [
        f"{words} on {listed(duels.problem[duels.result == result])}."
        for result, words in outcomes.items()
        if (duels.result == result).any()
    ]
    if (held_out := study.is_held_out(duels.problem)).any():
        details.append(
            f"On {listed(duels.problem[held_out])}, which {name} did not meet in its development, the "
            f"ratio is {factor(stats.gmean(costs[held_out]))}."
        )
    floor = study.config.comparisons[of].floor
    details.append(f"Here an error below {floor:g} counts as {floor:g}.")
    return [Text(sentence, lead=True), Text(" ".join(details))]
