"""The paths that only models of 2,000 equations or more take, against stock ccx."""

import os
import re
import subprocess

import numpy as np
import pytest
from cantilever import CELLS, cantilever
from support import STOCK_CCX

from solderlife.adapters.results.dat import read_dat


def step(loads, increment=0.5, options=""):
    printed = "*NODE PRINT, NSET=TIP, FREQUENCY=99\nU\n"
    return f"*STEP{options}\n*STATIC, DIRECT\n{increment}, 1\n{loads}{printed}*END STEP\n"


def run(executable, folder, deck):
    """The printed values [step, node, axis], and the iterations of each increment."""
    (folder / "a.inp").write_text(deck)
    environment = os.environ | {"OMP_NUM_THREADS": "1"}
    log = subprocess.run([executable, "-i", "a"], cwd=folder, capture_output=True, text=True, env=environment).stdout
    assert "Job finished" in log, log[-1000:]
    assert int(re.search(r"number of equations\s+(\d+)", log)[1]) >= 2000
    values = np.array([rows[:, 1:] for _, rows in read_dat(folder / "a.dat", lambda _: True)])
    return values, [int(line.split()[3]) for line in (folder / "a.sta").read_text().splitlines()[2:]]


def compared(ccx, folder, deck, tolerance):
    """Returns the iterations of stock ccx, and ours."""
    (theirs, their_iterations), (ours, our_iterations) = run(STOCK_CCX, folder, deck), run(ccx, folder, deck)
    assert np.abs(theirs).max() > 0
    assert ours == pytest.approx(theirs, abs=tolerance * np.abs(theirs).max())
    return their_iterations, our_iterations


@pytest.mark.parametrize(("element", "options"), [*((name, "") for name in CELLS), ("C3D20R", ", NLGEOM")])
def test_the_tangent_without_a_matrix_gives_stock_ccxs_answer_in_as_few_iterations(ccx, tmp_path, element, options):
    deck = cantilever(element) + step("*TEMPERATURE\nALL, 120\n*CLOAD\nTIP, 3, 0.2\n", options=options)
    theirs, ours = compared(ccx, tmp_path, deck, 1e-4)
    assert sum(ours) <= sum(theirs) + 1


def test_a_face_load_and_a_moved_support_give_stock_ccxs_answer(ccx, tmp_path):
    """ccx assembles the loaded element, and predicts the first increment itself."""
    deck = cantilever("C3D8") + step("*DLOAD\n1, P1, 20\n*BOUNDARY\nTIP, 2, 2, 0.02\n")
    compared(ccx, tmp_path, deck, 1e-4)


@pytest.mark.parametrize("thickness", [2, 0.05, 0.004])
def test_a_linear_step_keeps_all_printed_digits_however_thin_the_part(ccx, tmp_path, thickness):
    """The thinner ones are beyond single precision."""
    model = cantilever("C3D20R", size=(8, 5, thickness), upper="*ELASTIC\n115000, 0.34\n")
    compared(ccx, tmp_path, model + step("*CLOAD\nTIP, 3, 1e-3\n", 1), 2e-6 if thickness > 0.01 else 1e-3)


def test_a_thin_part_that_may_yield_gives_stock_ccxs_answer(ccx, tmp_path):
    deck = cantilever("C3D20R", size=(8, 5, 0.02)) + step("*CLOAD\nTIP, 3, 1e-5\n*TEMPERATURE\nALL, 100\n")
    compared(ccx, tmp_path, deck, 1e-4)


def test_a_repeated_cycle_takes_fewer_iterations_to_stock_ccxs_answer(ccx, tmp_path):
    cycle = step("*TEMPERATURE\nALL, 150\n") + step("*TEMPERATURE\nALL, 20\n")
    # The last step is like the first of a cycle only in its temperatures.
    deck = cantilever("C3D8I") + 4 * cycle + step("*TEMPERATURE\nALL, 150\n*CLOAD\nTIP, 3, 0.3\n")
    theirs, ours = compared(ccx, tmp_path, deck, 3e-4)
    assert sum(ours[12:16]) <= 0.7 * sum(theirs[12:16])


def test_threads_change_no_digit(ccx, tmp_path):
    deck = cantilever("C3D8", (20, 16, 6)) + step("*TEMPERATURE\nALL, 200\n*EL PRINT, ELSET=UPPER\nS\n", 1)
    printed = []
    for threads in "12":
        (tmp_path / "a.inp").write_text(deck)
        settings = os.environ | {"SOLDERLIFE_THREADS": threads}
        subprocess.run([ccx, "-i", "a"], cwd=tmp_path, capture_output=True, check=True, env=settings)
        printed.append((tmp_path / "a.dat").read_text() + (tmp_path / "a.cvg").read_text())
    assert "stresses" in printed[0]
    assert printed[0] == printed[1]


def test_an_uncoupled_steady_step_gives_stock_ccxs_answer(ccx, tmp_path):
    """Its stress is solved for while the temperatures are among the equations."""
    model = cantilever("C3D8").replace("*EXPANSION", "*CONDUCTIVITY\n100\n*EXPANSION")
    heated = step("*BOUNDARY\nROOT, 11, 11, 20\nTIP, 11, 11, 120\n", 1)
    compared(ccx, tmp_path, model + heated.replace("STATIC", "UNCOUPLED TEMPERATURE-DISPLACEMENT, STEADY STATE"), 1e-4)
