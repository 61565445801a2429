"""Where small bricks meet a larger one, their nodes *hang* on it: they follow its shape functions.

The displacement is then continuous, so a uniform stress and a uniform curvature pass exactly.
"""

from __future__ import annotations

from itertools import product

import numpy as np
import scipy

from .lattice import BRICK, EMPTY, Lattice, places_of

_NEGLIGIBLE = 1e-10


def carriers_of(lattice: Lattice) -> np.ndarray:
    """For each node, the largest brick that it lies on without being one of its nodes, or EMPTY."""
    spans, nodes = lattice.spans, np.arange(len(lattice.spans))
    is_used = np.zeros(len(spans), bool)
    is_used[lattice.connectivity[lattice.owners != EMPTY]] = True
    areas = np.diff(lattice.bricks, axis=1)[:, 0, :2].prod(axis=1)
    carriers, largest = np.full(len(spans), EMPTY), np.zeros(len(spans), int)
    for shift in product((-1, 0), repeat=3):
        cells = (spans[:, 0] + shift).clip(0, np.array(lattice.brick_at.shape) - 1)
        bricks = lattice.brick_at[tuple(cells.T)]
        bounds = lattice.bricks[bricks]
        lies_on = ((bounds[:, 0] <= spans[:, 0]) & (spans[:, 1] <= bounds[:, 1])).all(axis=1)
        is_own = (lattice.connectivity[bricks] == nodes[:, None]).any(axis=1)
        hangs = is_used & (bricks != EMPTY) & (lattice.owners[bricks] != EMPTY) & lies_on & ~is_own
        better = hangs & (areas[bricks] > largest)
        carriers[better], largest[better] = bricks[better], areas[bricks[better]]
    return carriers


def _without_noise(matrix: scipy.sparse.csr_array) -> scipy.sparse.csr_array:
    matrix.data[abs(matrix.data) < _NEGLIGIBLE] = 0
    matrix.eliminate_zeros()
    return matrix


def interpolation(lattice: Lattice, carriers: np.ndarray, lines: list[np.ndarray]) -> scipy.sparse.csr_array:
    """[node, node]: the value at each node from those at the nodes that do not hang."""
    hanging, free = np.flatnonzero(carriers != EMPTY), np.flatnonzero(carriers == EMPTY)
    bounds = places_of(lattice.bricks[carriers[hanging]], lines)
    places = places_of(lattice.spans[hanging], lines).mean(axis=1)
    weights = BRICK.values(2 * (places - bounds[:, 0]) / (bounds[:, 1] - bounds[:, 0]) - 1)
    rows = np.concatenate([free, np.repeat(hanging, weights.shape[1])])
    columns = np.concatenate([free, lattice.connectivity[carriers[hanging]].ravel()])
    values = np.concatenate([np.ones(len(free)), weights.ravel()])
    matrix = _without_noise(scipy.sparse.coo_array((values, (rows, columns)), shape=(len(carriers),) * 2).tocsr())
    # A carrier's own nodes may hang on a still larger brick.
    while (carriers[matrix.indices] != EMPTY).any():
        matrix = _without_noise(matrix @ matrix)
    return matrix
