"""Random variables as a study states them, and the map from independent standard normals onto them."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Literal, Self

import numpy as np
import scipy
from pydantic import Field, model_validator

from .._lazy import ot
from .._schema import Spec, match_name, tagged
from ..errors import InputError
from .normal import REACH, normal_level, normal_score

Above0 = Annotated[float, Field(gt=0)]
_BELOW_ONE = math.nextafter(1.0, 0.0)
_ORDINARY_SIZE = 1e30


class Variable(Spec):
    # Every value that enters a run comes from `at_score`. OpenTURNS's `marginal` is the same distribution, and gives
    # its moments; tests/reliability/test_variables.py holds the two together.
    distribution: str
    lower: float | None = None
    """Truncates the distribution; its other parameters are those before truncation."""
    upper: float | None = None

    def _whole(self) -> ot.DistributionImplementation:
        raise NotImplementedError

    def _whole_at_score(self, scores: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def _whole_level(self, value: float) -> float:
        """The distribution function."""
        raise NotImplementedError

    def _levels_of_bounds(self) -> tuple[float, float]:
        with np.errstate(all="ignore"):
            low = 0.0 if self.lower is None else self._whole_level(self.lower)
            high = 1.0 if self.upper is None else self._whole_level(self.upper)
        if high - low < 1e-6:
            raise InputError("its lower and upper bounds leave nothing of the distribution; widen them")
        return low, high

    def at_score(self, scores: np.ndarray) -> np.ndarray:
        """The quantiles at the levels Φ(scores)."""
        if self.lower is None and self.upper is None:
            return self._whole_at_score(scores)
        low, high = self._levels_of_bounds()
        levels = np.minimum(low + (high - low) * normal_level(scores), _BELOW_ONE)
        return np.clip(self._whole_at_score(normal_score(levels)), self.lower, self.upper)

    def marginal(self) -> ot.Distribution:
        whole = self._whole()
        if self.lower is None and self.upper is None:
            return ot.Distribution(whole)
        self._levels_of_bounds()
        bounds = ot.Interval(
            [self.lower or 0.0], [self.upper or 0.0], [self.lower is not None], [self.upper is not None]
        )
        if self.lower is not None and self.upper is not None:
            return ot.Distribution(ot.TruncatedDistribution(whole, bounds))
        side = ot.TruncatedDistribution.UPPER if self.lower is None else ot.TruncatedDistribution.LOWER
        return ot.Distribution(ot.TruncatedDistribution(whole, self.upper if self.lower is None else self.lower, side))

    def _is_ordinary(self) -> bool:
        """Whether its values rise and are of a sane size, so that OpenTURNS is sure to take it."""
        try:
            with np.errstate(all="ignore"):
                low, median, high = (self.at_score(np.asarray(score)) for score in (-REACH, 0.0, REACH))
        except ArithmeticError:
            return False
        return bool(-_ORDINARY_SIZE < low < median < high < _ORDINARY_SIZE and high - low > 1 / _ORDINARY_SIZE)

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        try:
            if not self._is_ordinary():
                self.marginal()
        except (TypeError, RuntimeError, ArithmeticError) as error:
            raise InputError(f"these parameters make no distribution ({error})") from None
        return self

    def parameters(self) -> dict[str, float]:
        return {name: value for name, value in self if isinstance(value, float) and name in self.model_fields_set}


class _Moments(Variable):
    mean: float | None = None
    std: Above0 | None = None
    cov: Above0 | None = None
    """The coefficient of variation, in place of `std`."""

    def _moments(self) -> tuple[float, float]:
        if self.mean is None or (self.std is None) == (self.cov is None):
            raise InputError("needs mean, and either std or cov")
        return self.mean, self.std or abs(self.mean) * (self.cov or 0.0)

    def _by_moments(self, *others: float | None) -> bool:
        by_moments = (self.mean, self.std, self.cov) != (None, None, None)
        if any((other is None) != by_moments for other in others):
            raise InputError("needs either its mean and std, or its own parameters, but not both")
        return by_moments


class Normal(_Moments):
    distribution: Literal["normal"] = "normal"

    def _whole(self) -> ot.DistributionImplementation:
        return ot.Normal(*self._moments())

    def _whole_at_score(self, scores: np.ndarray) -> np.ndarray:
        mean, std = self._moments()
        return mean + std * scores

    def _whole_level(self, value: float) -> float:
        mean, std = self._moments()
        return float(normal_level((value - mean) / std))


class TruncatedNormal(Normal):
    distribution: Literal["truncated-normal"] = "truncated-normal"  # type: ignore[assignment]

    def _moments(self) -> tuple[float, float]:
        if self.lower is None and self.upper is None:
            raise InputError("needs lower, upper or both")
        return super()._moments()


class Lognormal(_Moments):
    """The mean and std are the variable's own, not those of its logarithm."""

    distribution: Literal["lognormal"] = "lognormal"

    def _log_moments(self) -> tuple[float, float]:
        mean, std = self._moments()
        if mean <= 0:
            raise InputError("a lognormal variable needs a mean above zero")
        variance = math.log1p((std / mean) ** 2)
        return math.log(mean) - variance / 2, math.sqrt(variance)

    def _whole(self) -> ot.DistributionImplementation:
        return ot.LogNormal(*self._log_moments())

    def _whole_at_score(self, scores: np.ndarray) -> np.ndarray:
        log_mean, log_std = self._log_moments()
        return np.exp(log_mean + log_std * scores)

    def _whole_level(self, value: float) -> float:
        log_mean, log_std = self._log_moments()
        return float(normal_level((math.log(value) - log_mean) / log_std)) if value > 0 else 0.0


