"""Differential grouping 2 (Omidvar, Yang, Mei, Li and Yao, 2017), which tests every pair of variables."""

import math
from contextlib import suppress

import numpy as np

from lsdop import compatibility
from lsdop.decomposition.blackbox import BlackBox, Changed, Grouping, Probing
from lsdop.decomposition.resolution import FAINT, Tolerance, fit_single_precision, gamma

__getattr__ = compatibility.moved_from(__name__)

_NUMBERS_PER_BATCH = 2**16
_FEW_SIZES = 64


def evaluations_needed(dimension: int) -> int:
    return dimension * (dimension + 1) // 2 + 1


def dg2(box: BlackBox) -> Probing[Grouping]:
    """The groups are the connected components of the graph of interacting pairs."""
    pairs = np.array(np.triu_indices(box.dimension, 1), dtype=np.int32)
    difference, e_inf, e_sup = yield from _test_pairs(box, pairs)
    interacts = _interactions(difference, e_inf, e_sup)

    def labels_above(floor: float) -> np.ndarray:
        return _connected_components(box.dimension, pairs[:, interacts & (difference > floor)])

    def regroup(tolerance: Tolerance) -> np.ndarray:
        return labels_above(tolerance.at(4 * box.largest))

    labels, ceiling = labels_above(0.0), 4 * FAINT * box.largest
    faint = _resemble_rounding(box, difference[interacts & (difference <= ceiling)])
    return Grouping(labels, faint=faint and bool((labels_above(ceiling) != labels).any()), regroup=regroup)


def _test_pairs(box: BlackBox, pairs: np.ndarray) -> Probing[np.ndarray]:
    """For each pair: the interaction strength Λ, and a lower and an upper bound on its round-off.

    The points are the lower corner, that corner with each variable at its midpoint, and with each pair there.
    After a change the first two kinds are evaluated again, and the pairs continue where they stopped.
    """
    results, done = np.zeros((3, pairs.shape[1])), 0
    batch, variables = max(1, _NUMBERS_PER_BATCH // box.dimension), np.arange(box.dimension)
    while True:
        with suppress(Changed):
            (corner,), moved = (yield from box.evaluate(box.lower[None])), []
            for start in range(0, box.dimension, batch):
                moved += yield from box.evaluate(_probes(box, variables[None, start : start + batch]))
            singles = np.array(moved)
            while done < pairs.shape[1]:
                rows = _probes(box, pairs[:, done : done + batch])
                while len(rows):
                    values = yield from box.evaluate_first(rows)
                    told = slice(done, done + len(values))
                    first, second = singles[pairs[:, told]]
                    results[:, told] = _compare(box, corner, first, second, values)
                    rows, done, box.progress = rows[len(values) :], told.stop, box.progress + 1
            return results


def _probes(box: BlackBox, moved: np.ndarray) -> np.ndarray:
    """A row for each column of `moved`: the lower corner, with those variables at their midpoints."""
    rows = np.tile(box.lower, (moved.shape[1], 1))
    rows[np.arange(len(rows)), moved] = box.middle[moved]
    return rows


def _compare(box: BlackBox, f1: float, f2: np.ndarray, f3: np.ndarray, f4: np.ndarray) -> list[np.ndarray]:
    difference = np.abs((f2 - f1) - (f4 - f3))
    a1, a2, a3, a4 = abs(f1), np.abs(f2), np.abs(f3), np.abs(f4)
    if box.threshold == "rdg2":
        bound = box.roundoff * (a1 + a2 + a3 + a4)
        return [difference, bound, bound]
    largest = np.maximum(np.maximum(a1, a2), np.maximum(a3, a4))
    return [difference, gamma(2) * np.maximum(a1 + a4, a2 + a3), gamma(math.sqrt(box.dimension)) * largest]


def _interactions(difference: np.ndarray, e_inf: np.ndarray, e_sup: np.ndarray) -> np.ndarray:
    separable = difference <= e_inf
    interacting = ~separable & (difference >= e_sup)
    n0, n1 = int(separable.sum()), int(interacting.sum())
    between = (n0 * e_inf + n1 * e_sup) / (n0 + n1) if n0 + n1 else (e_inf + e_sup) / 2
    return interacting | (~separable & (difference > between))


def _resemble_rounding(box: BlackBox, differences: np.ndarray) -> bool:
    """Whether the Λ look like rounding, which gives many of a few sizes. Only then is rounding measured."""
    if not differences.size:
        return False
    counts = np.sort(np.unique(np.round(differences / differences.max(), 4), return_counts=True)[1])
    few_sizes = 2 * len(counts) < len(differences) < 2 * counts[-_FEW_SIZES:].sum()
    return bool(few_sizes) or fit_single_precision(np.concatenate(box.seen))


def _connected_components(dimension: int, links: np.ndarray) -> np.ndarray:
    """For each variable, the first variable of its component.

    Importing SciPy's csgraph would take too long.
    """
    linked, labels = np.eye(dimension, dtype=bool), np.full(dimension, -1)
    linked[links[0], links[1]] = linked[links[1], links[0]] = True
    for variable in range(dimension):
        if labels[variable] < 0:
            group = linked[variable]
            while ((grown := linked[group].any(axis=0)) != group).any():
                group = grown
            labels[group] = variable
    return labels
