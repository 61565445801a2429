"""Finds the calls that lie exactly on one plane or one quadratic, as those of a linear or a quadratic mode do.

It is random sample consensus (Fischler and Bolles 1981). A polynomial of p terms passes through any p calls, but
through one more only if they all lie on it. So it is laid through many sets of p neighbours, and the others vote.
"""

import numpy as np
from scipy.spatial.distance import cdist

from ...surrogates.surrogate import Basis, Scaling, Trend, term_count

_TRIALS = 150
# With more terms, so many neighbours seldom lie on one piece.
_MOST_TERMS = 10
# In units of a typical value: above round-off, and too fine to be met by luck.
_EXACTLY = 1e-9
_TRENDS: tuple[Trend, ...] = ("linear", "quadratic")


def exact_labels(
    points: np.ndarray, values: np.ndarray, scalings: list[Scaling], most: int, rng: np.random.Generator
) -> np.ndarray:
    """1 for the calls on the first polynomial found, 2 for the next, up to `most`; and 0 for those on none."""
    labels = np.zeros(len(values), int)
    trends = [trend for trend in _TRENDS if term_count(points.shape[1], trend) <= _MOST_TERMS]
    for trend, scaled in ((trend, scaling(points)) for trend in trends for scaling in scalings):
        terms, distances = Basis(scaled, trend, spare=1)(scaled), cdist(scaled, scaled)
        while labels.max() < most:
            left = np.flatnonzero(labels == 0)
            found = _largest_consensus(terms[left], values[left], distances[left[:, None], left], rng)
            if not len(found):
                break
            labels[left[found]] = labels.max() + 1
    return labels


def _largest_consensus(
    terms: np.ndarray, values: np.ndarray, distances: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """The most rows that one polynomial passes through; none, unless they are more than it has terms."""
    count, size = terms.shape
    nothing = np.empty(0, int)
    if count <= size:
        return nothing
    # Around each call in turn, with the distances blurred so that each trial takes other neighbours.
    blurred = distances[np.arange(_TRIALS) % count] * rng.uniform(0.2, 1, (_TRIALS, count))
    trials = np.argsort(blurred, axis=1)[:, :size]
    trials = trials[np.abs(np.linalg.det(terms[trials])) > 1e-12]
    if not len(trials):
        return nothing
    coefficients = np.linalg.solve(terms[trials], values[trials][..., None])[..., 0]
    agree = np.abs(coefficients @ terms.T - values) < _EXACTLY
    best = np.flatnonzero(agree[agree.sum(axis=1).argmax()])
    return best if len(best) > size else nothing
