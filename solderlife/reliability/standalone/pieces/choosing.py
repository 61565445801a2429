"""Carries a labelling of the calls on to new ones, and chooses the best among labellings."""

import numpy as np

from .grouping import MOST_PIECES, regrouped
from .piece import Calls
from .piecewise import Piecewise

# A call is a surprise if it is this many standard deviations from its prediction.
SURPRISE_STDS = 4.0


def continued(calls: Calls, earlier: Piecewise, surprised: bool) -> list[np.ndarray]:
    """The earlier labels, with each new call on the piece that suits it, or after a surprise on a new piece."""
    labels = np.full(len(calls.values), -1)
    labels[: len(earlier.labels)] = earlier.labels
    labellings = [regrouped(calls, labels)]
    if surprised and len(earlier.pieces) < MOST_PIECES:
        pieces = calls.pieces(labels)[1:]
        unexplained = (labels < 0) & (np.abs([piece.z for piece in pieces]).min(axis=0) > SURPRISE_STDS)
        nearest = np.argmax([piece.log_densities for piece in pieces], axis=0)
        labellings.append(np.where(unexplained, len(pieces), np.where(labels < 0, nearest, labels)))
    return labellings


def best_of(calls: Calls, labellings: list[np.ndarray]) -> Piecewise:
    def ceiling(labels: np.ndarray) -> float:
        """Joining the pieces can only lower their evidence."""
        return sum(piece.evidence for piece in calls.pieces(labels))

    distinct = {frozenset(calls.pieces(labels)): labels for labels in labellings}
    first, *others = sorted(distinct.values(), key=ceiling, reverse=True)
    best = Piecewise(calls, first)
    for labels in others:
        if ceiling(labels) > best.evidence:
            best = max(best, Piecewise(calls, labels), key=lambda model: model.evidence)
    labels = best.likeliest_labels()
    if (labels != best.labels).any():
        best = max(best, Piecewise(calls, labels), key=lambda model: model.evidence)
    return best
