"""Reads ccx's .dat file as a stream, in memory that does not grow with the file."""

import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..._text import to_float
from ...errors import SolverError
from .fixed_rows import read_fixed_rows

_CHUNK = 2**20
# Up to so many bytes, word by word is the faster way.
_SHORT_TABLE = 5000
# Data lines start with a number, so any line that starts with a letter ends a table.
_TEXT_LINE = re.compile(rb"\n *+([A-Za-z][^\n]*)")
_HEADING = re.compile(r"(.*?) ?(?:\(.*\))? ?for set ?(\S+) and time +(\S+)")
_NOT_FINITE = (b"NaN", b"Infinity", b" -nan", b" nan", b" inf\n", b" inf ")


@dataclass(frozen=True)
class DatTable:
    quantity: str
    """ccx's words, such as "stresses"."""
    set_name: str
    time: float
    index: int
    """Counts the tables of the file, so that the pieces of a long one can be told from the next."""


def _whole_lines(path: Path) -> Iterator[bytes]:
    """Pieces that start with a newline and hold whole lines."""
    with path.open("rb") as stream:
        rest = b"\n"
        while piece := stream.read(_CHUNK):
            piece = rest + piece
            end = piece.rfind(b"\n")
            if len(piece) - end > _CHUNK:
                raise SolverError(f"{path.name} is not a table of results")
            yield piece[:end]
            rest = piece[end:]
    if rest.strip():
        raise SolverError(f"{path.name} is cut short in the middle of a line; is the disk full?")


def _rows(text: bytes, path: Path) -> np.ndarray:
    if len(text) > _SHORT_TABLE and (fixed := read_fixed_rows(text)) is not None:
        return fixed
    try:
        return np.loadtxt(io.BytesIO(text), ndmin=2, comments=None)
    except ValueError:
        pass
    # The slow way reads 4.000000-110, decimal commas, and the name of a local system after the numbers.
    lines = [line.split() for line in text.decode("latin-1").replace(",", ".").splitlines() if line.strip()]
    try:
        rows = [[to_float(word) for word in words if not re.match("[A-Za-z_]", word)] for words in lines]
        return np.array(rows, dtype=float)
    except ValueError:
        raise SolverError(f"{path.name} has a table that is cut short or garbled") from None


def _names_what_is_not_finite(lines: bytes) -> bool:
    # A search for one letter is far faster, and rows of numbers have neither.
    return (b"N" in lines or b"n" in lines) and any(word in lines + b"\n" for word in _NOT_FINITE)


def read_dat(path: Path, wanted: Callable[[DatTable], bool]) -> Iterator[tuple[DatTable, np.ndarray]]:
    """Yields the rows of the wanted tables; a long table comes in several pieces.

    A value that is not finite is an error wherever it stands, as ccx reports success all the same.
    """
    if not path.is_file():
        raise SolverError(f"ccx wrote no {path.name}")
    table: DatTable | None = None
    count = 0
    for piece in _whole_lines(path):
        position = 0
        for match in [*_TEXT_LINE.finditer(piece), None]:
            data = piece[position : match.start() if match else None]
            if _names_what_is_not_finite(data) or (match and _names_what_is_not_finite(match[0])):
                raise SolverError(f"{path.name} holds NaN or infinite results")
            if table and data and not data.isspace():
                rows = _rows(data, path)
                if not np.isfinite(rows).all():
                    raise SolverError(f"{path.name} holds NaN or infinite results")
                yield table, rows
            if match:
                position, count = match.end(), count + 1
                table = _table(match[1].decode("latin-1")[:400], count, path)
                table = table if table and wanted(table) else None


def _table(line: str, index: int, path: Path) -> DatTable | None:
    heading = _HEADING.match(line)
    if not heading:
        return None
    try:
        return DatTable(heading[1].strip(), heading[2], to_float(heading[3].replace(",", ".")), index)
    except ValueError:
        raise SolverError(f"{path.name} has a garbled heading: {line}") from None
