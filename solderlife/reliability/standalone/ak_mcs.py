"""AK-MCS (Echard et al. 2011): a failure probability from few calls of an expensive limit state."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import openturns as ot

from ..._text import match_name
from ...errors import InputError
from ..estimators.population import BOUND_STDS, zero_failure_bound
from ..surrogates.learning_functions import Learning, farthest_points
from ..surrogates.surrogate import Scaling
from ..threads import one_thread
from .checks import Checks
from .gaps import Gaps
from .learner import Learner, Pass, Rules
from .limit_state import LimitStateModel
from .populations import Sampler


@dataclass(frozen=True)
class AkMcsResult:
    probability: float
    """Never zero: if no sample fails, it is an upper bound at 95% confidence and `is_upper_bound` is set."""
    calls: int
    converged: bool
    is_upper_bound: bool
    sampling_error: float
    """The coefficient of variation that the population leaves."""
    surrogate_bounds: tuple[float, float]
    """The probability with the surrogate two standard deviations to either side."""
    population: np.ndarray = field(repr=False)
    weights: np.ndarray | None = field(repr=False)
    """None unless failure was so rare that the population was drawn by importance."""
    points: np.ndarray = field(repr=False)
    """Where the limit state was called."""
    values: np.ndarray = field(repr=False)
    history: list[tuple[int, float]] = field(repr=False)
    """Calls and probability after each pass over the population."""

    @property
    def bounds(self) -> tuple[float, float]:
        """Where the true probability lies, 19 times in 20, if `converged`: the surrogate's doubt and the sampling's."""
        if self.is_upper_bound:
            return 0.0, self.probability
        lower, upper = self.surrogate_bounds
        # Wilson's interval, which stays fair when few samples fail.
        spread = BOUND_STDS * self.sampling_error
        factor = 1 + spread**2 / 2 + spread * math.sqrt(1 + spread**2 / 4)
        return lower / factor, min(upper * factor, 1.0)


def ak_mcs(
    limit_state: ot.Function,
    distribution: ot.Distribution,
    *,
    seed: int,
    population: Any = 100_000,
    learning: Learning = "U",
    stop: Literal["probability", "classic"] = "probability",
    tolerance: float = 0.01,
    target_cov: float = 0.05,
    batch_size: int = 1,
    max_calls: int = 1000,
) -> AkMcsResult:
    """The probability that `limit_state` is zero or less.

    `population` is a number of samples, which grows until `target_cov` is met, or a sample to use as it is.
    With `stop="probability"` learning ends when the surrogate's bound on the probability is within `tolerance`;
    with "classic", when U is 2 or more (or EFF under 0.001 of the limit state's spread) at every sample.
    The limit state gets `batch_size` points in each call, to evaluate in parallel if it can.
    """
    dimension = distribution.getDimension()
    if limit_state.getInputDimension() != dimension or limit_state.getOutputDimension() != 1:
        raise InputError(f"the limit state must map the distribution's {dimension} inputs to one output")
    if min(tolerance, target_cov) <= 0 or batch_size < 1 or max_calls < 2:
        raise InputError("tolerance and target_cov must be above zero, batch_size 1 or more, and max_calls 2 or more")
    function: Any = match_name(learning, ("U", "EFF"), "learning function")
    classic = match_name(stop, ("probability", "classic"), "stopping rule") == "classic"
    rules = Rules(learning=function, classic=classic, tolerance=tolerance, batch_size=batch_size, max_calls=max_calls)

    with one_thread():
        sampler = Sampler(distribution, population, seed, target_cov)
        rng = np.random.default_rng([seed % 2**32, 1])
        sample = np.asfortranarray(sampler.plain.thinned())  # numpy is slow along rows of a few numbers
        scalings = _scalings(distribution, sample)
        first_points, first_in_gaps = _first_points(sample, scalings[0], max_calls, rng)
        model = LimitStateModel(limit_state, scalings, first_points, rng)
        learner, checks = Learner(model, rules), Checks(model, sampler, rng, first_in_gaps)
        last, checked = _learn_and_check(model, learner, sampler, checks, rules)

    probability, bounds = _stated(last, checked, calls=len(model.values))
    return AkMcsResult(
        probability=probability,
        calls=len(model.values),
        converged=checked and sampler.is_enough(last.found),
        is_upper_bound=last.found.is_bound,
        sampling_error=sampler.sampling_error(last.found),
        surrogate_bounds=bounds,
        population=sampler.current.sample,
        weights=sampler.current.weights,
        points=model.points,
        values=model.values,
        history=learner.history,
    )


def _scalings(distribution: ot.Distribution, sample: np.ndarray) -> list[Scaling]:
    """With the logarithms of the skewed inputs; and, if there are any, also without."""
    scalings = [Scaling.of(sample, positive=np.array(distribution.getRange().getLowerBound()) >= 0)]
    if scalings[0].logarithmic.any():
        scalings.append(Scaling.of(sample, positive=np.zeros(sample.shape[1], bool)))
    return scalings


def _first_points(
    sample: np.ndarray, scaling: Scaling, max_calls: int, rng: np.random.Generator
) -> tuple[np.ndarray, int]:
    """The centre and far-flung points, which find separate failure regions; then so many in the gaps between them."""
    scaled = scaling(sample)
    centre = int(np.argmin((scaled**2).sum(axis=1)))
    count = min(max(12, sample.shape[1] + 6), max_calls)
    far_flung = sample[[centre, *farthest_points(scaled, scaled[[centre]], count - 1)]]
    in_gaps = Gaps(sample, scaling, far_flung, rng).first_calls()[: max_calls - len(far_flung)]
    return np.ascontiguousarray(np.vstack([far_flung, in_gaps])), len(in_gaps)


def _learn_and_check(
    model: LimitStateModel, learner: Learner, sampler: Sampler, checks: Checks, rules: Rules
) -> tuple[Pass, bool]:
    """The last pass, and whether the surrogate ended settled after a whole round of checks without a surprise."""
    checked_at = 0
    learnt = None
    while True:
        last = learner.learn(sampler.current, in_stages=sampler.current is not learnt)
        if not last.settled:
            return last, False
        learnt = sampler.current
        if sampler.improve(last.found, model.mean):
            continue
        if checked_at == len(model.values) or last.all_called:
            return last, True
        if not learner.calls_left:
            return last, False

        verdict = checks.run(last.found, last.mean, rules.batch_size, rules.max_calls)
        if verdict == "surprised":
            learnt = None
        elif verdict == "passed":
            checked_at = len(model.values)


def _stated(last: Pass, checked: bool, calls: int) -> tuple[float, tuple[float, float]]:
    """The probability to report, and its bounds."""
    found = last.found
    if found.is_bound:
        # Unless the surrogate has passed its checks, only the calls themselves show that nothing fails.
        bound = found.probability if checked else max(found.probability, zero_failure_bound(calls))
        return bound, (0.0, bound)
    if last.all_called:
        return found.probability, (found.probability, found.probability)
    # As in the stopping rule, many samples that are each a little doubtful count. And one may always be wrong.
    one_sample = found.probability * max(found.sampling_error**2, 1 / found.samples)
    least_width = max(2.5 * found.misclassified, one_sample)
    lower = min(found.lower, max(found.probability - least_width, 0.0))
    upper = max(found.upper, min(found.probability + least_width, 1.0))
    return found.probability, (lower, upper)
