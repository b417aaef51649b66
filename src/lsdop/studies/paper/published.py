"""What the paper prints: its medians and its size."""

from importlib.resources import files

import pandas as pd

RUNS, ENVIRONMENTS = 31, 100
FACTOR = 2  # within which a median of ours agrees with the paper's
CELL = ["benchmark", "framework", "optimizer", "dynamics"]
BENCHMARKS = [f"f{number}" for number in range(1, 21)]
FIFTY_D = BENCHMARKS[5:10]
# An optimizer that the paper lacks, and the one whose published medians it is set beside.
STAND_INS = {"jde_edolab": "jde"}
MISPRINT = ("f11", "t", "pso", "default")
MISPRINT_NOTE = (
    "The paper prints 64.5 for PSO-T on f11, likely a misprint: PSO-T has 500 and more on the other "
    "decomposable functions of that dimension. The printed figure is kept in every comparison."
)


def published_medians() -> pd.DataFrame:
    """The 260 distinct cells, with the columns table, those of CELL, published and misprint."""
    with files("lsdop.studies.paper").joinpath("published.csv").open("rb") as file:
        cells = pd.read_csv(file, comment="#").rename(columns={"median_error": "published"})
    return cells.assign(misprint=(cells[CELL] == list(MISPRINT)).all(axis=1))


def comparable_cells() -> pd.DataFrame:
    """The published cells, and those of the stand-ins with the medians that they are set beside."""
    cells = published_medians()
    copies = [cells[cells.optimizer == old].assign(optimizer=new) for new, old in STAND_INS.items()]
    return pd.concat([cells, *copies], ignore_index=True)
