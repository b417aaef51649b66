"""Finds the variables that interact with one variable, by a test that passes a monotone transform.

Let f = g(f₁ + f₂) with an increasing g, and let variable b belong to f₁ alone. A long step in b multiplies
the slopes of all variables of f₂ by one and the same ratio ρ, which is 1 if g is linear. A variable interacts
with b if its slope changes in another way, and the relative size of that change is the weight of the
interaction. Sets of variables are tested at once, and halved where they fail, as in recursive differential
grouping.

Each function is a generator that yields rows of points, and is sent their values.
"""

from collections.abc import Generator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np

from lsdop.algorithms.protocol import LARGE
from lsdop.algorithms.race.generation import rows_at_once
from lsdop.algorithms.race.rules import FEW_VARIABLES
from lsdop.decomposition.stream import Stream

T = TypeVar("T")
Probing: TypeAlias = Generator[np.ndarray, np.ndarray, T]

_FAINT = 1e-3  # a relative change of a slope below this is no interaction
# A small step should change the value by the first of these many resolutions, and must by the second.
_WANTED_EFFECT, _LEAST_EFFECT = 1e7, 16.0
_STEPS = (1e-10, 1e-4, 0.25)  # the least, the first and the greatest small step, as shares of the reach
_LINE_LENGTHS = (1e-9, 1e-7, 1e-5, 1e-3)
_LINE = np.array([0.0, 0.117, 0.291, 0.443, 0.626, 0.853, 1.0])  # uneven, so that no rounding hides in it
_ROUNDING = 2.0**-50
_COARSEST_ROUNDING = 1e-5  # a larger share of the value is noise, which does not grow with the value
_REFERENCES, _SMALL_SET = 4, 4


@dataclass(frozen=True, eq=False)
class Site:
    """The point at which the tests of one pass are made."""

    base: np.ndarray
    bounds: tuple[float, float]
    reach: float  # the scale of the long steps
    resolution: float  # how much noise or rounding may add to a difference of two values
    steps: np.ndarray  # a small one per variable, of about equal effect
    effects: np.ndarray  # on the value, or zero where the resolution hides it

    @property
    def is_wide(self) -> bool:
        return self.reach == self.bounds[1] - self.bounds[0]


class Links(NamedTuple):
    variables: np.ndarray
    weights: np.ndarray


NO_LINKS = Links(np.empty(0, dtype=int), np.empty(0))


def prepare_site(
    base: np.ndarray, bounds: tuple[float, float], reach: float, noise: float, stream: Stream
) -> Probing[Site | None]:
    """None if the objective is undefined there."""
    value, resolution = yield from _measure_resolution(base, bounds, reach, stream)
    if not abs(value) < LARGE or not resolution < LARGE:
        return None
    resolution, everyone = max(resolution, noise), np.arange(len(base))
    least, first, greatest = (share * reach for share in _STEPS)
    inward = np.where(base < (bounds[0] + bounds[1]) / 2, 1.0, -1.0)
    steps, changes = first * inward, np.zeros(len(base))
    if not noise:
        changes = (yield from _step_each(base, steps, everyone)) - value
    hidden = everyone[abs(changes) < _LEAST_EFFECT * resolution]
    steps[hidden] = greatest * inward[hidden]
    changes[hidden] = (yield from _step_each(base, steps, hidden)) - value
    # Steps of one sign in their effect add up in a set, so that interactions do not cancel.
    with np.errstate(divide="ignore", over="ignore"):
        lengths = np.clip(abs(steps) * (_WANTED_EFFECT * resolution / abs(changes)), least, greatest)
    if not noise:
        lengths[hidden] = greatest  # a shorter step would stay on the same plateau
    uphill = lengths * np.sign(steps) * np.where(changes < 0, -1.0, 1.0)
    can_turn = (bounds[0] < base + uphill) & (base + uphill < bounds[1]) & (lengths < greatest)
    effects = abs(changes) * (lengths / abs(steps))
    effects[(abs(changes) < _LEAST_EFFECT * resolution) | (abs(changes) > LARGE)] = 0.0
    return Site(base, bounds, reach, resolution, np.where(can_turn, uphill, lengths * inward), effects)


