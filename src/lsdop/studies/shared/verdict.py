"""A study's answer, problem by problem: one sentence, one picture, and the exceptions."""

import pandas as pd

from lsdop.reporting.document.model import Block, Bullets, Figure, Text
from lsdop.reporting.document.wording import briefly, counted, factor, listed
from lsdop.reporting.figures.strips import strip_plot
from lsdop.reporting.statistics.analysis import LOSS, TIE, UNTESTED, WIN
from lsdop.studies.shared.evidence import WORDS, Study

_KINDS = {WIN: "ahead", TIE: "level", LOSS: "behind", UNTESTED: "untested"}
_WORST_FIRST = [LOSS, TIE, UNTESTED, WIN]


def closest(study: Study) -> pd.DataFrame:
    """For each problem, the duel with a rival that went worst for the reference."""
    duels = study.duels[study.duels.role == "rival"]
    ordered = duels.assign(worst=duels.result.map(_WORST_FIRST.index)).sort_values(["worst", "ratio"])
    firsts = duels.drop_duplicates("problem")
    # A problem that two comparisons hold counts under the first.
    worst = ordered.drop_duplicates("problem").drop(columns=["comparison", "worst"])
    return firsts[["comparison", "problem"]].merge(worst)


def verdict(study: Study) -> list[Block]:
    name, problems = study.config.reference, closest(study)
    if problems.empty:
        return []
    count = {result: int(sum(problems.result == result)) for result in _KINDS}
    sentence = (
        f"{name} is ahead of every rival on {count[WIN]} of {counted(len(problems), 'problem')}, "
        f"level with one on {count[TIE]}, and behind one on {count[LOSS]}"
    ) + (f"; {count[UNTESTED]} have too few runs to tell." if count[UNTESTED] else ".")
    titles = problems.comparison.map(lambda key: study.config.comparisons[key].title)
    points = pd.DataFrame({"strip": titles, "ratio": problems.ratio, "kind": problems.result.map(_KINDS)})
    caption = (
        f"A mark for each problem, by the rival and the measure with which {name} fares worst. "
        f"Right of the line, {name}'s median is lower; ratios past 1,000 are drawn at 1,000. "
        "Ahead and behind are significant differences, and level is none."
    )
    drawing = strip_plot(points, list(_KINDS.values()), f"The rival's error over {name}'s")
    exceptions = [_exceptions(str(title), own) for title, own in problems.groupby(titles, sort=False)]
    blocks: list[Block] = [Text(sentence, lead=True), Figure("verdict", caption, drawing)]
    return [*blocks, Bullets(list(filter(None, exceptions)))] if any(exceptions) else blocks


def _exceptions(title: str, problems: pd.DataFrame) -> str:
    problems = problems.assign(problem=briefly(problems.problem))
    lost, level = (problems[problems.result == result] for result in (LOSS, TIE))
    losses = [
        f"{duel['problem']} ({duel['against']} has {factor(duel['ratio'])} times its {WORDS[duel['metric']]})"
        for duel in lost.sort_values("ratio").to_dict("records")
    ]
    parts = [f"behind on {listed(losses, 4)}"] * bool(losses)
    parts += [f"level on {listed(level.problem, 6)}"] * (not level.empty)
    return f"{title}: {'; '.join(parts)}." if parts else ""
