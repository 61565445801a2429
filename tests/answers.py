"""Reference runs that tell whether the solver and its readers still give the answers that users have stored.

`make answers` runs this file. If the answers stand, it records the present code under the same revision, and stored
runs stay in use. If they have changed, it starts a new revision. A change that these runs cannot see needs a new
reference run here, or `python tests/answers.py --changed`.
"""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np
from drawings import QUICK, defined, dies
from strip import strip_study
from support import HELD_BAR, SNAG, anand_cards, pulled_cube, solved

from solderlife import Study
from solderlife.adapters.store.revision import REVISION_FILE, record_of

RECORDED = Path(__file__).with_name("answers.json")
_COARSE = "ramp_increments = 2\ndwell_increments = 1"
_LEGS = [(100, 0.01), (1000, 0.01), (100, 0)]


def _own_plasticity(folder):
    steps = "".join(f"*STEP\n*STATIC\n0.25, 1\n*TEMPERATURE\nALL, {hot}\n*END STEP\n" for hot in (120, 0))
    return solved(folder, f"{HELD_BAR}*INITIAL CONDITIONS, TYPE=TEMPERATURE\nALL, 0\n{steps}", dialect="calculix")


RUNS = {
    "ccx's own plasticity": _own_plasticity,
    "Anand": lambda folder: solved(
        folder, pulled_cube("*ELASTIC\n4e4, 0.4\n" + anand_cards(SNAG), _LEGS, increments=8)
    ),
    "whole life": lambda folder: strip_study(folder, f'profile = "atc"\n{_COARSE}').solve(),
    "power": lambda folder: strip_study(
        folder,
        f'profile = "power"\npower = 60\non_time = 2\noff_time = 2\ncoolant_temperature = 40\ncycles = 1\n{_COARSE}',
        solder="SAC305-Zhang",
    ).solve(),
    # With over 2,000 equations, so that it takes the solver's iterative path.
    "assembly": lambda _: Study(defined(dies({"tilt": 0.02}), loading=[QUICK | {"cycles": 2}])).solve(),
}


def answer(name, folder):
    response = RUNS[name](folder).response
    regions = [region for _, region in sorted(response.regions.items())]
    columns = [[r.volume, *r.energy, *r.strain, *(r.temperature or []), *(r.shear_range or [])] for r in regions]
    return [*response.times, *(value for column in columns for value in column)]


def agrees(new, old, tolerance):
    return len(new) == len(old) and np.allclose(new, old, rtol=tolerance, atol=1e-3 * tolerance)


def main():
    recorded = json.loads(RECORDED.read_text()) if RECORDED.is_file() else {}
    with tempfile.TemporaryDirectory() as scratch:
        answers = {name: answer(name, Path(scratch)) for name in RUNS}
    changed = [name for name in answers if not agrees(answers[name], recorded.get(name, []), 1e-6)]
    revision = json.loads(REVISION_FILE.read_text())["revision"]
    if changed or "--changed" in sys.argv:
        revision += 1
        RECORDED.write_text(json.dumps(answers) + "\n")
    REVISION_FILE.write_text(json.dumps(record_of(revision), indent=1) + "\n")
    print(f"revision {revision};", f"changed: {', '.join(changed)}" if changed else "the reference runs are unchanged")


if __name__ == "__main__":
    main()
