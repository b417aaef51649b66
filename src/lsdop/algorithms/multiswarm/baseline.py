"""Runs a multi-swarm method as EDOLAB does: one iteration after another, and a reaction to each change.

These methods have no decomposition. If they are given groups, each group gets its own copy of the method, and
the copies take turns, one iteration each. The solution is the best point evaluated in the environment, which
is how the literature measures the error before a change.

All of them differ from EDOLAB in one way: every point is kept within the box.
"""

import inspect
from collections.abc import Iterator, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from lsdop import limits
from lsdop.algorithms.multiswarm.flock import Capacity, Flock
from lsdop.algorithms.protocol import Algorithm, PopulationView
from lsdop.engine.arrays import padded
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import WIDTH
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Ints, Matrix, Struct, Table, zeros
from lsdop.engine.vectors import WORST, copy_vector, read_column
from lsdop.optimizers.population import NOMINAL_RANGE
from lsdop.settings import FrameworkSettings, NonNegative, Positive, Whole

Count = Annotated[Whole, Field(ge=0, le=limits.MAX_POPULATION)]
Size = Annotated[Whole, Field(ge=1, le=limits.MAX_POPULATION)]
Several = Annotated[Whole, Field(ge=2, le=limits.MAX_POPULATION)]

# The first and last step of an iteration. A method numbers its own from 1.
BEGIN, END = 0, -1


class Method(Struct):
    """A baseline on one group of variables. Outdated swarms are evaluated again between its steps."""

    step: int
    flock: Flock

    def start(self, random: Random) -> None:
        raise NotImplementedError

    def proceed(self, random: Random) -> None:
        """Carry out `step`, which may add a batch, and set the next step.

        Every iteration must add a batch.
        """
        raise NotImplementedError

    def react(self, random: Random) -> None:
        """React to a change. It has cut the current iteration short."""
        raise NotImplementedError


class Record(Struct):
    """The best point evaluated on one group of variables in this environment and context."""

    value: float
    variables: Ints
    point: Floats


class Baseline(Algorithm):
    records: Table[Record]
    methods: Table[Method]

    @compiled
    def start(self) -> None:
        for group in range(len(self.methods)):
            self.methods[group].start(self.random)
            if self.warm_start:
                self._include_context(self.methods[group].flock, self.records[group].variables)

    @inlined
    def ask(self) -> Matrix:
        if not self.asked:
            self._prepare_batch()
        return self.methods[self.group].flock.points

    @inlined
    def variables(self) -> Ints:
        return self.records[self.group].variables

    @inlined
    def tell(self, count: int) -> None:
        flock, record = self.methods[self.group].flock, self.records[self.group]
        for column in range(self.told, self.told + count):
            if self.values[column] > record.value:
                record.value = self.values[column]
                read_column(flock.points, column, record.point)
        self.told += count
        if self.told == self.asked:
            flock.learn(self.values)
            self.asked = self.told = 0

    @compiled
    def update_solution(self) -> None:
        copy_vector(self.context, self.solution)
        for group in range(len(self.records)):
            record = self.records[group]
            if record.value > WORST:
                for j in range(len(record.variables)):
                    self.solution[record.variables[j]] = record.point[j]

    @compiled
    def deploy(self) -> None:
        """With one group, no value depends on the context vector, so the search continues undisturbed."""
        self.update_solution()
        copy_vector(self.solution, self.context)
        if len(self.methods) > 1:
            self._interrupt()
            for group in range(len(self.methods)):
                flock = self.methods[group].flock
                for index in range(flock.count):
                    flock.outdate(flock.swarms[index])

    @compiled
    def follow_change(self) -> None:
        self._interrupt()
        # Start with another group each time, or the later groups would get nothing in short environments.
        self.group = (self.group + 1) % len(self.methods)
        for group in range(len(self.methods)):
            self.methods[group].react(self.random)

    def views(self) -> Iterator[PopulationView]:
        for record, method in zip(self.records, self.methods, strict=True):
            flock = method.flock
            for swarm in flock.swarms[: flock.count]:
                positions = flock.positions[flock.roster[swarm.first : swarm.stop]]
                value = WORST if swarm.outdated else swarm.value
                yield PopulationView(record.variables, True, not swarm.asleep, positions, swarm.best, value)

    @inlined
    def _include_context(self, flock: Flock, variables: Ints) -> None:
        """Replace the first individual by the context vector's values."""
        row = flock.roster[0]
        for j in range(len(variables)):
            flock.positions[row, j] = flock.memories[row, j] = self.context[variables[j]]

    @compiled
    def _prepare_batch(self) -> None:
        method = self.methods[self.group]
        while not method.flock.asked:
            if method.flock.has_outdated:
                method.flock.enter_outdated()
            elif method.step == END:
                method.step, self.group = BEGIN, (self.group + 1) % len(self.methods)
                method = self.methods[self.group]
            else:
                method.proceed(self.random)
        self.asked, self.slot = method.flock.asked, method.flock.source

    @compiled
    def _interrupt(self) -> None:
        """Drop the current batch and iteration."""
        self.asked = self.told = 0
        for group in range(len(self.methods)):
            method = self.methods[group]
            method.step, method.flock.asked, self.records[group].value = BEGIN, 0, WORST


class BaselineSettings(FrameworkSettings):
    """Lengths are given for a range of 100, and scale with the box."""

    def capacity(self) -> Capacity:
        raise NotImplementedError

    def method_on(self, flock: Flock, unit: float) -> Method:
        """`unit` is a hundredth of the range."""
        raise NotImplementedError

    def constriction(self) -> dict[str, float]:
        return {}

    def fields_for(self, kind: type[Struct], **scales: float) -> dict[str, Any]:
        """The settings whose names are fields of `kind`.

        Those named in `scales` are multiplied by the scale.
        """
        values = {key: value for key, value in self if key in inspect.get_annotations(kind)}
        return values | {key: values[key] * scale for key, scale in scales.items()}

    def most_draws(self, optimizer: Any, dimension: int) -> int:
        return 2 * dimension + WIDTH

    def words(self, optimizer: Any, dimension: int) -> int:
        most = self.capacity()
        return (padded(dimension) + 2) * (5 * most.individuals + 4 * most.swarms + most.batch)

    def assemble(
        self, optimizer: Any, groups: Sequence[Sequence[int]], bounds: tuple[float, float], **shared: Any
    ) -> Baseline:
        most, unit = self.capacity(), (bounds[1] - bounds[0]) / NOMINAL_RANGE
        methods = {
            size: self.method_on(Flock.of(size, bounds, most, **self.constriction()), unit)
            for size in set(map(len, groups))
        }
        return Baseline(
            values=zeros(most.batch),
            records=[
                Record(value=WORST, variables=np.array(each), point=zeros(len(each))) for each in groups
            ],
            methods=[methods[len(group)] for group in groups],
            **shared,
        )


class PsoBaselineSettings(BaselineSettings):
    chi: Positive
    c1: NonNegative
    c2: NonNegative

    def constriction(self) -> dict[str, float]:
        return {"chi": self.chi, "c1": self.c1, "c2": self.c2}
