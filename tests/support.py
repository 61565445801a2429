"""One-element decks and studies, which the real ccx solves in a tenth of a second."""

import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
import pytest
from scipy.integrate import solve_ivp

from solderlife import load_study, solve_deck
from solderlife.adapters.results.dat import read_dat
from solderlife.adapters.solver.build import install_stock
from solderlife.calculix_models.materials.library import material_named
from solderlife.templates.formatting import reals
from solderlife.templates.user_material import LawOptions, constants, state_count

# ccx with none of our code, linked from the same build.
STOCK_CCX = str(install_stock())
needs_stock_ccx = pytest.mark.skipif(
    not Path("/usr/share/doc/calculix-ccx-test").is_dir(), reason="needs Debian's calculix-ccx-test"
)

CUBE = """*NODE, NSET=ALL
1, 0, 0, 0
2, 1, 0, 0
3, 1, 1, 0
4, 0, 1, 0
5, 0, 0, 1
6, 1, 0, 1
7, 1, 1, 1
8, 0, 1, 1
*ELEMENT, TYPE=C3D8, ELSET=JOINT
1, 1, 2, 3, 4, 5, 6, 7, 8
*NSET, NSET=TOP
5, 6, 7, 8
*SOLID SECTION, ELSET=JOINT, MATERIAL=SOLDER
*BOUNDARY
1, 1, 3
2, 2, 3
3, 3, 3
4, 1, 1
4, 3, 3
"""
CELSIUS = "*PHYSICAL CONSTANTS, ABSOLUTE ZERO=-273.15\n"
# s0, Q/R, A, ξ, m, h0, ŝ, n, a
SNAG = (39.09, 8900, 2.23e4, 6, 0.182, 3321.15, 73.81, 0.018, 1.82)
SAC305 = (21.0, 9320, 3501, 4, 0.25, 180000, 30.2, 0.01, 1.78)


def anand_cards(constants):
    return f"*CREEP, LAW=ANAND\n{', '.join(map(str, constants[:8]))}\n{constants[8]}\n"


def anand_rates(constants, stress, resistance, kelvin):
    """The signed strain rate, and the rate of the resistance."""
    _, activation, a, xi, m, h0, s_hat, n, exponent = constants
    reference = a * np.exp(-activation / kelvin)
    rate = reference * np.sinh(min(xi * abs(stress) / resistance, 50)) ** (1 / m)
    gap = 1 - resistance / (s_hat * max(rate / reference, 1e-300) ** n)
    return np.sign(stress) * rate, h0 * np.sign(gap) * abs(gap) ** exponent * rate


def integrate_bar(rates, modulus, legs, start=0.0):
    """Stress, energy and inelastic strain after legs of (duration, strain), by an ODE solver.

    `rates(time, stress, state, creep strain)` gives the signed strain rate and the state's rate.
    """
    y, clock, strain, ends = [0.0, start, 0.0, 0.0], 0.0, 0.0, []
    for duration, target in legs:

        def slope(t, y, speed=(target - strain) / duration):
            rate, hardening = rates(t, y[0], y[1], y[3])
            return [modulus * (speed - rate), hardening, y[0] * rate, abs(rate)]

        y = solve_ivp(slope, (clock, clock + duration), y, "LSODA", rtol=1e-9, atol=1e-13).y[:, -1]
        clock, strain = clock + duration, target
        ends.append((y[0], y[2], y[3]))
    return np.array(ends)


def pulled_cube(material, legs, temperature=25, increments=100, procedure="*VISCO, DIRECT, CETOL=1", step="*STEP"):
    steps = "".join(
        f"{step}, INC=100000, AMPLITUDE=RAMP\n{procedure}\n{duration / increments:.10g}, "
        f"{duration}\n*BOUNDARY\nTOP, 3, 3, {strain}\n*END STEP\n"
        for duration, strain in legs
    )
    return (
        f"{CUBE}*MATERIAL, NAME=SOLDER\n{material}{CELSIUS}*INITIAL CONDITIONS, "
        f"TYPE=TEMPERATURE\nALL, {temperature}\n{steps}"
    )


