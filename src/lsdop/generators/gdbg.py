"""The generalized dynamic benchmark generator as implemented in EDOLAB, without CEC 2009's change types."""

import math
from typing import Any

import numpy as np

from lsdop.engine.arrays import lanes_at
from lsdop.engine.elementary import exp, sine, sine_of_turns
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import WIDTH, Lanes, Mask, broadcast, first_lane, sqrt, where
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Ints, Matrix, zeros
from lsdop.generators.peaks import Ranges
from lsdop.generators.rotations import draw_index, shuffle, sine_and_cosine
from lsdop.generators.summits import Summits, SummitsSettings

FUNCTIONS = ("sphere", "rastrigin", "weierstrass", "griewank", "ackley")
_SPHERE, _RASTRIGIN, _WEIERSTRASS, _GRIEWANK, _ACKLEY = range(len(FUNCTIONS))
_HALF_RANGES = (100.0, 5.0, 0.5, 100.0, 32.0)
_DEPTH_AT_CORNER = 2000.0
_WEIERSTRASS_TERMS = 21


class Composition(Summits):
    """Σ w·(H − 2000·f((x − O)M / λ) / |f(u·1·M)|), with weights that favour the nearest centre O."""

    DRAWN = (*Summits.DRAWN, "partners", "cosines", "sines")
    CHANGING = ("centers", "heights", "functions")

    functions: Ints
    scales: Floats  # 2000 / |f(u·1·M)| of each function
    # M rotates disjoint planes, so its column j holds a cosine in row j, and a sine in its partner's row.
    partners: Ints
    cosines: Floats
    sines: Floats
    candidates: Ints  # the variables that may be rotated

    # Scratch space for eight points.
    offsets: Matrix
    z: Matrix
    distances: Matrix

    @compiled
    def begin(self, ranges: Ranges, random: Random) -> None:
        self.draw_severities(ranges, random)
        self.scatter(ranges, random)
        self._draw_functions(random)
        self._draw_rotation(random)
        for j in range(len(self.variables)):
            self.offsets[j, lanes_at(0)] = 0.5 * (self.bounds.greatest - self.bounds.least)
        for function in range(len(self.scales)):
            self.scales[function] = _DEPTH_AT_CORNER / abs(first_lane(self._basic(function)))

    @compiled
    def change(self, ranges: Ranges, random: Random) -> None:
        self.move(ranges, random)
        self._draw_functions(random)

    @compiled
    def _draw_functions(self, random: Random) -> None:
        for k in range(len(self.heights)):
            self.functions[k] = draw_index(len(self.scales), random)

    @compiled
    def _draw_rotation(self, random: Random) -> None:
        sine, cosine = sine_and_cosine(random.between(0.0, math.tau))
        shuffle(self.candidates, len(self.candidates), random)
        for plane in range(int(random.between(1.0, 0.5 * len(self.variables)))):
            i, j = self.candidates[2 * plane], self.candidates[2 * plane + 1]
            self.partners[i], self.cosines[i], self.sines[i] = j, cosine, sine
            self.partners[j], self.cosines[j], self.sines[j] = i, cosine, -sine

    @compiled
    def values(self, used: Mask, guesses: Ints, slot: int) -> Lanes:
        self.project()
        lanes, nearest = lanes_at(0), self._measure_distances()
        damping = 1.0 - exp(-10.0 * nearest)
        weights = blend = broadcast(0.0)
        for k in range(len(self.heights)):
            for j in range(len(self.variables)):
                self.offsets[j, lanes] = self.points[j, lanes] - self.centers[k, j]
            function, distance = self.functions[k], self.distances[k, lanes]
            # Relative to the greatest weight, so that they cannot all underflow.
            weight = where(distance == nearest, 1.0, damping * exp(nearest - distance))
            weights += weight
            blend += weight * (self.heights[k] - self.scales[function] * self._basic(function))
        return blend / weights

    @inlined
    def _measure_distances(self) -> Lanes:
        """Note √(‖x − O‖² / 2d) for each centre, and return the least."""
        d, lanes, nearest = len(self.variables), lanes_at(0), broadcast(math.inf)
        for k in range(len(self.heights)):
            squares = broadcast(0.0)
            for j in range(d):
                offset = self.points[j, lanes] - self.centers[k, j]
                squares += offset * offset
            distance = self.distances[k, lanes] = sqrt(squares * (0.5 / d))
            nearest = min(distance, nearest)
        return nearest

    @compiled
    def _basic(self, function: int) -> Lanes:
        """f(offsets·M / λ)."""
        z, offsets, lanes, squares = self.z, self.offsets, lanes_at(0), broadcast(0.0)
        stretch = 2.0 * _HALF_RANGES[function] / (self.bounds.greatest - self.bounds.least)
        for j in range(len(z)):
            turned = self.cosines[j] * offsets[j, lanes] + self.sines[j] * offsets[self.partners[j], lanes]
            z[j, lanes] = stretch * turned
            squares += z[j, lanes] * z[j, lanes]
        if function == _SPHERE:
            return squares
        if function == _WEIERSTRASS:
            return _weierstrass(z)
        if function == _GRIEWANK:
            return squares / 4000.0 + (1.0 - _product_of_cosines(z))
        ripples = _ripples(z)
        if function == _RASTRIGIN:
            return squares + 10.0 * ripples
        return 20.0 * (1.0 - exp(-0.2 * sqrt(squares / len(z)))) + math.e * (1.0 - exp(-ripples / len(z)))

    def view(self) -> Any:
        view, columns = super().view(), np.arange(len(self.variables))
        view.functions = [FUNCTIONS[function] for function in self.functions]
        view.rotation = np.diag(self.cosines)
        view.rotation[self.partners, columns] += self.sines
        del view.partners, view.cosines, view.sines
        return view


