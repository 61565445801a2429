"""One smooth piece of a limit state, fitted to the calls that fell on it."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr

from .inequalities import inverse_factor, sites_for
from .shapes import PRIOR_FREEDOM, PieceShape, running_likelihoods

# A shape within this of the best log-likelihood is still plausible.
PLAUSIBLE = 3.0
# An inequality that holds by this many standard deviations tells nothing new.
_CERTAIN = 3.0


class Calls:
    """The calls, with their covariance under every shape. The values are in units of a typical one."""

    def __init__(self, points: np.ndarray, values: np.ndarray, shapes: list[PieceShape]) -> None:
        self.points, self.values, self.shapes = points, values, shapes
        self.matrices = np.array([shape.matrix(points) for shape in shapes])
        self._pieces: dict[bytes, Piece] = {}

    def pieces(self, labels: np.ndarray) -> list["Piece"]:
        """One for each label in use, in their order. A search meets the same piece many times, so they are kept."""
        groups = [np.flatnonzero(labels == label) for label in np.unique(labels)]
        for rows in groups:
            if rows.tobytes() not in self._pieces:
                self._pieces[rows.tobytes()] = Piece(self, rows)
        return [self._pieces[rows.tobytes()] for rows in groups]


@dataclass(frozen=True)
class Process:
    """A Gaussian process after its observations (Rasmussen and Williams 2006, algorithm 2.1)."""

    shape: PieceShape
    points: np.ndarray
    whiten: np.ndarray
    """L⁻¹, where L L' is the covariance of the observations."""
    white_values: np.ndarray
    amplitude: float

    def predict(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        explained = self.whiten @ self.shape.covariance(self.points, points)
        variance = self.shape.variance(points) - np.einsum("ij,ij->j", explained, explained)
        return self.white_values @ explained, self.amplitude * np.sqrt(variance.clip(1e-14))


class Piece:
    evidence: float
    """The log-likelihood of its values."""
    above: np.ndarray
    """How far it passes above each call. Its own calls are left out one at a time."""
    z: np.ndarray
    """The same, in standard deviations."""
    log_densities: np.ndarray
    """Of each call's value, were the call on this piece."""

    def __init__(self, calls: Calls, rows: np.ndarray) -> None:
        self.calls, self.rows = calls, rows
        likelihoods = running_likelihoods(calls.matrices, calls.values, rows)[:, -1]
        self.evidence = float(np.logaddexp.reduce(likelihoods) - np.log(len(likelihoods)))
        # Any d + 1 points lie on a plane. So the most supple shape that is plausible is taken, not the best.
        chosen = np.flatnonzero(likelihoods >= likelihoods.max() - PLAUSIBLE)[-1]
        self._shape, self._matrix = calls.shapes[chosen], calls.matrices[chosen]

        whiten = inverse_factor(self._matrix[rows[:, None], rows])
        white_values = whiten @ calls.values[rows]
        self._explained = self._matrix[:, rows] @ whiten.T
        self._mean = self._explained @ white_values
        above = self._mean - calls.values
        variance = np.diag(self._matrix) - np.einsum("ij,ij->i", self._explained, self._explained)
        variance[rows] = 1 / np.einsum("ij,ij->j", whiten, whiten)
        above[rows] = -(whiten.T @ white_values) * variance[rows]
        variance = variance.clip(1e-14)

        # The variance of the Student process, or what leaving one out shows if that is more.
        fitted = (PRIOR_FREEDOM + white_values @ white_values) / max(PRIOR_FREEDOM + len(rows) - 2, 1)
        amplitude = np.sqrt(max(fitted, np.mean(above[rows] ** 2 / variance[rows])))
        self._process = Process(self._shape, calls.points[rows], whiten, white_values, amplitude)

        std = amplitude * np.sqrt(variance)
        self.above, self.z = above, above / std
        self.log_densities = -(self.z**2) / 2 - np.log(std * np.sqrt(2 * np.pi))

    def log_probabilities(self) -> np.ndarray:
        """That it passes above each call (first row), and below (second row)."""
        return log_ndtr(np.array([self.z, -self.z]).clip(-8, 8))

    def constrained(self, sides: np.ndarray) -> tuple[Process, float]:
        """Knowing that it passes above (1) or below (-1) other calls; and the log probability of that."""
        doubtful = np.flatnonzero((sides != 0) & (sides * self.z < _CERTAIN))
        if not len(doubtful):
            return self._process, 0.0
        amplitude, explained = self._process.amplitude, self._explained[doubtful]
        covariance = self._matrix[doubtful[:, None], doubtful] - explained @ explained.T
        sites = sites_for(self._mean[doubtful], amplitude**2 * covariance, self.calls.values[doubtful], sides[doubtful])

        rows = np.append(self.rows, doubtful)
        noise = np.append(np.zeros(len(self.rows)), sites.variances / amplitude**2)
        whiten = inverse_factor(self._matrix[rows[:, None], rows] + np.diag(noise))
        values = np.append(self.calls.values[self.rows], sites.values)
        process = Process(self._shape, self.calls.points[rows], whiten, whiten @ values, amplitude)
        return process, sites.log_probability
