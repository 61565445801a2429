"""Universal kriging: a polynomial trend plus a Gaussian process, with one correlation length for each input.

It is written in numpy because active learning scores a large population many times over. The tests hold it to
OpenTURNS's Gaussian process regression. The equations are those of Rasmussen and Williams 2006, section 2.7, with

    y  the values,                 F  the trend's terms at the points,    β  their coefficients,
    R  the correlations of the points, plus the nugget on the diagonal,   σ² the variance of the process,
    L L' = R (Cholesky),           Q T = L⁻¹ F (QR).

The nugget is the variance of the noise in the values, as a share of σ². Predictions are of the response without it.
"""

import numpy as np
import scipy

from .kernels import Kernel, correlation, steepness
from .small_matrices import cholesky_or_none, inverse_of_triangle, solve_factored, thin_qr
from .surrogate import Basis, Trend

# So many correlations at once stay in the processor's cache.
_CHUNK_ENTRIES = 50_000
_LOG_LENGTHS = (-3.5, 5.0)
# A weak prior on each log length: a few points alone would send them to a bound.
_PRIOR_MEAN, _PRIOR_SPREAD = np.log(3.0), 1.5
_FIRST_NUGGET, _LARGEST_NUGGET = 1e-4, 1.0
_TINY = 1e-300


