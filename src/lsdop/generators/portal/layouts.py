"""Two ways to assign coordinates to lanes.

Both do the arithmetic in the same order, and give the same bits.
"""

from typing import Any

from lsdop.engine.arrays import Part, lanes_at
from lsdop.engine.jit import inlined
from lsdop.engine.lanes import WIDTH, Lanes, first_lane
from lsdop.engine.structs import Matrix, Struct, zeros

_LANE_BITS = WIDTH.bit_length() - 1


class Layout(Struct):
    """Scratch space to evaluate a peak. Each matrix holds all `d` coordinates, in rows of eight lanes."""

    d: int
    z: Matrix
    terms: Matrix
    gates: Matrix

    @classmethod
    def of(cls, d: int, rows: int) -> Any:
        return cls(d=d, **dict.fromkeys(("z", "terms", "gates"), zeros(rows, WIDTH)))

    def variables(self, row: int) -> Any:
        """The index of a row's variables in an array of parameters."""
        raise NotImplementedError

    def get(self, matrix: Matrix, j: int) -> Any:
        """Coordinate j."""
        raise NotImplementedError

    def put(self, matrix: Matrix, j: int, value: Lanes) -> None:
        raise NotImplementedError

    @inlined
    def total(self, matrix: Matrix) -> Any:
        """The sum over the coordinates."""
        total = self.get(matrix, 0)
        for j in range(1, self.d):
            total = total + self.get(matrix, j)
        return total


class AcrossPoints(Layout):
    """A row is one variable of eight points."""

    @inlined
    def variables(self, row: int) -> int:
        return row

    @inlined
    def get(self, matrix: Matrix, j: int) -> Lanes:
        return matrix[j, lanes_at(0)]

    @inlined
    def put(self, matrix: Matrix, j: int, value: Lanes) -> None:
        matrix[j, lanes_at(0)] = value


class AcrossVariables(Layout):
    """A row is eight variables of one point."""

    @inlined
    def variables(self, row: int) -> Part:
        return lanes_at(row * WIDTH)

    @inlined
    def get(self, matrix: Matrix, j: int) -> float:
        return matrix[j >> _LANE_BITS, j & (WIDTH - 1)]

    @inlined
    def put(self, matrix: Matrix, j: int, value: Lanes) -> None:
        matrix[j >> _LANE_BITS, j & (WIDTH - 1)] = first_lane(value)
