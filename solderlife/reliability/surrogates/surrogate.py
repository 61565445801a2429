"""What all surrogates share: one interface, scaled inputs, and polynomial trends."""

from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Literal, Protocol

import numpy as np
import scipy

Trend = Literal["constant", "linear", "quadratic"]


class Surrogate(Protocol):
    """Made from scaled points and their values."""

    values: np.ndarray

    def mean(self, points: np.ndarray) -> np.ndarray: ...

    def predict(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean and its standard deviation."""

    def left_out_errors(self) -> np.ndarray:
        """Each value less its prediction from all the others."""


def q_squared(surrogate: Surrogate) -> float | None:
    """None for a constant response, or too few points to leave one out."""
    spread, errors = surrogate.values.var(), surrogate.left_out_errors()
    return float(1 - np.mean(errors**2) / spread) if spread > 1e-16 and np.isfinite(errors).all() else None


@dataclass(frozen=True)
class Scaling:
    """Centres and reduces inputs, after taking the logarithm of those that are positive and skewed."""

    logarithmic: np.ndarray
    centre: np.ndarray
    spread: np.ndarray

    @classmethod
    def of(cls, sample: np.ndarray, positive: np.ndarray) -> "Scaling":
        logarithmic = positive & (sample.min(axis=0) > 0)
        if logarithmic.any():
            low, middle, high = np.quantile(sample, [0.01, 0.5, 0.99], axis=0)
            logarithmic &= high - middle > 1.2 * (middle - low)
        features = cls(logarithmic, np.zeros(1), np.ones(1))(sample)
        spread = features.std(axis=0)
        varies = np.ptp(features, axis=0) > 1e-12 * np.abs(features).max(axis=0)
        return cls(logarithmic, features.mean(axis=0), np.where(varies, spread, np.inf))

    def __call__(self, points: np.ndarray) -> np.ndarray:
        if self.logarithmic.any():
            points = points.copy(order="K")
            points[:, self.logarithmic] = np.log(points[:, self.logarithmic].clip(1e-300))
        return (points - self.centre) / self.spread


def _monomials(points: np.ndarray, trend: Trend) -> np.ndarray:
    columns = [np.ones((len(points), 1))] + [points] * (trend != "constant")
    if trend == "quadratic":
        pairs = combinations_with_replacement(range(points.shape[1]), 2)
        columns += [points[:, [i]] * points[:, [j]] for i, j in pairs]
    return np.hstack(columns)


def term_count(dimension: int, trend: Trend) -> int:
    return _monomials(np.zeros((1, dimension)), trend).shape[1]


class Basis:
    """The terms of a trend that these points can tell apart, of a lower degree if they are too few."""

    def __init__(self, points: np.ndarray, trend: Trend, spare: int) -> None:
        degrees: list[Trend] = ["quadratic", "linear", "constant"]
        for self.trend in degrees[degrees.index(trend) :]:
            _, triangle, order = scipy.linalg.qr(_monomials(points, self.trend), mode="economic", pivoting=True)
            sizes = np.abs(np.diag(triangle))
            self._kept = np.sort(order[: np.count_nonzero(sizes > 1e-7 * sizes[0])])
            if len(self._kept) + spare <= len(points):
                break

    def __call__(self, points: np.ndarray) -> np.ndarray:
        return _monomials(points, self.trend)[:, self._kept]
