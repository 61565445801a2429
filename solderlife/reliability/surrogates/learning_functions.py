"""Learning functions, and the choice of the next points to evaluate."""

from typing import Literal

import numpy as np
import scipy
from scipy.special import ndtr

Learning = Literal["U", "EFF"]


def u_function(mean: np.ndarray, std: np.ndarray) -> np.ndarray:
    """How many standard deviations lie between a prediction and the limit state (Echard et al. 2011)."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.where(std > 0, np.abs(mean) / np.where(std > 0, std, 1), np.inf)


def expected_feasibility(mean: np.ndarray, std: np.ndarray) -> np.ndarray:
    """E[max(2σ - |g|, 0)] (Bichon et al. 2008)."""
    t = -u_function(mean, std).clip(max=40)

    def excess(x: np.ndarray) -> np.ndarray:
        return x * ndtr(x) + np.exp(-x * x / 2) / np.sqrt(2 * np.pi)

    return std * (excess(t + 2) - 2 * excess(t) + excess(t - 2))


def merit(learning: Learning, mean: np.ndarray, std: np.ndarray) -> np.ndarray:
    return -u_function(mean, std) if learning == "U" else expected_feasibility(mean, std)


def farthest_points(candidates: np.ndarray, taken: np.ndarray, count: int) -> list[int]:
    """A greedy maximin design: each new point is the candidate farthest from all before it."""
    if count <= 0:
        return []
    candidates = np.ascontiguousarray(candidates, float)

    def squares_from(point: np.ndarray) -> np.ndarray:
        return scipy.spatial.distance.cdist(point[None], candidates, "sqeuclidean")[0]

    distance = np.full(len(candidates), np.inf)
    for point in taken:
        distance = np.minimum(distance, squares_from(point))
    chosen: list[int] = []
    while len(chosen) < count and distance.max(initial=0) > 1e-12:
        chosen.append(int(np.argmax(distance)))
        distance = np.minimum(distance, squares_from(candidates[chosen[-1]]))
    return chosen
