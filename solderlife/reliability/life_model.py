"""From standard normals to each joint's life.

Only the damage metrics come from a surrogate. Fatigue constants, their scatter and the target stay analytic.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from .._schema import Bound
from .._units import STRESS
from ..errors import InputError, suggestion
from .fatigue.laws.base import FatigueLaw, drawn
from .fatigue.laws.energy_power import EnergyPower
from .fatigue.reidentification import Reidentification, reidentify
from .fatigue.weibull import WeibullLives
from .normal import Margin
from .surrogates.emulator import Emulator, Output
from .variables import RandomVector

SYSTEM = "system"
SCATTER = "part-to-part scatter"
CONSTANTS = "fatigue constants"
COUNT = "count"
_CHUNK = 100_000
_NUDGE = 1e-4  # of a log metric, for the slope of a law
_ENDLESS = 1e3  # a log life


@dataclass(frozen=True)
class JointFatigue:
    law: str
    """The key of its law in `LifeModel.laws`."""
    count: float = 1
    """Of like connections. It need not be whole where it stands for unlike ones."""


@dataclass(frozen=True)
class CycleClass:
    """Like cycles, and how many of them one counted cycle, sequence or mission holds."""

    cycling: str
    count: float | None = 1.0
    """None for a mission, whose runs give it as the output `COUNT`."""


@dataclass(frozen=True)
class Sample:
    standard: np.ndarray
    values: dict[str, np.ndarray]
    weights: np.ndarray | None = None
    """They sum to one. Without them, all samples weigh the same."""

    def __len__(self) -> int:
        return len(self.standard)

    @property
    def shares(self) -> np.ndarray:
        return np.full(len(self), 1 / len(self)) if self.weights is None else self.weights

    def rows(self, chosen: np.ndarray | slice) -> "Sample":
        return Sample(self.standard[chosen], {name: column[chosen] for name, column in self.values.items()})


@dataclass(frozen=True)
class Life:
    """ln of the cycles to failure, at each sample."""

    connection: np.ndarray
    family: np.ndarray
    """Of the first to fail among the joint's like connections."""
    std: np.ndarray
    """From the surrogate."""


