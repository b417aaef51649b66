"""The entry's files and its page."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path

import pandas as pd

from lsdop.reporting.competition.competitors import Field
from lsdop.reporting.competition.standings import duels_by_mean, duels_by_test, entry_statistics, ranking
from lsdop.reporting.document.files import document_files, slug
from lsdop.reporting.document.model import Block, Bullets, Document, Section, Table, Text
from lsdop.reporting.document.tabulate import listing
from lsdop.reporting.document.wording import counted
from lsdop.reporting.field import CREDITS, published_means
from lsdop.reporting.output import publish
from lsdop.reporting.sections.comparison import compare_results
from lsdop.reporting.sections.fairness import flagged, measure_warnings
from lsdop.reporting.sections.provenance import origins, settings_table
from lsdop.reporting.statistics.pairwise import ALPHA, RANK_SUM

_RANKING = {
    title: f"{{{title.lower()}}}" for title in ("Algorithm", "Rank", "Wins", "Ties", "Losses", "Score")
}


def write_entries(field: Field, out: Path, departures: Sequence[str]) -> list[str]:
    """Write a folder of F1.dat, … per entrant, index.html and tables/. Returns lines on what is new."""
    names = _folder_names(field.entrants)
    warnings = [
        *departures,
        *field.notes,
        *measure_warnings(compare_results(field.results, "offline_error"), "lsdop report FOLDER "),
    ]
    sections = {each: _section(field, each, names[each]) for each in field.entrants}
    rule = flagged(_by_the_rule(field), field.results, "offline_error")
    page = [
        *[Section("Take care", [Bullets(warnings)])] * bool(warnings),
        Section("By the competition's rule", rule),
        *sections.values(),
        Section("Provenance", [*origins(field.results), settings_table(field.results)]),
    ]
    files = document_files(Document("Competition entry", page))
    for each in field.entrants:
        files |= _entry_files(field.runs_of(each), names[each])
        files |= {
            f"{names[each]}/table.{kind}": files[f"tables/entry-{names[each]}.{kind}"]
            for kind in ("csv", "tex")
        }
    publish(out, files.items())
    blocks = [
        *(block for each in field.newcomers for block in sections[each].blocks),
        *rule,
        *map(Text, warnings),
    ]
    return [line for block in blocks for line in _as_lines(block)]


def _as_lines(block: Block) -> list[str]:
    if isinstance(block, Table) and not block.folded:
        rows = [list(block.header), *([cell.text for cell in cells] for _, cells in block.lines())]
        grid = pd.DataFrame(rows).to_string(header=False, index=False)
        return ["", f"{block.title}:", textwrap.indent(grid, "  "), textwrap.fill(block.note, 100)]
    return ["", block.text] if isinstance(block, Text) else []


def _folder_names(algorithms: list[str]) -> dict[str, str]:
    names: dict[str, str] = {}
    for each in algorithms:
        stem = slug(each) or "algorithm"
        choices = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
        names[each] = next(name for name in choices if name not in ("tables", *names.values()))
    return names


def _entry_files(runs: pd.DataFrame, folder: str) -> Iterator[tuple[str, bytes]]:
    for instance, own in runs.groupby("instance", sort=False):
        lines = (f"{error!r}\n" for error in own.sort_values("run").offline_error.tolist())
        yield f"{folder}/{instance}.dat", "".join(lines).encode()


def _section(field: Field, algorithm: str, name: str) -> Section:
    runs = field.runs_of(algorithm)
    statistics = entry_statistics(runs)
    columns = {key.replace("_", " ").capitalize(): f"{{{key}:.4f}}" for key in statistics.columns[1:]}
    title = f"Offline error of {algorithm} over {counted(runs.run.nunique(), 'run')}"
    note = f"The values are in the folder {name}."
    table = listing(f"entry-{name}", title, statistics, {"Instance": "{instance}"} | columns, note)
    own = field.results.only(field.results.runs.algorithm == algorithm)
    return Section(algorithm, flagged([table, *_in_2025(runs, algorithm, name)], own, "offline_error"))


def _in_2025(runs: pd.DataFrame, algorithm: str, name: str) -> list[Block]:
    published = published_means().query("source == 'cec2025' and indicator == 'offline_error'")
    means = published.pivot(index="benchmark", columns="algorithm", values="mean")
    instances = runs.drop_duplicates("benchmark").set_index("benchmark").instance
    means = means.loc[instances.index.intersection(means.index, sort=False)]
    own = f"{algorithm} (this entry)"
    means = means.assign(**{own: runs.groupby("benchmark").offline_error.mean()}).rename(
        index=instances.to_dict()
    )
    ranks = ranking(duels_by_mean(means), means.columns)
    place = ranks.set_index("algorithm")["rank"][own]
    title = f"In 2025, {algorithm} would have ranked {place} of {len(ranks)}"
    note = (
        "The ranks follow the published means on F1 to F12, where the lower mean wins. The entrants met "
        "other landscapes of the same distribution, so close places are a matter of chance."
    )
    data = means[ranks.algorithm].T.rename_axis(index="algorithm", columns=None).reset_index()
    columns = {"Algorithm": "{algorithm}"} | {each: f"{{{each}:.2f}}" for each in means.index}
    return [
        listing(f"rank-2025-{name}", title, ranks, _RANKING, note),
        listing(f"means-2025-{name}", "Mean offline errors", data, columns, CREDITS["cec2025"], folded=True),
    ]


def _by_the_rule(field: Field) -> list[Block]:
    algorithms = list(field.runs.algorithm.unique())
    if len(algorithms) < 2:
        return [
            Text("The competition's rule needs rivals: run them into the same folder, or give --against.")
        ]
    duels = duels_by_test(field.runs)
    note = f"The score is wins minus losses, by Wilcoxon's signed-rank test at {ALPHA}, uncorrected."
    if (duels.test == RANK_SUM).any():
        note += " Runs that met other landscapes do not pair up, and get the rank-sum test."
    if (duels.least_p >= ALPHA).any():
        note += " Some have too few runs for any win: the signed-rank test needs 6."
    verdicts = duels.assign(
        winner=duels["first"].where(duels.won > 0, duels.second).where(duels.won != 0, "tie")
    )
    columns = {
        key.capitalize(): f"{{{key}}}" for key in ("instance", "first", "second", "winner", "test", "runs")
    }
    return [
        listing("ranking", "By the competition's rule", ranking(duels, algorithms), _RANKING, note),
        listing(
            "duels", "Each test", verdicts, columns | {"p": "{p:scientific}"}, text_columns=5, folded=True
        ),
    ]
