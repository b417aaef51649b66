"""Two samples against each other: the test that fits them, Holm's correction and the effect size.

Each call names its method, since SciPy's defaults differ between versions.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import stats

ALPHA = 0.05
SMALL, MEDIUM, LARGE = 0.56, 0.64, 0.71  # the customary steps of the effect size A
SIGNED_RANK, RANK_SUM = "signed-rank", "rank-sum"
_EXACT_UP_TO, _TIES_EXACT_UP_TO = 50, 13  # runs

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Sample:
    """The errors of some runs, and the checksum of each run's landscapes where it is known."""

    errors: Floats
    landscapes: Sequence[str] = ()


@dataclass(frozen=True)
class Outcome:
    test: str
    runs: int  # pairs, or the size of the smaller sample
    p: float
    least_p: float  # the lowest that so many runs could give
    first_lower: bool
    medians: tuple[float, float]  # of the runs tested


def compare(first: Sample, second: Sample) -> Outcome:
    """The signed-rank test where the runs pair up, and the rank-sum test otherwise."""
    pairs = _pairs(first, second)
    return signed_rank(*pairs) if pairs else rank_sum(first.errors, second.errors)


def _pairs(first: Sample, second: Sample) -> tuple[Floats, Floats] | None:
    """Errors on shared landscapes, provided that each run of the smaller sample has one partner."""
    a, b = (dict(zip(sample.landscapes, sample.errors, strict=False)) for sample in (first, second))
    if "" in a or "" in b or len(a) < len(first.errors) or len(b) < len(second.errors):
        return None
    shared = [landscape for landscape in a if landscape in b]
    if len(shared) < min(len(a), len(b)):
        return None
    return np.array([a[key] for key in shared]), np.array([b[key] for key in shared])


def signed_rank(first: ArrayLike, second: ArrayLike) -> Outcome:
    """Wilcoxon's two-sided test. Pairs with equal errors are dropped."""
    a, b = np.asarray(first, dtype=float), np.asarray(second, dtype=float)
    runs, differences = len(a), (a - b)[a != b]
    ranks = np.sign(differences) * stats.rankdata(np.abs(differences), method="average")
    p, least_p = _signed_rank_p(ranks), 2.0 ** (1 - runs)
    return Outcome(SIGNED_RANK, runs, p, least_p, bool(ranks.sum() < 0), (np.median(a), np.median(b)))


def _signed_rank_p(ranks: Floats) -> float:
    if len(ranks) < 2:
        return 1.0
    tied = len(np.unique(np.abs(ranks))) < len(ranks)
    if tied and len(ranks) <= _TIES_EXACT_UP_TO:  # SciPy's exact method takes the ranks to be distinct
        every_sign = stats.permutation_test([ranks], np.sum, permutation_type="samples", n_resamples=np.inf)
        return float(every_sign.pvalue)
    method = "asymptotic" if tied or len(ranks) > _EXACT_UP_TO else "exact"
    return float(stats.wilcoxon(ranks, zero_method="wilcox", correction=False, method=method).pvalue)


def rank_sum(first: ArrayLike, second: ArrayLike) -> Outcome:
    """The two-sided Mann–Whitney test."""
    a, b = np.asarray(first, dtype=float), np.asarray(second, dtype=float)
    distinct = len(np.unique(np.concatenate([a, b])))
    exact = distinct == len(a) + len(b) and max(len(a), len(b)) <= _EXACT_UP_TO
    method = "exact" if exact else "asymptotic"
    p = float(stats.mannwhitneyu(a, b, use_continuity=True, method=method).pvalue) if distinct > 1 else 1.0
    runs = min(len(a), len(b))
    least_p = 2 / math.comb(len(a) + len(b), runs) if runs <= _EXACT_UP_TO else 0.0
    # With ties in tiny samples, the normal approximation falls below what is possible.
    return Outcome(RANK_SUM, runs, max(p, least_p), least_p, a12(a, b) > 0.5, (np.median(a), np.median(b)))


def holm(p_values: ArrayLike) -> Floats:
    """Holm's step-down adjustment of a family of p-values."""
    p = np.asarray(p_values, dtype=float)
    order = np.argsort(p, kind="stable")
    adjusted = np.empty_like(p)
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return np.minimum(adjusted, 1.0)


def runs_needed(tests: int) -> int:
    """The fewest pairs with which a signed-rank test can be significant in a family of `tests`."""
    return math.ceil(1 + math.log2(tests / ALPHA))


def a12(first: ArrayLike, second: ArrayLike) -> float:
    """Vargha and Delaney's A: the chance that a run of `first` has the lower error, ties counting half."""
    a, b = np.asarray(first), np.sort(np.asarray(second))
    below = np.searchsorted(b, a, side="left") + np.searchsorted(b, a, side="right")
    return float(1 - below.sum() / (2 * len(a) * len(b)))


def magnitude(effect: float) -> str:
    """The customary words for A."""
    distance = round(max(effect, 1 - effect), 12)
    steps = sum(distance >= step for step in (SMALL, MEDIUM, LARGE))
    return ["negligible", "small", "medium", "large"][steps]
