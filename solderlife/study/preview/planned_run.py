"""The run that `solve` would make of what the command line is given."""

from dataclasses import dataclass

from ...calculix_models.geometry.model import Model
from ..command_input import Input
from ..models.definition import Definition
from ..models.load_case import LoadCase


@dataclass(frozen=True)
class PlannedRun:
    title: str
    case: LoadCase
    model: Model | None
    """None for a deck."""


def planned_run(given: Input) -> PlannedRun:
    content = given.content
    if not isinstance(content, Definition):
        from ..analyses.bare_deck import case_of_deck

        return PlannedRun(given.path.name, case_of_deck(content, (), given.timeout), None)
    title, simulation = content.spec.title or given.path.name, content.simulation
    if not given.values:
        return PlannedRun(title, content.preview, simulation.nominal.assembly.model)
    values = content.values_with(given.values)
    return PlannedRun(title, simulation.case(values), simulation.assembly_at(values).model)
