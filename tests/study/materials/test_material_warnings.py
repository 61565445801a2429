"""Fitted temperatures, fatigue constants of another alloy, and laminates that lie the wrong way."""

import pytest
from strip import strip_study
from support import CELSIUS, bar_study, cli, pulled_cube, write

from solderlife import examples, load_study

ATC = 'profile = "atc"\ncycles = 1\nramp_increments = 2\ndwell_increments = 1\n'
SYED = '[fatigue]\nlaw = "syed-energy"\nw = 0.0019\nenergy_unit = "MPa"\n'


def saying(words, warnings):
    return [warning for warning in warnings if words in warning]


def cycled(folder, low=20, high=125, **options):
    return strip_study(folder, f"{ATC}min_temperature = {low}\nmax_temperature = {high}", **options)


def sintered(folder, law):
    """A sinter has no melting point for the brazing to start from."""
    cycled(folder, solder="SAC305", extra=law)
    text = (folder / "study.toml").read_text().replace("SAC305", "sintered silver")
    return load_study(write(folder, "study.toml", text.replace('"brazing"', '"brazing"\nstart_temperature = 250')))


def test_a_cycle_beyond_the_fit_is_told_of_once_and_the_brazing_never(tmp_path):
    assert cycled(tmp_path, solder="SAC305").warnings == []
    study = cycled(tmp_path, -40, 150, solder="SAC305")
    assert "fitted from 25 to 125 °C, and the cycles reach -40 and 150 °C" in study.warnings[0]
    assert saying("fitted from", study.solve().warnings) == study.warnings
    assert study.with_changes({"materials.SAC305.fitted_temperatures": [-40, 150]}).warnings == []


def test_a_power_cycle_is_judged_by_the_temperatures_that_its_joint_reaches(tmp_path):
    loading = 'profile = "power"\npower = 50\non_time = 5\noff_time = 5\ncoolant_temperature = 60\ncycles = 1'
    study = strip_study(tmp_path, loading, solder="SAC305")
    solution = study.solve()
    hottest = max(
        solution.case.history(solution.response, "CORNER").temperature[solution.case.timeline.brazing_steps :]
    )
    assert study.warnings == []
    assert [f"reach {hottest:.0f} °C" in warning for warning in saying("fitted from", solution.warnings)] == [True]


def test_a_study_tells_once_of_the_medians_and_once_of_its_tails(tmp_path):
    changes = {"materials.SOLDER.fitted_temperatures": [0, 120], "reliability.methods": ["ak-mcs"]}
    at_medians, in_tails = saying("fitted from", bar_study(tmp_path, changes).run(jobs=1).warnings)
    assert "the cycles reach -40 °C" in at_medians
    assert " FE runs reach as far as 1" in in_tails


def test_fatigue_constants_of_another_alloy_and_unread_creep_laws_are_told_of(tmp_path):
    assert cycled(tmp_path, solder="SAC405", extra=SYED).warnings == []
    unread, foreign = sintered(tmp_path, SYED).warnings
    assert "`solderlife materials sintered-Ag`" in unread
    assert "fatigue: these are Syed's constants for SnAgCu, and CORNER is of sintered silver" in foreign
    assert sintered(tmp_path, SYED.replace("0.0019", "0.004")).warnings[1:] == []


def test_a_sinter_that_shares_a_solders_law_is_told_of(tmp_path):
    extra = SYED.replace("0.0019", "0.004") + "[joints.TOP]"
    warnings = cycled(tmp_path, solder="SAC305", metal="sintered-Ag", extra=extra).warnings
    assert len(saying("TOP is of sintered-Ag, and shares these constants with a solder", warnings)) == 1


def test_a_laminate_lies_along_y_in_a_section_and_is_doubted_across_a_thin_part(tmp_path):
    pbga = load_study(examples.write_example("pbga", tmp_path)).with_changes({"model.substrate": "FR4"})
    assert "\n1.62e-05, 5.4e-05, 1.62e-05," in pbga._definition.preview.job.deck
    upright = cycled(tmp_path, plate="FR-4")
    assert upright.warnings == []
    text = (tmp_path / "strip.inp").read_text()
    nodes, rest = text.split("*ELEMENT", 1)
    rows = [line.split(", ") for line in nodes.splitlines()[1:]]
    turned = "".join(f"{n}, {x}, {-float(z)}, {10 * float(y)}\n" for n, x, y, z in rows)
    (tmp_path / "strip.inp").write_text(f"*NODE\n{turned}*ELEMENT{rest}")
    study = upright.with_changes({"model.symmetry": ["x"]})
    assert "its part is thinnest along y" in study.warnings[0]
    assert study.with_changes({"materials.FR-4.normal": "y"}).warnings == []


@pytest.mark.parametrize(
    ("table", "slip"),
    [
        ("glass_transition.temperature = 423", "kelvin"),
        ("glass_transition.expansion = 60", "ppm"),
        ("shear_modulus = 3", "far from young_modulus"),
    ],
)
def test_a_slip_of_units_in_a_board_is_told_of(tmp_path, table, slip):
    assert saying(slip, cycled(tmp_path, plate="FR-4", extra=f"[materials.FR4]\n{table}").warnings)


def test_the_command_lists_the_library_and_shows_one_material():
    assert "SAC405" in cli("materials").stdout
    assert "creep.s0 = 2.768" in cli("materials", "sintered", "silver").stdout
    refused = cli("materials", "FR5")
    assert (refused.returncode, "did you mean 'FR-4'" in refused.stderr) == (2, True)


def test_a_decks_own_steps_are_judged_in_its_own_units(tmp_path):
    deck = pulled_cube("*ELASTIC\n4e4, 0.3\n", [(10, 1e-3), (10, 0)], temperature=433.15, increments=4)
    write(tmp_path, "cube.inp", deck.replace(CELSIUS, ""))
    model = '[model]\ndeck = "cube.inp"\nunits = { temperature = "K" }\ncycle_steps = [[1, 2]]\n'
    study = load_study(write(tmp_path, "study.toml", f'{model}[materials.SOLDER]\nbase = "SAC405"'))
    assert saying("fitted from 25 to 125 °C, and the cycles reach 160 °C", study.solve().warnings)
