"""One generation of a climber: its samples, their values, and the derivatives that those give.

The samples are mirrored pairs around the climber's mean. The first d pairs lie along its d axes. Further
pairs fill a batch or average out noise, and each lies in the plane of two axes.
"""

import math

from lsdop.algorithms.race.shape import clear, dot
from lsdop.engine.arrays import lanes_over, start_of, window
from lsdop.engine.elementary import TINY, exp, log, scalar_log
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import WIDTH, broadcast, count_from, total, where
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Ints, Struct, zeros
from lsdop.engine.vectors import argsort, in_use

# The readings, in order. The first two are for noise and drift, like the one at `closing()`.
CONTEXT, REPEAT, CENTER, SAMPLES = range(4)
# The trials of steps, from `trials()` on.
RECOMBINATION, NEWTON, STRETCHED_NEWTON, QUASI_NEWTON = range(4)
_TRIALS = 4
LEAST_PAIRS_UNDER_NOISE = 6
_LEAST_ROWS, _MOST_ROWS, _CACHED_NUMBERS = 8, 64, 2**14
_FEW_VARIABLES = 64  # in more, some pair nearly always straddles a fold, whose valley must not count
_STRIDE = 1.8  # the recombination, in weighted means of the better half's steps
_LEAST_CURVATURE = 1 / 3  # as a share of the mean magnitude
_METRIC_RATE, _FAR = 0.4, 5.0  # the rate halves where the top is √5 σ away
_MOST_PAIRS_PER_AXIS = 4  # that teach the metric at the full rate; more would repeat what these tell
_OVERSHOOT_PENALTY = 15.0  # as a multiple of the values' spread, at an overshoot of σ
_RANK_ONE = 0.6  # as a share of CMA-ES's rate


