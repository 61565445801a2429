"""A joint's metrics in every cycle of its life, from those in the few that were solved."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import scipy

from .life_course import LifeCourse

# Each span of cycles ends this much later than the one before. The first twenty hold one cycle each.
_GROWTH = 1.05
# No cycle follows the last to heal its jump, which can leave it this far off.
_DOUBT_OF_LAST = 0.02


def _without_overshoot(x: np.ndarray, y: np.ndarray) -> scipy.interpolate.CubicHermiteSpline:
    """A cubic spline whose slopes are limited so that it stays between its points (Hyman 1983).

    `y` has a column for each curve.
    """
    secants = np.diff(y, axis=0) / np.diff(x)[:, None]
    before, after = np.vstack([secants[0], secants]), np.vstack([secants, secants[-1]])
    steepest = np.where(before * after > 0, 3 * np.minimum(abs(before), abs(after)), 0)
    slopes = np.sign(after) * np.clip(np.sign(after) * scipy.interpolate.CubicSpline(x, y)(x, 1), 0, steepest)
    return scipy.interpolate.CubicHermiteSpline(x, y, slopes)


def course_through(numbers: Sequence[float], metrics: Sequence[Mapping[str, float]], per_sequence: float) -> LifeCourse:
    """Transients are nearly straight in the logarithms of metric and cycle. The last cycle stands for all later."""
    span_count = int(np.log(numbers[-1]) / np.log(_GROWTH)) + 2
    ends = np.unique(np.round(_GROWTH ** np.arange(span_count)))
    middles = (np.append(0, ends[:-1]) + 1 + ends) / 2
    log_middles = np.log(np.append(middles, np.inf).clip(max=numbers[-1]))

    solved = np.log([[cycle.get(name, last) for name, last in metrics[-1].items()] for cycle in metrics])
    if numbers[-1] - numbers[-2] > 1:
        solved[-1] -= np.clip(solved[-1] - solved[-2], -_DOUBT_OF_LAST, _DOUBT_OF_LAST)
    columns = np.exp(_without_overshoot(np.log(numbers), solved)(log_middles)).T.copy()
    return LifeCourse(np.append(ends, np.inf), dict(zip(metrics[-1], columns, strict=True)), per_sequence)
