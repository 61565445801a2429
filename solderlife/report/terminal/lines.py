"""Prints lines and tables. Users' names are never read as markup."""

import re
from collections.abc import Iterable

from ...adapters.decks.findings import Finding
from ..text_table import TextTable


def say(*lines: str) -> None:
    for line in lines:
        print(re.sub(r"[\x00-\x08\x0b-\x1f\x7f]", "?", line))


def show(table: TextTable) -> None:
    widths = [max(map(len, column)) for column in zip(table.headings, *table.rows, strict=True)]
    rows = [table.headings, ["-" * width for width in widths], *table.rows]
    say(
        "",
        *("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip() for row in rows),
        "",
    )


def warn(warnings: Iterable[str]) -> None:
    say(*(warning if ": warning: " in warning else f"warning: {warning}" for warning in warnings))


def say_findings(findings: Iterable[Finding]) -> None:
    say(*map(str, findings))
