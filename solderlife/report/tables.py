"""A result's tables as rows of text, for the console and the page alike."""

import json
from collections.abc import Callable, Mapping
from typing import Any

from pydantic import BaseModel

from ..reliability.answers.diagnostics import SurrogateSummary
from ..reliability.answers.life_curves import LifeDistribution
from ..reliability.estimators.figures import Figures
from ..reliability.estimators.sensitivity import Sensitivity
from ..study.results.follow_up_records import (
    ConstantScatterRecord,
    InverseAnswer,
    JointVariant,
    LawVariant,
    QualificationRecord,
)
from ..study.results.record import StudyRecord
from .numbers import number, percent, probability
from .text_table import TextTable


def _numbers(*values: float | None, digits: int = 3) -> list[str]:
    return [number(value, digits) for value in values]


def _span(bounds: tuple[float, float] | None) -> str:
    return " to ".join(_numbers(*bounds)) if bounds else "–"


def probabilities(record: StudyRecord) -> TextTable:
    methods = list(next(iter(record.joints.values())))
    with_beta = [method for method in methods if method in ("form", "sorm")][:1]

    def row(name: str, count: int, figures: dict[str, Figures]) -> list[str]:
        betas = [number(figures[method].beta) for method in with_beta]
        return [name, str(count), *(probability(figures[method]) for method in methods), *betas]

    counts = {name: joint.count for name, joint in record.nominal.joints.items()}
    rows = [row(name, counts[name], figures) for name, figures in record.joints.items()]
    rows.append(row("system", sum(counts.values()), record.system))
    return TextTable(["joint", "count", *methods, *(f"β ({method})" for method in with_beta)], rows)


def errors(record: StudyRecord) -> TextTable:
    """Each joint's first sampling method, and all of the system's."""
    rows = []
    for name, by_method in (record.joints | {"system": record.system}).items():
        sampled = [(method, figures) for method, figures in by_method.items() if figures.samples]
        for method, figures in sampled if name == "system" else sampled[:1]:
            error = percent(figures.sampling_error)
            rows.append([name, method, probability(figures), error, _span(figures.surrogate_bounds)])
    return TextTable(["joint", "method", "Pf", "sampling error (CoV)", "surrogate bounds (2σ)"], rows)


def lives(record: StudyRecord) -> TextTable:
    rows = []
    for name, curve in record.life_curves.items():
        joint = record.nominal.joints.get(name)
        at_medians = (joint.energy, joint.life) if joint else (None, None)
        rows.append([name, *_numbers(*at_medians, curve.B1, curve.B10, curve.B50)])
    return TextTable(["joint", "energy at the medians (MPa)", "law's life", "B1", "B10", "B50"], rows)


def qualification(test: QualificationRecord) -> TextTable:
    levels = list(next(iter(test.joints.values())).lives)
    rows = [
        [
            name,
            *_numbers(joint.energy, joint.life, *joint.lives.values(), joint.judged_life),
            "passes" if joint.passes else "fails",
            *_numbers(joint.acceleration_factor, joint.time_acceleration_factor),
        ]
        for name, joint in test.joints.items()
    ]
    judged = f"{100 * test.level:.3g}% of modules"
    return TextTable(["joint", "energy (MPa)", "law's life", *levels, judged, "alone", "acceleration", "in time"], rows)


def _variants(results: Mapping[str, LawVariant], aside: Callable[[JointVariant], str]) -> TextTable:
    joints = list(next(iter(results.values())).joints)
    rows = [
        [joint, *(f"{probability(each.joints[joint])} ({aside(each.joints[joint])})" for each in results.values())]
        for joint in joints
    ]
    rows.append(["system", *(probability(each.system) for each in results.values())])
    return TextTable(["joint", *results], rows)


def other_laws(results: Mapping[str, LawVariant]) -> TextTable:
    return _variants(results, lambda joint: f"life {number(joint.life)}")


def ways_to_draw(scatter: ConstantScatterRecord) -> TextTable:
    return _variants(scatter.variants, lambda joint: f"β {number(joint.beta)}")


def candidates(scatter: ConstantScatterRecord) -> TextTable:
    rows = []
    for name, fits in scatter.ranking.items():
        for fit in fits:
            parameters = ", ".join(f"{key} {number(value)}" for key, value in fit.parameters.items())
            rows.append([name, fit.distribution, parameters, number(fit.bic, 5), number(fit.kolmogorov)])
    return TextTable(["constant", "distribution", "parameters", "BIC", "Kolmogorov distance"], rows)


