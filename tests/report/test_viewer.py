import base64
import hashlib
import json
import re
import shutil
import subprocess

import numpy as np
import pytest
from support import write

from solderlife import InputError
from solderlife.report.charts.raster import BACKGROUND, nearest_faces
from solderlife.report.terminal.checking import print_check
from solderlife.study.command_input import read_input

NAME = "</script><img src=x>$x^$"
STUDY = f"""
title = "<b>plate</b>"
[model]
name = "base-plate"
solder = "{NAME}"
[materials."{NAME}"]
base = "SAC305"
[[loading]]
profile = "atc"
cycles = 1
"""
# Runs after the page's script, in place of `start`: the area of each part in a section, and of its whole outside.
MEASURE = """
const model = await readModel(DATA);
function area(vertices) {
  let sum = 0;
  for (let i = 0; i < vertices.length; i += 3 * VERTEX_SIZE) {
    const [a, b] = [1, 2].map((n) => [0, 1, 2].map((k) => vertices[i + n * VERTEX_SIZE + k] - vertices[i + k]));
    sum += Math.sqrt(Math.max(0, dot(a, a) * dot(b, b) - dot(a, b) ** 2)) / 2;
  }
  return sum;
}
const plate = (part) => model.parts[part].name === "plate";
const cut = (axis, place) => area(sectionSurface(model, copiesOf(model, true), { axis, place }, plate));
console.log(JSON.stringify({
  sections: [cut(0, -3.21), cut(1, 0.07), cut(2, 0.4)],
  outside: 4 * area(partSurfaces(model)[model.parts.findIndex((_, part) => plate(part))].outside),
  size: boundsOf(model, true).size,
}));
"""


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    folder = tmp_path_factory.mktemp("drawn")
    study = write(folder, "study.toml", STUDY)
    print_check(read_input(study, ["model.plate_thickness=2.5"], "auto", []), folder / "out")
    return folder / "out"


def scripts_of(folder):
    """The page's data, and its code."""
    return re.findall(r"<script[^>]*>(.*?)</script>", (folder / "model.html").read_text(), re.DOTALL)


def test_the_page_is_offline_and_runs_no_script_but_its_own(drawn):
    page, (data, code) = (drawn / "model.html").read_text(), scripts_of(drawn)
    digest = base64.b64encode(hashlib.sha256(code.encode()).digest()).decode()
    assert re.search(r"default-src 'none';.* script-src ([^\"]*)", page)[1] == f"&#39;sha256-{digest}&#39;"
    assert all(link.startswith("data:") for link in re.findall(r'(?:src|href)="([^"]*)"', page))
    assert "<img src=x" not in page
    assert "<b>" not in page
    assert NAME in [part["material"] for part in json.loads(data)["parts"]]
    assert (drawn / "model.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.skipif(not shutil.which("node"), reason="needs Node.js to run the page's script")
def test_the_scripts_sections_fill_the_whole_mirrored_plate(drawn):
    data, code = scripts_of(drawn)
    program = f"{code[: code.index('start().catch')]}\nconst DATA = {data};\n{MEASURE}"
    done = subprocess.run(["node", "--input-type=module"], input=program, capture_output=True, text=True, check=True)
    found = json.loads(done.stdout)
    length, width, thickness = *found["size"][:2], 2.5
    assert found["sections"] == pytest.approx([width * thickness, length * thickness, length * width], rel=1e-5)
    assert found["outside"] == pytest.approx(2 * sum(found["sections"]), rel=1e-5)


def test_a_drawing_replaces_no_file_of_the_users(tmp_path):
    own = write(tmp_path, "model.png", "mine")
    study = write(tmp_path, "study.toml", '[model]\nname = "pbga"\n[[loading]]\nprofile = "atc"\ncycles = 1\n')
    with pytest.raises(InputError, match=r"model\.png is not solderlife's"):
        print_check(read_input(study, [], "auto", []), tmp_path)
    assert own.read_text() == "mine"


@pytest.mark.parametrize("seed", range(5))
def test_the_nearest_face_wins_each_pixel(seed):
    """Against a test of every pixel in every face. The faces are parallelograms that pierce each other."""
    random = np.random.default_rng(seed)
    origins, sides = random.uniform(20, 40, (12, 3)), random.uniform(-9, 9, (12, 2, 3))
    quads = origins[:, None] + np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) @ sides
    pixels = np.indices((60, 60))[::-1].reshape(2, -1).T
    shares = (pixels - origins[:, None, :2]) @ np.linalg.inv(sides[..., :2])
    nearness = origins[:, 2:] + (shares @ sides)[..., 2]
    nearness[(np.abs(shares - 0.5) > 0.5).any(axis=2)] = -np.inf
    expected = np.where(np.isfinite(nearness).any(axis=0), nearness.argmax(axis=0), BACKGROUND)
    assert (nearest_faces(quads, (60, 60)).ravel() == expected).all()
