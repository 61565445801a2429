"""Draws a population, more evenly than chance would where that is cheap.

A Sobol sequence with a random digital shift is unbiased, like a random sample, and its count of
failures is usually several times closer to the truth.
"""

from collections.abc import Callable

import numpy as np
import openturns as ot
from scipy.special import ndtri

from ..estimators.population import seeded

# Others may solve an equation for each quantile, or have no density.
_QUICK_QUANTILES = frozenset(
    {"Normal", "LogNormal", "TruncatedNormal", "Uniform", "LogUniform", "Triangular", "Exponential", "Gumbel",
     "WeibullMin", "WeibullMax"}
)  # fmt: skip
_MOST_EVEN_INPUTS = 40
_BITS = 40
# OpenTURNS holds several copies of what it draws.
_ENTRIES_AT_ONCE = 2_000_000


def draw(distribution: ot.Distribution, size: int, seed: int) -> np.ndarray:
    dimension = distribution.getDimension()
    rng = np.random.default_rng([seed % 2**32, 2])
    even = _even_source(distribution, rng)
    source = even or distribution.getSample
    # Every second or tenth point of the sequence covers only a part of the space, so its order is shuffled.
    places = rng.permutation(size) if even else np.arange(size)
    sample = np.empty((size, dimension))
    step = max(_ENTRIES_AT_ONCE // dimension, 1)
    with seeded(seed):
        for start in range(0, size, step):
            rows = places[start : start + step]
            sample[rows] = np.asarray(source(len(rows)))
    return sample


def _even_source(distribution: ot.Distribution, rng: np.random.Generator) -> Callable[[int], np.ndarray] | None:
    """What gives the next so many points; None if the distribution does not suit."""
    dimension = distribution.getDimension()
    if dimension > _MOST_EVEN_INPUTS or not distribution.hasIndependentCopula():
        return None
    marginals = [ot.Distribution(distribution.getMarginal(k)) for k in range(dimension)]
    if any(marginal.getImplementation().getClassName() not in _QUICK_QUANTILES for marginal in marginals):
        return None
    sequence = ot.SobolSequence(dimension)
    shifts = rng.integers(2**_BITS, size=dimension)

    def source(count: int) -> np.ndarray:
        digits = (np.asarray(sequence.generate(count)) * 2**_BITS).astype(np.int64)
        levels = ((digits ^ shifts) + 0.5) / 2**_BITS
        columns = [_quantiles(marginal, column) for marginal, column in zip(marginals, levels.T, strict=True)]
        return np.column_stack(columns)

    return source


def _quantiles(marginal: ot.Distribution, levels: np.ndarray) -> np.ndarray:
    if marginal.getImplementation().getClassName() == "Normal":  # the commonest, and five times as fast in scipy
        return marginal.getMean()[0] + marginal.getStandardDeviation()[0] * ndtri(levels)
    # OpenTURNS converts the one row of a sample ten times as fast as a point.
    row = ot.Sample(np.ascontiguousarray(levels)[None])[0]
    return np.asarray(marginal.computeQuantile(row))[:, 0]
