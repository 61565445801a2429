"""The CPU time of one Newton iteration, against stock ccx, on elastic-plastic decks of about 10,000 nodes.

    iteration.py [STOCK_CCX ...]

The fastest peer counts. By default they are a stock build of ccx 2.23 and the ccx on the PATH.
"""

import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np

from solderlife.adapters.results.dat import read_dat
from solderlife.adapters.solver.build import install, install_stock
from solderlife.adapters.solver.process import run_process
from solderlife.templates.formatting import element_lines, integers, node_lines

BLOCKS = {"plate": (40, 40, 5), "cube": (21, 21, 20)}


def block_deck(cells: tuple[int, int, int], step: str = "*STEP") -> str:
    """A copper layer on a ceramic one, cooled until it yields and heated again."""
    grid = np.arange(1, np.prod(np.add(cells, 1)) + 1).reshape(np.add(cells, 1)[::-1]).T
    places = np.indices(grid.shape).reshape(3, -1).T * 0.5
    corners = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
    bricks = np.stack([grid[i:, j:, k:][: cells[0], : cells[1], : cells[2]].T.ravel() for i, j, k in corners], axis=1)
    numbers, ceramic = np.arange(1, len(bricks) + 1), cells[0] * cells[1] * (cells[2] // 2)
    steps = "".join(
        f"{step}\n*STATIC, DIRECT\n0.25, 1\n*TEMPERATURE\nALL, {temperature}\n"
        "*NODE PRINT, NSET=ALL, FREQUENCY=100\nU\n*END STEP\n"
        for temperature in (-55, 125)
    )
    return (
        f"*NODE, NSET=ALL\n{node_lines(grid.ravel(), places)}\n"
        f"*ELEMENT, TYPE=C3D8, ELSET=CERAMIC\n{element_lines(numbers[:ceramic], bricks[:ceramic])}\n"
        f"*ELEMENT, TYPE=C3D8, ELSET=METAL\n{element_lines(numbers[ceramic:], bricks[ceramic:])}\n"
        f"*NSET, NSET=X0\n{integers(grid[0].ravel())}\n*NSET, NSET=Y0\n{integers(grid[:, 0].ravel())}\n"
        "*MATERIAL, NAME=CERAMIC\n*ELASTIC\n330000, 0.25\n*EXPANSION\n3.9e-6\n"
        "*MATERIAL, NAME=METAL\n*ELASTIC\n115000, 0.343\n*PLASTIC\n100, 0\n1100, 1\n*EXPANSION\n17e-6\n"
        "*SOLID SECTION, ELSET=CERAMIC, MATERIAL=CERAMIC\n*SOLID SECTION, ELSET=METAL, MATERIAL=METAL\n"
        f"*BOUNDARY\nX0, 1, 1\nY0, 2, 2\n1, 3, 3\n*INITIAL CONDITIONS, TYPE=TEMPERATURE\nALL, 125\n{steps}"
    )


def timed(executable: str, deck: str) -> tuple[float, int, np.ndarray]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "job.inp").write_text(deck)
        started = sum(os.times()[2:4])
        run_process([executable, "-i", "job"], folder, folder / "log", 3600)
        seconds = sum(os.times()[2:4]) - started
        iterations = len(re.findall(r"^ iteration \d+", (folder / "log").read_text(), re.MULTILINE))
        return seconds, iterations, np.vstack([rows[:, 1:] for _, rows in read_dat(folder / "job.dat", lambda _: True)])


def stock_executables(named: list[str]) -> list[str]:
    return named or [str(install_stock()), *filter(None, [shutil.which("ccx")])]


def main() -> None:
    stock = stock_executables(sys.argv[1:])
    print("| deck | iterations, stock : ours | speed-up of one iteration | largest difference in displacement |")
    print("|---|---|---|---|")
    decks = {name: block_deck(cells) for name, cells in BLOCKS.items()}
    decks["plate, NLGEOM"] = block_deck(BLOCKS["plate"], "*STEP, NLGEOM")
    for name, deck in decks.items():
        slow, slow_count, theirs = min((timed(peer, deck) for peer in stock), key=lambda run: run[0] / run[1])
        fast, fast_count, ours = timed(str(install()), deck)
        difference = np.abs(ours - theirs).max() / np.abs(theirs).max()
        ratio = slow / slow_count / (fast / fast_count)
        print(f"| {name} | {slow_count} : {fast_count} | {ratio:.1f}× | {difference:.0e} |", flush=True)


if __name__ == "__main__":
    main()
