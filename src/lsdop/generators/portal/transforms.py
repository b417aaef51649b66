"""DynPORTAL's five transforms, each of which changes a layout's z in place, and their parameters."""

import math
from typing import Any

from lsdop.engine.arrays import Part, lanes_at
from lsdop.engine.elementary import LN2, TINY, exp, log, scalar_exp, sine, sine_of_turns
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import Lanes, any_lane, broadcast, where
from lsdop.engine.structs import Floats, Ints, Matrix, Struct
from lsdop.generators.portal.layouts import Layout

# Those that may follow the log-sinusoidal one, numbered from 1.
TRANSFORMS = ("periodic", "wavelet", "tensor", "radial")
NONE, _PERIODIC, _WAVELET, _TENSOR, _RADIAL = range(len(TRANSFORMS) + 1)

# A peak's parameters: those with a value for each coordinate and sign, and those with one value.
SIGNED = (
    *("kappa", "p_a", "log_mu", "log_w1", "log_w2", "periodic_mu", "periodic_gamma", "periodic_w"),
    *("wavelet_mu", "wavelet_w", "tensor_mu", "tensor_w"),
)
KAPPA, P_A, _LOG_MU, _LOG_W1, _LOG_W2, _PERIODIC_MU, _PERIODIC_GAMMA, _PERIODIC_W = range(8)
_WAVELET_MU, _WAVELET_W, _TENSOR_MU, _TENSOR_W = range(8, len(SIGNED))
SINGLE = ("p_b", "wavelet_eta", "radial_mu", "radial_p", "radial_q", "radial_w")
P_B, _WAVELET_ETA, _RADIAL_MU, _RADIAL_P, _RADIAL_Q, _RADIAL_W = range(len(SINGLE))

_CONTRACTION = 0.1  # the periodic and wavelet transforms act as 0.1·T(a / 0.1)
_GATE_RATE = 100.0
_GATE_OPEN = 0.4  # from this a² on, the gate rounds to 1
_SQRT2 = math.sqrt(2.0)


class Warp(Struct):
    """One peak's transforms."""

    sequence: Ints  # padded with NONE
    signed: Matrix  # two rows per parameter, for positive and for negative coordinates
    single: Floats

    @inlined
    def apply(self, layout: Layout) -> None:
        _log_sinusoidal(self.signed, layout)
        for step in range(len(self.sequence)):
            transform = self.sequence[step]
            if transform == _PERIODIC:
                _periodic(self.signed, layout)
            elif transform == _WAVELET:
                _wavelet(self.signed, self.single[_WAVELET_ETA], layout)
            elif transform == _TENSOR:
                _tensor(self.signed, layout)
            elif transform == _RADIAL:
                _radial(self.single, layout)

    @inlined
    def worst_case(self, sign: int, part: Part, d: int) -> tuple[Lanes, Lanes]:
        """Bounds on the transforms: if shrink·|a| − slack > 0, a keeps its sign and at least that size."""
        shrink, slack = exp(-2.0 * self.signed[2 * _LOG_MU + sign, part]), broadcast(0.0)
        for step in range(len(self.sequence)):
            transform = self.sequence[step]
            if transform == _PERIODIC:
                kept = max(1.0 - self.signed[2 * _PERIODIC_MU + sign, part], 0.0)
                shrink, slack = kept * shrink, kept * slack
            elif transform == _WAVELET:
                slack += _CONTRACTION / math.e * self.signed[2 * _WAVELET_MU + sign, part]
            elif transform == _TENSOR:
                slack += scalar_exp(0.5 * (d - 1) * LN2) * self.signed[2 * _TENSOR_MU + sign, part]
            elif transform == _RADIAL:  # it moves a coordinate by at most μ·max(|a|, 1)
                kept = broadcast(max(1.0 - self.single[_RADIAL_MU], 0.0))
                shrink, slack = kept * shrink, kept * slack + self.single[_RADIAL_MU]
        return shrink, slack


