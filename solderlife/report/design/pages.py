"""The picture and the self-contained page of a sweep or an optimum, as the content of their files."""

import base64
import io
import warnings

from matplotlib.figure import Figure

from ...study.design.optimum import Optimum
from ...study.design.sweep import Sweep
from ..viewer.pages import page_environment
from .drawings import optimum_chart, sweep_chart
from .words import DesignSummary, optimum_summary, sweep_summary


def _files(stem: str, title: str, summary: DesignSummary, chart: Figure, caption: str, report: str) -> dict[str, bytes]:
    picture = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):  # a name may use letters that the font lacks
        chart.savefig(picture, format="png", dpi=130)
    image = "data:image/png;base64," + base64.b64encode(picture.getvalue()).decode()
    template = page_environment().get_template("design/design.html.j2")
    page = template.render(title=title, summary=summary, image=image, caption=caption, report=report)
    return {f"{stem}.png": picture.getvalue(), f"{stem}.html": page.encode()}


def sweep_pages(sweep: Sweep) -> dict[str, bytes]:
    caption = "The probability that a module has a crack before its target, and the life by which 10% have one."
    return _files("sweep", sweep.record.title, sweep_summary(sweep), sweep_chart(sweep.record), caption, "")


def optimum_pages(optimum: Optimum) -> dict[str, bytes]:
    record = optimum.record
    caption = "The probability by the search's surrogate, which is precise only near the star."
    if len(record.maps) > 1:
        caption += " In each panel, the other design variables stay at the star."
    return _files(
        "optimum", record.title, optimum_summary(optimum), optimum_chart(record), caption, "optimum-report.html"
    )
