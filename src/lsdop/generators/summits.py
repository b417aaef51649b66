"""What DynPORTAL, GDBG and Free Peaks share: peaks without a width, and points projected onto the box."""

from typing import Any, ClassVar

import numpy as np

from lsdop.engine.arrays import lanes_at
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import WIDTH
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Matrix, Struct, zeros
from lsdop.generators.contract import Component
from lsdop.generators.landscape import Landscape
from lsdop.generators.modular import ModularSettings
from lsdop.generators.peaks import Interval, Ranges, interval, shift_center
from lsdop.settings import DynamicsSettings


class Summits(Component):
    """A component of weight ω·d/D."""

    DRAWN: ClassVar[tuple[str, ...]] = ("weight", "variables", "shift_severities", "height_severities")

    bounds: Interval
    centers: Matrix
    last_shifts: Matrix
    shift_severities: Floats
    height_severities: Floats
    points: Matrix  # scratch space for eight points

    @compiled
    def draw_severities(self, ranges: Ranges, random: Random) -> None:
        for k in range(len(self.heights)):
            self.shift_severities[k] = ranges.shift_severity.draw(random)
            self.height_severities[k] = ranges.height_severity.draw(random)

    @compiled
    def scatter(self, ranges: Ranges, random: Random) -> None:
        for k in range(len(self.heights)):
            self.heights[k] = ranges.height.start(ranges.initial_height, random)
            for j in range(len(self.variables)):
                self.centers[k, j] = ranges.bounds.draw(random)

    @compiled
    def move(self, ranges: Ranges, random: Random) -> None:
        """Centres shift in a Gaussian direction, heights take a Gaussian step, and both reflect."""
        for k in range(len(self.heights)):
            direction = random.normals(len(self.variables))
            shift_center(self.centers[k], direction, self.last_shifts[k], self.shift_severities[k], ranges)
            self.heights[k] = ranges.height.drift(self.heights[k], self.height_severities[k], random)

    @inlined
    def project(self) -> None:
        x, lanes = self.points, lanes_at(0)
        for j in range(len(x)):
            x[j, lanes] = min(max(x[j, lanes], self.bounds.least), self.bounds.greatest)

    def view(self) -> Any:
        view = super().view()
        view.weight = self.weight
        return view


class SummitsSettings(ModularSettings):
    unused_dynamics: ClassVar[frozenset[str]] = frozenset({"width", "width_severity", "initial_width"})

    generator: str

    def landscape(self, dynamics: DynamicsSettings, seed: int, run: int) -> Landscape:
        random, layout = self.layout(dynamics, seed, run)
        components = [
            self.blank(peaks, len(variables), self._shared(variables, peaks, omega, dynamics))
            for variables, peaks, omega in layout
        ]
        return Landscape(components, self.ranges(dynamics), random)

    def blank(self, peaks: int, d: int, shared: dict[str, Any]) -> Summits:
        """An uninitialized component. `shared` holds the fields of `Summits`."""
        raise NotImplementedError

    def ranges(self, dynamics: DynamicsSettings) -> Struct:
        return Ranges.of(dynamics)

    def _shared(self, variables: np.ndarray, peaks: int, omega: float, dynamics: DynamicsSettings) -> Any:
        return {
            "weight": omega * len(variables) / self.dimension,
            "variables": variables,
            "bounds": interval(dynamics.bounds),
            "points": zeros(len(variables), WIDTH),
            **dict.fromkeys(("centers", "last_shifts"), zeros(peaks, len(variables))),
            **dict.fromkeys(("heights", "shift_severities", "height_severities"), zeros(peaks)),
        }
