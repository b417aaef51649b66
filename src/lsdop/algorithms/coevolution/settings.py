"""The settings of Algorithm 2, and how its compiled state is built from them."""

from collections.abc import Sequence
from functools import cache
from typing import Any, ClassVar, Literal, Self

from pydantic import model_validator

from lsdop.algorithms.coevolution.loop import Coevolution
from lsdop.algorithms.coevolution.subproblem import SKETCHED_VARIABLES, Subproblem
from lsdop.algorithms.searcher import Searcher
from lsdop.engine.lanes import WIDTH
from lsdop.engine.structs import zeros
from lsdop.optimizers.own import confined
from lsdop.optimizers.population import NOMINAL_RANGE, OptimizerSettings
from lsdop.settings import FrameworkSettings, NonNegative, Positive

# Adding slots copies the whole state, so small populations start with many spare slots.
_SMALL_POPULATION_WORDS = 1024
_SLOTS_IF_SMALL, _SLOTS_IF_LARGE = 16, 4


class CoevolutionSettings(FrameworkSettings):
    """The switches of Table II and the common parameters of Table III."""

    uses_optimizer: ClassVar[bool] = True

    tracking: bool
    resource_allocation: bool
    r_deact: NonNegative
    initial_shift: Positive
    exclusion_factor: NonNegative
    convergence_factor: Positive
    free_exclusion: Literal["keep_better", "restart"]

    @model_validator(mode="after")
    def _check_switches(self) -> Self:
        if self.resource_allocation and not self.tracking:
            raise ValueError(
                "Resource allocation shares the budget among trackers: "
                "set framework.tracking=true or framework.resource_allocation=false."
            )
        return self

    def most_draws(self, optimizer: OptimizerSettings, dimension: int) -> int:
        return max(2 * WIDTH * dimension + 1, *optimizer.population, optimizer.single_population)

    def words(self, optimizer: OptimizerSettings, dimension: int) -> int:
        return self._slots(optimizer, dimension) * self._population_words(optimizer, dimension)

    def assemble(
        self,
        optimizer: OptimizerSettings,
        groups: Sequence[Sequence[int]],
        bounds: tuple[float, float],
        **shared: Any,
    ) -> Coevolution:
        extent = bounds[1] - bounds[0]
        blank = cache(lambda dimension: self._blank_subproblem(optimizer, dimension, bounds))
        coevolution = Coevolution(
            tracking=self.tracking,
            resource_allocation=self.resource_allocation,
            keep_better=self.free_exclusion == "keep_better",
            exclusion_range=self.exclusion_factor * extent,
            convergence_range=self.convergence_factor * extent,
            r_deact=self.r_deact * (extent / NOMINAL_RANGE),
            initial_shift=self.initial_shift * (extent / NOMINAL_RANGE),
            values=zeros(max(optimizer.size_at(len(group), self.tracking) for group in groups) + 1),
            subproblems=[blank(len(group)) for group in groups],
            **shared,
        )
        for subproblem, group in zip(coevolution.subproblems, groups, strict=True):
            subproblem.variables = group
        return coevolution

    def _population_words(self, optimizer: OptimizerSettings, dimension: int) -> int:
        return optimizer.words(dimension, optimizer.size_at(dimension, self.tracking))

    def _slots(self, optimizer: OptimizerSettings, dimension: int) -> int:
        if not self.tracking:
            return 1
        small = self._population_words(optimizer, dimension) <= _SMALL_POPULATION_WORDS
        return _SLOTS_IF_SMALL if small else _SLOTS_IF_LARGE

    def _blank_subproblem(
        self, optimizer: OptimizerSettings, dimension: int, bounds: tuple[float, float]
    ) -> Subproblem:
        population = confined(
            optimizer.blank(dimension, optimizer.size_at(dimension, self.tracking), *bounds)
        )
        population.allow_lag()
        slots = self._slots(optimizer, dimension)
        return Subproblem(
            variables=zeros(dimension),
            sketches=zeros(min(dimension, SKETCHED_VARIABLES), slots),
            spacings=zeros(slots),
            searchers=[Searcher(last_end=zeros(dimension), population=population)] * slots,
        )


SETTINGS = CoevolutionSettings
