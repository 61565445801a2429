"""Calls in the gaps between the others, where an island of failure could hide.

A gap is a ball without a call in it. Its size is the share of the probability that it holds.
"""

import numpy as np
from scipy.spatial.distance import cdist

from ..surrogates.surrogate import Scaling

# No gap may be larger than this, if the limit state is smooth, and if it is in pieces.
_LARGEST_IF_SMOOTH, _LARGEST_IN_PIECES = 0.18, 0.09
# With more inputs that would take too many calls, so a round of checks makes only its fewest.
_MOST_INPUTS = 3
_FEWEST_IN_THE_FIRST_ROUND, _FEWEST_IN_A_ROUND, _MOST_IN_A_ROUND = 3, 1, 16
# Even a smooth limit state needs about so many. Made among the first calls, they count towards the first round.
_MOST_AT_FIRST = 8
_SAMPLES = 600


class Gaps:
    def __init__(self, plain: np.ndarray, scaling: Scaling, points: np.ndarray, rng: np.random.Generator) -> None:
        """Between the called `points`, as some of the `plain` samples measure them."""
        self._samples = plain[rng.choice(len(plain), min(_SAMPLES, len(plain)), replace=False)]
        self._few_inputs = plain.shape[1] <= _MOST_INPUTS
        scaled = scaling(self._samples)
        self._distances = cdist(scaled, scaled)
        self._radii = cdist(scaled, scaling(points)).min(axis=1)

    def first_calls(self) -> np.ndarray:
        """The checks would call in these gaps anyway. Called first, they teach the surrogate too."""
        return self._close(_LARGEST_IF_SMOOTH, fewest=0, most=_MOST_AT_FIRST if self._few_inputs else 0)

    def checks(self, smooth: bool, called_ahead: int | None) -> np.ndarray:
        """For the first round, `called_ahead` is the number of `first_calls`; for the others, it is None."""
        fewest, most = _FEWEST_IN_A_ROUND, _MOST_IN_A_ROUND
        if called_ahead is not None:
            fewest, most = max(_FEWEST_IN_THE_FIRST_ROUND - called_ahead, fewest), most - called_ahead
        largest = _LARGEST_IF_SMOOTH if smooth else _LARGEST_IN_PIECES
        return self._close(largest, fewest, most if self._few_inputs else fewest)

    def _close(self, largest: float, fewest: int, most: int) -> np.ndarray:
        """One after another, the centre of the largest gap, until none is over `largest`."""
        rows: list[int] = []
        while len(rows) < most:
            shares = np.count_nonzero(self._distances < self._radii[:, None], axis=1) / len(self._samples)
            if shares.max() <= (largest if len(rows) >= fewest else 0):
                break
            rows.append(int(shares.argmax()))
            self._radii = np.minimum(self._radii, self._distances[rows[-1]])
        return self._samples[rows]
