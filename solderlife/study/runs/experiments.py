"""The FE model as the reliability layer calls it, and the record that lets an analysis repeat and resume."""

import hashlib
import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from ...adapters.store.entries import read_entry, write_entry
from ...errors import InputError
from ...reliability.learning.training import TrainingPlan
from ...reliability.settings import Settings
from ...reliability.surrogates.emulator import Output, Point
from ..models.simulation import Simulation
from .session import RunTicket, Session

# Older runs beyond these add nothing to a surrogate but its cost.
_MOST_INHERITED = 300
# Raise it when the stopping rule changes, so that a finished analysis may go on to meet the new one.
_RULE = 2


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode()).hexdigest()[:24]


class FeExperiments:
    def __init__(
        self,
        session: Session,
        simulation: Simulation,
        purpose: str,
        table: Mapping[str, Any],
        check: Callable[[], None],
        outputs: Callable[[RunTicket], dict[Output, float] | None],
    ) -> None:
        """`table` is the study file's content: the same one repeats the same analysis.

        `check` runs before each wait, and raises if the analysis cannot succeed.
        `outputs` gives what the surrogates learn of a run, or None if it failed.
        """
        self._check, self._outputs = check, outputs
        self.session, self.simulation, self.purpose = session, simulation, purpose
        self.tickets: dict[Point, RunTicket] = {}
        self._pending: list[Point] = []
        self._failed: list[Point] = []
        self._plan: TrainingPlan | None = None
        # The slow runs that each round went on without. A resumed analysis does the same, and so meets its runs again.
        self._left_behind: list[list[Point]] = []
        self._round = 0
        spec, inputs, nominal = simulation.spec, simulation.nominal.inputs, simulation.case({})
        family = _digest([spec.model, spec.materials, simulation.loading, inputs, spec.solver.increment_factor])
        classes = simulation.mission.counted.classes.tolist() if simulation.mission else None
        identity = _digest([table, session.runner.key(nominal.job), classes, _RULE])
        self._record: Path = session.runner.store.folder / "analyses" / family / f"{identity}.json"

    def _values(self, point: Point) -> dict[str, float]:
        return dict(zip(self.simulation.nominal.inputs, point, strict=False))

    def _inherited(self) -> list[Point]:
        """The stored runs, and those that failed. These are tried again, and mark the unknown if they fail again."""
        others = [record for path in sorted(self._record.parent.glob("*.json")) if (record := read_entry(path))]
        failed = dict.fromkeys(tuple(point) for other in others for point in other.get("failed", []))
        known = dict.fromkeys(tuple(point) for other in others for point in other["points"])
        offered = list(known)[:_MOST_INHERITED]
        stored = [point for point in offered if self.session.is_stored(self.simulation, self._values(point))]
        return list(dict.fromkeys([*stored, *failed]))

    def plan(self, settings: Settings) -> TrainingPlan:
        """The first time, it inherits the runs of other analyses of this FE model. That choice is then kept."""
        runner = self.session.runner
        if record := read_entry(self._record):
            points = record["points" if record["finished"] else "start"]
            self._plan = TrainingPlan(
                list(map(tuple, points)),
                record["batch_size"],
                record["finished"],
                record.get("history", []),
                inherited=list(map(tuple, record["start"])),
            )
            if not record["finished"]:
                self._left_behind = [list(map(tuple, slow)) for slow in record.get("left_behind", [])]
            self._record.touch()
            return self._plan
        # One and two jobs share a batch size, and so give the same numbers.
        most = max(2, settings.max_runs // 3) if runner.executor else 4
        self._plan = TrainingPlan(
            self._inherited() if settings.design == "adaptive" else [],
            settings.batch_size or min(max(runner.jobs, 2), most),
        )
        self.record(self._plan.start)
        return self._plan

    def record(self, points: list[Point], history: list[dict[str, float]] | None = None) -> None:
        """With its history, the analysis is finished."""
        if self._plan and not self._plan.finished:
            content = {
                "start": self._plan.start,
                "batch_size": self._plan.batch_size,
                "points": points,
                "failed": self._failed,
                "left_behind": self._left_behind,
                "finished": bool(history),
                "history": history or [],
            }
            write_entry(self._record, content)

    def submit(self, points: list[Point]) -> None:
        for point in points:
            values = self._values(point)
            try:
                case = self.simulation.case(values, seeks_warnings=False)
                self.tickets[point] = self.session.submit(self.purpose, case, values)
            except InputError as error:
                self.tickets[point] = self.session.refuse(self.purpose, values, error)
        self._pending += points
        self.record(list(self.tickets))

    def _wait_for_a_round(self) -> list[Point]:
        """Returns the points that it leaves behind."""
        if self._round < len(self._left_behind):
            slow = [point for point in self._pending if point in self._left_behind[self._round]]
            self.session.wait([self.tickets[point] for point in self._pending if point not in slow])
        else:
            on_a_cluster = self.session.runner.executor is not None
            self.session.wait([self.tickets[point] for point in self._pending], leave_slow_ones=on_a_cluster)
            slow = [point for point in self._pending if not self.tickets[point].future.done()]
            self._left_behind.append(slow)
        self._round += 1
        return slow

    def collect(self) -> dict[Point, dict[Output, float] | None]:
        self._check()
        slow = self._wait_for_a_round()
        done = [point for point in self._pending if point not in slow]
        self._pending = slow
        results = {point: self._outputs(self.tickets[point]) for point in done}
        if failed := [point for point, outputs in results.items() if outputs is None]:
            self._failed += failed
            self.record(list(self.tickets))
        return results

    def report(self, probability: float) -> None:
        self.session.probability = probability
        self.session.report()
