"""Reads the suite's data files, which are under the GPL and so not part of lsdop."""

import os
import zlib
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from lsdop import limits
from lsdop.errors import InputError

PACKAGE, VARIABLE = "cec2013lsgo", "LSDOP_LSGO_DATA"
_KINDS = ("xopt", "p", "s", "w", "R25", "R50", "R100")
# Per function and kind of file, the CRC-32 of the numbers in it.
_CHECKSUMS = {
    1: "928d37f8",
    2: "f0b685cb",
    3: "1c088e8b",
    4: "fca0cf83 b33b9bfc 19448878 ae6c434e 4349666c 6ce672ef d43adbba",
    5: "fd7ba007 b33b9bfc 19448878 39d3a176 4349666c 6ce672ef d43adbba",
    6: "5ebe5a6a 89052396 19448878 4a684b61 bf862623 86ec8ea6 b24f3e1e",
    7: "2ece5d18 931ce192 19448878 a6cecaeb fa02e063 ed0fbb67 3ae598a1",
    8: "1cb52320 7ce734bd 3fce182b cb5275e7 92b4ed9c 7fcfbbcb efc256c4",
    9: "876f66c6 d0d04be2 3fce182b 4944b3f4 9eda894e 77a8f517 ee212771",
    10: "98aa17fa 163cb8f9 3fce182b 8ed43f64 f4e8236f 4a7b4a73 7c60d786",
    11: "7453c94c af4f85b2 3fce182b d490ba5d 112069b3 75f1880f 85a5f5fc",
    12: "83e07ea6",
    13: "2464f2bc dd97e28e 3fce182b 0ff7ba6e 62610bbc 5666a44a 98264654",
    14: "6738cb1c 8b078087 3fce182b e0254304 08073536 d4bcf3fe e0b55105",
    15: "db509ef5",
}
_HOW_TO_GET = (
    f"Install the package {PACKAGE}, which needs a C++ compiler: run `make install-lsgo` in lsdop's clone, "
    f"or `pip install cython setuptools wheel` and then `pip install --no-build-isolation {PACKAGE}`. "
    f"Or name a copy of its folder cdatafiles in benchmark.data or in the environment variable {VARIABLE}."
)


def read_data(function: int, folder: str | None) -> dict[str, np.ndarray]:
    """The numbers in each of a function's files, by kind. They are exactly the published ones."""
    place = _find_folder(folder)
    checksums = zip(_KINDS, _CHECKSUMS[function].split(), strict=False)
    return {kind: _read(place / f"F{function}-{kind}.txt", checksum) for kind, checksum in checksums}


def _find_folder(named: str | None) -> Path:
    if named := named or os.environ.get(VARIABLE):
        folder = Path(named).expanduser()
        if not folder.is_dir():
            raise InputError(
                f"The data of CEC 2013 should be in {folder}, which is not a folder. {_HOW_TO_GET}"
            )
    elif (package := find_spec(PACKAGE)) and package.submodule_search_locations:
        folder = Path(package.submodule_search_locations[0])
    else:
        raise InputError(f"The benchmarks lsgo1 to lsgo15 need the data of CEC 2013. {_HOW_TO_GET}")
    return folder / "cdatafiles" if (folder / "cdatafiles").is_dir() else folder


def _read(path: Path, checksum: str) -> np.ndarray:
    if not path.is_file():
        raise InputError(f"The data file {path} is missing. {_HOW_TO_GET}")
    damaged = f"The data file {path} is damaged"
    mend = f"Replace it with the original from the package {PACKAGE}."
    try:
        with path.open("rb") as file:
            text = _decoded(file.read(limits.MAX_FILE_BYTES))
        numbers = np.array([float(word) for word in text.replace(",", " ").split()], dtype="<f8")
    except OSError as error:
        raise InputError(f"The data file {path} cannot be read: {error.strerror}.") from None
    except ValueError:
        raise InputError(f"{damaged}: it holds something that is not a number. {mend}") from None
    if f"{zlib.crc32(numbers.tobytes()):08x}" != checksum:
        raise InputError(f"{damaged}: its {len(numbers):,} numbers are not the published ones. {mend}")
    return numbers


def _decoded(content: bytes) -> str:
    """Accept UTF-16 and a byte order mark too, since an editor on Windows may have saved the file."""
    return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
