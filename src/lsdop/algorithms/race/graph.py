"""The graph of interactions that `race` has found."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import NamedTuple, Self

import numpy as np

from lsdop.algorithms.race.interactions import Links

_MOST_LINKS = 4  # per variable, outside cliques; a denser graph has no useful groups


class Finding(NamedTuple):
    """The result of testing one variable."""

    variable: int
    links: Links  # those that are new
    clique: list[int]
    is_doubtful: bool = False  # half of the known links that were checked did not show


@dataclass(frozen=True, eq=False)
class InteractionGraph:
    """Cliques of variables that all interact, like those of one component, and the single links between them.

    A variable that is known to interact with no other is a clique of its own. One in no clique is untested.
    The graph is held in flat arrays, which keeps a change quick even with thousands of cliques.
    """

    dimension: int
    # One entry for each variable of each clique: the variable, the clique's number, and the weight of the
    # clique's typical link. That weight is NaN if the links were not tested one by one.
    members: np.ndarray = field(default_factory=partial(np.empty, 0, int))
    owners: np.ndarray = field(default_factory=partial(np.empty, 0, int))
    weights: np.ndarray = field(default_factory=partial(np.empty, 0))
    links: np.ndarray = field(default_factory=partial(np.empty, (2, 0), int))  # a column for each
    link_weights: np.ndarray = field(default_factory=partial(np.empty, 0))

    @classmethod
    def of_groups(cls, dimension: int, groups: list[list[int]]) -> Self:
        members = np.array([variable for group in groups for variable in sorted(group)], dtype=int)
        owners = np.repeat(np.arange(len(groups)), np.array(list(map(len, groups)), dtype=int))
        return cls(dimension, members, owners, np.full(len(members), math.nan))

    @cached_property
    def cliques(self) -> list[list[int]]:
        return [self.members[entries].tolist() for entries in self._entries()]

    @cached_property
    def untested(self) -> list[int]:
        return np.flatnonzero(np.bincount(self.members, minlength=self.dimension) == 0).tolist()

    @property
    def is_one_clique(self) -> bool:
        return len(self.members) == self.dimension and bool(self.owners[0] == self.owners[-1])

    def clique_mates(self, variable: int) -> set[int]:
        """With the variable itself."""
        return {variable, *self.members[self._in_cliques_of(variable)].tolist()}

    def known_neighbours(self, variable: int) -> set[int]:
        """With the variable itself."""
        return self.clique_mates(variable).union(self.links[::-1][self.links == variable].tolist())

    def is_revisable(self, variable: int) -> bool:
        """Whether its cliques were found link by link. Others, such as the user's, are not questioned."""
        return not np.isnan(self.weights[self.members == variable]).any()

    def without(self, variable: int) -> Self:
        """Forget the variable's cliques and links."""
        return self._keeping(~self._in_cliques_of(variable), (self.links != variable).all(axis=0))

    def with_finding(self, finding: Finding) -> Self:
        """Cliques that share most of their variables are one clique, of which some weak links were missed.

        A clique of more than half of all variables takes in all that it touches.
        """
        found, inside = finding.links, np.zeros(self.dimension, dtype=bool)
        inside[finding.clique] = True
        sizes = np.bincount(self.owners)
        shared = np.bincount(self.owners[inside[self.members]], minlength=len(sizes))
        is_dominant = 2 * min(len(found.variables), len(finding.clique)) > self.dimension
        merged = (2 * shared > (0 if is_dominant else np.minimum(sizes, len(finding.clique))))[self.owners]
        weight = float(np.median(found.weights)) if len(found.weights) else 0.0
        if merged.any() and (merged_sizes := sizes[self.owners[merged]]).max() > len(finding.clique):
            weight = float(self.weights[merged][merged_sizes.argmax()])
        inside[self.members[merged]] = True
        graph = self._with_links(finding.variable, found)
        graph = graph._keeping(~merged, ~inside[graph.links].all(axis=0))
        return graph._with_clique(np.flatnonzero(inside), weight)._merged_if_dense()

    def matrix(self) -> np.ndarray:
        """The weights of all pairs. A link that was not tested by itself has the weight 1."""
        weights = np.zeros((self.dimension, self.dimension))
        for entries in self._entries():
            block = np.ix_(self.members[entries], self.members[entries])
            weights[block] = np.maximum(weights[block], np.nan_to_num(self.weights[entries[0]], nan=1.0))
        weights[tuple(self.links)] = weights[tuple(self.links[::-1])] = self.link_weights
        np.fill_diagonal(weights, 0.0)
        return weights

    def _entries(self) -> list[np.ndarray]:
        """For each clique, its places in the arrays."""
        starts = np.flatnonzero(np.diff(self.owners, prepend=-1))
        return np.split(np.arange(len(self.members)), starts)[1:]

    def _in_cliques_of(self, variable: int) -> np.ndarray:
        return (self.owners == self.owners[self.members == variable][:, None]).any(axis=0)

    def _keeping(self, entries: np.ndarray, links: np.ndarray) -> Self:
        of_cliques = (self.members[entries], self.owners[entries], self.weights[entries])
        return type(self)(self.dimension, *of_cliques, self.links[:, links], self.link_weights[links])

    def _with_links(self, variable: int, new: Links) -> Self:
        links = np.hstack([self.links, [np.full_like(new.variables, variable), new.variables]])
        return replace(self, links=links, link_weights=np.append(self.link_weights, new.weights))

    def _with_clique(self, members: np.ndarray, weight: float) -> Self:
        return replace(
            self,
            members=np.append(self.members, members),
            owners=np.append(self.owners, np.full(len(members), self.owners.max(initial=-1) + 1)),
            weights=np.append(self.weights, np.full(len(members), weight)),
        )

    def _merged_if_dense(self) -> Self:
        if len(self.link_weights) <= _MOST_LINKS * self.dimension:
            return self
        linked, typical = np.unique(self.links), np.median(self.link_weights, keepdims=True)
        return self.with_finding(Finding(int(linked[0]), Links(linked[:1], typical), linked.tolist()))
