"""A user's deck or template as a model."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from ..._schema import ABSOLUTE_ZERO, Scope, entry, parse
from ..._text import finite_float
from ..._units import Units
from ...adapters.decks.cards import Card, Place, find, split_steps, write_cards
from ...adapters.decks.materials.conditions import physical_constant
from ...adapters.decks.translate import Request, Translation, repeat_last_cycle, translate
from ...adapters.results.output_requests import OUTPUT_KEYWORDS
from ...adapters.running.other_deck import solve_other_deck
from ...adapters.solver.executable import chosen_solver
from ...calculix_models.geometry.model import Heating
from ...errors import InputError
from ...templates.render import Body
from ...templates.sandbox import render_user_template
from ...templates.user_material import PREFIX
from ..input.own_models import DeckModel
from ..input.spec import StudySpec
from .assembly import Assembly, elements_by_material, named_joints

# No solid is this stiff in MPa.
_STIFFEST = 2e6


def translate_template(path: Path, request: Request, variables: Mapping[str, float]) -> Translation:
    """Parameters that the template does not read are left for its *PARAMETER cards."""
    text, read = render_user_template(
        path, {name: float(value) for name, value in {**variables, **request.parameters}.items()}
    )
    request.scope.used |= (read & variables.keys()) - request.parameters.keys()
    return translate(
        path, replace(request, parameters={k: v for k, v in request.parameters.items() if k not in read}), text
    )


def _stiffest(deck: Translation) -> float:
    rows = [row for card in find(deck.cards, "ELASTIC") for _, row in card.number_rows() if row]
    return max(
        [row[0] for row in rows] + [max(material.young_modulus.values) for material in deck.materials.values()],
        default=0,
    )


def _units(given: DeckModel, deck: Translation, place: Place) -> Units:
    """What the deck shows of its units must agree with what the study says."""
    units, stiffest, zero = deck.units or Units(), _stiffest(deck), physical_constant(deck.cards, "ABSOLUTEZERO")
    if stiffest * units.megapascals > _STIFFEST:
        problem = f"a modulus of {stiffest:g} is not in {units.stress}; it looks like pascals"
        if given.units is None:
            raise InputError(f'model.units: {problem}. State the units of {place}, such as units = "SI"')
        deck.findings.add("warning", place, f"{problem}: check model.units")
    if zero is not None and abs(zero - units.from_celsius(ABSOLUTE_ZERO)) > 1:
        raise InputError(
            f"model.units: {place} has its absolute zero at {zero:g}, so its "
            f"temperatures are not in {units.temperature}; "
            f'say which they are, such as units = {{ temperature = "K" }} for kelvin'
        )
    return units


def _is_initial_temperature(card: Card) -> bool:
    return card.keyword == "INITIALCONDITIONS" and card.word("TYPE") == "TEMPERATURE"


def _initial_temperature(given: DeckModel, deck: Translation, units: Units) -> float:
    if given.initial_temperature is not None:
        return given.initial_temperature
    values = {
        finite_float(row[1])
        for card in deck.cards
        if _is_initial_temperature(card)
        for _, row in card.rows()
        if row[1:]
    }
    if len(values) > 1:
        raise InputError(
            "model.initial_temperature: the deck's parts start at different temperatures; give the one to use"
        )
    return 20.0 if not values else units.to_celsius(values.pop() or 0.0)


def _require_cycles(given: DeckModel, deck: Translation) -> None:
    if not deck.cycles:
        raise InputError(
            f"model.cycle_steps: say which of the deck's {len(deck.step_names)} steps make each cycle, such as "
            "[[2, 5], [6, 9]]; or give each cycle's start and end in model.cycle_times; or replace the steps with "
            "[[loading]]"
        )
    if given.settle:
        repeat_last_cycle(deck, 1)  # refuses a cycle that cannot be repeated


def _is_quasi_static(deck: Translation) -> bool:
    """A jump holds the loads and temperatures, which a step with heat flow or inertia would not let it do."""
    first, last = deck.cycles[-1] if deck.cycles else (1, 0)
    return all(find(step, "STATIC", "VISCO") for step in split_steps(deck.cards)[1][first - 1 : last])


def _for_a_study(deck: Translation) -> list[Card]:
    return [card for card in deck.cards if card.keyword not in (*OUTPUT_KEYWORDS, "RESTART", "OUTPUT", "TIMEPOINTS")]


def _with_steps(assembly: Assembly, deck: Translation) -> Assembly:
    return replace(
        assembly,
        own_deck=write_cards(_for_a_study(deck)),
        step_names=deck.step_names,
        step_ends=deck.step_ends,
        cycle_steps=deck.cycles,
        repeated=lambda count: _with_steps(assembly, repeat_last_cycle(deck, count)),
    )


def _is_automatic(profile: Mapping[str, Any]) -> bool:
    return (
        str(entry(profile, "profile")).lower() != "brazing"
        and str(entry(profile, "cycles") or "auto").lower() == "auto"
    )


def _no_current() -> NoReturn:
    raise InputError("loading: a current needs a built-in model or a mesh with terminals; give `power` instead")


def _heated_volume(deck: Translation, source: str) -> float:
    volume = 0.0
    for section in deck.sections:
        thickness = next((row[0] for _, row in section.card.number_rows() if row), 1.0) or 1.0
        for block in deck.mesh.blocks_of(np.intersect1d(section.elements, deck.mesh.element_sets[source])):
            if not block.nodes.size:
                raise InputError(
                    f"model.heated: its {block.element_type} elements are not of a continuum; name a solid part"
                )
            volume += deck.mesh.point_volumes(block).sum() * (thickness if block.element_type.startswith("CP") else 1)
    return volume


def assemble_deck(spec: StudySpec, scope: Scope, keep_steps: bool, seeks_warnings: bool = True) -> Assembly:
    given: DeckModel = parse(DeckModel, spec.model, scope, "model")
    request = Request(
        given.dialect, given.accept, given.parameters, spec.materials, scope, given.units or Units(), keep_steps
    )
    request = replace(
        request, global_model=given.global_model, solve_other=solve_other_deck, seeks_warnings=seeks_warnings
    )
    has_laws = chosen_solver().has_laws is not False  # another ccx cannot skip cycles, and keeps its own laws
    if keep_steps:
        request = replace(
            request,
            cycle_steps=given.cycle_steps,
            cycle_times=given.cycle_spans,
            skips_cycles=given.settle and has_laws,
        )
    elif spec.loading and (given.cycle_steps or given.cycle_times):
        key = "cycle_steps" if given.cycle_steps else "cycle_times"
        raise InputError(f"model.{key}: [[loading]] replaces the deck's steps; keep one of the two")
    else:
        request = replace(request, skips_cycles=has_laws and any(map(_is_automatic, spec.loading)))
    path = given.deck or given.template
    assert path is not None
    deck = translate(path, request) if given.deck else translate_template(path, request, scope.values)
    units = _units(given, deck, Place(str(path)))
    model, steps = split_steps(_for_a_study(deck))
    first_step = [card for card in steps[0] if card.keyword not in ("STEP", "STATIC", "CONTROLS", "ENDSTEP")]
    body = Body(
        write_cards(card for card in model if not _is_initial_temperature(card)),
        deck.mesh,
        units,
        write_cards(first_step),
    )
    joints = named_joints(spec, deck.inelastic_sets(), deck.find_set)
    if not keep_steps:
        for card in find(model, "MATERIAL"):
            name = card.word("NAME").removeprefix(PREFIX)
            if name in deck.materials and deck.materials[name].creep and deck.materials[name].melting_point is None:
                deck.findings.add(
                    "warning",
                    card.place,
                    f"{name} has no melting_point in the study, so it is solid at every temperature",
                )
    source = deck.find_set(given.heated) if given.heated else ""
    coolers = {deck.find_set(name, nodes=True): coefficient for name, coefficient in given.coolers.items()}
    assembly = Assembly(
        body,
        joints,
        deck.materials,
        20.0 if keep_steps else _initial_temperature(given, deck, units),
        lambda: body,
        _no_current,
        Heating(source, coolers, given.device_share),
        _heated_volume(deck, source) if source else 0.0,
        step_names=deck.step_names,
        findings=list(deck.findings),
        instances=deck.instances,
        files=deck.files,
        strain_limit=deck.strain_limit,
        settle=given.settle,
        can_skip=has_laws and not deck.unmapped and (not keep_steps or _is_quasi_static(deck)),
        elements_by_material=elements_by_material(
            (section.material.removeprefix(PREFIX), section.elements) for section in deck.sections
        ),
    )
    if not keep_steps:
        return assembly
    _require_cycles(given, deck)
    return _with_steps(assembly, deck)
