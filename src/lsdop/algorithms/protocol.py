"""The interface of every compiled algorithm, and helpers to control one and limit its memory."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from lsdop import limits
from lsdop.engine.jit import entry
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Ints, Matrix, Struct
from lsdop.errors import InputError
from lsdop.settings import FrameworkSettings

# Larger values are compressed with a logarithm, so that an algorithm can add and square them safely.
LARGE = 1e100


class PopulationView(NamedTuple):
    """A copy of one population. `value` is that of `best` in the context vector, or NaN until it is known."""

    variables: np.ndarray
    is_tracker: bool
    active: bool
    positions: np.ndarray  # individuals × variables
    best: np.ndarray
    value: float


class Algorithm(Struct):
    """A solver that maximizes. It asks for batches that vary one group of the context vector's variables."""

    group: int  # the group that the current batch varies
    slot: int  # identifies the batch's source, such as a population; a benchmark may use it as a cache hint
    asked: int  # the size of the batch, or zero if there is none
    told: int  # how many of its values have been told
    values: Floats
    moves_context: bool  # `tell` may change the context vector, in the variables of the batch's group
    context_jumped: bool  # it has changed in other variables too; the reader resets this flag
    needs_room: bool  # `with_room` must come before the next batch
    # What is known of a user's objective. An algorithm may ignore all four.
    warm_start: bool  # the first context vector is a point to start from
    noisy: bool  # this and `drifting` may be set between batches
    drifting: bool
    batch: int  # the size of the next batch, for an algorithm that can fill it; zero leaves the size open
    context: Floats
    solution: Floats
    random: Random

    def start(self) -> None:
        raise NotImplementedError

    def ask(self) -> Matrix:
        """The current batch: `asked` columns, with a row per variable of `group`.

        The context has the rest.
        """
        raise NotImplementedError

    def variables(self) -> Ints:
        """The variables of `group`."""
        raise NotImplementedError

    def tell(self, count: int) -> None:
        """Take note that `count` more of the batch's `values` are filled in."""
        raise NotImplementedError

    def update_solution(self) -> None:
        """Put together the solution that would be deployed now. This leaves the search as it is."""
        raise NotImplementedError

    def deploy(self) -> None:
        """Cancel the current batch, and make the solution the context vector."""
        raise NotImplementedError

    def follow_change(self) -> None:
        """React to a change, right after `deploy`."""
        raise NotImplementedError

    def with_room(self) -> Self:
        """In Python: a copy with room for more populations."""
        raise NotImplementedError

    def views(self) -> Iterator[PopulationView]:
        """In Python: the populations, for analysis."""
        raise NotImplementedError


START, UPDATE_SOLUTION, DEPLOY, FOLLOW_CHANGE = range(4)


@entry
def control(engine: Algorithm, command: int) -> None:
    """One entry for the rare commands, so that the code which they share is compiled and loaded once."""
    if command == START:
        engine.start()
    elif command == UPDATE_SOLUTION:
        engine.update_solution()
    else:
        engine.deploy()
        if command == FOLLOW_CHANGE:
            engine.follow_change()


def check_bytes(needed: int, mend: str) -> None:
    if needed > limits.MAX_SOLVER_BYTES:
        raise InputError(
            f"The populations need {needed / 2**30:.1f} GiB, above the limit of "
            f"{limits.MAX_SOLVER_BYTES / 2**30:g} GiB: {mend}."
        )


def check_memory(framework: FrameworkSettings, optimizer: Any, sizes: Sequence[int]) -> None:
    """Refuse groups of these sizes if their first populations would not fit."""
    words = sum(framework.words(optimizer, size) for size in sizes)
    check_bytes(8 * words, "use smaller populations, smaller groups or another optimizer")


def with_more_slots(group: Any, populations: str, *per_slot: str) -> Any:
    """A copy of a group's state with twice as many slots, if its `trackers` nearly fill them.

    The new slots hold copies of the old populations, which are restarted before their first use. The new
    entries of the `per_slot` arrays are zero.
    """
    table = getattr(group, populations)
    if 4 * (group.trackers + 1) <= 3 * len(table):
        return group
    arrays = {name: np.hstack([old := getattr(group, name), np.zeros_like(old)]) for name in per_slot}
    return group.replace(**{populations: table * 2}, **arrays)
