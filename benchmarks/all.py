"""Reruns every benchmark, in a few hours on two cores. Run it on an idle machine."""

import subprocess
import sys
from pathlib import Path

for script in (
    "iteration",
    "large_run",
    "whole_job",
    "against_form",
    "boards",
    "assemblies",
    "stock_decks",
    "schedule",
    "whole_life",
    "papers",
    "accuracy",
    "missions",
    "fe_runs",
    "convergence",
    "calibration",
    "active_learning",
    "public_problems",
    "hard_problems",
    "hidden_regions",
    "optimum",
    "optimum_of_a_die",
    "scale_out",
    "large_models",
    "run_time",
    "start_up",
    "measured_lives",
):
    name, *options = script.split()
    print(f"\n## {script}", flush=True)
    subprocess.run([sys.executable, Path(__file__).with_name(f"{name}.py"), *options], check=True)