@dataclass(frozen=True)
class LifeModel:
    vector: RandomVector
    inputs: list[str]
    """The variables that the FE model depends on."""
    laws: Mapping[str, FatigueLaw]
    """By their place in the study, such as "fatigue"."""
    joints: Mapping[str, JointFatigue]
    target: float
    seed: int
    classes: list[CycleClass] = field(default_factory=list)

    @cached_property
    def _columns(self) -> dict[tuple[str, str], list[int]]:
        """The standard normals of each source of scatter, by its kind and owner."""
        sizes = {(name, ""): 1 for name in self.vector.names}
        sizes |= {(CONSTANTS, key): 2 for key, law in self.laws.items() if _is_refitted(law)}
        sizes |= {(SCATTER, name): 1 for name, joint in self.joints.items() if _scatters(self.laws[joint.law])}
        ends = np.cumsum(list(sizes.values()), dtype=int)
        return {key: list(range(end - size, end)) for (key, size), end in zip(sizes.items(), ends, strict=True)}

    @property
    def dimension(self) -> int:
        return sum(map(len, self._columns.values()))

    @property
    def shared_dimension(self) -> int:
        """The leading columns: those that like connections share, which are all but their Weibull scatter."""
        return sum(len(columns) for (kind, _), columns in self._columns.items() if kind != SCATTER)

    @property
    def constant_columns(self) -> list[int]:
        """Those of uncertain fatigue constants: refitted ones, and the variables that only a fatigue law reads."""
        return [
            column
            for (kind, _), columns in self._columns.items()
            if kind != SCATTER and kind not in self.inputs
            for column in columns
        ]

    def sources(self, joint: str) -> dict[str, list[int]]:
        """The columns that one joint's life depends on, by the name of their source."""
        own = ("", joint, self.joints[joint].law)
        return {kind: columns for (kind, owner), columns in self._columns.items() if owner in own}

    def scatters(self, joint: str) -> bool:
        """Whether like connections differ in life, so that their count matters."""
        return _scatters(self.laws[self.joints[joint].law])

    def reidentification(self, key: str, unit: str = "MPa") -> Reidentification | None:
        law = self.laws[key]
        if not isinstance(law, EnergyPower) or not law.constant_scatter or not law.weibull_shape:
            return None
        k1 = law.k1 * (STRESS[unit] / STRESS[law.energy_unit]) ** law.k2
        energies = [energy / STRESS[unit] for energy in law.constant_scatter.energies]
        return reidentify(k1, law.k2, law.weibull_shape, energies, samples=law.constant_scatter.samples, seed=self.seed)

    def outputs(self, joint: str | None = None) -> list[Output]:
        cyclings = dict.fromkeys(cycles.cycling for cycles in self.classes)
        counts = [COUNT] if any(cycles.count is None for cycles in self.classes) else []
        return [
            Output(name, cycling, metric)
            for name in ([joint] if joint else self.joints)
            for metric in (*self.laws[self.joints[name].law].metrics(), *counts)
            for cycling in cyclings
        ]

    def sample(self, standard: np.ndarray, weights: np.ndarray | None = None) -> Sample:
        return Sample(standard, self.vector.physical(standard[:, : len(self.vector.names)]), weights)

    def fe_inputs(self, values: Mapping[str, np.ndarray], count: int) -> np.ndarray:
        return np.column_stack([np.empty((count, 0)), *(values[name] for name in self.inputs)])

    def _law_life(self, key: str, metrics: Mapping[str, np.ndarray], sample: Sample) -> np.ndarray:
        law = self.laws[key]
        if not (isinstance(law, EnergyPower) and law.constant_scatter and law.weibull_shape):
            with np.errstate(all="ignore"):
                return law.log_life(metrics, sample.values)
        scatter = law.constant_scatter
        refit = self.reidentification(key, scatter.unit)
        assert refit is not None
        log_k1, k2 = refit.constants(
            sample.standard[:, self._columns[CONSTANTS, key]], scatter.distribution == "independent"
        )
        refitted_life = log_k1 + k2 * np.log(metrics["energy"] / STRESS[scatter.unit])
        if scatter.part_to_part:
            # A fit to log lives finds their mean, which lies γ/shape below the Weibull scale. The scatter of parts
            # brings that shift again.
            return refitted_life + np.euler_gamma / law.weibull_shape
        # The simulated tests took the law's life for the Weibull scale, whichever life it is.
        return refitted_life + law.log_scale(law.weibull_shape)

    def damages(
        self, joint: str, sample: Sample, emulator: Emulator, with_std: bool = False
    ) -> tuple[np.ndarray, np.ndarray]:
        """[class, sample]: ln of Miner's damage, and its standard deviation from the surrogate."""
        key = self.joints[joint].law
        names = self.laws[key].metrics()
        damages, stds = np.zeros((2, len(self.classes), len(sample)))
        inputs = self.fe_inputs(sample.values, len(sample) if self.inputs else 1)
        for k, cycles in enumerate(self.classes):
            metrics, metric_stds = {}, {}
            for name in names:
                mean, metric_stds[name] = emulator.predict(Output(joint, cycles.cycling, name), inputs, with_std)
                metrics[name] = np.exp(mean.clip(-300, 300))
            life = self._law_life(key, metrics, sample)
            if cycles.count is None:
                log_count, stds[k] = emulator.predict(Output(joint, cycles.cycling, COUNT), inputs, with_std)
                damages[k] = log_count - life
            else:
                damages[k] = math.log(cycles.count) - life
            for name in names if with_std else ():
                nudged = self._law_life(key, metrics | {name: metrics[name] * math.exp(_NUDGE)}, sample)
                with np.errstate(invalid="ignore"):
                    stds[k] += np.abs(nudged - life) / _NUDGE * metric_stds[name]
        return damages, stds

    def _miner_life(
        self, joint: str, sample: Sample, emulator: Emulator, with_std: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        """ln of the law's life under all classes of cycle together, and its standard deviation."""
        life, std = np.empty((2, len(sample)))
        for start in range(0, len(sample), _CHUNK):
            part = slice(start, start + _CHUNK)
            damages, stds = self.damages(joint, sample.rows(part), emulator, with_std)
            total = scipy.special.logsumexp(damages, axis=0) if len(damages) > 1 else damages[0]
            with np.errstate(invalid="ignore"):
                life[part], std[part] = -total, (np.exp(damages - total) * stds).sum(axis=0)
        return life, np.where(np.isfinite(std), std, 0.0)

    def weibull_lives(self, joint: str, sample: Sample, emulator: Emulator, with_std: bool = False) -> WeibullLives:
        """The distribution of one connection's life at each sample. It reads only the shared columns."""
        law = self.laws[self.joints[joint].law]
        log_scale, std = self._miner_life(joint, sample, emulator, with_std)
        shape = None
        if law.weibull_shape and _scatters(law):
            shape = drawn(law.weibull_shape, sample.values)
            with np.errstate(all="ignore"):
                log_scale = np.where(shape > 0, log_scale + law.log_scale(shape), np.nan)
            shape = np.where(shape > 0, shape, 1.0)
        # Constants for which the law has no meaning give no life at all.
        log_scale = np.where(np.isnan(log_scale), -_ENDLESS, log_scale).clip(-_ENDLESS, _ENDLESS)
        return WeibullLives(log_scale, shape, std)

    def life(self, joint: str, sample: Sample, emulator: Emulator, with_std: bool = False) -> Life:
        """With the scatter of parts drawn from the sample's column for it."""
        lives = self.weibull_lives(joint, sample, emulator, with_std)
        if lives.shape is None:
            return Life(lives.log_scale, lives.log_scale, lives.std)
        (column,) = self._columns[SCATTER, joint]
        exponential = -scipy.special.log_ndtr(-sample.standard[:, column].clip(-30, 30))
        connection = lives.log_scale + np.log(exponential) / lives.shape
        # The least of n Weibull lives is one of them, shortened by n^(1/shape).
        return Life(connection, connection - math.log(self.joints[joint].count) / lives.shape, lives.std)

    def margin(self, name: str, emulator: Emulator, family: bool = False) -> Margin:
        """ln(life / target) of a joint or of the system. With `family`, of the first of the joint's connections."""

        def evaluate(standard: np.ndarray) -> np.ndarray:
            sample = self.sample(standard)
            if name == SYSTEM:
                log_life = np.min([self.life(joint, sample, emulator).family for joint in self.joints], axis=0)
            else:
                life = self.life(name, sample, emulator)
                log_life = life.family if family else life.connection
            return log_life - math.log(self.target)

        return evaluate

    def parameters(self, joint: str) -> dict[str, float]:
        """Every distribution parameter and fatigue constant that bears on this joint."""
        key = self.joints[joint].law
        tables = {name: variable.parameters() for name, variable in self.vector.variables.items()} | {
            key: self.laws[key].constants()
        }
        return {f"{owner}.{name}": value for owner, table in tables.items() for name, value in table.items()}

    def with_parameter(self, path: str, value: float) -> "LifeModel":
        known = {name for joint in self.joints for name in self.parameters(joint)}
        if path not in known:
            raise InputError(f"unknown parameter '{path}'; {suggestion(path, sorted(known))}")
        owner, _, name = path.rpartition(".")
        if owner in self.laws:
            return replace(self, laws={**self.laws, owner: self.laws[owner].model_copy(update={name: value})})
        variables = {**self.vector.variables, owner: self.vector.variables[owner].model_copy(update={name: value})}
        return replace(self, vector=RandomVector(variables, self.vector.correlations))

    def with_law(self, law: FatigueLaw) -> "LifeModel":
        return replace(self, laws=dict.fromkeys(self.laws, law))

    def warnings(self) -> list[str]:
        found = []
        for key, law in self.laws.items():
            if not isinstance(law, EnergyPower):
                continue
            bound: set[Any] = {k.variable for k in (law.k1, law.k2) if isinstance(k, Bound)}
            unrelated = len(bound) == 2 and not any(set(pair.variables) == bound for pair in self.vector.correlations)
            if unrelated or (law.constant_scatter and law.constant_scatter.distribution == "independent"):
                found.append(
                    f"{key}: k1 and k2 are drawn independently, though any fit correlates them almost fully. "
                    "The probability then depends on the unit of energy; prefer their joint distribution."
                )
        return found


def _is_refitted(law: FatigueLaw) -> bool:
    return isinstance(law, EnergyPower) and bool(law.constant_scatter and law.weibull_shape)


def _scatters(law: FatigueLaw) -> bool:
    alone = isinstance(law, EnergyPower) and law.constant_scatter and not law.constant_scatter.part_to_part
    return bool(law.weibull_shape) and not alone
