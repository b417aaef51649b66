"""Fills the figures between the marks of the README and the docs, from reports/ and docs/speed.md."""

import json
import re
import textwrap
from pathlib import Path

import pandas as pd
import yaml

ROOT = Path(__file__).parents[1]
REPORTS, BEYOND = ROOT / "reports", ROOT / "reports/beyond"
# A row for each: its title, whether race was developed on it, and its comparisons in conf/report/beyond.yaml.
FAMILIES = [
    ("CMPB, 25 to 200 variables", "Yes", ["ctr", "running"]),
    ("CMPB, 500 and 1,000 variables", "Yes", ["large"]),
    ("GMPB, 50 and 100 variables", "Yes", ["modular"]),
    ("GMPB, the CEC 2025 instances", "Yes", ["competition"]),
    ("Drifting BBOB, 5 to 20 variables", "Yes", ["bbob-5", "bbob-10", "bbob-20"]),
    ("DynPORTAL", "No", ["portal"]),
    ("MPB, GDBG and Free Peaks", "MPB only", ["generators"]),
]
RIVALS = {"warm_cmaes": "A warm-started CMA-ES", "PSO-CTR-ERDG": "PSO-CTR with ERDG"}


def wrapped(text, indent=""):
    return textwrap.fill(text, 120, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)


def metrics_of(folder):
    return json.loads((folder / "metrics.json").read_bytes())


def agreement():
    counts = pd.read_csv(REPORTS / "tables/agreement.csv").query("optimizer != 'jde_edolab'")
    each = ", ".join(f"{row.name} {row.within} of {row.cells}" for row in counts.itertuples())
    verdicts = list(metrics_of(REPORTS)["claims"].values())
    return wrapped(
        f"lsdop reproduces {counts.within.sum()} of the paper's {counts.cells.sum()} median errors within a "
        f"factor of 2 ({each}). Of {len(verdicts)} claims that the paper makes, "
        f"{verdicts.count('holds')} hold."
    )


def outcomes(duels):
    """How many problems are won, tied and lost, each by its worst result over all rivals and indicators."""
    results = duels.groupby("problem").result.agg(set)
    won, lost = sum(each == {"win"} for each in results), sum("loss" in each for each in results)
    return won, len(results) - won - lost, lost


def rivals(duels):
    names = sorted(RIVALS.get(name, name) for name in duels.against.unique())
    papers = [name for name in names if name.startswith("PSO-")]
    if len(names) - len(papers) > 1:
        names = [f"{len(names) - len(papers)} multi-swarm baselines", *papers]
    return " and ".join(names)


def race():
    compared = set(pd.read_csv(BEYOND / "tables/summary.csv").query("role == 'rival'").comparison)
    if omitted := compared.difference(*(keys for *_, keys in FAMILIES)):
        raise SystemExit(f"Give these comparisons a row in FAMILIES: {', '.join(sorted(omitted))}.")
    lines = [
        "| Problems | Rivals | Better | Tied | Worse | Used to develop `race` |",
        "|---|---|--:|--:|--:|---|",
    ]
    for title, developed, keys in FAMILIES:
        duels = pd.concat(pd.read_csv(BEYOND / f"tables/{key}.csv") for key in keys)
        lines.append(f"| {' | '.join(map(str, [title, rivals(duels), *outcomes(duels), developed]))} |")
    entrant = metrics_of(BEYOND)["measured"]["published"]["Best published"]["offline_error"]
    sentence = (
        "On the CEC 2025 instances, the best published offline error is {geometric_mean_ratio:.1f} times "
        "that of `race` in geometric mean, and at least {least_ratio:.1f} times on each instance."
    ).format(**entrant)
    if revision := older_revision():
        sentence += f" All these figures are of revision {revision} of `race`, which is older than the code."
    return "\n".join([*lines, "", wrapped(sentence)])


def older_revision():
    """The revision of race in the committed study, or None if it is that of the code."""
    (measured,) = pd.read_csv(BEYOND / "runs.csv").revision.dropna().astype(int).unique()
    current = yaml.safe_load((ROOT / "conf/framework/race.yaml").read_bytes())["revision"]
    return None if measured == current else measured


def age_of_the_study():
    if not (revision := older_revision()):
        return ""
    return wrapped(
        f"The committed `reports/beyond/` comes from an earlier release, with revision {revision} of `race`. "
        "Today's code gives other numbers for `race` and on BBOB: see [Upgrade](upgrading.md)."
    )


def structure():
    if (REPORTS / "structure/README.md").exists():
        return "[Its report](reports/structure/README.md) answers each question in a sentence and a picture."
    return "Its report is not in the repository yet. `make structure` computes it."


def line_13():
    if (REPORTS / "supplement/tables/line-13.csv").exists():
        return "See [that part of its report](../reports/supplement/README.md#line-13-of-algorithm-2)."
    return "The committed report does not have that part yet. `make supplement` computes it."


def cells_of(first):
    """The other cells of the row in docs/speed.md that begins with this one."""
    row = re.search(rf"(?m)^\| {re.escape(first)} \|(.*)\|$", (ROOT / "docs/speed.md").read_text("utf-8"))[1]
    return [cell.strip(" *") for cell in row.split("|")]


def speed():
    def ratio(row):
        return f"{float(cells_of(row)[3].rstrip('×').replace(',', '')):,.0f}"

    _, evaluations, wall, *_ = cells_of("`make reproduce`")
    plain = ratio("`problem(x)` on `mpb2`, x an array")
    compiled = ratio("The example multi-swarm on `mpb2`, whole run")
    points = [
        f"The paper's whole study, {evaluations} evaluations, takes {wall} on two cores.",
        f"PSO-CTR on f6, with its search, is {ratio('PSO-CTR on f6')} times as fast per evaluation as "
        "evaluating f6 with NumPy.",
        f"From plain Python, a call of the moving peaks is {plain} times as fast as DEAP's. Our example "
        f"algorithm, compiled with numba, is {compiled} times as fast as the same code uncompiled on DEAP.",
    ]
    return "\n".join(wrapped(f"- {point}", "  ") for point in points)


def filled(page, *parts):
    """The page's text with each part between <!-- its name --> and <!-- end -->."""
    text = page.read_text("utf-8")
    for part in parts:
        start = f"<!-- {part.__name__} -->\n"
        before, rest = text.split(start)
        text = before + start + f"{part()}\n".lstrip() + rest[rest.index("<!-- end -->") :]
    return text


def pages():
    parts = {
        ROOT / "README.md": [agreement, race, structure, speed],
        ROOT / "docs/agreement.md": [line_13],
        ROOT / "docs/pipeline.md": [age_of_the_study],
    }
    return {page: filled(page, *each) for page, each in parts.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, "utf-8")
