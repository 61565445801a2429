"""The time that `check` estimates against the CPU time of real runs, and the prices that would fit them best.

With a file as its argument it keeps the measurements there, and solves only the cases that the file lacks.
"""

import json
import os
import sys
import tempfile
import threading
from dataclasses import replace
from pathlib import Path

import numpy as np
from common import bundled
from scipy.optimize import least_squares

from solderlife import load_study
from solderlife.adapters.running.execute import execute
from solderlife.adapters.solver.executable import ready_solver
from solderlife.study.preview import run_time

ATC = [{"profile": "atc", "cycles": 1}]
POWER = [{"profile": "power", "power": 100, "coolant_temperature": 40, "on_time": 2, "off_time": 2, "cycles": 1}]
BALL_GRID = Path(__file__).with_name("measured") / "ceramic-ball-grid.toml"
LARGE_GRID = {"model.parts.ball.grid.count": 16, "model.parts.package.size": 14, "model.parts.board.size": 22}


def module(*dies: list[float]) -> dict:
    layers = [
        ("plate", "Cu", 3, {"size": [60, 40]}),
        ("solder", "SAC305", 0.2, {"size": [30, 25]}),
        ("copper", "Cu", 0.3, {}),
        ("ceramic", "Si3N4", 0.32, {}),
        ("track", "Cu", 0.3, {}),
        ("die-attach", "sintered-Ag", 0.03, {"size": 6, "at": list(dies)}),
        ("die", "SiC", 0.18, {"power_share": 1}),
    ]
    return {"model.parts": [{"name": n, "material": m, "thickness": t, **keys} for n, m, t, keys in layers]}


# A bundled study or a file, and what is changed in it. Few cycles keep the larger ones short.
CASES = {
    "base plate, flights": ("base-plate-flight", {}),
    "base plate, ATC": ("base-plate-atc", {"loading": ATC}),
    "base plate, fine": ("base-plate-flight", {"model.mesh": 2, "loading": ATC}),
    "IGBT module": ("igbt-module", {"loading": ATC}),
    "SiC module": ("sic-module", {"loading": ATC}),
    "bumps, power cycles": ("bump-power-cycling", {"loading.1.cycles": 1}),
    "plane ball grid, power cycles": ("pbga", {"loading.1.cycles": 2}),
    "plane ball grid, fine": ("pbga", {"model.mesh": 3, "loading": ATC}),
    "legacy deck": ("legacy-deck", {"model.settle": False}),
    "assembly: 8 × 8 balls": (BALL_GRID, {}),
    "assembly: 8 × 8 balls, fine": (BALL_GRID, {"model.mesh": 2, "loading.1.cycles": 1}),
    "assembly: 16 × 16 balls": (BALL_GRID, LARGE_GRID | {"loading.1.cycles": 1}),
    "assembly: two dies, no symmetry": (BALL_GRID, module([-8, 0], [8, 3]) | {"loading": ATC}),
    "assembly: two dies, power cycles": (BALL_GRID, module([-8, 0], [8, 0]) | {"loading": POWER}),
}


def measured(source: str | Path, changes: dict) -> dict:
    study = load_study(source).with_changes(changes) if isinstance(source, Path) else bundled(source, changes)
    case, solver = study._definition.preview, ready_solver()
    with tempfile.TemporaryDirectory() as scratch:
        started = sum(os.times()[:4])
        response = execute(replace(case.job, shared_steps=0), solver, Path(scratch), threading.Event())
        seconds = sum(os.times()[:4]) - started
    work = run_time.workload_of(case)
    return {"seconds": seconds, "pace": run_time.pace(), "amounts": work.amounts, "increments": response.increments}


def fitted_prices(amounts: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """By least squares on the logarithm of the time. A price that the runs do not fix stays near today's."""
    today = np.log(list(run_time.PRICES.values()))

    def misfit(log_prices: np.ndarray) -> np.ndarray:
        return np.concatenate([np.log(amounts @ np.exp(log_prices) / seconds), 0.02 * (log_prices - today)])

    return np.exp(least_squares(misfit, today).x)


def report(runs: dict[str, dict]) -> None:
    amounts = np.array([[run["amounts"][kind] for kind in run_time.PRICES] for run in runs.values()])
    pace = np.median([run["pace"] for run in runs.values()])
    seconds = np.array([run["seconds"] for run in runs.values()]) * run_time.REFERENCE_PACE / pace
    print("| case | bricks | increments | estimate over CPU time | if left out of the fit |\n|---|---|---|---|---|")
    for k, (name, run) in enumerate(runs.items()):
        others = np.arange(len(runs)) != k
        estimate = amounts[k] @ list(run_time.PRICES.values())
        blind = amounts[k] @ fitted_prices(amounts[others], seconds[others])
        bricks = (run["amounts"]["elements"] + run["amounts"]["plane elements"]) / run["amounts"]["increments"]
        ratios = f"{estimate / seconds[k]:.2f} | {blind / seconds[k]:.2f}"
        print(f"| {name} | {bricks:,.0f} | {run['increments']} | {ratios} |")
    prices = zip(run_time.PRICES, fitted_prices(amounts, seconds), strict=True)
    print(f"pace {pace:.5f} s; best prices:", {kind: float(f"{price:.2g}") for kind, price in prices})


if __name__ == "__main__":
    kept = Path(sys.argv[1]) if sys.argv[1:] else None
    runs = json.loads(kept.read_text()) if kept and kept.exists() else {}
    for name in [name for name in CASES if name not in runs]:
        runs[name] = measured(*CASES[name])
        if kept:
            kept.write_text(json.dumps(runs, indent=1))
    report(runs)
