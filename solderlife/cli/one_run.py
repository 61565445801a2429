"""Commands for one FE run."""

from pathlib import Path
from typing import Annotated

import typer

from .options import Accept, Dialect, GlobalModel, Out, Sets


def check(
    file: Path,
    values: Sets = None,
    accept: Accept = None,
    dialect: Dialect = "auto",
    global_model: GlobalModel = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Draw the model into this folder.")] = None,
) -> None:
    """Validate a study or a deck, and say what would run and for how long, without solving."""
    from ..report.terminal.checking import listing_refusals, print_check
    from ..study.command_input import read_input

    with listing_refusals():
        print_check(read_input(file, values or [], dialect, accept or [], global_model=global_model), out)


def solve(
    file: Path,
    out: Out,
    values: Sets = None,
    joint: Annotated[
        list[str] | None, typer.Option(metavar="SET", help="An element set of a bare deck to average over.")
    ] = None,
    accept: Accept = None,
    dialect: Dialect = "auto",
    timeout: Annotated[float | None, typer.Option(metavar="SECONDS", min=0.001, help="For one call of ccx.")] = None,
    global_model: GlobalModel = None,
) -> None:
    """One FE run of a study, with its variables at their medians, or of a bare deck."""
    from ..report import console
    from ..report.folders import require_room_for_solve, save
    from ..study.command_input import read_input, solve_input

    given = read_input(file, values or [], dialect, accept or [], timeout, global_model)
    require_room_for_solve(given, out)
    with console.live_progress() as progress:
        solution = solve_input(given, joint or [], progress)
    save(solution, out)
    console.print_solution(solution, out)
