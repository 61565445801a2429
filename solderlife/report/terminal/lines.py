"""Prints lines and tables. Users' names are never read as markup."""

import re
import shutil
import sys
import textwrap
from collections.abc import Iterable

from ...adapters.decks.findings import Finding
from ..text_table import TextTable

_GAP = "  "
_NARROWEST_FOLD = 16


def say(*lines: str) -> None:
    for line in lines:
        print(re.sub(r"[\x00-\x08\x0b-\x1f\x7f]", "?", line))


def show(table: TextTable) -> None:
    """On a terminal, a long last column is folded, as the terminal's own wrapping would break the rows."""
    widths = [max(map(len, column)) for column in zip(table.headings, *table.rows, strict=True)]
    indent = sum(widths[:-1]) + len(_GAP) * (len(widths) - 1)
    room = shutil.get_terminal_size().columns - indent
    folds = sys.stdout.isatty() and _NARROWEST_FOLD <= room < widths[-1]
    if folds:
        widths[-1] = room
    say("")
    for *cells, last in [table.headings, ["-" * width for width in widths], *table.rows]:
        first, *rest = (textwrap.wrap(last, room, break_long_words=False) or [""]) if folds else [last]
        row = _GAP.join(cell.ljust(width) for cell, width in zip([*cells, first], widths, strict=True))
        say(row.rstrip(), *(" " * indent + line for line in rest))
    say("")


def warn(warnings: Iterable[str]) -> None:
    say(*(warning if ": warning: " in warning else f"warning: {warning}" for warning in warnings))


def say_findings(findings: Iterable[Finding]) -> None:
    say(*map(str, findings))
