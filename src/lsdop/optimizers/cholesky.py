"""A covariance matrix held as its triangular factor, so that no step costs more than O(d²).

C = L·diag(D)·Lᵀ with a unit lower triangular L. This is the Cholesky factor A = L·√D of Krause, Arbonès and
Igel (2016) with the square roots left out, which takes them off the update's critical path.
"""

from typing import NamedTuple

from lsdop.engine.arrays import Part, first_rows, lanes_at, lanes_over, start_of, wide_lanes_at
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import WIDE, WIDTH, Lanes, count_from, sqrt, where
from lsdop.engine.structs import Floats, Matrix, Struct, zeros
from lsdop.engine.vectors import copy_vector

# Keeps a direction that has stopped varying from dividing by zero.
_LEAST_VARIANCE = 1e-100


class Terms(NamedTuple):
    """The rank-one terms of a covariance update, as they are applied to L."""

    weights: Floats
    vectors: Matrix
    multipliers: Matrix  # a row per column of L: each term's pivot and gain


@inlined
def _eliminate(v: Lanes, column: Lanes, pivot: float, gain: float) -> tuple[Lanes, Lanes]:
    """What is left of a term's vector after a column of L, and that column with the term in it."""
    rest = v - pivot * column
    return rest, column + gain * rest


@inlined
def _weighted_rows(weights: Floats, vectors: Matrix) -> Matrix:
    """Remove the terms of weight zero, and move the others up."""
    kept = 0
    for k in range(len(vectors)):
        if weights[k] != 0.0:
            weights[kept] = weights[k]
            if kept < k:
                copy_vector(vectors[k], vectors[kept])
            kept += 1
    return first_rows(vectors, kept)


