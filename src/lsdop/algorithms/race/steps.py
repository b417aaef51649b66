"""How a climber chooses its step from a generation whose readings it can trust.

The ranks of the samples give a recombination, which copes with ripples, plateaus and penalties. Their slopes
and curvatures give a Newton step, and the last few gradients a quasi-Newton step. Each is tried, and the best
is taken.
"""

import math

from lsdop.algorithms.race.climber import Climber
from lsdop.algorithms.race.generation import (
    CENTER,
    NEWTON,
    QUASI_NEWTON,
    RECOMBINATION,
    SAMPLES,
    STRETCHED_NEWTON,
    Generation,
)
from lsdop.algorithms.race.rules import Rules
from lsdop.algorithms.race.shape import accumulate, clear, dot, scale_by
from lsdop.engine.arrays import lanes_over
from lsdop.engine.elementary import scalar_exp
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import where
from lsdop.engine.structs import Floats
from lsdop.engine.vectors import argmax, copy_vector

_NOT_TRIED = -math.inf  # the value of a step that is taken without a trial
_PATH_GAIN = 1.6  # over the usual rate of cumulative step-size adaptation
_PATH_BIAS = 0.135  # makes σ shrink under random selection, as among ripples
_MOST_EXCESS = 0.3  # of a long path's length, so that σ does not grow in bursts
_LONGEST_NEWTON, _LONGER = 4.0, 1.6  # in σ; and the second trial's length over the first's
# Armijo's condition: the share of what the gradient promises, for a Newton and for a quasi-Newton step.
_SUFFICIENT_GAIN, _SUFFICIENT_QUASI_GAIN = 0.3, 0.1
# After a Newton step, σ goes toward this range of multiples of its length, by a factor within the next two.
_NARROWEST, _WIDEST = 0.55, 2.2
_MOST_SHRINKING, _MOST_GROWTH = 0.48, 2.0
_BOLD_SHRINKING, _LINE_SHRINKING = 0.4, 0.3
_VALLEY_AGE = 30  # generations; a shorter climb does better with its metric alone than with L-BFGS
_QUASI_SIGMA = 0.3  # as a share of a quasi-Newton step, since that step needs exact slopes
_PACE_AMONG_RIPPLES = 0.25  # of the metric's update
_EVEN = 0.5  # the least curvature over the mean, for a Newton step to be taken untried
# With a diagonal metric, each sample moves one variable, and a trial costs little beside a generation.
_DIAGONAL_PACE, _DIAGONAL_SIGMA, _DIAGONAL_SHRINKING = 0.15, 4.0, 0.7
_LONGEST_PER_VARIABLE, _SHORTER = 8.0, 0.4
_BACKTRACKING, _MOST_BACKTRACKS = 0.3, 8


@compiled
def plan_step(climber: Climber, generation: Generation, rules: Rules, untried: bool) -> bool:
    """Once the pairs are differentiated. Returns True if it has moved, and False if it needs trials."""
    on_line, is_large = len(climber.mean) == 1, climber.is_large()
    generation.balance(rules.learn_shape * _metric_pace(climber, generation), is_large)
    if is_large:
        generation.spare_far_variables()
    generation.recombine()
    if generation.are_tied() and generation.curvature >= 0.0:
        _rescale(climber, generation, rules)
        return True
    if on_line:
        _select_on_line(generation)
    climber.shape.secants.close(generation.gradient, climber.sigma, generation.pairs())
    if not (rules.newton_step and generation.steepness > 0.0 and _may_leap(climber, generation)):
        _recombine(climber, generation, rules, _NOT_TRIED)
        return True
    tries_secants = not untried and _aim_by_secants(climber, generation, rules)
    length = _aim_per_variable(generation) if is_large else _aim(climber, generation)
    if untried:
        failed = climber.risked and generation.readings[CENTER] < generation.earlier_record
        if not failed and generation.is_even(_EVEN) and length < _WIDEST:
            _leap(climber, generation, rules, 1.0, _NOT_TRIED)
        else:
            _recombine(climber, generation, rules, _NOT_TRIED)
        return True
    generation.cursor = generation.trials() + (NEWTON if on_line else RECOMBINATION)
    generation.stop = generation.trials() + (QUASI_NEWTON if tries_secants else STRETCHED_NEWTON) + 1
    return False


