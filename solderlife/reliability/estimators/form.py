"""FORM and SORM through OpenTURNS, in standard space, for one joint and for their union."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import openturns as ot
from scipy.special import log_ndtr, ndtr, ndtri

from ..normal import Margin
from .figures import Figures
from .modes import failure_modes
from .population import gradients

# Of the nearest design point's probability.
_LEAST_SHARE = 0.01


@dataclass(frozen=True)
class DesignPoint:
    point: np.ndarray
    beta: float
    """Negative where the medians already fail, so that Pf = Φ(-β) always."""
    gradient: np.ndarray
    others: tuple["DesignPoint", ...] = ()
    """The design points of the other ways to fail that matter."""

    @property
    def every(self) -> tuple["DesignPoint", ...]:
        return (self, *self.others)

    @property
    def union_probability(self) -> float:
        """FORM's, over all ways to fail."""
        return union_over(self, [each.beta for each in self.every])

    @property
    def direction(self) -> np.ndarray:
        """α, towards failure."""
        return -self.gradient / np.linalg.norm(self.gradient)

    @property
    def probability(self) -> float:
        return float(ndtr(-self.beta))

    @property
    def hazard(self) -> float:
        """-d ln Pf / dβ."""
        return math.exp(-(self.beta**2) / 2 - log_ndtr(-self.beta)) / math.sqrt(2 * math.pi)


def failure_event(margin: Margin, dimension: int) -> ot.ThresholdEvent:
    function = ot.PythonFunction(dimension, 1, func_sample=lambda points: margin(np.asarray(points))[:, None])
    function.setGradient(ot.CenteredFiniteDifferenceGradient(1e-3, function.getEvaluation()))
    function.setHessian(ot.CenteredFiniteDifferenceHessian(2e-2, function.getEvaluation()))
    output = ot.CompositeRandomVector(function, ot.RandomVector(ot.Normal(dimension)))
    return ot.ThresholdEvent(output, ot.LessOrEqual(), 0.0)


def _solver(start: np.ndarray) -> ot.OptimizationAlgorithmImplementation:
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(ot.Point(start))
    solver.setMaximumCallsNumber(10_000)
    solver.setMaximumConstraintError(1e-5)
    return solver


def _refined(margin: Margin, start: np.ndarray, sign: float) -> DesignPoint | None:
    point = start
    with suppress(RuntimeError, TypeError):  # on a kink its line search gives up, and the start stands
        algorithm = ot.FORM(_solver(start), failure_event(margin, len(start)))
        algorithm.run()
        point = np.array(algorithm.getResult().getStandardSpaceDesignPoint())
    value, slope = gradients(margin, point[None])
    if abs(value[0]) > 1e-2 * np.linalg.norm(slope) or not slope.any():
        return None
    return DesignPoint(point, sign * float(np.linalg.norm(point)), slope[0])


def form(margin: Margin, dimension: int, seed: int) -> DesignPoint | None:
    """The nearest design point, which holds the others. None if the limit state is not met within reach."""
    sign = 1.0 if margin(np.zeros((1, dimension)))[0] > 0 else -1.0
    starts = failure_modes(lambda points: sign * margin(points), dimension, seed, steps=25)
    masses = ndtr(-np.linalg.norm(starts, axis=1))
    refined = [_refined(margin, start, sign) for start in starts[masses >= _LEAST_SHARE * masses.max(initial=0)]]
    distinct: list[DesignPoint] = []
    for design in sorted(filter(None, refined), key=lambda each: abs(each.beta)):
        if all(design.direction @ other.direction < 0.95 for other in distinct):
            distinct.append(design)
    return replace(distinct[0], others=tuple(distinct[1:])) if distinct else None


def union_over(design: DesignPoint, betas: list[float]) -> float:
    """Of the half-spaces at each of a joint's design points, with these β."""
    directions = np.array([each.direction for each in design.every])
    if design.beta >= 0 or not design.others:
        return union_of_half_spaces(directions, np.array(betas), seed=0)
    # Where the medians fail, the design points lead to the separate ways to survive.
    return 1 - union_of_half_spaces(-directions, -np.array(betas), seed=0)


def sorm(margin: Margin, design: DesignPoint) -> Figures:
    """Hohenbichler's formula gives the probability, as Breitung's fades near β = 0."""
    formulas: dict[str, Any] = dict.fromkeys(("hohenbichler", "breitung", "tvedt"))
    curvatures = []
    if len(design.point) == 1:
        formulas = dict.fromkeys(formulas, design.probability)
    else:
        event = failure_event(margin, len(design.point))
        point = design.point if design.point.any() else 1e-9 * design.direction
        with suppress(RuntimeError, TypeError):
            result = ot.SORMResult(ot.Point(point), event, design.beta < 0)
            curvatures = list(result.getSortedCurvatures())
            for name in formulas:
                with suppress(RuntimeError, TypeError):  # each has its own limit on the curvatures
                    formulas[name] = getattr(result, f"getEventProbability{name.title()}")()
    probability = next((value for value in formulas.values() if value is not None and 0 < value < 1), None)
    beta = None if probability is None else -float(ndtri(probability))
    return Figures(probability=probability, beta=beta, curvatures=curvatures, **formulas)


def union_of_half_spaces(directions: np.ndarray, betas: np.ndarray, seed: int, size: int = 200_000) -> float:
    """P(some α·u ≥ β), by sampling within the union (Owen, Maximov and Chertkov 2019); as precise for rare events."""
    masses = ndtr(-betas)
    if len(betas) == 1 or masses.sum() == 0:
        return float(masses.sum())
    rng = np.random.default_rng([seed, 4])
    chosen = rng.choice(len(betas), size, p=masses / masses.sum())
    points = rng.standard_normal((size, directions.shape[1]))
    depth = -ndtri(masses[chosen] * rng.uniform(1e-12, 1, size))
    points += (depth - (points * directions[chosen]).sum(axis=1))[:, None] * directions[chosen]
    inside = (points @ directions.T >= betas).sum(axis=1).clip(1)
    return min(math.fsum(masses) * float(np.mean(1 / inside)), 1.0)
