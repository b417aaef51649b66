"""Two ways to divide individuals into swarms. Both work on points in columns, with a lane for each."""

import math
import sys
from typing import Self

from lsdop.algorithms.multiswarm.flock import Flock
from lsdop.engine.arrays import lanes_over
from lsdop.engine.jit import compiled
from lsdop.engine.lanes import broadcast, sqrt, where
from lsdop.engine.structs import Floats, Ints, Matrix, Struct, zeros
from lsdop.engine.vectors import WORST, argmax, write_column

_LOWEST = -sys.float_info.max


@compiled
def squared_distances(points: Matrix, count: int, origin: int, squares: Floats) -> None:
    """The squared distance from the column `origin` to each of the first `count` columns."""
    for part in lanes_over(count):
        sums = broadcast(0.0)
        for j in range(len(points)):
            gap = points[j, part] - points[j, origin]
            sums += gap * gap
        squares[part] = sums


class Clustering(Struct):
    """Hierarchical clustering with complete linkage.

    It merges the closest clusters until the sum of the distances within clusters reaches the sum of the least
    distances between them. No distance matrix is kept, so the memory is linear in the number of points.
    """

    count: int
    points: Matrix
    labels: Ints  # a cluster's label is the index of its first point
    closeness: Floats  # minus the distance to the nearest cluster; merges may have increased that distance
    # Distances from the cluster of the last `_link` to each other one.
    greatest: Floats
    least: Floats
    summed: Floats
    squares: Floats

    @classmethod
    def of(cls, dimension: int, most: int) -> Self:
        vectors = dict.fromkeys(
            ("labels", "closeness", "greatest", "least", "summed", "squares"), zeros(most)
        )
        return cls(points=zeros(dimension, most), **vectors)

    @compiled
    def cluster(self) -> None:
        intra, inter, clusters = 0.0, 0.0, self.count
        for point in range(self.count):
            self.labels[point] = point
        for point in range(self.count):
            inter += 0.5 * self._link(point)[2]
        while clusters > 1 and intra < inter:
            one, hoped = argmax(self.closeness, self.count)
            other, within_one, around_one = self._link(one)
            if self.closeness[one] < hoped:
                continue
            gap = self.least[other]
            _, within_other, around_other = self._link(other)
            _, within, around = self._link(self._merge(min(one, other), max(one, other)))
            intra += within - (within_one + within_other)
            inter += around - (around_one + around_other - gap)
            clusters -= 1

    @compiled
    def size_of(self, cluster: int) -> int:
        size = 0
        for point in range(cluster, self.count):
            size += self.labels[point] == cluster
        return size

    @compiled
    def _merge(self, kept: int, gone: int) -> int:
        for point in range(gone, self.count):
            if self.labels[point] == gone:
                self.labels[point] = kept
        self.closeness[gone] = WORST
        return kept

    @compiled
    def _link(self, cluster: int) -> tuple[int, float, float]:
        """Return the nearest cluster, the summed distances within this one, and its summed gaps."""
        labels, greatest, least, summed = self.labels, self.greatest, self.least, self.summed
        for part in lanes_over(self.count):
            greatest[part], least[part], summed[part] = 0.0, math.inf, 0.0
        for point in range(cluster, self.count):
            if labels[point] == cluster:
                squared_distances(self.points, self.count, point, self.squares)
                for part in lanes_over(self.count):
                    distance = sqrt(self.squares[part])
                    greatest[part], least[part] = max(greatest[part], distance), min(least[part], distance)
                    summed[part] += distance
        closest, linkage, within, around = cluster, math.inf, 0.0, 0.0
        # Go backwards, so that a cluster's first point has collected its other points' distances.
        for point in range(self.count - 1, -1, -1):
            label = labels[point]
            greatest[label], least[label] = (
                max(greatest[label], greatest[point]),
                min(least[label], least[point]),
            )
            if label == cluster:
                within += 0.5 * summed[point]
            elif label == point:
                around += least[point]
                if greatest[point] <= linkage:
                    closest, linkage = point, greatest[point]
        self.closeness[cluster] = -linkage
        return closest, within, around


class Speciation(Struct):
    """Forms species: the best remaining individual is a seed and takes its nearest neighbours.

    Values and distances are those of the personal bests.
    """

    size: int
    points: Matrix
    rows: Ints
    scores: Floats  # WORST once taken
    nearness: Floats

    @classmethod
    def of(cls, dimension: int, most: int, size: int) -> Self:
        vectors = dict.fromkeys(("rows", "scores", "nearness"), zeros(most))
        return cls(size=size, points=zeros(dimension, most), **vectors)

    @compiled
    def regroup(self, flock: Flock) -> None:
        """A species lists its seed first, and its `radius` reaches to its last member."""
        count, scores, nearness = flock.individuals, self.scores, self.nearness
        for column in range(count):
            row = self.rows[column] = flock.roster[column]
            scores[column] = max(flock.fitness[row], _LOWEST)
            write_column(flock.memories[row], self.points, column)
        flock.count = 0
        for first in range(0, count, self.size):
            species, flock.count = flock.swarms[flock.count], flock.count + 1
            species.first, species.stop = first, min(first + self.size, count)
            seed, farthest = argmax(scores, count)[0], 0.0
            flock.roster[first], scores[seed] = self.rows[seed], WORST
            squared_distances(self.points, count, seed, nearness)
            for part in lanes_over(count):
                nearness[part] = where(scores[part] > WORST, -nearness[part], WORST)
            for place in range(first + 1, species.stop):
                member, farthest = argmax(nearness, count)
                flock.roster[place], scores[member], nearness[member] = self.rows[member], WORST, WORST
            species.radius, species.outdated = math.sqrt(abs(farthest)), False
            flock.elect(species)
