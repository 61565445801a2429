"""Sweeps and optima in sentences and tables, for the console and the page alike."""

import shlex
from dataclasses import dataclass

from ...study.design.keys import described, written
from ...study.design.optimum import Optimum
from ...study.design.records import OptimumRecord, SweepRecord
from ...study.design.sweep import Sweep
from ...study.results.budget_record import ErrorBudget
from ...study.results.record import RunCounts
from ..interval import left_out, span, with_interval
from ..numbers import bounded, number
from ..text_table import TextTable


@dataclass(frozen=True)
class DesignSummary:
    lines: list[str]
    cautions: list[str]
    note: str
    tables: dict[str, TextTable]
    """By their headings."""
    warnings: list[str]


def _run_counts(runs: RunCounts) -> str:
    return f"FE runs: {runs.solved} solved, {runs.reused} reused, {runs.failed} failed."


def _scatter_cautions(lost: list[str]) -> list[str]:
    return [f"The scatter of {name} is left out, as a number has taken its place." for name in lost]


def _sweep_table(record: SweepRecord) -> TextTable:
    rows = [
        [
            *map(written, point.values.values()),
            bounded(point.probability, point.is_upper_bound),
            span(*point.interval) if point.interval else "–",
            number(point.B10),
            point.weakest_joint or "–",
            point.status,
        ]
        for point in record.points
    ]
    return TextTable(
        [*record.keys, "probability", "interval", f"B10, {record.counts}", "weakest joint", "status"], rows
    )


def _sweep_lines(record: SweepRecord) -> list[str]:
    sound = [point for point in record.points if point.status == "ok"]
    lines = ["No point has a result to rely on."]
    if sound:
        best = min(sound, key=lambda point: (0.0 if point.is_upper_bound else point.probability, -(point.B10 or 0)))
        stated = bounded(best.probability, best.is_upper_bound)
        lines = [f"The lowest probability of a crack before the target is {stated}, with {described(best.values)}."]
        if names := list(dict.fromkeys(name.replace("_", " ") for point in sound for name in point.unmeasured)):
            lines.append(f"The intervals leave out these errors, which were not measured: {', '.join(names)}.")
    return lines


def _sweep_problems(record: SweepRecord) -> list[str]:
    unsound = [point for point in record.points if point.status != "ok"]
    return [f"{point.status.capitalize()} at {described(point.values)}: {point.message}" for point in unsound]


def _headline(record: OptimumRecord) -> str:
    limit, design = number(record.max_probability), described(record.design)
    if record.feasible:
        return f"The best design with a probability of at most {limit} is {design}."
    finding = "No design within the bounds is feasible" if record.converged else "No feasible design was found"
    if record.has_unknown:
        finding += ", of those that could be built and solved"
    return f"{finding}: the probability stays over {limit}. The safest design is {design}."


def _way_under(record: OptimumRecord, budget: ErrorBudget) -> str:
    """How to get the whole interval under the limit."""
    # The FE model's errors keep their proportions as the design moves. That of fitted constants grows.
    safer = 0.9 * record.max_probability * record.probability / record.interval[1]
    needs = f"For the whole interval to meet it, the probability must fall to {safer:.2g}"
    seen = [each for chart in record.maps for each in chart.probability if each is not None]
    sees_all = len(record.maps) == 1
    if sees_all and seen and min(seen) > safer:
        return f"{needs}, and no design within the bounds seems that safe; widen them, or shrink the largest error."
    if (budget.fatigue_constants.high or 0) > record.max_probability:
        return (
            f"{needs} at least, and perhaps far lower, since the fitted constants are less sure for a safer design. "
            "Test more specimens or nearer to the service, or find the design with `sweep`, by its probability_high."
        )
    return f"For the whole interval to meet it, optimise again with max_probability near {safer:.2g}."


def _standing(record: OptimumRecord, budget: ErrorBudget) -> str:
    if record.interval_is == "below":
        return "The whole interval lies under the limit."
    if record.interval_is == "above":
        return "The whole interval lies over the limit."
    if record.is_upper_bound:
        return "No sample fails, but that bound lies over the limit; raise reliability.population to lower it."
    if not record.feasible:
        return "The interval reaches under the limit, so a finer analysis might yet pass this design."
    finding = "The interval reaches over the limit, so the design meets it only as the best estimate."
    return f"{finding} {_way_under(record, budget)}"


def _optimum_lines(optimum: Optimum) -> list[str]:
    record, analysis = optimum.record, optimum.result.record
    budget, counts = analysis.error_budget, analysis.nominal.counts
    assert budget is not None
    lines = [
        _headline(record),
        f"There the objective, {record.minimise}, is {number(record.objective, 4)}, "
        f"and B10 is {number(record.B10)} {counts}.",
        f"By a full analysis of that design, the probability of a crack before {number(analysis.target_cycles, 4)} "
        f"{counts} is {with_interval(record.probability, record.is_upper_bound, budget)}",
        " ".join(filter(None, [_standing(record, budget), left_out(budget)])),
    ]
    if unknown := analysis.unknown_region:
        lines.append(
            f"A share of {number(unknown.share, 2)} of its modules could not be solved. They are neither safe nor "
            f"failed; were they all to fail, the probability would be {number(unknown.system_bounds[1], 2)}."
        )
    if record.at_bounds:
        ends = ", and ".join(f"{name} is at its {end} bound" for name, end in record.at_bounds.items())
        lines.append(f"{ends}: wider bounds may give a better design.")
    if record.beside_unknown:
        lines.append("It borders on designs that cannot be built or solved.")
    return lines


def _set_options(record: OptimumRecord) -> str:
    return " ".join(f"--set {shlex.quote(f'{key}={written(value)}')}" for key, value in record.changes.items())


def _design_table(record: OptimumRecord) -> TextTable:
    rows = [[name, written(value), *map(written, record.bounds[name])] for name, value in record.design.items()]
    return TextTable(["design variable", "value", "lower bound", "upper bound"], rows)


def _trials_table(record: OptimumRecord) -> TextTable:
    rows = [
        [
            *map(written, trial.design.values()),
            number(trial.objective, 4),
            bounded(trial.probability, trial.is_upper_bound),
            trial.message or ("feasible" if trial.feasible else "over the limit"),
        ]
        for trial in record.trials
    ]
    return TextTable([*record.design, "objective", "probability", "outcome"], rows)


def sweep_summary(sweep: Sweep) -> DesignSummary:
    record = sweep.record
    problems = _sweep_problems(record)
    cautions = [f"{len(problems)} of {len(record.points)} points have no result to rely on."] if problems else []
    cautions += _scatter_cautions(record.lost_scatter)
    tables = {"The points": _sweep_table(record)}
    return DesignSummary(_sweep_lines(record), cautions, _run_counts(record.fe_runs), tables, problems + sweep.warnings)


def optimum_summary(optimum: Optimum) -> DesignSummary:
    record = optimum.record
    cautions = _scatter_cautions(record.lost_scatter)
    if not optimum.result.converged:
        cautions.append("The analysis of this design has not converged. Do not sign off on it.")
    elif not record.converged:
        cautions.append("The search has not settled, so a better design may exist.")
    note = (
        f"{_run_counts(record.fe_runs)} The search asked for {record.search_runs}. "
        f"To repeat the analysis, use `run` with {_set_options(record)}"
    )
    tables = {"The design": _design_table(record), "The designs that were analysed in full": _trials_table(record)}
    return DesignSummary(_optimum_lines(optimum), cautions, note, tables, optimum.warnings)
