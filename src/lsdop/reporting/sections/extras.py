"""The sections that only some result folders give: milestones and processor times."""

from dataclasses import replace

from lsdop.reporting.document.model import Block, Table
from lsdop.reporting.document.tabulate import grid
from lsdop.reporting.document.wording import span, three_digits
from lsdop.reporting.sections import tables
from lsdop.reporting.sections.comparison import Comparison
from lsdop.reporting.sections.fairness import context_note, noted
from lsdop.reporting.statistics.extras import milestone_errors, processor_times


def milestones(comparison: Comparison) -> list[Block]:
    """The table of errors, with a row for each problem and milestone."""
    results = comparison.results
    if (runs := milestone_errors(results)).empty:
        return []
    places = {problem: place for place, problem in enumerate(results.problems)}
    runs = runs.assign(place=runs.problem.map(places)).sort_values(["place", "evaluation"], kind="stable")
    rows = runs.problem + " after " + runs.evaluation.map("{:,}".format)
    problems = {row: results.problems[problem] for row, problem in zip(rows, runs.problem, strict=True)}
    staged = comparison.repeated(replace(results, runs=runs.assign(problem=rows), problems=problems), "error")
    table = tables.averages(staged)[0]
    origins = runs[["problem", "evaluation"]].assign(row=rows).drop_duplicates()
    data = origins.merge(table.data.rename(columns={"problem": "row"})).drop(columns="row")
    title = f"{table.title}, for the best point evaluated up to each milestone"
    note = context_note(results, f"{staged.measure} of the best point evaluated")
    return noted([replace(table, name="milestones", title=title, data=data)], note)


def times(comparison: Comparison) -> list[Block]:
    runs, average = processor_times(comparison.results), comparison.average
    if runs.empty:
        return []
    cells = runs.groupby(["problem", "algorithm"], sort=False).cpu_seconds
    column = f"{average}_cpu_seconds"
    data = cells.agg(["size", average]).set_axis(["runs", column], axis=1).reset_index()
    names = [name for name in comparison.algorithms if name in set(data.algorithm)]
    rows = grid(data, data[["problem"]], "algorithm", names, lambda cell: three_digits(cell[column]))
    note = "The times depend on the machine and its load, and a process's first run may include compilation."
    title = f"{average.title()} processor time over {span(data.runs, 'run')}, in seconds"
    return [Table("times", title, ["Problem", *names], rows, data, note)]
