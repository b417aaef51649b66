"""A function of the suite as one compiled component: a sum of terms, negated so that it is maximized.

It remembers its last point, and recomputes only what depends on the variables that differ from it. So a value
has the same bits whichever group or point came before. Keeping the terms in one component also keeps small
errors exact: a value is never found by subtracting terms of 1e18 from a total.
"""

import math

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from lsdop.engine.arrays import Part, lanes_at, lanes_over, start_of
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import WIDTH, Lanes, Mask, broadcast, lane_bits, where
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Ints, Matrix, Struct, Table, zeros
from lsdop.engine.vectors import in_use
from lsdop.generators.contract import Component, Piece
from lsdop.generators.lsgo.bases import Entries
from lsdop.generators.peaks import Ranges, shift_center

UNROTATED = -1
_SUMS = 4  # separate partial sums in a rotation, so that the processor can overlap the additions


def rotation_layout(rotation: np.ndarray) -> np.ndarray:
    """R in the order in which `Term` reads it: eight rows at a time, column by column, padded with zeros."""
    padded = np.pad(rotation, [(0, -len(rotation) % WIDTH), (0, -len(rotation) % _SUMS)])
    return padded.reshape(-1, WIDTH, padded.shape[1]).transpose(0, 2, 1).ravel()


class Term(Struct):
    """w · base(R(x − o)) on some of the variables."""

    base: int
    weight: float
    rotation: int  # where R starts among the function's rotations, or UNROTATED
    value: float  # at the function's last point
    variables: Ints
    # O minus the function's centre; nonzero only for the second target of f14's shared variables.
    gaps: Floats
    shift: Floats  # o
    offsets: Floats
    entries: Entries

    @compiled
    def recompute(self, point: Floats, rotations: Floats) -> None:
        variables, shift, entries = self.variables, self.shift, self.entries
        offsets = entries.inputs if self.rotation == UNROTATED else self.offsets
        for j in range(len(variables)):
            offsets[j] = point[variables[j]] - shift[j]
        if self.rotation != UNROTATED:
            self._rotate(rotations)
        entries.transform(self.base, len(variables))

    @inlined
    def _rotate(self, rotations: Floats) -> None:
        offsets, inputs, at = self.offsets, self.entries.inputs, self.rotation
        for part in lanes_over(len(offsets)):
            a = b = c = d = broadcast(0.0)
            for j in range(0, len(offsets), _SUMS):
                a += rotations[lanes_at(at)] * offsets[j]
                b += rotations[lanes_at(at + WIDTH)] * offsets[j + 1]
                c += rotations[lanes_at(at + 2 * WIDTH)] * offsets[j + 2]
                d += rotations[lanes_at(at + 3 * WIDTH)] * offsets[j + 3]
                at += _SUMS * WIDTH
            inputs[part] = (a + b) + (c + d)

    @compiled
    def amend(self, point: Floats, places: Ints, count: int, packed: Entries) -> None:
        """For an unrotated term: recompute only the entries at the first `count` places."""
        entries = self.entries
        for k in range(count):
            j = places[k]
            packed.inputs[k] = point[self.variables[j]] - self.shift[j]
            packed.skews[k], packed.scales[k] = entries.skews[j], entries.scales[j]
        packed.transform(self.base, count)
        for k in range(count):
            entries.outputs[places[k]], entries.ripples[places[k]] = packed.outputs[k], packed.ripples[k]


class SuiteFunction(Component):
    """At most one of its terms is unrotated."""

    DRAWN = ("number", "shift_severity")
    CHANGING = ("center",)

    number: int
    shift_severity: float
    center: Floats  # the minimum, where it is known
    last_shift: Floats
    rotations: Floats  # terms of the same size share one rotation
    terms: Table[Term]
    homes: Ints  # per variable, a bit for each term that holds it
    places: Ints  # per variable, its place in the unrotated term, or −1

    last_point: Floats
    changed_places: Ints
    packed: Entries

    @compiled
    def begin(self, ranges: Ranges, random: Random) -> None:
        self.shift_severity = ranges.shift_severity.draw(random)
        for index in range(len(self.terms)):
            term = self.terms[index]
            term.entries.set_coefficients(term.base, len(term.variables))
        self._follow_center()

    @compiled
    def change(self, ranges: Ranges, random: Random) -> None:
        direction = random.normals(len(self.center))
        shift_center(self.center, direction, self.last_shift, self.shift_severity, ranges)
        self._follow_center()

    @compiled
    def _follow_center(self) -> None:
        for index in range(len(self.terms)):
            term = self.terms[index]
            for j in range(len(term.variables)):
                term.shift[j] = self.center[term.variables[j]] + term.gaps[j]
        for variable in range(len(self.last_point)):
            self.last_point[variable] = math.inf  # differs from every point

    @compiled
    def value_at(self, point: Floats) -> float:
        (stale, count), value = self._move_to(point), 0.0
        for index in range(len(self.terms)):
            term = self.terms[index]
            if stale >> index & 1:
                if term.rotation == UNROTATED and 2 * count < len(term.variables):
                    term.amend(point, self.changed_places, count, self.packed)
                else:
                    term.recompute(point, self.rotations)
                term.value = term.weight * term.entries.combine(term.base, len(term.variables))
            value -= term.value
        return value

    @inlined
    def _move_to(self, point: Floats) -> tuple[int, int]:
        """Return a bit for each term that the move affects, and the number of `changed_places`."""
        last, homes, places, changed_places = self.last_point, self.homes, self.places, self.changed_places
        stale = count = 0
        for part in lanes_over(len(last)):
            changed = lane_bits(point[part] != last[part])
            if changed:
                last[part] = point[part]
            while changed:
                variable, changed = start_of(part) + trailing_zeros(changed), changed & (changed - 1)
                stale |= homes[variable]
                changed_places[count] = places[variable]
                count += places[variable] >= 0
        return stale, count

    def piece(self, index: int, rows: np.ndarray, varied: np.ndarray, fixed: np.ndarray) -> "SuitePiece":
        room = {"fixed": zeros(0), "point": zeros(len(self.variables)), "results": zeros(WIDTH)}
        return SuitePiece(component=index, rows=rows, varied=varied, **room)


class SuitePiece(Piece):
    """Writes each point of a batch into its own copy of the context vector. So it needs no `fixed`."""

    point: Floats
    results: Floats

    @compiled
    def focus(self, component: SuiteFunction, context: Floats) -> None:
        if len(self.varied) < len(self.point):
            for part in lanes_over(len(self.point)):
                self.point[part] = where(in_use(part, len(self.point)), context[part], 0.0)

    @inlined
    def values(
        self, component: SuiteFunction, points: Matrix, part: Part, used: Mask, guesses: Ints, slot: int
    ) -> Lanes:
        untried = lane_bits(used)
        while untried:
            lane, untried = trailing_zeros(untried), untried & (untried - 1)
            self.results[lane] = self._value_of(component, points, start_of(part) + lane)
        return self.results[lanes_at(0)]

    @inlined
    def value(self, component: SuiteFunction, points: Matrix, guesses: Ints, slot: int) -> float:
        return self._value_of(component, points, 0)

    @compiled
    def _value_of(self, component: SuiteFunction, points: Matrix, column: int) -> float:
        point, varied, rows = self.point, self.varied, self.rows
        for j in range(len(varied)):
            point[varied[j]] = points[rows[j], column]
        return component.value_at(point)
