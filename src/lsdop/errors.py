"""The errors that bad input raises, and the wording that their messages share."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """The input cannot be used. The message says what is wrong and how to correct it."""


class BudgetExhausted(InputError):
    """A problem was evaluated after its last environment ended."""


def unknown_choice(kind: str, given: object, choices: Iterable[str]) -> InputError:
    """The error for a mistyped name. It suggests the nearest valid name."""
    valid = list(choices)
    nearest = get_close_matches(str(given).lower(), valid, n=1, cutoff=0.5)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return InputError(f"Unknown {kind} {given!r}.{hint} Choose from: {', '.join(valid)}.")