class Covariance(Struct):
    columns: Matrix  # row j is column j of L
    variances: Floats  # D
    deviations: Floats  # √D

    @compiled
    def reset(self) -> None:
        for j in range(len(self.variances)):
            self.variances[j] = self.deviations[j] = 1.0
            for part in lanes_over(len(self.variances)):
                self.columns[j, part] = where(count_from(start_of(part)) == j, 1.0, 0.0)

    @inlined
    def correlate(self, vectors: Matrix, part: Part) -> None:
        """z ← A·z for the vector in each lane. The last rows go first, as they need the earlier ones."""
        for j in range(len(vectors)):
            vectors[j, part] *= self.deviations[j]
        # Four rows at a time, so that the processor can overlap their chains of additions.
        i = len(vectors) - 1
        while i >= 3:
            a, b = self._begin_rows(vectors, i, part)
            c, d = self._begin_rows(vectors, i - 2, part)
            for j in range(i - 3):
                a, b = self._add_column(a, b, j, i, vectors[j, part])
                c, d = self._add_column(c, d, j, i - 2, vectors[j, part])
            self._finish_rows(a, b, i - 3, vectors, i, part)
            vectors[i - 2, part], vectors[i - 3, part] = c, d
            i -= 4
        if i > 0:
            a, b = self._begin_rows(vectors, i, part)
            self._finish_rows(a, b, 0, vectors, i, part)

    @inlined
    def _begin_rows(self, vectors: Matrix, i: int, part: Part) -> tuple[Lanes, Lanes]:
        """Rows i and i − 1 of L·z, from those two columns alone."""
        above = vectors[i - 1, part]
        return vectors[i, part] + self.columns[i - 1, i] * above, above

    @inlined
    def _add_column(self, this: Lanes, above: Lanes, j: int, i: int, z: Lanes) -> tuple[Lanes, Lanes]:
        return this + self.columns[j, i] * z, above + self.columns[j, i - 1] * z

    @inlined
    def _finish_rows(self, this: Lanes, above: Lanes, done: int, vectors: Matrix, i: int, part: Part) -> None:
        for j in range(done, i - 1):
            this, above = self._add_column(this, above, j, i, vectors[j, part])
        vectors[i, part], vectors[i - 1, part] = this, above

    @inlined
    def decorrelate(self, y: Floats, z: Floats) -> None:
        """z ← A⁻¹·y, by forward substitution. It overwrites y."""
        columns = self.columns
        for j in range(len(y)):
            pivot = y[j]
            z[j] = pivot / self.deviations[j]
            for start in range((j + 1) & -WIDTH, len(y), WIDTH):
                y[lanes_at(start)] -= pivot * columns[j, lanes_at(start)]

    @inlined
    def update(self, decay: float, weights: Floats, vectors: Matrix, multipliers: Matrix) -> None:
        """C ← decay·C + Σ weights[k]·v_k·v_kᵀ, with a row of `vectors` per v_k. It overwrites both arrays.

        Each term uses method C1 of Gill, Golub, Murray and Saunders (1974). L is processed in bands of rows,
        so that v_k stays in a register. `multipliers` is scratch space for two numbers per column and term.
        """
        dimension, terms = len(self.variances), Terms(weights, _weighted_rows(weights, vectors), multipliers)
        for part in lanes_over(dimension):
            first = start_of(part)
            if WIDTH < dimension - first <= WIDE:
                self._update_band(decay, terms, wide_lanes_at(first), dimension)
                break
            self._update_band(decay, terms, part, min(first + WIDTH, dimension))
        for part in lanes_over(dimension):
            self.deviations[part] = sqrt(self.variances[part])

    @inlined
    def _update_band(self, decay: float, terms: Terms, band: Part, end: int) -> None:
        for k in range(1, len(terms.vectors), 2):
            self._pass_two(terms, k - 1, band)
        if len(terms.vectors) & 1:
            self._pass_one(terms, len(terms.vectors) - 1, band)
        for j in range(start_of(band), end):
            self._pivot(j, decay, terms, band)

    @inlined
    def _pass_one(self, terms: Terms, k: int, band: Part) -> None:
        """Take term k through the columns left of the band's diagonal, whose multipliers are known."""
        columns, known, v = self.columns, terms.multipliers, terms.vectors[k, band]
        for j in range(start_of(band)):
            v, columns[j, band] = _eliminate(v, columns[j, band], known[j, 2 * k], known[j, 2 * k + 1])
        terms.vectors[k, band] = v

    @inlined
    def _pass_two(self, terms: Terms, k: int, band: Part) -> None:
        """Like `_pass_one` for the terms k and k + 1 together, which halves the writes to memory."""
        columns, vectors, known = self.columns, terms.vectors, terms.multipliers
        v, w = vectors[k, band], vectors[k + 1, band]
        for j in range(start_of(band)):
            v, column = _eliminate(v, columns[j, band], known[j, 2 * k], known[j, 2 * k + 1])
            w, columns[j, band] = _eliminate(w, column, known[j, 2 * k + 2], known[j, 2 * k + 3])
        vectors[k, band], vectors[k + 1, band] = v, w

    @inlined
    def _pivot(self, j: int, decay: float, terms: Terms, band: Part) -> None:
        """Find column j's multipliers. All terms are processed together, so that their divisions overlap."""
        weights, vectors, found = terms.weights, terms.vectors, terms.multipliers[j]
        column, variance = self.columns[j, band], max(decay * self.variances[j], _LEAST_VARIANCE)
        for k in range(len(vectors)):
            pivot = vectors[k, j]
            updated = max(variance + weights[k] * pivot * pivot, _LEAST_VARIANCE)
            share = weights[k] / updated
            weights[k], variance = share * variance, updated
            found[2 * k], found[2 * k + 1] = pivot, share * pivot
            # Entries up to j become zero in v by themselves, so whole lanes need no mask.
            vectors[k, band], column = _eliminate(vectors[k, band], column, pivot, share * pivot)
        self.columns[j, band], self.variances[j] = column, variance


def blank_covariance(dimension: int) -> Covariance:
    return Covariance(
        columns=zeros(dimension, dimension), variances=zeros(dimension), deviations=zeros(dimension)
    )