@compiled
def choose_step(climber: Climber, generation: Generation, rules: Rules) -> bool:
    """Once the trials have values. Returns False if it needs another."""
    readings, first = generation.readings, generation.trials()
    plain, stretched = readings[first + NEWTON], readings[first + STRETCHED_NEWTON]
    value, stretch = max(plain, stretched), generation.stretch if stretched > plain else 1.0
    if generation.stop > first + QUASI_NEWTON:
        quasi_value, promise = (
            readings[first + QUASI_NEWTON],
            dot(generation.gradient, generation.quasi_newton),
        )
        has_overshot = quasi_value - readings[CENTER] < _SUFFICIENT_QUASI_GAIN * promise
        has_won = quasi_value > max(value, readings[first + RECOMBINATION]) and not has_overshot
        if not climber.is_large():
            climber.shape.secants.review(has_won, has_overshot)
        elif has_overshot and generation.backtracks < _MOST_BACKTRACKS:
            scale_by(_BACKTRACKING, generation.quasi_newton)
            generation.cursor, generation.backtracks = first + QUASI_NEWTON, generation.backtracks + 1
            return False
        if has_won:
            _follow_secants(climber, generation, rules, quasi_value, promise)
            return True
    promise = stretch * dot(generation.gradient, generation.newton)
    is_sufficient = climber.bold or value - readings[CENTER] > _SUFFICIENT_GAIN * promise
    if value > readings[first + RECOMBINATION] and is_sufficient:
        _leap(climber, generation, rules, stretch, value)
    else:
        _recombine(climber, generation, rules, readings[first + RECOMBINATION])
    return True


@inlined
def _metric_pace(climber: Climber, generation: Generation) -> float:
    """Curvatures among ripples are mostly noise, which a long climb would pile up in the metric."""
    if climber.is_large():
        return _DIAGONAL_PACE
    if climber.memory() == 1.0:
        return 1.0
    return 0.0 if generation.curvature <= 0.0 else _PACE_AMONG_RIPPLES if generation.has_valley else 1.0


@inlined
def _may_leap(climber: Climber, generation: Generation) -> bool:
    """Among ripples a Newton step would settle on the nearest one."""
    return not generation.has_valley or climber.bold or len(climber.mean) == 1 or climber.is_large()


@inlined
def _select_on_line(generation: Generation) -> None:
    """With one variable, the recombination is the best of the points."""
    readings, k = generation.readings, argmax(generation.scores, generation.samples)[0]
    is_better = generation.scores[k] > readings[CENTER]
    length = -generation.cosines[k >> 1] if k & 1 else generation.cosines[k >> 1]
    generation.recombination[0] = length if is_better else 0.0
    readings[generation.trials() + RECOMBINATION] = readings[SAMPLES + k if is_better else CENTER]


@inlined
def _aim(climber: Climber, generation: Generation) -> float:
    """The Newton step in the updated metric, within a trust region. Returns its length."""
    newton, step = generation.newton, generation.scratch
    for part in lanes_over(len(newton)):
        factor = generation.factors[part]
        newton[part] = generation.gradient[part] / generation.steepness * factor * factor
    climber.shape.combine(newton, step)
    length = _LONGEST_NEWTON / max(math.sqrt(dot(step, step)), 1e-6)
    if generation.curvature > 0.0:
        length = min(length, generation.steepness / generation.curvature)
    scale_by(length, newton)
    # On a line whose centre is best, the second trial is where a kink would be.
    generation.stretch = 1.0 / (length + 0.5) if len(newton) == 1 and length < 0.5 else _LONGER
    return length


@inlined
def _aim_per_variable(generation: Generation) -> float:
    """Each variable's own Newton step, as in Jacobi's method. Returns their typical length."""
    newton, gradient = generation.newton, generation.gradient
    for part in lanes_over(len(newton)):
        curvature = max(abs(generation.curvatures[part]), abs(gradient[part]) / _LONGEST_PER_VARIABLE)
        newton[part] = where(curvature > 0.0, gradient[part] / curvature, 0.0)
    generation.stretch = _SHORTER
    return math.sqrt(dot(newton, newton) / len(newton))


