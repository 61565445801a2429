"""Keeps a report's pictures in the store, since drawing them is most of a repeated study."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib

from ...adapters.store.entries import read_entry, write_entry
from ...adapters.store.run_store import Store


@cache
def _code_digest() -> str:
    """Of the whole package, so that no change to it can leave a picture stale."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[2].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def kept_pictures(drawn_from: Any, draw: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    """`drawn_from` is JSON that determines all that `draw` gives, which is JSON too."""
    style = {name: repr(matplotlib.rcParams[name]) for name in matplotlib.rcParams if name != "backend"}
    content = json.dumps([drawn_from, _code_digest(), matplotlib.__version__, style], default=str)
    path = Store().folder / "pictures" / f"{hashlib.sha256(content.encode()).hexdigest()[:24]}.json"
    if entry := read_entry(path):
        with suppress(OSError):
            path.touch()  # pruning goes by last use
        return dict(entry["pictures"])
    pictures = draw()
    with suppress(OSError):  # a full cache must not cost the report
        write_entry(path, {"pictures": list(pictures.items())})
    return pictures
