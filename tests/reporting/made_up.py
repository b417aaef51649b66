"""Made-up results in the stored format, so that reports are tested without optimizing anything."""

import json
import zlib

import numpy as np
import pandas as pd
import yaml

from lsdop.presets import load_preset
from lsdop.studies.paper.published import CELL, published_medians
from lsdop.studies.shared.config import Config


def study_of(name, *files, results=None):
    config = Config(**load_preset("report", name))
    return config.kind(config, list(files), results)


def blocks_of(study, section):
    return [block for part in study.config.sections[section] for block in study.blocks(part)]


def noisy(median, runs, name, spread=0.1):
    return median * np.random.default_rng(zlib.crc32(name.encode())).lognormal(0, spread, runs)


def config_of(benchmark="f1", framework="ctr", optimizer="pso", dynamics="default", changes=None, **top):
    """`framework` may be a user's mapping; `changes` holds dotted keys."""
    own = isinstance(framework, dict)
    config = {
        "benchmark": load_preset("benchmark", benchmark),
        "dynamics": load_preset("dynamics", dynamics),
        "framework": framework if own else load_preset("framework", framework),
        "optimizer": None if own else load_preset("optimizer", optimizer),
        "seed": 0,
        "environments": 4,
    } | top
    for key, value in (changes or {}).items():
        group, name = key.split(".")
        config[group][name] = value
    return config


def runs_of(config, errors):
    problem = repr([config[key] for key in ("benchmark", "dynamics", "seed", "environments")])
    decomposes = config["framework"].get("cooperative", False)
    name = config["framework"]["name"]
    return pd.DataFrame(
        {
            "benchmark": config["benchmark"]["name"],
            "framework": "'" + name if name.startswith("=") else name,
            "optimizer": config["optimizer"]["name"] if config["optimizer"] else "",
            "dynamics": config["dynamics"]["name"],
            "run": range(len(errors)),
            "error": np.asarray(errors, dtype=float),
            "offline_error": 3 * np.asarray(errors, dtype=float),
            "evaluations": 1000 * config["environments"],
            "seed": config["seed"],
            "environments": config["environments"],
            "landscape": [f"{zlib.crc32(f'{problem}{run}'.encode()):08x}" for run in range(len(errors))],
            "decomposition_evaluations": 326 if decomposes else 0,
            "grouping_correct": "true" if decomposes else "",
        }
    )


def store(folder, errors, curves=0, **choices):
    """Write a result folder, with curves for the first `curves` environments."""
    config = config_of(**choices) | {"runs": len(errors)}
    folder.mkdir(parents=True)
    (folder / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    (folder / "manifest.json").write_text('{"format": 1, "lsdop": "0.1.0"}')
    runs_of(config, errors).to_csv(folder / "runs.csv", index=False)
    decay = 1 + 4 * 0.5 ** np.arange(config["environments"])
    _series(errors, "environment", np.arange(len(decay)), decay / decay.mean()).to_csv(
        folder / "errors.csv", index=False
    )
    if curves:
        steps = np.arange(50 * curves)
        _series(errors, "evaluation", 20 * (steps + 1), 1 + 9 * 0.9 ** (steps % 50)).to_csv(
            folder / "curves.csv", index=False
        )
    if config["framework"].get("cooperative"):
        sizes = config["benchmark"]["components"] + [1] * config["benchmark"]["separable"]
        groups = np.split(np.random.default_rng(0).permutation(sum(sizes)), np.cumsum(sizes)[:-1])
        found = {run: [group.tolist() for group in groups] for run in range(len(errors))}
        (folder / "groups.json").write_text(json.dumps(found))
    return folder


def store_values(folder, values, maximize, name="drift", **choices):
    """A result folder of a benchmark without a known optimum."""
    store(folder, values, curves=1, changes={"benchmark.name": name}, **choices)
    for file in ("runs.csv", "errors.csv", "curves.csv"):
        table = pd.read_csv(folder / file, dtype=str)
        for column in {"error", "offline_error"} & set(table):
            table[column.replace("error", "value")], table[column] = table[column], ""
        table.assign(maximize=str(maximize).lower()).to_csv(folder / file, index=False)


def _series(errors, axis, places, shape):
    return pd.DataFrame(
        {
            "run": np.repeat(np.arange(len(errors)), len(places)),
            axis: np.tile(places, len(errors)),
            "error": np.outer(errors, shape).ravel(),
        }
    )


def paper_cells(query="published > 0"):
    """Names and published medians of the paper's cells that `query` selects."""
    cells = published_medians().query(query)
    return [({key: cell[key] for key in CELL}, cell["published"]) for cell in cells.to_dict("records")]


def store_study(root, cells, runs, environments):
    """The pipeline's layout: a folder per cell under results/, gathered in runs.csv."""
    gathered = []
    for names, median in cells:
        label = "-".join(names.values())
        curves = min(20, environments) if names["benchmark"] in ("f6", "f7") else 0
        errors = noisy(median, runs, label, 0.3)
        store(root / "results" / label, errors, curves, environments=environments, **names)
        gathered.append(runs_of(config_of(environments=environments, **names), errors))
    pd.concat(gathered).to_csv(root / "runs.csv", index=False)
