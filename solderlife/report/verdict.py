"""The sentences that head the report and end the console's output."""

from ..study.results.follow_up_records import QualificationRecord
from ..study.results.record import StudyRecord
from .demonstration import demonstration_lines
from .interval import UNMEASURED_DIGITS, left_out, with_interval
from .numbers import bounded, number, percent


def _rough(life: float) -> str:
    return number(float(f"{life:.2g}"))


def _qualification(test: QualificationRecord) -> str:
    return (
        f"Qualification for {number(test.cycles, 6)} test cycles: {'passed' if test.passes else 'failed'}. "
        f"By then {percent(test.cracked_share)} of the modules have a crack; "
        f"the {100 * test.level:.3g}% allowed is reached at {number(test.judged_life)} cycles."
    )


def _unmeasured(probability: float, is_upper_bound: bool) -> str:
    return f"{bounded(probability, True)}." if is_upper_bound else f"{number(probability, UNMEASURED_DIGITS)}."


def verdict(record: StudyRecord) -> list[str]:
    found, counts, module = record.verdict, record.nominal.counts, record.life_curves["system"]
    budget, stated = record.error_budget, _unmeasured(found.probability, found.is_upper_bound)
    if budget:
        stated = with_interval(found.probability, found.is_upper_bound, budget)
    lines = [
        f"The probability that a joint cracks before {number(record.target_cycles, 4)} {counts} is {stated}",
        *filter(None, [left_out(budget) if budget else "Its errors were not measured: the error budget is off."]),
        f"1% of the modules have a crack by {_rough(module.B1)} {counts} (B1), 10% by {_rough(module.B10)} (B10), "
        f"and half by {_rough(module.B50)} (B50).",
        f"The weakest joint is {found.weakest_joint}: "
        f"{bounded(found.weakest_probability, found.weakest_is_upper_bound)} for one connection.",
    ]
    if lever := found.strongest_lever:
        lines.append(
            f"The strongest lever is {lever.variable}: moving it by {'+' * (lever.shift > 0)}{number(lever.shift)}, "
            f"one standard deviation, takes that joint from {number(lever.probability_before)} to "
            f"{number(lever.probability_after)} (FORM)."
        )
    lines += [f"Loading: {condition.description}." for condition in record.nominal.conditions]
    if record.qualification:
        if record.qualification.condition:
            lines.append(f"Test: {record.qualification.condition.description}.")
        lines.append(_qualification(record.qualification))
        if shown := record.qualification.test_and_field:
            lines += demonstration_lines(shown, record.target_cycles, counts)
    return lines


def place_lines(record: StudyRecord) -> list[str]:
    lines = []
    for name, joint in record.nominal.joints.items():
        if joint.place:
            lines.append(f"{name} is loaded most at its {joint.place}.")
        if joint.place and joint.effective_count and joint.effective_count < 0.995 * joint.count:
            lines[-1] += (
                f" Its {joint.count} connections are as likely to crack as {number(joint.effective_count)} such."
            )
    return lines
