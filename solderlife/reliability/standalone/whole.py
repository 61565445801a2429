"""One kriging of the whole limit state, whatever the scale of its values and however smooth it is."""

from dataclasses import dataclass, replace

import numpy as np
import scipy.optimize  # noqa: F401  (every run needs it, so it is loaded now and not in the middle of the first)

from ..surrogates.kernels import KERNELS, Kernel
from ..surrogates.kriging import Kriging
from ..surrogates.surrogate import Scaling

# In log-likelihood: how clearly a warp, noise, or a rough kernel must win.
_WARP_HANDICAP, _NOISE_HANDICAP, _ROUGH_HANDICAP = 3.0, 4.0, 6.0
_FIRST_LOG_LENGTH = 1.5


@dataclass(frozen=True)
class Recipe:
    """What is chosen by likelihood, besides the correlation lengths."""

    scaling: Scaling
    unit: float
    warped: bool = False
    """Whether it krigs asinh(g / unit), which has the sign of g and tames values that span decades; or g / unit."""
    kernel: Kernel = "squared-exponential"
    noisy: bool = False

    def warp(self, values: np.ndarray) -> np.ndarray:
        return np.arcsinh(values / self.unit) if self.warped else values / self.unit


def units_for(values: np.ndarray) -> list[float]:
    """From the first calls: their largest size, then the sizes at which a warp may start to bend."""
    sizes = np.abs(values)
    largest = float(sizes.max()) or 1.0
    typical = float(np.median(sizes)) or largest
    smallest = float(sizes.min()) or typical
    return [largest, typical, typical / 10, *([smallest] if smallest < typical / 30 else [])]


class Whole:
    evidence: float
    """The log-likelihood of the values, on a footing with that of a piecewise model."""

    def __init__(self, recipe: Recipe, kriging: Kriging, values: np.ndarray) -> None:
        self.recipe, self.kriging = recipe, kriging
        count, dimension = kriging.points.shape
        restricted = -kriging.cost - kriging.freedom / 2 * (1 + np.log(2 * np.pi))
        # The restricted likelihood leaves out the trend's coefficients. Together they are as large as the values.
        coefficient_variance = (np.mean(kriging.values**2) + 1e-300) / dimension
        trend = -(count - kriging.freedom) / 2 * np.log(2 * np.pi * coefficient_variance)
        slopes_of_warp = 1 / np.hypot(values * recipe.warped, recipe.unit)
        handicap = _WARP_HANDICAP * recipe.warped + _NOISE_HANDICAP * recipe.noisy
        handicap += _ROUGH_HANDICAP * (recipe.kernel != "squared-exponential")
        self.evidence = float(restricted + trend + np.log(slopes_of_warp).sum() - handicap)

    @classmethod
    def untuned(cls, recipe: Recipe, points: np.ndarray, values: np.ndarray) -> "Whole":
        log_lengths = np.full(points.shape[1], _FIRST_LOG_LENGTH)
        return cls(recipe, Kriging(recipe.scaling(points), recipe.warp(values), log_lengths), values)

    @classmethod
    def fit(cls, recipe: Recipe, points: np.ndarray, values: np.ndarray, starts: list[np.ndarray]) -> "Whole":
        scaled, warped = recipe.scaling(points), recipe.warp(values)
        kriging = Kriging.fit(scaled, warped, starts=starts, kernel=recipe.kernel, fit_nugget=recipe.noisy)
        return cls(recipe, kriging, values)

    @property
    def is_exact(self) -> bool:
        """Whether the trend alone passes through every call."""
        return self.kriging.variance <= 1e-20 * np.mean(self.kriging.values**2)

    def extended(self, points: np.ndarray, values: np.ndarray) -> "Whole":
        """Through more calls, with nothing tuned again."""
        recipe, old = self.recipe, self.kriging
        scaled, warped = recipe.scaling(points), recipe.warp(values)
        return Whole(recipe, Kriging(scaled, warped, old.log_lengths, nugget=old.nugget, kernel=old.kernel), values)

    def tuned(self, points: np.ndarray, values: np.ndarray) -> "Whole":
        return Whole.fit(self.recipe, points, values, starts=[self.kriging.log_lengths])

    def reconsidered(
        self, points: np.ndarray, values: np.ndarray, scalings: list[Scaling], units: list[float]
    ) -> "Whole":
        """Compares the scalings and warps, then the kernels on the best of those, then noise."""

        def best_of(recipes: list[Recipe], leader: Whole) -> Whole:
            fits = [Whole.fit(recipe, points, values, starts=[leader.kriging.log_lengths]) for recipe in recipes]
            return max([leader, *fits], key=lambda fit: fit.evidence)

        # The lengths may have settled in a poor optimum, so they also start afresh.
        best = Whole.fit(self.recipe, points, values, starts=[np.zeros(points.shape[1]), self.kriging.log_lengths])
        transforms = [
            replace(best.recipe, scaling=scaling, unit=unit, warped=index > 0)
            for scaling in scalings
            for index, unit in enumerate(units)
            if not (scaling is best.recipe.scaling and (unit, index > 0) == (best.recipe.unit, best.recipe.warped))
        ]
        best = best_of(transforms, best)
        best = best_of([replace(best.recipe, kernel=other) for other in KERNELS if other != best.recipe.kernel], best)
        return best_of([replace(best.recipe, noisy=not best.recipe.noisy)], best)

    def predict(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Noise counts as doubt, since it decides the sign of a call too."""
        mean, std = self.kriging.predict(self.recipe.scaling(points))
        freedom = self.kriging.freedom
        if self.recipe.noisy:
            std = np.hypot(std, self.kriging.noise)
        return mean, std * np.sqrt(max(freedom, 1) / max(freedom - 2, 0.5))  # Student's factor for few calls

    def correlations(self, points: np.ndarray, row: int) -> np.ndarray:
        """Between the errors at all the points and the error at one of them."""
        scaled = self.recipe.scaling(points)
        std = self.kriging.predict(scaled)[1]
        covariances = self.kriging.covariance(scaled, scaled[[row]])[:, 0]
        return (covariances / (std * std[row]).clip(1e-300)).clip(-1, 1)
