"""CMA-ES with the parameters and equation numbers of Hansen's tutorial (2016), embedded as in Section V-B3.

The mean stands for the best position, so it is evaluated, and counted, beside each generation's offspring.
"""

import math
from decimal import Context, Decimal
from typing import Annotated

import numpy as np
from pydantic import Field

from lsdop.engine.arrays import lanes_at, lanes_over, start_of
from lsdop.engine.elementary import scalar_exp
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import WIDTH, broadcast, total, where
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Ints, Matrix, Struct, zeros
from lsdop.engine.vectors import WORST, argsort, copy_vector, in_use, read_column, write_column
from lsdop.optimizers.cholesky import Covariance, blank_covariance
from lsdop.optimizers.population import OptimizerSettings, Population
from lsdop.settings import Positive

_LEAST_SIGMA = 1e-100
# Beyond this path length, the covariance matrix has lost all precision.
_ABSURD_PATH_LENGTH = 1e50


class Rates(Struct):
    """The strategy's constants (Eqs. 49–58)."""

    parents: int
    mu_eff: float
    c_sigma: float
    d_sigma: float
    c_c: float
    c_1: float
    c_mu: float
    chi_n: float
    weight_sum: float
    weights: Floats  # by rank; with active updates, negative after the parents

    @inlined
    def accumulate(self, path: Floats, rate: float, step: Floats, gate: float) -> float:
        """Decay an evolution path, add a step, and return the path's length."""
        gain, squares = gate * math.sqrt(rate * (2.0 - rate) * self.mu_eff), broadcast(0.0)
        for part in lanes_over(len(path)):
            path[part] = p = (1.0 - rate) * path[part] + gain * step[part]
            squares += p * p
        return math.sqrt(total(squares))


class Cmaes(Population):
    """`members` is the mean alone. `trials` are the offspring, then the mean."""

    initial_sigma: float
    tracker_sigma: float
    keep_best_mean: bool
    sigma: float
    path_deficit: float  # (1 − c_σ)^(2g): how far p_σ's expected length still falls short
    rates: Rates
    covariance: Covariance
    mean: Floats
    p_sigma: Floats
    p_c: Floats
    steps: Matrix  # y_k = A·z_k, a column per trial
    squared_norms: Floats  # ‖z_k‖²
    ranking: Ints
    y_w: Floats
    z_w: Floats
    terms: Matrix  # the vectors of the covariance update: a row per weight, then p_c
    term_weights: Floats
    multipliers: Matrix  # scratch space for that update

    @compiled
    def forget(self) -> None:
        self.sigma, self.path_deficit = self.initial_sigma, 1.0
        self.covariance.reset()
        for part in lanes_over(len(self.mean)):
            self.p_sigma[part] = self.p_c[part] = 0.0

    @compiled
    def relocate(self) -> None:
        read_column(self.members, 0, self.mean)

    @compiled
    def scatter(self, shift: float, random: Random) -> None:
        self.forget()
        self.sigma = max(self.tracker_sigma * shift, _LEAST_SIGMA)
        self.include(self.best)

    @inlined
    def individuals(self) -> tuple[Matrix, int]:
        return self.trials, self.batch - 1

    @inlined
    def has_settled(self, radius: float) -> bool:
        return self.has_converged(radius)

    @inlined
    def propose(self, random: Random) -> None:
        """Eqs. 38–40."""
        steps, trials, mean, offspring = self.steps, self.trials, self.mean, self.batch - 1
        for part in lanes_over(self.batch):
            count, squares = min(WIDTH, offspring - start_of(part)), broadcast(0.0)
            draws = random.normals(count * len(mean) + 1)
            for j in range(len(mean)):
                steps[j, part] = z = where(in_use(part, offspring), draws[lanes_at(j * count)], 0.0)
                squares += z * z
            self.squared_norms[part] = squares
            self.covariance.correlate(steps, part)
            for j in range(len(mean)):
                trials[j, part] = self.clamp(mean[j] + self.sigma * steps[j, part])

    @compiled
    def select(self, values: Floats) -> bool:
        if values[self.batch - 1] == WORST:
            return False
        moved = not self.keep_best_mean or values[self.batch - 1] > self.value
        if moved:
            self.value = values[self.batch - 1]
            copy_vector(self.mean, self.best)
        argsort(values, self.batch - 1, self.ranking)
        self._recombine()
        self._adapt()
        return moved

    @inlined
    def _recombine(self) -> None:
        """Eqs. 41 and 42. Each parent's step is clipped to the box."""
        mean, terms, rates, inverse_sigma = self.mean, self.terms, self.rates, 1.0 / self.sigma
        for rank in range(len(rates.weights)):
            read_column(self.steps, self.ranking[rank], terms[rank])
        for part in lanes_over(len(mean)):
            least, greatest = (
                (self.lower - mean[part]) * inverse_sigma,
                (self.upper - mean[part]) * inverse_sigma,
            )
            y_w, real = broadcast(0.0), in_use(part, len(mean))
            for rank in range(rates.parents):
                terms[rank, part] = y = where(real, min(max(terms[rank, part], least), greatest), 0.0)
                y_w += rates.weights[rank] * y
            self.y_w[part] = y_w
            mean[part] = where(real, self.clamp(mean[part] + self.sigma * y_w), 0.0)
        write_column(mean, self.members, 0)

    @inlined
    def _adapt(self) -> None:
        rates, path_term = self.rates, self.terms[len(self.terms) - 1]
        copy_vector(self.y_w, path_term)
        self.covariance.decorrelate(path_term, self.z_w)
        length = rates.accumulate(self.p_sigma, rates.c_sigma, self.z_w, 1.0)  # Eq. 43
        if not length < _ABSURD_PATH_LENGTH:
            self.forget()
            return
        growth = scalar_exp(min(rates.c_sigma / rates.d_sigma * (length / rates.chi_n - 1.0), 1.0))  # Eq. 44
        self.sigma = min(max(self.sigma * growth, _LEAST_SIGMA), self.upper - self.lower)

        self.path_deficit = max(self.path_deficit * (1.0 - rates.c_sigma) ** 2, _LEAST_SIGMA)
        usual_length = (1.4 + 2.0 / (len(self.mean) + 1)) * rates.chi_n * math.sqrt(1.0 - self.path_deficit)
        h_sigma = 1.0 if length < usual_length else 0.0
        rates.accumulate(self.p_c, rates.c_c, self.y_w, h_sigma)  # Eq. 45
        copy_vector(self.p_c, path_term)
        self._update_covariance(h_sigma)

    @inlined
    def _update_covariance(self, h_sigma: float) -> None:
        """Eqs. 46 and 47."""
        rates, weights = self.rates, self.term_weights
        for rank in range(len(rates.weights)):
            weights[rank] = rates.c_mu * rates.weights[rank]
            if rank >= rates.parents:
                weights[rank] *= len(self.mean) / (self.squared_norms[self.ranking[rank]] + 1e-8)
        weights[len(rates.weights)] = rates.c_1
        delta = (1.0 - h_sigma) * rates.c_c * (2.0 - rates.c_c)
        decay = 1.0 + rates.c_1 * delta - rates.c_1 - rates.c_mu * rates.weight_sum
        self.covariance.update(decay, weights, self.terms, self.multipliers)


