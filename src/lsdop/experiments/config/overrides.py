"""Converts `key=value` overrides from the form that users type to the form that Hydra takes."""

import math
import re
from collections.abc import Iterable
from itertools import islice, product

from hydra.core.config_loader import ConfigLoader
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, Quote, QuotedString
from hydra.errors import HydraException

from lsdop.errors import InputError
from lsdop.experiments.results.experiment import GROUPS
from lsdop.presets import unknown_preset

MAX_JOBS = 10_000
_TEXT_KEYS = ("out", "scheduler", "hydra.run.dir", "hydra.sweep.dir", "hydra.sweep.subdir")
_PARAMS = "hydra.sweeper.params"
_RANGE = re.compile(r"([\w-]*?)(\d{1,18})\.\.([\w-]*?)(\d{1,18})")


def quoted(text: str) -> str:
    return QuotedString(text, Quote.single).with_quotes()


def parsed(words: Iterable[str], loader: ConfigLoader | None) -> dict[str, Override]:
    """The overrides by key. If a key is given twice, the later value and its position are used."""
    parser = OverridesParser.create(config_loader=loader)
    overrides: dict[str, Override] = {}
    for word in words:
        overrides.pop(key := word.partition("=")[0].lstrip("+~"), None)
        overrides[key] = _parse(word, parser)
    return overrides


def grid(words: Iterable[str], loader: ConfigLoader) -> list[list[str]]:
    """The overrides of each job in a sweep."""
    axes = [_alternatives(each) for each in parsed(words, loader).values()]
    if math.prod(map(len, axes)) > MAX_JOBS:
        raise InputError(f"The sweep exceeds the limit of {MAX_JOBS:,} jobs: split it into smaller ones.")
    return [list(job) for job in product(*axes)]


def first_job(words: Iterable[str], loader: ConfigLoader) -> list[str]:
    """The overrides of a sweep's first job.

    Intervals are left out, since only a sweeper can draw from them.
    """
    return [
        _alternatives(each, 1)[0] for each in parsed(words, loader).values() if not each.is_interval_sweep()
    ]


def for_hydra(words: Iterable[str], loader: ConfigLoader) -> list[str]:
    """One job's words, with choices spelled as their files are, and `+` where Hydra wants it."""
    overrides = parsed(words, loader)
    dropped = [f"~{group}" for group in GROUPS if f"{group}._target_" in overrides and group not in overrides]
    return dropped + [_for_hydra(each, loader) for each in overrides.values()]


def spelled(group: str, choice: str, loader: ConfigLoader) -> str:
    """The name of a group's config file for a choice, ignoring upper and lower case."""
    choices = sorted(loader.get_group_options(group), key=lambda name: (len(name), name))
    if choice in choices or "/" in choice:
        return choice
    for name in choices:
        if name.lower() == choice.strip().lower().removesuffix(".yaml"):
            return name
    if (group, choice) == ("hydra/sweeper", "optuna"):
        raise InputError("hydra/sweeper=optuna needs Optuna: install lsdop's `optuna` extra.")
    raise unknown_preset(group, choice, choices)


def _parse(word: str, parser: OverridesParser) -> Override:
    key, equals, value = word.partition("=")
    if not key or not (equals or key.startswith("~")):
        raise InputError(f"Cannot read {word!r}: write key=value without spaces, as in benchmark=f6.")
    name, is_quoted = key.lstrip("+"), value.startswith(("'", '"'))
    if (name in _TEXT_KEYS or name.startswith(f"{_PARAMS}.")) and not is_quoted and value != "null":
        return _parse(f"{key}={quoted(value)}", parser)
    if name in (*GROUPS, "seed") and ".." in value and not is_quoted:
        word = f"{key}={','.join(each for part in value.split(',') for each in _in_range(part))}"
    try:
        return parser.parse_overrides([word])[0]
    except (HydraException, RecursionError):
        if name.endswith(".name") and not is_quoted:
            return _parse(f"{key}={quoted(value)}", parser)
        raise InputError(
            f"Cannot read {word!r}: write key=value, key=[1,2] for a list, or \"key='text'\" for any text."
        ) from None


def _in_range(text: str) -> list[str]:
    """The names from one to another, as in gmpb1..gmpb12 or run08..10."""
    if not (found := _RANGE.fullmatch(text.strip())):
        return [text]
    stem, first, last_stem, last = found.groups()
    if last_stem.lower() not in ("", stem.lower()) or not 0 <= int(last) - int(first) < MAX_JOBS:
        raise InputError(
            f"Cannot read the range {text}: give one name with a lower and a higher number, as in "
            f"gmpb1..gmpb12, for at most {MAX_JOBS:,} jobs."
        )
    return [f"{stem}{number:0{len(first)}}" for number in range(int(first), int(last) + 1)]


def _for_hydra(override: Override, loader: ConfigLoader) -> str:
    key, word = override.key_or_group, str(override.input_line)
    value = word.partition("=")[2]
    if override.is_delete():
        return word
    if key in (*GROUPS, "hydra/launcher", "hydra/sweeper"):
        return f"{key}={quoted(spelled(key, value.strip(chr(39) + chr(34)), loader))}"
    if key.startswith(f"{_PARAMS}."):  # the rest is one key, dots and all
        return f"++{_PARAMS}={{{key.removeprefix(f'{_PARAMS}.')}:{value}}}"
    # Let Hydra add any other key. The schema then refuses an unknown one, and suggests the nearest.
    is_value = not (override.is_hydra_override() or "/" in key or loader.get_group_options(key))
    return f"++{key}={value}" if is_value or key.startswith((_PARAMS, "hydra.job.env_set")) else word


def _alternatives(override: Override, most: int = MAX_JOBS + 1) -> list[str]:
    word = str(override.input_line)
    if not override.is_sweep_override():
        return [word]
    if override.is_hydra_override() or not override.is_discrete_sweep():
        raise InputError(
            f"Cannot sweep {word}: list values of a key outside hydra, use range(1,10), "
            "or draw from an interval with hydra/sweeper=optuna."
        )
    try:
        values = list(islice(override.sweep_string_iterator(), most))
    except (HydraException, ValueError, ArithmeticError) as error:
        raise InputError(f"Cannot sweep {word}: {error}.") from None
    if not values:
        raise InputError(f"{word} gives no value to sweep over.")
    return [f"{override.get_key_element()}={value}" for value in values]
