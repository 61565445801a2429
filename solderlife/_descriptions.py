"""Puts the docstring under each field of a model into its JSON schema.

pydantic can do so itself, but then reads the source of every model at import, which each command would pay for.
"""

import ast
import inspect
import textwrap
from itertools import pairwise
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue


def _own_fields(model: type) -> dict[str, str | None]:
    """Those that the class itself declares, with their docstrings."""
    (definition,) = ast.parse(textwrap.dedent(inspect.getsource(model))).body
    assert isinstance(definition, ast.ClassDef)
    fields: dict[str, str | None] = {}
    for statement, following in pairwise([*definition.body, None]):
        match statement, following:
            case ast.AnnAssign(target=ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                fields[name] = inspect.cleandoc(text)
            case ast.AnnAssign(target=ast.Name(name)), _:
                fields[name] = None
    return fields


class WithDescriptions(GenerateJsonSchema):
    def model_schema(self, schema: Any) -> JsonSchemaValue:
        found = super().model_schema(schema)
        docstrings: dict[str, str | None] = {}
        for model in reversed(schema["cls"].__mro__):
            if issubclass(model, BaseModel) and model is not BaseModel:
                docstrings |= _own_fields(model)
        for name, entry in found["properties"].items():
            if docstrings.get(name):
                entry["description"] = docstrings[name]
        return found
