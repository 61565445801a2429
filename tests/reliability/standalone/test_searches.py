"""The searches for exact pieces, for gaps, and down a dent."""

import numpy as np
import openturns as ot
import pytest
from scipy.spatial.distance import cdist

from solderlife.reliability import ak_mcs
from solderlife.reliability.standalone.dents import Dents
from solderlife.reliability.standalone.gaps import Gaps
from solderlife.reliability.standalone.limit_state import LimitStateModel
from solderlife.reliability.standalone.pieces.consensus import exact_labels
from solderlife.reliability.surrogates.surrogate import Scaling

UNSCALED = Scaling(np.zeros(2, bool), np.zeros(2), np.ones(2))
PLAIN = np.random.default_rng(0).standard_normal((20_000, 2))
GRID = np.array([[x1, x2] for x1 in np.linspace(-2.4, 2.4, 5) for x2 in np.linspace(-2.4, 2.4, 5)])


def groups(labels):
    return {frozenset(np.flatnonzero(labels == label)) for label in np.unique(labels)}


@pytest.mark.parametrize("seed", range(5))
def test_consensus_tells_a_plane_and_a_quadratic_from_a_mode_that_is_neither(seed):
    rng = np.random.default_rng(seed)
    points = rng.uniform(-3, 3, (45, 2))
    x1, x2 = points.T
    modes = np.array([2.5 - x2 + 0.3 * np.sin(x1), 2 + x1 + 0.3 * x2, 2 - x1 + 0.1 * x1 * x2 + 0.05 * x2**2])
    labels = exact_labels(points, modes.min(axis=0), [UNSCALED], 6, rng)
    assert labels.tolist() == modes.argmin(axis=0).tolist()


@pytest.mark.parametrize("seed", range(5))
def test_consensus_finds_nothing_in_a_smooth_or_a_noisy_response(seed):
    rng = np.random.default_rng(seed)
    points = rng.standard_normal((40, 2))
    for values in (np.exp(points @ [0.3, 0.2]), points @ [1, 2] + 1e-3 * rng.standard_normal(40)):
        assert not exact_labels(points, values, [UNSCALED], 6, rng).any()


def test_consensus_copes_with_calls_that_lie_in_a_line():
    values = np.minimum(1.9 - GRID[:, 0], 2.3 + GRID @ [1, 0.1])
    labels = exact_labels(GRID, values, [UNSCALED], 6, np.random.default_rng(0))
    assert groups(labels) == groups(values == 1.9 - GRID[:, 0])


@pytest.mark.parametrize(("smooth", "largest"), [(True, 0.18), (False, 0.09)])
def test_no_large_gap_is_left_as_other_samples_measure_it(smooth, largest):
    rng, called = np.random.default_rng(1), np.zeros((1, 2))
    first = Gaps(PLAIN, UNSCALED, called, rng).first_calls()
    called = np.vstack([called, first])
    called = np.vstack([called, Gaps(PLAIN, UNSCALED, called, rng).checks(smooth, called_ahead=None)])
    centres = PLAIN[:300]
    shares = (cdist(centres, PLAIN) < cdist(centres, called).min(axis=1)[:, None]).mean(axis=1)
    measuring_error = np.sqrt(largest * (1 - largest) / 600)  # of one gap, on the samples that `Gaps` takes
    assert shares.max() < largest + 4 * measuring_error


def descend(formula):
    model = LimitStateModel(ot.SymbolicFunction(["x1", "x2"], [formula]), [UNSCALED], GRID, np.random.default_rng(0))
    for point in Dents(model, PLAIN).descent(probability=1e-3):
        model.add(point, batch_size=1)
    return model.values[: len(GRID)], model.values[len(GRID) :]


@pytest.mark.parametrize(("x1", "x2"), [(0.5, 0.4), (-0.7, 0.5), (0.4, -0.7)])
def test_a_dent_is_followed_into_the_island_that_made_it(x1, x2):
    before, steps = descend(f"(3 - 0.5 * x1) * (1 - 2 * exp(-5 * ((x1 - ({x1}))^2 + (x2 - ({x2}))^2)))")
    assert before.min() > 0
    assert steps[-1] <= 0


@pytest.mark.parametrize("formula", ["3 - x1 + 0.1 * x2^2", "max(3 - x1, 3 + x1 + 0.2 * x2)"])
def test_neither_a_curve_nor_a_valley_between_planes_is_a_dent(formula):
    assert not len(descend(formula)[1])


def test_a_system_of_linear_and_quadratic_modes_takes_few_calls():
    system = ot.SymbolicFunction(["x1", "x2"], ["min(2.8 - x1 + 0.15 * x2^2, 5.5 + 2 * x1 - x2, 3 + x2 - 0.05 * x1^2)"])
    for seed in range(3):
        result = ak_mcs(system, ot.Normal(2), seed=seed)
        assert result.converged
        assert result.calls <= 45
        assert result.probability == pytest.approx(np.mean(np.asarray(system(result.population)) <= 0), rel=0.01)
