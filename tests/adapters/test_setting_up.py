"""Our build splits the deck's lines and finds the matrix's entries itself. It must find what stock ccx finds."""

import re
import subprocess

import numpy as np
import pytest
from element_meshes import Box
from support import CUBE, STOCK_CCX

from solderlife.adapters.results.dat import read_dat
from solderlife.templates.formatting import integers

STEEL = "*MATERIAL, NAME=M\n*ELASTIC\n200000, 0.3\n*SOLID SECTION, ELSET=BODY, MATERIAL=M\n"
COUNTS = re.compile(r"number of equations\s+(\d+)\s+number of nonzero[a-z ]+\s+(\d+)")


def solved(executable, folder, deck):
    (folder / "a.inp").write_text(deck)
    log = subprocess.run([executable, "-i", "a"], cwd=folder, capture_output=True, text=True).stdout
    return log, [rows for _, rows in read_dat(folder / "a.dat", lambda _: True)]


@pytest.mark.parametrize("element", ["C3D4", "C3D6", "C3D8", "C3D8I", "C3D10", "C3D15", "C3D20R", "CPE8R"])
def test_the_matrix_has_the_entries_of_stock_ccx(ccx, tmp_path, element):
    """With constraints among free, held, tied and loose nodes, and steps that change the structure."""
    box = Box(element, (4, 2, 1), (4, 2, 1), skew=0.1)
    held = box.nodes[box.low[:, 0]][0]
    a, b, c, d, e = box.nodes[(box.points[:, 0] < 2.5) & ~box.low[:, 0] & box.low[:, 2:].all(axis=1)][:5]
    end = integers(box.elements[3 * len(box.elements) // 4 :])
    deck = (
        f"{box.cards('BODY')}*NODE\n900, 9, 9, 0\n901, 9, 8, 0\n902, 8, 8, 0\n{box.node_set('HELD', box.low[:, 0])}"
        f"{STEEL}*EQUATION\n"
        f"3\n{a}, 1, 1, {b}, 1, -0.5, {e}, 2, -0.5\n3\n{c}, 2, 1, {a}, 1, -0.5, {held}, 1, -0.5\n"
        f"2\n{d}, 1, 1, 900, 1, -1\n2\n901, 1, 1, 902, 1, -1\n*BOUNDARY\nHELD, 1, {2 if 'P' in element else 3}\n"
        f"*STEP\n*STATIC\n*CLOAD\n{e}, 2, 100\n*NODE PRINT, NSET=ALL\nU\n*END STEP\n"
        f"*STEP\n*STATIC\n*BOUNDARY\n{e}, 1, 1, 0.001\n*END STEP\n"
        f"*STEP, NLGEOM\n*STATIC\n*MODEL CHANGE, TYPE=ELEMENT, REMOVE\n{end}\n*END STEP\n"
    )
    (our_log, ours), (their_log, theirs) = (solved(executable, tmp_path, deck) for executable in (ccx, STOCK_CCX))
    assert len(set(COUNTS.findall(their_log))) == len(theirs) == 3
    assert COUNTS.findall(our_log) == COUNTS.findall(their_log)
    for found, expected in zip(ours, theirs, strict=True):
        assert found == pytest.approx(expected, abs=1e-4 * np.abs(expected[:, 1:]).max())


@pytest.mark.parametrize(
    "row",
    [
        "1, 2,",
        "1, " * 14 + "2",
        "1, " * 15,
        "1, " * 15 + "2",
        "1, " * 15 + "2,,,",
        "1, " * 16 + "2",
        *(f"1, {'X' * length}, 2" for length in (131, 132, 133, 400)),
    ],
    ids=len,
)
def test_a_line_is_split_as_by_stock_ccx(ccx, tmp_path, row):
    nodes = CUBE[: CUBE.index("*", 1)]
    deck = (
        f"{nodes}*ELEMENT, TYPE=C3D8, ELSET=BODY\n1, 1, 2, 3, 4, 5, 6, 7, 8\n*NSET, NSET=SOME\n3, 4, 5\n{row}\n{STEEL}"
        "*BOUNDARY\nALL, 1,, 0.5\nALL, 2, 3\n*STEP\n*STATIC\n*NODE PRINT, NSET=SOME\nU\n*END STEP\n"
    )

    def outcome(executable):
        log, tables = solved(executable, tmp_path, deck)
        return re.findall(r"\*(?:ERROR|WARNING).*", log), [table.tolist() for table in tables]

    theirs = outcome(STOCK_CCX)
    assert any(theirs)
    assert outcome(ccx) == theirs
