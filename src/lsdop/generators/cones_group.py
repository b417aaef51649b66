"""Sums the cones that a group of variables touches. It gives the same bits as a plain `Group`, but faster."""

from collections.abc import Sequence
from itertools import takewhile
from typing import Any, Self

from lsdop.engine.arrays import Part, lanes_at, spread, wide_lanes_at
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import WIDE, WIDTH
from lsdop.engine.structs import Floats, Matrix
from lsdop.generators.composite import Composite
from lsdop.generators.evaluation import Group
from lsdop.generators.lines import Lines

_NO_LINES = Lines.of([])


class ConesGroup(Group):
    """Takes nine to twelve points in one pass, and many one-variable components together."""

    line_count: int
    lines: Lines  # a copy of the first `line_count` pieces

    @classmethod
    def of(cls, pieces: Sequence[Any], **fields: Any) -> Self:
        lines = list(takewhile(lambda piece: piece.is_line, pieces))
        if len(lines) < WIDTH:
            return cls(pieces=pieces, lines=_NO_LINES, **fields)
        places = [(piece.component, piece.rows[0], len(piece.peaks)) for piece in lines]
        return cls(pieces=pieces, line_count=len(lines), lines=Lines.of(places), **fields)

    @inlined
    def evaluate(self, composite: Composite, points: Matrix, count: int, source: int, values: Floats) -> None:
        if self.line_count:
            self.lines.fill(points, count, values)
        start = 0
        while start < count:
            if WIDTH < count - start <= WIDE:
                return self._fill(composite, points, wide_lanes_at(start), count, source, values)
            self._fill(composite, points, lanes_at(start), count, source, values)
            start += WIDTH

    @inlined
    def _fill(
        self, composite: Composite, points: Matrix, part: Part, count: int, source: int, values: Floats
    ) -> None:
        done = self.line_count
        sums = values[part] if done else spread(0.0, part)
        values[part] = self._complete(sums, done, composite, points, part, count, source)

    @compiled
    def focus(self, composite: Composite, context: Floats) -> None:
        self._focus_pieces(composite, context)
        self.lines.focus(composite)
