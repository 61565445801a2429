"""Moves the nodes of a lattice so that it follows the faces of another layout of the same structure.

Whole lines move first, which keeps the bricks upright. Where faces that shared a line have parted, have passed each
other, or are tilted, the lines then bend.
"""

from __future__ import annotations

import numpy as np
import scipy

from ..solids import TOLERANCE
from .faces import Face
from .hanging import interpolation
from .lattice import EMPTY, STEPS, Lattice, are_inside, places_of
from .layout import Layout

# Of its first width: no gap between two lines in plan shrinks further. Beyond that the lines bend.
_NARROWEST = 0.25
_THINNEST = 0.05
# In mm: a face may miss its place by this much.
_UNNOTICED = 1e-4


class UnreachableError(Exception):
    """The layout is too unlike that of the lattice."""


def _is_meshed(face: Face, lattice: Lattice, layout: Layout) -> bool:
    has_line = abs(lattice.lines[face.axis] - face.position).min() < 2 * TOLERANCE
    return has_line and min(face.box.shared(layout.domain).size) > -TOLERANCE


def _moved_lines(lattice: Lattice, axis: int, pairs: list[tuple[Face, Face]]) -> np.ndarray:
    """Each as near to the mean of its faces as it can be without passing the next."""
    lines = lattice.lines[axis]
    numbers = np.array([lattice.line_at(axis, old.position) for old, _ in pairs])
    held = np.unique(numbers)
    targets = np.bincount(numbers, [new.position for _, new in pairs])[held] / np.bincount(numbers)[held]
    least = (_THINNEST if axis == 2 else _NARROWEST) * lines[held]
    slack = targets - least
    if (np.diff(slack) <= 0).any():
        slack = scipy.optimize.isotonic_regression(slack).x
    return np.interp(lines, lines[held], least + slack)


def _springs(lattice: Lattice, places: np.ndarray) -> scipy.sparse.csr_array:
    """Along the edges of the bricks. Short ones are stiff, so that small bricks keep their shape."""
    neighbours = np.argwhere(np.triu(abs(STEPS[:, None] - STEPS).sum(axis=2) == 1))
    first, second = lattice.connectivity[:, neighbours].reshape(-1, 2).T
    stiffness = 1 / ((places[first] - places[second]) ** 2).sum(axis=1)
    links = scipy.sparse.coo_array((stiffness, (first, second)), shape=(len(places),) * 2).tocsr()
    links = links + links.T
    return (scipy.sparse.diags_array(links.sum(axis=1)) - links).tocsr()


def _corners_only(lattice: Lattice) -> scipy.sparse.csr_array:
    """[node, node]: keeps edges straight, by giving each middle node the mean of its edge's ends."""
    middles, ends = np.argwhere(abs(STEPS[8:, None] - STEPS[:8]).sum(axis=2) == 1).T
    pairs = np.stack([lattice.connectivity[:, 8 + middles], lattice.connectivity[:, ends]], axis=-1).reshape(-1, 2)
    pairs, corners = np.unique(pairs, axis=0), np.unique(lattice.connectivity[:, :8])
    rows, columns = np.concatenate([pairs[:, 0], corners]), np.concatenate([pairs[:, 1], corners])
    values = np.concatenate([np.full(len(pairs), 0.5), np.ones(len(corners))])
    return scipy.sparse.coo_array((values, (rows, columns)), shape=(len(lattice.spans),) * 2).tocsr()


class Morph:
    def __init__(self, lattice: Lattice, carriers: np.ndarray, old: Layout, new: Layout) -> None:
        self._lattice, self._carriers = lattice, carriers
        self._old_places = places_of(lattice.spans, lattice.lines).mean(axis=1)
        pairs = [pair for pair in zip(old.mesh_faces, new.faces, strict=True) if _is_meshed(pair[0], lattice, old)]
        by_axis = [[pair for pair in pairs if pair[0].axis == axis] for axis in range(3)]
        self.lines = [_moved_lines(lattice, axis, by_axis[axis]) for axis in range(3)]
        self.weights = interpolation(lattice, carriers, self.lines)
        self.places = places_of(lattice.spans, self.lines).mean(axis=1)
        self._is_used = np.zeros(len(self.places), bool)
        self._is_used[lattice.connectivity[lattice.owners != EMPTY]] = True
        for axis in range(3):
            self._bend(axis, self._targets(axis, by_axis[axis]))

    def _targets(self, axis: int, pairs: list[tuple[Face, Face]]) -> np.ndarray:
        """Each node's place along the axis, or NaN where no face holds it."""
        targets = np.full(len(self.places), np.nan)
        spans, on_line = self._lattice.spans[:, :, axis], dict[int, np.ndarray]()
        for old, new in pairs:
            if new.lift is None:
                continue
            line = self._lattice.line_at(axis, old.position)
            if line not in on_line:
                on_line[line] = np.flatnonzero((spans == line).all(axis=1) & self._is_used)
            nodes = on_line[line][are_inside(self._old_places[on_line[line]], old.box)]
            wanted = new.position + new.lift.at(self.places[nodes, 0], self.places[nodes, 1])
            if (abs(targets[nodes] - wanted) > _UNNOTICED).any():
                raise UnreachableError
            targets[nodes] = wanted
        return targets

    def _from_free_corners(self) -> scipy.sparse.csr_array:
        """[node, corner that does not hang]: how each node follows those."""
        is_free = np.zeros(len(self.places), bool)
        is_free[self._lattice.connectivity[:, :8]] = True
        is_free &= self._carriers == EMPTY
        follows = self.weights @ _corners_only(self._lattice)
        while not is_free[follows.indices].all():
            follows = follows @ follows
        return follows[:, np.flatnonzero(is_free)]

    def _bend(self, axis: int, targets: np.ndarray) -> None:
        held = np.flatnonzero(~np.isnan(targets))
        misses = targets[held] - self.places[held, axis]
        if (abs(misses) < TOLERANCE).all():
            return
        follows = self._from_free_corners()
        springs = follows.T @ _springs(self._lattice, self.places) @ follows
        holding = follows[held]
        penalty = 1e7 * springs.diagonal().max()
        shifts = scipy.sparse.linalg.spsolve(
            (springs + penalty * holding.T @ holding).tocsc(), penalty * holding.T @ misses
        )
        self.places[:, axis] += follows @ shifts
        if abs(targets[held] - self.places[held, axis]).max() > _UNNOTICED:
            raise UnreachableError
