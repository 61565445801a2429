"""From a study and one value of each variable to the job that ccx runs."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from ..._schema import Scope, entry
from ...calculix_models.loading.logged import LoggedProfile
from ...calculix_models.loading.profiles import Profile
from ...calculix_models.loading.timeline import Timeline, chain
from ...errors import InputError
from ...reliability.variables import RandomVector
from ..input.spec import StudySpec
from ..missions.mission_log import MissionLog
from ..missions.mission_run import MissionRun
from ..missions.reading import check_place_of_mission, mission_log, read_profile
from .assembly import Assembly, assemble_built_in
from .cases import cycles_of_life, with_loading, with_own_steps
from .load_case import LoadCase
from .parts_assembly import MedianParts, assemble_parts

# In standard deviations: how far out a variable is tried, and in how many halvings its limit is found.
_VALID_REACH = 5.0
_HALVINGS = 10
_USUAL_REACH = 3.0
_LEAST_REACH = 0.1


@dataclass(frozen=True)
class Nominal:
    """The study at its medians."""

    assembly: Assembly
    profiles: list[Profile]
    inputs: list[str]
    """The variables that the FE model depends on."""
    brazing_is_shared: bool


@dataclass(frozen=True)
class _Trial:
    """What became of the model with one variable off its median."""

    obstacle: str | None = None
    """Why no model exists there."""
    is_remeshed: bool = False


class Simulation:
    def __init__(self, spec: StudySpec, folder: Path, vector: RandomVector, loading: Sequence[dict[str, Any]]) -> None:
        self.spec, self.folder, self.vector, self.loading = spec, folder, vector, loading
        self.medians = vector.medians()
        self._median_parts = MedianParts(spec, Scope(self.medians, folder))
        self._trials: dict[tuple[str, float], _Trial] = {}
        scope = Scope(self.medians, folder)
        assembly = self._assemble(scope)
        self._inputs_of_assembly = set(scope.used)
        first = self._profiles(scope, loading[:1])
        shared = not scope.used
        profiles = first + self._profiles(scope, loading)[1:]
        self.nominal = Nominal(assembly, profiles, [name for name in vector.names if name in scope.used], shared)
        check_place_of_mission(profiles)

    def _assemble(self, scope: Scope, seeks_warnings: bool = True) -> Assembly:
        """The readers of decks and meshes are many files, so only a study that needs them imports them."""
        model = self.spec.model
        if entry(model, "name") is None and entry(model, "mesh") is None:
            from .deck_assembly import assemble_deck

            return assemble_deck(self.spec, scope, keep_steps=not self.loading, seeks_warnings=seeks_warnings)
        if not self.loading:
            raise InputError('loading: is missing; add a [[loading]] table, such as profile = "atc"')
        if str(entry(model, "name")).strip().lower() == "assembly":
            return assemble_parts(self.spec, scope, self._median_parts)
        if entry(model, "name") is None:
            from .mesh_assembly import assemble_mesh

            return assemble_mesh(self.spec, scope)
        return assemble_built_in(self.spec, scope)

    def assembly_at(self, values: Mapping[str, float], seeks_warnings: bool = True) -> Assembly:
        """Variables that `values` leaves out stand at their medians."""
        if self._are_medians(values, self._inputs_of_assembly):
            return self.nominal.assembly
        return self._assemble(Scope(self.medians | dict(values), self.folder), seeks_warnings)

    def _are_medians(self, values: Mapping[str, float], names: Iterable[str]) -> bool:
        return all(values[name] == self.medians[name] for name in names if name in values)

    def _profiles(self, scope: Scope, loading: Sequence[dict[str, Any]]) -> list[Profile]:
        return [read_profile(table, scope, f"loading[{number}]") for number, table in enumerate(loading, 1)]

    @cached_property
    def mission(self) -> MissionLog | None:
        return mission_log(self.nominal.profiles)

    def _timeline(self, assembly: Assembly, profiles: list[Profile], like: Timeline | None) -> Timeline:
        return chain(
            profiles,
            assembly.initial_temperature,
            assembly.freezing_points,
            cycles_of_life(assembly, self.spec.solver),
            self.spec.solver.increment_factor,
            like,
        )

    @cached_property
    def _nominal_timeline(self) -> Timeline:
        return self._timeline(self.nominal.assembly, self.nominal.profiles, None)

    @cached_property
    def _nominal_case(self) -> LoadCase:
        return self._case_of(self.nominal.assembly, {})

    def case(self, values: Mapping[str, float], detailed: bool = False, seeks_warnings: bool = True) -> LoadCase:
        """Variables that `values` leaves out stand at their medians.

        A study tells a deck's warnings once, at the medians, so its samples need not seek them.
        """
        is_nominal = self._are_medians(values, self.nominal.inputs)
        case = self._nominal_case if is_nominal else self._case_of(self.assembly_at(values, seeks_warnings), values)
        return replace(case, job=replace(case.job, detailed=detailed))

    def _case_of(self, assembly: Assembly, values: Mapping[str, float]) -> LoadCase:
        scope, nominal = Scope(self.medians | dict(values), self.folder), self.nominal
        if assembly.own_deck:
            case = with_own_steps(assembly, self.spec.solver)
        else:
            profiles = self._profiles(scope, self.loading)
            timeline = self._timeline(assembly, profiles, self._nominal_timeline)
            case = with_loading(assembly, self.spec.solver, timeline, nominal.brazing_is_shared)
            case = replace(case, profiles=profiles)
            if self.mission:
                case = replace(case, mission=MissionRun(self.mission, timeline, assembly.body.units))
        logs = [profile.file for profile in nominal.profiles if isinstance(profile, LoggedProfile) and profile.file]
        return replace(case, files=case.files + logs)

    def _trial(self, name: str, score: float) -> _Trial:
        if (name, score) not in self._trials:
            values, is_remeshed = {name: float(self.vector.at_score(name, score))}, False
            try:
                assembly = self.assembly_at(values, seeks_warnings=False)
                is_remeshed = assembly.built is not None and assembly.built.is_remeshed
                self._case_of(assembly, values)
                self._trials[name, score] = _Trial(None, is_remeshed)
            except InputError as error:
                self._trials[name, score] = _Trial(str(error).partition("\n")[0], is_remeshed)
        return self._trials[name, score]

    def _trial_within_reach(self, name: str, score: float) -> _Trial:
        """If the mesh of the medians moves all the way to the end of the variable's range, it also moves less far."""
        farthest = self._trial(name, math.copysign(_VALID_REACH, score))
        return self._trial(name, score) if farthest.obstacle or farthest.is_remeshed else farthest

    def remeshing_warnings(self) -> list[str]:
        """For each variable whose usual values change an assembly so much that it needs a mesh of another topology."""
        names = self.nominal.inputs if self.nominal.assembly.built else []
        return [
            f"variables.{name}: within {_USUAL_REACH:g} standard deviations it changes which edges of the parts meet "
            "or pass each other. The mesh is then made anew, and the energy can jump by the mesh's error."
            for name in names
            if any(self._trial_within_reach(name, score).is_remeshed for score in (-_USUAL_REACH, _USUAL_REACH))
        ]

    def _is_possible(self, name: str, score: float) -> bool:
        return self._trial(name, score).obstacle is None

    def check_variables_can_move(self) -> None:
        """As when one of two stacks under the same plate has a random height."""
        for name in self.nominal.inputs if self.nominal.assembly.built else []:
            obstacle = self._trial_within_reach(name, -_LEAST_REACH).obstacle
            if obstacle and self._trial_within_reach(name, _LEAST_REACH).obstacle:
                raise InputError(
                    f"variables.{name}: the parts fit only at its median, so it cannot scatter; use it in every part "
                    f"that must move with it. Just below the median: {obstacle}"
                )

    def _last_possible(self, name: str, farthest: float) -> float:
        """The variable's value, on the way from its median to this score. It is infinite if all the way is possible."""
        if self._is_possible(name, farthest):
            return math.copysign(math.inf, farthest)
        good, bad = 0.0, farthest
        for _ in range(_HALVINGS):
            middle = (good + bad) / 2
            good, bad = (middle, bad) if self._is_possible(name, middle) else (good, middle)
        return float(self.vector.at_score(name, good))

    def valid_ranges(self) -> dict[str, tuple[float, float]]:
        """For each variable that can make the model impossible, the values that do not, with the others at their
        medians.
        """
        ranges = {
            name: (self._last_possible(name, -_VALID_REACH), self._last_possible(name, _VALID_REACH))
            for name in self.nominal.inputs
        }
        return {name: limits for name, limits in ranges.items() if limits != (-math.inf, math.inf)}
