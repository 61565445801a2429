"""Finds every separate way to fail: the local design points of a limit state, in standard space."""

import numpy as np

from ..normal import REACH, Margin

_SCOUTS, _SCOUT_WIDTH, _SCOUT_STARTS = 512, 2.6, 8
_AXIS_START = 4.0
_STEP = 1e-2
_LONGEST_MOVE = 2.5
# Two points nearer than this, in standard deviations, are one.
_SAME = 0.5


def _with_slopes(margin: Margin, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Values and forward differences, in one call."""
    count, dimension = points.shape
    offsets = np.vstack([np.zeros(dimension), _STEP * np.eye(dimension)])
    values = margin((points[:, None] + offsets).reshape(-1, dimension)).reshape(count, -1)
    return values[:, 0], (values[:, 1:] - values[:, :1]) / _STEP


def _distinct(points: np.ndarray, gap: float) -> np.ndarray:
    """Drops each point that lies within `gap` of an earlier one that is kept."""
    close = np.linalg.norm(points[:, None] - points, axis=2) < gap
    kept = np.ones(len(points), bool)
    for k in range(len(points)):
        if kept[k]:
            kept[k + 1 :] &= ~close[k, k + 1 :]
    return points[kept]


def _starts(margin: Margin, dimension: int, seed: int) -> np.ndarray:
    """The origin, both ends of each axis, and of many widely drawn points those that fail nearest or come closest."""
    scouts = _SCOUT_WIDTH * np.random.default_rng([seed, 3]).standard_normal((_SCOUTS, dimension))
    scouts = scouts.clip(-REACH, REACH)
    values = margin(scouts)
    best_first = np.argsort(np.where(values <= 0, -1 / np.linalg.norm(scouts, axis=1), values))
    axes = _AXIS_START * np.eye(dimension)
    return np.vstack([np.zeros(dimension), axes, -axes, scouts[best_first[: 3 * _SCOUT_STARTS : 3]]])


def failure_modes(margin: Margin, dimension: int, seed: int, steps: int = 12) -> np.ndarray:
    """A row for each, nearest first, by damped Rackwitz-Fiessler steps from many starts at once.

    The margin must be positive at the origin.
    """
    points = _starts(margin, dimension, seed)
    for damping in np.geomspace(1.0, 0.4, steps):
        value, slope = _with_slopes(margin, points)
        # The point nearest to the origin on the tangent plane: ∇G (∇G·u - G) / |∇G|².
        reach = ((slope * points).sum(axis=1) - value) / (slope**2).sum(axis=1).clip(1e-100)
        move = slope * reach[:, None] - points
        length = np.linalg.norm(move, axis=1, keepdims=True).clip(1e-12)
        points = points + damping * move * np.minimum(1, _LONGEST_MOVE / length)
        points = _distinct(points.clip(-REACH + 0.1, REACH - 0.1), _SAME / 2)
        if length.max() < 0.02:
            break
    value, slope = _with_slopes(margin, points)
    points = points[np.abs(value) < 0.5 * np.linalg.norm(slope, axis=1)]
    return _distinct(points[np.argsort(np.linalg.norm(points, axis=1))], _SAME)
