"""Our formulas for a variable's values, against OpenTURNS's distribution of the same variable."""

import numpy as np
import openturns as ot
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.special import ndtr

from solderlife import InputError
from solderlife._schema import parse
from solderlife.reliability.variables import AnyVariable, RandomVector

SCORES = np.linspace(-5, 5, 11)


def tables(signed, positive, shapes):
    moments = {"mean": signed, "std": positive}
    kinds = [
        ("normal", moments),
        ("normal", {"mean": signed, "cov": shapes}),
        ("lognormal", {"mean": positive, "cov": shapes}),
        ("weibull", {"shape": shapes, "scale": positive, "location": signed}),
        ("weibull", {"mean": positive, "cov": st.floats(0.02, 2)}),
        ("gumbel", moments),
        ("gumbel", {"location": signed, "scale": positive}),
        ("uniform", {"lower": signed, "upper": signed}),
    ]
    return st.one_of(st.fixed_dictionaries({"distribution": st.just(name), **keys}) for name, keys in kinds)


def variable_of(table):
    try:
        return parse(AnyVariable, table)
    except InputError:
        assume(False)


@settings(max_examples=150, deadline=None)
@given(
    tables(st.integers(-1000, 1000).map(lambda tenths: tenths / 10), st.floats(0.01, 100), st.floats(0.5, 10)),
    st.none() | st.floats(-3, 0.5),
    st.none() | st.floats(0.6, 3),
)
def test_values_are_the_quantiles_of_openturns(table, lower, upper):
    whole = variable_of(table)
    scores = {"lower": lower, "upper": upper}
    bounds = {key: float(whole.at_score(np.asarray(score))) for key, score in scores.items() if score is not None}
    vector = RandomVector({"x": variable_of(table | bounds)})

    expected = np.ravel(vector.marginals["x"].computeQuantile(ot.Point(ndtr(SCORES))))
    close = pytest.approx(expected, rel=1e-7, abs=1e-7 * (expected[6] - expected[4]))
    assert vector.at_score("x", SCORES) == close
    assert [float(vector.at_score("x", score)) for score in SCORES] == close
    assert vector.medians()["x"] == pytest.approx(expected[5], rel=1e-9, abs=1e-12)


ANY_SIZE = st.builds(lambda digits, power: digits * 10.0**power, st.floats(1, 10), st.integers(-320, 300))


@settings(max_examples=150, deadline=None)
@given(
    tables(st.just(0.0) | ANY_SIZE | st.floats(-9, 9), ANY_SIZE | st.floats(0.1, 9), ANY_SIZE | st.floats(0.01, 99)),
    st.dictionaries(st.sampled_from(["lower", "upper"]), st.floats(-9, 9)),
)
def test_what_is_accepted_openturns_can_build(table, bounds):
    try:
        variable = parse(AnyVariable, table | bounds)
    except InputError:
        return
    assert variable.marginal().getDimension() == 1


@pytest.mark.parametrize(
    ("table", "complaint"),
    [
        ({"distribution": "normal", "mean": 0, "cov": 0.1, "lower": -1}, "make no distribution"),
        ({"distribution": "normal", "mean": 0, "std": 1, "lower": 6}, "leave nothing"),
        ({"distribution": "gumbel", "mean": 0, "std": 1, "lower": 1, "upper": -1}, "leave nothing"),
        ({"distribution": "lognormal", "mean": 1, "std": 1, "upper": -1}, "leave nothing"),
        ({"distribution": "weibull", "shape": 2, "scale": 1, "location": 3, "upper": 2}, "leave nothing"),
        ({"distribution": "weibull", "mean": 1, "std": 1, "location": 2}, "make no distribution"),
        ({"distribution": "truncated-normal", "mean": 1, "std": 1}, "needs lower, upper or both"),
        ({"distribution": "uniform", "lower": 1, "upper": 1}, "lower must be below upper"),
    ],
)
def test_impossible_parameters_are_refused(table, complaint):
    with pytest.raises(InputError, match=complaint):
        parse(AnyVariable, table)
