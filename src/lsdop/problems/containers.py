"""Two small compiled containers, for the evaluation of groups."""

from typing import Self

import numpy as np

from lsdop.engine.jit import inlined
from lsdop.engine.structs import Floats, Ints, Struct, zeros


class IndexSet(Struct):
    """A set of small numbers, in the order in which they were added."""

    size: int
    members: Ints
    holds: Ints

    @classmethod
    def below(cls, limit: int) -> Self:
        return cls(members=zeros(limit), holds=zeros(limit))

    @inlined
    def add(self, index: int) -> None:
        if not self.holds[index]:
            self.members[self.size], self.holds[index] = index, 1
            self.size += 1

    @inlined
    def is_listed_as(self, indices: np.ndarray) -> bool:
        if len(indices) != self.size:
            return False
        same = True
        for place in range(self.size):
            same &= self.members[place] == indices[place]
        return same

    @inlined
    def clear(self) -> None:
        for place in range(self.size):
            self.holds[self.members[place]] = 0
        self.size = 0


class SumTree(Struct):
    """A sum whose terms can be replaced.

    A running total would lose digits when a large term is subtracted.
    """

    nodes: Floats  # node n is the sum of nodes 2n and 2n + 1, and the second half holds the terms

    @inlined
    def set(self, index: int, term: float) -> None:
        nodes = self.nodes
        node = len(nodes) // 2 + index
        nodes[node] = term
        while node > 1:
            term += nodes[node ^ 1]
            node >>= 1
            nodes[node] = term

    @inlined
    def total(self) -> float:
        return self.nodes[1]

    @inlined
    def total_without(self, index: int) -> float:
        """The same bits as `total` would give after `set(index, 0.0)`."""
        nodes, total = self.nodes, 0.0
        node = len(nodes) // 2 + index
        while node > 1:
            total += nodes[node ^ 1]
            node >>= 1
        return total
