"""What a reader of an analysis must be warned of."""

import math

from ...adapters.running.messages import warnings_of_runs
from ...reliability.answers import diagnostics
from ..life.settling import RATCHETS
from ..materials.fitted_range import tail_warnings
from ..results.solution import FOLLOW_THE_LIFE, Solution
from .probability import Analysis

_SUCH_AS = ", such as this one"


def _run_warnings(analysis: Analysis) -> list[str]:
    tolerance = analysis.definition.spec.solver.stabilisation
    found, changes, retried = [], [], 0
    horizons = dict.fromkeys(analysis.laws, analysis.training.model.target)
    unsettled = []
    from_ccx: list[list[str]] = []
    for ticket in analysis.tickets.values():
        outcome = ticket.outcome
        if outcome.response is None or ticket.case is None:
            found.append(f"The FE run{ticket.where} failed: {outcome.error}")
        else:
            changes.append(ticket.case.largest_change(outcome.response)[0])
            unsettled += ticket.case.settling_warnings(outcome.response, horizons)[:1]
            retried += outcome.response.retried
            from_ccx.append(outcome.response.warnings)
    found += warnings_of_runs(from_ccx)
    if unstable := [change for change in changes if tolerance < change < math.inf]:
        found.append(
            f"{len(unstable)} of {len(changes)} FE runs have not stabilised: their last two cycles differ by up to "
            f"{max(unstable):.1%}, over the {tolerance:.0%} allowed. {FOLLOW_THE_LIFE}"
        )
    if unsettled:
        found.append(f"In {len(unsettled)} of {len(changes)} FE runs{_SUCH_AS}: {unsettled[0]}")
    if retried:
        found.append(
            f"{retried} FE runs converged only with smaller increments, which makes the response a little less smooth."
        )
    return found


def _range_warnings(analysis: Analysis, nominal: Solution | None) -> list[str]:
    tickets = analysis.tickets.values()
    runs = [ticket.case.excursions(ticket.outcome.response) for ticket in tickets if ticket.case]
    at_medians = nominal.case.excursions(nominal.response) if nominal else []
    return tail_warnings(runs, told=[*analysis.definition.preview.excursions(), *at_medians])


def analysis_warnings(analysis: Analysis, nominal: Solution | None = None) -> list[str]:
    """Those of the `nominal` run, at the medians, are not repeated."""
    training, (joints, _) = analysis.training, analysis.figures
    return [
        *_run_warnings(analysis),
        *_range_warnings(analysis, nominal),
        *diagnostics.warnings(training, diagnostics.surrogate_fits(training), joints),
    ]


def with_one_ratchet(warnings: list[str]) -> list[str]:
    """The medians, the other runs, a test and each scenario may all ratchet. The first warning then names the rest."""
    ratchets = [warning for warning in warnings if RATCHETS in warning]
    if len(ratchets) < 2:
        return warnings
    first, *others = ratchets
    origins = [other.partition(RATCHETS)[0].removesuffix(": ").removesuffix(_SUCH_AS) for other in others]
    places = "; ".join(origin.removeprefix("In ") for origin in origins)
    whole = f"{first} It is also seen in: {places}."
    return [whole if warning == first else warning for warning in warnings if warning not in others]
