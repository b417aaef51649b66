"""How a climber steps when noise hides what one generation shows: by stochastic approximation.

The mean takes a share of each Newton step, its gain. Steps that agree raise the gain, and steps that cancel
lower it, which averages the noise out. Wide samples see the slope best, but on a skewed peak they mislead. So
σ is kept where the curvature is a multiple of the noise, and that multiple falls with the gain.

The constants were fitted together, on the problems of speed/noise.py with other seeds.
"""

import math

from lsdop.algorithms.race.climber import UNKNOWN, Climber
from lsdop.algorithms.race.generation import Generation
from lsdop.algorithms.race.rules import Rules
from lsdop.algorithms.race.shape import accumulate, clear, dot, scale_by
from lsdop.engine.arrays import lanes_over
from lsdop.engine.elementary import scalar_exp, scalar_log
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import where
from lsdop.engine.vectors import copy_vector, in_use

# Rates per generation, as multiples of the gain and at most the second number.
_CURVATURE_RATE, _PATH_RATE, _SIGMA_RATE, _POLYAK_RATE = (2.8, 0.3), (1.6, 0.5), (0.43, 0.11), (1.9, 1.0)
# A factor and a power of the gain: the curvature that σ aims at, in deviations × √d; and the metric's pace.
_WANTED_CURVATURE, _METRIC_PACE = (2.4, 0.55), (0.45, 0.69)
_LONGEST_STEP, _LONGEST_NOISE_STEP = 1.44, 0.35  # in σ
_NEGLIGIBLE_STEP = (
    0.12  # in units of what the noise causes; it would make the path of a sparse signal look straight
)
_GAIN_RATE, _GAIN_BIAS, _LEAST_GAIN = 0.88, 0.04, 1e-6
_WIDEST = 0.57  # as a share of the usual limit on σ, since samples beyond a fold mislead
_NARROWING = 0.9
_FOLD_PENALTY = 1.2  # in curvatures, at an overshoot of σ


@compiled
def average(climber: Climber, generation: Generation, rules: Rules) -> None:
    """End a generation with a share of its Newton step."""
    noise, z, sigma = climber.noise, generation.newton, climber.sigma
    curvature = noise.smooth_curvature(generation.curvature, _rate(_CURVATURE_RATE, climber.gain))
    noise_step = noise.deviation * math.sqrt(len(z)) / curvature
    climber.gain = gain = max(min(climber.gain, _LONGEST_NOISE_STEP / noise_step), 0.5 * climber.gain)

    # If all samples tie below the centre, as losses around a win do, they are too wide to show a slope.
    is_too_wide = generation.curvature > 0.0 and generation.are_tied()
    generation.repel(_FOLD_PENALTY * curvature)
    copy_vector(generation.gradient, z)
    scale_by(1.0 / max(curvature, gain * generation.steepness / _LONGEST_STEP), z)
    gain_growth = _follow_path(climber, generation, noise_step)
    generation.pool_curvatures(max(curvature, 2.0 * noise.deviation))
    generation.balance(rules.learn_shape * _power(_METRIC_PACE, gain), True)
    climber.move(z, _NARROWING if is_too_wide else _sigma_growth(climber), generation, rules)

    climber.sigma = min(climber.sigma, _WIDEST * climber.widest_sigma(rules))
    noise.curvature *= climber.sigma / sigma
    climber.spread = gain * gain * curvature
    climber.gain = min(max(gain * gain_growth, _LEAST_GAIN), 1.0)


@compiled
def settle_on_mean(climber: Climber, rules: Rules, drifting: bool) -> None:
    """Under noise or drift, the estimate of the top is the mean and not the luckiest sample.

    The less one step counts, the more of the past means are averaged (Polyak and Ruppert).
    """
    if drifting:
        climber.shift_mean(1.0, climber.velocity, rules)
    share, best = 1.0 if drifting else _rate(_POLYAK_RATE, climber.gain), climber.best
    for part in lanes_over(len(best)):
        x = (1.0 - share) * best[part] + share * rules.fold(climber.mean[part])
        best[part] = where(in_use(part, len(best)), min(max(x, rules.lower), rules.upper), 0.0)
    climber.deficit = UNKNOWN


@inlined
def _follow_path(climber: Climber, generation: Generation, noise_step: float) -> float:
    """Add the step to the evolution path, and return the gain's growth."""
    z, rate = generation.newton, _rate(_PATH_RATE, climber.gain)
    length = math.sqrt(dot(z, z))
    path = (
        accumulate(climber.shape.p_sigma, rate, z, length) if length > _NEGLIGIBLE_STEP * noise_step else 1.0
    )
    clear(climber.shape.p_c)
    return scalar_exp(_GAIN_RATE * rate * min(path * path - 1.0 - _GAIN_BIAS, 2.0))


@inlined
def _sigma_growth(climber: Climber) -> float:
    wanted = _power(_WANTED_CURVATURE, climber.gain) * math.sqrt(len(climber.mean)) * climber.noise.deviation
    return 1.0 + _rate(_SIGMA_RATE, climber.gain) * min(
        max(1.0 - climber.noise.curvature / wanted, -2.0), 1.0
    )


@inlined
def _rate(rule: tuple[float, float], gain: float) -> float:
    return min(rule[0] * gain, rule[1])


@inlined
def _power(rule: tuple[float, float], gain: float) -> float:
    return rule[0] * scalar_exp(rule[1] * scalar_log(gain))
