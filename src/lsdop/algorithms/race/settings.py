"""The settings of `race`, and how its compiled state is built from them."""

import warnings
from collections.abc import Sequence
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from lsdop.algorithms.race.assembly import LEAST_SHIFT, blank_race, regrouped, stretched, words_for
from lsdop.algorithms.race.race import Race
from lsdop.algorithms.race.rules import Rules
from lsdop.optimizers.population import NOMINAL_RANGE
from lsdop.settings import Chance, FrameworkSettings, NonNegative, Positive, Whole

_MARGIN = 0.01  # as a share of the box
_RETIRED = ("share_by_gain", "detect_ruggedness", "covered_memory")
_announced: set[str] = set()


class RaceSettings(FrameworkSettings):
    handles: ClassVar[frozenset[str]] = frozenset({"noise", "batch", "max_step", "bounds", "structure"})

    # Stored with every result, which keeps the runs of different methods of this name apart.
    revision: Literal[3] = 3
    racing: bool
    optimism: Positive
    newton_step: bool = True
    quasi_newton: bool = True
    whole_vector: bool = True
    joint_groups: bool = True
    learn_shape: bool
    initial_shift: Annotated[Positive, Field(ge=LEAST_SHIFT * NOMINAL_RANGE, le=1e6)]
    learn_shift: bool
    learn_interval: bool
    screening: bool = True
    clearance: Chance
    retry_share: Chance
    upkeep_share: NonNegative

    share_by_gain: bool | None = None
    detect_ruggedness: bool | None = None
    covered_memory: Annotated[Whole, Field(ge=0, le=10**9)] | None = None

    @field_validator("revision", mode="before")
    @classmethod
    def _take_todays_revision(cls, revision: Any) -> Any:
        if revision == 2:
            warnings.warn(
                "This release runs race's revision 3, and records that in place of 2.", stacklevel=2
            )
        return 3 if revision == 2 else revision

    @model_validator(mode="after")
    def _announce_retired_keys(self) -> Self:
        for key in _RETIRED:
            if getattr(self, key) is not None and key not in _announced:
                _announced.add(key)
                warnings.warn(f"framework.{key} no longer acts on race: leave it out.", stacklevel=2)
        return self

    def most_draws(self, optimizer: Any, dimension: int) -> int:
        return dimension

    def words(self, optimizer: Any, dimension: int) -> int:
        return words_for(dimension)

    def assemble(
        self, optimizer: Any, groups: Sequence[Sequence[int]], bounds: tuple[float, float], **shared: Any
    ) -> Race:
        switches = {name: getattr(self, name) for name in Rules._slots.keys() & type(self).model_fields}
        rules = Rules(lower=bounds[0], upper=bounds[1], margin=_MARGIN * (bounds[1] - bounds[0]), **switches)
        return blank_race(rules, groups, self.initial_shift / NOMINAL_RANGE, **shared)

    def batch_groups(self, algorithm: Race, groups: list[list[int]]) -> list[list[int]]:
        return [search.variables.tolist() for search in algorithm.searches]

    def regrouped(self, old: Race, new: Race) -> Race:
        return regrouped(old, new)

    def stretched(self, race: Race, scale: np.ndarray, offset: np.ndarray, half_step: np.ndarray) -> Race:
        return stretched(race, scale, offset).replace(half_step=half_step)


SETTINGS = RaceSettings
