"""A model just large enough for the iterative solver."""

import numpy as np
from element_meshes import Box

CELLS = {"C3D8": (14, 10, 4), "C3D8I": (11, 7, 2), "C3D20R": (9, 7, 2), "C3D10": (7, 5, 2)}
METAL = "*ELASTIC\n115000, 0.34\n*PLASTIC\n60, 0\n5060, 1\n*EXPANSION\n17e-6\n"
BOARD = "*ELASTIC, TYPE=ENGINEERING CONSTANTS\n24000, 20000, 9000, 0.15, 0.4, 0.3, 5000, 3000\n2000\n*EXPANSION\n5e-6\n"


def cantilever(element, cells=None, size=(8, 5, 2), upper=METAL):
    """A metal on an orthotropic board. Equations keep the free end's upper edge straight."""
    box = Box(element, cells or CELLS[element], size, skew=0.2)
    is_upper = box.points[box.connectivity - 1, 2].mean(axis=1) > 0.45 * size[2]
    edge = np.flatnonzero(box.high[:, 0] & box.high[:, 2])
    first, *between, last = edge[np.argsort(box.points[edge, 1])]
    equations = "".join(
        f"3\n{k + 1}, {axis}, 1, {first + 1}, {axis}, {share - 1:.9f}, {last + 1}, {axis}, {-share:.9f}\n"
        for k, share in zip(between, box.points[between, 1] / size[1], strict=True)
        for axis in (1, 3)
    )
    sets = "".join(
        f"*ELSET, ELSET={name}\n" + "".join(f"{number}\n" for number in box.elements[chosen])
        for name, chosen in (("UPPER", is_upper), ("LOWER", ~is_upper))
    )
    return (
        f"{box.cards('BODY')}{sets}{box.node_set('ROOT', box.low[:, 0])}{box.node_set('TIP', box.high[:, 0])}"
        f"*EQUATION\n{equations}*MATERIAL, NAME=UPPER\n{upper}*MATERIAL, NAME=LOWER\n{BOARD}"
        "*SOLID SECTION, ELSET=UPPER, MATERIAL=UPPER\n*SOLID SECTION, ELSET=LOWER, MATERIAL=LOWER\n"
        "*BOUNDARY\nROOT, 1, 3\n*INITIAL CONDITIONS, TYPE=TEMPERATURE\nALL, 20\n"
    )
