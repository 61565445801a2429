"""The calls of a limit state, and whichever model explains them best: one kriging, or smooth pieces."""

import numpy as np
import openturns as ot

from ...errors import SolverError
from ..surrogates.learning_functions import u_function
from ..surrogates.surrogate import Scaling
from .pieces.choosing import SURPRISE_STDS, best_of, continued
from .pieces.consensus import exact_labels
from .pieces.grouping import MOST_PIECES, groupings, regrouped
from .pieces.piece import Calls
from .pieces.piecewise import SURE, Piecewise
from .pieces.shapes import shapes_on
from .whole import Recipe, Whole, units_for

_CHUNK_ENTRIES = 400_000
# However unsure the prediction was, a call is close if it falls this share of the way from there to the limit.
_CLOSE_CALL = 0.2
# As a share of a value.
_CLOSELY = 0.005
# Costly steps wait until the calls have grown by these factors.
_TUNE_GROWTH, _RECONSIDER_GROWTH, _SEARCH_GROWTH, _IDLE_GROWTH = 1.08, 1.3, 1.15, 1.5
# In log-likelihood: a model that is this far behind is seldom looked at.
_CLEAR_LEAD = 25.0
# While the pieces lead, the whole's standard deviation counts so many times: against their joints, and their values.
_DOUBT_ON_JOINTS, _DOUBT_ON_PIECES = 1.5, 3.0
# Among so few calls, a search for pieces is cheap.
_FEW_CALLS = 100
# Pieces are given up past this many calls, and three more for each input.
_MOST_CALLS_IN_PIECES = 400


