import numpy as np
import pytest
from scipy.stats import qmc

from solderlife.reliability.estimators.sobol import sobol_points


@pytest.mark.parametrize(("dimension", "size", "seed"), [(1, 1, 0), (3, 1000, 1), (24, 2**16, 7), (25, 100, 2**40)])
def test_the_points_are_scipys(dimension, size, seed):
    expected = qmc.Sobol(dimension, seed=seed).random_base2(16)[:size]
    assert np.array_equal(sobol_points(dimension, size, seed), expected)
