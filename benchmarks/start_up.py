"""CPU times of short commands, beside that of importing the libraries that a study cannot do without.

python benchmarks/start_up.py [STUDY]. The study, by default the demo, is first run in full if it is not in the store.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from solderlife import examples
from solderlife.adapters.solver.build import install

LIBRARIES = "import numpy, scipy.sparse.csgraph, scipy.special, openturns, pydantic.main, jinja2, typer"
ALSO_CHECKED = ("igbt-module", "chip-resistor", "legacy-deck", "ball-grid")
# As in a user's shell.
UNSET = ("PYTHONDONTWRITEBYTECODE", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS")


def cpu_seconds(*arguments: object, repeats: int = 5, **settings: str) -> float:
    """With children and threads. The least of a few, after one that writes the bytecode and fills the store."""
    environment = {name: value for name, value in os.environ.items() if name not in UNSET} | settings
    times = []
    for _ in range(1 + repeats):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True, env=environment)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        times.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
    return min(times[1:])


def main(scratch: Path) -> None:
    study = sys.argv[1] if sys.argv[1:] else examples.write_example("base-plate-flight", scratch / "demo")
    floor = cpu_seconds("-c", LIBRARIES, OPENBLAS_NUM_THREADS="1")
    print(f"importing the libraries: {floor:.2f} s", flush=True)

    def show(title: str, *command: object, **settings: str) -> None:
        seconds = cpu_seconds("-m", "solderlife", *command, **settings)
        print(f"{title}: {seconds:.2f} s, {seconds / floor:.2f} times that", flush=True)

    show("--help", "--help")
    show("run --help", "run", "--help")

    bare = scratch / "cache"
    bare.mkdir()
    (bare / "solver").symlink_to(install().parents[2])
    show("check", "check", study, SOLDERLIFE_CACHE=str(bare))
    for name in ALSO_CHECKED:
        show(f"check of {name}", "check", examples.write_example(name, scratch / name), SOLDERLIFE_CACHE=str(bare))
    assert [path.name for path in bare.iterdir()] == ["solver"], "check kept something, so only its first time counts"

    show("run, repeated", "run", study, "--out", scratch / "results")
    assert json.loads((scratch / "results/result.json").read_text())["fe_runs"]["solved"] == 0


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
