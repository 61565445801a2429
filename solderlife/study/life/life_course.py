"""A joint's damage metrics through its whole life, and the damage that a fatigue law makes of them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from ...errors import InputError
from ...reliability.fatigue.law import FatigueLaw

LONGEST_LIFE = math.exp(700)
_TINY = 1e-300
# No law's life falls more slowly than its metric to this power.
_FLATTEST_LAW = 0.2


@dataclass(frozen=True)
class LifeCourse:
    """One profile's metrics, in the units of fatigue laws. Each is constant over a span of cycles."""

    ends: np.ndarray
    """The cycle with which each span ends. The last span has no end."""
    metrics: dict[str, np.ndarray]
    per_sequence: float = 1.0

    @classmethod
    def constant(cls, metrics: Mapping[str, float], per_sequence: float) -> "LifeCourse":
        return cls(np.array([np.inf]), {name: np.array([value]) for name, value in metrics.items()}, per_sequence)

    def cycles_in_spans(self, sequences: float) -> np.ndarray:
        """How many cycles of each span have passed after so many sequences."""
        return np.diff(np.minimum(self.ends, sequences * self.per_sequence), prepend=0)

    def mean(self, metric: str, sequences: float) -> float:
        return float(np.average(self.metrics[metric], weights=self.cycles_in_spans(sequences)))


def log_lives(law: FatigueLaw, metrics: Mapping[str, np.ndarray | float], values: Mapping[str, float]) -> np.ndarray:
    """The law's ln N at these metrics. Raises if the run lacks one that the law needs, or the law gives no life."""
    for name in law.metrics():
        if name not in metrics:
            remedy = (
                "give the law a dwell_time"
                if name == "dwell_time"
                else "it needs one of solderlife's material laws, and a cycle of two steps or more"
            )
            raise InputError(
                f"fatigue: the law '{law.law}' needs the {name.replace('_', ' ')}, "
                f"which this run does not give; {remedy}"
            )
    with np.errstate(all="ignore"):
        logs = np.asarray(law.log_life(metrics, values), float)
    if np.isnan(logs).any():
        raise InputError(f"fatigue: the law '{law.law}' gives no positive life at these values; check its constants")
    return logs.clip(-600, 700)


@dataclass(frozen=True)
class JointDamage:
    """Miner's sum over the life: each cycle uses up 1/N of it, with N the law's life at that cycle's metrics.

    Lives and horizons are in sequences, which are plain cycles where one profile counts.
    """

    courses: Sequence[LifeCourse]
    law: FatigueLaw
    values: Mapping[str, float]

    @cached_property
    def _per_cycle(self) -> list[np.ndarray]:
        return [np.exp(-log_lives(self.law, course.metrics, self.values)) for course in self.courses]

    @cached_property
    def _corners(self) -> tuple[np.ndarray, np.ndarray]:
        """Horizons and the damage at each. Between them the damage is linear."""
        ends = [course.ends[:-1] / course.per_sequence for course in self.courses]
        horizons = np.unique(np.concatenate([[0.0], *ends]))
        damages = np.zeros(len(horizons))
        for course, per_cycle in zip(self.courses, self._per_cycle, strict=True):
            starts = np.append(0.0, course.ends[:-1])
            at_starts = np.append(0.0, np.cumsum(np.diff(starts) * per_cycle[:-1]))
            cycles = horizons * course.per_sequence
            spans = np.searchsorted(starts, cycles, side="right") - 1
            damages += at_starts[spans] + (cycles - starts[spans]) * per_cycle[spans]
        return horizons, damages

    def after(self, horizon: float) -> float:
        pairs = zip(self.courses, self._per_cycle, strict=True)
        return float(sum(course.cycles_in_spans(horizon) @ damages for course, damages in pairs))

    def horizon_of(self, damage: np.ndarray | float) -> np.ndarray:
        """When the sum reaches this damage."""
        horizons, damages = self._corners
        pairs = zip(self.courses, self._per_cycle, strict=True)
        last_rate = sum(course.per_sequence * per_cycle[-1] for course, per_cycle in pairs)
        with np.errstate(over="ignore"):
            beyond = np.maximum(damage - damages[-1], 0) / max(last_rate, _TINY)
        return np.minimum(np.interp(damage, damages, horizons) + beyond, LONGEST_LIFE)

    @property
    def life(self) -> float:
        return float(self.horizon_of(1.0))

    @property
    def leverage(self) -> float:
        """By how many percent the life moves with each percent of damage. It is one for constant metrics."""
        return float(np.log(self.horizon_of(1.01) / self.horizon_of(0.99)) / math.log(1.01 / 0.99))

    def equivalents(self, horizon: float, factor: float = 1.0) -> list[dict[str, float]]:
        """For each profile, the constant metrics that would do the same damage up to the horizon, times the factor."""
        pairs = zip(self.courses, self._per_cycle, strict=True)
        return [self._equivalent(course, damages, horizon, factor) for course, damages in pairs]

    def _equivalent(self, course: LifeCourse, damages: np.ndarray, horizon: float, factor: float) -> dict[str, float]:
        """The law's first metric is solved for. The others are means over the cycles."""
        shares = course.cycles_in_spans(horizon)
        shares /= shares.sum()
        means = {name: float(shares @ column) for name, column in course.metrics.items()}
        leading = self.law.metrics()[0]
        wanted = -math.log(max(factor * (shares @ damages), _TINY))

        def excess_life(log_metric: float) -> float:
            return float(log_lives(self.law, means | {leading: math.exp(log_metric)}, self.values)) - wanted

        seen = np.log(course.metrics[leading][shares > 0])
        margin = (0.0 if len(self.law.metrics()) == 1 else 0.5) + abs(math.log(factor)) / _FLATTEST_LAW
        low, high = seen.min() - margin, seen.max() + margin
        if (len(seen) > 1 or factor != 1) and excess_life(low) * excess_life(high) < 0:
            means[leading] = math.exp(scipy.optimize.brentq(excess_life, low, high, xtol=1e-12))
        return means
