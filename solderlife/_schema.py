"""What all tables of a study file share: keys in any case, and numbers that may name a variable."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    GetJsonSchemaHandler,
    PlainValidator,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
    model_validator,
)
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema, core_schema

from ._problems import explain
from ._text import find_file, finite_float, loosely
from ._text import match_name as match_name
from .errors import InputError

ABSOLUTE_ZERO = -273.15
T = TypeVar("T")


class Bound(float):
    """A number that came from a variable, and remembers which."""

    variable: str


@dataclass
class Scope:
    """The variables' values while a table is read, and the names of those that it used."""

    values: Mapping[str, float] = field(default_factory=dict)
    folder: Path = Path()
    used: set[str] = field(default_factory=set)

    def look_up(self, name: str) -> Bound:
        name = match_name(name, self.values, "variable")
        self.used.add(name)
        value = Bound(self.values[name])
        value.variable = name
        return value


def read_number(given: Any, scope: Scope | None) -> float:
    if isinstance(given, str):
        literal = finite_float(given)
        if literal is None and finite_float(given.replace(",", ".")) is not None:
            raise InputError(f"'{given}' could be a decimal comma or thousands; write it with a point, unquoted")
        return (scope or Scope()).look_up(given) if literal is None else literal
    if isinstance(given, bool) or not isinstance(given, int | float) or not math.isfinite(given):
        raise InputError(f"needs a finite number or a variable's name, not {given!r}")
    return given if isinstance(given, Bound) else float(given)


def require(value: float, allowed: Callable[[float], bool], need: str) -> float:
    if not allowed(value):
        origin = f" (variable {value.variable})" if isinstance(value, Bound) else ""
        raise InputError(f"must be {need}, not {value:g}{origin}")
    return value


def number(allowed: Callable[[float], bool] = math.isfinite, need: str = "finite") -> PlainValidator:
    def validate(given: Any, info: ValidationInfo) -> float:
        return require(read_number(given, info.context), allowed, need)

    return PlainValidator(validate, json_schema_input_type=float | str)


Number = Annotated[float, number()]
Positive = Annotated[float, number(lambda value: value > 0, "above zero")]
NonNegative = Annotated[float, number(lambda value: value >= 0, "zero or more")]
Negative = Annotated[float, number(lambda value: value < 0, "below zero")]
Temperature = Annotated[float, number(lambda value: value > ABSOLUTE_ZERO, "above absolute zero, in °C")]


def _file(given: Any, info: ValidationInfo) -> Path:
    if not isinstance(given, str):
        raise InputError("needs a file name in quotes")
    path = find_file(given, info.context.folder if info.context else Path())
    if not path.is_file():
        raise InputError(f"no such file: {path}; paths start from the study's folder")
    return path


File = Annotated[Path, PlainValidator(_file, json_schema_input_type=str)]


def choices(names: Iterable[str], what: str) -> BeforeValidator:
    known = list(names)
    return BeforeValidator(lambda given: match_name(given, known, what))


