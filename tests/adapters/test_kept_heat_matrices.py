"""A heat run keeps its matrices while they cannot change. It must notice when they do, as stock ccx has no need to."""

import subprocess

import numpy as np
import pytest
from element_meshes import Box
from support import STOCK_CCX

from solderlife.adapters.results.dat import read_dat


def temperatures(executable, folder, deck):
    (folder / "a.inp").write_text(deck)
    log = subprocess.run([executable, "-i", "a"], cwd=folder, capture_output=True, text=True).stdout
    assert "Job finished" in log, log[-1000:]
    return np.array([rows[:, 1] for _, rows in read_dat(folder / "a.dat", lambda _: True)])


@pytest.mark.parametrize("conductivity", ["100", "100, 20\n30, 200"], ids=["constant", "varying"])
def test_temperatures_are_those_of_stock_ccx(ccx, tmp_path, conductivity):
    box = Box("C3D20R", (3, 2, 2), (6, 4, 2), skew=0.2)
    first, second = np.flatnonzero(box.high[:, 0])[:2] + 1
    steps = [
        (", STEADY STATE", "*FILM\n1, F1, 20, 5\n*DFLUX\n12, BF, 20"),
        (", DIRECT", "*DFLUX, OP=NEW\n7, BF, 300"),
        (", DIRECT", "*FILM\n1, F1, 60, 50\n2, F1, 20, 9"),
        (", DIRECT", "*RADIATE\n12, R2, 20, 1"),
        (", DIRECT", "*RADIATE, OP=NEW\n*BOUNDARY\n1, 11, 11, 0"),
        (", DIRECT", "*MODEL CHANGE, TYPE=ELEMENT, REMOVE\n5"),
        (", DIRECT", "*MODEL CHANGE, TYPE=ELEMENT, ADD=WITH STRAIN\n5"),
    ]
    deck = (
        f"{box.cards('BODY')}*EQUATION\n2\n{first}, 11, 1, {second}, 11, -1\n"
        "*PHYSICAL CONSTANTS, ABSOLUTE ZERO=-273, STEFAN BOLTZMANN=5e-8\n"
        f"*MATERIAL, NAME=M\n*CONDUCTIVITY\n{conductivity}\n*SPECIFIC HEAT\n4e8\n*DENSITY\n8e-9\n"
        "*SOLID SECTION, ELSET=BODY, MATERIAL=M\n*INITIAL CONDITIONS, TYPE=TEMPERATURE\nALL, 20\n"
    )
    for options, loads in steps:
        deck += f"*STEP\n*HEAT TRANSFER{options}\n0.25, 1\n{loads}\n*NODE PRINT, NSET=ALL\nNT\n*END STEP\n"
    theirs = temperatures(STOCK_CCX, tmp_path, deck)
    assert np.ptp(theirs, axis=0).min() > 5
    assert temperatures(ccx, tmp_path, deck) == pytest.approx(theirs, abs=1e-3)
