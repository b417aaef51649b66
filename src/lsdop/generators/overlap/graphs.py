"""Decides which components share which variables."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Literal

import numpy as np

from lsdop.engine.random import Random, draw_uniforms

Graph = Literal["chain", "ring", "random"]
_CYCLE_EVERY = 4  # in a random graph, every fourth component has a second link


def count_variables(sizes: Sequence[int], overlap: int, graph: Graph) -> int:
    """The number of distinct variables in these components. It does not depend on the seed."""
    links = {"chain": len(sizes) - 1, "ring": len(sizes), "random": sum(_links_back(sizes, overlap))}[graph]
    return sum(sizes) - overlap * links


def draw_members(
    sizes: Sequence[int], separable: int, overlap: int, graph: Graph, random: Random
) -> list[np.ndarray]:
    """The variables of each component, and then each separable one. They are numbered at random."""
    count = count_variables(sizes, overlap, graph)
    if graph == "random":
        members = _attach_at_random(sizes, overlap, random)
    else:
        starts = accumulate((size - overlap for size in sizes), initial=0)
        members = [[(start + j) % count for j in range(n)] for start, n in zip(starts, sizes, strict=False)]
    members += [[count + j] for j in range(separable)]
    numbers = np.argsort(draw_uniforms(random, count + separable), kind="stable")
    return [np.sort(numbers[own]) for own in members]


def _links_back(sizes: Sequence[int], overlap: int) -> list[int]:
    """How many links each component of a random graph has to earlier ones."""
    links, count = [], 0
    for index, size in enumerate(sizes):
        has_room = size > 2 * overlap and count >= 2 * overlap
        links.append(2 if (index + 1) % _CYCLE_EVERY == 0 and has_room else min(index, 1))
        count += size - overlap * links[-1]
    return links


def _attach_at_random(sizes: Sequence[int], overlap: int, random: Random) -> list[list[int]]:
    """Each component shares variables of earlier ones, chosen in proportion to their unshared variables."""
    members: list[list[int]] = []
    homes: list[list[int]] = []  # per variable, the components that hold it
    unshared = np.zeros(len(sizes), int)
    for index, (size, links) in enumerate(zip(sizes, _links_back(sizes, overlap), strict=True)):
        own: list[int] = []
        for _ in range(links):
            # A partner should keep a variable of its own, and should not be a neighbour already.
            spare = np.maximum(unshared[:index] - overlap, 0)
            spare[[home for variable in own for home in homes[variable]]] = 0
            partner = _draw_by_weight(spare if spare.any() else np.ones(index, int), random)
            offered = sorted(set(members[partner]) - set(own), key=lambda v: (len(homes[v]), v))
            if len(offered) < overlap:
                offered += sorted(set(range(len(homes))) - {*own, *offered})
            own += offered[:overlap]
        for variable in own:
            unshared[homes[variable][0]] -= len(homes[variable]) == 1
            homes[variable].append(index)
        unshared[index] = size - len(own)
        members.append([*own, *range(len(homes), len(homes) + size - len(own))])
        homes += [[index] for _ in range(size - len(own))]
    return members


def _draw_by_weight(weights: np.ndarray, random: Random) -> int:
    ticket = int(draw_uniforms(random, 1)[0] * weights.sum())
    return int(np.searchsorted(np.cumsum(weights), ticket, side="right"))
