"""The command line. Each command imports what it needs, so that --help and `example` answer at once."""

import atexit
import gc
import os
import signal
import sys
from typing import Annotated, Any

import typer

from .. import __version__
from ..errors import InputError, SolderlifeError
from . import calibrating, choosing, describing, materials, one_run, study, upkeep, verifying

_PLAIN: dict[str, Any] = {
    "no_args_is_help": True,
    "add_completion": False,
    "rich_markup_mode": None,
    "pretty_exceptions_enable": False,
}
app = typer.Typer(**_PLAIN)
solver = typer.Typer(help="Build ccx, or describe it.", **_PLAIN)
store = typer.Typer(help="See the size of the run store, or prune it.", **_PLAIN)
app.add_typer(solver, name="solver")
app.add_typer(store, name="store")

app.command()(describing.example)
app.command()(one_run.check)
app.command()(one_run.solve)
app.command()(study.run)
app.command()(calibrating.calibrate)
app.command()(choosing.sweep)
app.command()(choosing.optimise)
app.command()(verifying.compare)
app.command()(verifying.validate)
app.command()(materials.materials)
app.command()(describing.schema)
solver.command()(upkeep.install)
solver.command("info")(upkeep.solver_info)
store.command("info")(upkeep.store_info)
store.command()(upkeep.prune)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"solderlife {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """The probability that a solder joint cracks before its target life, and what to change."""


def _dispatch(words: list[str]) -> None:
    """A command's help goes straight to it. On the usual way, typer imports pydantic to read --version."""
    commands = getattr(typer.main.get_command(app), "commands", {}) if words[-1:] == ["--help"] else {}
    if commands and words[0] in commands:
        commands[words[0]].main(words[1:], prog_name=f"solderlife {words[0]}")
    else:
        app(prog_name="solderlife")


def main() -> None:
    # Imports make many objects and no garbage. Searching them, then and at the end, took a fifth of a short command.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # Our matrices are small, and each thread that NumPy's, SciPy's and OpenTURNS's BLAS start spins for a while.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # pydantic would read the metadata of every installed package to look for plugins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    # A batch system's SIGTERM then ends the solvers as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    try:
        _dispatch(sys.argv[1:])
    except SolderlifeError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except ValueError as error:
        from pydantic import ValidationError

        from .._problems import explain

        if not isinstance(error, ValidationError):
            raise
        print(f"error: {explain(error)}", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        remedy = "free some space ('solderlife store prune' may help)" if error.errno in (27, 28, 122) else "mend that"
        print(f"error: {error}; {remedy} and run again. Finished FE runs are kept.", file=sys.stderr)
        sys.exit(1)
