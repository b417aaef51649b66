"""A study's answer, family by family: one sentence, one picture, a table and the exceptions."""

import pandas as pd

from lsdop.reporting.document.model import Block, Bullets, Figure, Table, Text
from lsdop.reporting.document.tabulate import Record, Show, listing
from lsdop.reporting.document.wording import briefly, counted, listed, three_digits
from lsdop.reporting.figures.strips import WIDEST, strip_plot
from lsdop.reporting.statistics.analysis import LOSS, TIE, UNTESTED, WIN
from lsdop.studies.shared.evidence import WORDS, Study

_KINDS = {WIN: "better", TIE: "tied", LOSS: "worse", UNTESTED: "untested"}
_WORST_FIRST = [LOSS, TIE, UNTESTED, WIN]


def closest(study: Study) -> pd.DataFrame:
    """For each problem, the test against a rival that went worst for the reference."""
    duels = study.duels[study.duels.role == "rival"]
    ordered = duels.assign(worst=duels.result.map(_WORST_FIRST.index)).sort_values(["worst", "ratio"])
    firsts = duels.drop_duplicates("problem")
    # A problem that two comparisons hold counts under the first.
    worst = ordered.drop_duplicates("problem").drop(columns=["comparison", "worst"])
    return firsts[["comparison", "problem"]].merge(worst)


def families(study: Study) -> pd.DataFrame:
    """A row per comparison with rivals: who they are, and on how many problems the reference beats them."""
    rivals = study.duels[study.duels.role == "rival"].groupby("comparison").against.unique()
    return pd.DataFrame(
        {
            "comparison": key,
            "family": study.config.comparisons[str(key)].title,
            "rivals": listed(rivals[str(key)], most=len(study.algorithms)),
            "rival_count": len(rivals[str(key)]),
            "problems": len(own),
            **{kind: sum(own.result == result) for result, kind in _KINDS.items()},
            "development": _development(study, own.problem),
        }
        for key, own in closest(study).groupby("comparison", sort=False)
    )


def _development(study: Study, problems: "pd.Series[str]") -> str:
    held_out = study.is_held_out(problems)
    if held_out.all():
        return "Not used"
    return f"Used, but not {listed(problems[held_out])}" if held_out.any() else "Used"


def verdict(study: Study) -> list[Block]:
    name, problems = study.config.reference, closest(study)
    if problems.empty:
        return []
    titles = problems.comparison.map(lambda key: study.config.comparisons[key].title)
    points = pd.DataFrame({"strip": titles, "ratio": problems.ratio, "kind": problems.result.map(_KINDS)})
    caption = (
        f"Each mark is one problem. It shows the rival and the kind of error with which {name} does worst "
        f"there. To the right of the line, {name} has the lower median. {study.floor_note} "
        f"A ratio above {WIDEST} is drawn at {WIDEST}, and one below {1 / WIDEST:g} at {1 / WIDEST:g}."
    )
    drawing = strip_plot(points, list(_KINDS.values()), f"The rival's error divided by {name}'s")
    exceptions = [_exceptions(name, str(title), own) for title, own in problems.groupby(titles, sort=False)]
    data = families(study)
    blocks: list[Block] = [
        Text(_sentence(name, data), lead=True),
        Figure("verdict", caption, drawing),
        _table(name, data),
    ]
    return [*blocks, Bullets(list(filter(None, exceptions)))] if any(exceptions) else blocks


def _sentence(name: str, data: pd.DataFrame) -> str:
    """It counts families. A count of problems would give most weight to the largest family."""
    untested, lost = data.untested.sum(), sum(data.worse > 0)
    if untested == data.problems.sum():
        return f"This trial has too few runs to compare {name} with its rivals."
    won = data[data.better == data.problems]
    single = sum(won.rival_count == 1)
    sentences = [
        f"In {len(won)} of {len(data)} families of problems, {name} is significantly better than its rivals "
        f"on every problem{f'; in {single} of these there is only one rival' if single else ''}.",
        f"In {lost or 'none'} of the {len(data)}, a rival is significantly better on at least one problem.",
        f"There are too few runs to judge {counted(untested, 'problem')}." if untested else "",
    ]
    return " ".join(filter(None, sentences))


def _table(name: str, data: pd.DataFrame) -> Table:
    def score(family: Record) -> str:
        return ", ".join(f"{kind} on {family[kind]}" for kind in _KINDS.values() if family[kind])

    columns: dict[str, Show] = {"Family": "{family}", "Rivals": "{rivals}", f"{name} is": score}
    columns[f"In {name}'s development"] = "{development}"
    note = (
        f"The counts are of problems. Better means that {name} is significantly better than every rival, in "
        "each kind of error that is compared. Worse means that at least one rival is significantly better. "
        "Tied means that no rival is, but that at least one is not significantly worse."
    )
    return listing("families", "Each family and its rivals", data, columns, note, text_columns=4, prose=True)


def _exceptions(name: str, title: str, problems: pd.DataFrame) -> str:
    """The losses have the errors themselves, since a ratio hides what lies below its floor."""
    problems = problems.assign(problem=briefly(problems.problem))
    lost, tied = (problems[problems.result == result] for result in (LOSS, TIE))
    losses = [
        f"{duel['problem']} ({WORDS[duel['metric']]} {three_digits(duel['own'])}, against "
        f"{three_digits(duel['other'])} for {duel['against']})"
        for duel in lost.sort_values("ratio").to_dict("records")
    ]
    parts = [f"{name} is worse on {listed(losses, 4)}."] * bool(losses)
    parts += [f"{'It' if losses else name} is tied on {listed(tied.problem, 6)}."] * (not tied.empty)
    return f"{title}: {' '.join(parts)}" if parts else ""
