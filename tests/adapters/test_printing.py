"""Our build writes the common rows of the .dat file itself. The text must be that of stock ccx."""

import re
import subprocess

import numpy as np
import pytest
from element_meshes import Box
from support import STOCK_CCX

from solderlife.templates.formatting import integers

NUMBER = re.compile(r"[ -]\d\.\d{6}E[-+]\d\d")
STEEL = "*MATERIAL, NAME=M\n*ELASTIC\n200000, 0.3\n*EXPANSION\n1e-5\n*CONDUCTIVITY\n50\n"


def printed(executable, folder, deck):
    (folder / "a.inp").write_text(deck)
    log = subprocess.run([executable, "-i", "a"], cwd=folder, capture_output=True, text=True).stdout
    assert "Job finished" in log, log[-1000:]
    return (folder / "a.dat").read_text()


def awkward_numbers():
    """As text of at most the 20 characters that ccx reads."""
    random = np.random.default_rng(3)
    special = ["0", "-0.0", "NaN", "Inf", "-Inf", "5e-324", "1.7e308", "-2.5e-100", "0.5", "-1"]
    exact_ties = [f"{digits}.5" for digits in range(1234560, 1234570)] + ["12345675", "12345685", "1.0078125"]
    mantissas = ("1", "9.9999995", "9.99999949999", "9.99999950001", "9.99999999999", "1.0000005")
    powers = [f"{mantissa}e{exponent}" for mantissa in mantissas for exponent in range(-102, 103)]
    tails = ("5", "4999", "5001", "499999", "500001")
    near_ties = [f"{random.uniform(1, 9):.6f}{tail}e{random.integers(-30, 30)}" for tail in tails * 100]
    ordinary = [f"{value:.12e}" for value in random.normal(size=3000) * 10 ** random.uniform(-110, 110, 3000)]
    return special + exact_ties + powers + near_ties + ordinary


def test_any_number_is_printed_in_the_very_bytes_of_stock_ccx(ccx, tmp_path):
    """An elastic material leaves its state variables as they were given."""
    box, states = Box("C3D8", (5, 5, 4), (5, 5, 4), skew=0.2), 6
    numbers = np.resize(awkward_numbers(), (len(box.elements), 8, states))
    given = "".join(
        f"{element}, {point}, {', '.join(values)}\n"
        for element, rows in zip(box.elements, numbers, strict=True)
        for point, values in enumerate(rows, 1)
    )
    deck = (
        f"{box.cards('BODY')}{STEEL}*DEPVAR\n{states}\n*SOLID SECTION, ELSET=BODY, MATERIAL=M\n"
        f"*INITIAL CONDITIONS, TYPE=SOLUTION\n{given}*BOUNDARY\nALL, 1, 2\n1, 3, 3\n"
        "*STEP, NLGEOM\n*STATIC\n*EL PRINT, ELSET=BODY\nSDV, EVOL\n*END STEP\n"
    )
    theirs = printed(STOCK_CCX, tmp_path, deck)
    for text in ("NaN", "-Infinity", "-0.000000E+00", "-2.500000-100", "1.234560E+06", "1.234562E+06"):
        assert text in theirs
    assert len(theirs) > 2**16
    assert printed(ccx, tmp_path, deck) == theirs


def assert_same_tables(ours, theirs):
    """The two solvers round differently, so only the digits of a value may differ."""
    assert NUMBER.sub("#", ours) == NUMBER.sub("#", theirs)
    for our_table, their_table in zip(ours.split("for set"), theirs.split("for set"), strict=True):
        found, expected = (np.array(NUMBER.findall(table), float) for table in (our_table, their_table))
        assert found == pytest.approx(expected, abs=1e-3 * np.abs(expected).max(initial=0) + 1e-12)


SOLIDS = ["C3D4", "C3D6", "C3D8", "C3D8I", "C3D8R", "C3D10", "C3D15", "C3D20", "C3D20R"]


