"""An evolution strategy on one peak, which also estimates how much it can still gain there.

A generation samples a mirrored pair along each axis of the metric. The pairs' ranks give a recombination,
their differences a gradient, and their sums the curvatures. Those teach the metric, and turn the gradient
into a Newton step. The mean takes that step if it proves the better one.
"""

import math

from lsdop.algorithms.race.generation import CENTER, SAMPLES, TRIALS, Generation
from lsdop.algorithms.race.noise import NoiseEstimate
from lsdop.algorithms.race.rules import Rules
from lsdop.algorithms.race.shape import Shape, accumulate, clear, dot, scale_by
from lsdop.engine.arrays import lanes_over
from lsdop.engine.elementary import scalar_exp, scalar_log
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import broadcast, total, where
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Ints, Struct
from lsdop.engine.vectors import argmax, copy_vector, in_use

UNKNOWN = math.inf
_LEAST_SIGMA, _GREATEST_SIGMA = 1e-15, 0.3  # as shares of `reach`
_VARIABLES_PER_AXIS = 16  # that a new axis is spread over
_WIDENING, _MOST_WIDENING = 1 / 3, 20.0
_PATIENCE = 7.0  # evaluations per variable before a lack of progress counts against a climber
_STUCK = 5.0  # in units of that
_PATH_GAIN = 1.6  # over the usual rate of cumulative step-size adaptation
_PATH_BIAS = 0.135  # makes σ shrink under random selection, as among ripples
_LONGEST_NEWTON, _LONGER = 4.0, 1.6  # in σ; and the second trial's length over the first's
_SUFFICIENT_GAIN = 0.3  # Armijo's condition: the share of what the gradient promises
# After a Newton step, σ goes toward this range of multiples of its length, by a factor within the next two.
_NARROWEST, _WIDEST = 0.55, 2.2
_MOST_SHRINKING, _MOST_GROWTH = 0.48, 2.0
_BOLD_SHRINKING, _LINE_SHRINKING = 0.4, 0.3
_LEAST_GAIN = 1e-6
_BACKTRACKING, _MOST_BACKTRACKS = 0.3, 8
_EVEN = 0.5  # the least curvature over the mean, for a Newton step to be taken untried