def _ln(x: float) -> float:
    """In decimal arithmetic, which is the same on every CPU."""
    return float(Decimal(x).ln(Context(prec=25)))


def _effective_size(weights: list[float]) -> float:
    return math.fsum(weights) * math.fsum(weights) / math.fsum(w * w for w in weights)


def make_rates(n: int, offspring: int, parent_fraction: float, active: bool) -> Rates:
    raw = [_ln(offspring * parent_fraction + 0.5) - _ln(rank) for rank in range(1, offspring + 1)]
    parents = int(offspring * parent_fraction)
    positive, negative = raw[:parents], [min(weight, 0.0) for weight in raw[parents:]]
    mu_eff = _effective_size(positive)
    c_1 = 2 / ((n + 1.3) * (n + 1.3) + mu_eff)
    c_mu = min(1 - c_1 - 1e-8, 2 * (mu_eff - 2 + 1 / mu_eff) / ((n + 2) ** 2 + mu_eff))
    weights = [weight / math.fsum(positive) for weight in positive]
    if active and c_mu > 0 and any(negative):
        alphas = (
            1 + c_1 / c_mu,
            1 + 2 * _effective_size(negative) / (mu_eff + 2),
            (1 - c_1 - c_mu) / (n * c_mu),
        )
        weights += [min(alphas) * weight / -math.fsum(negative) for weight in negative]
    c_sigma = (mu_eff + 2) / (n + mu_eff + 5)
    return Rates(
        parents=parents,
        mu_eff=mu_eff,
        c_sigma=c_sigma,
        d_sigma=1 + 2 * max(0.0, math.sqrt((mu_eff - 1) / (n + 1)) - 1) + c_sigma,
        c_c=(4 + mu_eff / n) / (n + 4 + 2 * mu_eff / n),
        c_1=c_1,
        c_mu=c_mu,
        chi_n=math.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n)),
        weight_sum=math.fsum(weights),
        weights=np.array(weights),
    )


class CmaesSettings(OptimizerSettings):
    parent_fraction: Annotated[Positive, Field(ge=1e-4, le=1)]
    initial_sigma: Positive
    tracker_sigma: Positive
    active: bool
    keep_best_mean: bool

    def smallest_population(self) -> int:
        return max(2, next(size for size in range(1, 10**4 + 2) if size * self.parent_fraction >= 1))

    def words(self, dimension: int, size: int) -> int:
        return dimension * dimension + super().words(dimension, size)

    def blank(self, dimension: int, size: int, lower: float, upper: float) -> Cmaes:
        rates = make_rates(dimension, size, self.parent_fraction, self.active)
        terms = len(rates.weights) + 1
        return Cmaes.blank(
            dimension,
            1,
            size + 1,
            lower,
            upper,
            initial_sigma=self.initial_sigma * (upper - lower),
            tracker_sigma=self.tracker_sigma,
            keep_best_mean=self.keep_best_mean,
            rates=rates,
            covariance=blank_covariance(dimension),
            steps=zeros(dimension, size + 1),
            squared_norms=zeros(size + 1),
            ranking=zeros(size),
            terms=zeros(terms, dimension),
            term_weights=zeros(terms),
            multipliers=zeros(dimension, 2 * terms),
            **dict.fromkeys(("mean", "p_sigma", "p_c", "y_w", "z_w"), zeros(dimension)),
        )


SETTINGS = CmaesSettings
