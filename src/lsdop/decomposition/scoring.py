"""A grouping's accuracy, pair by pair, against the true interaction graph."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lsdop.errors import InputError
from lsdop.inputs import as_groups


class Accuracy(NamedTuple):
    """Fractions of pairs of variables, from 0 to 1. A fraction is NaN if there is no pair of its kind."""

    interacting: float  # ρ1: of the pairs that interact, those that are in one group
    separable: float  # ρ2: of the pairs that do not, those that are in different groups
    overall: float  # ρ3: of all pairs, those that the grouping gets right


def accuracy(groups: Iterable[Iterable[int]], interactions: ArrayLike | None) -> Accuracy:
    """Score disjoint groups against a symmetric boolean matrix, such as `problem.interactions`."""
    if interactions is None:
        raise InputError("The true interactions are not known: score the groups on a built-in benchmark.")
    truth = np.asarray(interactions, dtype=bool)
    if truth.ndim != 2 or not np.array_equal(truth, truth.T):
        raise InputError("`interactions` should be a symmetric square matrix, as `problem.interactions` is.")
    listed = as_groups(groups, len(truth))
    pairs, linked = math.comb(len(truth), 2), _links_in(truth)
    together = sum(math.comb(len(group), 2) for group in listed)
    found = sum(_links_in(truth[np.ix_(group, group)]) for group in listed)
    parted = pairs - linked - (together - found)
    return Accuracy(_share(found, linked), _share(parted, pairs - linked), _share(found + parted, pairs))


def _links_in(graph: np.ndarray) -> int:
    return int(np.count_nonzero(graph) - np.count_nonzero(graph.diagonal())) // 2


def _share(count: int, total: int) -> float:
    return count / total if total else math.nan
