"""What an error budget asks of a trained surrogate: how the system's probability moves, and where it comes from."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..estimators.census import Chance, failing_at, take_census
from ..estimators.population import BOUND_STDS
from ..learning.training import Training
from ..life_model import SYSTEM
from ..surrogates.emulator import Emulator, Factor, Output, Point
from .fitted_constants import fitted_bounds

NO_CONSTANTS = (
    "the study gives the fatigue constants no uncertainty; fit them with 'solderlife calibrate', "
    "add [fatigue.constant_scatter], or make them variables"
)
_SCORE_OF_95 = 1.96


def sampling_bounds(found: Chance) -> tuple[float, float]:
    """Two standard errors either way."""
    if found.is_bound:
        return 0.0, found.probability
    error = BOUND_STDS * found.sampling_error * found.sampled
    return max(found.sampled - error, 0.0), min(found.sampled + error, 1.0)


def surrogate_bounds(found: Chance) -> tuple[float, float]:
    return (0.0, found.probability) if found.is_bound else found.bounds


def stated_bounds(found: Chance) -> tuple[float, float]:
    """Of sampling and surrogate together. The two errors are independent, so their squares add."""
    if found.is_bound:
        return 0.0, found.probability
    below, above = np.hypot(*(np.array([sampling_bounds(found), surrogate_bounds(found)]) - found.sampled))
    return max(found.sampled - float(below), 0.0), min(found.sampled + float(above), 1.0)


def constants_bounds(training: Training) -> tuple[float, float] | None:
    """The system's probability with the fatigue constants held at the kind and the harsh end of their 95% range.

    None if the study gives them no uncertainty: `NO_CONSTANTS`.
    """
    random, fitted = _random_bounds(training), fitted_bounds(training.model, training.census, training.emulator)
    if random is None or fitted is None:
        return random or fitted
    # They belong to different laws, and are independent.
    centre = training.census.estimates[SYSTEM].probability
    below, above = np.hypot(*np.log(np.array([random, fitted]).clip(1e-300) / max(centre, 1e-300)))
    return centre * float(np.exp(-below)), float(np.exp(min(np.log(max(centre, 1e-300)) + above, 0.0)))


def _random_bounds(training: Training) -> tuple[float, float] | None:
    """For constants that the study draws at random. Its own probability is the mean over them."""
    model, census = training.model, training.census
    columns, found = model.constant_columns, census.estimates[SYSTEM]
    if not columns:
        return None
    if found.is_bound:
        return 0.0, found.probability
    # The mean of the failures lies in the direction in which the constants do most harm.
    harmful = census.failure_centre()[columns]
    harmful /= max(float(np.linalg.norm(harmful)), 1e-300)
    ends = [found.sampled]
    for score in (-_SCORE_OF_95, _SCORE_OF_95):
        standard = census.sample.standard.copy()
        standard[:, columns] = score * harmful
        failing = failing_at(model, model.sample(standard), training.emulator)[SYSTEM]
        ends.append(min(float(census.sample.shares @ failing), 1.0))
    return min(ends), max(ends)


def probability_with(training: Training, factors: Mapping[Output, Factor]) -> float:
    """The system's, on the study's own samples, with these metrics multiplied. It is zero if no sample fails."""
    sample = training.census.sample
    failing = failing_at(training.model, sample, training.emulator.times(factors))
    return min(float(sample.shares @ failing[SYSTEM]), 1.0)


def chances_at(training: Training, target: float, emulator: Emulator | None = None) -> dict[str, Chance]:
    """Of each joint and the system at another target, on samples drawn for it."""
    model = replace(training.model, target=target)
    return take_census(model, emulator or training.emulator, training.settings).estimates


def point_that_matters(training: Training) -> Point:
    """The FE inputs where the system's probability comes from.

    That is the mean of the failures. If they lie in separate regions, it is the mean of the heaviest, since the mean of
    all would lie between them. If nothing fails, it is the medians.
    """
    model, census = training.model, training.census
    joint = max(model.joints, key=lambda name: model.joints[name].count * census.estimates[name].sampled)
    centre, modes = census.failure_centre(), census.modes[joint].points
    if len(modes) > 1 and not census.estimates[SYSTEM].is_bound:
        standard, weights = census.sample.standard, census.sample.shares * census.failing[SYSTEM]
        nearest = ((modes**2).sum(axis=1) - 2 * standard @ modes.T).argmin(axis=1)
        weights = weights * (nearest == np.bincount(nearest, weights).argmax())
        centre = weights @ standard / weights.sum()
    # Step back towards the medians from inputs that cannot exist, or that no run could solve.
    for share in np.linspace(1, 0, 6):
        point = training.fe_point(share * centre)
        if not training.is_unknown(training.space.rows([point]))[0]:
            break
    return point
