"""A joint's temperature under any history of power, from a Foster network that is fitted to an FE run."""

from dataclasses import dataclass

import numpy as np
import scipy

from .fitting import non_negative_weights
from .history import History

_TIME_CONSTANTS_PER_DECADE = 6


def _lagged(power: History, time_constant: float, start: float | None) -> np.ndarray:
    """y at each point, with τ dy/dt = P - y and P at its mean in each step. Without a start, y repeats."""
    decays = np.exp(-np.diff(power.times) / time_constant)
    means = (power.values[:-1] + power.values[1:]) / 2
    # y[k+1] - decay y[k] = (1 - decay) P, from y = 0
    bands = np.array([np.ones(len(decays) + 1), np.append(-decays, 0)])
    from_rest = scipy.linalg.solve_banded((1, 0), bands, np.append(0, (1 - decays) * means))
    elapsed = (power.times - power.times[0]) / time_constant
    if start is None:
        start = from_rest[-1] / -np.expm1(-elapsed[-1])
    return np.asarray(from_rest + start * np.exp(-elapsed))


def time_constants(power: History) -> np.ndarray:
    """All that this history can tell apart."""
    shortest, longest = np.diff(power.times).min() / 3, 3 * np.ptp(power.times)
    return np.geomspace(shortest, longest, int(_TIME_CONSTANTS_PER_DECADE * np.log10(longest / shortest)) + 1)


@dataclass(frozen=True)
class FosterNetwork:
    coolant: float
    resistances: np.ndarray
    """In K/W."""
    time_constants: np.ndarray

    @classmethod
    def fitted(cls, power: History, temperatures: np.ndarray, coolant: float) -> "FosterNetwork":
        """To the temperatures at the ends of the steps of a history that starts in the steady state."""
        candidates = time_constants(power)
        columns = np.column_stack([_lagged(power, each, power.values[0])[1:] for each in candidates])
        resistances = non_negative_weights(columns, temperatures - coolant, ridge=1e-3)
        return cls(coolant, resistances[resistances > 0], candidates[resistances > 0])

    def temperatures(self, power: History, start: float | None = None) -> History:
        """`start` is the power of the steady state at the start. Without it the temperatures repeat."""
        values = np.full(len(power.times), self.coolant)
        for resistance, time_constant in zip(self.resistances, self.time_constants, strict=True):
            values += resistance * _lagged(power, time_constant, start)
        return History(power.times, values)
