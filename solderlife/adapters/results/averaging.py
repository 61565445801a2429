"""Means over an element's integration points, each weighted by its volume."""

import numpy as np

from ...calculix_models.geometry.elements import shape_of
from ...calculix_models.geometry.mesh import Mesh
from ...errors import SolverError

SLICES_OF_A_RING = 180
_POINTS = {"tetra": 1, "tetra10": 4, "wedge": 2, "wedge15": 9, "triangle": 2, "triangle6": 9}


def _point_count(element_type: str) -> int:
    shape = shape_of(element_type)
    assert shape is not None
    reduced = "R" in element_type[3:]
    if shape.name in ("hexahedron", "quad"):
        return 1 if reduced else 8
    return _POINTS.get(shape.name, 8 if reduced else 27)


class PointWeights:
    """For some elements, in the order of their numbers. Points of shells and beams count alike."""

    def __init__(self, mesh: Mesh, elements: np.ndarray) -> None:
        self.elements = elements
        blocks = [block for block in mesh.blocks_of(elements) if block.nodes.size]
        self.counts = np.zeros(len(elements), np.int8)
        self.weights = np.ones(
            (len(elements), max((_point_count(b.element_type) for b in blocks), default=1)), np.float32
        )
        for block in blocks:
            count, rows = _point_count(block.element_type), np.searchsorted(elements, block.numbers)
            self.counts[rows] = count
            for start in range(0, len(rows), 20_000):
                part = slice(start, start + 20_000)
                piece = type(block)(block.element_type, block.numbers[part], block.nodes[part])
                volumes = np.abs(mesh.point_volumes(piece, count))
                self.weights[rows[part], :count] = volumes / volumes.sum(axis=1, keepdims=True).clip(1e-300)


class ElementMeans:
    """Gathers the pieces of one table."""

    def __init__(self, weights: PointWeights, columns: int) -> None:
        self._weights = weights
        self._sums = np.zeros((len(weights.elements), columns))
        self._totals = np.zeros(len(weights.elements))
        self._seen = np.zeros(len(weights.elements), np.int16)

    def add(self, rows: np.ndarray, values: np.ndarray) -> None:
        """`rows` start with the element and the point. Elements that were not asked for are passed over."""
        elements = self._weights.elements
        if not len(elements):
            return
        at = np.searchsorted(elements, rows[:, 0]).clip(max=len(elements) - 1)
        known = elements[at] == rows[:, 0]
        at, point = at[known], (rows[known, 1].astype(int) - 1).clip(0, self._weights.weights.shape[1] - 1)
        weights = self._weights.weights[at, point].astype(float)
        # numpy adds fast only into one column at a time, and without a change of type.
        for sums, column in zip(self._sums.T, values.T, strict=True):
            np.add.at(sums, at, weights * column[known])
        np.add.at(self._totals, at, weights)
        np.add.at(self._seen, at, np.int16(1))

    def means(self, complete: bool = True, absent: np.ndarray | None = None) -> np.ndarray:
        """Without `complete`, an element that was not printed gives NaN. An `absent` one gives zeros."""
        counts = self._weights.counts
        if absent is not None:
            gone = np.isin(self._weights.elements, absent)
            self._seen[gone], self._totals[gone], self._sums[gone] = counts[gone].clip(min=1), 1.0, 0.0
        if complete and (short := (self._seen == 0) | ((counts > 0) & (self._seen != counts))).any():
            raise SolverError(f"the results of element {self._weights.elements[short][0]} are missing or cut short")
        return self._sums / np.where(self._seen > 0, self._totals, np.nan)[:, None]


def whole_volumes(mesh: Mesh, elements: np.ndarray, printed: np.ndarray) -> np.ndarray:
    """ccx prints the volume of a two-degree slice of a ring. Beside rings, it thins plane elements in that ratio."""
    if not any("CAX" in block.element_type for block in mesh.blocks):
        return printed
    volumes = printed.copy()
    for block in mesh.blocks_of(elements):
        rows = np.searchsorted(elements, block.numbers)
        if "CAX" in block.element_type:
            volumes[rows] = np.abs(mesh.point_volumes(block).sum(axis=1))
        elif block.element_type.startswith("CP"):
            volumes[rows] *= SLICES_OF_A_RING
    return volumes


def mises(tensors: np.ndarray) -> np.ndarray:
    """From components in the order 11, 22, 33, 12, 13, 23."""
    normal = tensors[..., :3] - tensors[..., :3].mean(axis=-1, keepdims=True)
    return np.sqrt(1.5 * (normal**2).sum(axis=-1) + 3 * (tensors[..., 3:] ** 2).sum(axis=-1))


def as_matrices(tensors: np.ndarray) -> np.ndarray:
    return tensors[..., [[0, 3, 4], [3, 1, 5], [4, 5, 2]]]
