"""How long one run will take, from a count of its work. benchmarks/run_time.py fits the prices."""

import math
import time
from dataclasses import dataclass
from functools import cache

import numpy as np

from ...adapters.decks.cards import Card, find, parse_cards, split_steps
from ...adapters.decks.materials.choice import is_inelastic
from ...adapters.decks.mesh_reader import material_groups, read_mesh, read_sections
from ...adapters.decks.procedures import period_of, procedure_of
from ...calculix_models.geometry.mesh import Mesh
from ...templates.render import HEAT_INCREMENTS
from ..models.load_case import LoadCase
from .bricks import bricks_of

# Seconds for one unit of each kind of work, on a machine where `pace` gives REFERENCE_PACE.
PRICES = {
    "increments": 3.9e-3,
    "elements": 1.5e-5,
    "plane elements": 9.9e-5,  # ccx's own routines integrate these
    "inelastic elements": 5.7e-8,
    "factor": 2.0e-7,
    "heated elements": 1.5e-5,
}
REFERENCE_PACE = 0.00113
SPREAD = 2.0
"""The factor within which the measured runs lie."""

_DISSECTIONS = 4
_CCX_GROWTH = 1.5


@dataclass(frozen=True)
class Workload:
    increments: int
    amounts: dict[str, float]
    """Over the whole run, under the keys of PRICES."""
    is_least: bool
    """Whether the solver chooses its own increments or has contact, so that it may need far more."""

    @property
    def seconds(self) -> float:
        """Of one core of this machine."""
        return sum(PRICES[kind] * amount for kind, amount in self.amounts.items()) * pace() / REFERENCE_PACE


@cache
def pace() -> float:
    """The time in which one core of this machine multiplies two small matrices: a yardstick of its speed."""
    matrix, times = np.ones((160, 160)), []
    for _ in range(5):  # each is so short that one of them runs undisturbed
        started = time.perf_counter()
        np.einsum("ij,jk->ik", matrix, matrix)  # unlike `@`, it uses no threads
        times.append(time.perf_counter() - started)
    return min(times)


def _increments_of(step: list[Card]) -> int:
    """If none is cut back. ccx repeats the first, then lets them grow up to the largest."""
    procedure = procedure_of(step)
    rows = procedure.number_rows() if procedure else []
    if procedure is None or not rows:
        return 1
    first, _, _, largest = [*rows[0][1], 0, 0, 0, 0][:4]
    period = period_of(step)
    first = min(first, period) if first > 0 else period
    largest = first if "DIRECT" in procedure.parameters else largest if largest > 0 else period
    count, left, size = 1, period - first, first
    while left > 1e-6 * period and size < largest:
        count, left, size = count + 1, left - size, size * _CCX_GROWTH
    return count + max(0, math.ceil((left - 1e-6 * period) / largest))


def _factor_size(corners: np.ndarray, centres: np.ndarray, levels: int) -> float:
    """Grows as the factor of the stiffness matrix does: by the squares of the separators of a nested dissection."""
    if levels == 0 or len(corners) < 2:
        return 0.0
    cuts = []
    for order in np.argsort(centres, axis=0, kind="stable").T:
        halves = np.array_split(order, 2)
        cuts.append((np.intersect1d(corners[halves[0]], corners[halves[1]]).size, halves))
    separator, halves = min(cuts, key=lambda cut: cut[0])
    return separator**2 + sum(_factor_size(corners[half], centres[half], levels - 1) for half in halves)


def _in_bricks(mesh: Mesh, elements: np.ndarray) -> float:
    """The work on these elements, as a number of eight-node bricks. ccx expands a plane element to a solid."""
    work = 0.0
    for block in mesh.blocks_of(elements):
        nodes = block.nodes.shape[1] or 8
        if block.nodes.size and block.shape.dimension == 2:
            nodes = {3: 6, 4: 8, 6: 15, 8: 20}[nodes]
        saving = 2 if block.element_type == "C3D20R" else 1  # it has 8 points for 27
        work += len(block.numbers) * (nodes / 8) ** 1.5 / saving
    return work


def workload_of(case: LoadCase) -> Workload:
    cards, steps = split_steps(parse_cards(case.job.deck))
    mesh, materials = read_mesh(cards), material_groups(cards)
    inelastic = [s.elements for s in read_sections(cards, mesh) if is_inelastic(materials.get(s.material, []))]
    elements = _in_bricks(mesh, np.concatenate([block.numbers for block in mesh.blocks]))
    planes = [block.numbers for block in mesh.blocks if block.nodes.size and block.shape.dimension == 2]
    plane_elements = _in_bricks(mesh, np.concatenate([np.empty(0, int), *planes]))
    factor = 0.0
    if mesh.solid_blocks:
        bricks = bricks_of(mesh)
        nodes_a_corner = max(1.0, len(mesh.node_numbers) / len(bricks.points))
        factor = _factor_size(bricks.corners, bricks.centres(), _DISSECTIONS) * nodes_a_corner**2

    if case.timeline:
        increments = sum(step.increments + step.halvings for step in case.timeline.steps)
        heat_increments = HEAT_INCREMENTS * len(case.timeline.powered)
    else:
        increments, heat_increments = sum(map(_increments_of, steps)), 0
    amounts = {
        "increments": float(increments),
        "elements": increments * (elements - plane_elements),
        "plane elements": increments * plane_elements,
        "inelastic elements": increments * _in_bricks(mesh, np.concatenate([np.empty(0, int), *inelastic])),
        "factor": increments * factor,
        "heated elements": heat_increments * elements,
    }
    procedures = [] if case.timeline else list(filter(None, map(procedure_of, steps)))
    chooses_increments = any("DIRECT" not in procedure.parameters for procedure in procedures)
    return Workload(increments, amounts, is_least=chooses_increments or bool(find(cards, "CONTACTPAIR")))
