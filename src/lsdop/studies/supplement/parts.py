"""The answer of the supplement's study, and a plot and a table for each of its experiments."""

from lsdop.reporting.document.files import slug
from lsdop.reporting.document.model import Block, Bullets, Cell, Figure, Table, Text
from lsdop.reporting.document.tabulate import Record, Show, grid, listing
from lsdop.reporting.document.wording import counted, factor, listed, size_of, three_digits
from lsdop.reporting.reading.runs import FRAMEWORKS, OPTIMIZERS
from lsdop.reporting.statistics.analysis import LOSS, UNTESTED, WIN
from lsdop.studies.supplement import figures
from lsdop.studies.supplement.evidence import BETTERED, Supplement

_MARKS = {LOSS: "↓", WIN: "↑", UNTESTED: "?"}


def answer(study: Supplement, caption: str) -> list[Block]:
    choices, size = study.choices, size_of(study.trials)
    bettered = choices[choices.verdict == BETTERED]
    if (choices.verdict == UNTESTED).any():
        sentence = f"This trial, with {size}, is too small to judge Table III's choices."
    else:
        sentence = (
            f"{len(choices) - len(bettered)} of {counted(len(choices), 'choice')} in the paper's Table III "
            "stand: none of the other values that we tried is better on one function and worse on none."
        )
    exceptions = [
        f"{each['choice']}: {each['best_value']:g} in place of {each['chosen']} gives "
        f"{factor(each['least_ratio'])} times the error."
        for each in bettered.to_dict("records")
    ]
    picture = Figure("overview", f"{caption} Each cell has {size}.", figures.overview(study.values))
    better: list[Block] = [Text("These values do better than Table III's:"), Bullets(exceptions)]
    return [Text(sentence, lead=True), picture, *(better if exceptions else [])]


def verdicts(study: Supplement, note: str) -> list[Block]:
    columns: dict[str, Show] = {
        "Choice": "{choice}",
        "Table III": "{chosen}",
        "Verdict": lambda each: Cell(each["verdict"], bold=each["verdict"] == BETTERED),
        "Better": "{better_values}",
    }
    return [listing("verdicts", "Verdicts", study.choices, columns, note, text_columns=4)]


def sensitivity(study: Supplement, key: str, label: str, caption: str) -> list[Block]:
    if (trials := study.trials[study.trials.key == key]).empty:
        return []
    trials = trials.assign(shown=trials.value.map("{:g}".format))
    problems = list(trials.problem.unique())
    down = trials.sort_values("algorithm", key=lambda names: names.map(list(names).index), kind="stable")
    rows = grid(trials, down[["algorithm", "shown"]], "problem", problems, _against_table_iii)
    data = trials[["algorithm", "value", "problem", "other", "own", "ratio", "p_holm", "result"]]
    data = data.rename(columns={"other": "median", "own": "table_iii_median", "result": "table_iii_result"})
    note = "The error with Table III's value is in brackets. ↓ Significantly lower. ↑ Significantly higher."
    note += " ? Too few runs for the test." * bool((trials.result == UNTESTED).any())
    header, title = ["Algorithm", label, *problems], f"Median errors at each value of {key}"
    return [
        Figure(slug(key), caption, figures.sensitivity(trials, label)),
        Table(slug(key), title, header, rows, data, note, text_columns=2, grouped=True, folded=True),
    ]


def _against_table_iii(trial: Record) -> Cell:
    mark = _MARKS.get(trial["result"], "")
    return Cell(three_digits(trial["other"]), mark=mark, aside=three_digits(trial["own"]))


def scale(study: Supplement, caption: str) -> list[Block]:
    if (cells := study.scale).empty:
        return []
    cells = cells.assign(name=cells.optimizer.map(OPTIMIZERS))
    rows = grid(cells, cells[["name", "problem"]], "framework", FRAMEWORKS, _median)
    lowest = cells.loc[cells.groupby(["name", "problem"], sort=False)["median"].idxmin()]
    others = lowest[lowest.framework != "ctr"]
    sentence = (
        f"CTR has the lowest median in {len(lowest) - len(others)} of {counted(len(lowest), 'pair')} of an "
        f"optimizer and a function, at {size_of(cells)}."
    )
    if len(others):
        sentence += f" The exceptions are {listed(others.algorithm + ' on ' + others.problem)}."
    note = "The best of each row is bold, and so are all that are not significantly worse."
    note += " ? Too few runs for the test." * bool(cells.untested.any())
    header, title = ["Optimizer", "Function", *FRAMEWORKS.values()], "Median errors at 100-D and 200-D"
    return [
        Text(sentence),
        Figure("scale", caption, figures.frameworks(cells)),
        Table("scale", title, header, rows, cells, note, text_columns=2, grouped=True, folded=True),
    ]


def _median(cell: Record) -> Cell:
    return Cell(three_digits(cell["median"]), cell["highlighted"], "?" * cell["untested"])
