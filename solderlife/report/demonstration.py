"""Test and field, in words and as tables."""

import math

from ..study.results.demonstration_record import DemonstrationRecord, SurvivalPlan
from .numbers import number
from .text_table import TextTable


def _at_least(cycles: float) -> str:
    """Rounded up, since a shorter test would not show the goal."""
    if not math.isfinite(cycles):
        return "–"
    unit = 10 ** max(0, math.floor(math.log10(max(cycles, 1))) - 2)
    return f"{math.ceil(cycles / unit * (1 - 1e-9)) * unit:,}"


def _chance(plan: SurvivalPlan) -> str:
    if 0.005 <= plan.chance_to_pass <= 0.995:
        return f"{plan.chance_to_pass:.0%}"
    return "over 99%" if plan.chance_to_pass > 0.5 else "under 1%"


def _in_percent(share: float) -> str:
    return f"{100 * share:.6g}%"


def demonstration_lines(found: DemonstrationRecord, target: float, counts: str) -> list[str]:
    plan, joint = found.success_run, found.joints[found.deciding_joint]
    if plan is None:
        return found.notes
    factors = ", ".join(f"{number(factor)} for {alloy}" for alloy, factor in (joint.norris_landzberg or {}).items())
    beside = f"; Norris-Landzberg gives {factors}" if factors else ""
    return [
        f"{_at_least(plan.cycles)} test cycles equal the {number(target, 4)} {counts} in service. "
        f"The acceleration factor of {found.deciding_joint} is {number(joint.acceleration_factor)}{beside}.",
        f"If {plan.specimens:,} specimens survive those, that shows {_in_percent(found.reliability)} reliability at "
        f"{_in_percent(found.confidence)} confidence. Their chance to do so is {_chance(plan)}.",
        *found.notes,
    ]


def plans_table(found: DemonstrationRecord) -> TextTable:
    of_success_run = found.success_run.specimens if found.success_run else None
    labelled = [(plan, "") for plan in found.plans if plan.specimens != of_success_run]
    labelled += [(found.success_run, "equal to the service life")] if found.success_run else []
    labelled += [(found.as_specified, "the qualification's cycles")] if found.as_specified else []
    rows = []
    for plan, label in sorted(labelled, key=lambda pair: pair[0].specimens):
        cycles = f"{plan.cycles:,.10g}" if plan is found.as_specified else _at_least(plan.cycles)
        rows.append([f"{plan.specimens:,}", cycles, number(plan.days), _chance(plan), label])
    return TextTable(["specimens", "must survive test cycles", "days", "chance to pass", ""], rows)


def factors_table(found: DemonstrationRecord) -> TextTable:
    rows = [
        [
            name,
            _at_least(joint.equivalent_cycles),
            number(joint.acceleration_factor),
            *(number((joint.norris_landzberg or {}).get(alloy)) for alloy in ("SnPb", "SAC")),
            "yes" if joint.covered else "no",
        ]
        for name, joint in found.joints.items()
    ]
    headings = ["joint", "equal test cycles", "acceleration", "Norris-Landzberg, SnPb", "SAC", "in the plans"]
    return TextTable(headings, rows)
