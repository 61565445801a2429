"""Junction temperatures: the mean over the volume of each die, a die being one connected piece of what is heated."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy

from ...calculix_models.geometry.elements import integration_points
from ..decks.cards import parse_cards
from ..decks.mesh_reader import read_mesh

BODY_FLUX = re.compile(r"^(?P<set>[^*,\n][^,\n]*), BF, (?P<flux>\S+)$", re.MULTILINE)


@dataclass(frozen=True)
class Dies:
    nodes: np.ndarray
    """In rising order."""
    weights: scipy.sparse.csr_array
    """[die, node]. Each row sums to one."""

    @classmethod
    def of(cls, heat_deck: str) -> Self | None:
        """None unless the deck heats sets of solid elements. A current heats none."""
        names = {match["set"].upper() for match in BODY_FLUX.finditer(heat_deck) if float(match["flux"]) > 0}
        if not names:
            return None
        mesh = read_mesh(parse_cards(heat_deck))
        heated = [members for name, members in mesh.element_sets.items() if name.upper() in names]
        blocks = list(mesh.blocks_of(np.concatenate(heated))) if heated else []
        if not blocks or not all(block.nodes.size for block in blocks):
            return None

        # The mean of T = Σ N T over a volume weighs each node by ∫ N dV.
        numbers = np.concatenate([block.nodes.ravel() for block in blocks])
        volumes = np.concatenate(
            [
                (mesh.point_volumes(block) @ block.shape.values(integration_points(block.shape))).ravel()
                for block in blocks
            ]
        )
        nodes, columns = np.unique(numbers, return_inverse=True)
        rows = np.unique(mesh.islands(blocks)[mesh.node_rows(numbers)], return_inverse=True)[1]
        shares = volumes / np.bincount(rows, volumes)[rows]
        return cls(nodes, scipy.sparse.csr_array(scipy.sparse.coo_array((shares, (rows, columns)))))

    def temperatures(self, fields: list[np.ndarray]) -> np.ndarray:
        """[die, step], from each step's rows of node and temperature."""
        order = np.argsort(fields[0][:, 0])
        places = order[np.searchsorted(fields[0][:, 0], self.nodes, sorter=order)]
        return np.asarray(self.weights @ np.column_stack([field[places, 1] for field in fields]))


def hottest_die(temperatures: np.ndarray) -> tuple[float, float]:
    """Its swing and its maximum, from [die, step] of one cycle."""
    hottest = temperatures[temperatures.max(axis=1).argmax()]
    return float(np.ptp(hottest)), float(hottest.max())
