"""Writes results into a folder, all of them or none."""

from __future__ import annotations

import json
from collections.abc import Collection, Mapping
from functools import cache
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from .. import __version__
from .._formats import SOLVE_FORMAT
from .._lazy import pd
from .._records import plain
from .._results_folder import require_room, results_folder
from ..adapters.decks.cards import find
from ..adapters.results.vtu import write_vtu
from ..adapters.running.execute import MAIN
from ..errors import InputError
from ..study.calibration.record import Calibration
from ..study.command_input import Input
from ..study.design.optimum import Optimum
from ..study.design.sweep import Sweep
from ..study.models.definition import Definition
from ..study.preview.planned_run import PlannedRun
from ..study.preview.scene import scene_of
from ..study.results.result import Result
from ..study.results.solution import Solution

if TYPE_CHECKING:
    from ..verification.comparison import Comparison

_OF_RUN = ("runs.csv", "nominal.vtu", "report.html", "result.json")
_OF_CALIBRATE = ("fatigue.toml", "specimens.csv", "report.html", "calibration.json")
_OF_CHECK = ("model.png", "model.html")
_OF_SWEEP = ("sweep.csv", "sweep.png", "sweep.html", "sweep.json")
# The confirming analysis has names of its own, so that it can share a folder with a `run` of the study as it is.
_OF_CONFIRMATION = tuple(f"optimum-{name}" for name in _OF_RUN)
_OF_OPTIMISE = ("optimum.png", "optimum.html", "optimum.json", "search-runs.csv", *_OF_CONFIRMATION)
_OF_COMPARE = ("comparison.csv", "comparison-pairs.csv", "parity.png")
_OF_EVERY_SOLVE = ("steps.csv", "elements.csv", "nodes.csv", "solve.json", f"{MAIN}.inp", f"{MAIN}.dat", f"{MAIN}.vtu")
_OF_HEAT = ("heat.inp", "heat.dat")
_OF_CURRENT = ("electrical.inp", "electrical.dat")
_OUTDATED_BY_SOLVE = (*_OF_EVERY_SOLVE, "cycles.csv", f"{MAIN}.frd", *_OF_HEAT, *_OF_CURRENT, *_OF_COMPARE)
_FRD_KEYWORDS = ("NODEFILE", "ELFILE", "CONTACTFILE", "NODEOUTPUT", "ELEMENTOUTPUT", "CONTACTOUTPUT")


def require_room_for_solve(given: Input, folder: Path) -> None:
    names = list(_OF_EVERY_SOLVE)
    if not isinstance(given.content, Definition):
        names += [f"{MAIN}.frd"] if find(given.content.cards, *_FRD_KEYWORDS) else []
        inputs = given.content.files
    else:
        case = given.content.preview
        names += ["cycles.csv"]
        names += _OF_HEAT if case.job.heat_deck else ()
        names += _OF_CURRENT if case.job.electrical_deck else ()
        inputs = case.files
    require_room(folder, names, [given.path, *inputs])


def require_room_for_run(folder: Path) -> None:
    require_room(folder, _OF_RUN)


def require_room_for_sweep(folder: Path, inputs: Collection[Path]) -> None:
    require_room(folder, _OF_SWEEP, inputs)


def require_room_for_optimum(folder: Path, inputs: Collection[Path]) -> None:
    require_room(folder, _OF_OPTIMISE, inputs)


def require_room_for_calibration(folder: Path, inputs: Collection[Path]) -> None:
    if (folder / "result.json").exists():
        raise InputError(f"{folder}: it holds the results of `run`, whose report would be lost; choose another folder")
    require_room(folder, _OF_CALIBRATE, inputs)


def _as_text(cell: object) -> object:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def write_csv(table: pd.DataFrame, path: Path) -> None:
    texts = {
        name: table[name].map(_as_text) for name in table.columns if not pd.api.types.is_numeric_dtype(table[name])
    }
    table.assign(**texts).rename(columns=_as_text).to_csv(path, index=False, float_format="%.10g")


def _write_json(data: object, path: Path) -> None:
    path.write_text(json.dumps(plain(data), indent=1, allow_nan=False) + "\n", encoding="utf-8")


def _field_table(
    solution: Solution, numbers: np.ndarray, kind: str, by_step: dict[int, dict[str, np.ndarray]]
) -> pd.DataFrame:
    from ..adapters.decks.translate import original_numbers  # a study of a built-in model needs no reader of decks

    instances, own = original_numbers(solution.case.instances, numbers, nodes=kind == "node")
    keys = {"instance": instances, kind: own, "number": numbers}
    tables = [
        pd.DataFrame(keys | {"step": step, **values}).dropna(how="all", subset=list(values))
        for step, values in by_step.items()
    ]
    return pd.concat(tables) if tables else pd.DataFrame(columns=[*keys, "step"])


