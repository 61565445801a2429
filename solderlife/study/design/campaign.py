"""The analyses of several designs, on one runner and with one count of their FE runs."""

from collections.abc import Callable, Mapping
from concurrent.futures import Future
from dataclasses import replace
from typing import Any

from ...adapters.running.runner import Runner, RunOutcome
from ..input.dotted import with_dotted
from ..models.definition import Definition
from ..results.record import RunCounts
from ..runs.session import Progress, RunTicket, Session


def design_study(base: Definition, changes: Mapping[str, Any], **dropped: Any) -> Definition:
    """The study as `run --set` reads it, without the follow-ups that cost analyses of their own.

    Its table is left whole, so that it shares its record in the store with that `run`.
    """
    definition = Definition(with_dotted(base.table, changes), base.path)
    settings = definition.settings()
    if settings.error_budget is False:  # an empty budget costs no FE run, and still gives an interval
        settings = settings.model_copy(update={"error_budget": []})
    kept = {"reliability": settings, "scenarios": {}, "inverse": []}
    definition.spec = definition.spec.model_copy(update=kept | dropped)
    definition.check_whole()
    return definition


def submit_nominal(definition: Definition, session: Session) -> RunTicket:
    """As `run` asks for it."""
    return session.submit_nominal("study", definition.simulation, detailed=True)


class Campaign:
    """Each design has its own session: two designs may share a deck, and yet read its response differently."""

    def __init__(self, runner: Runner, progress: Callable[[Progress], None] | None) -> None:
        self.runner, self._progress = runner, progress
        self._sessions: list[Session] = []
        self._seen: set[Future[RunOutcome]] = set()
        self._solved = 0
        self._statuses: dict[object, str] = {}

    def session(self, title: str) -> Session:
        def report(state: Progress) -> None:
            if self._progress:
                stage = title if state.stage in ("", "study") else f"{title}, {state.stage}"
                self._progress(replace(state, stage=stage, **dict(self.counts())))

        self._sessions.append(Session(self.runner, report))
        return self._sessions[-1]

    def counts(self) -> RunCounts:
        """A run counts as reused only if it was stored before the campaign."""
        for session in self._sessions:
            for key, ticket in session.tickets.items():
                if ticket.future not in self._seen and ticket.future.done():
                    self._seen.add(ticket.future)
                    self._count(key, ticket.outcome)
        statuses = list(self._statuses.values())
        return RunCounts(solved=self._solved, reused=statuses.count("reused"), failed=statuses.count("failed"))

    def _count(self, key: object, outcome: RunOutcome) -> None:
        if outcome.response is None:
            self._statuses[key] = "failed"
        elif outcome.reused:
            self._statuses.setdefault(key, "reused")
        else:
            self._statuses[key] = "solved"
            self._solved += 1
