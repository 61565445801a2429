"""The pictures of report.html."""

from ..adapters.results.fields import Fields
from ..study.preview.scene import Scene
from ..study.results.result import Result
from . import logs
from .charts import plots
from .charts.drawing import model_drawing
from .charts.energy_plot import energy_per_cycle
from .charts.mesh_picture import model_picture
from .viewer.pages import data_url, png


def pictures_of(result: Result, fields: Fields, scene: Scene | None) -> dict[str, str]:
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
