"""What the report and the model's own page share: their templates, pictures and words about the scene."""

from __future__ import annotations

import base64
import io
import warnings
from typing import TYPE_CHECKING

from jinja2 import Environment, PackageLoader, StrictUndefined

from ...study.preview.scene import Scene
from .embedding import scene_data, viewer_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def page_environment() -> Environment:
    loader = PackageLoader("solderlife.report", ".")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)


def png(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):  # a name may use letters that the font lacks
        figure.savefig(buffer, format="png", dpi=130)
    return buffer.getvalue()


def data_url(picture: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(picture).decode()


def about_scene(scene: Scene) -> str:
    """How the pictures differ from what is solved."""
    notes = []
    if scene.mirrors:
        share = "half" if len(scene.mirrors) == 1 else "quarter"
        planes = " and ".join(f"{'xyz'[axis]} = {place:z.6g}" for axis, place in scene.mirrors.items())
        notes.append(f"One {share} is solved, and shown mirrored at {planes}.")
    if scene.is_plane:
        notes.append("The model is plane or axisymmetric, and is drawn as a thin slice.")
    if scene.left_out:
        notes.append(f"Shells, beams, springs and the like are not drawn: {scene.left_out:,} of the elements.")
    return " ".join(notes)


def render_model_page(title: str, scene: Scene, drawing: bytes) -> str:
    """model.html: the model alone, before any run."""
    from ..charts.mesh_picture import model_picture

    template = page_environment().get_template("viewer/model.html.j2")
    return template.render(
        title=title,
        elements=scene.element_count,
        viewer=viewer_of(scene_data(scene)),
        about_scene=about_scene(scene),
        still=data_url(png(model_picture(scene))),
        drawing=data_url(drawing),
    )
