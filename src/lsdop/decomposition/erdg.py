"""Efficient recursive differential grouping, followed by our own checks of its groups inside the box."""

import numpy as np

from lsdop import compatibility
from lsdop.decomposition.blackbox import BlackBox, Grouping, Probing
from lsdop.decomposition.checks import Checker
from lsdop.decomposition.recursion import Moves

__getattr__ = compatibility.moved_from(__name__)

# This many checks in a row must pass. A plateau hides interactions from most points, so it needs more.
_CHECKS, _CHECKS_IF_FLAT = 16, 64


def erdg(box: BlackBox) -> Probing[Grouping]:
    """The published sweep from the lower corner comes first. Variables without any effect share a group."""
    checker = Checker(box, np.arange(box.dimension))
    yield from checker.sweep(Moves(box.lower, box.upper, box.middle), slack=1)
    if _without_effect(checker).any():
        checker.saw_flat = True
        base, opposite = checker.two_points(0)
        yield from checker.sweep(Moves(base, opposite, opposite))
    while checker.passed < (_CHECKS_IF_FLAT if checker.saw_flat else _CHECKS) and not checker.is_one_group:
        yield from checker.check(*checker.next_points())
    return Grouping(np.where(_without_effect(checker), -1, checker.labels), faint=checker.faint)


def _without_effect(checker: Checker) -> np.ndarray:
    """Which variables are alone in their groups and have never changed the value."""
    return (np.bincount(checker.labels)[checker.labels] == 1) & ~checker.has_effect
