"""A deck as every dialect hands it over, and as the shared stages work on it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np

from ..._schema import Scope
from ..._units import Units
from ...calculix_models.geometry.mesh import Mesh
from ...calculix_models.materials.material import Material
from .cards import Card, Place, split_steps
from .findings import Findings
from .mesh_reader import DeckSection, read_mesh, read_sections

Meaning = Literal["abaqus", "calculix"]
"""Whose manual says what a flat card means. Any further dialect writes its cards with one of these meanings."""


@dataclass(frozen=True)
class Request:
    """What the user asks of a deck."""

    dialect: str = "auto"
    accept: Sequence[str] = ()
    parameters: Mapping[str, float] = field(default_factory=dict)
    materials: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    scope: Scope = field(default_factory=Scope)
    units: Units | None = None
    keep_steps: bool = True
    cycle_steps: Sequence[tuple[int | str, int | str]] = ()
    """The first and last step of each cycle, by number or name."""
    cycle_times: Sequence[tuple[float, float]] = ()
    """The start and end of each cycle, in total time."""
    skips_cycles: bool = False
    """The solver can jump over cycles only in materials that run on solderlife's laws."""
    global_model: Path | None = None
    """The deck or .frd file that drives a *SUBMODEL."""
    solve_other: "Callable[[FlatDeck, Place, Path], Any] | None" = None
    """Gives the OtherRun of a deck whose results this one reads."""
    seeks_warnings: bool = True
    """Without it, slow searches that can only warn are left out."""


@dataclass(frozen=True)
class Instance:
    """A part's place in the flat deck, whose number of a node or element is the part's own plus the offset."""

    name: str
    nodes: tuple[int, ...]
    """First and last, like `elements`."""
    elements: tuple[int, ...]
    node_offset: int
    element_offset: int
    set_names: dict[str, str]
    """The flat name of each of its sets."""


def original_numbers(instances: Sequence[Instance], numbers: np.ndarray, nodes: bool) -> tuple[np.ndarray, np.ndarray]:
    """Each node's or element's instance, and its number there."""
    names, own = np.full(len(numbers), "", object), numbers.copy()
    for instance in instances:
        first, last = instance.nodes if nodes else instance.elements
        offset = instance.node_offset if nodes else instance.element_offset
        inside = (numbers >= first) & (numbers <= last)
        names[inside] = instance.name
        own[inside] = numbers[inside] - offset
    return names, own


@dataclass
class FlatDeck:
    """One numbering, no parts, includes or parameters, and every word spelt in full.

    Each card and row keeps the user's file and line. A stage is a function that changes this object in place.
    """

    path: Path
    cards: list[Card]
    meaning: Meaning
    request: Request
    findings: Findings
    files: list[Path] = field(default_factory=list)
    """All that were read."""
    instances: list[Instance] = field(default_factory=list)
    materials: dict[str, Material] = field(default_factory=dict)
    """Those that run on solderlife's laws, once the materials are mapped."""
    unmapped: dict[str, str] = field(default_factory=dict)
    """Those with a history that stay on ccx's own laws although cycles are to be skipped, and why."""
    always_creeping: set[str] = field(default_factory=set)
    """The materials whose creep acts in *STATIC steps too."""
    shell_nodes: dict[int, int] = field(default_factory=dict)
    """For each node of a shell that runs as solids, the user's node under or over it."""

    @property
    def model(self) -> list[Card]:
        """The cards before the first step."""
        return split_steps(self.cards)[0]

    @property
    def steps(self) -> list[list[Card]]:
        return split_steps(self.cards)[1]

    @cached_property
    def mesh(self) -> Mesh:
        return read_mesh(self.model)

    @property
    def sections(self) -> list[DeckSection]:
        return read_sections(self.model, self.mesh)

    def mesh_changed(self) -> None:
        """To be called by a stage that has changed nodes, elements or sets."""
        vars(self).pop("mesh", None)

    def add_to_model(self, cards: Sequence[Card]) -> None:
        end = len(self.model)
        self.cards[end:end] = cards

    def set_steps(self, steps: Sequence[Sequence[Card]]) -> None:
        self.cards = [*self.model, *(card for step in steps for card in step)]

    def remove(self, cards: Sequence[Card]) -> None:
        unwanted = set(map(id, cards))
        self.cards = [card for card in self.cards if id(card) not in unwanted]

    def label(self, number: int, node: bool) -> str:
        """A node or element as the user knows it, such as SOLDER-1.17."""
        names, own = original_numbers(self.instances, np.array([number]), node)
        return f"{names[0]}.{own[0]}" if names[0] else str(number)
