"""The error of two points that need no search, beside the paper's figures for CMA-ES under T."""

import numpy as np

import lsdop
from lsdop.studies.paper.published import published_medians

POINTS = 20  # random ones in each environment


def mean_errors(problem: lsdop.Problem, rng: np.random.Generator) -> tuple[float, float]:
    """The mean errors of uniformly random points, and of the box's centre."""
    random, central = [], []
    while not problem.finished:
        optimum = problem.optimum  # read before the batch, which ends the environment
        central.append(optimum - problem.peek((problem.lower + problem.upper) / 2))
        points = rng.uniform(problem.lower, problem.upper, (problem.frequency, problem.dimension))
        random.append(optimum - problem(points))
    return float(np.mean(random)), float(np.mean(central))


def main(runs: int = 31, environments: int = 100) -> None:
    rng = np.random.default_rng(0)
    print("| Function | Published CMA-ES-T | A random point | The box's centre |\n|---|---|---|---|")
    cells = published_medians().query("optimizer == 'cmaes' and framework == 't'")
    for name, published in zip(cells.benchmark, cells.published, strict=True):
        size = {"frequency": POINTS, "environments": environments}
        errors = [mean_errors(lsdop.make_problem(name, run=run, **size), rng) for run in range(runs)]
        random, central = np.median(errors, axis=0)
        print(f"| {name} | {published:,.0f} | {random:,.0f} | {central:,.0f} |")


if __name__ == "__main__":
    main()
