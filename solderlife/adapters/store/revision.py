"""Which stored runs this version may reuse: those whose solver and readers would give the same answers again.

`revision.json` holds a revision number, and a digest of the code that last showed that revision's answers on the
reference runs. Comments, docstrings and layout do not enter the digest. Code with another digest has not been shown
to agree, so it shares no run with any other, until `make answers` has compared it. See docs/architecture.md.
"""

import ast
import hashlib
import json
import re
from functools import cache
from pathlib import Path
from typing import Any

from ..solver import build, source
from ..solver.executable import Solver

REVISION_FILE = Path(__file__).with_name("revision.json")
_PACKAGE = Path(__file__).parents[2]
# This module, what it imports and the solver's C are all that stands between a job's text and its stored response.
_EXECUTOR = _PACKAGE / "adapters/running/execute.py"
# What it imports from these only writes decks, which are in a run's key themselves, or starts the solver.
_WITHOUT_BEARING = (
    "errors.py", "_files.py", "_limits.py", "templates/render.py", "templates/user_material.py", "adapters/solver/",
    "adapters/store/", "adapters/decks/table/", "adapters/decks/flat_deck.py",
)  # fmt: skip
_C_TOKEN = re.compile(r"""/\*.*?\*/|//[^\n]*|("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\w+|\S)""", re.DOTALL)


def _python_tokens(node: ast.AST) -> list[str]:
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    if is_docstring or isinstance(node, ast.Import | ast.ImportFrom):
        return []
    words = [repr(value) for _, value in ast.iter_fields(node) if isinstance(value, str | bytes | int | float)]
    below = [token for child in ast.iter_child_nodes(node) for token in _python_tokens(child)]
    return [type(node).__name__, *words, *below, ")"]


def tokens_of(path: Path) -> list[str]:
    text = path.read_text(encoding="utf-8")
    return _python_tokens(ast.parse(text)) if path.suffix == ".py" else list(filter(None, _C_TOKEN.findall(text)))


def _imported_by(path: Path) -> list[Path]:
    """The package's own modules, which it always imports by relative names."""
    found = []
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            module = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            candidates = [module, *(module / name.name for name in node.names)]
            found += [file for candidate in candidates if (file := candidate.with_suffix(".py")).is_file()]
    return [file for file in found if not file.relative_to(_PACKAGE).as_posix().startswith(_WITHOUT_BEARING)]


def _answering_modules() -> list[Path]:
    modules = [_EXECUTOR]
    for module in modules:  # grows as it goes
        modules += [other for other in dict.fromkeys(_imported_by(module)) if other not in modules]
    return modules


def _solver_code() -> list[Path]:
    return sorted([*_PACKAGE.glob("adapters/solver/**/*.[ch]"), *_PACKAGE.glob("adapters/solver/**/*.f90")])


@cache
def code_digest() -> str:
    files = [*_answering_modules(), *_solver_code()]
    contents = sorted(" ".join(tokens_of(path)) for path in files)
    return hashlib.sha256(json.dumps([source.VERSION, contents]).encode()).hexdigest()[:16]


def _text_digest(modules: list[str]) -> str | None:
    """Of every byte that `code_digest` depends on, if these are its modules. None if one is gone."""
    paths = [Path(__file__), Path(source.__file__), *(_PACKAGE / name for name in modules), *_solver_code()]
    try:
        return hashlib.sha256(b"\0".join(path.read_bytes() for path in paths)).hexdigest()[:16]
    except OSError:
        return None


def record_of(number: int) -> dict[str, Any]:
    """What `revision.json` holds once this code has shown that revision's answers."""
    modules = sorted(path.relative_to(_PACKAGE).as_posix() for path in _answering_modules())
    return {"revision": number, "code": code_digest(), "text": _text_digest(modules), "modules": modules}


@cache
def revision() -> str:
    recorded = json.loads(REVISION_FILE.read_text(encoding="utf-8"))
    number = str(recorded["revision"])
    # Parsing the code is slow, and needless while not a byte of it has changed.
    is_untouched = "text" in recorded and recorded["text"] == _text_digest(recorded["modules"])
    return number if is_untouched or recorded["code"] == code_digest() else f"{number}+{code_digest()}"


def answers_of(solver: Solver) -> str:
    """Part of every stored run's key. Another ccx than ours is known by its own digest."""
    return revision() if solver.build == build.build_id() else f"{revision()} {solver.build}"
