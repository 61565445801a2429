"""report.html: one self-contained page, which needs no network. And nominal.vtu, which is kept with its pictures."""

import tempfile
from collections.abc import Callable, Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ..adapters.results.fields import Fields
from ..adapters.results.vtu import write_vtu
from ..study.preview.scene import scene_of
from ..study.results.result import Result
from . import demonstration, interval, logs, numbers, tables
from .charts.keeping import kept_pictures
from .verdict import place_lines, verdict
from .viewer.embedding import scene_data, viewer_of
from .viewer.pages import about_scene, page_environment


def _drawings(result: Result, fields: Fields) -> dict[str, Any]:
    from .pictures import pictures_of  # where the pictures are kept, most of matplotlib is never imported

    scene = scene_of(result.nominal.case, result._model)
    scene = scene and scene.with_energy(fields)
    return {
        "images": pictures_of(result, fields, scene),
        "scene": scene and scene_data(scene),
        "about_scene": about_scene(scene) if scene else "",
    }


def _drawn_from(result: Result) -> list[Any]:
    """The record holds the study's own tables and the checksums of its files. Only the counts of runs are not drawn."""
    return [result.record.to_data() | {"fe_runs": None}, result.nominal.outcome.key]


def render_vtu(result: Result, fields: Callable[[], Fields]) -> str:
    """nominal.vtu. Like the page, it asks for the fields, which are slow to read, only if it is not kept."""

    def write() -> dict[str, Any]:
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch, "nominal.vtu")
            write_vtu(path, fields())
            return {"vtu": path.read_text(encoding="utf-8")}

    return str(kept_pictures([*_drawn_from(result), "meshio", version("meshio")], write)["vtu"])


def render_page(result: Result, fields: Callable[[], Fields], design: Mapping[str, float] | None = None) -> str:
    record, nominal = result.record, result.nominal
    drawings = kept_pictures(_drawn_from(result), lambda: _drawings(result, fields()))
    environment = page_environment()
    environment.globals["place_lines"] = place_lines
    environment.globals["log_lines"] = logs.log_lines
    environment.globals["demonstration"] = demonstration
    environment.globals["budget_table"] = interval.budget_table
    return environment.get_template("page.html.j2").render(
        record=record,
        design=design,
        follows_life=nominal.case.follows_life,
        images=drawings["images"],
        viewer=drawings["scene"] and viewer_of(drawings["scene"]),
        about_scene=drawings["about_scene"],
        t=tables,
        n=numbers,
        verdict=verdict(record),
        weakest=record.verdict.weakest_joint,
    )
