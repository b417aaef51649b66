"""Joins the runs of all cells in one table, in the order of the plan."""

import csv
import io
import shutil
from contextlib import suppress
from pathlib import Path

from lsdop.experiments.pipeline.layout import Layout, read_json
from lsdop.experiments.results.tables import replacing


def gather(layout: Layout, out: Path) -> None:
    cells = [layout.runs / cell for cell in read_json(layout.cells)]
    tables = [csv.DictReader(io.StringIO((cell / "runs.csv").read_text("utf-8"))) for cell in cells]
    columns = dict.fromkeys(column for table in tables for column in table.fieldnames or ())
    out.parent.mkdir(parents=True, exist_ok=True)
    with replacing(out) as file:
        writer = csv.DictWriter(file, columns, lineterminator="\n")
        writer.writeheader()
        writer.writerows(row for table in tables for row in table)
    _remove_unplanned(layout, set(cells))


def _remove_unplanned(layout: Layout, cells: set[Path]) -> None:
    """Remove the output of stages that no longer exist, or a report would read it.

    The checkpoints are kept.
    """
    for folder in sorted({path.parent for path in layout.runs.glob("*/*/manifest.json")} - cells):
        # With checkpoints, `lsdop run` wrote it and it is the only copy.
        if not (folder / ".checkpoints").exists():
            print(f"Removing {folder}, which the study no longer holds.")
            shutil.rmtree(folder)
            with suppress(OSError):
                folder.parent.rmdir()
