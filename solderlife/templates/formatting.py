"""Numbers and names as ccx reads them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import scipy


def real(value: float) -> str:
    """At most 19 characters: ccx cuts a number at 20, and would lose its exponent."""
    return f"{value:.12g}"


def reals(values: Iterable[float], per_line: int = 8) -> str:
    return _wrapped([real(value) for value in values], per_line)


def _real_words(values: np.ndarray) -> np.ndarray:
    """`real` of each. A mesh has few distinct numbers, so each is written once. Their bits tell 0 from -0."""
    distinct, places = np.unique(np.ascontiguousarray(values, float).view(np.int64), return_inverse=True)
    words = np.array([real(value) for value in distinct.view(float).tolist()], object)
    return words[places].reshape(values.shape)


def _filled(line: str, rows: np.ndarray) -> str:
    """The line once for each row. One `%` for all is several times faster than one for each."""
    return "\n".join([line] * len(rows)) % tuple(rows.ravel().tolist())


def integers(values: np.ndarray) -> str:
    return _wrapped(["%s"] * len(values), 12) % tuple(np.asarray(values).tolist())


def _wrapped(words: list[str], per_line: int) -> str:
    return "\n".join(", ".join(words[k : k + per_line]) for k in range(0, len(words), per_line))


def node_lines(numbers: np.ndarray, coordinates: np.ndarray) -> str:
    return _filled("%s, %s, %s, %s", np.column_stack([numbers, _real_words(coordinates)]))


def element_lines(numbers: np.ndarray, nodes: np.ndarray) -> str:
    """A line holds 16 entries at most."""
    entries = ["%d"] * (nodes.shape[1] + 1)
    pattern = ",\n".join(", ".join(entries[k : k + 11]) for k in range(0, len(entries), 11))
    return _filled(pattern, np.column_stack([numbers, nodes]))


def equation_lines(
    nodes: np.ndarray, weights: scipy.sparse.csr_array, columns: np.ndarray, freedoms: Iterable[int]
) -> str:
    """Makes each node the weighted sum of others, which `columns` numbers. A line holds four terms at most."""
    pairs = zip(columns[weights.indices].tolist(), _real_words(weights.data).tolist(), strict=True)
    others = [f"{other}, #, {weight}" for other, weight in pairs]
    lines = []
    for node, (start, end) in zip(nodes.tolist(), pairwise(weights.indptr.tolist()), strict=True):
        terms = [f"{node}, #, -1", *others[start:end]]
        lines.append(f"{len(terms)}\n{_wrapped(terms, 3)}")
    return "\n".join(text.replace("#", str(freedom)) for text in lines for freedom in freedoms)


def deck_name(text: str) -> str:
    """What is left of a user's name when nothing in it can be read as deck syntax."""
    return re.sub(r"[^A-Z0-9]+", "_", text.upper())[:48]
