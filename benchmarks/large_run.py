"""A plate of 100,000 nodes: a Newton iteration and the memory against stock ccx, and two threads against one.

`threads` alone takes a few minutes, and needs an idle machine, as it compares wall times.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from iteration import block_deck

from solderlife.adapters.solver.build import install, install_stock

CELLS = (128, 128, 5)


@dataclass
class Measured:
    cpu: float
    wall: float
    megabytes: float
    iterations: int
    printed: bytes


def measured(executable: str, deck: str, threads: int = 1, most_iterations: int | None = None) -> Measured:
    """The times include the reading of the deck, also for a run that is stopped early."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "job.inp").write_text(deck)
        settings = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "SOLDERLIFE_THREADS": str(threads)}
        started, iterations = time.monotonic(), 0
        process = subprocess.Popen(
            [executable, "-i", "job"], cwd=folder, env=os.environ | settings, stdout=subprocess.PIPE, text=True
        )
        assert process.stdout
        for line in process.stdout:
            iterations += bool(re.match(" largest correction", line))
            if iterations == most_iterations:
                os.kill(process.pid, 9)
                break
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.monotonic() - started
        if status and iterations != most_iterations:
            raise RuntimeError(f"{executable} ended with status {status}")
        printed = (folder / "job.dat").read_bytes()
        return Measured(usage.ru_utime + usage.ru_stime, wall, usage.ru_maxrss / 1e3, iterations, printed)


def against_stock(deck: str) -> None:
    ours = measured(str(install()), deck)
    print(f"ours: {ours.cpu / ours.iterations:.2f} s an iteration, over {ours.iterations}; {ours.megabytes:,.0f} MB")
    for name, executable in {"ccx 2.23": str(install_stock()), "the ccx on the PATH": shutil.which("ccx")}.items():
        if executable:
            stock = measured(executable, deck, most_iterations=1)
            ratio = stock.cpu / (ours.cpu / ours.iterations)
            print(f"{name}: {ratio:.0f}× our time, {stock.megabytes:,.0f} MB", flush=True)


def two_threads(deck: str) -> None:
    """In turns, since the first run also pays for memory that the machine has not used yet."""
    ones, twos = zip(*([measured(str(install()), deck, threads) for threads in (1, 2)] for _ in range(3)), strict=True)
    one, two = (min(run.wall for run in runs) for runs in (ones, twos))
    print(f"two threads: {one / two:.2f}× as fast as one ({one:.1f} s, {two:.1f} s), each the least of three")
    print(f"their results are {'the same' if ones[0].printed == twos[0].printed else 'NOT the same'}")


if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)  # type: ignore[union-attr]
    parts = {"stock": against_stock, "threads": two_threads}
    for part in sys.argv[1:] or parts:
        parts[part](block_deck(CELLS))
