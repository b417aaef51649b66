"""Files as text, however Windows or a spreadsheet saved them."""

import codecs
import re
from collections.abc import Mapping
from pathlib import Path

from lsdop.errors import InputError
from lsdop.limits import MAX_FILE_BYTES

# UTF-32's little-endian mark begins with UTF-16's, so it goes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_BINARY = (b"\xd0\xcf\x11\xe0", b"MATLAB 5.0 MAT-file", b"MATLAB 7.3 MAT-file")
# What other code pages look like in Windows-1252: three accents in a row, unassigned bytes, the lead
# bytes of Japanese, Chinese and UTF-8, or symbols in place of Central European letters.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[\ufffdƒ]|[ÂÃ][^\x00-\x7f]|[¹³£¥¿¯¾][a-z]|¨[^\x00-\x7f]")


def fault(path: Path | str, line: int, message: str) -> InputError:
    return InputError(f"{path}, line {line}: {message}")


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        if path.stat().st_size <= limit:
            with path.open("rb") as file:
                data = file.read(limit + 1)  # a pipe reports no size
            if len(data) <= limit:
                return data
    except OSError as error:
        raise InputError(
            f"Cannot read {path}: {error.strerror}. Check the path and its permissions."
        ) from None
    raise InputError(f"{path} is larger than the limit of {limit >> 20} MiB: split it or leave it out.")


def decode(path: Path, data: bytes, encoding: str | None = None) -> tuple[str, bool]:
    """The text with plain line ends, and whether its code page had to be assumed."""
    if data.startswith(_BINARY):
        raise InputError(
            f"{path} is a binary file of a kind that is not read: save its table as CSV or .xlsx."
        )
    chosen = _marked_encoding(data) or ("utf-8" if _is_utf8(data) else encoding)
    if chosen is None:
        _check_unmixed(path, data)
        return _plain(data.decode("cp1252", "replace")), True
    try:
        return _plain(data.decode(chosen)), False
    except LookupError:
        raise InputError(f"Unknown encoding {chosen!r}: give one such as cp1250, cp1251 or gbk.") from None
    except UnicodeDecodeError as error:
        line = _plain(data[: error.start].decode(chosen, "replace")).count("\n") + 1
        raise fault(path, line, f"this is not valid {chosen}. Save the file as UTF-8.") from None


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero beside each ASCII character.
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def check_assumed(path: Path, labels: Mapping[str, int]) -> list[str]:
    """Stop at a label (given with its line) that Windows-1252 garbles; else note how the labels were read.

    Only labels matter: a title or a comment in any code page changes no result.
    """
    accented = {label: line for label, line in labels.items() if not label.isascii()}
    for label, line in accented.items():
        if _NOT_WESTERN.search(label):
            raise fault(
                path,
                line,
                "the file is not UTF-8, and this label is not Western European. Save the file as UTF-8, "
                "or name its code page with --encoding, such as cp1250, cp1251, shift_jis or gbk.",
            )
    if not accented:
        return []
    return [
        f"{path.name} is not UTF-8 and was read as Windows-1252, which gives "
        f"{', '.join(f'“{label}”' for label in list(accented)[:3])}. If that is wrong, give --encoding."
    ]


def _check_unmixed(path: Path, data: bytes) -> None:
    """Refuse UTF-8 with a few invalid bytes. A code page would garble all its other accented letters."""
    text = data.decode("utf-8", "replace")
    strays = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) > 3 * strays:
        line = _plain(text[: text.index("\ufffd")]).count("\n") + 1
        raise fault(path, line, "a byte here is not UTF-8, as the rest is. Retype it, or give --encoding.")


def _plain(text: str) -> str:
    # Joined files carry a byte-order mark in the middle; DOS programs end a file with Ctrl-Z.
    return re.sub(r"\r+\n|\r", "\n", text).replace("\ufeff", "").rstrip("\x1a")
