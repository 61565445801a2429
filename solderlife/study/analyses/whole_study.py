"""Runs a whole study: its analysis, then each further question that it asks."""

import hashlib
from typing import Any

from ..._formats import RESULT_FORMAT
from ...reliability.answers import diagnostics, life_curves
from ...reliability.estimators import sensitivity
from ...reliability.threads import one_thread
from ..budget.budget import error_budget
from ..budget.comparing import Comparer
from ..budget.mesh_correction import finer_level
from ..demonstration.answer import demonstration
from ..models.definition import Definition, naming
from ..models.fitted_with import extrapolation_warnings
from ..results.follow_up_records import ScenarioRecord
from ..results.log_record import LogRecord
from ..results.record import MissionRecord, RunCounts, StudyRecord, Verdict
from ..results.result import Result, runs_table, versions
from ..results.solution import Solution
from ..runs.session import RunTicket, Session
from .cautions import analysis_warnings, with_one_ratchet
from .energy_functions import surrogate_function
from .inverse import answer_inverse
from .nominal import nominal_record, true_cycles
from .other_laws import constant_scatter, other_law_warnings, other_laws
from .probability import Analysis, analyse
from .qualification import qualification


def _solution(ticket: RunTicket, analysis: Analysis, session: Session) -> Solution:
    session.wait([ticket])
    ticket.response()
    assert ticket.case is not None
    definition = analysis.definition
    medians = definition.simulation.medians
    return Solution(ticket.case, ticket.outcome, medians, analysis.laws, definition.spec.solver.stabilisation)


def _verdict(analysis: Analysis, levers: list[sensitivity.Lever]) -> Verdict:
    method, whole, weak = analysis.methods.verdict()
    assert whole.probability is not None and weak.probability is not None
    return Verdict(
        method=method,
        probability=whole.probability,
        is_upper_bound=whole.is_upper_bound,
        weakest_joint=analysis.training.weakest,
        weakest_probability=weak.probability,
        weakest_is_upper_bound=weak.is_upper_bound,
        strongest_lever=levers[0] if levers else None,
    )


def _scenario(analysis: Analysis, changes: dict[str, Any]) -> ScenarioRecord:
    training, (joints, system) = analysis.training, analysis.figures
    design = analysis.methods.design_points[training.weakest]
    return ScenarioRecord(
        changes=changes,
        joints=joints,
        system=system,
        weakest_joint=training.weakest,
        beta=design.beta if design else None,
        converged=bool(training.converged),
        runs=len(training.design.solved),
    )