class Weibull(_Moments):
    distribution: Literal["weibull"] = "weibull"
    shape: Above0 | None = None
    scale: Above0 | None = None
    location: float = 0.0

    def _scale_and_shape(self) -> tuple[float, float]:
        if self._by_moments(self.shape, self.scale):
            scale, shape, _ = ot.WeibullMinMuSigma(*self._moments(), self.location).evaluate()
            return scale, shape
        assert self.scale and self.shape
        return self.scale, self.shape

    def _whole(self) -> ot.DistributionImplementation:
        return ot.WeibullMin(*self._scale_and_shape(), self.location)

    def _whole_at_score(self, scores: np.ndarray) -> np.ndarray:
        scale, shape = self._scale_and_shape()
        hazards = -np.log1p(-normal_level(scores))
        return self.location + scale * hazards ** (1 / shape)

    def _whole_level(self, value: float) -> float:
        scale, shape = self._scale_and_shape()
        hazard = np.power(max(value - self.location, 0.0) / scale, shape)
        return float(-np.expm1(-hazard))


class Gumbel(_Moments):
    """Of largest values."""

    distribution: Literal["gumbel"] = "gumbel"
    scale: Above0 | None = None
    location: float | None = None

    def _scale_and_location(self) -> tuple[float, float]:
        if self._by_moments(self.scale, self.location):
            mean, std = self._moments()
            scale = std * math.sqrt(6) / math.pi
            return scale, mean - np.euler_gamma * scale
        assert self.scale and self.location is not None
        return self.scale, self.location

    def _whole(self) -> ot.DistributionImplementation:
        return ot.Gumbel(*self._scale_and_location())

    def _whole_at_score(self, scores: np.ndarray) -> np.ndarray:
        scale, location = self._scale_and_location()
        return location - scale * np.log(-np.log(normal_level(scores)))

    def _whole_level(self, value: float) -> float:
        scale, location = self._scale_and_location()
        return float(np.exp(-np.exp(-(value - location) / scale)))


class Uniform(Variable):
    distribution: Literal["uniform"] = "uniform"
    lower: float
    upper: float

    def at_score(self, scores: np.ndarray) -> np.ndarray:
        return self.lower + (self.upper - self.lower) * normal_level(scores)

    def marginal(self) -> ot.Distribution:
        if self.lower >= self.upper:
            raise InputError("lower must be below upper")
        return ot.Distribution(ot.Uniform(self.lower, self.upper))


AnyVariable = Annotated[Variable, tagged("distribution", Normal, Lognormal, Weibull, Gumbel, Uniform, TruncatedNormal)]


