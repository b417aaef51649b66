"""What the results say, in sentences, and what qualifies it."""

import pandas as pd

from lsdop.reporting.document.wording import counted, factor, listed, scientific, span
from lsdop.reporting.reading.results import measured
from lsdop.reporting.reading.structure import has_overlap
from lsdop.reporting.sections.comparison import METRICS, Comparison
from lsdop.reporting.sections.fairness import measure_warnings, with_old_context
from lsdop.reporting.statistics.analysis import LOSS, TIE, UNTESTED, WIN
from lsdop.reporting.statistics.grouping import grouping_accuracy
from lsdop.reporting.statistics.pairwise import ALPHA, LARGE, MEDIUM, RANK_SUM, runs_needed

_MOST_RIVALS = _MOST_GROUPINGS = 8
_GIVEN_GROUPS = "lsdop.problems.true_groups.true_groups"


def findings(comparison: Comparison) -> list[str]:
    results, analysis = comparison.results, comparison.analysis
    sentences = [
        f"{counted(len(results.algorithms), 'algorithm')} on {counted(len(results.problems), 'problem')}, "
        f"with {span(analysis.cells.runs, 'run')} each. {_direction(comparison)}",
        _offline_only(comparison),
        _curve_length(comparison),
        *measure_warnings(comparison),
        _overall(comparison),
        *(_head_to_head(comparison, rival) for rival in _closest_rivals(comparison)),
        too_few_runs(analysis.tests),
        _large_but_not_significant(comparison),
        unpaired(analysis.tests),
        _gaps(comparison),
        _grouping(comparison),
        *results.notes,
    ]
    return [sentence for sentence in sentences if sentence]


def _direction(comparison: Comparison) -> str:
    results, kind = comparison.results, METRICS[comparison.metric].removesuffix("error")
    if not results.valued:
        return f"A lower {comparison.measure} is better."
    sides = {
        side: [problem for problem, higher in results.valued.items() if higher == (side == "higher")]
        for side in ("higher", "lower")
    }
    ways = ", and ".join(f"{side} is better on {listed(own, 5)}" for side, own in sides.items() if own)
    if results.runs.indicator.any():
        return f"The report compares the {comparison.measure}: {ways}."
    rest = f" Elsewhere a lower {kind}error is better." * (len(results.valued) < len(results.problems))
    return f"Where no optimum is known, the report compares {kind}values instead of errors: {ways}.{rest}"


def _offline_only(comparison: Comparison) -> str:
    runs = comparison.results.runs
    lacking = runs.algorithm[measured(runs, "error").isna()]
    return "" if lacking.empty else f"Only the {comparison.measure} is known of {listed(lacking, 5)}."


def _curve_length(comparison: Comparison) -> str:
    if comparison.metric != "running_error":
        return ""
    runs = comparison.results.runs
    shares = (runs.curve_end / runs.evaluations).map("{:.0%}".format)
    part = (
        "the whole run"
        if (runs.curve_end >= runs.evaluations).all()
        else f"the first {listed(shares, 3)} of a run"
    )
    return f"The {comparison.measure} is the mean for the solution that would be deployed, over {part}."


def _overall(comparison: Comparison) -> str:
    ranking, averages = comparison.ranking, comparison.analysis.averages
    if len(comparison.algorithms) == 1:
        return "With a single algorithm there is nothing to test."
    if ranking is None:
        if len(averages) > 1:
            return "Fewer than two problems have runs of every algorithm, so there is no overall ranking."
        row = averages.iloc[0]
        best = listed(map(str, row.index[row == row.min()]))
        side, sign = ("highest", -1) if comparison.analysis.maximized else ("lowest", 1)
        value = scientific(sign * row.min() + 0.0, comparison.digits_on(str(row.name)))
        return f"The {side} {comparison.average} {comparison.measure}, {value}, is that of {best}."
    top = min(ranking.mean_ranks.values())
    best = listed(name for name, rank in ranking.mean_ranks.items() if rank == top)
    verdict = "differ significantly" if ranking.p <= ALPHA else "do not differ significantly"
    caveat = "" if ranking.can_separate else " These are too few problems to tell any two apart by rank."
    return (
        f"The best mean rank over {ranking.problems} problems, {top:.2f}, is that of {best}. "
        f"The ranks, by {comparison.average} {comparison.measure}, {verdict} "
        f"({ranking.test}, p = {ranking.p:.2g}).{caveat}"
    )


def _closest_rivals(comparison: Comparison) -> list[str]:
    ranks = comparison.ranking.mean_ranks if comparison.ranking else {}
    return sorted(comparison.rivals, key=lambda name: ranks.get(name, 0))[:_MOST_RIVALS]


