"""A mesh under the numbers that its deck gives to nodes and elements."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import scipy

from ...errors import InputError
from .elements import Shape, point_volumes, shape_of


@dataclass(frozen=True)
class Block:
    """Elements of one type."""

    element_type: str
    numbers: np.ndarray
    nodes: np.ndarray
    """Without columns for shells, beams and other elements that are not of a continuum."""

    @property
    def shape(self) -> Shape:
        shape = shape_of(self.element_type)
        assert shape is not None
        return shape


@dataclass
class Mesh:
    node_numbers: np.ndarray
    coordinates: np.ndarray
    blocks: list[Block]
    element_sets: dict[str, np.ndarray] = field(default_factory=dict)
    node_sets: dict[str, np.ndarray] = field(default_factory=dict)

    @cached_property
    def _node_order(self) -> np.ndarray:
        return np.argsort(self.node_numbers, kind="stable")

    @property
    def element_count(self) -> int:
        return sum(len(block.numbers) for block in self.blocks)

    @property
    def solid_blocks(self) -> list[Block]:
        return [block for block in self.blocks if block.nodes.size]

    def node_rows(self, numbers: np.ndarray) -> np.ndarray:
        """Where these nodes are in `coordinates`. Of a node defined twice, the last counts, as in ccx."""
        if not len(self.node_numbers):
            raise InputError("the deck has elements but no *NODE; check its includes")
        rows = self._node_order[np.searchsorted(self.node_numbers, numbers, "right", self._node_order) - 1]
        if (missing := numbers[self.node_numbers[rows] != numbers]).size:
            raise InputError(f"node {missing.flat[0]} is used but not defined; add it under *NODE")
        return rows

    def blocks_of(self, elements: np.ndarray) -> Iterator[Block]:
        for block in self.blocks:
            if (chosen := np.isin(block.numbers, elements)).any():
                yield Block(block.element_type, block.numbers[chosen], block.nodes[chosen])

    def point_volumes(self, block: Block, count: int = 0) -> np.ndarray:
        return point_volumes(block.element_type, self.coordinates[self.node_rows(block.nodes)], count)

    def volume(self, elements: np.ndarray) -> float:
        """Per unit thickness for plane elements."""
        return float(sum(self.point_volumes(block).sum() for block in self.blocks_of(elements)))

    def islands(self, blocks: list[Block]) -> np.ndarray:
        """A label for each node, shared by those that these elements join."""
        rows = [self.node_rows(block.nodes) for block in blocks]
        links = np.hstack([np.empty((2, 0), int), *([np.repeat(r[:, 0], r.shape[1]), r.ravel()] for r in rows)])
        graph = scipy.sparse.coo_array((np.ones(links.shape[1]), tuple(links)), shape=(len(self.node_numbers),) * 2)
        return scipy.sparse.csgraph.connected_components(graph, directed=False)[1]

    def outer_faces(self, nodes: np.ndarray) -> list[tuple[int, int]]:
        """(element, face number) of the faces on the surface whose corners are all among these nodes."""
        found = []
        for block in self.solid_blocks:
            inside = np.isin(block.nodes, nodes)
            for face, corners in enumerate(block.shape.faces, 1):
                for row in np.flatnonzero(inside[:, corners].all(axis=1)):
                    found.append((int(block.numbers[row]), face, frozenset(block.nodes[row, list(corners)])))
        sides = Counter(corners for _, _, corners in found)
        return [(element, face) for element, face, corners in found if sides[corners] == 1]
