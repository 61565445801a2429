"""report.html: one self-contained page, which needs no network."""

from ..adapters.results.fields import Fields
from ..study.preview.scene import Scene, scene_of
from ..study.results.result import Result
from . import demonstration, interval, logs, numbers, tables
from .charts import plots
from .charts.drawing import model_drawing
from .charts.energy_plot import energy_per_cycle
from .charts.keeping import kept_pictures
from .charts.mesh_picture import model_picture
from .verdict import place_lines, verdict
from .viewer.embedding import viewer_of
from .viewer.pages import about_scene, data_url, page_environment, png


def _pictures(result: Result, fields: Fields, scene: Scene | None) -> dict[str, str]:
    record, nominal = result.record, result.nominal
    weakest, unit = record.verdict.weakest_joint, nominal.case.units.stress if nominal.case.units else ""
    regions = {name: joint.region for name, joint in record.nominal.joints.items()}
    metric = next(fit.metric for fit in record.surrogate.fits if fit.joint == weakest)
    figures = {
        "model": scene and model_picture(scene),
        "drawing": model_drawing(scene) if scene and not scene.is_plane else None,
        "profile": plots.load_profile(nominal, weakest),
        "energy": energy_per_cycle(nominal),
        "loops": plots.shear_loops(
            {name: fields.loops[region] for name, region in regions.items() if region in fields.loops}, unit
        ),
        "curves": plots.failure_curves(record),
        "beta": plots.beta_curve(record),
        "distribution": plots.life_distribution(record.life_distribution) if record.life_distribution else None,
        "elasticities": plots.elasticities(record.sensitivities[weakest]) if weakest in record.sensitivities else None,
        "slices": plots.surrogate_slices(record.surrogate, metric),
        "fit": plots.left_out_fit(record.surrogate) if record.surrogate.runs > 2 else None,
        "convergence": plots.convergence(record.surrogate.history),
    }
    figures |= {f"log {number}": logs.log_plot(log) for number, log in enumerate(record.logs, 1)}
    return {name: data_url(png(figure)) for name, figure in figures.items() if figure}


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
