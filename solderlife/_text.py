"""Text and numbers as people and their programs save them."""

import codecs
import math
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from .errors import InputError, suggestion

# Fortran writes D for E, and drops the letter before a three-digit exponent.
_FORTRAN = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))(?:[dD]([+-]?\d+)|([+-]\d{3}))")


def read_text(path: Path, limit: int) -> str:
    """The file's text, whatever its encoding, with plain newlines and spaces."""
    try:
        if not path.is_file():
            problem = "is a folder or a device, not a file" if path.exists() else "no such file"
            raise InputError(f"{path}: {problem}; check the path")
        if (size := path.stat().st_size) > limit:
            raise InputError(f"{path}: {size / 2**20:,.0f} MB is past the limit of {limit / 2**20:,.0f} MB; split it")
        text = _decode(path.read_bytes())
    except (OSError, UnicodeError) as error:
        raise InputError(f"{path}: cannot be read ({error}); check its permissions, or save it as UTF-8") from None
    if "\0" in text:
        raise InputError(f"{path}: is not a text file; save it as UTF-8 text")
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\xa0", " ").replace("\ufeff", "")


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    head = data[:400]
    if head.count(0) > len(head) / 4:
        return data.decode("utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def to_float(text: str) -> float:
    """Like `float`, and reads Fortran's exponents too."""
    try:
        if "_" not in text:
            return float(text)
    except ValueError:
        pass
    text = text.strip().replace("\u2212", "-")
    if match := _FORTRAN.fullmatch(text):
        return float(f"{match[1]}e{match[2] or match[3]}")
    return float(text.replace("_", "?"))


def finite_float(text: str) -> float | None:
    """The finite number that the text spells, or None."""
    try:
        value = to_float(text)
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def find_file(name: str, folder: Path) -> Path:
    """Resolves a path that may come from Windows, with backslashes and in any letter case."""
    path = folder / Path(name.strip().strip("\"'").replace("\\", "/")).expanduser()
    try:
        if path.exists():
            return path
        found = Path(path.anchor)
        for part in path.relative_to(path.anchor).parts:
            if not (found / part).exists() and found.is_dir():
                alike = [entry.name for entry in found.iterdir() if _folded(entry.name) == _folded(part)]
                part = alike[0] if len(alike) == 1 else part
            found /= part
    except (OSError, ValueError):
        raise InputError(f"'{name[:80]}' is not a usable file name") from None
    return found


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def match_name(word: object, known: Iterable[str], what: str) -> str:
    """The known name that `word` spells, in any letter case."""
    names = list(known)
    if word in names:
        return str(word)
    alike = [name for name in names if loosely(name) == loosely(str(word))]
    if len(alike) != 1:
        raise InputError(f"unknown {what} '{word}'; {suggestion(str(word), names)}")
    return alike[0]


def loosely(name: str) -> str:
    return name.strip().lower().replace("_", "-").replace(" ", "-")
