"""The statistics that a user's algorithm records with `problem.log`, in a bounded amount of memory."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lsdop.errors import InputError
from lsdop.inputs import as_numbers

MOST_NAMES, MOST_ENTRIES, LONGEST_NAME = 50, 1000, 80


@dataclass
class Series:
    """Keeps all entries until there are too many, and then the last one in every `spacing` evaluations."""

    counts: list[int] = field(default_factory=list)
    values: list[float] = field(default_factory=list)
    spacing: int = 0

    def add(self, count: int, value: float) -> None:
        if self.spacing and count // self.spacing == self.counts[-1] // self.spacing:
            self.counts[-1], self.values[-1] = count, value
            return
        self.counts.append(count)
        self.values.append(value)
        while len(self.counts) > MOST_ENTRIES:
            self._thin()

    def _thin(self) -> None:
        self.spacing = max(1, 2 * self.spacing)
        last_places = {count // self.spacing: place for place, count in enumerate(self.counts)}.values()
        self.counts = [self.counts[place] for place in last_places]
        self.values = [self.values[place] for place in last_places]


class Logs(dict[str, Series]):
    def add(self, name: Any, count: int, value: Any) -> None:
        number = float(value) if isinstance(value, float) else _as_number(name, value)
        if not isinstance(name, str) or name not in self:
            self._check_new(name)
            self[str(name)] = Series()
        self[name].add(count, number)

    def arrays(self) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        return {name: (np.array(each.counts), np.array(each.values)) for name, each in self.items()}

    def _check_new(self, name: Any) -> None:
        if not (isinstance(name, str) and name.strip() and name.isprintable() and len(name) <= LONGEST_NAME):
            raise InputError(
                f"The name of a statistic should be one line of 1 to {LONGEST_NAME} characters, as in "
                f'problem.log("swarms", 3); got {name!r:.100}.'
            )
        if len(self) == MOST_NAMES:
            raise InputError(
                f"{name!r} exceeds the limit of {MOST_NAMES} names for `problem.log`: log a sum or a mean, "
                "and keep numbers that change out of the name."
            )


def _as_number(name: Any, value: Any) -> float:
    try:
        numbers = as_numbers(value, "A value")
    except InputError:
        numbers = np.empty(0)
    if numbers.size != 1:
        raise InputError(f"`problem.log` takes one real number for {name!r:.100}; got {value!r:.80}.")
    return float(numbers.item())