@inlined
def by_sign(signed: Matrix, parameter: int, variables: Any, a: Lanes) -> Lanes:
    return where(a < 0.0, signed[2 * parameter + 1, variables], signed[2 * parameter, variables])


@compiled
def _log_sinusoidal(signed: Matrix, layout: Layout) -> None:
    z, lanes = layout.z, lanes_at(0)
    for row in range(len(z)):
        a, j = z[row, lanes], layout.variables(row)
        w1, w2 = by_sign(signed, _LOG_W1, j, a), by_sign(signed, _LOG_W2, j, a)
        turns = log(max(abs(a), TINY)) * (1.0 / math.tau)
        waves = sine_of_turns(w1 * turns) + sine_of_turns(w2 * turns)
        if any_lane((a * a < _GATE_OPEN) & (a != 0.0)):
            waves *= 1.0 - exp(-_GATE_RATE * a * a)
        z[row, lanes] = a * exp(by_sign(signed, _LOG_MU, j, a) * waves)


@compiled
def _periodic(signed: Matrix, layout: Layout) -> None:
    z, lanes = layout.z, lanes_at(0)
    for row in range(len(z)):
        a, j = z[row, lanes], layout.variables(row)
        gamma, w = by_sign(signed, _PERIODIC_GAMMA, j, a), by_sign(signed, _PERIODIC_W, j, a)
        size = abs(a) * (1.0 / _CONTRACTION)
        wave = (1.0 - exp(-gamma * size)) * sine(w * size)
        z[row, lanes] = a * (1.0 + by_sign(signed, _PERIODIC_MU, j, a) * wave)


@compiled
def _wavelet(signed: Matrix, eta: float, layout: Layout) -> None:
    z, lanes, per_eta = layout.z, lanes_at(0), 1.0 / eta
    for row in range(len(z)):
        a, j = z[row, lanes], layout.variables(row)
        angle = by_sign(signed, _WAVELET_W, j, a) * abs(a) * (1.0 / _CONTRACTION)
        s = (angle * per_eta) * (angle * per_eta)
        pull = _CONTRACTION * by_sign(signed, _WAVELET_MU, j, a) * s * exp(-s) * sine(angle + 0.5 * math.pi)
        z[row, lanes] = a - where(a < 0.0, -pull, pull)


@compiled
def _tensor(signed: Matrix, layout: Layout) -> None:
    """The product over the other coordinates is that over the earlier ones times that over the later ones."""
    z, terms, gates, lanes = layout.z, layout.terms, layout.gates, lanes_at(0)
    for row in range(len(z)):
        a, j = z[row, lanes], layout.variables(row)
        wave = sine(by_sign(signed, _TENSOR_W, j, a) * a)
        terms[row, lanes] = by_sign(signed, _TENSOR_MU, j, a) * wave
        gates[row, lanes] = _SQRT2 * wave * wave  # with its share of 2^((d − 1)/2)
    earlier = later = broadcast(1.0)
    for i in range(layout.d):
        layout.put(terms, i, layout.get(terms, i) * earlier)
        earlier *= layout.get(gates, i)
    for i in range(layout.d - 1, -1, -1):
        layout.put(z, i, layout.get(z, i) + layout.get(terms, i) * later)
        later *= layout.get(gates, i)


@compiled
def _radial(single: Floats, layout: Layout) -> None:
    z, lanes = layout.z, lanes_at(0)
    for row in range(len(z)):
        layout.terms[row, lanes] = z[row, lanes] * z[row, lanes]
    log_r = 0.5 * log(max(broadcast(layout.total(layout.terms)), TINY))
    wave = sine(single[_RADIAL_W] * exp(single[_RADIAL_Q] * log_r))
    factor = 1.0 + single[_RADIAL_MU] * exp((single[_RADIAL_P] - 1.0) * log_r) * wave
    for row in range(len(z)):
        z[row, lanes] = factor * z[row, lanes]
