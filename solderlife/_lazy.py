"""Libraries that take long to import, and that many commands never use. Each is imported when first used.

A module that names them in annotations needs `from __future__ import annotations`. SciPy does the same for its own
parts, so we write `scipy.stats.norm` after `import scipy`. tests/test_start_up.py holds both.
"""

from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

__all__ = ["meshio", "ot", "pd"]


class _OnFirstUse:
    def __init__(self, load: Callable[[], ModuleType]) -> None:
        self._load = load

    def __getattr__(self, name: str) -> Any:
        return getattr(self._load(), name)


def _mended_meshio() -> ModuleType:
    # meshio parses these cells, and then fails to look up their dimension.
    module = import_module("meshio")
    import_module("meshio._mesh").topological_dimension.update(wedge15=3, pyramid13=3)
    return module


if TYPE_CHECKING:
    import meshio
    import openturns as ot
    import pandas as pd
else:
    meshio = _OnFirstUse(_mended_meshio)
    ot = _OnFirstUse(lambda: import_module("openturns"))
    pd = _OnFirstUse(lambda: import_module("pandas"))
