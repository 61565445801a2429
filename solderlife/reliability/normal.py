"""The standard normal distribution. Single values, which are all that `check` needs, do not wait for SciPy's import."""

import math
from collections.abc import Callable
from statistics import NormalDist

import numpy as np
import scipy

Margin = Callable[[np.ndarray], np.ndarray]
"""From rows of standard normals to values that are zero or less in failure."""
REACH = 8.0  # standard deviations; past them a quantile is lost to rounding


def normal_level(scores: np.ndarray | float) -> np.ndarray:
    """Φ"""
    if np.ndim(scores) == 0:
        return np.asarray(math.erfc(-float(scores) / math.sqrt(2)) / 2)
    return scipy.special.ndtr(scores)


def normal_score(levels: np.ndarray) -> np.ndarray:
    """The inverse of Φ, for levels strictly between 0 and 1."""
    if np.ndim(levels) == 0:
        return np.asarray(NormalDist().inv_cdf(float(levels)))
    return scipy.special.ndtri(levels)
