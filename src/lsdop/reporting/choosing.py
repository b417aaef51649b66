"""The algorithms and problems that a report shows, in the user's order and under the user's names."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from fnmatch import fnmatchcase

from lsdop.errors import InputError
from lsdop.reporting.document.wording import listed
from lsdop.reporting.limits import MAX_LABEL
from lsdop.reporting.reading.labels import Variant
from lsdop.reporting.reading.results import Results

_COMMA = re.compile(r",(?![^(]*\))")  # but none of those in "PSO-CTR (eta=5, r_deact=0.5)"


def choose(
    results: Results,
    algorithms: Sequence[str] = (),
    problems: Sequence[str] = (),
    renames: Sequence[str] = (),
    reference: str | None = None,
) -> tuple[Results, str | None]:
    """The chosen runs under their new labels, and the label of the reference. A rename reads OLD=NEW."""
    catalogues = {"problem": results.problems, "algorithm": results.algorithms}
    stems = {
        "problem": dict(zip(results.runs.problem, results.runs.benchmark, strict=True)),
        "algorithm": {label: kind.name for label, kind in results.algorithms.items()},
    }
    known = dict.fromkeys(name for own in stems.values() for pair in own.items() for name in pair)
    new = dict(_old_and_new(text, known) for text in renames)
    labels = {
        what: {old: new.get(old) or _restemmed(old, stems[what].get(old, old), new) for old in catalogue}
        for what, catalogue in catalogues.items()
    }
    kept = {
        what: _selected(what, names, labels[what])
        for what, names in [("problem", problems), ("algorithm", algorithms)]
    }
    runs = results.runs
    runs = runs[runs.problem.isin(kept["problem"]) & runs.algorithm.isin(kept["algorithm"])]
    shown: dict[str, dict[str, Variant]] = {}
    notes = list(results.notes)
    for what, names in [("algorithm", algorithms), ("problem", problems)]:
        present = set(runs[what])
        if names and (absent := [old for old in kept[what] if old not in present]):
            raise InputError(f"The chosen results hold no run for the {what} {absent[0]!r}: leave it out.")
        olds = [old for old in kept[what] if old in present]
        _check_distinct(what, {old: labels[what][old] for old in olds})
        notes += _left_out(what, labels[what], kept[what], present)
        kinds = {old: catalogues[what][old] for old in olds}
        shown[what] = {
            labels[what][old]: replace(kind, name=_restemmed(kind.name, stems[what][old], new))
            for old, kind in kinds.items()
        }
        places = {old: place for place, old in enumerate(olds)}
        runs = runs.iloc[runs[what].map(places).argsort(kind="stable")]
        runs = runs.assign(**{what: runs[what].map(labels[what])})
    if reference is not None:
        old = find_label("reference", reference, labels["algorithm"])
        if old not in kept["algorithm"]:
            raise InputError(f"The reference {reference!r} is not among the chosen algorithms: add it there.")
        reference = labels["algorithm"][old]
    chosen = replace(
        results, runs=runs.reset_index(drop=True), problems=shown["problem"], algorithms=shown["algorithm"]
    )
    return replace(chosen, notes=notes), reference


def _left_out(what: str, labels: Mapping[str, str], chosen: Sequence[str], present: set[str]) -> list[str]:
    """Sentences that name the algorithms or problems which have runs, but are not in the report."""
    other = "problems" if what == "algorithm" else "algorithms"
    unchosen = [new for old, new in labels.items() if old not in chosen]
    emptied = [labels[old] for old in chosen if old not in present]
    return [
        f"The results also hold runs {'of' if what == 'algorithm' else 'on'} {listed(names)}. "
        f"The option “{option}” leaves them out of this report."
        for names, option in [(unchosen, f"{what}s"), (emptied, other)]
        if names
    ]


def find_label(what: str, name: str, labels: Mapping[str, str]) -> str:
    """The key of `labels` that `name` means. It may be a key or a value, in any case."""
    if not (found := _matches(name, labels)):
        raise _unknown(what, name, labels)
    if len(found) > 1:
        raise InputError(f"The {what} {name!r} could be any of {', '.join(found)}: match its case.")
    return found[0]


def _matches(name: str, labels: Mapping[str, str]) -> list[str]:
    if name in labels:
        return [name]
    exact = [old for old, new in labels.items() if new == name]
    return exact or [old for old, new in labels.items() if _plain(name) in (_plain(old), _plain(new))]


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


def _unknown(what: str, name: str, labels: Iterable[str]) -> InputError:
    plain = {_plain(label): label for label in labels}
    nearest = get_close_matches(_plain(name), plain, n=1, cutoff=0.5)
    hint = f" Did you mean {plain[nearest[0]]!r}?" if nearest else ""
    return InputError(f"Unknown {what} {name!r}.{hint} Choose from: {', '.join(labels)}.")


def _selected(what: str, texts: Sequence[str], labels: Mapping[str, str]) -> list[str]:
    """A text is a name, a pattern such as `gmpb*`, or several of these with commas between them."""
    found = []
    for text in texts:
        names = [text] if _matches(text, labels) else [name.strip() for name in _COMMA.split(text)]
        for name in filter(None, names):
            alike = [old for old in labels if fnmatchcase(_plain(old), _plain(name))]
            found += alike if alike and not _matches(name, labels) else [find_label(what, name, labels)]
    if texts and not found:
        raise _unknown(what, texts[0], labels)
    return list(dict.fromkeys(found or labels))


def _old_and_new(text: str, known: Iterable[str]) -> tuple[str, str]:
    """Either name may hold an equals sign, so the split is the last one that leaves a known name."""
    names = {name: name for name in known}
    splits = [(text[: sign.start()].strip(), text[sign.end() :].strip()) for sign in re.finditer("=", text)]
    if not splits:
        raise InputError(f"A rename reads OLD=NEW, as in --rename climbers=Ours; this one is {text!r}.")
    old, new = next((split for split in splits[::-1] if _matches(split[0], names)), splits[-1])
    old = find_label("name to rename", old, names)
    new = " ".join(new.split())
    if not (0 < len(new) <= MAX_LABEL and new.isprintable()):
        raise InputError(f"The new name of {old!r} should have 1 to {MAX_LABEL} printable characters.")
    return old, new


def _restemmed(label: str, stem: str, new: Mapping[str, str]) -> str:
    """Renaming `climbers` also renames its variants, such as `climbers (count=5)`."""
    return new[stem] + label.removeprefix(stem) if stem in new and label.startswith(stem) else label


def _check_distinct(what: str, labels: Mapping[str, str]) -> None:
    seen: dict[str, str] = {}
    for old, new in labels.items():
        if seen.setdefault(new, old) != old:
            raise InputError(
                f"The {what}s {seen[new]!r} and {old!r} would both be called {new!r}: name them apart."
            )