# These write 1 − cos 2θ as 2 sin²θ, which is exactly 0 at a centre and never negative.


@inlined
def _ripples(z: Matrix) -> Lanes:
    """Σ (1 − cos 2πz)."""
    ripples = broadcast(0.0)
    for j in range(len(z)):
        wave = sine_of_turns(0.5 * z[j, lanes_at(0)])
        ripples += 2.0 * wave * wave
    return ripples


@inlined
def _product_of_cosines(z: Matrix) -> Lanes:
    """Π cos(z / √j)."""
    product = broadcast(1.0)
    for j in range(len(z)):
        wave = sine(z[j, lanes_at(0)] * (0.5 / math.sqrt(j + 1.0)))
        product *= 1.0 - 2.0 * wave * wave
    return product


@inlined
def _weierstrass(z: Matrix) -> Lanes:
    """Σ Σ 0.5^k (1 − cos 2π3^k z). Cubing cos θ + i sin θ triples θ, as precisely as a product would."""
    value = broadcast(0.0)
    for j in range(len(z)):
        turns, amplitude, terms = 0.5 * z[j, lanes_at(0)], 2.0, broadcast(0.0)
        s, c = sine_of_turns(turns), sine_of_turns(turns + 0.25)
        for _ in range(_WEIERSTRASS_TERMS):
            ss, cc = s * s, c * c
            terms += amplitude * ss
            s, c, amplitude = s * (3.0 * cc - ss), c * (cc - 3.0 * ss), 0.5 * amplitude
        value += terms
    return value


class GdbgSettings(SummitsSettings):
    def blank(self, peaks: int, d: int, shared: dict[str, Any]) -> Composition:
        return Composition(
            functions=zeros(peaks),
            scales=zeros(len(FUNCTIONS)),
            partners=np.arange(d),
            cosines=np.ones(d),
            sines=zeros(d),
            # EDOLAB's draw never reaches the last of three or more variables.
            candidates=np.arange(d if d == 2 else d - 1),
            distances=zeros(peaks, WIDTH),
            **dict.fromkeys(("offsets", "z"), zeros(d, WIDTH)),
            **shared,
        )


SETTINGS = GdbgSettings
