"""Lets ccx read a deck without solving it, so that `check` finds what only ccx can object to."""

import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

from ...errors import InputError
from ..decks.cards import new_card, parse_cards, split_steps, write_cards
from ..solver.executable import Solver
from ..solver.process import run_process
from .messages import read_messages

# What ccx does once it has read the deck is of no interest here.
_PATIENCE = 30.0
# It may even crash, and the warnings that it has not written out by then would be lost.
_UNBUFFERED = {"GFORTRAN_UNBUFFERED_PRECONNECTED": "y"}
_OF_READING = ("ERROR reading", "ERROR in calinput", "ERROR in gen3d", "ERROR in allocation", "ERROR in cascade")


def rehearse(solver: Solver, deck: str, path: Path) -> None:
    """ccx reads a step only when it has solved the one before, so this covers the model and the first step."""
    model, (first, *_) = split_steps(parse_cards(deck))
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        cards = [*model, *first[:-1], new_card("NO ANALYSIS"), first[-1]]
        (folder / "read.inp").write_text(write_cards(cards), encoding="utf-8")
        with suppress(subprocess.TimeoutExpired):
            run_process(
                [str(solver.executable), "-i", "read"], folder, folder / "read.log", _PATIENCE, settings=_UNBUFFERED
            )
        messages = read_messages((folder / "read.log").read_text(errors="replace"))
    errors = [error for error in messages.errors if any(start in error for start in _OF_READING)]
    if objections := [*errors, *messages.ignored_input]:
        raise InputError(f"{path}: cannot run, as ccx cannot read it; correct this: {' '.join(objections[:4])}")
