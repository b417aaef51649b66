"""The answer of the paper's study, its verdicts and its figures."""

import pandas as pd

from lsdop.reporting.document.model import Block, Bullets, Cell, Figure, Text
from lsdop.reporting.document.tabulate import Show, listing
from lsdop.reporting.document.wording import counted, first_sentence, span
from lsdop.reporting.sections.findings import too_few_runs, unpaired
from lsdop.studies.paper.claims import FAILS, HOLDS
from lsdop.studies.paper.evidence import Paper
from lsdop.studies.paper.figures import agreement_scatter, composed_peaks, ratio_strips
from lsdop.studies.paper.published import ENVIRONMENTS, FACTOR, RUNS, STAND_INS, published_medians


def answer(study: Paper) -> list[Block]:
    cells, verdicts = _printed(study.cells), study.claims.verdict
    if not study.has_full_length:
        lengths = span(study.cells.environments.fillna(0), "environment")
        words = f"This trial cannot judge the paper: its runs have {lengths}, not {ENVIRONMENTS}."
        return [Text(words, lead=True)]
    open_ = sum(~verdicts.isin([HOLDS, FAILS]))
    sentence = (
        f"{cells.within.sum()} of {counted(len(cells), 'published error')} are reproduced within a factor of "
        f"{FACTOR}, and {sum(verdicts == HOLDS)} of the paper's {counted(len(verdicts), 'claim')} hold"
    )
    return [Text(sentence + f" ({open_} could not be tested)" * bool(open_) + ".", lead=True)]


def _printed(cells: pd.DataFrame) -> pd.DataFrame:
    return cells[~cells.optimizer.isin(STAND_INS)]


def size(study: Paper) -> list[Block]:
    notes = [_size(_printed(study.cells)), too_few_runs(study.analysis.tests), unpaired(study.analysis.tests)]
    return [Text(" ".join(filter(None, notes)))]


def _size(cells: pd.DataFrame) -> str:
    total, lengths = len(published_medians()), cells.environments.dropna()
    size = counted(len(cells), "cell") + (f" × {span(cells.runs, 'run')}" if len(cells) else "")
    size += f" × {span(lengths, 'environment')}" if len(lengths) else ""
    if len(cells) == total and (cells.runs == RUNS).all() and (cells.environments == ENVIRONMENTS).all():
        return f"The study has the paper's size: {size}."
    return (
        f"This study differs in size from the paper's: {size}, against {total} × {RUNS} × {ENVIRONMENTS}. "
        "With fewer runs the medians are less certain, and with fewer environments the errors are higher, "
        "since the first ones go to finding the peaks."
    )


def failed_claims(study: Paper) -> list[Block]:
    failed = study.claims[study.claims.verdict == FAILS].to_dict("records")
    items = [f"“{each['claim']}” does not hold. {first_sentence(each['ours'])}." for each in failed]
    return [Bullets(items)] if items and study.has_full_length else []


def verdicts(study: Paper, note: str) -> list[Block]:
    brief: dict[str, Show] = {
        "Claim": "{claim}",
        "Section": "{source}",
        "Verdict": lambda each: Cell(each["verdict"], bold=each["verdict"] == FAILS),
    }
    whole = brief | {"Rule": "{rule}", "Our runs": "{ours}", "Published medians": "{published}"}
    return [
        listing("verdicts", "Verdicts", study.claims[["claim", "source", "verdict"]], brief, text_columns=3),
        listing(
            "claims", "Rules and evidence", study.claims, whole, note, text_columns=6, prose=True, folded=True
        ),
    ]


def thresholds(study: Paper) -> list[Block]:
    if (data := study.thresholds).empty:
        return []
    sentence = (
        f"Of {counted(data.instances.sum(), 'instance')}, DG2 finds the true groups in "
        f"{data.correct_as_published.sum():,} with its own published threshold, and in "
        f"{data.correct.sum():,} with the wider one of a later method, RDG2. Our runs use RDG2's, as the "
        "paper assumes an ideal decomposition."
    )
    columns = {
        "Function": "{problem}",
        "Instances": "{instances}",
        "DG2's threshold": "{correct_as_published}",
    }
    columns |= {"RDG2's threshold": "{correct}", "Evaluations": "{evaluations:,}"}
    return [Text(sentence), listing("dg2", "True groupings by function", data, columns, folded=True)]


def figure_1(study: Paper, caption: str) -> list[Block]:
    return [Figure("figure-1", caption, composed_peaks())]


def strips(study: Paper, caption: str) -> list[Block]:
    return [Figure("ratios", caption, ratio_strips(study.cells))]


def scatter(study: Paper, caption: str) -> list[Block]:
    return [Figure("agreement", caption, agreement_scatter(study.cells))]
