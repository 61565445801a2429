"""A study against what a user would do without us: OpenTURNS's FORM, calling the ccx on the PATH.

    against_form.py [small] [large]

The model is one that both can solve: a layer with Norton's creep between copper and a ceramic. Stock runs are slow,
so FORM's are counted with our solver, and one of them is timed with the stock one.
"""

import math
import os
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import openturns as ot

import solderlife
from solderlife.adapters.solver.build import install
from solderlife.templates.formatting import element_lines, integers, node_lines

# The cells along each axis, and the cycles.
MODELS = {"small": ((20, 20, 5), 2), "large": ((40, 40, 5), 6)}
TARGET, WEIBULL_SHAPE, WORK = 300, 4, 0.0019
STUDY = f"""format_version = 1
[model]
template = "layer.inp.j2"
dialect = "calculix"
cycle_steps = CYCLE_STEPS
[joints.layer]
element_set = "LAYER"
[variables]
hot = {{ distribution = "normal", mean = 125, std = 8 }}
expansion = {{ distribution = "lognormal", mean = 17e-6, std = 1e-6 }}
creep = {{ distribution = "lognormal", mean = 1e-10, std = 3e-11 }}
[fatigue]
law = "syed-energy"
w = {WORK}
energy_unit = "MPa"
weibull_shape = {WEIBULL_SHAPE}
[reliability]
target_cycles = {TARGET}
error_budget = false
seed = 1
"""


def layer_deck(cells: tuple[int, int, int], cycles: int) -> str:
    grid = np.arange(1, np.prod(np.add(cells, 1)) + 1).reshape(np.add(cells, 1)[::-1]).T
    places = np.indices(grid.shape).reshape(3, -1).T * [10 / cells[0], 10 / cells[1], 0.3]
    corners = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
    bricks = np.stack([grid[i:, j:, k:][: cells[0], : cells[1], : cells[2]].T.ravel() for i, j, k in corners], axis=1)
    numbers, layer = np.arange(1, len(bricks) + 1), cells[0] * cells[1]
    parts = {"METAL": slice(2 * layer), "LAYER": slice(2 * layer, 3 * layer), "CERAMIC": slice(3 * layer, None)}
    elements = "".join(
        f"*ELEMENT, TYPE=C3D8, ELSET={name}\n{element_lines(numbers[rows], bricks[rows])}\n"
        for name, rows in parts.items()
    )
    steps = "".join(
        f"*STEP\n*VISCO, DIRECT, CETOL=1\n150, 900\n*TEMPERATURE\nALL, {temperature}\n*END STEP\n"
        for temperature in ("-40", "{{ hot }}") * cycles
    )
    return (
        f"*NODE, NSET=ALL\n{node_lines(grid.ravel(), places)}\n{elements}"
        f"*NSET, NSET=X0\n{integers(grid[0].ravel())}\n*NSET, NSET=Y0\n{integers(grid[:, 0].ravel())}\n"
        "*MATERIAL, NAME=METAL\n*ELASTIC\n115000, 0.343\n*EXPANSION\n{{ expansion }}\n"
        "*MATERIAL, NAME=LAYER\n*ELASTIC\n40000, 0.35\n*CREEP\n{{ creep }}, 3.5, 0\n*EXPANSION\n22e-6\n"
        "*MATERIAL, NAME=CERAMIC\n*ELASTIC\n330000, 0.25\n*EXPANSION\n3.9e-6\n"
        + "".join(f"*SOLID SECTION, ELSET={name}, MATERIAL={name}\n" for name in parts)
        + "*BOUNDARY\nX0, 1, 1\nY0, 2, 2\n1, 3, 3\n*INITIAL CONDITIONS, TYPE=TEMPERATURE\nALL, {{ hot }}\n"
        + steps
    )


def form(study: solderlife.Study) -> tuple[float, int]:
    """The probability, and the distinct FE runs. The last standard normal variable is the life's Weibull scatter."""
    energy, to_inputs = study.function(jobs=1), study.distribution().getInverseIsoProbabilisticTransformation()
    known: dict[tuple[float, ...], float] = {}

    def margin(u: ot.Point) -> list[float]:
        *inputs, scatter = u
        if tuple(inputs) not in known:
            known[tuple(inputs)] = energy(to_inputs(inputs))[0]
        hazard = -math.log(ot.Normal().computeComplementaryCDF(scatter))
        return [math.log(hazard) / WEIBULL_SHAPE - math.log(WORK * known[tuple(inputs)] * TARGET)]

    size = len(study.inputs) + 1
    function = ot.PythonFunction(size, 1, margin)
    function.setGradient(ot.NonCenteredFiniteDifferenceGradient([0.02] * size, function.getEvaluation()))
    event = ot.ThresholdEvent(ot.CompositeRandomVector(function, ot.RandomVector(ot.Normal(size))), ot.Less(), 0)
    search = ot.AbdoRackwitz()
    for setter in ("Absolute", "Relative", "Residual", "Constraint"):
        getattr(search, f"setMaximum{setter}Error")(1e-2)
    search.setStartingPoint([0.0] * size)
    analysis = ot.FORM(search, event)
    analysis.run()
    return analysis.getResult().getEventProbability(), len(known)


def cpu() -> float:
    return sum(os.times()[:4])


def compare(cells: tuple[int, int, int], cycles: int, solvers: Path) -> None:
    os.environ.pop("SOLDERLIFE_CCX", None)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "solver").symlink_to(solvers)
        os.environ["SOLDERLIFE_CACHE"] = name
        (folder / "layer.inp.j2").write_text(layer_deck(cells, cycles))
        cycle_steps = [[2 * k + 1, 2 * k + 2] for k in range(cycles)]
        (folder / "study.toml").write_text(STUDY.replace("CYCLE_STEPS", str(cycle_steps)))
        study = solderlife.load_study(folder / "study.toml")
        started = cpu()
        result = study.run(jobs=1)
        ours = cpu() - started
        print(f"the study: {result!r} in {ours:.1f} s", flush=True)
        probability, runs = form(study)
        print(f"FORM: {probability:.4g} from {runs} runs", flush=True)

        os.environ["SOLDERLIFE_CCX"] = shutil.which("ccx") or "ccx"
        started = sum(os.times()[2:4])
        study.function(jobs=1)(study.distribution().getMean())
        stock = sum(os.times()[2:4]) - started
        print(f"one stock run: {stock:.1f} s; FORM over the study: {runs * stock / ours:.0f}×")


if __name__ == "__main__":
    solvers = install().parents[2]
    for model in sys.argv[1:] or MODELS:
        compare(*MODELS[model], solvers)
