"""What every optimizer shares. Matrices have a row per variable and a column, so a lane, per individual."""

from bisect import bisect_left
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, Field, model_validator

from lsdop import limits
from lsdop.engine.arrays import lanes_over
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import Lanes, any_lane, broadcast, greatest, where
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Matrix, Struct, zeros
from lsdop.engine.vectors import WORST, argmax, in_use, read_column, write_column
from lsdop.presets import load_preset, preset_names
from lsdop.settings import Settings, Whole

# Lengths in the configs are for a box of this range, as in Table I.
NOMINAL_RANGE = 100.0

Size = Annotated[Whole, Field(ge=1, le=limits.MAX_POPULATION)]
Sizes = Annotated[tuple[Size, ...], BeforeValidator(lambda v: v if isinstance(v, list | tuple) else (v,))]


class Population(Struct):
    """One population on one component, maximizing.

    The framework evaluates `members` and calls `assess` whenever their values are unknown. An iteration is
    `propose`, an evaluation of `trials`, and `select`. A trial that a change cut off has the value WORST.
    """

    lower: float
    upper: float
    size: int  # of `members`
    batch: int  # the number of `trials`
    value: float  # of `best`
    best: Floats  # g* in the paper
    members: Matrix
    fitness: Floats
    trials: Matrix

    @classmethod
    def blank(cls, dimension: int, size: int, batch: int, lower: float, upper: float, **own: Any) -> Self:
        """`own` gives the fields that the optimizer adds."""
        arrays = {"best": zeros(dimension), "fitness": zeros(size)}
        matrices = {"members": zeros(dimension, size), "trials": zeros(dimension, batch)}
        return cls(lower=lower, upper=upper, size=size, batch=batch, **arrays, **matrices | own)

    @compiled
    def forget(self) -> None:
        """Reset the optimizer's own state, as for a new population."""

    @compiled
    def relocate(self) -> None:
        """Update the optimizer's own state after `members` were moved from outside."""

    @compiled
    def propose(self, random: Random) -> None:
        """Fill `trials`."""
        raise NotImplementedError

    @inlined
    def select(self, values: Floats) -> bool:
        """Learn from the values of `trials`, and return whether `best` moved."""
        return self.keep_better(values)

    def allow_lag(self) -> None:
        """In Python: allow `select` to delay work.

        The framework then calls `catch_up` before reading `members`.
        """

    @inlined
    def catch_up(self) -> None:
        """Finish what `select` has put off until the next `propose`."""

    @compiled
    def restart(self, random: Random) -> None:
        """Spread the members uniformly over the box."""
        members, lower, extent = self.members, self.lower, self.upper - self.lower
        for j in range(len(members)):
            draws = random.uniforms(self.size)
            for part in lanes_over(self.size):
                members[j, part] = lower + extent * draws[part]
        self.value = WORST
        self.forget()
        self.relocate()

    @compiled
    def include(self, point: Floats) -> None:
        """Make `point` the first member."""
        write_column(point, self.members, 0)
        self.relocate()

    @compiled
    def scatter(self, shift: float, random: Random) -> None:
        """Eq. 22 of the paper: put one member on the best position, and the others around it."""
        for j in range(len(self.members)):
            draws = random.uniforms(self.size)
            for part in lanes_over(self.size):
                self.members[j, part] = self.clamp(self.best[j] + shift * (2.0 * draws[part] - 1.0))
        self.include(self.best)

    @compiled
    def assess(self, values: Floats) -> None:
        """Take the values of `members`."""
        for part in lanes_over(self.size):
            self.fitness[part] = values[part]
        leader, self.value = argmax(values, self.size)
        read_column(self.members, leader, self.best)

    @inlined
    def keep_better(self, values: Floats) -> bool:
        """Let each trial replace its member if it is better."""
        members, trials, fitness = self.members, self.trials, self.fitness
        for part in lanes_over(self.size):
            better = values[part] > fitness[part]
            fitness[part] = where(better, values[part], fitness[part])
            for j in range(len(members)):
                members[j, part] = where(better, trials[j, part], members[j, part])
        return self.update_best(values)

    @inlined
    def update_best(self, values: Floats) -> bool:
        leader, value = argmax(values, self.size)
        if value <= self.value:
            return False
        self.value = value
        read_column(self.trials, leader, self.best)
        return True

    @inlined
    def clamp(self, x: Lanes) -> Lanes:
        return min(max(x, self.lower), self.upper)

    @inlined
    def individuals(self) -> tuple[Matrix, int]:
        """The points whose spread is the population's diversity, and their number."""
        return self.members, self.size

    @compiled
    def has_converged(self, radius: float) -> bool:
        """Are all Euclidean distances between individuals below `radius`?"""
        points, count = self.individuals()
        for individual in range(count - 1):
            for part in lanes_over(count):
                squares = broadcast(0.0)
                for j in range(len(points)):
                    gap = points[j, part] - points[j, individual]
                    squares += gap * gap
                    # The sum only grows, so with many variables a partial sum often gives the answer early.
                    if j & 15 == 15 and any_lane(in_use(part, count) & (squares >= radius * radius)):
                        return False
                if any_lane(in_use(part, count) & (squares >= radius * radius)):
                    return False
        return True

    @inlined
    def has_settled(self, radius: float) -> bool:
        """Are all infinity-norm distances between individuals below `radius`?"""
        points, count = self.individuals()
        for j in range(len(points)):
            highest = lowest = broadcast(points[j, 0])
            for part in lanes_over(count):
                x = where(in_use(part, count), points[j, part], highest)
                highest, lowest = max(highest, x), min(lowest, x)
            if greatest(highest) + greatest(-lowest) >= radius:
                return False
        return True


class OptimizerSettings(Settings):
    """An optimizer's part of Table III. A subclass adds its parameters and `blank`."""

    group: ClassVar[str] = "optimizer"
    default_preset: ClassVar[str] = "pso"

    name: str
    method: str
    population: Sizes
    dimension_steps: tuple[Whole, ...] = ()
    single_population: Size

    def smallest_population(self) -> int:
        return 2

    def blank(self, dimension: int, size: int, lower: float, upper: float) -> Population:
        """A population that the framework copies and restarts."""
        raise NotImplementedError

    def words(self, dimension: int, size: int) -> int:
        """Roughly how many numbers a population holds. It is used to refuse sizes that would not fit."""
        return 3 * dimension * (size + 8)

    def size_at(self, dimension: int, tracking: bool) -> int:
        if not tracking:
            return self.single_population
        return self.population[min(bisect_left(self.dimension_steps, dimension), len(self.population) - 1)]

    @classmethod
    def _preset_under(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        method = str(values.get("method", values.get("name", cls.default_preset)))
        is_own = "method" in values and method.strip().lower() not in preset_names(cls.group)
        return {"name": method} if is_own else load_preset(cls.group, method)

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        steps = list(self.dimension_steps)
        if len(self.population) not in (1, len(steps) + 1) or steps != sorted(steps):
            raise ValueError(
                "optimizer.population should be one size, or a list with one more entry than the increasing  "
                f"optimizer.dimension_steps; they are {list(self.population)} and {steps}."
            )
        for key, size in [
            ("population", min(self.population)),
            ("single_population", self.single_population),
        ]:
            if size < self.smallest_population():
                raise ValueError(
                    f"optimizer.{key} is {size}, too small a population for {self.method} with these "
                    f"settings: give at least {self.smallest_population()}."
                )
        return self
