"""A model under its loading at one value of each variable: its job, and how to read that job's response."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..._units import Units
from ...adapters.decks.findings import Finding
from ...adapters.decks.flat_deck import Instance
from ...adapters.job import CcxJob, CcxResponse, RegionHistory
from ...adapters.results.absurdity import refuse_absurd_strain
from ...calculix_models.geometry.model import Joint
from ...calculix_models.loading.profiles import PowerCycle, Profile
from ...calculix_models.loading.timeline import Cycling, Timeline
from ...errors import InputError
from ...reliability.fatigue.law import FatigueLaw
from ...reliability.fatigue.laws.base import drawn
from ..conditions.junction import SolvedPowerCycle, solved_power_cycle
from ..life.cycles import Cycle, read_cycles
from ..life.interpolation import course_through
from ..life.life_course import JointDamage, LifeCourse
from ..life.mission_course import mission_course
from ..life.settling import RATCHETS, Settling
from ..materials.fitted_range import Excursion, FittedRange, planned_excursions, range_warnings, solved_excursions
from ..missions.mission_log import MissionEffect
from ..missions.mission_run import MissionRun


@dataclass(frozen=True)
class LoadCase:
    job: CcxJob
    joints: dict[str, Joint]
    cyclings: list[Cycling] = field(default_factory=list)
    units: Units | None = None
    """None for a bare deck."""
    timeline: Timeline | None = None
    step_names: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    instances: list[Instance] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    strain_limit: float | None = None
    mission: MissionRun | None = None
    profiles: list[Profile] = field(default_factory=list)
    fitted_ranges: tuple[FittedRange, ...] = ()

    @property
    def counted(self) -> list[Cycling]:
        """Those with a `per_sequence`, or else the last."""
        return [cycling for cycling in self.cyclings if cycling.per_sequence] or self.cyclings[-1:]

    @property
    def follows_life(self) -> bool:
        return any(cycling.numbers for cycling in self.counted)

    def check(self, response: CcxResponse) -> None:
        refuse_absurd_strain(response, self.findings, self.files)
        if self.strain_limit and response.largest_strain > self.strain_limit:
            raise InputError(
                f"{self.files[0]}: under NLGEOM the inelastic strain reaches {response.largest_strain:.1%}, and "
                f"solderlife's laws hold to {self.strain_limit:.0%}. To take the result all the same, pass --accept "
                'nlgeom, or put accept = ["nlgeom"] in [model].'
            )

    def excursions(self, response: CcxResponse | None = None) -> list[Excursion]:
        """Out of the laws' fitted temperatures. Without a response, those that are known before the run."""
        fits, units = self.fitted_ranges, self.units or Units()
        solved = solved_excursions(fits, self.timeline, self.cyclings, response, units) if response else []
        return planned_excursions(fits, self.timeline) + solved

    def range_warnings(self, response: CcxResponse | None = None) -> list[str]:
        """Those that are known before the run read the same after it."""
        planned = self.excursions()
        further = [excursion for excursion in self.excursions(response) if excursion not in planned]
        return range_warnings(planned) + range_warnings(further)

    def governing(self, response: CcxResponse, joint: str, windows: Sequence[tuple[int, int]] = ()) -> str:
        """The region that dissipates most in these windows of steps; by default, in the last counted cycles."""
        windows = windows or [cycling.windows[-1] for cycling in self.counted] or [(1, len(response.times))]

        def dissipation(region: str) -> float:
            return sum(sum(response.regions[region].energy[first - 1 : last]) for first, last in windows)

        return max(self.joints[joint].regions, key=dissipation)

    def history(self, response: CcxResponse, joint: str) -> RegionHistory:
        return response.regions[self.governing(response, joint)]

    def cycles(self, response: CcxResponse, joint: str, cycling: Cycling) -> list[Cycle]:
        """Over a whole life the most loaded region can change, so each cycle then has its own."""

        def history_in(window: tuple[int, int]) -> RegionHistory:
            return response.regions[self.governing(response, joint, [window] if cycling.numbers else ())]

        return read_cycles(self.job, response, cycling, history_in)

    def dissipates(self, response: CcxResponse, joint: str) -> bool:
        """In a cycle that counts. Over a whole life, so do those before a joint shakes down.

        A mission is known only by its last repeat.
        """
        for cycling in self.counted:
            cycles = self.cycles(response, joint, cycling)
            counting = cycles if cycling.numbers and not self.mission else cycles[-1:]
            if any(cycle.energy > 0 for cycle in counting):
                return True
        return False

    def metrics(self, cycle: Cycle, cycling: Cycling) -> dict[str, float]:
        return cycle.metrics(self.units or Units(), cycling.dwell_time)

    def course(self, response: CcxResponse, joint: str, cycling: Cycling) -> LifeCourse:
        """With a given number of cycles, the last stands for all."""
        cycles, per_sequence = self.cycles(response, joint, cycling), cycling.per_sequence or 1.0
        metrics = [self.metrics(cycle, cycling) for cycle in cycles]
        if not cycling.numbers:
            return LifeCourse.constant(metrics[-1], per_sequence)
        return course_through([cycle.number for cycle in cycles], metrics, per_sequence)

    def settling(self, response: CcxResponse, joint: str, cycling: Cycling) -> Settling | None:
        """None unless the profile is followed through the life."""
        return Settling.of(self.cycles(response, joint, cycling)) if cycling.numbers else None

    def damage(self, response: CcxResponse, joint: str, law: FatigueLaw, values: Mapping[str, float]) -> JointDamage:
        courses = [self.course(response, joint, cycling) for cycling in self.counted]
        if effect := self.mission_effect(response, joint):
            courses = [mission_course(courses[0], effect, law, values)]
        return JointDamage(courses, law, values)

    def power_cycles(self, response: CcxResponse) -> dict[int, SolvedPowerCycle]:
        """By the place of their profile."""
        if self.timeline is None or self.units is None:
            return {}
        solved = {
            cycling.place: solved_power_cycle(self.timeline, cycling, response, self.units)
            for cycling in self.cyclings
            if isinstance(self.profiles[cycling.place], PowerCycle)
        }
        return {place: cycle for place, cycle in solved.items() if cycle}

    def effective_count(
        self, response: CcxResponse, joint: str, law: FatigueLaw, values: Mapping[str, float], horizon: float = 0.0
    ) -> float:
        """How many connections, all loaded like the worst, would be as likely to crack by the horizon as the joint's.

        A connection's hazard goes as its damage to the power of the Weibull shape. The horizon is by default the life.
        """
        whole = self.joints[joint]
        if len(whole.connections) < 2 or law.weibull_shape is None:
            return whole.count
        worst = self.damage(response, joint, law, values)
        horizon, shape, count = horizon or worst.life, drawn(law.weibull_shape, values), 0.0
        for connection in whole.connections:
            alone = replace(self, joints={joint: Joint(connection.regions)})
            if alone.dissipates(response, joint):
                share = alone.damage(response, joint, law, values).after(horizon) / worst.after(horizon)
                count += connection.count * share**shape
        return count or whole.count

    def mission_effect(self, response: CcxResponse, joint: str) -> MissionEffect | None:
        if self.mission is None:
            return None
        last = self.cycles(response, joint, self.counted[0])[-1]
        return self.mission.effect(self.history(response, joint), self.metrics(last, self.counted[0]))

    def energy(self, response: CcxResponse, joint: str, law: FatigueLaw | None, values: Mapping[str, float]) -> float:
        """The constant energy of one counted cycle or sequence that would give the same life, in the deck's units.

        With no law it is that of the last cycle, and with no cycle that of the whole run.
        """
        if not self.cyclings:
            return sum(self.history(response, joint).energy)
        megapascals = (self.units or Units()).megapascals
        if effect := self.mission_effect(response, joint):
            last = effect.spectrum.energy / megapascals
        else:
            last = sum((c.per_sequence or 1) * self.cycles(response, joint, c)[-1].energy for c in self.counted)
        if law is None or not self.follows_life:
            return last

        damage = self.damage(response, joint, law, values)
        equivalents = [metrics["energy"] for metrics in damage.equivalents(damage.life)]
        if effect:  # its course is of like cycles, so only the change over the life carries over
            return float(last * equivalents[0] / damage.courses[0].metrics["energy"][-1])
        profiles = zip(damage.courses, equivalents, strict=True)
        return sum(course.per_sequence * energy for course, energy in profiles) / megapascals

    def largest_change(self, response: CcxResponse) -> tuple[float, str]:
        """Of any joint's energy between the last two cycles, and that joint. It is infinite after one cycle.

        A profile that is followed through the life needs no stable cycle, and is left out.
        """
        changes = [
            (self.cycles(response, joint, cycling)[-1].change, joint)
            for joint in self.joints
            for cycling in self.counted
            if not cycling.numbers
        ]
        return max(
            ((float("inf") if change is None else change, joint) for change, joint in changes), default=(0.0, "")
        )

    def settling_warnings(self, response: CcxResponse, lives: Mapping[str, float]) -> list[str]:
        """`lives` are by joint, in counted cycles or sequences. Of several ratchets, the fastest is told."""
        found, ratchets = [], dict[str, float]()
        for cycling in self.counted:
            for joint in self.joints:
                life = lives[joint] * (cycling.per_sequence or 1) if joint in lives else None
                if settling := self.settling(response, joint, cycling):
                    warnings = settling.warnings(joint, life)
                    found += warnings
                    ratchets |= {warning: settling.ratchet for warning in warnings if RATCHETS in warning}
        slower = sorted(ratchets, key=ratchets.__getitem__)[:-1]
        return [warning for warning in dict.fromkeys(found) if warning not in slower]
