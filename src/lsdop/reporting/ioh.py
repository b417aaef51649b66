"""The runs in IOHprofiler's format, for IOHanalyzer and iohinspector."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from lsdop.reporting.document.files import slug
from lsdop.reporting.reading.results import Results, measured
from lsdop.reporting.statistics.series import stored_series

_FORMAT = "0.3.5"  # the IOHexperimenter release whose layout this follows; readers go by it
_ATTRIBUTES = ["evaluations", "raw_y", "environment_error"]
_OTHER_IDS = 101  # f1 to f30 keep their numbers

Record = tuple[int, float, float]


def ioh_files(results: Results) -> Iterator[tuple[str, bytes]]:
    """Relative paths and contents: a folder per algorithm, with a .json and a .dat file per problem."""
    numbers = {label: _function_id(label, place) for place, label in enumerate(results.problems)}
    folders = {label: f"ioh/{place}-{slug(label)}" for place, label in enumerate(results.algorithms, 1)}
    for problem, algorithm, runs in results.cells():
        number, dimension = numbers[problem], results.dimension(problem) or 0
        metric = "error" if measured(runs, "error").notna().all() else "offline_error"
        runs = runs.assign(error=measured(runs, metric))
        measure = "offline " * (metric != "error") + (
            runs.indicator.iloc[0] or "value" if problem in results.valued else "error"
        )
        stem, records = f"f{number}_{slug(problem) or 'problem'}", _records(results, runs)
        data_path = f"data_{stem}/IOHprofiler_f{number}_DIM{dimension}.dat"
        entries = [_entry(run, own) for run, own in zip(runs.run, records, strict=True)]
        index = {
            "version": _FORMAT,
            "suite": "lsdop",
            "function_id": number,
            "function_name": problem,
            "maximization": results.valued.get(problem, False),
            "algorithm": {
                "name": algorithm,
                "info": f"raw_y is the mean {measure} over the environments so far",
            },
            "attributes": _ATTRIBUTES,
            "scenarios": [{"dimension": dimension, "path": data_path, "runs": entries}],
        }
        yield f"{folders[algorithm]}/IOHprofiler_{stem}.json", json.dumps(index, indent=1).encode()
        yield f"{folders[algorithm]}/{data_path}", "".join(map(_block, records)).encode()


def _function_id(problem: str, place: int) -> int:
    scenario = re.fullmatch(r"f([1-9][0-9]?)", problem)
    return int(scenario[1]) if scenario else _OTHER_IDS + place


def _records(results: Results, runs: pd.DataFrame) -> list[list[Record]]:
    errors = {
        key: own.sort_values("environment").error.to_numpy()
        for series in stored_series(results, runs, "errors.csv", "environment")
        for key, own in series.groupby(["source", "run"])
    }
    return [
        _run_records(run, errors.get((run["source"], run["run"]), np.array([run["error"]])))
        for run in runs.to_dict("records")
    ]


def _run_records(run: dict[Any, Any], errors: np.ndarray) -> list[Record]:
    """A record at the end of each environment. The last one holds the run's error exactly."""
    count = len(errors)
    budget = count if pd.isna(run["evaluations"]) else max(int(run["evaluations"]), count)
    means = [*(np.cumsum(errors) / np.arange(1, count + 1))[:-1].tolist(), run["error"]]
    ends = [budget * (index + 1) // count for index in range(count)]
    records = list(zip(ends, means, errors.tolist(), strict=True))
    # Readers take evaluation 1 as the start of a run.
    return records if ends[0] == 1 else [(1, *records[0][1:]), *records]


def _entry(run: int, records: list[Record]) -> dict[str, Any]:
    evaluations, error, _ = records[-1]
    instance = (run + 1) % 2**16  # readers hold it in 16 bits
    return {"instance": instance, "evals": evaluations, "best": {"evals": evaluations, "y": error, "x": []}}


def _block(records: list[Record]) -> str:
    return " ".join(_ATTRIBUTES) + "\n" + "".join(" ".join(map(repr, record)) + "\n" for record in records)
