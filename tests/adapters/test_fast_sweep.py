"""Our sweep over the elements, four points at a time, against ccx's sweep, which takes each point alone."""

import numpy as np
import pytest
from element_meshes import Box
from support import STOCK_CCX, our_cards, printed_by

# A deck that has an orientation, though no element uses it, is swept by ccx.
UNUSED_ORIENTATION = "*ORIENTATION, NAME=UNUSED\n1, 0, 0, 0, 1, 0\n"
BOARD = "*ELASTIC, TYPE=ENGINEERING CONSTANTS\n24000, 20000, 9000, 0.15, 0.4, 0.3, 5000, 3000\n2000\n*EXPANSION\n5e-6\n"
TURNED_BOARD = (
    "*ELASTIC, TYPE=ANISO\n30000, 9000, 25000, 7000, 6000, 14000, 900, 700\n300, 5000, 500, 200, 400, 100, 3000, 100\n"
    "600, 200, 300, 150, 2000\n*EXPANSION, TYPE=ORTHO\n5e-6, 8e-6, 30e-6\n"
)
CERAMIC = "*ELASTIC\n330000, 0.25, 0\n300000, 0.27, 200\n*EXPANSION\n4e-6\n"
METAL = "*ELASTIC\n115000, 0.34\n*PLASTIC\n60, 0\n20060, 1\n*EXPANSION\n17e-6\n"


def layers(element, upper, lower, options="", gradient=0):
    """Two clamped layers, heated, held and cooled. The gradient is in kelvin for each millimetre."""
    box = Box(element, (2, 1, 2), (4, 2, 2), skew=0.2)
    is_upper = box.points[box.connectivity - 1, 2].mean(axis=1) > 0.9
    name = "SOLDERLIFE_UPPER" if "USER" in upper else "UPPER"
    deck = box.cards("BODY") + box.node_set("ROOT", box.low[:, 0])
    for part, material, cards, chosen in (("UPPER", name, upper, is_upper), ("LOWER", "LOWER", lower, ~is_upper)):
        deck += f"*ELSET, ELSET={part}\n" + "".join(f"{number}\n" for number in box.elements[chosen])
        deck += f"*MATERIAL, NAME={material}\n{cards}*SOLID SECTION, ELSET={part}, MATERIAL={material}\n"
    deck += "*BOUNDARY\nROOT, 1, 3\n*INITIAL CONDITIONS, TYPE=TEMPERATURE\nALL, 20\n"
    for temperature in (100, 100, -30):
        field = "".join(f"{k}, {temperature + gradient * x:.6f}\n" for k, x in enumerate(box.points[:, 0], 1))
        deck += (
            f"*STEP{options}\n*VISCO, CETOL=1\n150, 600, 1, 300\n*TEMPERATURE\n{field}*NODE PRINT, NSET=ALL\nU, RF\n"
            f"*EL PRINT, ELSET=BODY\nS, E, ME, ENER\n*EL PRINT, ELSET=UPPER\n{'SDV' if 'USER' in upper else 'PEEQ'}\n"
            "*END STEP\n"
        )
    return deck


def assert_alike(ours, theirs):
    """A wrong tangent would show in the iterations."""
    assert len(theirs[0]) == 7
    assert ours[1] == theirs[1]
    for quantity, values in theirs[0].items():
        scale = np.abs(values).max(axis=0 if "state" in quantity else None)
        assert np.all(np.abs(ours[0][quantity] - values) <= 3e-6 * scale + 1e-13), quantity


def assert_both_sweeps_agree(ccx, folder, deck):
    by_ccx = deck.replace("*BOUNDARY", UNUSED_ORIENTATION + "*BOUNDARY")
    assert_alike(printed_by(ccx, folder, deck), printed_by(ccx, folder, by_ccx))


@pytest.mark.parametrize("name", ["SAC305", "Sn3.5Ag-Darveaux", "SnAgCu-Wiese", "SAC305-Zhang", "Al", "Cu-annealed"])
def test_each_kind_of_law_answers_alike_in_both_sweeps(ccx, tmp_path, name):
    assert_both_sweeps_agree(ccx, tmp_path, layers("C3D8I", our_cards(name), CERAMIC))


@pytest.mark.parametrize(
    ("element", "options", "gradient"),
    [("C3D8", ", NLGEOM", 5), ("C3D20R", "", 0), ("C3D20R", ", NLGEOM", 5), ("C3D10", "", 5), ("C3D10", ", NLGEOM", 0)],
)
def test_a_solder_answers_alike_in_both_sweeps_in_each_element(ccx, tmp_path, element, options, gradient):
    assert_both_sweeps_agree(ccx, tmp_path, layers(element, our_cards("SAC305"), TURNED_BOARD, options, gradient))


@pytest.mark.parametrize("options", ["", ", NLGEOM"])
@pytest.mark.parametrize(
    ("element", "lower", "gradient"),
    [("C3D8I", CERAMIC, 0), ("C3D20R", BOARD, 5), ("C3D10", BOARD, 0)],
    ids=["8I", "20R", "10"],
)
def test_ccxs_own_laws_print_what_stock_ccx_prints(ccx, tmp_path, element, lower, gradient, options):
    deck = layers(element, METAL, lower, options, gradient)
    assert_alike(printed_by(ccx, tmp_path, deck), printed_by(STOCK_CCX, tmp_path, deck))
