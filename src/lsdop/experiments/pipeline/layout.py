"""Where the stages of a study keep their files."""

import json
import re
from pathlib import Path
from typing import Any

from lsdop.errors import InputError, unknown_choice
from lsdop.experiments.fingerprints import fingerprint
from lsdop.experiments.results.experiment import Experiment

_LONGEST = 120


class Layout:
    def __init__(self, results: Path = Path("results")) -> None:
        self.stage_plans = results / "plan/stages"
        self.scenarios = results / "plan/scenarios.json"
        self.cells = results / "plan/cells.json"
        self.instances = results / "instances"
        self.checksums = self.instances / "checksums.json"
        self.runs = results / "runs"
        # Not among the outputs, which DVC deletes before it runs a stage.
        self.checkpoints = Path(".checkpoints", results.resolve().name)

    def stage_plan(self, stage: str) -> dict[str, Any]:
        """The plan of a stage: each cell's `config`, and hashes of its `code`."""
        stages = sorted(path.stem for path in self.stage_plans.glob("[!.]*.json"))
        if stages and stage not in stages:
            raise unknown_choice("stage", stage, stages)
        return dict(read_json(self.stage_plans / f"{stage}.json")["cells"])

    def stage_cells(self, stage: str) -> dict[str, Experiment]:
        return {name: Experiment(**cell["config"]) for name, cell in self.stage_plan(stage).items()}


def write_json(path: Path, values: Any) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(values, indent=1) + "\n", newline="")


def read_json(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        raise InputError(f"{path} is missing or damaged: `dvc repro` runs the step that writes it.") from None


def cell_name(experiment: Experiment) -> str:
    return _as_file_name("_".join(filter(None, experiment.labels.values())))


def scenario_name(experiment: Experiment) -> str:
    return _as_file_name("{benchmark}_{dynamics}_{}".format(experiment.environments, **experiment.labels))


def _as_file_name(text: str) -> str:
    """A safe file name. If characters had to be replaced, a hash keeps different labels apart."""
    safe = re.sub(r"[^\w.=-]+", "-", text, flags=re.ASCII).lstrip(".")[:_LONGEST]
    return text if safe == text else f"{safe}_{fingerprint(text)[:8]}"
