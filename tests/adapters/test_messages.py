import json
import re
from pathlib import Path

import pytest
from strip import strip_study
from support import CUBE, bar_study, cli, solved, use_fake_ccx, write

from solderlife import InputError, SolverError, save, solve_deck
from solderlife.adapters.running.ccx import FinalError, run_ccx
from solderlife.adapters.running.messages import read_messages
from solderlife.adapters.running.rehearsal import rehearse
from solderlife.adapters.solver.executable import ready_solver

MODEL = CUBE + "*MATERIAL, NAME=SOLDER\n*ELASTIC\n40000., 0.3\n"
STEP = "*STEP\n*STATIC\n*CLOAD\nTOP, 3, 2.5\n{}*END STEP\n"


def run(folder, deck):
    """Past the translation, which would refuse most of these."""
    return run_ccx(ready_solver(), folder, "job", deck, timeout=60)


@pytest.mark.parametrize(
    ("deck", "quoted"),
    [
        (MODEL + "*SWELLING\n1.\n" + STEP.format(""), "SWELLING"),
        (MODEL + STEP.format("*CLOAD, FOLLOWER\nTOP, 1, 1.\n"), "FOLLOWER"),
        (MODEL + "*RIGID BODY, NSET=NONE\n" + STEP.format(""), "does not exist"),
        (MODEL + "*INITIAL CONDITIONS, TYPE=TEMPERATURE\nALL, 1.\n99, 2.\n" + STEP.format(""), "node 99"),
    ],
)
def test_input_that_ccx_leaves_out_fails_the_run(tmp_path, deck, quoted):
    with pytest.raises(FinalError, match=f"ccx left out part of the deck.*{quoted}"):
        run(tmp_path, deck)


def test_a_warning_that_is_not_known_to_be_harmless_reaches_the_user(tmp_path):
    (warning,) = run(tmp_path, MODEL + "*NSET, NSET=ODD\n1, 77\n" + STEP.format("")).warnings
    assert "77" in warning
    assert "label not applicable" in run(tmp_path, MODEL + STEP.format("*NODE PRINT, NSET=TOP\nXYZ\n")).warnings[0]


def test_harmless_messages_are_not_passed_on(tmp_path):
    step = STEP.format("*NODE PRINT, NSET=TOP\nNT\n").replace("\n*STATIC", ", NLGEOM\n*VISCO, CETOL=1.\n1., 1.")
    assert run(tmp_path, MODEL + step).warnings == ()
    assert len(re.findall(r"\*(WARNING|INFO)", (tmp_path / "job.log").read_text())) >= 3


def test_a_tiny_first_increment_is_no_error(tmp_path):
    run(
        tmp_path,
        MODEL + STEP.format("").replace("*STATIC", "*VISCO, CETOL=1e-3\n1e-10, 1.").replace("*STEP", "*STEP, NLGEOM"),
    )
    assert "*ERROR" in (tmp_path / "job.log").read_text()


@pytest.mark.parametrize(
    ("name", "said"), [("few-increments", "INC=3"), ("no-cetol", "CETOL=1e-4"), ("unknown-output", "*EL OUTPUT")]
)
def test_what_would_stop_ccx_is_mended_and_said(name, said):
    """A stress of 10 creeps at 1e-6 for 100 s."""
    solution = solve_deck(Path(__file__).parents[1] / "cases" / "decks" / f"{name}.inp")
    assert solution.energies["JOINT"] == pytest.approx(0.001, rel=1e-4)
    assert any(said in warning for warning in solution.warnings)


def test_a_message_that_repeats_for_many_nodes_is_given_once():
    output = "".join(f" *WARNING in new: node {node}\n          is odd\n\n" for node in range(500))
    assert read_messages(output).warnings == ["*WARNING in new: node 0 is odd (and 499 more like it)"]


def test_a_step_that_needs_more_increments_than_inc_says_so_and_is_solved_once(tmp_path):
    step = "*STEP, INC=3\n*VISCO, CETOL=1e-6\n50., 100., 1e-6, 100.\n*BOUNDARY\nTOP, 3, 3, 1e-4\n*END STEP\n"
    solution = solved(tmp_path, MODEL + "*CREEP\n1e-8, 3., 0.\n" + step, dialect="calculix")
    assert not solution.response.retried
    assert any("past the INC=3" in warning for warning in solution.warnings)


def test_a_run_that_ends_for_lack_of_increments_names_inc(tmp_path, monkeypatch):
    monkeypatch.setattr("solderlife.adapters.running.ccx._AMPLE_INCREMENTS", 2)
    with pytest.raises(SolverError, match="raise INC"):
        run(tmp_path, MODEL + "*STEP, INC=2, NLGEOM\n*STATIC, DIRECT\n0.1, 1.\n*CLOAD\nTOP, 3, 2.5\n*END STEP\n")


ODD = "*WARNING in new: something odd"


def test_a_warning_reaches_the_console_and_solve_json_also_from_the_store(tmp_path):
    deck = write(tmp_path, "deck.inp", MODEL + STEP.format("*NODE PRINT, NSET=TOP\nXYZ\n"))
    for folder in ("first", "stored"):
        console = cli("solve", deck, "--out", tmp_path / folder)
        assert "label not applicable" in console.stdout + console.stderr
        summary = json.loads((tmp_path / folder / "solve.json").read_text())
        assert any("label not applicable" in warning for warning in summary["warnings"])
    assert solve_deck(deck).reused


def test_a_warning_of_some_runs_reaches_the_result_and_the_report_also_from_the_store(tmp_path, monkeypatch):
    use_fake_ccx(
        tmp_path,
        monkeypatch,
        ready_solver().executable,
        f'[ -e {tmp_path}/ran ] && echo " {ODD}"\ntouch {tmp_path}/ran\nexec $CCX "$@"',
    )
    for _ in range(2):
        result = bar_study(tmp_path, {"reliability.methods": ["form"], "reliability.error_budget": False}).run(jobs=1)
        (warning,) = [warning for warning in result.warnings if ODD in warning and "FE runs" in warning]
        assert re.match(r"ccx, in \d+ of \d+ FE runs", warning)
    save(result, tmp_path / "out")
    assert ODD in (tmp_path / "out" / "report.html").read_text()


def test_check_hears_of_ignored_input_although_ccx_then_crashes(tmp_path):
    """As it does at *NO ANALYSIS with a user material, whatever it has read."""
    deck = strip_study(tmp_path, 'profile = "atc"')._definition.preview.job.deck
    rehearse(ready_solver(), deck, tmp_path)
    with pytest.raises(InputError, match="parameter not recognized"):
        rehearse(ready_solver(), deck.replace("*NODE\n", "*NODE, ODD=1\n"), tmp_path)
