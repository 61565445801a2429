"""The base of every typed part of a result, and its form as JSON."""

import math
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict
from pydantic.json_schema import JsonSchemaValue

from ._descriptions import WithDescriptions


class Record(BaseModel):
    """A part of result.json. A field with a default is written only where it was given."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    def to_data(self) -> dict[str, Any]:
        return plain(self.model_dump(exclude_unset=True))

    @classmethod
    def json_schema(cls, title: str) -> dict[str, Any]:
        schema = cls.model_json_schema(schema_generator=_NumbersMayBeNull)
        return {"$schema": _NumbersMayBeNull.schema_dialect, **schema, "title": title}


class _NumbersMayBeNull(WithDescriptions):
    def float_schema(self, schema: Any) -> JsonSchemaValue:
        return {"type": ["number", "null"]}


def plain(item: Any) -> Any:
    """As strict JSON holds it: what is not finite becomes null."""
    if isinstance(item, dict):
        return {str(key): plain(value) for key, value in item.items()}
    if isinstance(item, list | tuple | np.ndarray):
        return [plain(value) for value in item]
    if isinstance(item, np.generic):
        item = item.item()
    if isinstance(item, float):
        return float(item) if math.isfinite(item) else None
    return item if item is None or isinstance(item, str | int) else str(item)
