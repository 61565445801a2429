"""A weighted population that is dense both where most modules are and where they fail."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from ..normal import REACH
from .sobol import sobol_points

# Normals at the origin, by width and share. They bound the weights, and keep in view a region that no search found.
_WIDTHS, _WIDTH_SHARES = np.array([1.0, 1.7, 2.6]), np.array([0.25, 0.05, 0.04])
# Wide normals thin out with many variables, so small ones at both ends of each axis help them.
_AXIS_DISTANCE, _AXES_SHARE = 3.5, 0.06
_MODES_SHARE = 0.6
_MOST_MODES = 12
_CHUNK = 20_000


def even_normals(dimension: int, size: int, seed: int) -> np.ndarray:
    """Standard normals from a scrambled Sobol sequence: any stretch of them is spread more evenly than chance."""
    levels = sobol_points(dimension, size, seed)
    return ndtri(levels.clip(1e-12, 1 - 1e-12))


_few_normals = lru_cache(maxsize=4)(even_normals)


@dataclass(frozen=True)
class Mixture:
    """Of normal distributions in standard space, each as wide in every direction."""

    centres: np.ndarray
    widths: np.ndarray
    shares: np.ndarray

    @classmethod
    def around(cls, events: list[tuple[np.ndarray, np.ndarray]], dimension: int) -> "Mixture":
        """Each event is its modes, and the logarithm of the probability of each. Events get equal shares."""
        axes = _AXIS_DISTANCE * np.eye(dimension)
        centres = [np.zeros((len(_WIDTHS), dimension)), axes, -axes]
        widths = [_WIDTHS, np.ones(2 * dimension)]
        shares = [_WIDTH_SHARES, np.full(2 * dimension, _AXES_SHARE / max(2 * dimension, 1))]
        events = [(modes[:_MOST_MODES], log_masses[:_MOST_MODES]) for modes, log_masses in events if len(modes)]
        for modes, log_masses in events:
            # The square root gives lesser modes more than their due, as their masses are only FORM's.
            masses = np.exp((log_masses - log_masses.max()) / 2)
            for width, share in ((1.0, 0.75), (1 + 1 / math.sqrt(max(dimension, 1)), 0.25)):
                centres.append(modes)
                widths.append(np.full(len(modes), width))
                shares.append(share * _MODES_SHARE / len(events) * masses / masses.sum())
        every_share = np.concatenate(shares)
        return cls(np.vstack(centres), np.concatenate(widths), every_share / every_share.sum())

    def draw(self, size: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
        """Points, and weights that sum to one and make them stand for the standard normal distribution."""
        dimension = self.centres.shape[1]
        if dimension == 0:
            return np.empty((1, 0)), np.ones(1)
        counts = np.diff(np.round(size * np.cumsum(self.shares)).astype(int), prepend=0)
        normals = (_few_normals if size <= _CHUNK else even_normals)(dimension, size, seed)
        points = np.repeat(self.centres, counts, axis=0) + np.repeat(self.widths, counts)[:, None] * normals
        chunks = [points[start : start + _CHUNK] for start in range(0, size, _CHUNK)]
        weights = np.concatenate([1 / self._density_ratio(chunk, counts / size) for chunk in chunks])
        return points.clip(-REACH, REACH), weights / weights.sum()

    def _density_ratio(self, points: np.ndarray, shares: np.ndarray) -> np.ndarray:
        """The mixture's density over the standard normal's."""
        squares = (points**2).sum(axis=1, keepdims=True)
        distances = squares - 2 * points @ self.centres.T + (self.centres**2).sum(axis=1)
        exponents = squares / 2 - distances / (2 * self.widths**2) - points.shape[1] * np.log(self.widths)
        return np.exp(exponents.clip(-600, 600)) @ shares