class Correlation(Spec):
    """Two variables joined by a normal copula."""

    variables: tuple[str, str]
    coefficient: float = Field(gt=-1, lt=1)
    kind: Literal["linear", "rank"] = "linear"
    """Pearson's or Spearman's."""


def _copula_coefficient(pair: Correlation, first: Variable, second: Variable) -> float:
    """Nataf's model: the correlation of the normal scores that gives the stated one."""
    if pair.kind == "rank":
        return 2 * math.sin(math.pi * pair.coefficient / 6)
    nodes, weights = np.polynomial.hermite_e.hermegauss(32)
    weights = weights / weights.sum()

    def reduced(variable: Variable, scores: np.ndarray) -> np.ndarray:
        marginal, values = variable.marginal(), variable.at_score(np.clip(scores, -REACH, REACH))
        return (values - marginal.getMean()[0]) / marginal.getStandardDeviation()[0]

    def excess(rho: float) -> float:
        partner = reduced(second, rho * nodes[:, None] + math.sqrt(1 - rho**2) * nodes)
        return float((weights * reduced(first, nodes)) @ partner @ weights - pair.coefficient)

    if excess(-0.99999) * excess(0.99999) > 0:
        raise InputError(
            f'correlation of {" and ".join(pair.variables)}: these distributions cannot reach it; use kind = "rank"'
        )
    return scipy.optimize.brentq(excess, -0.99999, 0.99999, xtol=1e-12)


@dataclass(frozen=True)
class RandomVector:
    variables: Mapping[str, Variable]
    correlations: Sequence[Correlation] = ()

    @cached_property
    def names(self) -> list[str]:
        return list(self.variables)

    @cached_property
    def marginals(self) -> dict[str, ot.Distribution]:
        return {name: variable.marginal() for name, variable in self.variables.items()}

    @cached_property
    def copula(self) -> np.ndarray:
        matrix = np.eye(len(self.names))
        for pair in self.correlations:
            i, j = (
                self.names.index(match_name(name, self.names, "variable in correlation")) for name in pair.variables
            )
            if matrix[i, j]:
                raise InputError(f"correlation of {' and '.join(pair.variables)}: name two different variables, once")
            matrix[i, j] = matrix[j, i] = _copula_coefficient(pair, *(self.variables[self.names[k]] for k in (i, j)))
        if self.names and np.linalg.eigvalsh(matrix)[0] <= 1e-10:
            raise InputError(
                "correlation: these coefficients contradict each other (not positive definite); lower them"
            )
        return matrix

    def at_score(self, name: str, scores: np.ndarray | float) -> np.ndarray:
        """The value that lies so many standard deviations out, in probability."""
        scores = np.clip(np.asarray(scores, float), -REACH, REACH)
        return np.asarray(self.variables[name].at_score(scores))

    def score_of(self, name: str, value: float) -> float:
        return float(np.clip(scipy.special.ndtri(self.marginals[name].computeCDF(value)), -REACH, REACH))

    def medians(self) -> dict[str, float]:
        return {name: float(f"{self.at_score(name, 0.0):.10g}") for name in self.names}

    def copula_of(self, names: Sequence[str]) -> np.ndarray:
        rows = [self.names.index(name) for name in names]
        return self.copula[np.ix_(rows, rows)]

    def scores(self, standard: np.ndarray, names: Sequence[str]) -> np.ndarray:
        """The correlated normal scores of these variables, from a column of independent ones for each."""
        return standard @ np.linalg.cholesky(self.copula_of(names)).T if names and self.correlations else standard

    def physical(self, standard: np.ndarray, names: Sequence[str] | None = None) -> dict[str, np.ndarray]:
        """`standard` has a column for each of `names`, by default all."""
        names = self.names if names is None else names
        scores = self.scores(standard, names)
        return {name: self.at_score(name, scores[:, k]) for k, name in enumerate(names)}

    def distribution(self, names: Sequence[str]) -> ot.Distribution:
        matrix, marginals = self.copula_of(names), [self.marginals[name] for name in names]
        independent = np.array_equal(matrix, np.eye(len(names)))
        copula = ot.IndependentCopula(len(names)) if independent else ot.NormalCopula(ot.CorrelationMatrix(matrix))
        joint = ot.JointDistribution(marginals, copula)
        joint.setDescription(list(names))
        return joint
