"""The true graph of interactions beside the one that `race` learns."""

import numpy as np
from numpy.typing import NDArray

import lsdop
from lsdop.reporting.document.model import Block, Figure, Text
from lsdop.reporting.document.wording import counted, listed
from lsdop.reporting.figures.interactions import graph_plots
from lsdop.studies.shared.evidence import Study

Graph = NDArray[np.bool_]


def true_and_learned(benchmark: str, seed: int) -> tuple[Graph, Graph]:
    """After the first environment of run 0. Each component's variables are next to each other."""
    problem = lsdop.make_problem(benchmark, seed=seed, environments=1)
    homes: list[list[int]] = [[] for _ in range(problem.dimension)]
    for index, component in enumerate(problem.components):
        for variable in component.variables:
            homes[variable].append(index)
    order = sorted(range(problem.dimension), key=homes.__getitem__)
    solver = lsdop.Solver(problem.lower, problem.upper, "race", seed=seed, maximize=problem.maximize)
    solver.advance(problem.peek, problem.frequency, vectorized=True)
    true, weights = problem.interactions, solver.interactions
    assert true is not None
    assert weights is not None
    return true[np.ix_(order, order)], weights[np.ix_(order, order)] > 0


def graphs(study: Study, benchmarks: list[str]) -> list[Block]:
    """No result folder holds a graph, so `race` runs once more here."""
    runs = study.results.runs[study.results.runs.benchmark.isin(benchmarks)].drop_duplicates("benchmark")
    if runs.empty:
        return []
    pairs = {name: true_and_learned(name, int(seed)) for name, seed in runs[["benchmark", "seed"]].to_numpy()}
    counts = [
        f"On {name}, race finds {_links(true & learned):,} of the "
        f"{counted(_links(true), 'interacting pair')}, "
        f"and adds {counted(_links(learned & ~true), 'false pair')}."
        for name, (true, learned) in pairs.items()
    ]
    caption = (
        f"The true graph of {listed(pairs)}, and the graph that race has learned after one environment of a "
        "single run (Solver.interactions). Each row and each column is a variable, and a coloured point is a "
        "pair that interacts. The variables are sorted by component, so that each component is a square. "
        "race sees them in a random order. In a large graph, neighbouring pairs share a point, which shows "
        "a mistake if any of them is one."
    )
    return [Text(" ".join(counts), lead=True), Figure("graphs", caption, graph_plots(pairs))]


def _links(graph: Graph) -> int:
    return int(np.triu(graph, 1).sum())