class Kriging:
    variance: float
    """σ²."""
    freedom: int
    """The number of points, less the trend's terms."""
    misfit: float
    """The negative restricted log-likelihood, less a constant. It compares fits of the same values and trend."""

    def __init__(
        self,
        points: np.ndarray,
        values: np.ndarray,
        log_lengths: np.ndarray,
        trend: Trend = "linear",
        nugget: float = 1e-10,
        kernel: Kernel = "squared-exponential",
    ) -> None:
        self.points, self.values, self.kernel = points, values, kernel
        self._basis = Basis(points, trend, spare=3)
        self._terms = self._basis(points)
        self._factorise(log_lengths, nugget)

    @classmethod
    def fit(
        cls,
        points: np.ndarray,
        values: np.ndarray,
        trend: Trend = "linear",
        nugget: float = 1e-10,
        starts: list[np.ndarray] | None = None,
        kernel: Kernel = "squared-exponential",
        fit_nugget: bool = False,
    ) -> "Kriging":
        """Chooses the lengths by restricted maximum likelihood, searching from each of `starts` (log lengths).

        With `fit_nugget` it chooses the nugget too, and `nugget` is the least that it may be.
        """
        dimension = points.shape[1]
        starts = starts or [np.full(dimension, start) for start in (0.0, 1.5)]
        model = cls(points, values, starts[0], trend=trend, nugget=nugget, kernel=kernel)
        trend_explains_all = model.variance <= 1e-24 * values.var()
        if dimension == 0 or trend_explains_all:
            return model

        bounds = [_LOG_LENGTHS] * dimension
        if fit_nugget:
            bounds.append((np.log(nugget), np.log(max(nugget, _LARGEST_NUGGET))))
            starts = [np.append(start, np.log(max(nugget, _FIRST_NUGGET))) for start in starts]

        def move_to(parameters: np.ndarray) -> None:
            log_lengths, new_nugget = parameters[:dimension].copy(), np.exp(parameters[-1]) if fit_nugget else nugget
            if new_nugget != model.nugget or (log_lengths != model.log_lengths).any():
                model._factorise(log_lengths, new_nugget)

        def cost(parameters: np.ndarray) -> tuple[float, np.ndarray]:
            move_to(parameters)
            return model.cost, model._cost_gradient()[: len(parameters)]

        options = {"maxfun": 60 if fit_nugget else 30, "ftol": 1e-5 if fit_nugget else 1e-4}
        searches = [
            scipy.optimize.minimize(cost, x, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
            for x in starts
        ]
        move_to(min(searches, key=lambda search: search.fun).x)
        return model

    @property
    def cost(self) -> float:
        """What `fit` minimises: the misfit, plus that of the lengths against their prior."""
        off_prior = (self.log_lengths - _PRIOR_MEAN) / _PRIOR_SPREAD
        return float(self.misfit + 0.5 * off_prior @ off_prior)

    @property
    def noise(self) -> float:
        """The standard deviation of the noise in the values."""
        return float(np.sqrt(self.variance * self.nugget))

    def _factorise(self, log_lengths: np.ndarray, nugget: float) -> None:
        self.log_lengths, self.nugget = log_lengths, float(nugget)
        self._inverse_lengths = np.exp(-log_lengths)
        self._scaled = self.points * self._inverse_lengths
        count = len(self.points)

        self._correlations = correlation(self.kernel, self._scaled, self._scaled)
        lower = _cholesky(self._correlations, nugget)
        self._whiten = inverse_of_triangle(lower, lower=True)  # L⁻¹
        self._orthogonal, triangle = thin_qr(self._whiten @ self._terms)
        self._inverse_triangle = inverse_of_triangle(triangle, lower=False)  # T⁻¹

        # Generalised least squares: β = T⁻¹ Q' L⁻¹ y.
        white_values = self._whiten @ self.values
        along_trend = self._orthogonal.T @ white_values
        self._coefficients = self._inverse_triangle @ along_trend
        # w = R⁻¹ (y - F β).
        off_trend = self.values - self._terms @ self._coefficients
        self._weights = solve_factored(lower, off_trend)

        # σ² = |L⁻¹ (y - F β)|² / (n - p), and misfit = ((n - p) log σ² + log |R| + log |F' R⁻¹ F|) / 2.
        white_residual = white_values - self._orthogonal @ along_trend
        self.freedom = count - self._terms.shape[1]
        self.variance = float(white_residual @ white_residual) / max(self.freedom, 1)
        half_log_determinants = np.log(lower.diagonal()).sum() + np.log(np.abs(triangle.diagonal())).sum()
        self.misfit = 0.5 * self.freedom * np.log(self.variance + _TINY) + half_log_determinants

    def _precision(self) -> np.ndarray:
        """P = R⁻¹ - R⁻¹ F (F' R⁻¹ F)⁻¹ F' R⁻¹."""
        projected = self._whiten - self._orthogonal @ (self._orthogonal.T @ self._whiten)
        return projected.T @ projected

    def _cost_gradient(self) -> np.ndarray:
        """By each log length, then by the log nugget: ∂misfit = trace((P - w w' / σ²) ∂R) / 2."""
        sensitivity = self._precision() - np.outer(self._weights, self._weights) / (self.variance + _TINY)
        pull = sensitivity * steepness(self.kernel, self._scaled, self._correlations)
        # Half the sum of pull_ij (x_ik - x_jk)² over all pairs, with the square multiplied out.
        by_lengths = pull.sum(axis=1) @ self._scaled**2 - np.einsum("ik,ik->k", self._scaled, pull @ self._scaled)
        by_prior = (self.log_lengths - _PRIOR_MEAN) / _PRIOR_SPREAD / _PRIOR_SPREAD
        by_nugget = 0.5 * self.nugget * sensitivity.trace()
        return np.append(by_lengths + by_prior, by_nugget)

    def left_out_errors(self) -> np.ndarray:
        """Each value less its prediction from the others, with the lengths kept: w_i / P_ii (Dubrule 1983)."""
        precision = np.diag(self._precision())
        return self._weights / np.where(precision > 1e-9, precision, np.nan)

    def left_out_stds(self) -> np.ndarray:
        """How large the model expects each of those errors to be, noise included: σ / √P_ii."""
        precision = np.diag(self._precision())
        return np.sqrt(self.variance / np.where(precision > 1e-9, precision, np.nan))

    def calibrate(self) -> "Kriging":
        """Widens the variance for few points: to what leaving one out shows, and by Student's factor."""
        if self.freedom > 0:
            left_out_variance = float(np.mean(self._weights**2 / np.diag(self._precision()).clip(1e-9)))
            self.variance = max(self.variance, left_out_variance) * self.freedom / max(self.freedom - 2, 0.5)
        elif self.points.shape[1]:
            self.variance = 1.0
        return self

    def _chunks(self, points: np.ndarray) -> list[slice]:
        size = max(256, _CHUNK_ENTRIES // len(self.points))
        return [slice(start, start + size) for start in range(0, len(points), size)]

    def _correlations_with(self, points: np.ndarray) -> np.ndarray:
        """A column for each point: numpy is quickest along long rows."""
        return correlation(self.kernel, self._scaled, points * self._inverse_lengths)

    def mean(self, points: np.ndarray) -> np.ndarray:
        """r' w + f' β, where r holds a point's correlations with the data and f the trend's terms there."""
        mean = np.empty(len(points))
        for part in self._chunks(points):
            trend = self._basis(points[part]) @ self._coefficients
            mean[part] = self._weights @ self._correlations_with(points[part]) + trend
        return mean

    def _factors(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The mean; e = L⁻¹ r, which the data explain; and u = T'⁻¹ f - Q' e, which the trend leaves open."""
        correlations, terms = self._correlations_with(points), self._basis(points)
        mean = self._weights @ correlations + terms @ self._coefficients
        explained = self._whiten @ correlations
        open_trend = (terms @ self._inverse_triangle).T - self._orthogonal.T @ explained
        return mean, explained, open_trend

    def predict(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean, and its standard deviation σ √(1 - e'e + u'u)."""
        mean, share = np.empty(len(points)), np.empty(len(points))
        for part in self._chunks(points):
            mean[part], explained, open_trend = self._factors(points[part])
            share[part] = 1 - _column_squares(explained) + _column_squares(open_trend)
        return mean, np.sqrt(self.variance * share.clip(0))

    def covariance(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """σ² (k - e₁'e₂ + u₁'u₂) for each pair of rows."""
        _, first_explained, first_open = self._factors(first)
        _, second_explained, second_open = self._factors(second)
        prior = correlation(self.kernel, first * self._inverse_lengths, second * self._inverse_lengths)
        return self.variance * (prior - first_explained.T @ second_explained + first_open.T @ second_open)


def _column_squares(matrix: np.ndarray) -> np.ndarray:
    return np.einsum("ij,ij->j", matrix, matrix)


def _cholesky(correlations: np.ndarray, nugget: float) -> np.ndarray:
    """Raises the nugget for as long as round-off leaves the matrix without a factor."""
    identity = np.eye(len(correlations))
    while (lower := cholesky_or_none(correlations + nugget * identity)) is None:
        if nugget > _LARGEST_NUGGET:
            raise np.linalg.LinAlgError("the correlations are not positive definite")
        nugget = max(100 * nugget, 1e-14)
    return lower
