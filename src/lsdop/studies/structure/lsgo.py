"""Where the study's reference stands on CEC 2013, beside the published means."""

import pandas as pd

from lsdop.reporting.document.model import Block, Bullets, Cell, Figure, Table, Text
from lsdop.reporting.document.tabulate import Show, listing
from lsdop.reporting.document.wording import ABSENT, counted, listed, scientific, span
from lsdop.reporting.figures.dots import dot_plots
from lsdop.reporting.statistics.ranks import rank_algorithms
from lsdop.studies.structure.evidence import LSGO_EVALUATIONS, LSGO_FLOOR, TRANSFORMS, Structure, mean_ranks

_FAR = 10  # times the lowest published mean


def standing(study: Structure) -> list[Block]:
    tables = {TRANSFORMS[key]: table for key, table in study.lsgo_means.items()}
    if not tables:
        return []
    name, ranks = study.config.reference, {key: mean_ranks(table) for key, table in tables.items()}
    panels = {f"Mean of {key}": _with_extremes(name, table) for key, table in tables.items()}
    rules = (
        f"Means after {span(study.lsgo_runs.evaluations, 'evaluation')}. On √f the algorithm is given the "
        "square root of the function, and the mean is of that square root. All means have three digits, as "
        f"the published ones do, and count as at least {LSGO_FLOOR:g}. The minimum is 0, except on lsgo14."
    )
    return [
        *_findings(study, tables),
        Figure(
            "lsgo-ranks",
            "The mean rank over the functions. On each function, the lowest mean has the rank 1. An "
            "algorithm is ranked only if it has a mean on every function.",
            dot_plots(
                {"Mean rank": pd.DataFrame(ranks).sort_values(list(ranks))}, staggered=True, linear=True
            ),
        ),
        Figure("lsgo-means", rules, dot_plots(panels, staggered=True, narrow=True)),
        _against_each(name, tables),
        *(_means(study, key, rules) for key in study.lsgo_means),
    ]


def _with_extremes(name: str, table: pd.DataFrame) -> pd.DataFrame:
    others = table.drop(columns=name)
    columns = {
        name: table[name],
        "Lowest published": others.min(axis=1),
        "Highest published": others.max(axis=1),
    }
    return pd.DataFrame(columns).rename(index="lsgo{}".format)


def _findings(study: Structure, tables: dict[str, pd.DataFrame]) -> list[Block]:
    name = study.config.reference
    if not study.follows_lsgo_rules:
        words = (
            "This trial cannot be compared with the published means on CEC 2013, which are of one "
            f"environment of {LSGO_EVALUATIONS:,} evaluations."
        )
        return [Text(words, lead=True)]
    places = " ".join(_place(name, key, table) for key, table in tables.items())
    return [Text(places, lead=True), Bullets([_details(name, key, table) for key, table in tables.items()])]


def _place(name: str, transform: str, table: pd.DataFrame) -> str:
    ranks = mean_ranks(table)
    others = ranks.drop(name)
    suite = "CEC 2013" if transform == "f" else "the square roots of the CEC 2013 functions"
    return (
        f"On {suite}, {name} has a mean rank of {ranks[name]:.2f} among {len(ranks)} algorithms, "
        f"and the best of the others has {others.min():.2f} ({listed(others.index[others == others.min()])})."
    )


def _details(name: str, transform: str, table: pd.DataFrame) -> str:
    own, best = table[name], table.drop(columns=name).min(axis=1)
    functions = "lsgo" + table.index.astype(str)
    places = {
        "below every published mean": own < best,
        "equal to the lowest published mean": own == best,
        f"up to {_FAR} times the lowest published mean": (own > best) & (own <= _FAR * best),
        f"more than {_FAR} times the lowest published mean": own > _FAR * best,
    }
    parts = [f"{words} on {listed(functions[at], most=15)}." for words, at in places.items() if at.any()]
    sentence = f"On {transform}, the mean of {name} is {' It is '.join(parts)}"
    if ranking := rank_algorithms(table.dropna(axis=1)):
        sentence += (
            f" With {counted(ranking.problems, 'function')}, two mean ranks must differ by "
            f"{ranking.critical_difference:.2f} to be significant (Nemenyi's test at α = 0.05)."
        )
    return sentence


def _against_each(name: str, tables: dict[str, pd.DataFrame]) -> Table:
    data = pd.DataFrame(
        {
            "transform": key,
            "algorithm": other,
            "mean_rank": mean_ranks(table).get(other),
            "lower": sum(table[name] < table[other]),
            "equal": sum(table[name] == table[other]),
            "higher": sum(table[name] > table[other]),
        }
        for key, table in tables.items()
        for other in table.columns.drop(name)
    )
    columns: dict[str, Show] = {
        "On": "{transform}",
        "Algorithm": "{algorithm}",
        "Mean rank": "{mean_rank:.2f}",
    }
    columns |= {f"{name} is {word}": f"{{{word}}}" for word in ("lower", "equal", "higher")}
    note = "The counts are of the functions on which both have a mean. Single runs are not compared."
    title = f"{name} against each published algorithm"
    return listing("lsgo-ranks", title, data, columns, note, text_columns=2, grouped=True)


def _means(study: Structure, transform: str, rules: str) -> Table:
    table, runs = study.lsgo_means[transform], study.lsgo_runs[study.lsgo_runs["transform"] == transform]
    rows: list[list[Cell | str]] = [
        [
            f"lsgo{function}",
            *(ABSENT if pd.isna(mean) else Cell(scientific(mean), mean == row.min()) for mean in row),
        ]
        for function, row in table.iterrows()
    ]
    size = span(runs.groupby("function").size(), "run")
    note = f"{rules} {study.config.reference} has {size}. The lowest mean of each row is bold."
    title, header = f"Means of {TRANSFORMS[transform]} on CEC 2013", ["Function", *table.columns]
    return Table(f"lsgo-{transform}", title, header, rows, table.reset_index(), note, folded=True)