def _save_solution(solution: Solution, folder: Path) -> None:
    case, fields = solution.case, solution.unpack(folder)
    write_csv(solution.steps, folder / "steps.csv")
    if case.timeline or case.cyclings:
        write_csv(solution.cycles, folder / "cycles.csv")
    write_vtu(folder / f"{MAIN}.vtu", fields)
    write_csv(_field_table(solution, fields.elements, "element", fields.cells), folder / "elements.csv")
    moved = {
        step: dict(zip(("u1", "u2", "u3"), values.T, strict=True)) for step, values in fields.displacements.items()
    }
    write_csv(_field_table(solution, fields.nodes, "node", moved), folder / "nodes.csv")
    _write_json(
        {
            "format_version": SOLVE_FORMAT,
            "solderlife": __version__,
            "values": solution.values,
            "reused": solution.reused,
            "units": dict(case.units) if case.units else None,
            "times": solution.step_times,
            "step_names": case.step_names,
            "iterations": solution.response.iterations,
            "warnings": solution.warnings,
            "conditions": [condition.to_data() for condition in solution.conditions],
            "findings": list(map(str, case.findings)),
            "joints": {name: fields.mesh.element_sets[case.governing(solution.response, name)] for name in case.joints},
        },
        folder / "solve.json",
    )


def _save_result(result: Result, folder: Path, design: Mapping[str, float] | None = None) -> None:
    from .page import render_page, render_vtu

    fields = cache(result.nominal.fields)
    write_csv(result.runs, folder / "runs.csv")
    (folder / "nominal.vtu").write_text(render_vtu(result, fields), encoding="utf-8")
    (folder / "report.html").write_text(render_page(result, fields, design), encoding="utf-8")
    _write_json(result.data, folder / "result.json")


def _save_sweep(sweep: Sweep, folder: Path) -> None:
    from .design.pages import sweep_pages

    write_csv(sweep.table, folder / "sweep.csv")
    for name, content in sweep_pages(sweep).items():
        (folder / name).write_bytes(content)
    _write_json(sweep.data, folder / "sweep.json")


def _save_optimum(optimum: Optimum, folder: Path) -> None:
    from .design.pages import optimum_pages

    _save_result(optimum.result, folder, optimum.design)
    for name, own_name in zip(_OF_RUN, _OF_CONFIRMATION, strict=True):
        (folder / name).rename(folder / own_name)
    write_csv(optimum.runs, folder / "search-runs.csv")
    for name, content in optimum_pages(optimum).items():
        (folder / name).write_bytes(content)
    _write_json(optimum.data, folder / "optimum.json")


def _save_calibration(calibration: Calibration, folder: Path) -> None:
    from .calibration.pages import render_calibration

    (folder / "fatigue.toml").write_text(calibration._fatigue_file, encoding="utf-8", errors="replace")
    write_csv(calibration.specimens, folder / "specimens.csv")
    (folder / "report.html").write_text(render_calibration(calibration), encoding="utf-8", errors="replace")
    _write_json(calibration.data, folder / "calibration.json")


def save(outcome: Result | Solution | Calibration | Sweep | Optimum, folder: str | PathLike[str]) -> None:
    """Writes what the command that gives this outcome writes."""
    folder = Path(folder)
    if isinstance(outcome, Result):
        with results_folder(folder, (), outcome._files) as staging:
            _save_result(outcome, staging)
    elif isinstance(outcome, Calibration):
        require_room_for_calibration(folder, outcome._files)
        with results_folder(folder, (), outcome._files) as staging:
            _save_calibration(outcome, staging)
    elif isinstance(outcome, Sweep):
        with results_folder(folder, (), outcome._files) as staging:
            _save_sweep(outcome, staging)
    elif isinstance(outcome, Optimum):
        with results_folder(folder, (), outcome.result._files) as staging:
            _save_optimum(outcome, staging)
    else:
        with results_folder(folder, _OUTDATED_BY_SOLVE, outcome.case.files) as staging:
            _save_solution(outcome, staging)


def save_drawing(run: PlannedRun, source: Path, folder: Path) -> list[Path]:
    """Writes what `solderlife check --out` writes, and returns those files."""
    from .charts.drawing import model_drawing
    from .viewer.pages import png, render_model_page

    scene = scene_of(run.case, run.model)
    if scene is None:
        raise InputError(f"{source}: it has no solid or plane element to draw; leave out --out")
    picture_name, page_name = _OF_CHECK
    with results_folder(folder, (), [source, *run.case.files]) as staging:
        drawing = png(model_drawing(scene))
        (staging / picture_name).write_bytes(drawing)
        (staging / page_name).write_text(render_model_page(run.title, scene, drawing), encoding="utf-8")
    return [folder / name for name in _OF_CHECK]


def save_comparison(comparison: Comparison, folder: Path, reference: Path) -> None:
    from .charts.plots import parity

    with results_folder(folder, (), [reference]) as staging:
        write_csv(comparison.errors, staging / "comparison.csv")
        write_csv(comparison.pairs, staging / "comparison-pairs.csv")
        parity(comparison).savefig(staging / "parity.png", dpi=130)
