"""What the command line is given: a study or a bare deck, and its --set options.

`check` passes through here, so what solves, and what reads decks, is imported where it is needed.
"""

from __future__ import annotations

import re
import tomllib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._text import finite_float
from ..adapters.job import CcxJob
from ..errors import InputError
from .input.dotted import with_dotted
from .input.study_file import read_study_file, study_path
from .models.definition import Definition

if TYPE_CHECKING:
    from ..adapters.decks.translate import Translation
    from .results.solution import Solution
    from .runs.session import Progress
    from .study import Study


@dataclass(frozen=True)
class Input:
    path: Path
    content: Definition | Translation
    values: dict[str, float]
    timeout: float


def _value(text: str) -> Any:
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except ValueError:
        number = finite_float(text)
        return text if number is None else number


def _assignments(options: Sequence[str]) -> tuple[dict[str, float], dict[str, Any]]:
    """Values by plain name, and changes by dotted key."""
    values, changes = {}, {}
    for option in options:
        name, equals, text = (part.strip() for part in option.partition("="))
        if equals and "." in name:
            changes[name] = _value(text)
        elif (number := finite_float(text)) is not None and name:
            values[name] = number
        else:
            raise InputError(
                f"--set {option}: write NAME=NUMBER, with a decimal point, or a dotted key such as model.mesh=fine"
            )
    return values, changes


def _listed(text: str) -> list[str]:
    """Split at the commas that stand outside quotes and brackets."""
    items, depth = [""], 0
    for piece in re.findall(r'"[^"]*"|\'[^\']*\'|.', text, re.DOTALL):
        depth += (piece in ("[", "{")) - (piece in ("]", "}"))
        if piece == "," and depth == 0:
            items.append("")
        else:
            items[-1] += piece
    return [item.strip() for item in items]


def read_varied(options: Sequence[str]) -> dict[str, list[Any]]:
    """The --vary options. Each value is read as --set reads it."""
    varied = {}
    for option in options:
        key, _, text = (part.strip() for part in option.partition("="))
        items = _listed(text)
        if not key or not all(items):
            raise InputError(f"--vary {option}: write KEY=A,B,C, such as model.solder_thickness=0.1,0.2,0.3")
        if key in varied:
            raise InputError(f"--vary {key}: is given twice; list all its values in one")
        varied[key] = list(map(_value, items))
    return varied


def read_study(path: Path, options: Sequence[str]) -> Study:
    from .study import Study

    values, changes = _assignments(options)
    if values:
        raise InputError(
            f"--set {next(iter(values))}: `run` takes dotted keys, such as variables.{next(iter(values))}.mean"
        )
    if path.suffix.lower() in (".inp", ".cdb", ".dat", ".mac", ".ans", ".apdl"):
        raise InputError(f'{path}: `run` takes a study; write one with deck = "{path.name}" in [model], or use `solve`')
    return Study(Definition(with_dotted(read_study_file(study_path(path)), changes), study_path(path)))


def read_input(
    path: Path,
    options: Sequence[str],
    dialect: str,
    accept: Sequence[str],
    timeout: float | None = None,
    global_model: Path | None = None,
) -> Input:
    values, changes = _assignments(options)
    path = study_path(path)
    if path.suffix.lower() != ".toml":
        from .analyses.bare_deck import read_deck

        if changes:
            raise InputError(f"--set {next(iter(changes))}: a bare deck has only its *PARAMETER names")
        return Input(path, read_deck(path, values, dialect, accept, global_model), values, timeout or CcxJob.timeout)
    flags = {"model.accept": list(accept), "model.dialect": dialect != "auto" and dialect, "solver.timeout": timeout}
    flags["model.global_model"] = str(global_model.absolute()) if global_model else None
    changes |= {key: value for key, value in flags.items() if value}
    return Input(path, Definition(with_dotted(read_study_file(path), changes), path), values, timeout or CcxJob.timeout)


def solve_input(given: Input, joints: Sequence[str], progress: Callable[[Progress], None]) -> Solution:
    from .analyses.bare_deck import solve_translation
    from .study import solve_study

    if not isinstance(given.content, Definition):
        return solve_translation(given.content, given.values, joints, given.timeout, progress)
    if joints:
        raise InputError("--joint is for a bare deck; a study names its joints under [joints]")
    return solve_study(given.content, given.values, progress)
