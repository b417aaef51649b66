"""The report on any set of results."""

from collections.abc import Callable, Sequence
from itertools import chain
from pathlib import Path

from lsdop.reporting.document.files import document_files
from lsdop.reporting.document.model import Block, Bullets, Document, Section
from lsdop.reporting.ioh import ioh_files
from lsdop.reporting.output import publish
from lsdop.reporting.sections import plots, tables
from lsdop.reporting.sections.comparison import Comparison
from lsdop.reporting.sections.findings import findings
from lsdop.reporting.sections.provenance import origins, settings_table
from lsdop.reporting.sections.ranking import ranks
from lsdop.reporting.tracking import dvc_files

# In the page's order. A study's config can ask for any of them by its title.
SECTIONS: dict[str, Callable[[Comparison], Sequence[Block]]] = {
    "Findings": lambda each: [Bullets(findings(each))],
    "Errors": tables.averages,
    "Pairwise tests": tables.pairwise,
    "Friedman ranks": ranks,
    "Box plots": lambda each: plots.boxes_section(each).blocks,
    "Convergence": lambda each: plots.convergence_figures(each.results),
    "Swept settings": lambda each: plots.sweep_figures(each.results, each.metric),
    "Variable interactions": lambda each: plots.interaction_figures(each.results),
    "Provenance": lambda each: [*origins(each.results), settings_table(each.results)],
}


def build_document(comparison: Comparison) -> Document:
    sections = [Section(title, make(comparison)) for title, make in SECTIONS.items()]
    return Document("lsdop report", [section for section in sections if section.blocks])


def write_report(comparison: Comparison, out: Path) -> None:
    """Write index.html, tables/, figures/, ioh/ and the files for DVC to `out`."""
    pages = document_files(build_document(comparison))
    publish(out, chain(ioh_files(comparison.results), dvc_files(comparison), pages.items()))
