"""Refuses strains that no joint survives, which small-strain theory computes without complaint."""

from collections.abc import Sequence
from pathlib import Path

from ...errors import InputError
from ..decks.findings import LARGE_STRAIN, Finding
from ..job import CcxResponse

# From here on, a change of shape matters that the theory leaves out.
_DOUBTFUL_STRAIN = 0.2
_ABSURD_STRAIN = 1.0


def _largest_strain(response: CcxResponse) -> float:
    """ccx's own materials print no net strain, so theirs is what accumulates in one step."""
    of_ccx = [history for history in response.regions.values() if history.temperature is None]
    return max([response.largest_strain, *(strain for history in of_ccx for strain in history.strain)])


def refuse_absurd_strain(response: CcxResponse, findings: Sequence[Finding], files: Sequence[Path]) -> None:
    is_accepted = any(finding.kind == "accepted" and LARGE_STRAIN in finding.message for finding in findings)
    strain = _largest_strain(response)
    if strain > _ABSURD_STRAIN and not is_accepted:
        remedy = f' For a test of a law, pass --accept {LARGE_STRAIN}, or put accept = ["{LARGE_STRAIN}"] in [model].'
        raise InputError(
            f"{files[0] if files else 'model'}: an inelastic strain reaches {strain:,.0%}, far beyond small-strain "
            "theory. The joint collapses: a load is above its limit load, or creeps it apart. Check the loads, the "
            f"supports and the units.{remedy * bool(files)}"
        )


def strain_warnings(response: CcxResponse) -> list[str]:
    if response.largest_strain <= _DOUBTFUL_STRAIN:
        return []
    return [
        f"An element's net inelastic strain reaches {response.largest_strain:.0%}. The laws are for small strains, "
        "so the result there is rough; check the loads."
    ]
