"""Renders a user's template: sandboxed, bounded, and with undefined names as errors."""

import re
import time
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping, MutableMapping, Sized
from functools import lru_cache, reduce, wraps
from pathlib import Path
from types import CodeType
from typing import Any

from jinja2 import BaseLoader, Environment, StrictUndefined, Template, TemplateError, TemplateNotFound, meta, nodes
from jinja2.runtime import Context
from jinja2.sandbox import SandboxedEnvironment
from jinja2.visitor import NodeTransformer

from .. import _limits
from .._text import find_file, read_text
from ..errors import InputError, suggestion
from . import formatting

_WIDE_FIELD = re.compile(r"[%:][^%{}a-zA-Z]*(\d{5}|\*|\{)")
_LONGEST_VALUE = 10_000_000
# A deck needs no padding and no chance, and each of these can fill the memory in one call.
_UNAVAILABLE = ("center", "ljust", "rjust", "zfill", "expandtabs", "indent", "wordwrap", "random", "slice")


class _Folder(BaseLoader):
    """Serves the files beside and below the template, and no others."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self.read: dict[Path, str] = {}
        self.names: set[str] = set()
        """Those that the loaded templates leave to be given."""

    def get_source(self, environment: Environment, template: str) -> tuple[str, str, Callable[[], bool]]:
        path = find_file(template, self.folder)
        if not path.is_file() or not (path.resolve().is_relative_to(self.folder) or path.parent == self.folder):
            raise TemplateNotFound(template, f"'{template}' is not a file in the template's folder")
        self.read[path] = read_text(path, _limits.DECK_BYTES)
        return self.read[path], str(path), lambda: True

    def load(self, environment: Environment, name: str, globals: MutableMapping[str, Any] | None = None) -> Template:
        source, filename, is_current = self.get_source(environment, name)
        code, names = _compiled(source, name, filename)
        self.names |= names
        return environment.template_class.from_code(environment, code, {} if globals is None else globals, is_current)


class _Metered(NodeTransformer):
    """Sends loops and `~` through checks, which Jinja's sandbox does not."""

    def visit_For(self, node: nodes.For) -> nodes.Node:
        self.generic_visit(node)
        node.iter = nodes.Filter(node.iter, "counted", [], [], None, None, lineno=node.lineno)
        return node

    def visit_Concat(self, node: nodes.Concat) -> nodes.Node:
        self.generic_visit(node)
        texts: list[nodes.Expr] = [nodes.Filter(part, "string", [], [], None, None) for part in node.nodes]
        return reduce(nodes.Add, texts).set_lineno(node.lineno)


def _require_small(name: str, *operands: Any) -> None:
    """Refuses an operation before it makes a value that is too long."""
    sizes = [len(item) for item in operands if isinstance(item, Sized)]
    whole = [abs(item) for item in operands if isinstance(item, int)]
    if name in ("%", "format"):
        too_large = isinstance(operands[0], str) and bool(_WIDE_FIELD.search(operands[0]))
    elif name == "**":
        too_large = len(whole) == 2 and whole[0].bit_length() * whole[1] > 4096
    else:
        largest, second = sorted([1, 1, *sizes, *whole * (name in ("*", "batch") and bool(sizes))])[:-3:-1]
        grown = largest * second if name in ("*", "replace", "join", "batch") else sum(sizes)
        too_large = grown > _LONGEST_VALUE or max(whole, default=0).bit_length() > 4096
    if too_large:
        raise TemplateError(f"the result of '{name}' is too large")


def _checked(name: str, function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def checked(*arguments: Any, **options: Any) -> Any:
        _require_small(name, *arguments, *options.values())
        return function(*arguments, **options)

    return checked


class _Bounded(SandboxedEnvironment):
    intercepted_binops = frozenset({"*", "**", "%", "+"})

    def __init__(self, loader: _Folder | None) -> None:
        super().__init__(loader=loader, undefined=StrictUndefined, keep_trailing_newline=True, finalize=_finalize)
        self._deadline, self._turns = time.monotonic() + _limits.TEMPLATE_SECONDS, 0
        self.globals = {"range": self._range, "dict": dict, "namespace": self.globals["namespace"]}
        self.filters = {name: function for name, function in self.filters.items() if name not in _UNAVAILABLE}
        for name in ("format", "replace", "join", "batch"):
            self.filters[name] = _checked(name, self.filters[name])
        self.filters["counted"] = self._counted

    def spend(self, turns: int) -> None:
        self._turns += turns
        if self._turns > _limits.TEMPLATE_LOOP:
            raise TemplateError(f"its loops pass the limit of {_limits.TEMPLATE_LOOP:,} turns")
        if time.monotonic() > self._deadline:
            raise TemplateError(f"it is still expanding after {_limits.TEMPLATE_SECONDS} s")

    def _range(self, *arguments: int) -> range:
        if len(numbers := range(*arguments)) > _limits.TEMPLATE_LOOP:
            self.spend(len(numbers))
        return numbers

    def _counted(self, items: Iterable[Any]) -> Iterable[Any]:
        items = items if isinstance(items, Sized) else list(items)
        self.spend(len(items))
        return items

    def call_binop(self, context: Context, operator: str, left: Any, right: Any) -> Any:
        _require_small(operator, left, right)
        return super().call_binop(context, operator, left, right)

    def call(__self, __context: Context, __obj: Any, *args: Any, **kwargs: Any) -> Any:
        __self.spend(1)
        name, owner = getattr(__obj, "__name__", ""), getattr(getattr(__obj, "__wrapped__", __obj), "__self__", None)
        if name in _UNAVAILABLE:
            raise TemplateError(f"'{name}' is not available in a template")
        _require_small(name, owner, *args)
        result = super().call(__context, __obj, *args, **kwargs)
        if isinstance(result, str) and len(result) > 10 * _LONGEST_VALUE:
            raise TemplateError("the text of a macro is too large")
        return result


@lru_cache(maxsize=32)
def _compiled(source: str, name: str, filename: str) -> tuple[CodeType, set[str]]:
    """With the names that it reads. Every sample of a study renders the same text, which may hold a whole mesh."""
    environment = _Bounded(None)
    tree = _Metered().visit(environment.parse(source, name, filename)).set_environment(environment)
    code = environment.compile(tree, name, filename)
    return code, meta.find_undeclared_variables(environment.parse(source, name, filename))


def _finalize(value: Any) -> Any:
    return formatting.real(value) if isinstance(value, float) else value


def _joined(pieces: Iterator[str]) -> str:
    kept, size = [], 0
    for piece in pieces:
        kept.append(piece)
        size += len(piece)
        if size > _limits.DECK_BYTES:
            raise TemplateError(f"it expands past the limit of {_limits.DECK_BYTES // 2**20} MB")
    return "".join(kept)


def render_user_template(path: Path, values: Mapping[str, Any]) -> tuple[str, set[str]]:
    """Returns the text, and the names that it reads."""
    loader = _Folder(path.parent)
    environment = _Bounded(loader)
    try:
        text = _joined(environment.get_template(path.name).generate(values))
    except InputError:
        raise
    except Exception as error:  # a template is a program, and can fail in any way
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if Path(frame.filename) in loader.read]
        place = f"{frames[-1].filename}:{frames[-1].lineno}" if frames else str(path)
        remedy = "correct the template"
        if undefined := re.fullmatch(r"'(\w+)' is undefined", str(error)):
            remedy = f"add it to [variables] or [model.parameters] ({suggestion(undefined[1], values)})"
        raise InputError(f"{place}: {str(error) or type(error).__name__}; {remedy}") from None
    return text, loader.names