def influence(record: StudyRecord, joint: str) -> TextTable:
    factors, sobol = record.importance_factors.get(joint, {}), record.sobol_indices.get(joint, {})
    rows = []
    for name in sorted({**factors, **sobol}, key=lambda name: -factors.get(name, 0)):
        indices = (sobol[name].first, sobol[name].total) if name in sobol else (None, None)
        rows.append([name, *map(percent, (factors.get(name), *indices))])
    return TextTable(["source of scatter", "importance factor", "Sobol, first order", "Sobol, total"], rows)


def sensitivities(by_parameter: Mapping[str, Sensitivity]) -> TextTable:
    rows = [
        [
            name,
            *_numbers(row.value, row.beta_sensitivity, row.beta_elasticity),
            *_numbers(row.probability_sensitivity, row.probability_elasticity),
        ]
        for name, row in by_parameter.items()
    ]
    return TextTable(["parameter", "value", "dβ/dp", "elasticity of β", "dPf/dp", "elasticity of Pf"], rows)


def scenarios(record: StudyRecord) -> TextTable:
    def row(
        name: str, system: dict[str, Figures], joint: str, own: dict[str, Figures], beta: float | None
    ) -> list[str]:
        method = next(method for method in (*record.system, *system) if method in system and method in own)
        bounds = system[method].surrogate_bounds
        whole = probability(system[method]) + (f" ({_span(bounds)})" if bounds else "")
        return [name, whole, joint, probability(own[method]), number(beta)]

    weakest = record.verdict.weakest_joint
    form = record.joints[weakest].get("form")
    rows = [row("as it is", record.system, weakest, record.joints[weakest], form.beta if form else None)]
    for name, each in record.scenarios.items():
        rows.append(row(name, each.system, each.weakest_joint, each.joints[each.weakest_joint], each.beta))
    return TextTable(["scenario", "system Pf (surrogate bounds)", "weakest joint", "its Pf", "its β (FORM)"], rows)


def inverse(answers: list[InverseAnswer]) -> TextTable:
    rows = [
        [
            answer.parameter,
            answer.joint,
            *_numbers(answer.start_value, answer.start_beta, answer.wanted_beta, digits=4),
            *_numbers(answer.linear_value, answer.linear_beta, answer.value, answer.beta, digits=4),
            "yes" if answer.confirmed else "no",
        ]
        for answer in answers
    ]
    headings = ["parameter", "joint", "now", "β now", "β wanted", "linear estimate", "its β", "answer", "its β"]
    return TextTable([*headings, "confirmed"], rows)


def life_fits(distribution: LifeDistribution) -> TextTable:
    rows = [
        [
            fit.distribution,
            fit.method,
            *_numbers(fit.shape, fit.scale, fit.location, fit.life_5_percent, fit.kolmogorov),
        ]
        for fit in distribution.fits
    ]
    return TextTable(["distribution", "fit", "shape", "scale", "location", "5% life", "Kolmogorov distance"], rows)


def fits(surrogate: SurrogateSummary) -> TextTable:
    rows = [
        [
            fit.joint,
            fit.cycling,
            fit.metric,
            *_numbers(fit.q_squared, fit.adjusted_r_squared, digits=4),
            percent(fit.error_bound),
        ]
        for fit in surrogate.fits
    ]
    return TextTable(["joint", "profile", "metric", "leave-one-out Q²", "adjusted R²", "error bound (2σ)"], rows)


def flattened(item: Any, path: str = "") -> list[list[str]]:
    """Nested inputs, as rows of dotted key and value."""
    if isinstance(item, BaseModel):
        return flattened(item.model_dump(exclude_unset=True), path)
    is_variable = isinstance(item, dict) and "distribution" in item and path.lower().startswith("variables")
    if is_variable:
        return [[path, ", ".join(f"{key} {value}" for key, value in item.items())]]
    if isinstance(item, dict):
        return [row for key, value in item.items() for row in flattened(value, f"{path}.{key}" if path else key)]
    if isinstance(item, list) and item and isinstance(item[0], dict):
        return flattened({str(k): entry for k, entry in enumerate(item, 1)}, path)
    return [[path, json.dumps(item, ensure_ascii=False, default=str) if isinstance(item, list | bool) else str(item)]]
