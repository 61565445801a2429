"""Reads a fatigue law that a study gives as `file = "fatigue.toml"`."""

from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any

from pydantic import TypeAdapter, ValidationInfo

from ..._formats import FATIGUE_FORMAT
from ..._schema import File, Scope, Spec, TableReader, entry, parse
from ...errors import InputError
from ...reliability.fatigue.law import AnyFatigueLaw, FatigueLaw
from ...reliability.fatigue.provenance import LOGARITHM, Provenance
from .study_file import read_study_file

_ANY_LAW: TypeAdapter[FatigueLaw] = TypeAdapter(AnyFatigueLaw)


class FatigueFileName(Spec):
    file: File
    """A fatigue.toml that `solderlife calibrate` wrote."""


@lru_cache(maxsize=8)
def _content(path: Path, stamp: tuple[int, ...]) -> tuple[dict[str, Any], Provenance]:
    """A study is validated anew for each change, and the draws are many."""
    table = read_study_file(path, FATIGUE_FORMAT)
    law = entry(table, "fatigue")
    if not isinstance(law, dict) or entry(table, "model") is not None:
        raise InputError(f"{path}: is no fatigue file; name the fatigue.toml that `solderlife calibrate` wrote")
    rest = {key: value for key, value in table.items() if key.lower() not in ("fatigue", "format_version")}
    try:
        return law, parse(Provenance, rest | {"path": path})
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_fatigue_file(path: Path, scope: Scope | None) -> FatigueLaw:
    facts = path.stat()
    table, provenance = _content(path, (facts.st_ino, facts.st_size, facts.st_mtime_ns))
    try:
        law: FatigueLaw = parse(AnyFatigueLaw, table, scope, "fatigue")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    for name in provenance.uncertainty.constants if provenance.uncertainty else ():
        if name.removeprefix(LOGARITHM) not in law.constants():
            raise InputError(f"{path}: uncertainty: '{name}' is no number of its law; run `calibrate` again")
    return law.with_provenance(provenance)


def _law(given: Any, info: ValidationInfo) -> FatigueLaw:
    name = entry(given, "file") if isinstance(given, dict) else None
    if name is None:
        return _ANY_LAW.validate_python(given, context=info.context)
    law = read_fatigue_file(FatigueFileName.model_validate({"file": name}, context=info.context).file, info.context)
    # Constants that were left standing beside the file must not pass for the fitted ones, nor be passed over.
    own = dict(law)
    others = [key for key in given if key.lower() != "file" and str(entry(own, key)).lower() != str(given[key]).lower()]
    if others:
        raise InputError(
            f"the file gives the whole law, so {', '.join(others)} cannot stand beside it; remove "
            f"{'them' if len(others) > 1 else 'it'}, or copy the file's [fatigue] table into the study and change that"
        )
    return law


StudyLaw = Annotated[FatigueLaw, TableReader(_law, AnyFatigueLaw | FatigueFileName)]
