"""Who competes: the algorithms in a folder with a whole entry, and rivals from anywhere."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from lsdop.errors import InputError
from lsdop.reporting.document.wording import listed
from lsdop.reporting.reading.options import CsvOptions
from lsdop.reporting.reading.results import Results, load_results

_OPTIONS = CsvOptions(metric="offline_error", suite="gmpb")


@dataclass(frozen=True, eq=False)
class Field:
    runs: pd.DataFrame  # of all that compete, each with its `instance`
    entrants: list[str]  # those with a whole entry in the folder
    newcomers: list[str]  # those of them that the command ran
    notes: list[str]
    results: Results

    def runs_of(self, algorithm: str) -> pd.DataFrame:
        return self.runs[self.runs.algorithm == algorithm]


def check_rivals(paths: Sequence[Path], instances: Mapping[str, str]) -> None:
    """Refuse hopeless files before the work starts."""
    for path in paths:
        runs = load_results([path], _OPTIONS).runs.dropna(subset="offline_error")
        if not runs.benchmark.isin(instances).any():
            raise InputError(
                f"{path} holds no offline errors on {listed(instances, 3)}: give --against other results."
            )


def gather(
    folders: Sequence[Path],
    out: Path,
    rivals: Sequence[Path],
    instances: Mapping[str, str],
    seed: int,
    count: int,
) -> Field:
    """`folders` are the command's own. `instances` gives the competition's name for each benchmark."""
    results = load_results([*folders, out, *rivals], _OPTIONS)
    runs = results.runs.dropna(subset="offline_error")
    places = [source.path.resolve() for source in results.sources]
    own = {folder.resolve() for folder in folders}
    new = runs[runs.source.map(lambda index: places[index].parent in own)]
    # A problem's label tells it from a namesake with other settings, such as a trial's fewer environments.
    runs = runs[runs.problem.isin(new.problem)]
    runs = pd.concat(runs[runs.benchmark == name].assign(instance=label) for name, label in instances.items())
    is_here = runs.source.map(lambda index: out.resolve() in places[index].parents)
    in_entry = is_here & (runs.seed == str(seed)) & (runs.run < count)
    sizes = runs[in_entry].groupby("algorithm", sort=False).size()
    entrants = list(sizes.index[sizes == count * len(instances)])
    runs = runs[in_entry | ~runs.algorithm.isin(entrants)]
    is_whole = runs.groupby("algorithm").instance.transform("nunique") == len(instances)
    absent = [name for name in results.algorithms if name not in set(runs.algorithm[is_whole])]
    notes = [f"Left out, for lack of runs on each instance with these settings: {listed(absent)}."] * bool(
        absent
    )
    newcomers = [name for name in entrants if name in set(new.algorithm)]
    return Field(
        runs[is_whole],
        entrants,
        newcomers,
        [*notes, *results.notes, *results.reading],
        results.only(results.runs.index.to_series().isin(runs.index)),
    )
