"""Extrudes a footprint into layers of bricks. Parts that name the same level share its nodes."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ..geometry.mesh import Block, Mesh
from ..geometry.model import Section
from .footprint import Footprint


@dataclass(frozen=True)
class Level:
    name: str
    height: float | np.ndarray
    """One for the whole level, or one for each point of the footprint."""


class Stack:
    def __init__(self, footprint: Footprint, refinement: int) -> None:
        self.footprint, self.refinement = footprint, refinement
        self._points, self._quads = np.array(footprint.points), np.array(footprint.quads)
        self._numbers: dict[object, np.ndarray] = defaultdict(lambda: np.zeros(len(footprint.points), int))
        self._coordinates: list[np.ndarray] = []
        self._bricks: list[np.ndarray] = []
        self._node_count = 0
        self._cell_of: list[int] = []
        """For each brick so far."""
        self._sets: dict[str, list[int]] = defaultdict(list)
        self._node_sets: dict[str, np.ndarray] = {}
        self._materials: dict[str, str] = {}

    def _nodes(self, key: object, height: float | np.ndarray, quads: np.ndarray) -> np.ndarray:
        numbers = self._numbers[key]
        new = np.unique(quads[numbers[quads] == 0])
        numbers[new] = self._node_count + 1 + np.arange(len(new))
        self._node_count += len(new)
        self._coordinates.append(np.column_stack([self._points[new], np.broadcast_to(height, len(numbers))[new]]))
        return numbers[quads]

    def fill(self, part: str, material: str, cells: list[int], bottom: Level, top: Level, layers: int = 1) -> list[int]:
        """Fills these cells from one level up to another, and returns the new elements."""
        quads, count, first = self._quads[cells], layers * self.refinement, len(self._cell_of) + 1
        below = self._nodes(bottom.name, bottom.height, quads)
        for layer in range(1, count + 1):
            key = top.name if layer == count else (bottom.name, top.name, layer)
            above = self._nodes(key, bottom.height + (top.height - bottom.height) * layer / count, quads)
            self._bricks.append(np.hstack([below, above]))
            self._cell_of += cells
            below = above
        elements = list(range(first, len(self._cell_of) + 1))
        self._sets[part] += elements
        self._materials[part] = material
        return elements

    def lay(
        self, part: str, material: str, cells: list[int], bottom: Level, thickness: float, layers: int = 1
    ) -> Level:
        """Adds a flat layer, and returns its top."""
        top = Level(f"{part} on {bottom.name}", bottom.height + thickness)
        self.fill(part, material, cells, bottom, top, layers)
        return top

    def name_elements(self, name: str, elements: list[int]) -> str:
        self._sets[name] += elements
        return name

    def name_region(self, name: str, part: str, cells: list[int]) -> str:
        """Names the elements of a part that stand on these cells."""
        chosen = set(cells)
        return self.name_elements(name, [e for e in self._sets[part] if self._cell_of[e - 1] in chosen])

    def name_level(self, name: str, level: Level) -> str:
        numbers = self._numbers[level.name]
        self._node_sets[name] = numbers[numbers > 0]
        return name

    def finish(self) -> tuple[Mesh, list[Section]]:
        """The mesh has the node sets X0 and Y0 on those planes, and ORIGIN and FAR at the ends of the y axis."""
        coordinates = np.vstack(self._coordinates)
        numbers = np.arange(1, len(coordinates) + 1)
        x, y, z = coordinates.T
        on_axis = numbers[(x == 0) & (z == 0)]
        on_axis = on_axis[np.argsort(y[on_axis - 1])]
        node_sets = {"X0": numbers[x == 0], "Y0": numbers[y == 0], "ORIGIN": on_axis[:1], "FAR": on_axis[-1:]}
        # Incompatible modes: ccx's plain brick locks in bending and under creep.
        block = Block("C3D8I", np.arange(1, len(self._cell_of) + 1), np.vstack(self._bricks))
        element_sets = {name: np.array(elements) for name, elements in self._sets.items()}
        mesh = Mesh(numbers, coordinates, [block], element_sets, node_sets | self._node_sets)
        return mesh, [Section(part, material) for part, material in self._materials.items()]


QUARTER_SUPPORTS = [("X0", 1), ("Y0", 2), ("ORIGIN", 3)]
HALF_SUPPORTS = [("X0", 1), ("ORIGIN", 2), ("ORIGIN", 3), ("FAR", 3)]
