"""Checks that users' own optimizers stay in the box. For the built-in ones, the tests do that."""

from collections.abc import Callable
from functools import cache
from typing import Any

from lsdop.engine.jit import compiled
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Matrix
from lsdop.errors import InputError
from lsdop.optimizers.population import Population


def confined(population: Population) -> Population:
    if type(population).__module__.startswith("lsdop."):
        return population
    cls: Any = type(population)
    return _confined_class(cls)(**population.fields())


@cache
def _confined_class(cls: Any) -> Any:
    propose, assess = cls.propose, cls.assess
    check_trials, check_members = (_box_check(cls.__name__, points) for points in ("trials", "members"))

    class Confined(cls):
        @compiled
        def propose(self, random: Random) -> None:
            propose(self, random)
            check_trials(self, self.trials, self.batch)

        @compiled
        def assess(self, values: Floats) -> None:
            check_members(self, self.members, self.size)
            assess(self, values)

    return Confined


def _box_check(name: str, kind: str) -> Callable[..., None]:
    message = (
        f"The optimizer {name} put one of its `{kind}` outside the box, or made it NaN: "
        "keep them within `self.lower` and `self.upper`, as `self.clamp` does."
    )

    @compiled
    def check(population: Population, points: Matrix, count: int) -> None:
        for j in range(len(points)):
            for individual in range(count):
                if not population.lower <= points[j, individual] <= population.upper:
                    raise InputError(message)

    return check
