"""Numbers and names as ccx reads them."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np
import scipy


def real(value: float) -> str:
    """At most 19 characters: ccx cuts a number at 20, and would lose its exponent."""
    return f"{value:.12g}"


def reals(values: Iterable[float], per_line: int = 8) -> str:
    return _wrapped([real(value) for value in values], per_line)


def integers(values: np.ndarray) -> str:
    return _wrapped(list(map(str, np.asarray(values).tolist())), 12)


def _wrapped(words: list[str], per_line: int) -> str:
    return "\n".join(", ".join(words[k : k + per_line]) for k in range(0, len(words), per_line))


def node_lines(numbers: np.ndarray, coordinates: np.ndarray) -> str:
    rows = zip(numbers.tolist(), coordinates.tolist(), strict=True)
    return "\n".join(f"{number}, {x:.12g}, {y:.12g}, {z:.12g}" for number, (x, y, z) in rows)


def element_lines(numbers: np.ndarray, nodes: np.ndarray) -> str:
    """A line holds 16 entries at most."""
    entries = ["%d"] * (nodes.shape[1] + 1)
    pattern = ",\n".join(", ".join(entries[k : k + 11]) for k in range(0, len(entries), 11))
    return "\n".join(pattern % tuple(row) for row in np.column_stack([numbers, nodes]).tolist())


def equation_lines(
    nodes: np.ndarray, weights: scipy.sparse.csr_array, columns: np.ndarray, freedoms: Iterable[int]
) -> str:
    """Makes each node the weighted sum of others, which `columns` numbers. A line holds four terms at most."""
    lines = []
    for row, node in enumerate(nodes.tolist()):
        own = slice(*weights.indptr[row : row + 2])
        others = zip(columns[weights.indices[own]].tolist(), weights.data[own].tolist(), strict=True)
        terms = [f"{node}, #, -1", *(f"{other}, #, {real(weight)}" for other, weight in others)]
        lines.append(f"{len(terms)}\n{_wrapped(terms, 3)}")
    return "\n".join(text.replace("#", str(freedom)) for text in lines for freedom in freedoms)


def deck_name(text: str) -> str:
    """What is left of a user's name when nothing in it can be read as deck syntax."""
    return re.sub(r"[^A-Z0-9]+", "_", text.upper())[:48]
