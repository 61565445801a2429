"""The line search, on a cold solder that is pulled until it flows, and let go."""

import subprocess

import pytest
from support import CUBE, our_cards

from solderlife.adapters.results.dat import read_dat

DECK = """{cube}*MATERIAL, NAME=SOLDERLIFE_1
{material}*INITIAL CONDITIONS, TYPE=TEMPERATURE
ALL, -55
*AMPLITUDE, NAME=UP_AND_DOWN
0, 0, 4, 1, 8, 0
*STEP
*VISCO, CETOL=1
1, 8, 1e-3, 1
*CLOAD, AMPLITUDE=UP_AND_DOWN
TOP, 3, 15
*EL PRINT, ELSET=JOINT
S
*END STEP
"""


def test_a_cold_solder_unloads_without_a_cutback_and_in_equilibrium(ccx, tmp_path):
    cube = CUBE.replace("MATERIAL=SOLDER", "MATERIAL=SOLDERLIFE_1")
    (tmp_path / "a.inp").write_text(DECK.format(cube=cube, material=our_cards("62Sn36Pb2Ag")))
    subprocess.run([ccx, "-i", "a"], cwd=tmp_path, capture_output=True, check=True)
    attempts = [line.split()[2] for line in (tmp_path / "a.sta").read_text().splitlines()[2:]]
    assert attempts == 8 * ["1"]
    stresses = [rows[:, 4].mean() for _, rows in read_dat(tmp_path / "a.dat", lambda _: True)]
    assert stresses == pytest.approx([15, 30, 45, 60, 45, 30, 15, 0], abs=0.1)
