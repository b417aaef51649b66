"""The groups that `race` takes from its graph of interactions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from lsdop.algorithms.race.graph import InteractionGraph
from lsdop.algorithms.race.rules import FEW_VARIABLES

Groups = list[list[int]]

# A patch has about 16 variables. Its first 12 count as covered, so no new patch starts from them.
_PATCH, _PATCH_CORE = 16, 12
_SPARSE = 4  # patches join the variables of cliques up to this size


class Layout(NamedTuple):
    """The groups that `race` searches. They may overlap."""

    groups: Groups
    neighbours: Groups  # per group, the others that it interacts with
    whole_share: float  # the first share of an extra group of all variables, or zero for none
    extras: int = 0  # so many of the last groups only join others, and keep no peaks of their own

    def with_whole_vector(self, dimension: int) -> "Layout":
        """With that extra group as the last one. It is a neighbour of all others."""
        count = len(self.groups)
        neighbours = [*([*others, count] for others in self.neighbours), list(range(count))]
        return Layout([*self.groups, list(range(dimension))], neighbours, self.whole_share, self.extras + 1)


def components(graph: InteractionGraph, largest_merged: int, least_size: int) -> Groups:
    """The cliques, which may overlap, and one group of the untested variables.

    Cliques that are connected form one group if it has at most `largest_merged` variables. Groups below
    `least_size` are joined.
    """
    if graph.untested and graph.dimension <= FEW_VARIABLES:
        return [list(range(graph.dimension))]  # the untested variables may connect all others
    groups = [*graph.cliques, graph.untested] if graph.untested else list(graph.cliques)
    neighbours, merged, seen = neighbours_of(graph, groups), [], set[int]()
    for first in range(len(groups)):
        if first not in seen:
            seen.update(members := list(_nearest_first(first, neighbours)))
            connected = [groups[index] for index in members]
            variables = sorted(set(chain.from_iterable(connected)))
            merged += [variables] if len(variables) <= largest_merged else connected
    return _joined(sorted(merged), least_size)


def layout_of(graph: InteractionGraph, components: Groups, has_extras: bool) -> Layout:
    """Each variable is in one basic group. An extra group moves several basic groups at once."""
    own = sorted(_atoms(components), key=len)
    large = [each for each in components if len(each) > FEW_VARIABLES and each not in own]
    extras = sorted(large + _patches(graph, own, components), key=len) if has_extras else []
    return Layout(own + extras, neighbours_of(graph, own + extras), 0.0, len(extras))


def neighbours_of(graph: InteractionGraph, groups: Groups) -> Groups:
    """For each group, the others that share a variable, a clique or a link with it."""
    homes = _homes(groups)
    neighbours: list[set[int]] = [set() for _ in groups]
    for variables in chain(graph.cliques, graph.links.T.tolist()):
        touched = {index for variable in variables for index in homes[variable]}
        for index in touched if len(touched) > 1 else ():
            neighbours[index] |= touched
    return [sorted(others - {index}) for index, others in enumerate(neighbours)]


def disjoint(groups: Groups) -> Groups:
    """A variable that groups share stays in the first of the largest."""
    taken: set[int] = set()
    parts = []
    for group in sorted(groups, key=len, reverse=True):
        parts.append([variable for variable in group if variable not in taken])
        taken.update(group)
    return sorted(filter(None, parts))


def _atoms(groups: Groups) -> Groups:
    """The sets of variables that lie in the same groups: each group's own variables, and each shared part."""
    homes, parts = _homes(groups), defaultdict(list)
    for variable in sorted(homes):
        parts[tuple(homes[variable])].append(variable)
    return sorted(parts.values())


def _patches(graph: InteractionGraph, atoms: Groups, components: Groups) -> Groups:
    """Overlapping neighbourhoods that cover a sparse graph, such as a chain or a grid."""
    dense = {variable for each in components if len(each) > _SPARSE for variable in each}
    parts = sorted(atom for atom in atoms if atom[0] not in dense)
    neighbours, covered, patches = neighbours_of(graph, parts), set[int](), []
    for first in range(len(parts)):
        if neighbours[first] and first not in covered:
            patch: list[int] = []
            for index in _nearest_first(first, neighbours):
                if len(patch := patch + parts[index]) <= _PATCH_CORE:
                    covered.add(index)
                if len(patch) >= _PATCH:
                    break
            patches.append(sorted(patch))
    return [list(patch) for patch in sorted(set(map(tuple, patches)))]


def _homes(groups: Groups) -> dict[int, list[int]]:
    """Per variable, the groups that hold it."""
    homes = defaultdict(list)
    for index, group in enumerate(groups):
        for variable in group:
            homes[variable].append(index)
    return homes


def _nearest_first(first: int, neighbours: Groups) -> Iterator[int]:
    """A breadth-first search."""
    members, seen = [first], {first}
    for index in members:
        yield index
        members += (new := [other for other in neighbours[index] if other not in seen])
        seen.update(new)


def _joined(groups: Iterable[list[int]], least_size: int) -> Groups:
    """Small groups go together until they have that size. What is left joins the smallest."""
    large: Groups = []
    pool: list[int] = []
    for group in sorted(groups, key=len):
        pool = sorted({*pool, *group})
        if len(pool) >= least_size:
            large.append(pool)
            pool = []
    return sorted([*large[1:], sorted({*pool, *(large[0] if large else ())})] if pool else large)
