"""Where a run leaves the temperatures that a material's law was fitted in.

Only cycles count. Every joint cools from its melting point once, far above any fit, and a warning of that would
drown the ones that bear on the life.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..._units import Units
from ...adapters.job import CcxResponse
from ...calculix_models.loading.timeline import Cycling, Timeline

# In K. A law from tests at 25 °C serves at 20 °C.
_MARGIN = 5.0


@dataclass(frozen=True)
class FittedRange:
    """In °C."""

    material: str
    lowest: float
    highest: float
    regions: tuple[str, ...]
    """Those of the joints that hold the material."""


@dataclass(frozen=True)
class Excursion:
    fit: FittedRange
    temperature: float

    @property
    def is_hot(self) -> bool:
        return self.temperature > self.fit.highest

    @property
    def side(self) -> tuple[str, bool]:
        return self.fit.material, self.is_hot


def _beyond(fit: FittedRange, temperatures: Sequence[float]) -> list[Excursion]:
    if not temperatures:
        return []
    coldest, hottest = round(min(temperatures), 6), round(max(temperatures), 6)
    outside = [coldest] * (coldest < fit.lowest - _MARGIN) + [hottest] * (hottest > fit.highest + _MARGIN)
    return [Excursion(fit, temperature) for temperature in outside]


def _cycled_steps(cyclings: Iterable[Cycling]) -> list[int]:
    """From 0. A profile's first cycle also holds the way there, so its last is taken."""
    return [step for cycling in cyclings for first, last in cycling.windows[-1:] for step in range(first - 1, last)]


def planned_excursions(fits: Iterable[FittedRange], timeline: Timeline | None) -> list[Excursion]:
    """Those that the loading prescribes."""
    steps = [timeline.steps[step] for step in _cycled_steps(timeline.cyclings)] if timeline else []
    temperatures = [step.temperature for step in steps if not step.drive]
    return [excursion for fit in fits for excursion in _beyond(fit, temperatures)]


def solved_excursions(
    fits: Iterable[FittedRange], timeline: Timeline | None, cyclings: list[Cycling], response: CcxResponse, units: Units
) -> list[Excursion]:
    """Those that only the run shows: under power, or in a deck's own steps. They are of a region's mean temperature."""
    steps = [step for step in _cycled_steps(cyclings) if timeline is None or timeline.steps[step].drive]
    found = []
    for fit in fits:
        histories = [history for region in fit.regions if (history := response.regions[region].temperature)]
        found += _beyond(fit, [units.to_celsius(history[step]) for history in histories for step in steps])
    return found


def range_warnings(excursions: Iterable[Excursion], reached_by: str = "the cycles reach") -> list[str]:
    """One for each material."""
    by_material: dict[str, list[Excursion]] = {}
    for excursion in excursions:
        by_material.setdefault(excursion.fit.material, []).append(excursion)
    warnings = []
    for name, own in by_material.items():
        colder = sorted(excursion.temperature for excursion in own if not excursion.is_hot)
        hotter = sorted(excursion.temperature for excursion in own if excursion.is_hot)
        reached = " and ".join(f"{temperature:.0f}" for temperature in colder[:1] + hotter[-1:])
        warnings.append(
            f"materials.{name}: its law was fitted from {own[0].fit.lowest:.4g} to {own[0].fit.highest:.4g} °C, and "
            f"{reached_by} {reached} °C, where it is extrapolated. If your own tests bear it out there, "
            "widen its fitted_temperatures."
        )
    return warnings


def tail_warnings(runs: Sequence[Sequence[Excursion]], told: Iterable[Excursion]) -> list[str]:
    """Of a study's runs, where they leave a range on a side that was not `told` of already."""
    known = {excursion.side for excursion in told}
    new = [[excursion for excursion in run if excursion.side not in known] for run in runs]
    warnings = []
    for material in dict.fromkeys(excursion.fit.material for run in new for excursion in run):
        own = [[excursion for excursion in run if excursion.fit.material == material] for run in new]
        leaving = f"{sum(map(bool, own))} of {len(runs)} FE runs reach as far as"
        warnings += range_warnings([excursion for run in own for excursion in run], leaving)
    return warnings
