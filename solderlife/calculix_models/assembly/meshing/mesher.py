"""Meshes a layout once, and moves that mesh to others of the same structure."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import scipy

from ....errors import InputError
from ...geometry.elements import point_volumes
from ..solids import TOLERANCE
from .hanging import carriers_of
from .lattice import EMPTY, lattice_of
from .layout import Layout
from .morphing import Morph, UnreachableError
from .rings import sleeve_of, sleeve_places

# Quadratic, so that one layer bends without locking; integrated at eight points, so that solder flows freely.
ELEMENT_TYPE = "C3D20R"
# A moved element is too distorted if its least volume at a point, over its mean, falls to this share of what it was.
_WORST_DISTORTION = 0.4


@dataclass(frozen=True)
class Moved:
    coordinates: np.ndarray
    weights: scipy.sparse.csr_array
    """[hanging node, node]"""


class Topology:
    """Nodes and elements count from 0."""

    def __init__(self, layout: Layout, refinement: int) -> None:
        self.layout = layout
        self._lattice = lattice = lattice_of(layout, refinement)
        self._carriers = carriers_of(lattice)
        self._sleeves = {
            number: sleeve_of(lattice, column, [self._is_on_mirror(column.prism.centre, a) for a in (0, 1)], refinement)
            for number, column in enumerate(layout.columns)
            if layout.mirrors.images(column.prism.centre)
        }
        is_kept = lattice.owners != EMPTY
        for sleeve in self._sleeves.values():
            is_kept[sleeve.replaced] = False
        bricks, owners = [lattice.connectivity[is_kept]], [lattice.owners[is_kept]]
        levels, node_count = [lattice.bricks[is_kept, 0, 2]], len(lattice.spans)
        solid_numbers = {(solid.part, solid.copy): number for number, solid in enumerate(layout.solids)}
        for number, sleeve in self._sleeves.items():
            nodes = np.where(sleeve.shared == EMPTY, node_count + np.arange(len(sleeve.keys)), sleeve.shared)
            round_owners = np.array([solid_numbers[solid.part, solid.copy] for solid in layout.columns[number].solids])
            bricks.append(nodes[sleeve.connectivity])
            owners.append(np.where(sleeve.solid_numbers == EMPTY, sleeve.owners, round_owners[sleeve.solid_numbers]))
            levels.append(sleeve.layers)
            node_count += len(sleeve.keys)

        self._used, numbers = np.unique(np.concatenate(bricks), return_inverse=True)
        self.connectivity = numbers.reshape(-1, bricks[0].shape[1])
        self.owners = np.concatenate(owners)
        """Each element's place among the layout's solids."""
        self.hanging = np.flatnonzero(np.isin(self._used, np.flatnonzero(self._carriers != EMPTY)))
        self.own = self._moved(layout)
        corners, level = self.own.coordinates[self.connectivity[:, :8]], np.concatenate(levels)
        heights = (lattice.lines[2][level] + lattice.lines[2][level + 1]) / 2
        self.centres = np.column_stack([corners.mean(axis=1)[:, :2], heights])
        """Of the elements in the level drawing."""
        self._evenness = self._evenness_of(self.own)
        if (self._evenness <= 0).any():
            solid = layout.solids[self.owners[np.argmin(self._evenness)]]
            raise InputError(f"model.parts.{solid.part}: {solid} cannot be meshed; simplify the parts around it")

    def _is_on_mirror(self, point: tuple[float, ...], axis: int) -> bool:
        return axis in self.layout.mirror_axes and abs(point[axis] - self.layout.mirrors.centre[axis]) < 10 * TOLERANCE

    def _evenness_of(self, moved: Moved) -> np.ndarray:
        volumes = point_volumes(ELEMENT_TYPE, moved.coordinates[self.connectivity], 8)
        return volumes.min(axis=1) / abs(volumes).mean(axis=1)

    def _moved(self, layout: Layout) -> Moved:
        morph = Morph(self._lattice, self._carriers, self.layout, layout)
        places = [morph.places]
        for number, sleeve in self._sleeves.items():
            old, new = self.layout.columns[number], layout.columns[number]
            places.append(sleeve_places(sleeve, self._lattice, old, new, morph.places))
        weights = morph.weights[self._used[self.hanging]]
        columns = np.searchsorted(self._used, weights.indices)
        assert (self._used[columns] == weights.indices).all()
        weights = scipy.sparse.csr_array(
            (weights.data, columns, weights.indptr), shape=(len(self.hanging), len(self._used))
        )
        return Moved(np.concatenate(places)[self._used], weights)

    def moved_to(self, layout: Layout) -> Moved | None:
        """None if this mesh cannot take that shape."""
        if (layout.solids, layout.mirror_axes) == (self.layout.solids, self.layout.mirror_axes):
            return self.own
        layout = replace(layout, like=self.layout)
        if layout.structure != self.layout.structure:
            return None
        try:
            moved = self._moved(layout)
        except UnreachableError:
            return None
        return moved if (self._evenness_of(moved) > _WORST_DISTORTION * self._evenness).all() else None


@lru_cache(maxsize=4)
def topology_of(layout: Layout, refinement: int) -> Topology:
    with suppress(UnreachableError):  # as when two faces that are very near also touch
        return Topology(layout, refinement)
    try:
        return Topology(replace(layout, aligns=False), refinement)
    except UnreachableError:
        raise InputError("model.parts: a tilted part touches one that is not tilted with it; part them") from None
