"""report.html: one self-contained page, which needs no network."""

from ..adapters.results.fields import Fields
from ..study.preview.scene import Scene, scene_of
from ..study.results.result import Result
from . import demonstration, interval, logs, numbers, tables
from .charts.keeping import kept_pictures
from .verdict import place_lines, verdict
from .viewer.embedding import viewer_of
from .viewer.pages import about_scene, page_environment


def _pictures(result: Result, fields: Fields, scene: Scene | None) -> dict[str, str]:
    from .pictures import pictures_of  # where the pictures are kept, most of matplotlib is never imported

    return pictures_of(result, fields, scene)


def render_page(result: Result, fields: Fields) -> str:
    record, nominal = result.record, result.nominal
    scene = scene_of(nominal.case, result._model)
    scene = scene and scene.with_energy(fields)
    # The record holds the study's own tables and the checksums of its files. Only the counts of runs are not drawn.
    drawn_from = [record.to_data() | {"fe_runs": None}, nominal.outcome.key]
    images = kept_pictures(drawn_from, lambda: _pictures(result, fields, scene))
    environment = page_environment()
    environment.globals["place_lines"] = place_lines
    environment.globals["log_lines"] = logs.log_lines
    environment.globals["demonstration"] = demonstration
    environment.globals["budget_table"] = interval.budget_table
    return environment.get_template("page.html.j2").render(
        record=record,
        follows_life=nominal.case.follows_life,
        images=images,
        viewer=scene and viewer_of(scene),
        about_scene=about_scene(scene) if scene else "",
        t=tables,
        n=numbers,
        verdict=verdict(record),
        weakest=record.verdict.weakest_joint,
    )