class Generation(Struct):
    """Steps and derivatives are in terms of the climber's axes, with its σ as the unit of length."""

    samples: int
    cursor: int  # the next reading that is due
    stop: int  # the end of the readings that are due
    uncertain: bool  # it was planned for noise or drift
    readings: Floats
    overshoots: Floats  # of the samples beyond the folds, squared
    record: float  # the climber's best value
    earlier_record: float  # before this generation

    # The direction of each pair: cosine × its own axis + sine × its partner axis.
    own_axes: Ints
    partners: Ints
    cosines: Floats
    sines: Floats

    gradient: Floats
    curvatures: Floats  # per pair; positive on a peak
    steepness: float  # the gradient's length
    curvature: float  # the mean
    magnitude: float  # the mean of the absolute curvatures
    has_valley: bool  # both points of a pair beat the centre, which no single peak allows
    valleys: float  # a fading count of those inside the box, in all generations
    factors: Floats  # per pair, by which the metric is to grow in its direction
    recombination: Floats
    newton: Floats
    quasi_newton: Floats
    backtracks: int  # times that the quasi-Newton trial was shortened
    stretch: float  # the second Newton trial's length over the first's

    # CMA-ES's weights and rates, for `weighted_samples` samples.
    weighted_samples: int
    weights: Floats
    usual_step: float  # the recombination's length if the ranks are random
    c_sigma: float
    c_c: float
    c_1: float

    ranking: Ints
    order: Ints
    scores: Floats
    scratch: Floats

    @inlined
    def closing(self) -> int:
        """The place of the centre's reading after the samples."""
        return SAMPLES + self.samples

    @inlined
    def trials(self) -> int:
        return SAMPLES + self.samples + 1

    @inlined
    def pairs(self) -> int:
        return self.samples >> 1

    @inlined
    def are_on_axes(self, count: int) -> bool:
        """Whether the next `count` readings are all samples along single axes."""
        return SAMPLES <= self.cursor <= SAMPLES + min(self.samples, 2 * len(self.gradient)) - count

    @inlined
    def values(self) -> Floats:
        return window(self.readings, SAMPLES, len(self.readings) - SAMPLES)

    @inlined
    def step_of(self, trial: int) -> Floats:
        z = self.recombination if trial == RECOMBINATION else self.newton
        return self.quasi_newton if trial == QUASI_NEWTON else z

    @inlined
    def spread(self) -> float:
        """About the slope times σ, be the top far or near."""
        return self.steepness + 0.5 * max(self.curvature, 0.0)

    @compiled
    def add_samples(self, count: int, random: Random) -> None:
        """On a line, the new pairs get random lengths. Otherwise they get random directions."""
        d, first = len(self.gradient), (self.samples + 1) >> 1
        self.samples, self.stop = self.samples + count, self.stop + count
        for pair in range(first, (self.samples + 1) >> 1):
            draws = random.uniforms(2)
            tangent = (0.3 + 0.25 * draws[0]) if d > 1 else 0.0  # of half the angle
            scale = 1.0 / (1.0 + tangent * tangent)
            self.partners[pair] = (pair + 1 + int(draws[1] * (d - 1))) % d
            self.cosines[pair] = 2.0 * scale - 1.0 if d > 1 or self.uncertain else draws[0]
            self.sines[pair] = (-2.0 if (pair // d) & 1 else 2.0) * tangent * scale

    @inlined
    def add_direction(self, pair: int, length: float, z: Floats) -> None:
        z[self.own_axes[pair]] += length * self.cosines[pair]
        z[self.partners[pair]] += length * self.sines[pair]

    @compiled
    def differentiate(self) -> None:
        """The gradient and the curvatures. An axis without a pair gets no slope and the mean curvature."""
        center, values, d = self.readings[CENTER], self.values(), len(self.gradient)
        pairs = self.pairs() if d > 1 or self.uncertain else 1
        curvature, magnitude, self.has_valley = 0.0, 0.0, False
        clear(self.gradient)
        for pair in range(pairs):
            ahead, behind = values[2 * pair], values[2 * pair + 1]
            self._fit_slope(pair, 0.5 * (ahead - behind))
            self.curvatures[pair] = h = (center - ahead) + (center - behind)
            curvature, magnitude = curvature + h, magnitude + abs(h)
            if min(ahead, behind) > center:
                inside = self.overshoots[2 * pair] + self.overshoots[2 * pair + 1] == 0.0
                self.valleys += inside
                if inside or d <= _FEW_VARIABLES:
                    self.has_valley = True
        self.curvature, self.magnitude = curvature / pairs, magnitude / pairs
        for pair in range(pairs, d):
            self.curvatures[pair] = self.curvature
        self.steepness = math.sqrt(dot(self.gradient, self.gradient))

    @inlined
    def _fit_slope(self, pair: int, slope: float) -> None:
        """Kaczmarz's method, with the weights of a running mean over each d pairs."""
        g, d = self.gradient, len(self.gradient)
        if pair < d:
            g[pair] = slope
        else:
            known = self.cosines[pair] * g[self.own_axes[pair]] + self.sines[pair] * g[self.partners[pair]]
            self.add_direction(pair, (slope - known) / (1 + pair // d), g)

    @compiled
    def balance(self, pace: float, is_trusted: bool) -> None:
        """Factors that even out the curvatures, as in the Hessian Estimation Evolution Strategy.

        Far from the top, the curvatures are those of the slope's ripples and kinks. There they count for
        less, unless they are trusted.
        """
        distance = self.steepness / self.curvature if self.curvature > 0.0 and not is_trusted else 0.0
        count, logs = max(self.pairs(), len(self.gradient)), broadcast(0.0)
        rate = pace * _METRIC_RATE / (1.0 + distance * distance / _FAR)
        rate *= min(1.0, _MOST_PAIRS_PER_AXIS * len(self.gradient) / count)
        for part in lanes_over(count):
            ratio = self.curvatures[part] / self.magnitude if self.magnitude > 0.0 else broadcast(1.0)
            self.factors[part] = where(in_use(part, count), log(max(ratio, _LEAST_CURVATURE)), 0.0)
            logs += self.factors[part]
        mean = total(logs) / count
        for part in lanes_over(count):
            self.factors[part] = exp(0.5 * rate * (mean - self.factors[part]))

    @compiled
    def spare_far_variables(self) -> None:
        """In a diagonal metric, slow the update of each variable that is far from its own top.

        A steep variable would otherwise get such short steps that it could never reach its top.
        """
        for part in lanes_over(len(self.gradient)):
            distance = min(abs(self.gradient[part]) / max(abs(self.curvatures[part]), TINY), 1e100)
            self.factors[part] = exp(log(self.factors[part]) / (1.0 + distance * distance / _FAR))

    @compiled
    def recombine(self) -> None:
        """Samples beyond a fold rank low, or its mirror image of the landscape would hold the mean there."""
        values, penalty = self.values(), _OVERSHOOT_PENALTY * (self.steepness + self.magnitude)
        # More steps of one length would not tell whether σ is too large.
        count = min(self.samples, 2 * len(self.gradient))
        if self.weighted_samples != count:
            self._set_weights(count)
        for k in range(self.samples):
            self.scores[k] = values[k] - penalty * self.overshoots[k]
        argsort(self.scores, count, self.ranking)
        clear(self.recombination)
        for rank in range(count >> 1):
            k = self.ranking[rank]
            self.add_direction(
                k >> 1, (-_STRIDE if k & 1 else _STRIDE) * self.weights[rank], self.recombination
            )

    @compiled
    def _set_weights(self, n: int) -> None:
        d, parents = len(self.gradient), n >> 1
        top, sums = scalar_log(parents + 0.5), broadcast(0.0)
        for part in lanes_over(len(self.weights)):
            self.weights[part] = where(in_use(part, parents), top - log(count_from(start_of(part) + 1)), 0.0)
            sums += self.weights[part]
        for part in lanes_over(parents):
            self.weights[part] *= 1.0 / total(sums)
        # Mirrored steps cancel in part, which makes them count as a larger number of independent ones.
        mu_eff = (n - 1) / (n * dot(self.weights, self.weights) - 1)
        self.weighted_samples, self.usual_step = n, _STRIDE / math.sqrt(mu_eff)
        self.c_sigma, self.c_c = (mu_eff + 2) / (d + mu_eff + 5), 4 / (d + 4)
        self.c_1 = _RANK_ONE * n / ((d + 1.3) * (d + 1.3) + mu_eff)

    @compiled
    def repel(self, penalty: float) -> None:
        """Fit the gradient again, with a penalty on samples beyond a fold."""
        values = self.values()
        for pair in range(self.pairs()):
            overshoot = math.sqrt(self.overshoots[2 * pair]) - math.sqrt(self.overshoots[2 * pair + 1])
            self._fit_slope(pair, 0.5 * (values[2 * pair] - values[2 * pair + 1] - penalty * overshoot))

    @compiled
    def pool_curvatures(self, curvature: float) -> None:
        """Put a better estimate in place of the mean curvature, and keep each pair's deviation from it."""
        for pair in range(max(self.pairs(), len(self.gradient))):
            self.curvatures[pair] = curvature + min(self.curvatures[pair] - self.curvature, 2.0 * curvature)
        self.curvature = self.magnitude = curvature

    @compiled
    def is_even(self, least_share: float) -> bool:
        """Whether every axis has this share of the mean curvature."""
        for axis in range(len(self.gradient)):  # noqa: SIM110
            if not self.curvatures[axis] > least_share * self.curvature:
                return False
        return True

    @compiled
    def are_tied(self) -> bool:
        """Whether all samples have one value."""
        values = self.values()
        for k in range(1, self.samples):  # noqa: SIM110
            if values[k] != values[0]:
                return False
        return True

    @compiled
    def clip_outliers(self, reach: float) -> tuple[float, float, float]:
        """Keep the values within `reach` interquartile ranges. Returns their median and both ranges."""
        values, order, last = self.values(), self.ranking, self.samples - 1
        argsort(values, self.samples, order)
        high, low = values[order[self.samples >> 2]], values[order[last - (self.samples >> 2)]]
        # Where most values tie, as wins and losses do, the others are the signal.
        if high > low:
            for k in range(self.samples):
                values[k] = min(max(values[k], low - reach * (high - low)), high + reach * (high - low))
        middle = 0.5 * (values[order[last >> 1]] + values[order[self.pairs()]])
        return middle, high - low, values[order[0]] - values[order[last]]

    @inlined
    def remove_trend(self) -> None:
        """Under drift: bring all readings to the time of the closing one."""
        last = self.closing()
        trend = (self.readings[last] - self.readings[CENTER]) / (last - CENTER)
        for k in range(last):
            self.readings[k] += trend * (last - k)


def rows_at_once(d: int) -> int:
    """For points of d variables: so many that they stay in the processor's cache."""
    return min(max(_CACHED_NUMBERS // d & -_LEAST_ROWS, _LEAST_ROWS), _MOST_ROWS)


def columns_for(d: int, batch: int) -> int:
    """The most points that a group of d variables asks for at once."""
    return max(min(2 * max(d, LEAST_PAIRS_UNDER_NOISE) + 6, rows_at_once(d)), batch)


def blank_generation(d: int, batch: int) -> Generation:
    pairs = max(d, LEAST_PAIRS_UNDER_NOISE) + (batch + 1) // 2
    axes = [pair % d for pair in range(pairs)]
    vectors = ("gradient", "recombination", "newton", "quasi_newton", "order", "scratch")
    generation = Generation(
        readings=zeros(SAMPLES + 2 * pairs + 1 + _TRIALS + WIDTH),
        **dict.fromkeys(("own_axes", "partners", "cosines", "sines"), zeros(pairs)),
        **dict.fromkeys(("curvatures", "factors", "weights"), zeros(pairs)),
        **dict.fromkeys(("overshoots", "ranking", "scores"), zeros(2 * pairs)),
        **dict.fromkeys(vectors, zeros(d)),
    )
    generation.own_axes, generation.partners, generation.cosines = axes, axes, 1.0
    return generation
