"""The generalized moving peaks benchmark: rotated, ill-conditioned and irregular peaks, in modules."""

import math
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field, SerializerFunctionWrapHandler, field_serializer

from lsdop import limits
from lsdop.engine.elementary import scalar_exp
from lsdop.engine.jit import compiled
from lsdop.engine.lanes import WIDTH
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Ints, Matrix, Struct, zeros
from lsdop.engine.vectors import copy_matrix, least
from lsdop.errors import InputError
from lsdop.generators.hills import Hills
from lsdop.generators.overlap import OverlapSettings, Parts
from lsdop.generators.peaks import SEVERITIES, Interval, PeaksView, Ranges, interval, shift_center
from lsdop.generators.rotations import all_planes, draw_orthogonal, shuffle, turn
from lsdop.settings import DynamicsSettings, NonNegative, Number, Range, Settings

_ETAS = 4


class GmpbRanges(Struct):
    """What GMPB adds to the ranges of all moving peaks."""

    common: Ranges
    angle: Interval
    tau: Interval
    eta: Interval
    angle_severity: float
    tau_severity: float
    eta_severity: float


class GeneralizedPeaks(Hills):
    """One GMPB component, of weight ω·d/D: the greatest of h − √(Σ W·T(y)²), where y = R(x − c)."""

    DRAWN = ("weight", "squared_widths", "variables", *SEVERITIES)
    CHANGING = ("centers", "heights", "widths", "taus", "etas", "axes")

    squared_widths: bool  # W is w², not w
    fixed_order: bool  # of the planes
    widths: Matrix
    angles: Floats
    first_axes: Matrix  # the columns of each peak's Q
    planes: Ints
    last_shifts: Matrix
    shift_severities: Floats
    height_severities: Floats
    width_severities: Floats

    @compiled
    def begin(self, ranges: GmpbRanges, random: Random) -> None:
        common, d = ranges.common, len(self.variables)
        for k in range(len(self.heights)):
            self.heights[k] = common.height.start(common.initial_height, random)
            self.shift_severities[k] = common.shift_severity.draw(random)
            self.height_severities[k] = common.height_severity.draw(random)
            self.width_severities[k] = common.width_severity.draw(random)
            self.angles[k], self.taus[k] = ranges.angle.draw(random), ranges.tau.draw(random)
            for j in range(_ETAS):
                self.etas[k, j] = ranges.eta.draw(random)
            for j in range(d):
                self.centers[k, j] = common.bounds.draw(random)
                self.widths[k, j] = common.width.start(common.initial_width, random)
            draw_orthogonal(self.first_axes, k * d, d, random)
        copy_matrix(self.first_axes, self.axes)
        self.survey()

    @compiled
    def change(self, ranges: GmpbRanges, random: Random) -> None:
        common, d = ranges.common, len(self.variables)
        copy_matrix(self.first_axes, self.axes)
        for k in range(len(self.heights)):
            direction = random.normals(d)
            shift_center(self.centers[k], direction, self.last_shifts[k], self.shift_severities[k], common)
            self.heights[k] = common.height.drift(self.heights[k], self.height_severities[k], random)
            for j in range(d):
                self.widths[k, j] = common.width.drift(self.widths[k, j], self.width_severities[k], random)
            self.angles[k] = ranges.angle.drift(self.angles[k], ranges.angle_severity, random)
            self.taus[k] = ranges.tau.drift(self.taus[k], ranges.tau_severity, random)
            for j in range(_ETAS):
                self.etas[k, j] = ranges.eta.drift(self.etas[k, j], ranges.eta_severity, random)
            if not self.fixed_order:
                shuffle(self.planes, len(self.planes), random)
            turn(self.axes, k * d, self.planes, self.angles[k])
        self.survey()

    @compiled
    def survey(self) -> None:
        """Update the derived arrays after the peaks have changed."""
        for k in range(len(self.heights)):
            for j in range(len(self.variables)):
                width = self.widths[k, j]
                self.stretches[k, j] = width * width if self.squared_widths else width
                self.center_columns[j, k] = self.centers[k, j]
            self.least_ripples[k] = scalar_exp(-4.0 * self.taus[k])
            self.least_slopes[k] = self.least_ripples[k] * least(self.stretches[k])

    def view(self) -> PeaksView:
        d = len(self.variables)
        copied = ("variables", "centers", "heights", "widths", "angles", "taus", "etas")
        return PeaksView(
            weight=self.weight,
            rotations=self.axes.reshape(-1, d, d).transpose(0, 2, 1).copy(),
            **{name: getattr(self, name).copy() for name in copied},
        )


