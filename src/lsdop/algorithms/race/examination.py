"""The tests of one pass, each of which gives a finding for the graph of interactions."""

import math

import numpy as np

from lsdop.algorithms.race.graph import Finding, InteractionGraph
from lsdop.algorithms.race.interactions import NO_LINKS, InteractionTest, Probing, Site
from lsdop.algorithms.race.rules import FEW_VARIABLES
from lsdop.decomposition.stream import Stream

_HALVINGS = 3
_CHECKED = 4  # of a variable's known links


def examine(
    graph: InteractionGraph, site: Site, variable: int, stream: Stream, checks_links: bool
) -> Probing[Finding | None]:
    """Test a variable against all that it is not known to interact with. None means that the test failed.

    The variable may belong to several components. So one of its new neighbours is tested too, and the clique
    is what both interact with.
    """
    known, is_open = graph.known_neighbours(variable), site.effects > 0
    checked = np.array(sorted(each for each in known - {variable} if checks_links and is_open[each]))
    is_open[list(known)] = False
    candidates, test = np.flatnonzero(is_open), InteractionTest(site, [variable], stream)
    links = (yield from test.links_among(candidates, candidates)) if len(candidates) else NO_LINKS
    if links is None:
        return None
    if not len(links.variables):
        is_doubtful = len(checked) > 0 and (yield from test.misses_half_of(stream.sample(checked, _CHECKED)))
        return Finding(variable, links, [variable], is_doubtful)
    clique = known.union(links.variables.tolist())
    if len(clique) > 2 and graph.dimension > FEW_VARIABLES:
        partner = int(links.variables[stream.below(len(links.variables), 1)[0]])
        is_open[links.variables] = False
        others = np.array(
            sorted(each for each in clique - {variable, partner} if site.effects[each]), dtype=int
        )
        if len(others):
            shared = yield from InteractionTest(site, [partner], stream).links_among(
                others, np.flatnonzero(is_open)
            )
            clique = clique if shared is None else {variable, partner, *shared.variables.tolist()}
    return Finding(variable, links, sorted(clique)) if (yield from test.base_is_unchanged()) else None


def examine_halves(site: Site, stream: Stream) -> Probing[Finding | None]:
    """For variables that all seem separable. Those of one cone do, until many together reach another cone."""
    for _ in range(_HALVINGS):
        order = stream.shuffled(np.flatnonzero(site.effects).tolist())
        moved, others = order[::2], np.array(sorted(order[1::2]), dtype=int)
        test = InteractionTest(site, moved, stream)
        links = (yield from test.links_among(others, others)) if len(others) else None
        if links and 2 * len(links.variables) > len(others) and (yield from test.base_is_unchanged()):
            return Finding(moved[0], links._replace(weights=links.weights * math.nan), sorted(order))
    return None