class Climber(Struct):
    sigma: float  # the length of a sample's step
    gain: float  # the share of a step that the mean takes: one, unless it averages noise out
    spread: float  # of the values that the next generation should see
    deficit: float  # of the mean's value against that of `best`, or UNKNOWN
    idle: int  # evaluations since `best` last moved
    age: int  # generations since the metric was relaxed
    outdated: bool  # the metric is of an earlier environment
    bold: bool  # it wants a rough idea of a peak soon, so any Newton step that wins will do
    risked: bool  # its last step was an untried Newton step
    sigma_at_best: float  # when `best` was found
    context_number: int  # `deficit` holds only until another group moves the context vector
    best: Floats  # in the box
    mean: Floats  # in the unfolded space
    velocity: Floats  # of the mean under drift, per generation
    shape: Shape
    noise: NoiseEstimate

    @compiled
    def launch(self, sigma: float, rules: Rules) -> None:
        """Begin a climb from `best`, in the metric that it has."""
        for j in range(len(self.mean)):
            self.mean[j] = rules.unfold(self.best[j])
        self.resume(sigma, rules)

    @compiled
    def resume(self, sigma: float, rules: Rules) -> None:
        """Begin a climb from the mean."""
        clear(self.shape.p_sigma)
        clear(self.shape.p_c)
        self.shape.secants.is_open = False
        self.sigma, self.gain = min(sigma, self.widest_sigma(rules)), 1.0
        self.deficit, self.idle, self.bold, self.risked = UNKNOWN, 0, False, False
        self.sigma_at_best = self.sigma

    @compiled
    def is_at_best(self, rules: Rules) -> bool:
        for j in range(len(self.mean)):  # noqa: SIM110
            if self.mean[j] != rules.unfold(self.best[j]):
                return False
        return True

    @inlined
    def is_large(self) -> bool:
        return len(self.mean) > len(self.shape.axes[0])

    @inlined
    def reach(self, rules: Rules) -> float:
        """The box's diagonal in the variables of one axis."""
        return (rules.upper - rules.lower) * (
            rules.knobs[47] if self.is_large() else math.sqrt(min(len(self.mean), _VARIABLES_PER_AXIS))
        )

    @inlined
    def widest_sigma(self, rules: Rules) -> float:
        return _GREATEST_SIGMA * self.reach(rules)

    @inlined
    def radius(self) -> float:
        """About how far the top is."""
        return self.gain * self.sigma

    @inlined
    def potential(self, optimism: float) -> float:
        """A generous guess at the gain that is left, which fades while none comes."""
        gain, overdue = optimism * self.spread, self.overdue()
        return gain * scalar_exp(1.0 - overdue) if overdue > 1.0 else gain

    @inlined
    def overdue(self) -> float:
        """The evaluations without progress, in units of its patience."""
        return self.idle / (_PATIENCE * (len(self.mean) + 2))

    @inlined
    def is_stuck(self) -> bool:
        return self.overdue() > _STUCK

    @inlined
    def prepare(self, generation: Generation, rules: Rules, random: Random) -> None:
        """Choose the axes of a generation."""
        if self.outdated and rules.learn_shape and len(self.mean) > 1:
            # A shift spans many lengths of the short axes, so the steps widen by a power of that number.
            widened = self.sigma * min(scalar_exp(_WIDENING * scalar_log(self.shape.relax())), _MOST_WIDENING)
            self.sigma, self.age = min(widened, self.widest_sigma(rules)), 0
        self.outdated = False
        self.shape.shuffle(generation.order, random)

    @compiled
    def confine(self, context: Floats, variables: Ints, half_step: Floats, rules: Rules) -> None:
        """Keep the mean and σ so near the context vector that no sample needs clipping."""
        for j in range(len(self.mean)):
            x, step = rules.unfold(context[variables[j]]), half_step[variables[j]]
            mean = min(max(self.mean[j], x - 0.5 * step), x + 0.5 * step)
            self.mean[j], self.deficit = mean, UNKNOWN
            self.sigma = min(self.sigma, (step - abs(mean - x)) / self.shape.longest_entry(j))

    @compiled
    def return_if_lost(self, generation: Generation, round_off: float, rules: Rules) -> None:
        """Go back to a best point that is far above all that it sees now, with steps for a narrower peak."""
        deficit = min(self.deficit, generation.record - generation.readings[CENTER])
        if deficit <= round_off:
            self.sigma_at_best = min(self.sigma_at_best, self.sigma)
        elif deficit > rules.knobs[25] * self.spread:
            self.launch(rules.knobs[26] * self.sigma_at_best, rules)
            self.spread, self.deficit = deficit, 0.0

    @compiled
    def sample(self, k: int, generation: Generation, rules: Rules) -> Floats:
        """The point of reading k. It is valid until the next call."""
        step, length, trial = generation.scratch, self.sigma, k - generation.trials()
        is_sample = SAMPLES <= k < generation.closing()
        if trial < 0:
            clear(step)
            if is_sample:
                pair, sign = (k - SAMPLES) >> 1, -1.0 if (k - SAMPLES) & 1 else 1.0
                self.shape.add_axis(generation.own_axes[pair], sign * generation.cosines[pair], step)
                if pair >= len(step):
                    self.shape.add_axis(generation.partners[pair], sign * generation.sines[pair], step)
        else:
            z = generation.recombination if trial == 0 else generation.newton
            self.shape.combine(generation.quasi_newton if trial == 3 else z, step)
            length *= generation.stretch if trial == 2 else 1.0
        squares = broadcast(0.0)
        for part in lanes_over(len(step)):
            x = self.mean[part] + length * step[part]
            beyond = where(in_use(part, len(step)), rules.overshoot(x), 0.0)
            step[part], squares = (
                where(in_use(part, len(step)), rules.fold(x), 0.0),
                squares + beyond * beyond,
            )
        if is_sample:
            generation.overshoots[k - SAMPLES] = total(squares) / (length * length)
        return step

    @compiled
    def plan_step(self, generation: Generation, rules: Rules, untried: bool) -> bool:
        """Once the pairs are differentiated. Returns True if it has moved, and False if it needs trials."""
        on_line, noise = len(self.mean) == 1, self.noise
        noise.is_averaging = noise.deviation > 0.0 and (self.gain < 1.0 or noise.hides(generation, rules))
        if noise.is_averaging:
            self._average(generation, rules)
            return True
        self.gain, noise.curvature = 1.0, generation.curvature
        generation.balance(
            rules.learn_shape * (rules.knobs[45] if self.is_large() else 1.0),
            self.is_large(),
            rules.knobs[52],
        )
        generation.recombine()
        if generation.are_tied() and generation.curvature >= 0.0:
            self._rescale(generation, rules)
            return True
        if on_line:
            self._select_on_line(generation)
        may_leap = rules.newton_step and generation.steepness > 0.0
        secants = self.shape.secants
        secants.is_open &= generation.pairs() >= len(self.mean)
        secants.close(generation.gradient, self.sigma)
        tries_secants = (
            may_leap
            and rules.knobs[37] > 0
            and not untried
            and (generation.curvature > 0.0 or self.is_large())
            and secants.is_due()
        )
        tries_secants = tries_secants and (rules.knobs[41] > 0 or not generation.has_valley)
        if not (
            may_leap
            and (self.bold or on_line or self.is_large() or tries_secants or not generation.has_valley)
        ):
            self._recombine(generation, rules, -UNKNOWN)
            return True
        length = self._aim(generation, rules)
        if untried:
            failed = self.risked and generation.readings[CENTER] < generation.earlier_record
            if not failed and generation.is_even(rules.knobs[20]) and length < _WIDEST:
                self._leap(generation, rules, 1.0, -UNKNOWN)
            else:
                self._recombine(generation, rules, -UNKNOWN)
            return True
        generation.cursor, generation.stop = generation.trials() + int(on_line), generation.trials() + 3
        if tries_secants:
            copy_vector(generation.gradient, generation.quasi_newton)
            scale_by(secants.trust / self.sigma, generation.quasi_newton)
            guess = self.sigma * self.sigma / generation.curvature
            if self.is_large() or rules.knobs[50] > 0:
                guess = secants.inverse_curvature()
            secants.newton_step(generation.quasi_newton, guess)
            scale_by(1.0 / self.sigma, generation.quasi_newton)
            generation.stop, generation.backtracks = generation.stop + 1, 0
        return False

    @compiled
    def choose_step(self, generation: Generation, rules: Rules) -> bool:
        """Once the trials have values. Returns False if it needs another."""
        readings, first = generation.readings, generation.trials()
        stretch = generation.stretch if readings[first + 2] > readings[first + 1] else 1.0
        value, promise = (
            max(readings[first + 1], readings[first + 2]),
            stretch * dot(generation.gradient, generation.newton),
        )
        if generation.stop == first + TRIALS:
            quasi_value, quasi_promise = (
                readings[first + 3],
                dot(generation.gradient, generation.quasi_newton),
            )
            has_overshot = quasi_value - readings[CENTER] < rules.knobs[38] * quasi_promise
            has_won = quasi_value > max(value, readings[first]) and not has_overshot
            if self.is_large() and has_overshot and generation.backtracks < _MOST_BACKTRACKS:
                scale_by(_BACKTRACKING, generation.quasi_newton)
                generation.cursor, generation.backtracks = first + 3, generation.backtracks + 1
                return False
            if not self.is_large():
                self.shape.secants.review(has_won, has_overshot, int(rules.knobs[39]))
            if has_won:
                self._follow_secants(generation, rules, quasi_value)
                return True
        may_leap = self.bold or len(self.mean) == 1 or self.is_large() or not generation.has_valley
        if (
            may_leap
            and value > readings[first]
            and (self.bold or value - readings[CENTER] > _SUFFICIENT_GAIN * promise)
        ):
            self._leap(generation, rules, stretch, value)
        else:
            self._recombine(generation, rules, readings[first])
        return True

    @compiled
    def move(self, z: Floats, growth: float, generation: Generation, rules: Rules) -> None:
        """End a generation: step along the axes, update the metric, and multiply σ."""
        if generation.pairs() >= len(z) and not generation.uncertain:
            self.shape.secants.open(z, generation.gradient, self.sigma)
        self.shape.combine(z, generation.scratch)
        self.shift_mean(self.radius(), generation.scratch, rules)
        if generation.uncertain:
            rate = rules.knobs[12] * self.gain * self.radius()
            for part in lanes_over(len(z)):
                self.velocity[part] = rules.knobs[13] * self.velocity[part] + rate * generation.scratch[part]
        self.spread, self.age = growth * generation.spread(), self.age + 1
        if rules.learn_shape and len(z) > 1:
            for pair in range(len(z), generation.pairs()):
                axes, factor = (
                    (generation.own_axes[pair], generation.partners[pair]),
                    generation.factors[pair],
                )
                self.shape.stretch(axes[0], axes[1], generation.cosines[pair], generation.sines[pair], factor)
            growth *= self.shape.learn(generation.factors, generation.c_1, generation.scratch)
        self.sigma *= growth
        reach = self.reach(rules)
        if self.sigma < _LEAST_SIGMA * reach:
            self.sigma, self.spread = _LEAST_SIGMA * reach, 0.0
        elif self.sigma > _GREATEST_SIGMA * reach:
            # An axis along which nothing changes grows without end, and would squeeze the others.
            self.sigma, self.outdated = _GREATEST_SIGMA * reach, self.age > 4 * len(z)

    @inlined
    def shift_mean(self, length: float, step: Floats, rules: Rules) -> None:
        """The mean stays between the folds, where the metric is not mirrored."""
        for part in lanes_over(len(step)):
            x = rules.reflect(self.mean[part] + length * step[part])
            self.mean[part] = where(in_use(part, len(step)), x, 0.0)

    @compiled
    def settle_on_mean(self, rules: Rules, drifting: bool) -> None:
        """After an uncertain generation, the estimate of the top is the mean and not the luckiest sample.

        The less one step counts, the more of the past means are averaged (Polyak and Ruppert).
        """
        if drifting:
            self.shift_mean(1.0, self.velocity, rules)
        share = 1.0 if drifting else min(rules.knobs[2] * self.gain, 1.0)
        for part in lanes_over(len(self.mean)):
            x = (1.0 - share) * self.best[part] + share * rules.fold(self.mean[part])
            self.best[part] = where(in_use(part, len(self.mean)), min(max(x, rules.lower), rules.upper), 0.0)
        self.deficit = UNKNOWN

    @compiled
    def _average(self, generation: Generation, rules: Rules) -> None:
        """Take a share of the Newton step. Steps that agree raise the share, and steps that cancel lower it."""
        z, noise, k, root = generation.newton, self.noise, rules.knobs, math.sqrt(len(self.mean))
        curvature = noise.smooth_curvature(generation.curvature, min(k[3] * self.gain, 0.3))
        # Noise alone must not move the mean far.
        self.gain = max(min(self.gain, k[30] * curvature / (root * noise.deviation)), 0.5 * self.gain)
        generation.repel(k[32] * curvature)
        copy_vector(generation.gradient, z)
        scale_by(1.0 / max(curvature, self.gain * generation.steepness / k[4]), z)
        rate, length = min(k[5] * self.gain, 0.5), math.sqrt(dot(z, z))
        usual = k[56] * root * noise.deviation / curvature
        path = accumulate(self.shape.p_sigma, rate, z, length) if length > usual else 1.0
        clear(self.shape.p_c)
        generation.pool_curvatures(max(curvature, k[6] * noise.deviation))
        generation.balance(
            k[7] * scalar_exp(k[8] * scalar_log(self.gain)) if rules.learn_shape else 0.0, True, 2.0
        )
        wanted = k[9] * root * scalar_exp(k[10] * scalar_log(self.gain)) * noise.deviation
        growth = 1.0 + min(k[11] * self.gain, k[33]) * min(max(1.0 - noise.curvature / wanted, -k[34]), 1.0)
        sigma = self.sigma
        self.move(z, growth, generation, rules)
        self.sigma = min(self.sigma, k[31] * self.widest_sigma(rules))
        self.spread = self.gain * self.gain * curvature
        noise.curvature *= self.sigma / sigma
        excess = min(path * path - 1.0 - k[15], 2.0)
        self.gain = min(max(self.gain * scalar_exp(k[14] * rate * excess), _LEAST_GAIN), 1.0)

    @compiled
    def _rescale(self, generation: Generation, rules: Rules) -> None:
        """Tied samples show no direction. Narrow σ if the centre is above them, and widen it on a plateau."""
        sigma, spread, is_flat = self.sigma, self.spread, generation.curvature == 0.0
        self.deficit, self.risked = generation.record - generation.readings[CENTER], False
        clear(generation.newton)
        self.move(generation.newton, _MOST_GROWTH if is_flat else _LINE_SHRINKING, generation, rules)
        if is_flat and self.sigma > sigma:
            self.spread = spread / _MOST_GROWTH

    @inlined
    def _select_on_line(self, generation: Generation) -> None:
        """With one variable, the recombination is the best of the points."""
        readings, k = generation.readings, argmax(generation.scores, generation.samples)[0]
        is_better = generation.scores[k] > readings[CENTER]
        length = -generation.cosines[k >> 1] if k & 1 else generation.cosines[k >> 1]
        generation.recombination[0] = length if is_better else 0.0
        readings[generation.trials()] = readings[SAMPLES + k if is_better else CENTER]

    @inlined
    def _aim(self, generation: Generation, rules: Rules) -> float:
        """The Newton step in the updated metric, within a trust region. Returns its length."""
        newton = generation.newton
        if self.is_large():
            for part in lanes_over(len(newton)):
                curvature = max(
                    abs(generation.curvatures[part]), abs(generation.gradient[part]) / rules.knobs[48]
                )
                newton[part] = where(curvature > 0.0, generation.gradient[part] / curvature, 0.0)
            generation.stretch = rules.knobs[49]
            return math.sqrt(dot(newton, newton) / len(newton))
        for part in lanes_over(len(newton)):
            factor = generation.factors[part]
            newton[part] = generation.gradient[part] / generation.steepness * factor * factor
        self.shape.combine(newton, generation.scratch)
        length = _LONGEST_NEWTON / max(math.sqrt(dot(generation.scratch, generation.scratch)), 1e-6)
        if generation.curvature > 0.0:
            length = min(length, generation.steepness / generation.curvature)
        scale_by(length, newton)
        # On a line whose centre is best, the second trial is where a kink would be.
        generation.stretch = 1.0 / (length + 0.5) if len(newton) == 1 and length < 0.5 else _LONGER
        return length

    @compiled
    def _leap(self, generation: Generation, rules: Rules, stretch: float, value: float) -> None:
        scale_by(stretch, generation.newton)
        length = math.sqrt(dot(generation.newton, generation.newton))
        growth = self._adapt_paths(generation, generation.newton, max(length, generation.usual_step))
        if self.is_large():
            # Each sample moves one variable, so σ follows the step's share of one.
            length *= rules.knobs[46] / math.sqrt(len(self.mean))
        if _WIDEST * length < 1.0:
            limit = (
                _LINE_SHRINKING if len(self.mean) == 1 else _BOLD_SHRINKING if self.bold else _MOST_SHRINKING
            )
            growth = min(growth, max(_WIDEST * length, limit))
        elif _NARROWEST * length > 1.0:
            growth = max(growth, min(_NARROWEST * length, _MOST_GROWTH))
        self.deficit, self.risked = generation.record - value, value == -UNKNOWN
        self.move(generation.newton, growth, generation, rules)

    @compiled
    def _follow_secants(self, generation: Generation, rules: Rules, value: float) -> None:
        """The step may be far longer than σ, which must stay short enough for exact slopes."""
        z = generation.quasi_newton
        length = math.sqrt(dot(z, z))
        self._adapt_paths(generation, z, max(length, generation.usual_step))
        length *= rules.knobs[46] / math.sqrt(len(z)) if self.is_large() else 1.0
        growth = min(max(rules.knobs[40] * length, _MOST_SHRINKING), _MOST_GROWTH)
        self.deficit, self.risked = generation.record - value, False
        promise = dot(generation.gradient, z)
        self.move(z, growth, generation, rules)
        self.spread = max(self.spread, rules.knobs[42] * promise)

    @compiled
    def _recombine(self, generation: Generation, rules: Rules, value: float) -> None:
        growth = self._adapt_paths(generation, generation.recombination, generation.usual_step)
        if self.is_large() and not generation.has_valley:
            growth = min(growth, rules.knobs[55])
        if len(self.mean) == 1:
            growth = 1.0 if abs(generation.recombination[0]) == 1.0 else _LINE_SHRINKING
            value = generation.readings[generation.trials()]
        self.deficit, self.risked = generation.record - value, False
        self.move(generation.recombination, growth, generation, rules)

    @inlined
    def _adapt_paths(self, generation: Generation, z: Floats, unit: float) -> float:
        """Returns σ's growth by cumulative step-size adaptation."""
        accumulate(self.shape.p_c, generation.c_c, z, math.sqrt(dot(z, z)))
        excess = accumulate(self.shape.p_sigma, generation.c_sigma, z, unit) - (
            1.0 - 0.25 / len(z) + _PATH_BIAS
        )
        return min(
            scalar_exp(_PATH_GAIN * generation.c_sigma / (1.0 + generation.c_sigma) * excess), _MOST_GROWTH
        )
