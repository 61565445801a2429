"""The border at which a limit state jumps from one piece to another. Calls tell only on which side they lie."""

import numpy as np

from .inequalities import inverse_factor, sites_for
from .piece import PLAUSIBLE, Calls
from .shapes import PieceShape


class Border:
    """A Gaussian process f that is positive on the first side and negative on the second."""

    log_probability: float
    """That such a process has the right sign at every call."""

    def __init__(self, shape: PieceShape, points: np.ndarray, covariance: np.ndarray, sides: np.ndarray) -> None:
        self._shape, self._points = shape, points
        zeros = np.zeros(len(points))
        sites = sites_for(zeros, covariance, zeros, sides)
        self.log_probability = sites.log_probability
        self._whiten = inverse_factor(covariance + np.diag(sites.variances))
        self._white_values = self._whiten @ sites.values

        # f and 2 f are one border, so doubt about the size of f is no doubt about a sign. Yet it would keep
        # mean / std under about 3 everywhere. So the size, w'f at the calls with w the mean's weights, is held fixed.
        weights = self._whiten.T @ self._white_values
        with_size = self._whiten @ (sites.variances * weights)
        size_variance = (self._whiten @ (covariance @ weights)) @ with_size
        self._along_size = with_size / np.sqrt(max(size_variance, 1e-300))

    def predict(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        explained = self._whiten @ self._shape.covariance(self._points, points)
        variance = self._shape.variance(points) - np.einsum("ij,ij->j", explained, explained)
        variance -= (self._along_size @ explained) ** 2
        return self._white_values @ explained, np.sqrt(variance.clip(1e-14))


def border_between(calls: Calls, first: np.ndarray, second: np.ndarray) -> tuple[Border, float]:
    """The most supple border that is plausible between two sets of calls; and the best log probability."""
    rows = np.append(first, second)
    sides = np.append(np.ones(len(first)), -np.ones(len(second)))
    borders = [
        Border(shape, calls.points[rows], matrix[rows[:, None], rows], sides)
        for shape, matrix in zip(calls.shapes, calls.matrices, strict=True)
        if shape.for_borders
    ]
    best = max(border.log_probability for border in borders)
    plausible = [border for border in borders if border.log_probability >= best - PLAUSIBLE / 2]
    return plausible[-1], best
