"""The parts that show a study's `comparisons`: its reference against others, in both measures."""

import pandas as pd

from lsdop.reporting.document.files import slug
from lsdop.reporting.document.model import Block, Cell, Figure, Table, Text
from lsdop.reporting.document.tabulate import Record, Show, grid, listing
from lsdop.reporting.document.wording import briefly, factor, scientific, size_of
from lsdop.reporting.figures.dots import dot_plots
from lsdop.reporting.sections.comparison import MEASURES
from lsdop.reporting.sections.findings import unpaired
from lsdop.reporting.sections.tables import MARKS, score
from lsdop.reporting.statistics.analysis import LOSS, TIE, WIN, standings
from lsdop.studies.shared.evidence import WORDS, Study

_LEGEND = (
    "The sign + means that {} is significantly better, − that it is significantly worse, "
    "≈ that it is neither, and ? that there are too few runs to tell."
)
_FAMILIES = {
    "problem": "Holm's correction covers the tests on one problem.",
    "all": "Holm's correction covers all lines, for each measure.",
}


def _measure(row: Record) -> str:
    return WORDS[row["metric"]]


def _ratio(duel: Record) -> Cell:
    return Cell(factor(duel["ratio"]), bold=duel["result"] == LOSS, mark=MARKS.get(duel["result"], ""))


def _ratio_note(study: Study) -> str:
    return f"The ratio is the other error divided by {study.config.reference}'s. {study.floor_note}".strip()


def _by_problem(duels: pd.DataFrame, metric: str, column: str) -> pd.DataFrame:
    return duels[duels.metric == metric].pivot_table(column, "problem", "against", "first", sort=False)


def _as_they_come(labels: "pd.Series[str]") -> "pd.Series[int]":
    return pd.Series(labels.factorize()[0], labels.index)


def summary(study: Study, note: str = "") -> list[Block]:
    """A line for each opponent in each comparison."""
    name, duels = study.config.reference, study.duels[study.duels.role != "variant"]
    if duels.empty:
        return []
    titles = {key: each.title for key, each in study.config.comparisons.items()}
    sizes = {key: size_of(own) for key, own in duels.groupby(["comparison", "against"])}
    lines = listing(
        "summary",
        f"The rival's error divided by {name}'s",
        standings(duels.sort_values(["comparison", "against"], key=_as_they_come, kind="stable")),
        {
            "Problems": lambda row: titles[row["comparison"]],
            "Against": "{against}",
            "Size": lambda row: sizes[row["comparison"], row["against"]],
            "Measure": _measure,
            "+/≈/−": lambda row: score({result: row[result] for result in MARKS}),
            "Geometric mean": "{geometric_mean_ratio:factor}",
            "Lowest": "{least_ratio:factor} on {least_on}",
        },
        f"{_LEGEND.format(name)} {study.floor_note} {note}",
        text_columns=4,
        grouped=True,
    )
    return [lines, *map(Text, filter(None, [unpaired(study.duels.dropna(subset="test"))]))]


def losses(study: Study, note: str = "") -> list[Block]:
    """Everywhere that the reference is not ahead. A tie with a variant of itself is no setback."""
    name, duels = study.config.reference, study.duels
    others = duels[duels.role != "variant"]
    behind = others[~others.result.isin([WIN, TIE, LOSS]) & (others.other <= others.own)]
    kinds = [
        duels[duels.result == LOSS],
        behind.assign(result="behind, untested"),
        others[others.result == TIE],
    ]
    if (data := pd.concat(kinds)).empty:
        return [Text(f"No other algorithm or published figure is as low as {name}, and no variant beats it.")]
    note = (
        f"The table lists every loss and tie, every variant that beats {name}, and each untested or "
        f"published error that is at least as low as {name}'s. {_ratio_note(study)} {note}"
    )
    columns = {"Result": "{result}", "Problem": "{problem}", "Against": "{against}"}
    figures = {"Runs": "{runs}", name: "{own:scientific}", "Other": "{other:scientific}"}
    shown: dict[str, Show] = {**columns, "Measure": _measure, **figures, "Ratio": "{ratio:factor}"}
    return [listing("losses", f"Where {name} is not ahead", data, shown, note, text_columns=4, grouped=True)]