def _measure_resolution(
    base: np.ndarray, bounds: tuple[float, float], reach: float, stream: Stream
) -> Probing[tuple[float, float]]:
    """The base's value and the resolution, from a line so short that a smooth function is straight."""
    direction = (0.5 + stream.uniforms(len(base))) * np.where(base < sum(bounds) / 2, reach, -reach)
    for length in _LINE_LENGTHS:
        values = yield base + length * _LINE[:, None] * direction
        if len(set(values.tolist())) >= len(_LINE) - 1:
            break
    chord = values[0] + _LINE * (values[-1] - values[0])
    return float(values[0]), max(2 * abs(values - chord).max(), _ROUNDING * abs(values[0]), 1e-290)


def _step_each(base: np.ndarray, steps: np.ndarray, variables: np.ndarray) -> Probing[np.ndarray]:
    values = np.empty(len(variables))
    for start in range(0, len(variables), count := rows_at_once(len(base))):
        some = variables[start : start + count]
        rows = np.tile(base, (len(some), 1))
        rows[np.arange(len(some)), some] += steps[some]
        values[start : start + len(some)] = yield rows
    return values


class InteractionTest:
    """Compares the effects of small steps at the base with those after a long step in other variables."""

    def __init__(self, site: Site, moved: list[int], stream: Stream) -> None:
        self.site, self.moved, self.stream = site, moved, stream
        self.ratio, self.ratio_error, self.is_additive = 1.0, 0.0, False
        self.measured: dict[bytes, tuple[float, float]] = {}  # per set: its effect before and after the step

    def links_among(self, candidates: np.ndarray, outsiders: np.ndarray) -> Probing[Links | None]:
        """`outsiders` are likely not to interact. Returns None if the long step spoils the resolution."""
        if not (yield from self._take_long_step(candidates)):
            return None
        if self._weight_of(candidates) and len(self.site.base) > FEW_VARIABLES:
            references = self.stream.sample(outsiders, _REFERENCES)
            yield from self._measure([np.array([each]) for each in references])
            self._agree_on_ratio(references, 2)
        links = yield from self._bisect(candidates)
        # The references may have been of b's own component. Then the other components seem to interact.
        is_in_doubt = outsiders is candidates and len(self.site.base) > FEW_VARIABLES and not self.is_additive
        if is_in_doubt and self._agree_on_ratio(
            links.variables.tolist(), len(candidates) - len(links[0]) + 1
        ):
            links = yield from self._bisect(candidates)
        return links

    def misses_half_of(self, neighbours: list[int]) -> Probing[bool]:
        """Whether half of these variables show no interaction. It goes on from `links_among`, if that ran."""
        singles = [np.array([each]) for each in neighbours]
        if not self.measured and not (yield from self._take_long_step(singles[0])):
            return False
        yield from self._measure(singles)
        return 2 * sum(not self._weight_of(each) for each in singles) >= len(singles)

    def base_is_unchanged(self) -> Probing[bool]:
        """A change that nobody reported would look like an interaction."""
        (value,) = yield self.site.base[None]
        return bool(abs(value - self.base_value) <= self.tolerance)

    def _take_long_step(self, candidates: np.ndarray) -> Probing[bool]:
        site, x, (lower, upper) = self.site, self.site.base[self.moved], self.site.bounds
        shares, sides = self.stream.uniforms(2, len(x))
        step = np.where(sides < 0.5, site.reach, -site.reach) * (0.25 + 0.25 * shares)
        step = np.where((lower < x + step) & (x + step < upper), step, -step)
        for shortening in (1.0, -0.1, 0.01):
            self.position = np.minimum(np.maximum(x + shortening * step, lower), upper)
            values = yield self._rows([candidates[:0], candidates])
            self.base_value, self.moved_value = values[:2].tolist()
            self.measured = {candidates.tobytes(): (values[2] - values[0], values[3] - values[1])}
            size = abs(self.base_value)
            growth = abs(self.moved_value) / size if site.resolution < _COARSEST_ROUNDING * size else 1.0
            self.tolerance = 2 * max(site.resolution, _ROUNDING * size) * max(growth, 1.0)
            if growth < _FAINT * _WANTED_EFFECT and abs(values).max() < LARGE:
                return True
        return False

    def _rows(self, sets: list[np.ndarray]) -> np.ndarray:
        """Each set takes its small steps twice: at the base, and after the long step."""
        rows = np.tile(self.site.base, (2 * len(sets), 1))
        for index, variables in enumerate(sets):
            rows[2 * index : 2 * index + 2, variables] += self.site.steps[variables]
        rows[1::2, self.moved] = self.position
        return rows

    def _measure(self, sets: list[np.ndarray]) -> Probing[None]:
        sets = [each for each in sets if each.tobytes() not in self.measured]
        for start in range(0, len(sets), count := rows_at_once(len(self.site.base)) // 2):
            some = sets[start : start + count]
            values = (yield self._rows(some)).reshape(-1, 2) - (self.base_value, self.moved_value)
            self.measured.update(zip(map(np.ndarray.tobytes, some), map(tuple, values.tolist()), strict=True))

    def _weight_of(self, variables: np.ndarray) -> float:
        """The change of the set's effect, relative to that of one variable, or zero if it is too small."""
        before, after = self.measured[variables.tobytes()]
        unit = max(self.ratio * self.site.effects[variables].min(), 1e-300)
        error = self.tolerance * (1 + self.ratio) / 2 + self.ratio_error * abs(before)
        change = abs(after - self.ratio * before)
        return min(change, unit) / unit if change > max(error, _FAINT * unit) else 0.0

    def _agree_on_ratio(self, variables: list[int], quorum: int) -> bool:
        """Take a ratio of 1 if any of these variables has it, or else one that `quorum` of them share.

        Returns True if that is a new ratio.
        """
        effects = np.array([self.measured[np.array([each]).tobytes()] for each in variables]).reshape(-1, 2)
        # Only small steps measure slopes, and large ones would agree by chance.
        before, after = effects[_FAINT * abs(effects[:, 0]) > self.tolerance].T
        ratios, errors = after / before, 2 * self.tolerance / abs(before) + _FAINT * _FAINT
        if (abs(ratios - 1) <= errors).any():
            changed, self.ratio, self.ratio_error, self.is_additive = self.ratio != 1.0, 1.0, 0.0, True
            return changed
        order = np.argsort(ratios, kind="stable")
        ratios, errors = ratios[order], errors[order]
        shared = np.searchsorted(ratios, ratios + 10 * errors * np.maximum(ratios, 1)) - np.arange(
            len(ratios)
        )
        if not len(ratios) or shared.max() < max(quorum, 2) or ratios[shared.argmax()] <= 0:
            return False
        self.ratio, self.ratio_error = float(ratios[shared.argmax()]), float(errors[shared.argmax()])
        return True

    def _bisect(self, candidates: np.ndarray) -> Probing[Links]:
        found, sets = {}, [candidates]
        while sets:
            yield from self._measure(sets)
            failed = [(each, weight) for each in sets if (weight := self._weight_of(each))]
            found.update({int(each[0]): weight for each, weight in failed if len(each) == 1})
            sets = [part for each, _ in failed if len(each) > 1 for part in _parts_of(each)]
        return Links(np.array(sorted(found), dtype=int), np.array([found[each] for each in sorted(found)]))


def _parts_of(variables: np.ndarray) -> list[np.ndarray]:
    if len(variables) <= _SMALL_SET:
        return list(variables[:, None])
    return [variables[: len(variables) // 2], variables[len(variables) // 2 :]]
