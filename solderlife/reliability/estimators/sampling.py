"""Monte Carlo with the Weibull scatter in closed form; importance sampling and subset simulation through OpenTURNS."""

import math

import numpy as np
import openturns as ot

from ..life_model import LifeModel
from ..normal import Margin
from ..settings import Settings
from ..surrogates.emulator import Emulator
from .census import NEGLIGIBLE, Chance, failing_at, weighted_mean
from .figures import Figures
from .form import failure_event
from .population import seeded, zero_failure_bound

_BLOCK = 20_000
_MOST_PLAIN = 2_000_000
# Past this coefficient of variation, a few samples carry the estimate, and its error is itself a guess.
_TOO_FEW = 0.25
# Each level of a subset simulation keeps a quarter, so that these reach 1e-15.
_MOST_LEVELS = 25


def _figures(probability: float, variance: float, samples: int) -> Figures:
    if probability <= 0:
        return Figures(
            probability=zero_failure_bound(samples), is_upper_bound=True, sampling_error=None, samples=samples
        )
    error = max(variance, 0.0) ** 0.5 / probability
    return Figures(probability=min(probability, 1.0), is_upper_bound=False, sampling_error=error, samples=samples)


def monte_carlo(
    model: LifeModel, emulator: Emulator, settings: Settings, weighted: dict[str, Chance]
) -> dict[str, Figures]:
    """For each joint and the system, on unweighted samples.

    They may miss a far region that holds most of the probability, and then look precise. Where the `weighted`
    estimate shows that, they give only a bound.
    """
    rng = np.random.default_rng([model.seed, 7])
    blocks: list[dict[str, np.ndarray]] = []
    size, most = 0, max(settings.population, _MOST_PLAIN)
    while size < most:
        count = min(max(settings.population, size), most - size)
        blocks.append(failing_at(model, model.sample(rng.standard_normal((count, model.shared_dimension))), emulator))
        size += count
        shares = np.full(size, 1 / size)
        means = {name: weighted_mean(np.concatenate([block[name] for block in blocks]), shares) for name in weighted}
        within_reach = [error for _, error in means.values() if error * math.sqrt(size / most) < _TOO_FEW]
        if max(within_reach, default=0) <= settings.target_cov:
            break

    figures = {}
    for name, (mean, error) in means.items():
        if mean < NEGLIGIBLE or error > _TOO_FEW or mean * (1.1 + 4 * error) < weighted[name].sampled:
            bound = min(max(mean, weighted[name].sampled) + zero_failure_bound(size), 1.0)
            figures[name] = Figures(probability=bound, is_upper_bound=True, sampling_error=None, samples=size)
        else:
            figures[name] = _figures(mean, (mean * error) ** 2, size)
    return figures


def importance_sampling(margin: Margin, centres: np.ndarray, target_cov: float, seed: int) -> Figures:
    """Unit normals around the design points, and one at the origin, which bounds the weights."""
    dimension = centres.shape[1]
    normals = [ot.Normal(ot.Point(centre), ot.Point(dimension, 1.0)) for centre in (np.zeros(dimension), *centres)]
    density = ot.Mixture(normals, [0.1 * max(len(centres), 1)] + [0.9] * len(centres))
    with seeded(seed):
        experiment = ot.ImportanceSamplingExperiment(density)
        algorithm = ot.ProbabilitySimulationAlgorithm(failure_event(margin, dimension), experiment)
        algorithm.setBlockSize(_BLOCK)
        algorithm.setMaximumOuterSampling(25)
        algorithm.setMaximumCoefficientOfVariation(target_cov)
        algorithm.run()
    result = algorithm.getResult()
    return _figures(result.getProbabilityEstimate(), result.getVarianceEstimate(), result.getOuterSampling() * _BLOCK)


def subset(margin: Margin, dimension: int, seed: int) -> Figures:
    evaluations = 0

    def counted(points: np.ndarray) -> np.ndarray:
        nonlocal evaluations
        evaluations += len(points)
        return margin(points)

    with seeded(seed):
        algorithm = ot.SubsetSampling(failure_event(counted, dimension))
        # Where failure is impossible, the thresholds stall above zero, and OpenTURNS would go on for ever.
        algorithm.setStopCallback(lambda: evaluations > _MOST_LEVELS * _BLOCK)
        algorithm.setBlockSize(_BLOCK // 4)
        algorithm.setMaximumOuterSampling(4)
        algorithm.setConditionalProbability(0.25)
        algorithm.setMinimumProbability(1e-16)
        try:
            algorithm.run()
        except (RuntimeError, TypeError):  # its thresholds never reached zero
            return _figures(0.0, 0.0, _BLOCK)
    result = algorithm.getResult()
    reached = algorithm.getThresholdPerStep()[-1] <= 0
    return _figures(
        result.getProbabilityEstimate() * reached, result.getVarianceEstimate(), _BLOCK * algorithm.getStepsNumber()
    )