class LimitStateModel:
    _whole: Whole

    def __init__(
        self, limit_state: ot.Function, scalings: list[Scaling], first_points: np.ndarray, rng: np.random.Generator
    ) -> None:
        self._limit_state, self._scalings, self._rng = limit_state, scalings, rng
        self.scaling = scalings[0]
        self.points, self.values = first_points, self._call(first_points)
        self._units = units_for(self.values)
        self._piece_unit = self._units[1]
        self._shapes = shapes_on(scalings)
        self._pieces: Piecewise | None = None
        """Kept only while it leads."""
        self._whole = Whole.untuned(Recipe(self.scaling, self._units[0]), self.points, self.values)
        self._tuned_at = self._reconsidered_at = 0
        self._next_search = self._last_lead = 0.0
        self._refit(surprised=False)

    @property
    def spread(self) -> float:
        """Of the calls' values, in the units of the predictions."""
        return float(self._in_model_units(self.values).std())

    @property
    def piece_count(self) -> int:
        return len(self._pieces.pieces) if self._pieces else 1

    @property
    def whole(self) -> Whole:
        return self._whole

    def foretold_by_pieces(self) -> np.ndarray:
        """For each call, whether the others on its piece give its value closely."""
        foretold = np.zeros(len(self.values), bool)
        for piece in self._pieces.pieces if self._pieces else []:
            foretold[piece.rows] = np.abs(piece.above[piece.rows]) < _CLOSELY * np.abs(piece.calls.values[piece.rows])
        return foretold

    def add(self, points: np.ndarray, batch_size: int) -> bool:
        """Calls the limit state and learns from it. Returns whether any value was a surprise, or a close call."""
        mean, std = self._pieces.predict(points)[:2] if self._pieces else self._whole.predict(points)
        batches = [points[start : start + batch_size] for start in range(0, len(points), batch_size)]
        values = np.concatenate([self._call(batch) for batch in batches])
        seen = self._in_model_units(values)
        errors = np.abs(seen - mean)
        towards_the_limit = np.sign(mean) * (mean - seen)
        close_call = towards_the_limit > np.maximum(_CLOSE_CALL * np.abs(mean), _CLOSE_CALL**2 * self.spread)
        surprised = bool((errors > SURPRISE_STDS * std + 1e-6 * self.spread).any())
        self.points, self.values = np.vstack([self.points, points]), np.append(self.values, values)
        self._refit(surprised)
        return surprised or bool(close_call.any())

    def _call(self, points: np.ndarray) -> np.ndarray:
        values = np.asarray(self._limit_state(ot.Sample(points)))[:, 0]
        if not np.isfinite(values).all():
            bad = int(np.argmin(np.isfinite(values)))
            raise SolverError(
                f"the limit state is {values[bad]} at {points[bad].tolist()}; it must be finite everywhere"
            )
        return values

    def _in_model_units(self, values: np.ndarray) -> np.ndarray:
        return values / self._piece_unit if self._pieces else self._whole.recipe.warp(values)

    def _lead(self, pieces: Piecewise) -> float:
        return pieces.evidence - len(self.values) * np.log(self._piece_unit) - self._whole.evidence

    def _refit(self, surprised: bool) -> None:
        count, dimension = self.points.shape
        self._refit_whole(idle=self._pieces is not None and self._last_lead > _CLEAR_LEAD)
        earlier, self._pieces = self._pieces, None
        search = count >= self._next_search or (surprised and (earlier is not None or count < _FEW_CALLS))
        too_many = count > _MOST_CALLS_IN_PIECES + 3 * dimension
        if self._whole.is_exact or too_many or count < dimension + 10:
            return
        values = self.values / self._piece_unit
        exact = np.zeros(count, int)
        if search or count < _FEW_CALLS:
            exact = exact_labels(self.points, values, self._scalings, MOST_PIECES - 1, self._rng)
        if not (earlier or search or exact.any()):
            return

        calls = Calls(self.points, values, self._shapes)
        labellings = continued(calls, earlier, surprised) if earlier else []
        if exact.any():
            labellings.append(regrouped(calls, exact))
        if search:
            labellings += groupings(calls, exact, self._rng)
        best = best_of(calls, labellings)
        self._last_lead = self._lead(best)
        if self._last_lead > 0:
            self._pieces = best
        if search:
            self._next_search = count * (_SEARCH_GROWTH if self._last_lead > -_CLEAR_LEAD else _IDLE_GROWTH)

    def _refit_whole(self, idle: bool) -> None:
        count = len(self.values)
        if count >= (2 if idle else _RECONSIDER_GROWTH) * self._reconsidered_at:
            self._whole = self._whole.reconsidered(self.points, self.values, self._scalings, self._units)
            self._tuned_at = self._reconsidered_at = count
        elif count >= (_IDLE_GROWTH if idle else _TUNE_GROWTH) * self._tuned_at:
            self._whole = self._whole.tuned(self.points, self.values)
            self._tuned_at = count
        else:
            self._whole = self._whole.extended(self.points, self.values)

    def _predict(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        mean, std = np.empty(len(points)), np.empty(len(points))
        rows = max(256, _CHUNK_ENTRIES // len(self.values))
        for start in range(0, len(points), rows):
            part = slice(start, start + rows)
            # Stored input by input, since numpy is slow along rows of a few numbers.
            mean[part], std[part] = self._predict_chunk(np.asfortranarray(points[part]))
        return mean, std

    def _predict_chunk(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Where the pieces are in doubt, the whole kriging may vouch for the sign.

        No call ends that doubt if the pieces blend smoothly, as at the foot of a pit in a plain.
        """
        if self._pieces is None:
            return self._whole.predict(points)
        mean, std, own_std = self._pieces.predict(points)
        rows = np.flatnonzero(np.abs(mean) < SURE * std)
        if not len(rows):
            return mean, std
        whole_mean, whole_std = self._whole.predict(points[rows])
        u, whole_u = u_function(mean[rows], std[rows]), u_function(whole_mean, whole_std).clip(max=1e12)
        on_joint = np.minimum(whole_u / _DOUBT_ON_JOINTS, u_function(mean[rows], own_std[rows]))
        on_piece = whole_u / _DOUBT_ON_PIECES

        # Where the two disagree, the surer one wins by the difference.
        agree = (whole_mean > 0) == (mean[rows] > 0)
        signed_u = np.where(agree, np.maximum.reduce([u, on_joint, on_piece]), np.where(on_piece > u, u - on_piece, u))
        mean[rows] *= np.where(signed_u < 0, -1, 1)
        std[rows] = np.where(signed_u == u, std[rows], np.abs(mean[rows]) / np.abs(signed_u).clip(1e-12))
        return mean, std

    def mean(self, points: np.ndarray) -> np.ndarray:
        return self._predict(points)[0]

    def predict(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean and its standard deviation, which is zero at the points that were called and only there."""
        mean, std = self._predict(points)
        std.clip(1e-150, out=std)
        known = dict(zip(map(np.ndarray.tobytes, self.points), self._in_model_units(self.values), strict=True))
        for row in np.flatnonzero(np.isin(points[:, 0], self.points[:, 0])):
            if (value := known.get(points[row].tobytes())) is not None:
                mean[row], std[row] = value, 0.0
        return mean, std

    def correlations(self, points: np.ndarray, row: int) -> np.ndarray:
        return self._whole.correlations(points, row)