def _record(analysis: Analysis, nominal: Solution, test: RunTicket | None, session: Session) -> StudyRecord:
    definition, training = analysis.definition, analysis.training
    spec, settings, model, weakest = definition.spec, training.settings, training.model, training.weakest
    warnings = list(dict.fromkeys([*definition.warnings, *nominal.warnings, *analysis_warnings(analysis, nominal)]))
    warnings += extrapolation_warnings({joint: nominal.damage(joint) for joint in nominal.laws}, model.target)

    def warn(origin: str, found: list[str]) -> None:
        warnings.extend([f"{origin}: {warning}" for warning in found if warning not in warnings])

    designs = {joint: design for joint, design in analysis.methods.design_points.items() if design}
    near = training.emulator_near
    levers = sensitivity.levers(model, weakest, near(weakest), designs[weakest]) if weakest in designs else []
    lives = life_curves.sampled_lives(training, weakest)
    service = nominal_record(nominal, definition.simulation)

    # result.json has these keys only where the study asks for them.
    optional: dict[str, Any] = {}
    if settings.life_fits:
        optional["life_distribution"] = life_curves.life_distribution(weakest, lives)
    if definition.simulation.mission:
        mission = definition.simulation.mission.counted
        optional["mission"] = MissionRecord(
            cycles=mission.cycles,
            ignored_cycles=mission.ignored,
            duration=mission.duration,
            classes=mission.classes.tolist(),
        )
    if definition.logs:
        optional["logs"] = list(map(LogRecord.of, definition.logs))
    if test and spec.qualification and definition.qualification:
        tested = _solution(test, analysis, session)
        shown = demonstration(nominal, tested, spec.qualification, training, definition.qualification.nominal.inputs)
        optional["qualification"] = qualification(tested, spec.qualification, service, shown)
        warn("Qualification", tested.warnings)

    verdict = _verdict(analysis, levers)
    budget = error_budget(Comparer(training, session), definition.simulation, verdict.probability, analysis.correction)
    if analysis.correction:
        warnings.append(
            f"The probabilities and B lives are corrected to mesh {analysis.correction.level}; the run at the medians "
            "is not. The fatigue constants must have been fitted on that finer mesh."
        )

    scenarios = {}
    for name, scenario in definition.scenarios.items():
        other = analyse(scenario, session, f"scenario {name}")
        scenarios[name] = _scenario(other, spec.scenarios[name])
        warn(
            f"Scenario '{name}'",
            [*scenario.material_warnings, *scenario.fit_warnings, *analysis_warnings(other, nominal)],
        )
    inverse = [answer_inverse(analysis, question, session) for question in spec.inverse]
    warnings += [f"Inverse question on {answer.parameter}: {answer.note}." for answer in inverse if answer.note]
    law_variants = other_laws(analysis)
    warnings += other_law_warnings(law_variants)

    files = [path for path in (definition.path, *nominal.case.files, *definition.fatigue_files) if path.is_file()]
    joints, system = analysis.figures
    return StudyRecord(
        format_version=RESULT_FORMAT,
        title=spec.title or definition.path.absolute().parent.name,
        target_cycles=settings.target_cycles,
        seed=settings.seed,
        converged=bool(training.converged),
        verdict=verdict,
        error_budget=budget,
        fe_runs=RunCounts(**session.counts()),
        joints=joints,
        system=system,
        warnings=with_one_ratchet(warnings),
        nominal=service,
        importance_factors={joint: sensitivity.importance_factors(model, joint, at) for joint, at in designs.items()},
        sobol_indices={joint: sensitivity.sobol_indices(model, joint, training.emulator) for joint in model.joints},
        sensitivities={
            joint: sensitivity.sensitivities(model, joint, near(joint), at) for joint, at in designs.items()
        },
        levers=levers,
        life_curves=life_curves.life_curves(training, true_cycles(nominal, model.target)),
        beta_curve=life_curves.beta_curve(training, weakest, lives),
        surrogate=diagnostics.surrogate_summary(training),
        unknown_region=diagnostics.unknown_region(training),
        other_laws=law_variants,
        constant_scatter=constant_scatter(analysis),
        fatigue_constants={key: law.constants() for key, law in model.laws.items()},
        scenarios=scenarios,
        inverse=inverse,
        inputs=definition.table,
        versions=versions(session.runner.solver),
        files={path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in files},
        **optional,
    )


def run_study(definition: Definition, session: Session) -> Result:
    definition.check_whole()
    if definition.settings().mesh_correction:
        with naming(definition.path):
            finer_level(definition.simulation)
    session.stage = "nominal run"
    ticket = session.submit_nominal("study", definition.simulation, detailed=True)
    test = None
    if definition.qualification:
        test = session.submit_nominal("qualification", definition.qualification)
    analysis = analyse(definition, session, "study", ticket)
    nominal = _solution(ticket, analysis, session)

    session.stage = "methods and sensitivities"
    session.report()
    with one_thread():
        record = _record(analysis, nominal, test, session)
    runs = runs_table(session.finished(), analysis.laws, definition.simulation.medians)
    files, model = (definition.path, *nominal.case.files), definition.simulation.nominal.assembly.model
    return Result(record, runs, nominal, surrogate_function(analysis), files, model)
