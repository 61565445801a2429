"""Follows a dent downhill, to see whether it is the edge of an island of failure.

A dent is a call that survives, but by less than the other calls foretell. A surrogate passes through it, and takes it
for the bottom.
"""

from collections.abc import Iterator

import numpy as np
from scipy.spatial.distance import cdist

from ..surrogates.learning_functions import u_function
from .limit_state import LimitStateModel

# Depth is a share of the margin that was foretold, or of a typical margin if that is larger.
_SHALLOWEST = 0.05
# A shallower dent counts if it stands out from the roughness of the limit state, by so many standard deviations.
_SHALLOWEST_OUTSTANDING, _OUTSTANDING_STDS = 0.02, 3.0
# A step goes at most this share of the way to the calls around the dent.
_STEP = 0.5
# A dent is left alone unless a step can reach so many samples, and this share of the failure probability.
_FEWEST_SAMPLES, _LEAST_SHARE = 10, 0.5
_MOST_STEPS, _MOST_STEPS_UPHILL = 8, 3
_MOST_SAMPLES, _TYPICAL_SAMPLES = 20_000, 200


class Dents:
    def __init__(self, model: LimitStateModel, plain: np.ndarray) -> None:
        self._model = model
        self._samples = plain[:: 1 + len(plain) // _MOST_SAMPLES]
        self._followed: set[int] = set()

    def descent(self, probability: float) -> Iterator[np.ndarray]:
        """Points to call, from the deepest dent that was not followed yet. Each is called before the next is asked."""
        model = self._model
        lowest, step = self._deepest(probability)
        if lowest is None:
            return
        others = np.arange(len(model.values)) != lowest
        undented = model.whole.extended(model.points[others], model.values[others])

        def depth(row: int) -> float:
            foretold = undented.predict(model.points[[row]])[0][0]
            return float(foretold - undented.recipe.warp(model.values[row]))

        self._followed.add(lowest)
        uphill = 0
        for _ in range(_MOST_STEPS):
            near = self._within(step, of=lowest)
            if not len(near):
                return
            yield near[[np.argmin(u_function(*model.whole.predict(near)))]]
            newest = len(model.values) - 1
            self._followed.add(newest)
            if depth(newest) > depth(lowest):
                lowest = newest
            else:
                uphill += 1
            if model.values[newest] <= 0 or uphill == _MOST_STEPS_UPHILL:
                return

    def _deepest(self, probability: float) -> tuple[int | None, float]:
        """Its row among the calls, and the length of a step from it."""
        model = self._model
        depths = self._depths()
        dents = np.flatnonzero(depths)

        scaled = model.scaling(model.points)
        around = min(scaled.shape[1] + 1, len(scaled) - 1)
        fewest = max(_FEWEST_SAMPLES, _LEAST_SHARE * probability * len(self._samples))
        for row in dents[np.argsort(-depths[dents])]:
            step = _STEP * np.sort(cdist(scaled[[row]], scaled)[0])[around]
            if row not in self._followed and len(self._within(step, of=row)) >= fewest:
                return int(row), step
        return None, 0.0

    def _depths(self) -> np.ndarray:
        """Of each call; zero for one that is no dent."""
        whole = self._model.whole
        margins, shortfalls = whole.kriging.values, -whole.kriging.left_out_errors()
        few_samples = self._samples[:: 1 + len(self._samples) // _TYPICAL_SAMPLES]
        typical = np.median(np.abs(whole.predict(few_samples)[0]))
        depths = shortfalls / np.maximum(margins + shortfalls, max(typical, 1e-100))
        stands_out = shortfalls > _OUTSTANDING_STDS * whole.kriging.left_out_stds()
        deep_enough = depths > np.where(stands_out, _SHALLOWEST_OUTSTANDING, _SHALLOWEST)
        return np.where(deep_enough & (margins > 0) & ~self._model.foretold_by_pieces(), depths, 0.0)

    def _within(self, distance: float, of: int) -> np.ndarray:
        """The samples so near to that call, without those that were called."""
        scaling = self._model.scaling
        calls = scaling(self._model.points)
        near = self._samples[cdist(calls[[of]], scaling(self._samples))[0] < distance]
        return near[cdist(calls, scaling(near)).min(axis=0) > 0]
