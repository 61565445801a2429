"""Jumps over cycles, held to runs of every cycle."""

import numpy as np
import pytest
from strip import strip_study
from support import CELSIUS, CUBE, bar_energy, bar_study, write

from solderlife import InputError, load_study

COARSE = "\nramp_increments = 2\ndwell_increments = 2"
RATCHETING = """
[materials.Soft]
base = "Cu"
plasticity = { yield_stress = 40, back_stresses = [{ modulus = 30000, recall = 600 }, { modulus = 2000, recall = 10 }] }
"""
POWER = 'profile = "power"\npower = 60\non_time = 2\noff_time = 2\ncoolant_temperature = 40'
CASES = {
    "fast settler": {"loading": 'profile = "atc"' + COARSE},
    "cold, small swing": {"loading": 'profile = "flight"\nmax_temperature = 25\nswing = 35' + COARSE},
    "ratcheting metal": {"loading": 'profile = "atc"' + COARSE, "metal": "Soft", "extra": RATCHETING},
    "power": {"loading": POWER + "\ndwell_increments = 3", "plate": "Cu"},
}
LIFE = 70


def with_law(study, k1):
    return study.with_changes({"fatigue": {"law": "energy-power", "k1": k1, "k2": -1.96, "energy_unit": "MPa"}})


def energies_of(study):
    """Of every solved cycle."""
    return study.solve().cycles["energy_density"].to_numpy()


@pytest.mark.parametrize("case", CASES)
def test_the_life_is_that_of_a_run_of_every_cycle(case, tmp_path):
    study = strip_study(tmp_path, **CASES[case])
    every = energies_of(study.with_changes({"loading.2.cycles": LIFE}))
    k1 = float(np.sum(every**1.96))  # so that the damage of these cycles is one
    solution = with_law(study, k1).solve()
    assert solution.lives["CORNER"] == pytest.approx(LIFE, rel=0.03)
    assert k1 * solution.energies["CORNER"] ** -1.96 == pytest.approx(solution.lives["CORNER"])

    assert with_law(study, 100 * k1).solve().reused
    six = study.with_changes({"loading.2.cycles": 6}).solve()
    assert solution.response.iterations <= 2 * six.response.iterations


def cube_study(folder, material, steps, settle="true", extra="", cycles=2):
    """Each of `steps` is its cards; together they make one cycle, which the deck repeats."""
    cycle = "".join(f"*STEP, INC=1000, AMPLITUDE=RAMP\n{cards}\n*END STEP\n" for cards in steps)
    start = f"{CELSIUS}*INITIAL CONDITIONS, TYPE=TEMPERATURE\nALL, 25\n"
    write(folder, "cube.inp", f"{CUBE}*MATERIAL, NAME=SOLDER\n*ELASTIC\n40000, 0.35\n{material}{start}{cycle * cycles}")
    windows = [[1 + k * len(steps), (k + 1) * len(steps)] for k in range(cycles)]
    model = f'deck = "cube.inp"\ndialect = "abaqus"\ncycle_steps = {windows}'
    return load_study(write(folder, "study.toml", f"[model]\n{model}\nsettle = {settle}\n[joints.JOINT]\n{extra}"))


def held_at(*strains, procedure="*VISCO, DIRECT\n25, 100"):
    return [f"{procedure}\n*BOUNDARY\nTOP, 3, 3, {strain}" for strain in strains]


MATERIALS = {
    "Norton": "*CREEP, LAW=TIME\n2e-14, 4, 0\n",
    "time hardening": "*CREEP, LAW=TIME\n1e-12, 4, -0.5\n",
    "strain hardening": "*CREEP, LAW=STRAIN\n1e-12, 4, -0.5\n",
    "polymer": "*VISCOELASTIC, TIME=PRONY\n0.3, 0.1, 100\n0.4, 0, 5000\n",
}


@pytest.mark.parametrize("material", MATERIALS)
def test_a_deck_settles_as_its_mean_stress_relaxes(material, tmp_path):
    steps = held_at(0.002, 0.001)
    settled = cube_study(tmp_path, MATERIALS[material], steps).solve().cycles
    every = energies_of(cube_study(tmp_path, MATERIALS[material], steps, settle="false", cycles=60))
    assert every[-1] < 0.8 * every[1]
    early = settled[settled["cycle"].between(3, 60)]
    assert len(early) == 2
    assert early["energy_density"].to_numpy() == pytest.approx(every[early["cycle"] - 1], rel=0.06)


