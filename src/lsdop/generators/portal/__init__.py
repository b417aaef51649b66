"""DynPORTAL as in the CEC 2027 competition: rotated, asymmetric peaks with changing transforms."""

from typing import Annotated, Any, Generic

import numpy as np
from pydantic import Field

from lsdop import limits
from lsdop.engine.arrays import padded
from lsdop.engine.lanes import WIDTH
from lsdop.engine.structs import zeros
from lsdop.errors import InputError
from lsdop.generators.landscape import Landscape
from lsdop.generators.peaks import Ranges, interval
from lsdop.generators.portal.component import ATTEMPTS, Portal, PortalRanges, Walk
from lsdop.generators.portal.layouts import AcrossPoints, AcrossVariables
from lsdop.generators.portal.peak import DERIVED, Peak
from lsdop.generators.portal.transforms import SIGNED, SINGLE, Warp
from lsdop.generators.summits import SummitsSettings
from lsdop.settings import Chance, DynamicsSettings, NonNegative, Number, Range, Settings, T

_MOST_TRANSFORMS = 3  # after the log-sinusoidal one
# These limits keep every power finite, and every angle small enough for an accurate sine.
_FARTHEST_BOUND = 1e6
_Size = Annotated[Number, Field(ge=0, le=1e3)]
_Scale = Annotated[Number, Field(ge=1e-3, le=1e6)]
_Exponent = Annotated[Number, Field(ge=0.05, le=5)]
_Modest = Annotated[Number, Field(ge=0, le=2)]


class WalkSettings(Settings, Generic[T]):
    range: Range[T]
    severity: NonNegative


class PortalSettings(SummitsSettings):
    kappa: WalkSettings[_Scale]
    p_a: WalkSettings[_Exponent]
    p_b: WalkSettings[_Exponent]
    log_mu: WalkSettings[_Modest]
    log_w1: WalkSettings[_Size]
    log_w2: WalkSettings[_Size]
    periodic_mu: WalkSettings[_Modest]
    periodic_gamma: WalkSettings[_Size]
    periodic_w: WalkSettings[_Size]
    wavelet_mu: WalkSettings[_Size]
    wavelet_w: WalkSettings[_Size]
    wavelet_eta: WalkSettings[_Scale]
    tensor_mu: WalkSettings[_Size]
    tensor_w: WalkSettings[_Size]
    radial_mu: WalkSettings[_Modest]
    radial_p: WalkSettings[Chance]  # `Warp.worst_case` needs it within [0, 1]
    radial_q: WalkSettings[_Modest]
    radial_w: WalkSettings[_Size]
    angle_severity: _Size
    edit_chance: Chance
    uncovered_start: bool

    def check_size(self, dynamics: DynamicsSettings) -> None:
        dynamics = self.under(dynamics)
        if max(map(abs, dynamics.bounds)) > _FARTHEST_BOUND:
            raise InputError(
                f"DynPORTAL's box must lie within ±{_FARTHEST_BOUND:,.0f}: narrow dynamics.bounds."
            )
        per_peak = sum((d + 2 * len(SIGNED)) * padded(d) for d in self.sizes)
        if (entries := dynamics.peaks[1] * per_peak) > limits.MAX_ROTATION_ENTRIES:
            raise InputError(
                f"Up to {dynamics.peaks[1]:,} peaks have {entries:,} parameters, above the limit of "
                f"{limits.MAX_ROTATION_ENTRIES:,}: use fewer peaks or smaller components."
            )

    def landscape(self, dynamics: DynamicsSettings, seed: int, run: int) -> Landscape:
        landscape = super().landscape(dynamics, seed, run)
        if any(isinstance(each, Portal) and each.is_covered for each in landscape.components):
            raise InputError(
                f"In each of {ATTEMPTS:,} draws for run {run}, a peak covers another's centre: use fewer "
                "peaks or a wider box, or set benchmark.uncovered_start=false."
            )
        return landscape

    def ranges(self, dynamics: DynamicsSettings) -> PortalRanges:
        def walks(names: tuple[str, ...]) -> list[Walk]:
            settings = [getattr(self, name) for name in names]
            return [Walk(range=interval(each.range), severity=each.severity) for each in settings]

        return PortalRanges(
            common=Ranges.of(dynamics),
            signed=walks(SIGNED),
            single=walks(SINGLE),
            angle_severity=self.angle_severity,
            edit_chance=self.edit_chance,
            uncovered_start=self.uncovered_start,
        )

    def blank(self, peaks: int, d: int, shared: dict[str, Any]) -> Portal:
        warp = Warp(
            sequence=zeros(_MOST_TRANSFORMS), signed=zeros(2 * len(SIGNED), d), single=zeros(len(SINGLE))
        )
        peak = Peak(rotation=np.eye(d), warp=warp, columns=zeros(d, d), derived=zeros(2 * len(DERIVED), d))
        rows = padded(d) // WIDTH
        return Portal(
            peaks=[peak] * peaks,
            across_points=AcrossPoints.of(d, d),
            across_variables=AcrossVariables.of(d, rows),
            most_lone_points=d // (rows + 1),
            point=zeros(rows, WIDTH),
            results=zeros(WIDTH),
            guesses=zeros(1),
            **shared,
        )


SETTINGS = PortalSettings
