"""The scatter of the constants of N = k1 W^k2, by fitting them again to simulated tests (Zéanh et al. 2011)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import scipy

from ...errors import InputError

# Each family, and whether it is fitted to the logarithm. A Weibull variable's is a Gumbel of smallest values.
_CANDIDATES = {
    "normal": ("norm", False), "lognormal": ("norm", True),
    "weibull": ("gumbel_l", True), "gumbel": ("gumbel_r", False),
}  # fmt: skip


def _family(name: str) -> tuple[Any, bool]:
    in_scipy, logarithmic = _CANDIDATES[name]
    return getattr(scipy.stats, in_scipy), logarithmic


@dataclass(frozen=True)
class Candidate:
    """A distribution fitted by maximum likelihood."""

    name: str
    parameters: dict[str, float]
    bic: float
    kolmogorov: float
    location: float
    scale: float

    def quantile(self, level: np.ndarray) -> np.ndarray:
        family, logarithmic = _family(self.name)
        value = family.ppf(level, self.location, self.scale)
        return np.exp(value) if logarithmic else value


def rank_candidates(sample: np.ndarray) -> list[Candidate]:
    """Best first, by the Bayesian information criterion."""
    fits = []
    for name in _CANDIDATES:
        family, logarithmic = _family(name)
        if logarithmic and sample.min() <= 0:
            continue
        data = np.log(sample) if logarithmic else sample
        centre, spread = data.mean(), data.std()
        location, scale = np.array(family.fit((data - centre) / spread)) * spread + [centre, 0]
        likelihood = family.logpdf(data, location, scale).sum() - (data.sum() if logarithmic else 0)
        parameters = {
            "normal": {"mean": location, "std": scale}, "gumbel": {"location": location, "scale": scale},
            "lognormal": {"log_mean": location, "log_std": scale},
            "weibull": {"shape": 1 / scale, "scale": math.exp(min(location, 700))},
        }[name]  # fmt: skip
        distance = scipy.stats.kstest(data, family(location, scale).cdf).statistic
        fits.append(Candidate(name, parameters, 2 * math.log(len(data)) - 2 * likelihood, distance, location, scale))
    return sorted(fits, key=lambda fit: fit.bic)


@dataclass(frozen=True, eq=False)
class Reidentification:
    """Samples of the refitted constants, for the energy unit that they were asked in."""

    log_k1: np.ndarray
    k2: np.ndarray

    @cached_property
    def mean(self) -> np.ndarray:
        """Of ln k1 and k2. With `covariance` it gives their joint normal distribution, which holds in any unit."""
        return np.array([self.log_k1.mean(), self.k2.mean()])

    @cached_property
    def covariance(self) -> np.ndarray:
        return np.cov(self.log_k1, self.k2)

    @property
    def correlation(self) -> float:
        return float(np.corrcoef(self.log_k1, self.k2)[0, 1])

    @cached_property
    def ranking(self) -> dict[str, list[Candidate]]:
        return {"k1": rank_candidates(np.exp(self.log_k1)), "k2": rank_candidates(self.k2)}

    def constants(self, standard: np.ndarray, independent: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """ln k1 and k2 from two columns of standard normals."""
        if independent:
            k1, k2 = (
                self.ranking[name][0].quantile(scipy.special.ndtr(column.clip(-8, 8)))
                for name, column in zip(("k1", "k2"), standard.T, strict=True)
            )
            return np.log(k1.clip(1e-300)), k2
        # k2 comes first, so that each column means the same in any unit of energy.
        k2, log_k1 = (self.mean[::-1] + standard[:, ::-1] @ np.linalg.cholesky(self.covariance[::-1, ::-1]).T).T
        return log_k1, k2

    def summary(self) -> dict[str, Any]:
        ranking = {
            name: [
                {"distribution": c.name, "parameters": c.parameters, "bic": c.bic, "kolmogorov": c.kolmogorov}
                for c in fits
            ]
            for name, fits in self.ranking.items()
        }
        log_k1, k2 = ({"mean": self.mean[k], "std": math.sqrt(self.covariance[k, k])} for k in range(2))
        return {"log_k1": log_k1, "k2": k2, "correlation": self.correlation, "ranking": ranking}


def reidentify(
    k1: float, k2: float, weibull_shape: float, energies: Sequence[float], *, samples: int = 3000, seed: int = 0
) -> Reidentification:
    """Simulates one test at each energy, with the law's life as the Weibull scale, and refits by log-log least squares.

    `energies` are in the unit of `k1`.
    """
    if min(k1, weibull_shape, *energies) <= 0 or len(set(energies)) < 2:
        raise InputError("reidentify needs k1, weibull_shape and at least two different energies, all above zero")
    return _reidentified(k1, k2, weibull_shape, tuple(energies), samples, seed)


@lru_cache(maxsize=32)
def _reidentified(
    k1: float, k2: float, shape: float, energies: tuple[float, ...], samples: int, seed: int
) -> Reidentification:
    log_energy = np.log(energies)
    # Evenly spread draws: far from the tested energies, plain ones would leave the probability to the seed.
    levels = scipy.stats.qmc.Halton(len(energies), seed=seed).random(samples).T
    scatter = np.log(-np.log1p(-levels.clip(1e-12, 1 - 1e-12))) / shape
    slope, intercept = np.polyfit(log_energy, (math.log(k1) + k2 * log_energy)[:, None] + scatter, 1)
    return Reidentification(intercept, slope)
