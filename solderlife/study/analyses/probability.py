"""One reliability analysis of a study: its trained surrogate and its probabilities."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

from ...errors import InputError, SolverError
from ...reliability.answers.methods import Methods
from ...reliability.estimators.figures import Figures
from ...reliability.fatigue.law import FatigueLaw
from ...reliability.learning.adaptive import train_adaptively
from ...reliability.learning.fixed_designs import train_on_central_composite, train_on_maximin
from ...reliability.learning.input_space import InputSpace
from ...reliability.learning.training import Training
from ...reliability.life_model import LifeModel
from ...reliability.surrogates.emulator import Design, Emulator, Point
from ...reliability.surrogates.regressions import require_scikit_learn
from ...reliability.threads import one_thread
from ..budget.comparing import Comparer
from ..budget.mesh_correction import MeshCorrection, correct_for_mesh
from ..models.definition import Definition
from ..runs.experiments import FeExperiments
from ..runs.outputs import equivalent_outputs, with_effective_counts
from ..runs.session import RunTicket, Session
from .calibration import calibrated, calibrated_laws

_TRAINERS = {"adaptive": train_adaptively, "central-composite": train_on_central_composite, "maximin": train_on_maximin}


@dataclass
class Analysis:
    definition: Definition
    training: Training
    other_laws: dict[str, FatigueLaw]
    tickets: dict[Point, RunTicket]
    correction: MeshCorrection | None = None

    @cached_property
    def methods(self) -> Methods:
        return Methods(self.training)

    @cached_property
    def figures(self) -> tuple[dict[str, dict[str, Figures]], dict[str, Figures]]:
        return self.methods.figures()

    @property
    def laws(self) -> dict[str, FatigueLaw]:
        """By joint."""
        model = self.training.model
        return {name: model.laws[joint.law] for name, joint in model.joints.items()}

    def emulator_for(self, model: LifeModel) -> Emulator:
        """Surrogates on the same runs, for another law or target."""
        outputs = {point: equivalent_outputs(model, ticket) for point, ticket in self.tickets.items()}
        solved = {point: metrics for point, metrics in outputs.items() if metrics}
        emulator = replace(self.training, outputs=model.outputs()).fitted(solved)
        return emulator.times(self.correction.factors) if self.correction else emulator


def _require_damage(nominal: RunTicket, model: LifeModel, other_laws: Mapping[str, FatigueLaw]) -> None:
    case, response = nominal.case, nominal.response()
    assert case is not None
    for joint in case.joints:
        if not case.dissipates(response, joint):
            raise InputError(
                f"joints.{joint}: it dissipates nothing in a cycle, so it has no life; "
                "name only joints that creep or yield"
            )
    for each in (model, *map(model.with_law, other_laws.values())):
        equivalent_outputs(each, nominal)


def analyse(definition: Definition, session: Session, purpose: str, nominal: RunTicket | None = None) -> Analysis:
    """`nominal` is the run at the medians. It shows early whether the study can succeed."""
    settings, simulation = definition.settings(), definition.simulation
    if settings.surrogate == "neural-network":
        require_scikit_learn()
    session.stage, session.probability = purpose, None
    model = definition.life_model(definition.preview, calibrated_laws(definition, session))
    if any(len(joint.connections) > 1 for joint in definition.preview.joints.values()):
        at_medians = nominal or session.submit_nominal(purpose, simulation)
        session.wait([at_medians])
        model = with_effective_counts(model, at_medians)
    first_joint = next(iter(model.joints))
    others = {
        name: calibrated(law, first_joint, simulation, session) for name, law in definition.spec.other_laws.items()
    }

    def check_nominal() -> None:
        if nominal:
            session.wait([nominal])
            _require_damage(nominal, model, others)

    outputs = partial(equivalent_outputs, model)
    experiments = FeExperiments(session, simulation, purpose, definition.identity, check_nominal, outputs)
    space = InputSpace(model, definition.valid_ranges)
    training = Training(space, settings, Design(experiments), model.outputs(), experiments.plan(settings))
    with one_thread():
        try:
            _TRAINERS[settings.design](training)
        except SolverError as error:
            finished = (ticket for ticket in experiments.tickets.values() if ticket.future.done())
            reason = next((ticket.outcome.error for ticket in finished if ticket.outcome.error), "")
            raise SolverError(str(error) if reason in str(error) else f"{error}. The first: {reason}") from None
    training.history = training.plan.history or training.history
    experiments.record(training.design.points, training.history)
    tickets = {point: experiments.tickets[point] for point in training.design.points}
    correction = correct_for_mesh(Comparer(training, session), simulation) if settings.mesh_correction else None
    return Analysis(definition, training, others, tickets, correction)
