"""A study's parts, with their materials, as a model."""

import math
from dataclasses import dataclass, field, replace

from ..._schema import Scope, parse
from ..._units import Units
from ...calculix_models.assembly.model import AssemblyModel
from ...calculix_models.assembly.solids import Solid
from ...calculix_models.materials.library import material_named
from ...errors import InputError
from ...reliability.life_model import SYSTEM
from ..input.spec import StudySpec
from .assembly import Assembly, assemble_model, materials_of, with_study_joints

_NUDGE = 1e-3


def _joint_parts(drawing: AssemblyModel, spec: StudySpec, scope: Scope) -> list[str]:
    joints = []
    for part in drawing.parts:
        try:
            material = material_named(part.material, spec.materials, scope)
        except InputError as error:
            raise InputError(f"model.parts.{part.name}.material: {error}") from None
        if part.joint and not material.is_inelastic:
            raise InputError(f"model.parts.{part.name}.joint: {part.material} is elastic, so it cannot be a joint")
        if part.fill and material.is_joint and part.joint is None:
            raise InputError(f"model.parts.{part.name}: a fill cannot be a joint; make it a box, or set joint = false")
        if material.is_joint if part.joint is None else part.joint:
            joints.append(part.name)
    if SYSTEM in joints:
        raise InputError(f"model.parts.{SYSTEM}: that name is kept for the whole module; rename the part")
    return joints


def _solids_at(spec: StudySpec, scope: Scope, joints: list[str]) -> list[Solid]:
    drawing: AssemblyModel = parse(AssemblyModel, spec.model, scope, "model")
    return drawing.solids(joints)


def _nudged_solids(spec: StudySpec, medians: Scope, joints: list[str]) -> list[Solid] | None:
    """Each variable moves by a share of its own, so that two with the same median differ."""
    for sign in (1, -1):
        values = {
            name: median + sign * _NUDGE * math.sqrt(number) * (abs(median) or 1)
            for number, (name, median) in enumerate(medians.values.items(), 2)
        }
        try:
            return _solids_at(spec, Scope(values, medians.folder), joints)
        except InputError:
            continue
    return None


def _dimensions(drawing: AssemblyModel, solids: list[Solid]) -> dict[str, float | str]:
    found: dict[str, float | str] = {"name": drawing.name, "mesh": drawing.mesh}
    for part in drawing.parts:
        solid, key = next(solid for solid in solids if solid.part == part.name), f"parts.{part.name}"
        length, width, height = solid.box.size
        found[f"{key}.material"] = part.material
        found |= {f"{key}.diameter": length} if solid.outline else {f"{key}.size": f"{length:.4g} × {width:.4g}"}
        found[f"{key}.thickness"] = round(height, 9)
        if solid.is_joint:
            found[f"{key}.{'slice_thickness' if solid.outline else 'corner_size'}"] = round(solid.averaging, 9)
    return found


@dataclass
class MedianParts:
    """The solids at the medians and a little off them. Every sample's mesh needs both, so they are placed once."""

    spec: StudySpec
    medians: Scope
    _placed: dict[tuple[str, ...], tuple[list[Solid], list[Solid] | None]] = field(default_factory=dict)

    def solids(self, joints: list[str]) -> tuple[list[Solid], list[Solid] | None]:
        key = tuple(joints)
        if key not in self._placed:
            self._placed[key] = (
                _solids_at(self.spec, self.medians, joints),
                _nudged_solids(self.spec, self.medians, joints),
            )
        return self._placed[key]


def assemble_parts(spec: StudySpec, scope: Scope, at_medians: MedianParts) -> Assembly:
    drawing: AssemblyModel = parse(AssemblyModel, spec.model, scope, "model")
    joints = _joint_parts(drawing, spec, scope)
    built = drawing.build(joints, *at_medians.solids(joints))
    if not joints and not spec.joints:
        raise InputError("model.parts: none is of a solder or a sinter, so there is no joint; add one")
    model = with_study_joints(built.model, spec)
    assembly = assemble_model(model, materials_of(model, spec, scope, Units()), Units(), drawing.initial_temperature)
    dimensions = _dimensions(drawing, built.solids)
    return replace(assembly, dimensions=dimensions, built=built)
