"""Estimates on a population of samples, and weighted populations for rare failures."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import openturns as ot
from scipy.special import log_ndtr, logsumexp, ndtr

from ..normal import REACH, Margin
from ..surrogates.learning_functions import u_function

BOUND_STDS = 2.0
_WIDTHS, _WIDTH_SHARES = np.array([1.0, 1.7, 2.6]), np.array([0.2, 0.05, 0.05])


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Seeds OpenTURNS, and gives the caller's own stream back afterwards."""
    ot.RandomGenerator.Generate(0)  # in OpenTURNS 1.26, the state of a stream that was never used is not valid
    state = ot.RandomGenerator.GetState()
    ot.RandomGenerator.SetSeed(seed % 2**32)
    try:
        yield
    finally:
        ot.RandomGenerator.SetState(state)


def zero_failure_bound(samples: int) -> float:
    """The probability that would, 19 times in 20, have shown a failure among so many samples."""
    return -math.expm1(math.log(0.05) / samples)


@dataclass(frozen=True)
class Estimate:
    sampled: float
    """The share of the population that fails, which may be zero."""
    sampling_error: float
    """Its coefficient of variation."""
    lower: float
    """With the surrogate two standard deviations to the safe side."""
    upper: float
    misclassified: float
    """The expected share whose sign the surrogate has wrong."""
    samples: int

    @property
    def is_bound(self) -> bool:
        return self.sampled == 0

    @property
    def probability(self) -> float:
        return self.sampled or max(self.upper, zero_failure_bound(self.samples))

    @property
    def surely_none_fails(self) -> bool:
        """Within the surrogate's bound, and with less than one sample expected on the wrong side."""
        return self.upper == 0 and self.misclassified * self.samples < 1

    def surrogate_error(self, floor: float = 0.0) -> float:
        """The larger side of the bound, as a share of the probability or of `floor`.

        A band of two standard deviations holds 2.5 times the expected errors. Counting those too catches wide
        regions that are each a little doubtful.
        """
        width = max(self.upper - self.sampled, self.sampled - self.lower, 2.5 * self.misclassified)
        return width / max(self.probability, floor)


def estimate(margin: np.ndarray, std: np.ndarray, weights: np.ndarray | None = None) -> Estimate:
    count = len(margin)

    def share(chosen: np.ndarray) -> float:
        return float(np.count_nonzero(chosen) / count if weights is None else min(weights[chosen].sum() / count, 1))

    failed, doubtful = margin <= 0, np.flatnonzero(np.abs(margin) < 6 * std)
    sampled = share(failed)
    square = sampled if weights is None else float((weights[failed] ** 2).sum() / count)
    error = math.sqrt(max(square - sampled**2, 0) / count) / sampled if sampled else math.inf
    wrong = ndtr(-u_function(margin[doubtful], std[doubtful])) * (1 if weights is None else weights[doubtful])
    lower, upper = share(margin <= -BOUND_STDS * std), share(margin <= BOUND_STDS * std)
    return Estimate(sampled, error, lower, upper, float(wrong.sum() / count), count)


def gradients(margin: Margin, points: np.ndarray, step: float = 1e-3) -> tuple[np.ndarray, np.ndarray]:
    """Values and central differences at each point, in one call."""
    count, dimension = points.shape
    offsets = np.vstack([np.zeros(dimension), step * np.eye(dimension), -step * np.eye(dimension)])
    values = margin((points[:, None] + offsets).reshape(-1, dimension)).reshape(count, -1)
    return values[:, 0], (values[:, 1 : dimension + 1] - values[:, dimension + 1 :]) / (2 * step)


def design_points(margin: Margin, dimension: int, rng: np.random.Generator, starts: int = 40) -> np.ndarray:
    """The distinct local design points, nearest first: damped Rackwitz-Fiessler steps from many starts at once."""
    scouts = (_WIDTHS[-1] * rng.standard_normal((2000, dimension))).clip(-REACH, REACH)
    values = margin(scouts)
    nearest_first = np.argsort(np.where(values <= 0, -1 / np.linalg.norm(scouts, axis=1), values))
    points = np.vstack([np.zeros(dimension), scouts[nearest_first[: 4 * (starts - 1) : 4]]])
    for damping in np.geomspace(0.9, 0.4, 25):
        value, slope = gradients(margin, points)
        size = (slope**2).sum(axis=1).clip(1e-300)
        step = slope * (((slope * points).sum(axis=1) - value) / size)[:, None] - points
        length = np.linalg.norm(step, axis=1, keepdims=True).clip(1e-12)
        points = (points + damping * step * np.minimum(1, 2 / length)).clip(-REACH + 0.1, REACH - 0.1)
    value, slope = gradients(margin, points)
    points = points[np.abs(value) < 0.2 * np.linalg.norm(slope, axis=1)]
    distinct: list[np.ndarray] = []
    for point in points[np.argsort(np.linalg.norm(points, axis=1))]:
        if all(np.linalg.norm(point - other) > 0.5 for other in distinct):
            distinct.append(point)
    return np.array(distinct).reshape(-1, dimension)


def importance_population(
    modes: list[np.ndarray], dimension: int, size: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Standard normal points and their weights, drawn around each event's design points.

    Three wider and wider normals at the origin stay in the mixture. They bound the weights, and keep in view
    any failure region that the search has missed.
    """
    modes = [points for points in modes if len(points)]
    centres, widths, shares = np.zeros((len(_WIDTHS), dimension)), _WIDTHS, _WIDTH_SHARES
    for points in modes:
        masses = log_ndtr(-np.linalg.norm(points, axis=1))
        masses = np.exp((masses - masses.max()) / 2)
        centres, widths = np.vstack([centres, points]), np.append(widths, np.ones(len(points)))
        shares = np.append(shares, (1 - _WIDTH_SHARES.sum()) / len(modes) * masses / masses.sum())
    shares = shares / shares.sum()
    chosen = rng.choice(len(shares), size, p=shares)
    sample = centres[chosen] + widths[chosen, None] * rng.standard_normal((size, dimension))
    weights = np.empty(size)
    for start in range(0, size, 50_000):
        part = sample[start : start + 50_000]
        squares = (part**2).sum(axis=1)
        distances = squares[:, None] - 2 * part @ centres.T + (centres**2).sum(axis=1)
        log_density = logsumexp(np.log(shares) - dimension * np.log(widths) - distances / (2 * widths**2), axis=1)
        weights[start : start + 50_000] = np.exp(-squares / 2 - log_density)
    return sample.clip(-REACH, REACH), weights