def _head_to_head(comparison: Comparison, rival: str) -> str:
    tally = comparison.analysis.tally(comparison.reference, rival)
    tested = tally[WIN] + tally[TIE] + tally[LOSS]
    if not tested:
        return ""
    if tested == tally[TIE]:
        where = "the one problem" if tested == 1 else "any of the problems"
        return f"{comparison.reference} and {rival} do not differ significantly on {where} tested."
    unfair = comparison.metric == "offline_error" and {comparison.reference, rival} & set(
        with_old_context(comparison.results)
    )
    # The more frequent outcome comes first, so that a loss does not begin like a win.
    outcomes = [("better", tally[WIN]), ("worse", tally[LOSS])]
    (first, most), (second, fewest) = sorted(outcomes, key=lambda outcome: -outcome[1])
    where = f"{most} of {counted(tested, 'problem')} tested, and {second} on {fewest or 'none'}"
    return (
        f"{comparison.reference} is significantly {first} than {rival} on "
        f"{'the one problem tested' if tested == 1 else where}."
    ) + " This is not a fair comparison, because of the context vector." * bool(unfair)


def too_few_runs(tests: pd.DataFrame) -> str:
    lacking = tests[tests.result == UNTESTED]
    if lacking.empty:
        return ""
    family = int(tests[tests.problem.isin(lacking.problem)].groupby("problem").size().max())
    return (
        f"Too few runs for {len(lacking):,} of {counted(len(tests), 'test')} "
        f"(on {listed(lacking.problem, 5)}): no outcome could be significant at α = {ALPHA}. "
        f"{runs_needed(family)} runs each are enough."
    )


def _large_but_not_significant(comparison: Comparison) -> str:
    """A tie is easily read as "equal". Large is a large effect, or a medium one with twice the error."""
    duels, averages = comparison.analysis.duels, comparison.analysis.averages.to_dict()
    ties = []
    for duel in duels[(duels.result == TIE) & (duels.a12 >= MEDIUM)].to_dict("records"):
        own, other = (averages[duel[side]][duel["problem"]] for side in ("algorithm", "against"))
        has_ratio = duel["problem"] not in comparison.results.valued and 0 < own < other
        ties.append(duel | {"ratio": other / own if has_ratio else 0.0})
    ties = [tie for tie in ties if tie["a12"] >= LARGE or tie["ratio"] >= 2]
    if not ties:
        return ""
    tie = max(
        ties, key=lambda each: (comparison.reference in (each["algorithm"], each["against"]), each["a12"])
    )
    ratio = (
        f", and the {comparison.average} {comparison.measure}s differ by a factor of {factor(tie['ratio'])}"
    )
    return (
        f"Not significant does not mean equal: in {len(ties):,} of {counted(len(duels) // 2, 'test')} the "
        f"difference is large, but there are too few runs to confirm it. On {tie['problem']}, with "
        f"{counted(int(tie['runs']), 'run')}, a run of {tie['algorithm']} beats a run of {tie['against']} in "
        f"{tie['a12']:.0%} of all cases{ratio * bool(tie['ratio'])}. More runs would tell."
    )


def unpaired(tests: pd.DataFrame) -> str:
    apart = tests[tests.test == RANK_SUM]
    if apart.empty:
        return ""
    pairs = listed((f"{a} with {b}" for a, b in zip(apart.algorithm, apart.against, strict=True)), 4)
    return (
        f"The rank-sum test serves for {len(apart):,} of {counted(len(tests), 'comparison')}, whose runs are "
        "not known to have met the same landscapes, or all met a single one, and so cannot be paired: "
        f"{pairs}."
    )


def _gaps(comparison: Comparison) -> str:
    medians = comparison.analysis.medians
    partial = [name for name in comparison.algorithms if medians[name].isna().any()]
    return f"Some problems have no runs of {listed(partial)}." if partial else ""


def _grouping(comparison: Comparison) -> str:
    """How often each algorithm found the true groups, on the problems where that is possible."""
    results = comparison.results
    given = [
        label
        for label, kind in results.algorithms.items()
        if kind.settings.get("framework.decomposition", "").replace(":", ".") == _GIVEN_GROUPS
    ]
    runs = results.runs[results.runs.grouping_correct.notna() & ~results.runs.algorithm.isin(given)]
    overlapping = [
        problem
        for problem in runs.problem.unique()
        if has_overlap(results.config(problem).get("benchmark", {}))
    ]
    runs = runs[~runs.problem.isin(overlapping)]
    alike: dict[str, list[str]] = {}
    for name in comparison.algorithms:
        if not (own := runs[runs.algorithm == name]).empty:
            accuracy = grouping_accuracy(own)
            share = f"{accuracy.correct.sum():,} of {counted(accuracy.instances.sum(), 'instance')}"
            alike.setdefault(share, []).append(name)
    sentences = [f"{listed(names)} found the true groups in {share}." for share, names in alike.items()]
    if len(sentences) > _MOST_GROUPINGS:
        sentences[_MOST_GROUPINGS:] = ["For the other algorithms, see grouping_correct in runs.csv."]
    if sentences and overlapping:
        sentences.append(
            f"This leaves out {listed(overlapping, 5)}, where components overlap, so no grouping is right."
        )
    return " ".join(sentences)
