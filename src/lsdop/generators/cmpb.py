"""The composite moving peaks benchmark (Section III, Eqs. 14–19). With one component it is MPB."""

import numpy as np

from lsdop.engine.jit import compiled
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Matrix, zeros
from lsdop.generators.cones import Cones, blank_abreast, blank_reigns
from lsdop.generators.overlap import OverlapSettings, Parts
from lsdop.generators.peaks import SEVERITIES, PeaksView, Ranges, shift_center
from lsdop.settings import DynamicsSettings


class MovingPeaks(Cones):
    """One MPB: a component of Eq. 14. Its weight is ω, times γ for a separable variable."""

    DRAWN = ("weight", "variables", *SEVERITIES)
    CHANGING = ("centers", "heights", "widths")

    shift_severities: Floats
    height_severities: Floats
    width_severities: Floats
    last_shifts: Matrix

    @compiled
    def begin(self, ranges: Ranges, random: Random) -> None:
        for k in range(len(self.heights)):
            self.heights[k] = ranges.height.start(ranges.initial_height, random)
            self.widths[k] = ranges.width.start(ranges.initial_width, random)
            self.shift_severities[k] = ranges.shift_severity.draw(random)
            self.height_severities[k] = ranges.height_severity.draw(random)
            self.width_severities[k] = ranges.width_severity.draw(random)
            for j in range(len(self.variables)):
                self.centers[k, j] = ranges.bounds.draw(random)
        self.survey()

    @compiled
    def change(self, ranges: Ranges, random: Random) -> None:
        """Eqs. 16–19."""
        for k in range(len(self.heights)):
            self.heights[k] = ranges.height.drift(self.heights[k], self.height_severities[k], random)
            self.widths[k] = ranges.width.drift(self.widths[k], self.width_severities[k], random)
            direction = random.uniforms(len(self.variables))
            for j in range(len(self.variables)):
                direction[j] -= 0.5
            shift_center(self.centers[k], direction, self.last_shifts[k], self.shift_severities[k], ranges)
        self.survey()

    def view(self) -> PeaksView:
        return PeaksView(
            self.variables.copy(), self.weight, *(getattr(self, n).copy() for n in self.CHANGING)
        )


class CmpbSettings(OverlapSettings):
    def parts(self, dynamics: DynamicsSettings, seed: int, run: int) -> Parts:
        random, layout = self.layout(dynamics, seed, run)
        gamma = len(self.components) / sum(self.components) if self.components else 1.0  # Eq. 15
        components = [
            _blank_component(variables, peaks, omega * gamma if len(variables) == 1 else omega)
            for variables, peaks, omega in layout
        ]
        return components, Ranges.of(dynamics), random


def _blank_component(variables: np.ndarray, peaks: int, weight: float) -> MovingPeaks:
    return MovingPeaks(
        weight=weight,
        variables=variables,
        centers=zeros(peaks, len(variables)),
        last_shifts=zeros(peaks, len(variables)),
        abreast=blank_abreast(peaks, len(variables)),
        reigns=blank_reigns(peaks, len(variables)),
        **dict.fromkeys(("heights", "widths", *SEVERITIES), zeros(peaks)),
    )


SETTINGS = CmpbSettings