def _as_version(value: Any) -> Any:
    return int(value) if isinstance(value, str) and value.isdecimal() else value


class GmpbShape(Settings):
    """The settings in which the versions of GMPB differ."""

    squared_widths: bool
    tau: Range[Annotated[Number, Field(ge=0, le=10)]]
    tau_severity: NonNegative
    eta: Range[Annotated[Number, Field(ge=-1e6, le=1e6)]]
    eta_severity: NonNegative


class Gmpb2020Shape(GmpbShape):
    # The preset sets this to true. Release 0.1.0 shuffled the planes, and its stored configs lack the key.
    fixed_order: bool = False


class GmpbSettings(OverlapSettings):
    """A structure whose components are GMPB's."""

    generator: str = Field("gmpb", exclude=True)
    version: Annotated[Literal[2024, 2020], BeforeValidator(_as_version)]
    angle: Range[Annotated[Number, Field(ge=-1e6, le=1e6)]]
    angle_severity: NonNegative
    v2024: GmpbShape
    v2020: Gmpb2020Shape

    @field_serializer("v2020", mode="wrap")
    def _dump_v2020(self, shape: Gmpb2020Shape, dump: SerializerFunctionWrapHandler) -> Any:
        """Store `fixed_order` only for version 2020, so that older folders of version 2024 can be resumed."""
        return {
            key: value for key, value in dump(shape).items() if key != "fixed_order" or self.version == 2020
        }

    @property
    def shape(self) -> GmpbShape:
        return self.v2024 if self.version == 2024 else self.v2020

    def check_size(self, dynamics: DynamicsSettings) -> None:
        super().check_size(dynamics)
        peaks = self.under(dynamics).peaks[1]
        if (entries := peaks * sum(size * size for size in self.sizes)) > limits.MAX_ROTATION_ENTRIES:
            raise InputError(
                f"The rotations of up to {peaks:,} peaks have {entries:,} entries, above the limit of "
                f"{limits.MAX_ROTATION_ENTRIES:,}: use fewer peaks or smaller components."
            )

    def slope(self, width: float) -> float:
        return width if self.shape.squared_widths else math.sqrt(width)

    def parts(self, dynamics: DynamicsSettings, seed: int, run: int) -> Parts:
        (random, layout), shape = self.layout(dynamics, seed, run), self.shape
        options = {
            "squared_widths": shape.squared_widths,
            "fixed_order": self.version == 2020 and self.v2020.fixed_order,
        }
        components = [
            _blank_component(variables, peaks, weight=omega * len(variables) / self.dimension, **options)
            for variables, peaks, omega in layout
        ]
        ranges = GmpbRanges(
            common=Ranges.of(dynamics),
            angle=interval(self.angle),
            tau=interval(shape.tau),
            eta=interval(shape.eta),
            angle_severity=self.angle_severity,
            tau_severity=shape.tau_severity,
            eta_severity=shape.eta_severity,
        )
        return components, ranges, random


def _blank_component(variables: np.ndarray, peaks: int, **numbers: float) -> GeneralizedPeaks:
    d = len(variables)
    per_peak = ("heights", "angles", "taus", "least_ripples", "least_slopes", *SEVERITIES)
    return GeneralizedPeaks(
        **numbers,
        variables=variables,
        planes=all_planes(d),
        etas=zeros(peaks, _ETAS),
        center_columns=zeros(d, peaks),
        frame=zeros(2, d),
        rotated=zeros(d * WIDTH),
        **dict.fromkeys(per_peak, zeros(peaks)),
        **dict.fromkeys(("centers", "widths", "stretches", "last_shifts"), zeros(peaks, d)),
        **dict.fromkeys(("first_axes", "axes"), zeros(peaks * d, d)),
        **dict.fromkeys(("points", "offsets"), zeros(d, WIDTH)),
        **dict.fromkeys(("depths", "highest"), zeros(WIDTH)),
    )


SETTINGS = GmpbSettings
