"""The FE runs of one call: each is asked for once, counted, and listed."""

import logging
import time
from collections.abc import Callable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, replace
from typing import Any

from ...adapters.job import CcxResponse
from ...adapters.running.runner import Runner, RunOutcome
from ...adapters.solver.build import BuildProgress
from ...errors import InputError, SolverError
from ...reliability.fatigue.law import FatigueLaw
from ..models.load_case import LoadCase
from ..models.simulation import Simulation

# On a cluster, once half of a batch is back, the rest get this share of the time so far.
PATIENCE = 0.25
# A shorter wait is not worth a result that depends on timing.
LEAST_PATIENCE_SECONDS = 5.0


@dataclass(frozen=True)
class Progress:
    stage: str = ""
    solved: int = 0
    reused: int = 0
    failed: int = 0
    probability: float | None = None
    """The system's, on the surrogate so far."""
    build: tuple[int, int] | None = None
    """Files compiled and in all, while ccx is being built."""
    waiting_for: str = ""
    """What keeps a cluster from going on, such as "a worker; the scheduler at ... has none"."""


def building(progress: Callable[[Progress], None] | None) -> BuildProgress | None:
    return (lambda done, total: progress(Progress("building ccx", build=(done, total)))) if progress else None


def logging_waits() -> Callable[[Progress], None]:
    """The listener of a caller who gives none. A study that cannot go on must not be silent."""
    last = ""

    def listen(state: Progress) -> None:
        nonlocal last
        if state.waiting_for not in ("", last):
            logging.getLogger("solderlife").warning("solderlife is waiting for %s", state.waiting_for)
        last = state.waiting_for

    return listen


@dataclass
class RunTicket:
    """A load case that was asked for, with what it is for. Its outcome may still be to come."""

    purpose: str
    values: Mapping[str, float]
    case: LoadCase | None
    future: "Future[RunOutcome]"

    @property
    def outcome(self) -> RunOutcome:
        outcome = self.future.result()
        try:
            if self.case and outcome.response:
                self.case.check(outcome.response)
        except InputError as error:
            return replace(outcome, response=None, error=str(error))
        return outcome

    @property
    def where(self) -> str:
        """Such as " at e = 0.15", to follow "the FE run"."""
        values = ", ".join(f"{name} = {value:g}" for name, value in self.values.items())
        return f" at {values}" if values else ""

    def response(self) -> CcxResponse:
        """Raises if the run failed."""
        outcome = self.future.result()
        if outcome.response is None or self.case is None:
            raise SolverError(f"the FE run{self.where} failed: {outcome.error}")
        self.case.check(outcome.response)
        return outcome.response

    def energies(self, laws: Mapping[str, FatigueLaw], medians: Mapping[str, float]) -> dict[str, float]:
        """By joint, as are `laws`. Raises if the run failed."""
        response, values = self.response(), {**medians, **self.values}
        assert self.case is not None
        return {joint: self.case.energy(response, joint, laws.get(joint), values) for joint in self.case.joints}


class Session:
    def __init__(self, runner: Runner, progress: Callable[[Progress], None] | None = None) -> None:
        self.runner, self.progress = runner, progress
        self.tickets: dict[object, RunTicket] = {}
        self.stage = ""
        self.probability: float | None = None

    def submit(self, purpose: str, case: LoadCase, values: Mapping[str, float]) -> RunTicket:
        key = self.runner.key(case.job)
        known = self.tickets.get(key)
        if known is None or (case.job.detailed and known.case and not known.case.job.detailed):
            # A ticket outlives its run, and a deck can be large.
            light = (
                case
                if case.job.detailed
                else replace(case, job=replace(case.job, deck="", heat_deck=None, electrical_deck=None))
            )
            known = self.tickets[key] = RunTicket(purpose, values, light, self.runner.submit(case.job))
        return known

    def submit_nominal(self, purpose: str, simulation: Simulation, detailed: bool = False) -> RunTicket:
        """The run at the medians."""
        values = {name: simulation.medians[name] for name in simulation.nominal.inputs}
        return self.submit(purpose, simulation.case({}, detailed=detailed), values)

    def is_stored(self, simulation: Simulation, values: Mapping[str, float]) -> bool:
        try:
            return self.runner.is_stored(simulation.case(values, seeks_warnings=False).job)
        except InputError:
            return False

    def refuse(self, purpose: str, values: Mapping[str, float], error: InputError) -> RunTicket:
        """For a sample that no model can be made of."""
        future: Future[RunOutcome] = Future()
        future.set_result(RunOutcome("", None, error=f"it is physically impossible: {error}"))
        return self.tickets.setdefault(tuple(values.items()), RunTicket(purpose, values, None, future))

    def wait(self, tickets: list[RunTicket], leave_slow_ones: bool = False) -> None:
        started, deadline = time.monotonic(), float("inf")
        while pending := [ticket.future for ticket in tickets if not ticket.future.done()]:
            self.report()
            if leave_slow_ones and deadline == float("inf") and 2 * len(pending) <= len(tickets):
                deadline = time.monotonic() + max(PATIENCE * (time.monotonic() - started), LEAST_PATIENCE_SECONDS)
            a_worker_is_idle = len(pending) < self.runner.capacity
            if time.monotonic() > deadline and a_worker_is_idle:
                break
            for future in wait(pending, timeout=0.25, return_when=FIRST_COMPLETED).done:
                future.result()
        self.report()

    def finished(self) -> list[RunTicket]:
        return [ticket for ticket in self.tickets.values() if ticket.future.done()]

    def counts(self) -> dict[str, Any]:
        runs = [ticket.outcome for ticket in self.finished()]
        failed, reused = (
            sum(outcome.response is None for outcome in runs),
            sum(bool(outcome.response and outcome.reused) for outcome in runs),
        )
        return {"solved": len(runs) - failed - reused, "reused": reused, "failed": failed}

    def report(self) -> None:
        if self.progress:
            waiting_for = self.runner.cluster.waiting_for() if self.runner.cluster else ""
            self.progress(Progress(self.stage, probability=self.probability, waiting_for=waiting_for, **self.counts()))
