"""What to change: importance factors, Sobol indices, and sensitivities of β and Pf to each parameter."""

from typing import Any

import numpy as np
import openturns as ot
from scipy.special import ndtri

from ..._records import Record
from ..life_model import LifeModel
from ..surrogates.emulator import Emulator
from .form import DesignPoint, form
from .sobol import sobol_points

_SOBOL_SIZE = 8192


class SobolIndex(Record):
    first: float
    total: float


class Sensitivity(Record):
    """Of FORM's β and probability, to one parameter."""

    value: float
    beta_sensitivity: float
    beta_elasticity: float | None
    probability_sensitivity: float
    probability_elasticity: float


class Lever(Record):
    """FORM's probability before and after a variable is shifted by one standard deviation."""

    variable: str
    shift: float
    probability_before: float
    probability_after: float


def importance_factors(model: LifeModel, joint: str, design: DesignPoint) -> dict[str, float]:
    """α², summing to one. Correlated variables take Der Kiureghian's γ, which does not depend on their order."""
    direction, count = design.direction.copy(), len(model.vector.names)
    if count:
        direction[:count] = np.linalg.solve(np.linalg.cholesky(model.vector.copula).T, direction[:count])
    squares = direction**2 / (direction**2).sum()
    return {name: float(squares[columns].sum()) for name, columns in model.sources(joint).items()}


def sobol_indices(model: LifeModel, joint: str, emulator: Emulator) -> dict[str, SobolIndex]:
    """Of ln life. Variables that are correlated form one group, as the indices are not defined between them."""
    sources = model.sources(joint)
    for pair in model.vector.correlations:
        linked = [name for name in sources if {v.lower() for v in pair.variables} & set(name.lower().split(" + "))]
        sources[" + ".join(linked)] = [column for name in linked for column in sources.pop(name)]
    if len(sources) == 1:
        return {name: SobolIndex(first=1.0, total=1.0) for name in sources}
    levels = sobol_points(2 * model.dimension, _SOBOL_SIZE, model.seed)
    first, second = np.hsplit(ndtri(levels.clip(1e-9, 1 - 1e-9)), 2)
    mixed = [np.where(np.isin(np.arange(model.dimension), columns), second, first) for columns in sources.values()]
    values = model.margin(joint, emulator)(np.vstack([first, second, *mixed]))
    if np.ptp(values) == 0:
        return {}
    algorithm = ot.MartinezSensitivityAlgorithm(
        ot.Sample(len(values), len(sources)), ot.Sample(values[:, None]), _SOBOL_SIZE
    )
    indices = zip(sources, algorithm.getFirstOrderIndices(), algorithm.getTotalOrderIndices(), strict=True)
    return {name: SobolIndex(first=np.clip(alone, 0, 1), total=np.clip(total, 0, 1)) for name, alone, total in indices}


def parameter_step(model: LifeModel, path: str, value: float) -> float:
    owner, _, name = path.rpartition(".")
    if owner in model.vector.marginals and name in ("mean", "location", "lower", "upper"):
        return 1e-3 * model.vector.marginals[owner].getStandardDeviation()[0]
    return 1e-4 * (abs(value) or 1.0)


def beta_slope(model: LifeModel, joint: str, emulator: Emulator, design: DesignPoint, path: str) -> float:
    """dβ/dp = (∂G/∂p) / |∇G|, with the design point held in standard space."""
    value = model.parameters(joint)[path]
    step = parameter_step(model, path, value)
    above, below = (
        model.with_parameter(path, value + h).margin(joint, emulator)(design.point[None])[0] for h in (step, -step)
    )
    return float((above - below) / (2 * step) / np.linalg.norm(design.gradient))


def sensitivities(model: LifeModel, joint: str, emulator: Emulator, design: DesignPoint) -> dict[str, Sensitivity]:
    table = {}
    for path, value in model.parameters(joint).items():
        slope = beta_slope(model, joint, emulator, design, path)
        table[path] = Sensitivity(
            value=value,
            beta_sensitivity=slope,
            beta_elasticity=value * slope / design.beta if abs(design.beta) > 1e-9 else None,
            probability_sensitivity=-design.hazard * design.probability * slope,
            probability_elasticity=-design.hazard * value * slope,
        )
    return table


def levers(model: LifeModel, joint: str, emulator: Emulator, design: DesignPoint) -> list[Lever]:
    """FORM again with each variable moved by one standard deviation to its safer side; the strongest first.

    Elasticities cannot rank them: a temperature's would depend on where its scale has its zero.
    """
    found = []
    for name in model.vector.names:
        std = model.vector.marginals[name].getStandardDeviation()[0]

        def moved(shift: float, name: str = name) -> Any:
            def margin(standard: np.ndarray) -> np.ndarray:
                sample = model.sample(standard)
                sample.values[name] = sample.values[name] + shift
                return model.life(joint, sample, emulator).connection - np.log(model.target)

            return margin

        gain = (moved(1e-3 * std)(design.point[None]) - moved(-1e-3 * std)(design.point[None]))[0]
        shift = float(np.sign(gain)) * std
        if shift and (after := form(moved(shift), model.dimension, model.seed)):
            before, then = design.union_probability, after.union_probability
            if then < before:  # between two ways to fail, a variable may have no safer side
                found.append(Lever(variable=name, shift=shift, probability_before=before, probability_after=then))
    return sorted(found, key=lambda lever: lever.probability_after)
