"""An evolution strategy on one peak, which also estimates how much it can still gain there.

A generation samples a mirrored pair along each axis of the metric. `steps` turns their values into a step, or
`averaging` does if noise hides what they show.
"""

import math

from lsdop.algorithms.race.generation import CENTER, SAMPLES, STRETCHED_NEWTON, Generation
from lsdop.algorithms.race.noise import NoiseEstimate
from lsdop.algorithms.race.rules import Rules
from lsdop.algorithms.race.shape import Shape, clear
from lsdop.engine.arrays import lanes_over
from lsdop.engine.elementary import scalar_exp, scalar_log
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import broadcast, first_lane, total, where
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Ints, Matrix, Struct
from lsdop.engine.vectors import in_use

UNKNOWN = math.inf
_LEAST_SIGMA, _GREATEST_SIGMA = 1e-15, 0.3  # as shares of `reach`
_VARIABLES_PER_AXIS = 16  # that a new axis is spread over
_DIAGONAL_REACH = 0.15  # of the box, so that few samples along one variable meet a fold
_WIDENING, _MOST_WIDENING = 1 / 3, 20.0
_PATIENCE = 7.0  # evaluations per variable before a lack of progress counts against a climber
_STUCK = 5.0  # in units of that
_VARIABLES_PER_MEMORY, _GENERATIONS_PER_MEMORY = 11.0, 25.0
_LOST, _RETURN_SIGMA = 10.0, 0.2  # how far below its best point, in spreads; and σ's share on going back
_VELOCITY_RATE, _VELOCITY_KEPT = 0.2, 0.85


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
        """Whether it has too many variables for a full metric."""
        return len(self.mean) > len(self.shape.axes[0])

    @inlined
    def reach(self, rules: Rules) -> float:
        """The box's diagonal in the variables of one axis."""
        share = _DIAGONAL_REACH if self.is_large() else math.sqrt(min(len(self.mean), _VARIABLES_PER_AXIS))
        return share * (rules.upper - rules.lower)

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
        return self.idle / (_PATIENCE * (len(self.mean) + 2) * self.memory())

    @inlined
    def memory(self) -> float:
        """The factor by which its patience and the path of its σ are longer than usual.

        It grows in a long climb in many variables. There a short path sees only the zigzag across a curved
        valley, and shrinks σ until ripples hold the climber.
        """
        most = 1.0 if self.is_large() else len(self.mean) / _VARIABLES_PER_MEMORY
        return max(min(self.age / _GENERATIONS_PER_MEMORY, most), 1.0)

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
        elif deficit > _LOST * self.spread:
            self.launch(_RETURN_SIGMA * self.sigma_at_best, rules)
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
            self.shape.combine(generation.step_of(trial), step)
            length *= generation.stretch if trial == STRETCHED_NEWTON else 1.0
        squares = broadcast(0.0)
        for part in lanes_over(len(step)):
            x, used = self.mean[part] + length * step[part], in_use(part, len(step))
            beyond = where(used, rules.overshoot(x), 0.0)
            step[part], squares = where(used, rules.fold(x), 0.0), squares + beyond * beyond
        if is_sample:
            generation.overshoots[k - SAMPLES] = total(squares) / (length * length)
        return step

    @compiled
    def write_axis_samples(self, count: int, generation: Generation, rules: Rules, points: Matrix) -> None:
        """A faster `sample` for a diagonal metric, where a sample differs from the mean in one variable."""
        center = self.sample(CENTER, generation, rules)
        for j in range(len(center)):
            for part in lanes_over(count):
                points[j, part] = center[j]
        for column in range(count):
            number = generation.cursor + column - SAMPLES
            j, sign = number >> 1, -1.0 if number & 1 else 1.0
            x = broadcast(self.mean[j] + self.sigma * (sign * self.shape.axes[j, 0]))
            points[j, column], beyond = first_lane(rules.fold(x)), first_lane(rules.overshoot(x)) / self.sigma
            generation.overshoots[number] = beyond * beyond

    @compiled
    def move(self, z: Floats, growth: float, generation: Generation, rules: Rules) -> None:
        """End a generation: step along the axes, update the metric, and multiply σ."""
        if generation.pairs() >= len(z) and not generation.uncertain:
            self.shape.secants.open(z, generation.gradient, self.sigma)
        self.shape.combine(z, generation.scratch)
        self.shift_mean(self.radius(), generation.scratch, rules)
        if generation.uncertain:
            rate = _VELOCITY_RATE * self.gain * self.radius()
            for part in lanes_over(len(z)):
                self.velocity[part] = _VELOCITY_KEPT * self.velocity[part] + rate * generation.scratch[part]
        self.spread, self.age = growth * generation.spread(), self.age + 1
        if rules.learn_shape and len(z) > 1:
            growth *= self._learn_metric(generation)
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

    @inlined
    def _learn_metric(self, generation: Generation) -> float:
        """Returns the axes' mean growth."""
        for pair in range(len(self.mean), generation.pairs()):
            a, b = generation.own_axes[pair], generation.partners[pair]
            self.shape.stretch(
                a, b, generation.cosines[pair], generation.sines[pair], generation.factors[pair]
            )
        return self.shape.learn(generation.factors, generation.c_1, generation.scratch)
