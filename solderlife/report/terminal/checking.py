"""What `check` prints."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from ...adapters.decks.cards import split_steps, write_cards
from ...adapters.decks.findings import RefusedDeckError
from ...adapters.decks.procedures import procedure_of
from ...adapters.job import CcxJob
from ...adapters.running.rehearsal import rehearse
from ...adapters.solver.executable import chosen_solver
from ...study.command_input import Input
from ...study.models.definition import Definition
from ...study.models.load_case import LoadCase
from ...study.preview.planned_run import planned_run
from ...study.preview.run_time import SPREAD, Workload, workload_of
from ...study.results.log_record import LogRecord
from ..logs import log_lines
from ..numbers import duration, number
from ..text_table import TextTable
from .lines import say, say_findings, show, warn
from .parts import parts_table, symmetry_line

if TYPE_CHECKING:
    from ...adapters.decks.translate import Translation


@contextmanager
def listing_refusals() -> Iterator[None]:
    """What cannot run then follows as the error."""
    try:
        yield
    except RefusedDeckError as refused:
        say_findings(finding for finding in refused.findings if finding.kind != "cannot run")
        sys.stdout.flush()
        raise


def print_check(given: Input, folder: Path | None = None) -> None:
    content = given.content
    job = _check_study(content, given.values) if isinstance(content, Definition) else _check_deck(content)
    solver = chosen_solver()
    if solver.cannot_run(job.deck, job.needs_laws):
        raise solver.refusal()
    if solver.executable.is_file() and job.deck and not job.heat_deck:
        rehearse(solver, job.deck, given.path)
    run = planned_run(given)
    say(_time_line(workload_of(run.case)))
    if folder:
        from ..folders import save_drawing

        say("drawn: " + ", ".join(map(str, save_drawing(run, given.path, folder))))
    say(f"{given.path} can run" + ("." if solver.executable.is_file() else "; ccx will be built first."))


def _time_line(work: Workload) -> str:
    estimate = f"time: about {duration(work.seconds)} for one run on one core"
    if work.is_least:
        return f"{estimate}, if {work.increments:,} increments suffice; the solver may need many more"
    least, most = duration(work.seconds / SPREAD), duration(work.seconds * SPREAD)
    bounds = f" ({least} to {most})" if least != most else ""
    return f"{estimate}{bounds}, in {work.increments:,} increments"


def _check_deck(deck: Translation) -> CcxJob:
    steps = split_steps(deck.cards)[1]
    kinds = dict.fromkeys(procedure.title.lower() for step in steps if (procedure := procedure_of(step)))
    say(
        f"dialect: {deck.dialect_title}",
        f"mesh: {deck.mesh.element_count:,} elements, {len(deck.mesh.node_numbers):,} nodes",
        f"steps: {len(deck.step_names)} ({', '.join(kinds)})",
        f"joints: {', '.join(deck.inelastic_sets()) or 'none, as no material creeps or yields'}",
    )
    say_findings(deck.findings)
    return CcxJob(write_cards(deck.cards), ())


def _solved_cycles(case: LoadCase) -> str:
    parts = []
    for cycling in case.cyclings:
        reach = f", spread over {cycling.numbers[-1]:,}" if cycling.numbers else ""
        parts.append(f"{len(cycling.windows)} of {cycling.name}{reach}")
    return "; ".join(parts) or "none"


def _check_study(definition: Definition, values: dict[str, float]) -> CcxJob:
    simulation, case, settings = definition.simulation, definition.preview, definition.spec.reliability
    if values:
        simulation.case(definition.values_with(values))
    mesh = simulation.nominal.assembly.body.mesh
    cycles = _solved_cycles(case)
    if parts := parts_table(simulation.nominal.assembly):
        show(parts)
    say(*symmetry_line(simulation.nominal.assembly))
    say(
        f"mesh: {mesh.element_count:,} elements, {len(mesh.node_numbers):,} nodes",
        f"joints: {', '.join(f'{name} × {joint.count}' for name, joint in case.joints.items())}",
        f"steps: {len(case.step_names)}; cycles: {cycles}",
    )
    if simulation.mission:
        counted, steps = simulation.mission.counted.cycles, len(simulation.mission.condensed.times) - 1
        say(f"mission: {counted:,.0f} cycles, solved in {steps} steps")
    say(*(f"loading: {condition.description}" for condition in definition.conditions))
    if definition.test_condition:
        say(f"qualification: {definition.test_condition.description}")
    for log in definition.logs:
        say("log " + "\n  ".join(log_lines(LogRecord.of(log))))
    if simulation.medians:
        rows = [
            [
                name,
                variable.distribution,
                number(simulation.medians[name], 4),
                "FE model" if name in simulation.nominal.inputs else "fatigue law only",
            ]
            for name, variable in simulation.vector.variables.items()
        ]
        show(TextTable(["variable", "distribution", "median", "enters"], rows))
    if settings:
        definition.check_whole()
        say(
            f"reliability: {', '.join(settings.methods)} for {settings.target_cycles:g} "
            f"cycles, in at most {settings.max_runs} FE runs"
        )
    say_findings(case.findings)
    warn(definition.warnings)
    warn(
        f"variables.{name}: the model can exist only between {low:g} and {high:g}; truncate it with lower or upper."
        for name, (low, high) in definition.valid_ranges.items()
    )
    return case.job
