"""The report on any set of results."""

from collections.abc import Callable, Sequence
from itertools import chain
from pathlib import Path

from lsdop.reporting.document.files import document_files
from lsdop.reporting.document.model import Block, Bullets, Document, Section
from lsdop.reporting.ioh import ioh_files
from lsdop.reporting.output import publish
from lsdop.reporting.sections import extras, plots, tables
from lsdop.reporting.sections.comparison import Comparison
from lsdop.reporting.sections.findings import findings
from lsdop.reporting.sections.provenance import origins, settings_table
from lsdop.reporting.sections.ranking import ranks
from lsdop.reporting.tracking import dvc_files

READING = "How the files were read"
_TIMES = "Processor time"  # the one section that differs between two runs of the same experiment
# In the page's order. A study's config can ask for any of them by its title.
SECTIONS: dict[str, Callable[[Comparison], Sequence[Block]]] = {
    "Findings": lambda each: [Bullets(findings(each))],
    READING: lambda each: [Bullets(each.results.reading)] if each.results.reading else [],
    "Swept settings": lambda each: plots.sweep_figures(each.results, each.metric, each.average, each.width),
    "Errors": tables.averages,
    "Milestones": extras.milestones,
    "Pairwise tests": tables.pairwise,
    "Friedman ranks": ranks,
    "Box plots": lambda each: plots.boxes_section(each).blocks,
    "Convergence": plots.convergence,
    "Logged statistics": lambda each: plots.log_figures(each.results, each.width),
    "Variable interactions": lambda each: plots.interaction_figures(each.results, each.width),
    _TIMES: extras.times,
    "Provenance": lambda each: [*origins(each.results), settings_table(each.results)],
}


def build_document(comparison: Comparison, title: str = "lsdop report", times: bool = True) -> Document:
    sections = [Section(name, make(comparison)) for name, make in SECTIONS.items() if times or name != _TIMES]
    return Document(title, [section for section in sections if section.blocks])


def write_report(
    comparison: Comparison, out: Path, title: str = "lsdop report", label: str = "", times: bool = True
) -> None:
    """Write index.html, tables/, figures/, ioh/ and the files for DVC. `label` starts each LaTeX label."""
    pages = document_files(build_document(comparison, title, times), label)
    publish(out, chain(ioh_files(comparison.results), dvc_files(comparison), pages.items()))
