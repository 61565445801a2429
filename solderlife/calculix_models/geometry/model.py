"""A meshed assembly, with its materials, supports and joints."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Annotated, Any

import numpy as np
import scipy
from pydantic import BeforeValidator, Field

from ..._schema import Spec, Temperature, match_name
from .mesh import Mesh

FINEST_MESH = 6
_REFINEMENTS = {"coarse": 1, "fine": 2}


@dataclass(frozen=True)
class Section:
    element_set: str
    material: str
    thickness: float | None = None
    part: str = ""
    """The user's name for it, in pictures. Sections may share one."""


@dataclass(frozen=True)
class Connection:
    """What cracks by itself, such as one ball. The most loaded of its regions speaks for it."""

    regions: tuple[str, ...]
    count: int
    """With its mirror images."""


@dataclass(frozen=True)
class Joint:
    """A family of connections. Each region is averaged by itself, and the most loaded speaks for the joint."""

    regions: tuple[str, ...]
    count: int = 1
    connections: tuple[Connection, ...] = ()
    """Where each has regions of its own. Without them, all are taken to be loaded like the worst."""
    places: dict[str, str] = field(default_factory=dict)
    """Says where a region is."""


@dataclass(frozen=True)
class Heating:
    """Where power enters and heat leaves."""

    source: str
    """The element set that dissipates the power."""
    coolers: dict[str, float]
    """Node set: film coefficient in W/(m² K)."""
    share: float = 1.0
    """The part of the device that the model holds, and so of its power and current."""
    terminals: tuple[str, str] | None = None
    """The node sets where current enters and leaves."""
    source_shares: dict[str, float] = field(default_factory=dict)
    """Where the source is several dies: each one's element set, with its share of the model's power."""


@dataclass(frozen=True)
class HangingNodes:
    """Nodes that follow others, where small elements meet a larger one."""

    numbers: np.ndarray
    weights: scipy.sparse.csr_array
    """[hanging node, row of a node in the mesh]"""


@dataclass(frozen=True)
class Model:
    mesh: Mesh
    sections: list[Section]
    supports: list[tuple[str, int]]
    """Node set, and the axis (1 to 3) along which it is held."""
    joints: dict[str, Joint] = field(default_factory=dict)
    heating: Heating | None = None
    hanging: HangingNodes | None = None


def _refinement(given: Any) -> Any:
    return _REFINEMENTS[match_name(given, _REFINEMENTS, "mesh")] if isinstance(given, str) else given


_MESH_NAMES = BeforeValidator(_refinement, json_schema_input_type=int | str)


class NamedModel(Spec):
    """One that solderlife meshes itself."""

    mesh: Annotated[int, Field(ge=1, le=FINEST_MESH), _MESH_NAMES] = 1
    """"coarse", "fine", or how many times finer than coarse each edge is divided."""
    initial_temperature: Temperature = 20.0
    """Where the model is free of stress, unless the loading starts with brazing."""


class ParametricModel(NamedModel):
    """A built-in model. Its dimensions move nodes, but never change the topology of its mesh."""

    def build(self) -> Model:
        raise NotImplementedError
