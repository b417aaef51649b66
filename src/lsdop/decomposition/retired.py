"""Classes that pickles of lsdop 0.1.0 name. A decomposition under way in such a pickle starts again."""

from collections.abc import Callable
from typing import Any, Self


class Retired:
    """Takes any stored fields, and does nothing with them."""

    def __new__(cls, *_: Any) -> Self:
        return super().__new__(cls)


def retired(module: str, *names: str) -> Callable[[str], type[Retired]]:
    """The `__getattr__` of a module that had classes of these names."""

    def find(name: str) -> type[Retired]:
        if name not in names:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return Retired

    return find
