"""What the commands that solve print."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING

from ..study.calibration.record import Calibration
from ..study.results.result import Result
from ..study.results.solution import Solution
from ..study.runs.session import Progress
from . import tables
from .calibration import words as calibration_words
from .demonstration import factors_table, plans_table
from .design.words import DesignSummary
from .interval import budget_table
from .numbers import number, percent
from .progress import status_line
from .terminal.lines import say, say_findings, show, warn
from .text_table import TextTable
from .verdict import place_lines, verdict

if TYPE_CHECKING:
    from ..verification.comparison import Comparison
    from ..verification.validation import Check

_MOST_WARNINGS = 12


@contextmanager
def live_progress() -> Iterator[Callable[[Progress], None]]:
    def text(state: Progress) -> str:
        if state.build:
            return state.stage
        counts = f"FE runs: {state.solved} solved, {state.reused} reused, {state.failed} failed"
        return (
            f"{state.stage}: " * bool(state.stage)
            + counts
            + ("" if state.probability is None else f"; Pf ≈ {state.probability:.3g}")
            + f"; waiting for {state.waiting_for}" * bool(state.waiting_for)
        )

    with status_line() as update:
        yield lambda state: update(text(state), state.build)


def print_solution(solution: Solution, folder: Path) -> None:
    if solution.case.joints:
        heading = "energy per cycle" if solution.case.cyclings else "dissipated energy density"
        show(
            TextTable(
                ["joint", heading, "life"],
                [
                    [name, number(energy, 4), number(solution.lives.get(name))]
                    for name, energy in solution.energies.items()
                ],
            )
        )
    for name, joint in solution.case.joints.items():
        if joint.places:
            say(f"{name} is loaded most at its {joint.places[solution.case.governing(solution.response, name)]}.")
    say(*(f"loading: {condition.description}" for condition in solution.conditions))
    say_findings(finding for finding in solution.case.findings if finding.kind == "translated")
    warn(solution.warnings)
    say(f"{'Reused a stored run' if solution.reused else 'Solved'}; the results are in {folder}.")


def print_result(result: Result, folder: Path) -> None:
    record, runs = result.record, result.record.fe_runs
    show(tables.probabilities(record))
    say(*place_lines(record))
    if record.scenarios:
        show(tables.scenarios(record))
    if record.error_budget:
        show(budget_table(record.error_budget))
    if record.qualification and (shown := record.qualification.test_and_field):
        show(factors_table(shown))
        if (plans := plans_table(shown)).rows:
            show(plans)
    say(*verdict(record))
    warn(result.warnings)
    state = "converged" if result.converged else "NOT converged"
    say(
        f"FE runs: {runs.solved} solved, {runs.reused} reused, {runs.failed} failed; {state}. "
        f"Report: {folder / 'report.html'}"
    )


def warn_early(warnings: Iterable[str]) -> None:
    """On standard error, while the user can still stop the command."""
    with redirect_stdout(sys.stderr):
        warn(warnings)


def print_design(summary: DesignSummary, page: Path) -> None:
    for table in summary.tables.values():
        show(table)
    warn(summary.warnings[:_MOST_WARNINGS])
    if len(summary.warnings) > _MOST_WARNINGS:
        say(f"The report has {len(summary.warnings) - _MOST_WARNINGS} more warnings.")
    say(*summary.lines, *summary.cautions, summary.note, f"Report: {page}")


def print_calibration(calibration: Calibration, folder: Path) -> None:
    record = calibration.record
    say(*calibration_words.summary_lines(record))
    show(calibration_words.constants_table(record))
    show(calibration_words.conditions_table(record))
    show(calibration_words.loadings_table(record))
    warn(record.warnings)
    say(f"Wrote {folder / 'report.html'}, and {folder / 'fatigue.toml'}: name it as `file` under [{record.key}].")


def _signed(share: float | None) -> str:
    return "–" if share is None else f"{share:+.2%}"


def print_comparison(comparison: Comparison, folder: Path) -> None:
    say(*comparison.taken)
    rows = [
        [
            str(row["step"]),
            row["quantity"],
            row["joint"],
            str(row["matched"]),
            number(row["ours"], 5),
            number(row["reference"], 5),
            _signed(row["error"]),
            percent(row["largest_local_error"]),
        ]
        for row in comparison.errors.to_dict("records")
    ]
    show(TextTable(["step", "quantity", "joint", "matched", "ours", "reference", "error", "largest local"], rows))
    warn(comparison.notes)
    say(
        f"{'Within' if comparison.passes else 'NOT within'} the tolerance of "
        f"{comparison.tolerance:.1%}. Parity plot: {folder / 'parity.png'}"
    )


def print_validation(checks: list[Check]) -> None:
    rows = [
        [
            c.case,
            c.quantity,
            number(c.ours, 6),
            number(c.commercial, 7),
            number(c.exact, 6),
            _signed(c.commercial_error),
            _signed(c.error),
        ]
        for c in checks
    ]
    show(TextTable(["case", "quantity", "ours", "commercial", "exact", "to commercial", "to exact"], rows))
    say(
        f"{sum(check.passes for check in checks)} of {len(checks)} are within 1% of the "
        "exact value (for Table 1, the printed one)."
    )
