"""The shapes that one smooth piece of a limit state may have, and how well each explains some calls.

A shape is a Gaussian process with nothing to tune but its amplitude, which is integrated out. That leaves a
Student process (Shah, Wilson and Ghahramani 2014), whose likelihood is proper for any number of points, even one.
So thousands of ways to group the calls can be compared in a few milliseconds.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from ...surrogates.kernels import Kernel, correlation
from ...surrogates.surrogate import Scaling

# The share of a value's variance that is taken for noise, which keeps the matrices positive definite.
NUGGET = 1e-10
# The prior on the amplitude weighs as much as this many values.
PRIOR_FREEDOM = 1.0
# Each degree of a polynomial has this share of the variance of the degree below.
_DECAY = 0.3


@dataclass(frozen=True)
class PieceShape:
    """A polynomial, plus perhaps a wave: any smooth departure from it."""

    scaling: Scaling
    degree: int = 1
    squares: bool = False
    """Adds each input's square alone: with many inputs, far fewer terms than a quadratic has."""
    wave: float = 0.0
    """Its amplitude, against the polynomial's."""
    length: float = 1.0
    kernel: Kernel = "squared-exponential"

    @property
    def for_borders(self) -> bool:
        """Whether it is tried for the border at which a limit state jumps. That is costly, so few are."""
        if self.wave:
            return (self.wave, self.length) == (1.0, 1.0)
        return self.degree <= 2 and not self.squares

    def covariance(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        first, second = self.scaling(first), self.scaling(second)
        dimension = first.shape[1]
        result = self._polynomial((first / (2 * dimension)) @ second.T)
        if self.squares:
            result += (first**2 * (_DECAY / (16 * dimension))) @ second.T**2
        if self.wave:
            length = self.length * np.sqrt(dimension)
            wave = correlation(self.kernel, first / length, second / length)
            wave *= self.wave**2
            result += wave
        return result

    def variance(self, points: np.ndarray) -> np.ndarray:
        """Noise included."""
        squares = self.scaling(points) ** 2
        dimension = squares.shape[1]
        result = self._polynomial(squares @ np.full(dimension, 1 / (2 * dimension))) + self.wave**2
        if self.squares:
            result += np.einsum("ij,ij->i", squares, squares) * (_DECAY / (16 * dimension))
        return result * (1 + NUGGET)

    def matrix(self, points: np.ndarray) -> np.ndarray:
        """The covariance of the points with each other, noise included."""
        result = self.covariance(points, points)
        result[np.diag_indices(len(points))] *= 1 + NUGGET
        return result

    def _polynomial(self, product: np.ndarray) -> np.ndarray:
        """1 + t + 0.3 t² + 0.3² t³ + ..., by Horner's rule, and in place because a population is large."""
        coefficients = [1.0, *(_DECAY**power for power in range(self.degree))]
        result = coefficients.pop() * product
        result += coefficients.pop()
        while coefficients:
            result *= product
            result += coefficients.pop()
        return result


def shapes_on(scalings: list[Scaling]) -> list[PieceShape]:
    """From the stiffest to the most supple. The polynomials come in every scaling of the inputs."""
    polynomials = [
        PieceShape(scaling, degree=degree, squares=squares)
        for degree, squares in [(1, False), (1, True), (2, False), (3, False), (4, False)]
        for scaling in scalings
    ]
    scaling = scalings[0]
    return [
        *polynomials,
        PieceShape(scaling, wave=3.0, length=4.0),
        PieceShape(scaling, wave=0.1, length=2.0),
        PieceShape(scaling, wave=1.0, length=2.0),
        PieceShape(scaling, degree=2, wave=0.03, length=1.0),
        PieceShape(scaling, wave=0.1, length=1.0),
        PieceShape(scaling, wave=1.0, length=1.0),
        PieceShape(scaling, wave=0.3, length=0.5),
        PieceShape(scaling, wave=1.0, length=2.0, kernel="matern-5/2"),
        PieceShape(scaling, wave=1.0, length=2.0, kernel="matern-3/2"),
    ]


def log_likelihood(count: np.ndarray | int, log_determinant: np.ndarray, square: np.ndarray) -> np.ndarray:
    """The log density of `count` values y under a Student process, from log |K| and y' K⁻¹ y."""
    freedom = PRIOR_FREEDOM + count
    constant = gammaln(freedom / 2) - gammaln(PRIOR_FREEDOM / 2) - count / 2 * np.log(PRIOR_FREEDOM * np.pi)
    return constant - log_determinant / 2 - freedom / 2 * np.log1p(square / PRIOR_FREEDOM)


def running_likelihoods(matrices: np.ndarray, values: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """For each shape's matrix, the log-likelihood of the first of `rows`, of the first two, and so on."""
    count = len(rows)
    # With the values as a last row, that row of the Cholesky factor is L⁻¹ y.
    bordered = np.empty((len(matrices), count + 1, count + 1))
    bordered[:, :count, :count] = matrices[:, rows[:, None], rows]
    bordered[:, count, :count] = bordered[:, :count, count] = values[rows]
    bordered[:, count, count] = 1e300
    lower = np.linalg.cholesky(bordered)
    log_determinants = 2 * np.log(np.diagonal(lower, axis1=1, axis2=2)[:, :count]).cumsum(axis=1)
    squares = (lower[:, count, :count] ** 2).cumsum(axis=1)
    return log_likelihood(np.arange(1, count + 1), log_determinants, squares)