def dots(study: Study, of: str, duels: pd.DataFrame, staggered: bool = False) -> list[Block]:
    """Each problem's figures, in a panel per measure."""
    each, panels = study.config.comparisons[of], {}
    rivals = sorted(duels.against.unique(), key=[*study.algorithms, *duels.against].index)
    duels = duels.assign(problem=briefly(duels.problem))
    longest = duels.loc[duels.groupby(["problem", "metric"], sort=False).runs.idxmax()]
    for metric in duels.metric.unique():
        own = longest[longest.metric == metric].set_index("problem").own.to_frame(study.config.reference)
        others = _by_problem(duels, metric, "other").filter(rivals)
        panels[f"{each.statistic.title()} {WORDS[metric]}"] = own.join(others)
    drawing = dot_plots(panels, algorithms=study.algorithms, staggered=staggered)
    return [Figure(of, f"{each.title}, over {size_of(duels)}.", drawing)]


def table(study: Study, of: str, duels: pd.DataFrame, note: str = "", folded: bool = True) -> list[Block]:
    """A line per problem and opponent, with both measures."""
    name, comparison = study.config.reference, study.config.comparisons[of]
    lines: dict[tuple[str, ...], list[Cell | str]] = {}
    for duel in duels.to_dict("records"):
        key = (duel["problem"], duel["against"], str(duel["runs"]))
        lines.setdefault(key, [*key]).extend(
            [scientific(duel["own"]), scientific(duel["other"]), _ratio(duel)]
        )
    words = duels.metric.map(WORDS).unique()
    measures = [title for word in words for title in (f"{name}'s {word}", "Other's", "Ratio")]
    tests = "" if comparison.figures else f"{_LEGEND.format(name)} {_FAMILIES[comparison.family]} "
    size = f"{comparison.statistic.title()}s over {size_of(duels)}."
    note = f"{size} {_ratio_note(study)} {tests}{note}"
    header, grouped = ["Problem", "Other", "Runs", *measures], duels.against.nunique() > 1
    return [Table(of, comparison.title, header, [*lines.values()], duels, note, 2, grouped, folded)]


def ratios(study: Study, of: str, duels: pd.DataFrame, note: str = "") -> list[Block]:
    """For many variants on few problems: a figure, and for each measure a table with a line per variant."""
    name, comparison = study.config.reference, study.config.comparisons[of]
    duels = duels.assign(against=duels.against.str.removeprefix(f"{name}-"))
    panels = {
        f"Median {word}, divided by {name}'s": _by_problem(duels, key, "ratio").T
        for key, word in MEASURES.items()
    }
    note = f"{note} {study.floor_note}".strip()
    caption = f"{comparison.title}, over {size_of(duels)}. {note}"
    blocks: list[Block] = [Figure(of, caption, dot_plots(panels, reference=1, staggered=True))]
    note += f" {_LEGEND.format(f'the default {name}')} {_FAMILIES[comparison.family]}"
    for metric, word in MEASURES.items():
        own = duels[duels.metric == metric]
        firsts = own.loc[own.groupby("problem", sort=False).runs.idxmin()]
        rows: list[list[Cell | str]] = [
            ["Runs × environments", *map("{} × {:.0f}".format, firsts.runs, firsts.environments)],
            [f"{name}'s median", *map(scientific, firsts.own)],
            *grid(own, own[["against"]], "problem", firsts.problem, _ratio),
        ]
        title = f"Median {word} with one setting changed, divided by that of the default {name}"
        blocks.append(Table(slug(f"{of} {word}"), title, ["Setting", *firsts.problem], rows, own, note))
    return blocks
