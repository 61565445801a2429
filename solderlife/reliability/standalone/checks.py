"""Calls that test a surrogate which is sure of itself, in the places where it could be wrong without knowing it.

None is chosen by the surrogate's doubt about a sign, which is the thing under test.
"""

import math
from typing import Literal

import numpy as np
from scipy.special import ndtri

from ..estimators.population import Estimate
from ..surrogates.learning_functions import farthest_points
from .dents import Dents
from .gaps import Gaps
from .limit_state import LimitStateModel
from .populations import FARTHEST, Sampler

Verdict = Literal["passed", "surprised", "out of calls"]

# No answer rests on fewer calls, nor "nothing fails" on fewer than the second number.
FEWEST_CALLS, FEWEST_CALLS_WITHOUT_FAILURE = 30, 50
# Calls in each round of checks, besides those in gaps.
_AT_THE_LIMIT, _AT_THE_RIM, _IN_THE_BULK = 3, 1, 1
# A few calls anywhere can fix a piece. Yet each gets this many at the limit, to learn or to check.
_AT_THE_LIMIT_PER_PIECE = 3
# The bulk is searched on several scales: the fewer the candidates, the likelier the farthest of them.
_BULK_CANDIDATES = (300, 60, 20)
_TYPICAL_SAMPLES, _OUTLINE_SAMPLES = 100, 5000
# Each input is called so far out, on both sides, that only this share of the failure probability lies beyond.
_TAIL_SHARE = 0.1


class Checks:
    def __init__(self, model: LimitStateModel, sampler: Sampler, rng: np.random.Generator, first_in_gaps: int) -> None:
        """The model has made its first calls, so many of them in gaps."""
        self._model, self._sampler, self._rng = model, sampler, rng
        self._dents = Dents(model, sampler.plain.thinned())
        self._rounds = 0
        self._first_calls, self._first_in_gaps = len(model.values), first_in_gaps

    def run(self, found: Estimate, mean: np.ndarray, batch_size: int, max_calls: int) -> Verdict:
        """One round; then, unless it held a surprise, down a dent. `mean` is the surrogate's on the population."""
        model = self._model
        points = self._next_round(found, mean)
        affordable = points[: max_calls - len(model.values)]
        if len(affordable) and model.add(affordable, batch_size):
            return "surprised"
        if len(affordable) < len(points):
            return "out of calls"

        surprised = False
        for point in self._dents.descent(found.probability):
            if len(model.values) == max_calls:
                return "out of calls"
            surprised |= model.add(point, batch_size)
        return "surprised" if surprised else "passed"

    def _next_round(self, found: Estimate, mean: np.ndarray) -> np.ndarray:
        scaling, plain = self._model.scaling, self._sampler.plain.thinned()
        points = self._model.points

        def spread_over(candidates: np.ndarray, count: int) -> None:
            nonlocal points
            points = np.vstack([points, candidates[farthest_points(scaling(candidates), scaling(points), count)]])

        def search_bulk(turn: int) -> None:
            size = _BULK_CANDIDATES[turn % len(_BULK_CANDIDATES)]
            spread_over(plain[self._rng.integers(len(plain), size=size)], 1)

        rim, ends, limits = self._outskirts(found.probability, plain)
        for index, (end, limit) in enumerate(zip(ends, limits, strict=True)):
            column, side = index // 2, (-1, 1)[index % 2]
            if (side * points[:, column]).max() < side * limit:
                spread_over(end[None], 1)
        spread_over(rim, _AT_THE_RIM)
        later_calls = len(self._model.values) - self._first_calls
        owed = _AT_THE_LIMIT_PER_PIECE * self._model.piece_count - later_calls
        spread_over(self._near_the_limit(found, mean), max(_AT_THE_LIMIT, owed))
        spread_over(self._least_known(plain), 1)
        for turn in range(_IN_THE_BULK):
            search_bulk(self._rounds + turn)
        gaps = Gaps(plain, scaling, points, self._rng)
        called_ahead = None if self._rounds else self._first_in_gaps
        points = np.vstack([points, gaps.checks(self._model.piece_count == 1, called_ahead)])

        fewest = FEWEST_CALLS_WITHOUT_FAILURE if found.is_bound else FEWEST_CALLS
        spread_over(rim, (fewest - len(points)) // 3)
        for turn in range(fewest - len(points)):
            search_bulk(turn)
        spread_over(plain, fewest - len(points))
        self._rounds += 1
        return points[len(self._model.points) :]

    def _least_known(self, plain: np.ndarray) -> np.ndarray:
        """Of some typical samples, the one whose value is least sure. Calls around a pit show it only as roughness."""
        typical = plain[self._rng.integers(len(plain), size=_TYPICAL_SAMPLES)]
        return typical[[np.argmax(self._model.predict(typical)[1])]]

    def _near_the_limit(self, found: Estimate, mean: np.ndarray) -> np.ndarray:
        """Typical failures, and typical samples among those that only just survive."""
        population = self._sampler.current
        if found.is_bound:
            return population.sample[[np.argmin(mean)]]
        weights = np.ones(len(mean)) if population.weights is None else population.weights
        failing, safe = np.flatnonzero(mean <= 0), np.flatnonzero(mean > 0)
        safe = safe[np.argsort(mean[safe])]
        barely_safe = safe[: 1 + np.searchsorted(weights[safe].cumsum(), weights[failing].sum() / 2)]
        chosen = [
            self._rng.choice(rows, size=50, p=weights[rows] / weights[rows].sum())
            for rows in (failing, barely_safe)
            if len(rows)
        ]
        return population.sample[np.concatenate(chosen)]

    def _outskirts(self, probability: float, plain: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Candidates for the rim; the low and the high end of each input in turn; and how far a call must go there."""
        sampler, dimension = self._sampler, self._sampler.dimension
        tail = _TAIL_SHARE * probability
        if sampler.current.weights is None:
            sample = sampler.plain.sample
            rows = [row for column in sample.T for row in (column.argmin(), column.argmax())]
            limits = [np.quantile(column, [tail, 1 - tail]) for column in sample.T]
            return self._outline(plain), sample[rows], np.ravel(limits)

        # A rare failure lies beyond any plain sample, so the outskirts are laid out in standard normal variables.
        reach = min(-ndtri(tail), FARTHEST - 0.5)
        axes = np.kron(np.eye(dimension), [[-1], [1]])
        limits = sampler.to_physical(reach * axes)[axes != 0]
        directions = self._rng.standard_normal((1000, dimension))
        directions /= np.linalg.norm(directions, axis=1, keepdims=True)
        radius = max(reach + 1, np.sqrt(dimension) + 2)
        return sampler.to_physical(radius * directions), sampler.to_physical((reach + 0.5) * axes), limits

    def _outline(self, plain: np.ndarray) -> np.ndarray:
        """The outermost samples, and a few of the rest. The one farthest from all calls is among them, or near one."""
        scaled = self._model.scaling(np.asfortranarray(plain))
        step = math.ceil(len(plain) / _OUTLINE_SAMPLES)
        outermost = np.argpartition(-(scaled**2).sum(axis=1), len(plain) // step - 1)[: len(plain) // step]
        return np.vstack([plain[outermost], plain[::step]])
