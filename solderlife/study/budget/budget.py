"""Measures each error of an analysis, and joins them into one interval: see docs/methods/error-budget.md."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ...calculix_models.geometry.model import FINEST_MESH
from ...reliability.answers import diagnostics, errors
from ...reliability.life_model import SYSTEM
from ...reliability.surrogates.emulator import Output, Point
from ...reliability.threads import one_thread
from ..models.simulation import Simulation
from ..results.budget_record import BudgetEntry, ErrorBudget
from .comparing import Comparer
from .mesh_correction import MeshCorrection
from .variants import UnmeasurableError, Variant, finer_cycles, finer_increments, other_mesh

# The slowest run first.
_VARIANTS: dict[str, Callable[[Simulation], Variant]] = {
    "mesh": other_mesh,
    "cycles": finer_cycles,
    "increments": finer_increments,
}
# An error is measured at one point, and need not fall evenly. So its range goes this share of it the other way too.
_OTHER_WAY = 0.25

Shifts = dict[Output, float]
"""Of the logarithm of each metric."""


@dataclass(frozen=True)
class _Bias:
    """An error of the FE model. It has a direction, and biases add."""

    log_ratios: Shifts
    reach: float
    setting: str
    point: Point

    @property
    def ends(self) -> list[Shifts]:
        back = -math.copysign(_OTHER_WAY, self.reach)
        return [{output: times * ratio for output, ratio in self.log_ratios.items()} for times in (self.reach, back)]


def _unmeasured(reason: str) -> BudgetEntry:
    return BudgetEntry(low=None, high=None, reason=reason, setting=None)


def _measure(comparer: Comparer, simulation: Simulation, names: Iterable[str]) -> dict[str, _Bias | BudgetEntry]:
    comparer.session.stage = "error budget"
    found: dict[str, _Bias | BudgetEntry] = {}
    started = {}
    for name in names:
        try:
            variant = _VARIANTS[name](simulation)
            point = comparer.run_that_matters(variant.simulation)
            started[name] = variant, point, comparer.submit(variant.simulation, point, f"error budget: {name}")
        except UnmeasurableError as reason:
            found[name] = _unmeasured(str(reason))
    for name, (variant, point, ticket) in started.items():
        try:
            found[name] = _Bias(comparer.log_ratios(ticket, point), variant.reach, variant.setting, point)
        except UnmeasurableError as reason:
            found[name] = _unmeasured(str(reason))
    return found


def _hazard_log(probability: float) -> float:
    """A scale on which errors act alike on small probabilities and on those near one."""
    return math.log(-math.log1p(-min(max(probability, 1e-300), 1 - 1e-15)))


def _moved(probability: float, shift: float) -> float:
    return -math.expm1(-math.exp(min(_hazard_log(probability) + shift, 50)))


class _Ledger:
    """Turns errors into probabilities, around the one that the verdict gives."""

    def __init__(self, comparer: Comparer, stated: float) -> None:
        self.comparer, self.training, self.stated = comparer, comparer.training, stated
        self.found = self.training.census.estimates[SYSTEM]
        self._probabilities: dict[frozenset[tuple[Output, float]], float] = {}

    def _probability(self, shifts: Shifts) -> float:
        key = frozenset(shifts.items())
        if key not in self._probabilities:
            factors = {output: math.exp(shift) for output, shift in shifts.items()}
            self._probabilities[key] = errors.probability_with(self.training, factors)
        return self._probabilities[key]

    def _entry(self, bounds: tuple[float, float], setting: str) -> BudgetEntry:
        low = 0.0 if self.found.is_bound else min(*bounds, self.found.sampled)
        return BudgetEntry(low=low, high=max(*bounds, self.found.probability), reason=None, setting=setting)

    def statistical(self) -> dict[str, BudgetEntry]:
        surrogate = errors.surrogate_bounds(self.found)
        setting = "a smaller reliability.tolerance, with max_runs to match"
        if unknown := diagnostics.unknown_region(self.training):
            surrogate = min(surrogate[0], unknown.system_bounds[0]), max(surrogate[1], unknown.system_bounds[1])
        # A first method that only approximates, such as FORM, is as far off as it lies from sampling.
        sampled = errors.sampling_bounds(self.found)
        sampling = self._entry((min(sampled[0], self.stated), max(sampled[1], self.stated)), _finer_sampling(self))
        constants = errors.constants_bounds(self.training)
        return {
            "sampling": sampling,
            "surrogate": self._entry(surrogate, setting),
            "fatigue_constants": self._entry(constants, "more fatigue tests")
            if constants
            else _unmeasured(errors.NO_CONSTANTS),
        }

    def kind_and_harsh(self, bias: _Bias) -> tuple[Shifts, Shifts]:
        """Each joint takes the end that is kind to it, or harsh, whichever way the others go."""
        kind: Shifts = {}
        harsh: Shifts = {}
        for joint in self.training.model.joints:
            ends = [{output: shift for output, shift in end.items() if output.joint == joint} for end in bias.ends]
            ends.sort(key=lambda end: (self._probability(end), sum(end.values())))
            kind, harsh = kind | ends[0], harsh | ends[1]
        return kind, harsh

    def of_bias(self, bias: _Bias, kind: Shifts, harsh: Shifts) -> BudgetEntry:
        model = self.training.model
        weakest = self.training.weakest
        metric = model.laws[model.joints[weakest].law].metrics()[0]
        own = [ratio for output, ratio in bias.log_ratios.items() if (output.joint, output.metric) == (weakest, metric)]
        entry = self._entry((self._probability(kind), self._probability(harsh)), bias.setting)
        values = self.comparer.values_at(bias.point)
        return BudgetEntry(**entry.model_dump(exclude_unset=True), change=math.expm1(max(own, key=abs)), at=values)

    def together(self, biases: list[Shifts], ends: list[float], side: int) -> float:
        """Biases add, and the statistical errors, being independent, add on top as squares. `side` is -1 or 1."""
        summed = {output: sum(shifts.get(output, 0.0) for shifts in biases) for output in self.training.outputs}
        centre = self.found.probability
        biased = side * max(side * self._probability(summed), side * centre)
        if side < 0 and (self.found.is_bound or min(ends) == 0):
            return 0.0
        spread = math.hypot(*(_hazard_log(end) - _hazard_log(centre) for end in ends))
        return _moved(biased, side * spread)


def _finer_sampling(ledger: _Ledger) -> str:
    is_sampled = math.isclose(ledger.stated, ledger.found.probability)
    return "a smaller reliability.target_cov" if is_sampled else '"ak-mcs" first in reliability.methods'


def _remaining_mesh_error(correction: MeshCorrection) -> _Bias:
    setting = f"model.mesh = {min(correction.level, FINEST_MESH - 1)}"
    return _Bias(correction.log_ratios, correction.level - 1.0, setting, correction.point)


def error_budget(
    comparer: Comparer, simulation: Simulation, stated: float, correction: MeshCorrection | None
) -> ErrorBudget | None:
    """`stated` is the verdict's probability. None if the study has switched the budget off."""
    wanted = comparer.training.settings.error_budget
    if wanted is False:
        return None
    names = [name for name in _VARIANTS if (wanted is True or name in wanted) and not (correction and name == "mesh")]
    measured = _measure(comparer, simulation, names)
    if correction:
        measured["mesh"] = _remaining_mesh_error(correction)

    with one_thread():
        ledger = _Ledger(comparer, stated)
        statistical = ledger.statistical()
        entries, kinds, harshes = dict(statistical), [], []
        for name in _VARIANTS:
            error = measured.get(name) or _unmeasured("reliability.error_budget does not list it")
            if isinstance(error, _Bias):
                kind, harsh = ledger.kind_and_harsh(error)
                kinds.append(kind)
                harshes.append(harsh)
                error = ledger.of_bias(error, kind, harsh)
            entries[name] = error
        low = ledger.together(kinds, [entry.low for entry in statistical.values() if entry.low is not None], -1)
        high = ledger.together(harshes, [entry.high for entry in statistical.values() if entry.high is not None], 1)

    ranges = {name: (e.low, e.high) for name, e in entries.items() if e.low is not None and e.high is not None}
    lows, highs = zip(*ranges.values(), strict=True)
    largest = max(ranges, key=lambda name: ranges[name][1] - ranges[name][0])
    return ErrorBudget(**entries, interval=(min(low, *lows), max(high, *highs)), largest=largest)
