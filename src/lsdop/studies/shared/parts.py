"""Text, the sections of `lsdop report` on chosen cells, and the accuracy of a decomposition."""

from collections.abc import Sequence
from typing import Any

from lsdop.decomposition.dg2 import evaluations_needed
from lsdop.reporting.document.model import Block, Bullets, Text
from lsdop.reporting.document.tabulate import listing
from lsdop.reporting.document.wording import counted
from lsdop.reporting.report import SECTIONS
from lsdop.reporting.sections import plots
from lsdop.reporting.sections.comparison import compare_results
from lsdop.reporting.sections.provenance import origins, settings_table
from lsdop.reporting.statistics.grouping import grouping_accuracy
from lsdop.reporting.statistics.selection import Where, matching
from lsdop.settings import BenchmarkSettings
from lsdop.studies.shared.evidence import Study


def text(study: Study, text: str, link: str = "") -> list[Block]:
    return [Text(text, (link.replace("../", ""), link) if link else None)]


def answers(study: Study) -> list[Block]:
    """For the first section: the answers that the later ones set large."""
    later = (block for title in list(study.config.sections)[1:] for block in study.section(title))
    sentences = [block.text for block in later if isinstance(block, Text) and block.lead]
    return [Bullets(sentences)] if sentences else []


def report(study: Study, section: str, where: Where, **options: Any) -> Sequence[Block]:
    results = study.stored.only(matching(study.stored.runs, where))
    return [] if results.runs.empty else SECTIONS[section](compare_results(results, **options))


def figures(study: Study, draw: str, where: Where, **words: str) -> list[Block]:
    """`draw` names a function of sections/plots.py."""
    return getattr(plots, draw)(study.stored.only(matching(study.stored.runs, where)), **words)


def table(study: Study, data: str, **layout: Any) -> list[Block]:
    """A line for each row of the study's table `data`, with the arguments of `listing`."""
    return [listing(data, data=getattr(study, data), **layout)]


def grouping(study: Study, method: str, where: Where, under: str = "", table: bool = True) -> list[Block]:
    """How often `method` found the true groups, and per function its greatest cost beside DG2's."""
    runs = study.results.runs[matching(study.results.runs, where)]
    if (data := grouping_accuracy(runs)).empty:
        return []
    found = f"{data.correct.sum():,} of {counted(data.instances.sum(), 'instance')} {under}".strip()
    headline = Text(f"{method} found the true grouping in {found}.")
    data = runs[["problem", "benchmark"]].drop_duplicates().merge(data)
    data["dimension"] = [BenchmarkSettings.of(name).dimension for name in data.benchmark]
    data["share"] = data.evaluations / data.dimension.map(evaluations_needed)
    columns = {"Function": "{problem}", "D": "{dimension:,}", "True grouping": "{correct} of {instances}"}
    columns |= {"Most evaluations": "{evaluations:,}", "Share of DG2's": "{share:.1%}"}
    by_function = listing(method.lower(), f"{method} by function", data, columns, folded=True)
    return [headline, by_function] if table else [headline]


def provenance(study: Study, settings: bool = True) -> list[Block]:
    """The gathered files stand for the hundreds of folders behind them."""
    return [*origins(study.results), *([settings_table(study.stored)] if settings else [])]