class Spec(BaseModel):
    """A table of a study file."""

    model_config = ConfigDict(
        defer_build=True,
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        validate_default=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        table = {}
        for key, value in given.items():
            name = match_name(key, cls.model_fields, "key")
            if name in table:
                raise InputError(f"'{name}' is given twice; keep one")
            annotation = cls.model_fields[name].annotation
            if get_origin(annotation) is Literal and isinstance(value, str):
                value = match_name(value, map(str, get_args(annotation)), name)
            table[name] = value
        return table


@dataclass(frozen=True)
class TableReader:
    """A PlainValidator for whole tables. That would build the schemas of all their kinds at once, and again wherever
    it is used; this builds them only for the JSON schema.
    """

    read: Callable[[Any, ValidationInfo], Any]
    kinds: Any

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.with_info_plain_validator_function(self.read)

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> JsonSchemaValue:
        # The handler heeds annotations such as this one only in inner schemas, so the kinds go inside a chain of one.
        return handler(core_schema.chain_schema([_adapter_for(self.kinds).core_schema]))


def tagged(tag: str, *kinds: type[Spec]) -> TableReader:
    """A table that is one of several kinds, told apart by one key."""
    by_name = {kind.model_fields[tag].default: kind for kind in kinds}

    def validate(given: Any, info: ValidationInfo) -> Spec:
        if isinstance(given, kinds):
            return given
        if not isinstance(given, dict):
            raise InputError(f"needs a table with the key '{tag}'")
        name = entry(given, tag)
        if name is None:
            raise InputError(f"needs the key '{tag}'; choose from {', '.join(by_name)}")
        return by_name[match_name(name, by_name, tag)].model_validate(given, context=info.context)

    return TableReader(validate, Union[kinds])  # noqa: UP007


@lru_cache(maxsize=256)
def _adapter_for(kind: Any) -> TypeAdapter[Any]:
    """Building one takes far longer than using it, and every sample reads the study's tables anew."""
    return TypeAdapter(kind)


def parse(kind: Any, given: Any, scope: Scope | None = None, where: str = "") -> Any:
    """Validates a table, and turns pydantic's errors into one that names each key."""
    try:
        if isinstance(kind, type) and issubclass(kind, BaseModel):
            return kind.model_validate(given, context=scope)
        return _adapter_for(kind).validate_python(given, context=scope)
    except ValidationError as error:
        raise InputError(explain(error, given, where)) from None


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`base` with `changes` laid over it.

    A table that names another law, distribution or profile replaces the old one whole. A list of tables is
    entered as `place_in` says.
    """
    result = dict(base)
    for given, value in changes.items():
        key = next((name for name in base if loosely(name) == loosely(given)), given)
        old = result.get(key)
        if isinstance(old, list) and isinstance(value, dict):
            items = list(old)
            for name, change in value.items():
                place = place_in(old, name, key)
                items[place] = merged({key: items[place]}, {key: change})[key]
            value = items
        elif loosely(key) == "fatigue" and isinstance(value, dict) and entry(value, "file") is not None:
            pass  # a file gives the whole law
        elif isinstance(old, dict) and isinstance(value, dict) and _is_same_kind(old, value):
            value = merged(old if entry(value, "standard") is None else _without_extremes(old), value)
        result[key] = value
    return result


def _is_same_kind(old: Mapping[str, Any], change: Mapping[str, Any]) -> bool:
    """A standard implies its profile. If the change names the other of the two, validation says so."""
    if _kind(old) is None and entry(old, "standard") is not None:
        return _kind(change) in (None, "atc", "power")
    return _kind(change) in (None, _kind(old))


def _without_extremes(table: Mapping[str, Any]) -> dict[str, Any]:
    """A standard that is newly named brings its own."""
    return {key: value for key, value in table.items() if loosely(key) not in ("min-temperature", "max-temperature")}


def place_in(items: list[Any], word: object, what: str) -> int:
    """The index of a list's item, from its position counted from 1, or from its table's `name` or `profile`."""
    positions = [str(k) for k in range(1, len(items) + 1)]
    if str(word) in positions:
        return positions.index(str(word))
    tables = [item if isinstance(item, dict) else {} for item in items]
    names = [str(entry(table, "name") or entry(table, "profile") or "") for table in tables]
    name = match_name(word, dict.fromkeys([*positions, *filter(None, names)]), f"place in {what}")
    if names.count(name) > 1:
        places = " or ".join(position for position, each in zip(positions, names, strict=True) if each == name)
        raise InputError(f"{what} has '{name}' more than once; write its position, {places}")
    return (names if name in names else positions).index(name)


def entry(table: Mapping[str, Any], key: str) -> Any:
    """The value under a key in any letter case, or None."""
    return next((value for name, value in table.items() if loosely(name) == loosely(key)), None)


def _kind(table: Mapping[str, Any]) -> str | None:
    kinds = [entry(table, tag) for tag in ("law", "distribution", "profile")]
    return next((loosely(kind) for kind in kinds if isinstance(kind, str)), None)
