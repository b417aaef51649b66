"""The map between the user's box and the cube in which an algorithm works."""

import numpy as np

from lsdop.decomposition.stream import Stream
from lsdop.inputs import free_variables
from lsdop.optimizers.population import NOMINAL_RANGE

Box = tuple[np.ndarray, np.ndarray]
_NOMINAL_BOUNDS = (-NOMINAL_RANGE / 2, NOMINAL_RANGE / 2)
_ULP = 2.0**-52


class Scaling:
    """The cube and the arrays here hold only the free variables. The arrays are never modified.

    If `cube` is given, the box already is that cube, and a compiled loop may work in it. With `avoids_edges`,
    points stay a few rounding errors inside each bound, where a logarithm or a quotient may be undefined.
    """

    def __init__(self, box: Box, cube: tuple[float, float] | None = None, avoids_edges: bool = False) -> None:
        self.box, self.free, self.avoids_edges = box, free_variables(*box), avoids_edges
        self.cube, self.is_identity = cube or _NOMINAL_BOUNDS, cube is not None
        lower, upper = box[0][self.free], box[1][self.free]
        extent = upper - lower
        self.middle = 0 * lower if self.is_identity else lower + extent / 2
        self.scale = extent / (self.cube[1] - self.cube[0])
        self.lower, self.upper = lower, upper
        if avoids_edges:
            below, above = (
                np.minimum(_ULP * np.maximum(4 * abs(x), extent), extent / 4) for x in (lower, upper)
            )
            self.lower, self.upper = lower + below, upper - above

    def off_edges(self) -> "Scaling":
        return Scaling(self.box, self.cube if self.is_identity else None, avoids_edges=True)

    def to_box(self, nominal: np.ndarray) -> np.ndarray:
        """A complete solution for a point of the cube, or for each row."""
        if len(self.free) == len(self.box[0]):
            return nominal.copy() if self.is_identity else self.part_to_box(nominal)
        points = np.tile(self.box[0], (*nominal.shape[:-1], 1))
        points[..., self.free] = self.part_to_box(nominal)
        return points

    def part_to_box(self, nominal: np.ndarray, variables: slice | np.ndarray = slice(None)) -> np.ndarray:
        """Map some of the cube's variables to the box."""
        x = self.scale[variables] * nominal
        x += self.middle[variables]
        return np.minimum(np.maximum(x, self.lower[variables], out=x), self.upper[variables], out=x)

    def to_cube(self, points: np.ndarray) -> np.ndarray:
        return np.clip(self.lengths_in_cube(points[..., self.free] - self.middle), *self.cube)

    def lengths_in_cube(self, lengths: np.ndarray) -> np.ndarray:
        """Convert one length per free variable from the box's units to the cube's."""
        return lengths / np.where(self.scale > 0, self.scale, 1.0)

    def random_points(self, count: int, seed: int) -> np.ndarray:
        lower, upper = self.cube
        return self.to_box(lower + (upper - lower) * Stream(seed).uniforms(count, len(self.free)))

    def nearest(self, point: np.ndarray) -> np.ndarray:
        """The point that may be evaluated and is nearest to this one."""
        nearest = self.box[0].copy()
        nearest[self.free] = point[self.free].clip(self.lower, self.upper)
        return nearest


def rescaled(points: np.ndarray, old: Box, new: Box) -> np.ndarray:
    """Move points from the old box to the same relative positions in the new box."""
    if not len(points):
        return points
    extent = old[1] - old[0]
    shares = np.where(extent > 0, (points - old[0]) / np.where(extent > 0, extent, 1.0), 0.5)
    return (new[0] + shares * (new[1] - new[0])).clip(*new)