@compiled
def _aim_by_secants(climber: Climber, generation: Generation, rules: Rules) -> bool:
    """The quasi-Newton step. Returns False if there is none to try."""
    secants, sigma, z = climber.shape.secants, climber.sigma, generation.quasi_newton
    is_in_valley = climber.is_large() or (generation.curvature > 0.0 and climber.age >= _VALLEY_AGE)
    if not (rules.quasi_newton and is_in_valley and secants.is_due()):
        return False
    copy_vector(generation.gradient, z)
    scale_by(secants.trust / sigma, z)
    secants.newton_step(
        z, secants.inverse_curvature() if climber.is_large() else sigma * sigma / generation.curvature
    )
    scale_by(1.0 / sigma, z)
    generation.backtracks = 0
    return True


@compiled
def _leap(climber: Climber, generation: Generation, rules: Rules, stretch: float, value: float) -> None:
    z = generation.newton
    scale_by(stretch, z)
    length = math.sqrt(dot(z, z))
    growth = _adapt_paths(climber, generation, z, max(length, generation.usual_step))
    length *= _share_of_a_sample(climber)
    if _WIDEST * length < 1.0:
        limit = _LINE_SHRINKING if len(z) == 1 else _BOLD_SHRINKING if climber.bold else _MOST_SHRINKING
        growth = min(growth, max(_WIDEST * length, limit))
    elif _NARROWEST * length > 1.0:
        growth = max(growth, min(_NARROWEST * length, _MOST_GROWTH))
    climber.deficit, climber.risked = generation.record - value, value == _NOT_TRIED
    climber.move(z, growth, generation, rules)


@compiled
def _follow_secants(
    climber: Climber, generation: Generation, rules: Rules, value: float, promise: float
) -> None:
    z = generation.quasi_newton
    length = math.sqrt(dot(z, z))
    _adapt_paths(climber, generation, z, max(length, generation.usual_step))
    growth = min(max(_QUASI_SIGMA * length * _share_of_a_sample(climber), _MOST_SHRINKING), _MOST_GROWTH)
    climber.deficit, climber.risked = generation.record - value, False
    climber.move(z, growth, generation, rules)
    # In a valley, far more is to be gained than the samples show.
    climber.spread = max(climber.spread, 0.5 * promise)


@compiled
def _recombine(climber: Climber, generation: Generation, rules: Rules, value: float) -> None:
    z = generation.recombination
    growth = _adapt_paths(climber, generation, z, generation.usual_step)
    if climber.is_large() and not generation.has_valley:
        growth = min(growth, _DIAGONAL_SHRINKING)
    if len(z) == 1:
        growth = 1.0 if abs(z[0]) == 1.0 else _LINE_SHRINKING
        value = generation.readings[generation.trials() + RECOMBINATION]
    climber.deficit, climber.risked = generation.record - value, False
    climber.move(z, growth, generation, rules)


@compiled
def _rescale(climber: Climber, generation: Generation, rules: Rules) -> None:
    """Tied samples show no direction. Narrow σ if the centre is above them, and widen it on a plateau."""
    sigma, spread, is_flat = climber.sigma, climber.spread, generation.curvature == 0.0
    climber.deficit, climber.risked = generation.record - generation.readings[CENTER], False
    clear(generation.newton)
    climber.move(generation.newton, _MOST_GROWTH if is_flat else _LINE_SHRINKING, generation, rules)
    if is_flat and climber.sigma > sigma:
        climber.spread = spread / _MOST_GROWTH


@inlined
def _share_of_a_sample(climber: Climber) -> float:
    """What the length of a step counts for beside σ."""
    return _DIAGONAL_SIGMA / math.sqrt(len(climber.mean)) if climber.is_large() else 1.0


@inlined
def _adapt_paths(climber: Climber, generation: Generation, z: Floats, unit: float) -> float:
    """Returns σ's growth by cumulative step-size adaptation."""
    shape, usual = climber.shape, generation.c_sigma
    rate = usual / climber.memory()
    accumulate(shape.p_c, generation.c_c, z, math.sqrt(dot(z, z)))
    excess = accumulate(shape.p_sigma, rate, z, unit) - (1.0 - 0.25 / len(z) + _PATH_BIAS)
    excess = min(excess, _MOST_EXCESS) if rate < usual else excess
    return min(scalar_exp(_PATH_GAIN * math.sqrt(rate * usual) / (1.0 + usual) * excess), _MOST_GROWTH)
