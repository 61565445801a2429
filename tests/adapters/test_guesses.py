"""Decks in which an increment is like an earlier one, but must not simply start from it."""

import numpy as np
from cantilever import cantilever
from element_meshes import Box
from support import printed_by

CELLS, SIZE = (14, 10, 4), (8, 5, 2)
ELASTIC = "*ELASTIC\n115000, 0.34\n*EXPANSION\n17e-6\n"
REMOVE = "*MODEL CHANGE, TYPE=ELEMENT, REMOVE\nPATCH\n"
# A body load, though it is zero, leaves the start and the tangent to ccx.
NO_GUESS = "*DLOAD\nLOWER, GRAV, 0, 0, 0, 1\n"


def with_cards(model, cards):
    return model.replace("*BOUNDARY", cards + "*BOUNDARY").replace("*ELASTIC", "*DENSITY\n1e-9\n*ELASTIC")


def with_patch():
    box = Box("C3D8", CELLS, SIZE, skew=0.2)
    x, y, z = box.points[box.connectivity - 1].mean(axis=1).T
    patch = box.elements[(x > 2) & (x < 5) & (y < 2) & (z > 1.5)]
    return with_cards(cantilever("C3D8"), "*ELSET, ELSET=PATCH\n" + "".join(f"{number}\n" for number in patch))


def step(loads, period=1, options=""):
    printed = "*NODE PRINT, NSET=ALL, FREQUENCY=99\nU\n*EL PRINT, ELSET=UPPER, FREQUENCY=99\nS\n"
    return f"*STEP{options}\n*STATIC, DIRECT\n1, {period}\n{loads}{printed}*END STEP\n"


def heated(temperature, change=""):
    return step(f"{change}*TEMPERATURE\nALL, {temperature}\n")


def assert_guesses_change_nothing(ccx, folder, deck):
    guessed, _ = printed_by(ccx, folder, deck)
    plain, _ = printed_by(ccx, folder, deck.replace("*NODE PRINT", NO_GUESS + "*NODE PRINT"))
    assert len(plain) == 2
    for quantity, expected in plain.items():
        ours = guessed[quantity]
        assert np.abs(ours - expected).max() <= 1e-3 * np.abs(expected).max()


def test_an_element_is_added_free_of_strain_in_the_shape_at_the_start_of_its_step(ccx, tmp_path):
    added = heated(40, "*MODEL CHANGE, TYPE=ELEMENT, ADD\nPATCH\n")
    assert_guesses_change_nothing(ccx, tmp_path, with_patch() + heated(20, REMOVE) + heated(40) + heated(20) + added)


def test_removed_nodes_stay_and_a_guess_that_diverges_is_dropped(ccx, tmp_path):
    cycles = 2 * (heated(100) + heated(20)) + heated(100, REMOVE) + heated(20)
    restored = heated(100, "*MODEL CHANGE, TYPE=ELEMENT, ADD=WITH STRAIN\nPATCH\n")
    assert_guesses_change_nothing(ccx, tmp_path, with_patch() + cycles + restored)


def cycled(load, options=""):
    return "*AMPLITUDE, NAME=A\n0, 0, 1, 1, 2, 0, 3, 1\n4, 0, 5, 1\n" + step(
        f"*CLOAD, AMPLITUDE=A\n{load}\n", 5, options
    )


def test_a_rigid_face_that_turns_stays_rigid(ccx, tmp_path):
    model = cantilever("C3D8", (24, 6, 4), (24, 3, 1), ELASTIC).replace("ALL, 20", "ALL, 20\n9001, 20\n9002, 20")
    without_equations = model[: model.index("*EQUATION")] + model[model.index("*MATERIAL") :]
    rigid = "*NODE\n9001, 24, 1.5, 0.5\n9002, 24, 1.5, 0.5\n*RIGID BODY, NSET=TIP, REF NODE=9001, ROT NODE=9002\n"
    assert_guesses_change_nothing(
        ccx, tmp_path, with_cards(without_equations, rigid) + cycled("9001, 3, 0.2", ", NLGEOM")
    )


def test_contact_is_looked_for_again_in_every_increment_of_the_first_step_too(ccx, tmp_path):
    stop = Box("C3D8", (1, 1, 1), (3, 7, 1), start=(6, -1, -1.03), first=5001)
    contact = (
        f"{stop.cards('STOP')}{stop.node_set('HELD', slice(None))}*SOLID SECTION, ELSET=STOP, MATERIAL=LOWER\n"
        "*SURFACE, NAME=EDGE, TYPE=NODE\nTIP\n*SURFACE, NAME=TOP\nSTOP, S2\n*SURFACE INTERACTION, NAME=HARD\n"
        "*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR\n1e5, 1e-3\n"
        "*CONTACT PAIR, INTERACTION=HARD, TYPE=NODE TO SURFACE\nEDGE, TOP\n*BOUNDARY\nHELD, 1, 3\n"
    )
    _, iterations = printed_by(
        ccx, tmp_path, with_cards(cantilever("C3D8", upper=ELASTIC), contact) + cycled("TIP, 3, -0.1")
    )
    assert min(iterations) >= 2
