import re
import shutil
import sys
from pathlib import Path

import pytest
from support import solved, write
from viscous_cube import MODEL, step, translated

from solderlife import InputError, SolderlifeError, solve_deck
from solderlife.adapters import decks
from solderlife.adapters.decks import dialect
from solderlife.adapters.decks.cards import find, parse_cards, squeezed
from solderlife.adapters.decks.keywords.page import cards_page
from solderlife.adapters.decks.keywords.spelling import spell_out
from solderlife.adapters.decks.table.catalogue import TOPICS, card_rules, element_rules
from solderlife.report.terminal.checking import print_check
from solderlife.study.command_input import read_input

ROOT = Path(__file__).parents[3]
DECK = MODEL + step("*CLOAD\nTOP, 3, 2.5\n")


def test_the_page_of_cards_is_current():
    assert (ROOT / "docs/reference/cards.md").read_text(encoding="utf-8") == cards_page() + "\n"


def test_each_row_of_the_table_names_a_test_that_exists():
    text = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    named = {rule.test for rule in (*card_rules().values(), *element_rules().values())}
    assert named - set(re.findall(r"^def (test_\w+)", text, re.MULTILINE)) == set()


def test_no_keyword_has_two_rows():
    assert sum(map(len, TOPICS.values())) == len(card_rules())


def test_every_word_of_the_table_is_read_as_itself():
    for rule in card_rules().values():
        names = [*rule.parameters, *rule.abaqus, *rule.calculix]
        card = parse_cards(f"*{rule.keyword.lower()}, {', '.join(names)}")[1]
        spell_out([card])
        assert (card.title, set(card.parameters)) == (rule.keyword, set(map(squeezed, names)))


@pytest.mark.parametrize(
    ("given", "changed", "acceptance"),
    [
        ("*CLOAD\n", "*FIELD\nALL, 1\n*CLOAD\n", "field"),
        ("*CLOAD\n", "*CLOAD, FOLLOWER\n", "cload-follower"),
        ("*CLOAD\n", "*CLOAD, OP=REPLACE\n", "cload-replace"),
        ("*VISCO, CETOL=1", "*STATIC, RIKS", "static-riks"),
        ("*DENSITY", "*SWELLING\n1.\n*DENSITY", "unknown-law"),
        ("*DENSITY", "*VISCOUS\n1.\n*DENSITY", "unknown-law"),
        ("C3D8", "COH3D8", None),
        ("INC=10000", "AMPLITUDE=SMOOTH", None),
        ("*VISCO, CETOL=1", "*DIRECT CYCLIC", None),
    ],
)
def test_what_the_table_does_not_list_is_refused_with_its_line(tmp_path, given, changed, acceptance):
    deck, line = DECK.replace(given, changed), DECK[: DECK.index(given)].count("\n") + 1
    with pytest.raises(InputError, match=rf"deck.inp:{line}: cannot run") as refusal:
        translated(tmp_path, deck)
    assert re.findall(r"--accept ([\w-]+)", str(refusal.value)) == [acceptance] * bool(acceptance)
    if acceptance:
        assert "accepted" in [finding.kind for finding in translated(tmp_path, deck, accept=[acceptance]).findings]


@pytest.mark.parametrize("cards", ["*NSET, NSET=A, ELSET=JOINT\n", "*NODE, SYSTEM=C\n9, 1, 90\n", "*NGEN\n1, 3\n"])
def test_what_ccx_would_pass_over_is_refused_in_its_dialect(tmp_path, cards):
    with pytest.raises(InputError, match=r"deck.inp:\d+: cannot run.*--dialect"):
        translated(tmp_path, DECK.replace("*MATERIAL", cards + "*MATERIAL"), dialect="calculix")


def test_a_keyword_line_goes_on_after_a_comma(tmp_path):
    deck = DECK.replace("*STEP, INC=10000", "*STEP,\n  NLGEOM,\n** a note\n INC=77, AMPLITUDE=RAMP\nIts title")
    assert find(translated(tmp_path, deck).cards, "STEP")[0].parameters == {
        "NLGEOM": "", "INC": "77", "AMPLITUDE": "RAMP",
    }  # fmt: skip


NEW_DIALECT = """
from ..calculix.dialect import DIALECT as CALCULIX
from ..dialect import DeckSource, Evidence, Strength


class _Slashes:
    name, title = "slashes", "Slashes"

    def evidence(self, source):
        return Evidence(Strength.CERTAIN if source.text.startswith("/") else Strength.NONE, reason="its slashes")

    def read(self, source, request, findings):
        return CALCULIX.read(DeckSource(source.path, source.text.replace("/", "*")), request, findings)


DIALECT = _Slashes()
"""


def test_a_new_dialect_is_a_new_folder(tmp_path, monkeypatch):
    (tmp_path / "added/slashes").mkdir(parents=True)
    (tmp_path / "added/slashes/dialect.py").write_text(NEW_DIALECT)
    monkeypatch.setattr(decks, "__path__", [*decks.__path__, str(tmp_path / "added")])
    dialect.dialects.cache_clear()
    try:
        assert translated(tmp_path, DECK.replace("*", "/")).dialect == "slashes"
        assert translated(tmp_path, DECK).dialect == "abaqus"
    finally:
        dialect.dialects.cache_clear()
        for name in [name for name in sys.modules if ".slashes" in name]:
            del sys.modules[name]
        shutil.rmtree(tmp_path / "added")


