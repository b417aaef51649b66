"""The graph of interactions that `race` has found, and the groups that it takes from that graph."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import NamedTuple, Self

import numpy as np

from lsdop.algorithms.race.interactions import FEW_VARIABLES, InteractionTest, Links, Probing, Site
from lsdop.decomposition.stream import Stream

_HALVINGS = 3
_MOST_LINKS = 4  # per variable, outside cliques; a denser graph has no useful groups


class Finding(NamedTuple):
    """What the test of one variable has added."""

    variable: int
    links: Links
    clique: list[int]


@dataclass(frozen=True, eq=False)
class InteractionGraph:
    """Cliques of variables that all interact, like those of one component, and the single links between them.

    A variable that is known to interact with no other is a clique of its own. One in no clique is untested.
    """

    dimension: int
    cliques: tuple[list[int], ...] = ()
    weights: tuple[float, ...] = ()  # of each clique's typical link; NaN if the user gave it
    links: tuple[tuple[int, int, float], ...] = ()  # two variables and a weight

    @classmethod
    def of_groups(cls, dimension: int, groups: list[list[int]]) -> Self:
        return cls(dimension, tuple(map(sorted, groups)), (math.nan,) * len(groups))

    def known_neighbours(self, variable: int) -> set[int]:
        """With the variable itself."""
        linked = (b if a == variable else a for a, b, _ in self.links if a == variable or b == variable)
        return {variable}.union(linked, *(clique for clique in self.cliques if variable in clique))

    def with_finding(self, finding: Finding) -> Self:
        """Cliques that share most of their variables are one clique, of which some weak links were missed.

        A clique of more than half of all variables takes in all that it touches.
        """
        members, kept = set(finding.clique), []
        is_dominant = 2 * min(len(finding.links.variables), len(members)) > self.dimension
        weight = float(np.median(finding.links.weights)) if len(finding.links.weights) else 0.0
        for clique, its_weight in zip(self.cliques, self.weights, strict=True):
            shared = 0 if members.isdisjoint(clique) else len(members.intersection(clique))
            if 2 * shared > min(len(clique), len(finding.clique)) or (shared and is_dominant):
                weight = its_weight if len(clique) > len(members) else weight
                members.update(clique)
            else:
                kept.append((clique, its_weight))
        found = zip(finding.links.variables.tolist(), finding.links.weights.tolist(), strict=True)
        links = (*self.links, *((finding.variable, other, its_weight) for other, its_weight in found))
        cliques, weights = zip(*kept, (sorted(members), weight), strict=True)
        links = tuple(link for link in links if link[0] not in members or link[1] not in members)
        graph = replace(self, cliques=cliques, weights=weights, links=links)
        if len(links) <= _MOST_LINKS * self.dimension:
            return graph
        linked = sorted({variable for link in links for variable in link[:2]})
        typical = np.median([link[2] for link in links], keepdims=True)
        return graph.with_finding(Finding(linked[0], Links(np.array(linked[:1]), typical), linked))

    def matrix(self) -> np.ndarray:
        """The weights of all pairs. A link that the user gave has the weight 1."""
        weights = np.zeros((self.dimension, self.dimension))
        for clique, weight in zip(self.cliques, self.weights, strict=True):
            block = np.ix_(clique, clique)
            weights[block] = np.maximum(weights[block], 1.0 if math.isnan(weight) else weight)
        for a, b, weight in self.links:
            weights[a, b] = weights[b, a] = weight
        np.fill_diagonal(weights, 0.0)
        return weights

    @cached_property
    def untested(self) -> list[int]:
        return sorted(set(range(self.dimension)).difference(*self.cliques))

    def groups(self, largest_merged: int, least_size: int) -> list[list[int]]:
        """The cliques, which may overlap, and one group of the untested variables.

        Cliques that are connected form one group if it has at most `largest_merged` variables. Groups below
        `least_size` are joined.
        """
        groups = [*self.cliques, self.untested] if self.untested else list(self.cliques)
        merged = []
        for members in _connected(self.neighbours_of(groups)):
            variables = sorted(set(chain.from_iterable(groups[index] for index in members)))
            merged += (
                [variables] if len(variables) <= largest_merged else [groups[index] for index in members]
            )
        return _joined(sorted(merged), least_size)

    def neighbours_of(self, groups: list[list[int]]) -> list[list[int]]:
        """For each group, the others that share a variable, a clique or a link with it."""
        homes = defaultdict(list)
        for index, group in enumerate(groups):
            for variable in group:
                homes[variable].append(index)
        neighbours: list[set[int]] = [set() for _ in groups]
        for variables in chain(self.cliques, (link[:2] for link in self.links)):
            touched = {index for variable in variables for index in homes[variable]}
            for index in touched if len(touched) > 1 else ():
                neighbours[index] |= touched
        return [sorted(others - {index}) for index, others in enumerate(neighbours)]


def examine(graph: InteractionGraph, site: Site, variable: int, stream: Stream) -> Probing[Finding | None]:
    """Test a variable against all that it is not known to interact with. None means that the test failed.

    The variable may belong to several components. So one of its new neighbours is tested too, and the clique
    is what both interact with.
    """
    known, is_open = graph.known_neighbours(variable), site.effects > 0
    is_open[list(known)] = False
    candidates, test = np.flatnonzero(is_open), InteractionTest(site, [variable], stream)
    if not len(candidates):
        return Finding(variable, Links(candidates, np.empty(0)), [variable])
    if (links := (yield from test.links_among(candidates, candidates))) is None:
        return None
    if not len(links.variables):
        return Finding(variable, links, [variable])
    clique = known.union(links.variables.tolist())
    if len(clique) > 2 and graph.dimension > FEW_VARIABLES:
        partner = int(links.variables[stream.below(len(links.variables), 1)[0]])
        is_open[links.variables] = False
        others = np.array(
            sorted(each for each in clique - {variable, partner} if site.effects[each]), dtype=int
        )
        if len(others):
            shared = yield from InteractionTest(site, [partner], stream).links_among(
                others, np.flatnonzero(is_open)
            )
            clique = clique if shared is None else {variable, partner, *shared.variables.tolist()}
    return Finding(variable, links, sorted(clique)) if (yield from test.base_is_unchanged()) else None


def examine_halves(site: Site, stream: Stream) -> Probing[Finding | None]:
    """For variables that all seem separable. Those of one cone do, until many together reach another cone."""
    for _ in range(_HALVINGS):
        order = stream.shuffled(np.flatnonzero(site.effects).tolist())
        moved, others = order[::2], np.array(sorted(order[1::2]), dtype=int)
        test = InteractionTest(site, moved, stream)
        links = (yield from test.links_among(others, others)) if len(others) else None
        if links and 2 * len(links.variables) > len(others) and (yield from test.base_is_unchanged()):
            return Finding(moved[0], links, sorted(order))
    return None


def disjoint(groups: list[list[int]]) -> list[list[int]]:
    """A variable that groups share stays in the first of the largest."""
    taken: set[int] = set()
    parts = []
    for group in sorted(groups, key=len, reverse=True):
        parts.append([variable for variable in group if variable not in taken])
        taken.update(group)
    return sorted(filter(None, parts))


def atoms(groups: list[list[int]]) -> list[list[int]]:
    """The sets of variables that lie in the same groups: each group's own variables, and each shared part."""
    homes, parts = defaultdict(list), defaultdict(list)
    for index, group in enumerate(groups):
        for variable in group:
            homes[variable].append(index)
    for variable in sorted(homes):
        parts[tuple(homes[variable])].append(variable)
    return sorted(parts.values())


def _connected(neighbours: list[list[int]]) -> Iterable[list[int]]:
    seen: set[int] = set()
    for first in range(len(neighbours)):
        if first not in seen:
            members = [first]
            seen.add(first)
            for index in members:
                members += (new := [other for other in neighbours[index] if other not in seen])
                seen.update(new)
            yield members


def _joined(groups: list[list[int]], least_size: int) -> list[list[int]]:
    """Small groups go together until they have that size. What is left joins the smallest."""
    large: list[list[int]] = []
    pool: list[int] = []
    for group in sorted(groups, key=len):
        pool = sorted({*pool, *group})
        if len(pool) >= least_size:
            large.append(pool)
            pool = []
    return sorted([*large[1:], sorted({*pool, *(large[0] if large else ())})] if pool else large)
