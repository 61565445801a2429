"""The error budget in words and as a table, with no more digits than it supports."""

import math
from collections.abc import Callable

from ..study.results.budget_record import ErrorBudget
from .text_table import TextTable

_NAMES = {
    "sampling": "sampling",
    "surrogate": "the surrogate",
    "cycles": "the cycles that are solved",
    "increments": "the time increments",
    "mesh": "the mesh",
    "fatigue_constants": "the fatigue constants",
}
_OF_THE_FE_MODEL = ("cycles", "increments", "mesh")
_MOST_DIGITS = 4
# With none of the FE model's errors measured, a narrow interval says little of the probability.
UNMEASURED_DIGITS = 2


def _written(value: float, digits: int, rounding: Callable[[float], float] = round) -> str:
    if value <= 0:
        return "0"
    unit = 10.0 ** (math.floor(math.log10(value)) + 1 - digits)
    return f"{rounding(round(value / unit, 9)) * unit:#.{digits}g}".replace(".e", "e").removesuffix(".")


def _digits(low: float, high: float) -> int:
    """The last digit is about a tenth of the interval's width."""
    width = max(high - low, 1e-4 * high, 1e-300)
    return min(max(math.floor(math.log10(max(high, 1e-300))) - math.floor(math.log10(width / 3)) + 1, 1), _MOST_DIGITS)


def span(low: float, high: float, most_digits: int = _MOST_DIGITS) -> str:
    """Rounded outward."""
    digits = min(_digits(low, high), most_digits)
    return f"{_written(low, digits, math.floor)} to {_written(high, digits, math.ceil)}"


def with_interval(probability: float, is_upper_bound: bool, budget: ErrorBudget) -> str:
    """What follows "The probability is"."""
    low, high = budget.interval
    if is_upper_bound:
        return f"below {_written(high, 1, math.ceil)}."
    largest = budget.entries()[budget.largest]
    is_measured = any(not budget.entries()[name].reason for name in _OF_THE_FE_MODEL)
    digits = min(_digits(low, high), _MOST_DIGITS if is_measured else UNMEASURED_DIGITS)
    return (
        f"{_written(probability, digits)}, within {span(low, high, digits)}. "
        f"The largest error comes from {_NAMES[budget.largest]}, and shrinks with {largest.setting}."
    )


def left_out(budget: ErrorBudget) -> str | None:
    names = [_NAMES[name] for name, entry in budget.entries().items() if entry.reason]
    return f"That leaves out the error of {' and of '.join(names)}, which was not measured." if names else None


def budget_table(budget: ErrorBudget) -> TextTable:
    rows = []
    for name, entry in budget.entries().items():
        if entry.low is None or entry.high is None:
            rows.append([name.replace("_", " "), "not measured", "–", entry.reason or ""])
        else:
            change = "–" if entry.change is None else f"{entry.change:+z.1%}"
            rows.append([name.replace("_", " "), span(entry.low, entry.high), change, entry.setting or ""])
    rows.append(["all together", span(*budget.interval), "–", ""])
    return TextTable(["error", "probability", "change in the metric", "what shrinks it"], rows)
