"""Where the choice of a measure decides the verdict, and what a report says about that."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from lsdop.reporting.document.model import Block, Figure, Table
from lsdop.reporting.document.wording import listed
from lsdop.reporting.reading.results import Results
from lsdop.reporting.sections.comparison import Comparison
from lsdop.reporting.statistics.analysis import LOSS, UNTESTED, WIN
from lsdop.reporting.statistics.pairwise import LARGE
from lsdop.reporting.statistics.running_error import curve_option

# For runs without settings. "C" alone could be anything, so C and CT need an optimizer before them.
_PAPERS_NAMES = re.compile(
    r"((pso|cma-?es|dynde|jde|jde.edolab)[-_ ]ct?|(.+[-_ ])?ctr)([-_ ].*)?", re.IGNORECASE
)
_MOST_PAIRS = 4


def with_old_context(results: Results) -> list[str]:
    """C, CT, CTR and their variants. They update the context vector only at a change and at deployment."""
    runs = results.runs[~results.runs.ours | (results.runs.optimizer != "")]  # they need an optimizer
    names = dict(zip(runs.algorithm, runs["name"], strict=True))

    def has_one(label: str) -> bool:
        kind = results.algorithms[label]
        if method := kind.settings.get("framework.method"):
            return method == "coevolution" and kind.settings.get("framework.cooperative") == "true"
        return not kind.complete and bool(_PAPERS_NAMES.fullmatch(names[label]))

    return [label for label in results.algorithms if label in names and has_one(label)]


def context_note(results: Results, measure: str) -> str:
    """For the caption of a measure that scores the evaluated points. Empty if it is fair to all."""
    if not (names := with_old_context(results)):
        return ""
    verb, them = ("evaluates", "it") if len(names) == 1 else ("evaluate", "them")
    return (
        f"{listed(names, 4)} {verb} each group of variables within an old context vector, so on a problem "
        f"with several groups the {measure} is unfair to {them}."
    )


def context_warning(results: Results, command: str = "") -> str:
    """For the findings: the cause, and the measures to use instead. `command` goes before their options."""
    if not (note := context_note(results, results.measure("offline_error"))):
        return ""
    return (
        f"Take care: {note} The context vector fills in the variables of the other groups. It is updated "
        "only at a change and at deployment, so the evaluated points are worse than the solution that the "
        f"algorithm has found. For a fair comparison use {command}--metric error, which scores that "
        "solution before each change, and which every run of lsdop has. To reward speed too, run with "
        f"{curve_option(results.runs)} and use {command}--metric running_error."
    )


def noted(blocks: Sequence[Block], note: str) -> list[Block]:
    """Tables and figures are copied into papers one by one, so each must carry the note itself."""

    def with_note(block: Block) -> Block:
        if isinstance(block, Table):
            return replace(block, note=f"{block.note} {note}".strip())
        return replace(block, caption=f"{block.caption} {note}") if isinstance(block, Figure) else block

    return list(map(with_note, blocks)) if note else list(blocks)


def flagged(blocks: Sequence[Block], results: Results, metric: str) -> list[Block]:
    """Blocks that show `metric`, with the note on the context vector where it applies."""
    return noted(blocks, context_note(results, results.measure(metric)) if metric == "offline_error" else "")


def measure_warnings(comparison: Comparison, command: str = "") -> list[str]:
    """Opposite verdicts, and the context vector wherever a verdict by the offline error is given."""
    opposed = {other.metric: _opposite_verdicts(comparison, other) for other in comparison.in_other_measures}
    sentences = [sentence for sentence in opposed.values() if sentence]
    if comparison.metric == "offline_error":
        sentences.insert(0, context_warning(comparison.results, command))
    elif opposed.get("offline_error"):
        sentences.append(context_note(comparison.results, comparison.results.measure("offline_error")))
    return [sentence for sentence in sentences if sentence]


def _winners(comparison: Comparison) -> pd.DataFrame:
    """Each duel's better side: by the test, or by a large effect where there are too few runs for one."""
    duels = comparison.analysis.duels
    untested = duels.result == UNTESTED
    ahead = (duels.result == WIN) | (untested & (duels.a12 >= LARGE))
    behind = (duels.result == LOSS) | (untested & (duels.a12 <= 1 - LARGE))
    return duels[["problem", "algorithm", "against"]].assign(ahead=ahead, behind=behind, untested=untested)


def _opposite_verdicts(comparison: Comparison, other: Comparison) -> str:
    here, there = _winners(comparison), _winners(other)
    flipped = here[here.ahead & there.behind]
    if flipped.empty:
        return ""
    pairs = sorted(
        flipped.groupby(["algorithm", "against"], sort=False),
        key=lambda pair: (comparison.reference not in pair[0], -len(pair[1])),
    )
    cases = [
        f"{first} beats {second} in {comparison.measure} but loses in {other.measure} on "
        f"{listed(own.problem, 5)}{' (with too few runs for a test)' * bool(own.untested.any())}"
        for (first, second), own in pairs[:_MOST_PAIRS]
    ]
    if len(pairs) > _MOST_PAIRS:
        cases.append(f"and likewise for {len(pairs) - _MOST_PAIRS} more")
    return (
        f"The {comparison.measure} and the {other.measure} give opposite verdicts: {'; '.join(cases)}. "
        f"See also the report with --metric {other.metric}."
    )