def write(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def solved(folder, deck, **options):
    return solve_deck(write(folder, "deck.inp", deck), **options)


def bar_results(solution):
    """Stress, energy and inelastic strain at the end of each step."""
    cells = solution.fields().cells
    return np.column_stack(
        [
            [cells[step]["s33"][0] for step in sorted(cells)],
            solution.steps["energy_density"],
            solution.steps["inelastic_strain"],
        ]
    )


# A bar held at both ends and cycled in temperature. With perfect plasticity, one cycle dissipates
# 2 σy (α ΔT - 2 σy / E) exactly.
HELD_BAR = CUBE + "TOP, 3, 3\n*MATERIAL, NAME=SOLDER\n*ELASTIC\n40000, 0.35\n*PLASTIC\n20, 0\n*EXPANSION\n2e-5\n"
METAL = """[materials.metal]
young_modulus = 40000
poisson_ratio = 0.3
expansion = 2e-5
plasticity = { yield_stress = 20 }
conductivity = 50
specific_heat = 200
density = 8000
resistivity = 1e-6
"""
BAR_STUDY = """
[model]
deck = "bar.inp"
dialect = "abaqus"

[materials.SOLDER]
plasticity = { yield_curves = [], yield_stress = "sy" }

[[loading]]
profile = "atc"
min_temperature = -40
max_temperature = "T"
cycles = 2
ramp_increments = 2
dwell_increments = 1

[variables]
sy = { distribution = "lognormal", mean = 20, std = 2 }
T = { distribution = "normal", mean = 120, std = 10 }

[fatigue]
law = "energy-power"
k1 = 200
k2 = -2
energy_unit = "MPa"
weibull_shape = 3

[reliability]
target_cycles = 12000
methods = ["ak-mcs", "form"]
seed = 3
error_budget = false
"""


def bar_energy(yield_stress, hot):
    return 2 * yield_stress * (2e-5 * (hot + 40) - 2 * yield_stress / 40000)


def bar_study_file(folder, text=BAR_STUDY):
    write(folder, "bar.inp", HELD_BAR)
    return write(folder, "study.toml", text)


def bar_study(folder, changes=None, extra=""):
    return load_study(bar_study_file(folder, BAR_STUDY + extra)).with_changes(changes or {})


def command(*arguments):
    return [sys.executable, "-m", "solderlife", *map(str, arguments)]


def cli(*arguments):
    return subprocess.run(command(*arguments), capture_output=True, text=True, timeout=600)


def use_fake_ccx(folder, monkeypatch, ccx, body):
    """Wraps the real ccx in a script that injects a fault. `$CCX "$@"` runs it, and `$2` is the job."""
    script = write(folder, "fake-ccx", f'#!/bin/sh\nCCX="{ccx}"\n[ "$1" = -v ] && exec $CCX -v\n{body}\n')
    script.chmod(0o755)
    monkeypatch.setenv("SOLDERLIFE_CCX", str(script))


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def our_cards(name, **changes):
    """The cards of a library material, as our solver takes it."""
    material, options = material_named("M", {"M": {"base": name, **changes}}), LawOptions()
    row = constants(material, options)
    return (
        f"*USER MATERIAL, CONSTANTS={len(row)}\n{reals([*row, 0])}\n*DEPVAR\n{state_count(material, options)}\n"
        "*EXPANSION\n22e-6\n"
    )


def printed_by(ccx, folder, deck):
    """Each quantity's values as the executable prints them, and the iterations of each increment."""
    (folder / "a.inp").write_text(deck)
    log = subprocess.run([ccx, "-i", "a"], cwd=folder, capture_output=True, text=True).stdout
    assert "Job finished" in log, log[-1000:]
    parts = {}
    for table, rows in read_dat(folder / "a.dat", lambda _: True):
        parts.setdefault(table.quantity, []).append(rows[:, 1 if table.set_name == "ALL" else 2 :])
    tables = {quantity: np.vstack(values) for quantity, values in parts.items()}
    return tables, [int(line.split()[3]) for line in (folder / "a.sta").read_text().splitlines()[2:]]
