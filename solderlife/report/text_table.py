"""A table as the console and the page both take it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TextTable:
    headings: list[str]
    rows: list[list[str]]
