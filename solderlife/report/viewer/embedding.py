"""Packs a scene and the script that draws it into a page."""

import base64
import hashlib
import zlib
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex

from ...study.preview.bricks import EDGES, FACES
from ...study.preview.scene import Scene
from ..charts.palette import colour, joint_colour, material_colours

# In this order they make one script.
_SCRIPTS = ("model", "surfaces", "camera", "colours", "shaders", "painter", "pointer", "panel", "main")
_RAMP_STEPS = 17


@dataclass(frozen=True)
class Viewer:
    data: dict[str, Any]
    script: str

    @property
    def script_source(self) -> str:
        """For the page's Content-Security-Policy, which lets this script run and no other."""
        return f"'sha256-{base64.b64encode(hashlib.sha256(self.script.encode()).digest()).decode()}'"


def _packed(values: np.ndarray, kind: str) -> str:
    """As `unpack` in model.js reads it: the differences between rows of 32-bit words, deflated.

    Neighbouring elements have like numbers, so the differences repeat.
    """
    words = np.ascontiguousarray(values, kind).view("<i4")
    differences = np.diff(words, axis=0, prepend=np.zeros_like(words[:1]))
    return base64.b64encode(zlib.compress(differences.tobytes())).decode()


def scene_data(scene: Scene) -> dict[str, Any]:
    """The view's third axis points up. Its origin is at the model, to keep thin layers apart in single precision."""
    axes, bricks = [*scene.across, scene.upward], scene.bricks
    origin = bricks.points.min(axis=0)
    for axis, place in scene.mirrors.items():
        origin[axis] = place
    face_bits = 1 << np.arange(len(FACES))
    return {
        "axes": ["xyz"[axis] for axis in axes],
        "origin": origin[axes].tolist(),
        "mirrored": [axis in scene.mirrors for axis in axes],
        "focus": (scene.focus - origin)[axes].tolist(),
        "isPlane": scene.is_plane,
        "lengthUnit": scene.length_unit,
        "stressUnit": scene.stress_unit,
        "parts": [
            {"name": part.name, "material": part.material, "colour": colour(k), "isJoint": k in scene.joint_parts}
            for k, part in enumerate(scene.parts)
        ],
        "materials": [{"name": name, "colour": shade} for name, shade in material_colours(scene).items()],
        "joints": [{"name": name, "colour": joint_colour(k)} for k, name in enumerate(scene.joints)],
        "ramp": [to_hex(shade) for shade in colormaps["viridis"](np.linspace(0, 1, _RAMP_STEPS))],
        "faces": FACES.tolist(),
        "edges": EDGES.tolist(),
        "packed": {
            "points": _packed((bricks.points - origin)[:, axes], "<f4"),
            "corners": _packed(bricks.corners, "<i4"),
            "numbers": _packed(bricks.numbers, "<i4"),
            "partOf": _packed(scene.part_of, "<i4"),
            "jointOf": _packed(scene.joint_of, "<i4"),
            "outerFaces": _packed(bricks.outer_faces(scene.part_of) @ face_bits, "<i4"),
            "elementFaces": _packed(bricks.element_faces @ face_bits, "<i4"),
            "energy": None if scene.energy is None else _packed(scene.energy, "<f4"),
        },
    }


def viewer_of(data: dict[str, Any]) -> Viewer:
    """From `scene_data`."""
    folder = files(__package__) / "script"
    script = "\n".join((folder / f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS)
    return Viewer(data, script)
