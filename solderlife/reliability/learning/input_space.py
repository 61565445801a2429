"""Where FE runs are placed before any is known, and the space that they are placed in."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import openturns as ot
import scipy

from ..._schema import match_name
from ...errors import InputError
from ..life_model import LifeModel
from ..surrogates.emulator import Point, as_point
from ..surrogates.learning_functions import farthest_points
from ..surrogates.surrogate import Scaling

_CANDIDATES = 4000


@dataclass(frozen=True)
class InputSpace:
    model: LifeModel
    valid: dict[str, tuple[float, float]]
    """Between which values each variable gives a model that can exist."""

    @property
    def dimension(self) -> int:
        return len(self.model.inputs)

    @property
    def radius(self) -> float:
        """Of the ball that holds 95% of the inputs."""
        return float(scipy.special.chdtri(len(self.model.inputs), 0.05) ** 0.5)  # χ² has 5% beyond its square

    def _drawn(self, standard: np.ndarray) -> np.ndarray:
        return self.model.fe_inputs(self.model.vector.physical(standard, self.model.inputs), len(standard))

    @cached_property
    def scaling(self) -> Scaling:
        standard = np.random.default_rng(0).standard_normal((_CANDIDATES, len(self.model.inputs)))
        positive = [self.model.vector.marginals[name].getRange().getLowerBound()[0] >= 0 for name in self.model.inputs]
        return Scaling.of(self._drawn(standard), np.array(positive, bool))

    @cached_property
    def nominal(self) -> Point:
        medians = self.model.vector.medians()
        return as_point(medians[name] for name in self.model.inputs)

    def is_valid(self, rows: np.ndarray) -> np.ndarray:
        bounds = np.array([self.valid.get(name, (-np.inf, np.inf)) for name in self.model.inputs]).reshape(-1, 2)
        return np.asarray(((rows >= bounds[:, 0]) & (rows <= bounds[:, 1])).all(axis=1))

    def rows(self, points: Iterable[Point]) -> np.ndarray:
        listed = list(points)
        return np.array(listed, float).reshape(len(listed), self.dimension)

    def rows_at(self, scores: np.ndarray) -> np.ndarray:
        """FE inputs from rows of the variables' normal scores."""
        columns = [self.model.vector.at_score(name, scores[:, k]) for k, name in enumerate(self.model.inputs)]
        return np.column_stack([np.empty((len(scores), 0)), *columns])

    def within(self, points: list[Point], score: float, slack: float) -> list[Point]:
        """Those whose every variable lies within so many standard deviations, in probability, plus `slack` in size."""
        low, high = self.scaling(self.rows_at(np.outer([-score, score], np.ones(len(self.model.inputs)))))
        places = self.scaling(self.rows(points))
        inside = ((places >= low - slack) & (places <= high + slack)).all(axis=1)
        return [point for point, kept in zip(points, inside, strict=True) if kept]

    def maximin(self, taken: list[Point], count: int, centre: Point | None = None, shrink: float = 1.0) -> list[Point]:
        """Points spread through the ball of `radius`, or through a smaller one around `centre`."""
        size = len(self.model.inputs)
        rng = np.random.default_rng([self.model.seed, 5])
        standard = rng.standard_normal((_CANDIDATES, size))
        if size:
            radius = self.radius * np.minimum(1, rng.uniform(0, 1.5, (_CANDIDATES, 1)) ** (1 / size))
            standard = (shrink * radius * standard / np.linalg.norm(standard, axis=1, keepdims=True)).clip(-3, 3)
        rows = self._drawn(standard)
        if centre is not None:
            for k, name in enumerate(self.model.inputs):
                vector = self.model.vector
                rows[:, k] = vector.at_score(name, vector.score_of(name, centre[k]) + standard[:, k])
        rows = rows[self.is_valid(rows)]
        known = self.scaling(self.rows(taken))
        return [as_point(row) for row in rows[farthest_points(self.scaling(rows), known, count)]]

    def central_composite(self, box: dict[str, tuple[float, float]]) -> list[Point]:
        """Face-centred: the centre, corners and face centres of the box."""
        names = self.model.inputs
        if len(names) > 6:
            raise InputError('reliability.design: "central-composite" suits six variables at most; use "maximin"')
        if not names:
            return [self.nominal]
        given = {match_name(name, names, "FE variable in reliability.box"): limits for name, limits in box.items()}
        low, high = np.array(
            [given.get(name) or self.model.vector.at_score(name, np.array([-2.0, 2.0])) for name in names]
        ).T
        return [
            as_point(row)
            for row in (low + high) / 2 + np.asarray(ot.Composite(len(names), [1.0]).generate()) * (high - low) / 2
        ]
