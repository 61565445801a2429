"""The cycles that one mission puts a joint through, and the like cycles that would do the same damage."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import scipy

from ..._schema import ABSOLUTE_ZERO
from .history import History
from .loops import Loops

# A cycle fades out between the threshold and this share of it.
_FADED = 0.8
# A triangle has no dwell, and Engelmaier's law then has no value.
_LEAST_DWELL_SHARE = 0.05
# Loops are pooled if they differ by less: in ln of the energy, and in K.
_LIKE_ENERGY, _LIKE_TEMPERATURE = 0.03, 3.0
_NOTHING = 1e-12

LogLives = Callable[[Mapping[str, np.ndarray | float]], np.ndarray]


@dataclass(frozen=True)
class Spectrum:
    counts: np.ndarray
    metrics: dict[str, np.ndarray]
    """Of each of those cycles, in the units of fatigue laws."""

    @property
    def energy(self) -> float:
        return float(self.counts @ self.metrics["energy"])

    def equivalent(self, log_lives: LogLives, leading: str) -> tuple[float, dict[str, float]]:
        """A number of like cycles, and their metrics, that do the same damage. The `leading` metric is solved for.

        The number is the exponential of the entropy of the cycles' shares in the damage. With it, the damage also
        changes as the spectrum's does when the law's exponent changes, so that the exponent may be random.
        """
        log_damages = -log_lives(self.metrics)
        log_total = float(scipy.special.logsumexp(log_damages, b=self.counts))
        shares = np.exp(log_damages - log_total)
        count = math.exp(-self.counts @ scipy.special.xlogy(shares, shares))
        typical = {name: math.exp(self.counts * shares @ np.log(column)) for name, column in self.metrics.items()}

        def excess_life(log_metric: float) -> float:
            life = float(log_lives(typical | {leading: math.exp(log_metric)}))
            return life + log_total - math.log(count)

        low, high = math.log(typical[leading]) - 2, math.log(typical[leading]) + 2
        if excess_life(low) * excess_life(high) < 0:
            typical[leading] = math.exp(scipy.optimize.brentq(excess_life, low, high, xtol=1e-12))
        return math.exp(log_total + float(log_lives(typical))), typical


def _dwell_times(loops: Loops, temperature: History, middle: np.ndarray, swing: np.ndarray) -> np.ndarray:
    """At each extreme of the trapezoid with the loop's period, and with its mean square about the middle."""
    durations, first, last = np.diff(temperature.times), temperature.values[:-1], temperature.values[1:]
    # A ripple on a dwell does not end it, but a loop of half its size does.
    taken = (2 * swing / swing[loops.parents].clip(_NOTHING)).clip(max=1)
    period = loops.own(durations, taken).clip(_NOTHING)
    mean = loops.own(durations * (first + last) / 2, taken) / period
    square = loops.own(durations * (first**2 + first * last + last**2) / 3, taken) / period
    spread = (square - 2 * middle * mean + middle**2) / (swing / 2).clip(_NOTHING) ** 2
    # A dwell has a spread of 1, a ramp of 1/3.
    dwell_share = ((3 * spread - 1) / 2).clip(_LEAST_DWELL_SHARE, 1)
    return np.asarray(dwell_share * period / 2)


def spectrum_of(
    loops: Loops, temperature: History, energies: np.ndarray, strains: np.ndarray, threshold: float
) -> Spectrum:
    """`energies` and `strains` are those of each step of the history of temperature."""
    coldest, hottest = loops.extremes(temperature.values)
    swing, middle = hottest - coldest, (hottest + coldest) / 2
    counts = np.interp(swing / swing.max(), [_FADED * threshold, threshold], [0, 1 / loops.repeats])
    metrics = {
        "energy": loops.own(energies),
        "strain": loops.own(strains),
        "mean_temperature": middle - ABSOLUTE_ZERO,
        "dwell_time": _dwell_times(loops, temperature, middle, swing),
    }
    counted = counts > 0
    metrics = {name: column[counted].clip(_NOTHING) for name, column in metrics.items()}
    cells = np.column_stack([np.log(metrics["energy"]) / _LIKE_ENERGY, metrics["mean_temperature"] / _LIKE_TEMPERATURE])
    pools = np.unique(np.floor(cells) @ [1e4, 1], return_inverse=True)[1]
    pooled = np.bincount(pools, counts[counted])
    return Spectrum(
        pooled, {name: np.bincount(pools, counts[counted] * column) / pooled for name, column in metrics.items()}
    )