@pytest.mark.parametrize("element", [*SOLIDS, "CPE8R", "CPS6", "CAX4", "S8R", "layers"])
def test_tables_are_those_of_stock_ccx(ccx, tmp_path, element):
    """With rows in local axes and totals among ours, and elements that are taken out."""
    is_shell = element in ("S8R", "layers")
    box = Box("CPS8" if is_shell else element, (3, 1, 1), (3, 1, 1), start=(1, 0, 0))
    sections = {"S8R": "SHELL SECTION, MATERIAL=M{}\n0.3", "layers": "SHELL SECTION, COMPOSITE{}\n0.1,, M\n0.2,, M"}
    section = sections.get(element, "SOLID SECTION, MATERIAL=M{}")
    requests = (
        "*NODE PRINT, NSET=ALL\nU, NT\n*NODE PRINT, NSET=ALL, GLOBAL=YES\nU\n*NODE PRINT, NSET=HELD, TOTALS=YES\nRF\n"
        "*EL PRINT, ELSET=BODY\nS, E, ME, PEEQ, SDV, EVOL, COORD\n*EL PRINT, ELSET=BODY, GLOBAL=YES\nS\n"
        "*EL PRINT, ELSET=BODY, TOTALS=YES\nEVOL\n*EL PRINT, ELSET=BODY, TOTALS=ONLY\nEVOL\n"
    )
    last = box.elements[-1]
    deck = (
        f"{box.cards('BODY', 'S8R' if is_shell else None)}{box.node_set('HELD', box.low[:, 0])}"
        f"*ELSET, ELSET=TURNED\n2\n*ELSET, ELSET=PLAIN, GENERATE\n1, 1\n3, {last}\n"
        f"*NSET, NSET=TIP\n{box.nodes[box.high.all(axis=1)][0]}\n*TRANSFORM, NSET=TIP\n1, 1, 0, -1, 1, 0\n"
        f"*ORIENTATION, NAME=AXES\n1, 1, 0, -1, 1, 0\n{STEEL}*PLASTIC\n100, 0\n2e6, 1\n"
        f"*{section.format(', ELSET=PLAIN')}\n*{section.format(', ELSET=TURNED, ORIENTATION=AXES')}\n"
        f"*INITIAL CONDITIONS, TYPE=TEMPERATURE\nALL, 0\n*BOUNDARY\nHELD, 1, {2 if element[1] in 'PA' else 3}\n"
        f"{'HELD, 4, 6' if is_shell else '**'}\n"
        f"*STEP\n*STATIC, DIRECT\n0.5, 1\n*TEMPERATURE\nALL, 150\n{requests}*END STEP\n"
        f"*STEP\n*STATIC\n*MODEL CHANGE, TYPE=ELEMENT, REMOVE\n{integers(box.elements[2 * last // 3 :])}\n*END STEP\n"
    )
    assert_same_tables(printed(ccx, tmp_path, deck), printed(STOCK_CCX, tmp_path, deck))


def test_heat_tables_are_those_of_stock_ccx(ccx, tmp_path):
    box = Box("C3D20R", (2, 1, 1), (2, 1, 1))
    deck = (
        f"{box.cards('BODY')}{STEEL}*SOLID SECTION, ELSET=BODY, MATERIAL=M\n"
        "*INITIAL CONDITIONS, TYPE=TEMPERATURE\nALL, 20\n*STEP\n*HEAT TRANSFER, STEADY STATE\n"
        "*BOUNDARY\n1, 11, 11, 20\n*DFLUX\n2, BF, 300\n*NODE PRINT, NSET=ALL\nNT, RFL\n*EL PRINT, ELSET=BODY\nHFL\n"
        "*END STEP\n"
    )
    theirs = printed(STOCK_CCX, tmp_path, deck)
    assert "heat flux" in theirs
    assert_same_tables(printed(ccx, tmp_path, deck), theirs)