def test_a_metal_that_creeps_while_it_yields_to_and_fro_hardens_as_in_every_cycle(tmp_path):
    # Ten increments a cycle leave spare lanes among the samples of creep.
    steps = held_at(0.001, -0.001, procedure="*VISCO, DIRECT\n20, 100")
    material = "*CREEP, LAW=TIME\n1e-12, 4, 0\n*PLASTIC\n15, 0\n215, 1\n"
    settled = cube_study(tmp_path, material, steps).solve().cycles
    every = energies_of(cube_study(tmp_path, material, steps, settle="false", cycles=60))
    assert every[-1] < 0.8 * every[1]
    early = settled[settled["cycle"].between(3, 60)]
    assert len(early) == 2
    assert early["energy_density"].to_numpy() == pytest.approx(every[early["cycle"] - 1], rel=0.06)


def test_a_steady_load_that_creeps_the_joint_apart_has_no_settled_state(tmp_path):
    steps = [f"*VISCO, DIRECT\n25, 100\n*CLOAD\nTOP, 3, {force}" for force in (5, 2.5)]
    law = '[fatigue]\nlaw = "syed-energy"\nw = 0.0019\nenergy_unit = "MPa"\n'
    solution = cube_study(tmp_path, "*CREEP, LAW=TIME\n1e-11, 4, 0\n", steps, extra=law).solve()
    # The mean of stress⁴ over a ramp between 10 and 20 MPa is (20⁵ - 10⁵) / 50.
    per_cycle = 1e-11 * (20**5 - 10**5) / 50 * 200
    (warning,) = [warning for warning in solution.warnings if "no settled state" in warning]
    assert float(warning.split("gaining ")[1].split()[0]) == pytest.approx(per_cycle, rel=0.1)
    assert solution.cycles["cycle"].max() < 0.6 / per_cycle


def test_a_life_that_hangs_on_the_first_cycles_is_called_rough(tmp_path):
    study = cube_study(tmp_path, MATERIALS["Norton"], held_at(0.002, 0.001))
    damage = with_law(study, 1).solve().damage("JOINT")
    for life, is_rough in ((2, False), (2000, True)):
        k1 = damage.after(life)
        assert any("is rough" in warning for warning in with_law(study, k1).solve().warnings) == is_rough


def test_a_deck_runs_as_written_unless_it_is_to_settle(tmp_path):
    solution = cube_study(tmp_path, MATERIALS["Norton"], held_at(0.002, 0.001), settle="false").solve()
    assert solution.cycles["cycle"].tolist() == [1, 2]
    assert solution.energies["JOINT"] == solution.cycles["energy_density"].iloc[-1]


def test_a_module_that_is_still_warming_up_is_not_called_settled(tmp_path):
    loading = POWER.replace("= 2", "= 0.02") + "\ndwell_increments = 2"
    warnings = strip_study(tmp_path, loading, plate="Cu").solve().warnings
    assert any("The temperature of CORNER has no settled state" in warning for warning in warnings)


def test_perfect_plasticity_dissipates_the_same_through_millions_of_cycles(tmp_path):
    solution = bar_study(tmp_path, {"loading.1.cycles": "auto", "fatigue.k1": 1e5}).solve(sy=20)
    assert solution.cycles["energy_density"].to_numpy() == pytest.approx(bar_energy(20, 120), rel=1e-4)
    assert solution.warnings == []


def test_a_joint_that_shakes_down_keeps_the_damage_done_until_then(tmp_path):
    law = '[fatigue]\nlaw = "energy-power"\nk1 = 0.2\nk2 = -2\nenergy_unit = "MPa"\nweibull_shape = 1\n'
    extra = law + "[reliability]\ntarget_cycles = 5000\nerror_budget = false\n[solver]\ncycle_factor = 3\n"
    steps = held_at(0.001, -0.001, procedure="*STATIC\n0.25, 1, 1e-5, 0.25")
    hardening = "*PLASTIC\n20, 0\n60, 0.04\n"
    result = cube_study(tmp_path, hardening, steps, extra=extra).run()
    assert result.nominal.cycles["energy_density"].iloc[-1] == 0
    every = energies_of(cube_study(tmp_path, hardening, steps, settle="false", cycles=50))
    assert result.probability == pytest.approx(-np.expm1(-np.sum(every**2) / 0.2), rel=0.05)

    with pytest.raises(InputError, match="dissipates nothing"):
        cube_study(tmp_path, "*PLASTIC\n200, 0\n", steps, extra=extra).run()


def test_each_profile_of_a_sequence_is_followed_whatever_the_one_before_has_drifted(tmp_path):
    mild = f'[[loading]]\nprofile = "atc"\nmin_temperature = 40\nmax_temperature = 80\nper_sequence = 2{COARSE}'
    harsh = f'profile = "atc"\nper_sequence = 1{COARSE}\n{mild}'
    solution = strip_study(tmp_path, harsh, metal="Soft", extra=RATCHETING).solve()
    followed = solution.cycles.groupby("profile")["cycle"].max()
    assert followed["atc-1"] < 1e6  # cut short, as it ratchets
    assert followed["atc-2"] > 5000