@pytest.mark.parametrize(
    ("given", "changed", "message"),
    [
        ("1, 1, 2, 3, 4, 5, 6, 7, 8", "1, 5, 6, 7, 8, 1, 2, 3, 4", "element 1 is flat or inside out"),
        ("1, 1, 2, 3, 4, 5, 6, 7, 8", "1, 1, 2, 3, 4, 5, 6, 7, 9", "9"),
        ("*NSET", "1, 1, 2, 3, 4, 5, 6, 7, 8\n*NSET", "defined twice"),
        ("*NSET", "*ELEMENT, TYPE=C3D4\n2, 1, 2, 3, 5\n*NSET", "element 2 has no section"),
        ("*NSET", "*ELEMENT, TYPE=CPE3, ELSET=JOINT\n2, 5, 6, 7\n*NSET", "plane z = 0"),
        ("MATERIAL=SOLDER", "MATERIAL=SOLDER, ORIENTATION=LOST", "'LOST' is not defined"),
        ("*VISCO, CETOL=1", "*COUPLED TEMPERATURE-DISPLACEMENT", r"needs \*CONDUCTIVITY"),
        ("*VISCO, CETOL=1\n0.2, 10, , 0.2\n", "", "procedure|does not march"),
        ("TOP, 3, 2.5", "99, 3, 2.5", "no node 99"),
    ],
)
@pytest.mark.parametrize("law", ["TIME", "NORTON"])
def test_what_would_stop_the_solver_is_refused_with_a_line(tmp_path, law, given, changed, message):
    with pytest.raises(InputError, match=rf"deck.inp:\d+: .*({message})"):
        translated(tmp_path, DECK.replace("LAW=TIME", f"LAW={law}").replace(given, changed))


@pytest.mark.parametrize("law", ["TIME", "NORTON"])
def test_a_default_that_is_spelt_out_runs(tmp_path, law):
    deck = DECK.replace("LAW=TIME", f"LAW={law}").replace("*CLOAD", "*NODE PRINT\nU\n*CLOAD, OP=MOD")
    assert solved(tmp_path, deck).energies["JOINT"] == pytest.approx(1e-3, rel=1e-4)


@pytest.mark.parametrize(
    ("given", "changed"),
    [
        ("*VISCO,", "*VISCO, STABILIZE=2e-4, ALLSDTOL=0.05, CONTINUE=NO,"),
        ("*CLOAD", "*SOLUTION TECHNIQUE, TYPE=QUASI-NEWTON\n*CONTACT CONTROLS, RESET\n*DIAGNOSTICS\n*CLOAD, REAL"),
        ("*STEP,", "*UNIT SYSTEM\n*WAVEFRONT MINIMIZATION\n*STEP, MONOTONIC=NO,"),
        ("MATERIAL=SOLDER", "MATERIAL=SOLDER, STACK DIRECTION=3"),
        ("*MATERIAL", "*MATERIAL, NAME=UNUSED\n*ELASTIC, TYPE=TRACTION\n1, 1, 1\n*SWELLING\n1.\n*MATERIAL"),
        ("*MATERIAL", "*ELSET, ELSET=JOINT, GENERATE\n1, 1000\n*NSET, NSET=ALL, GENERATE\n1, 1000\n*MATERIAL"),
        ("*END STEP", "*END STEP\n*NODE PRINT, NSET=TOP\nU\n*CONTROLS, RESET"),
        ("*STEP", "*STEP\n*STATIC, DIRECT=NO STOP\n*END STEP\n*STEP"),
    ],
    ids=range(8),
)
def test_what_has_no_bearing_on_the_result_runs(tmp_path, given, changed):
    assert solved(tmp_path, DECK.replace(given, changed)).energies["JOINT"] == pytest.approx(1e-3, rel=1e-4)


def test_a_shear_traction_is_a_general_one_that_lies_in_its_face(tmp_path):
    def forces(load):
        return find(translated(tmp_path, MODEL + step(f"*DSLOAD\nLID, {load}\n")).cards, "CLOAD")[0].data

    assert forces("TRSHR, 8, 1, 0, 0") == forces("TRVEC, 8, 1, 0, 0")
    with pytest.raises(InputError, match="does not lie in its faces"):
        forces("TRSHR, 8, 1, 0, 1")


def test_check_lets_ccx_read_the_deck(tmp_path, capsys):
    print_check(read_input(write(tmp_path, "good.inp", DECK), [], "auto", []))
    assert "can run" in capsys.readouterr().out
    twice_dependent = "*EQUATION\n2\n7, 1, 1., 6, 1, -1.\n2\n7, 1, 1., 8, 1, -1.\n*MATERIAL"
    path = write(tmp_path, "bad.inp", DECK.replace("*MATERIAL", twice_dependent))
    with pytest.raises(SolderlifeError):
        solve_deck(path)
    with pytest.raises(InputError, match="cannot run"):
        print_check(read_input(path, [], "auto", []))


def test_a_joint_beside_a_frequency_step_is_refused_before_solving(tmp_path):
    with pytest.raises(InputError, match="name no joint"):
        solved(tmp_path, DECK + "*STEP\n*FREQUENCY\n1\n*END STEP\n", joints=["JOINT"])
