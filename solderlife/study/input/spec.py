"""The tables of a study file."""

import re
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, model_validator

from ..._descriptions import WithDescriptions
from ..._formats import STUDY_FORMAT
from ..._schema import Spec, TableReader, entry, match_name
from ...adapters.decks.dialect import dialects
from ...calculix_models.built_in.catalogue import BuiltInModel
from ...calculix_models.loading.any_profile import AnyProfile
from ...calculix_models.loading.profiles import Atc, PowerCycle
from ...calculix_models.loading.standards import standard_of
from ...calculix_models.materials.material import Material
from ...errors import InputError
from ...reliability.fatigue.law import METRICS
from ...reliability.fatigue.life_table import CHARACTERISTIC
from ...reliability.settings import Settings, Share
from ...reliability.variables import AnyVariable, Correlation
from .fatigue_file import StudyLaw
from .optimise_table import OptimiseSpec
from .own_models import DeckModel, MeshModel


def _read_later(kind: Any) -> TableReader:
    """A table that is validated anew with each sample's values."""

    def validate(given: Any, info: ValidationInfo) -> dict[str, Any]:
        if not isinstance(given, dict):
            raise InputError("needs a table")
        return given

    return TableReader(validate, kind)


def _variable_name(name: str) -> str:
    if not re.fullmatch(r"[^\W\d]\w*", name) or name.lower() in (*METRICS, "fatigue", "inf", "nan", "infinity"):
        raise InputError(
            "a variable's name has letters, digits and underscores, and is not that of a damage metric; rename it"
        )
    return name


class JointSpec(Spec):
    element_set: str | list[str] | None = None
    """By default the joint's name. Of several, the most loaded counts."""
    count: int | None = Field(None, ge=1)
    """How many such connections the module has."""
    fatigue: StudyLaw | None = None
    ignore: bool = False
    """Leaves out a joint of a built-in model."""


class SolverSpec(Spec):
    timeout: float = Field(default=86400.0, gt=0)
    """For one call of ccx, in s."""
    increment_factor: float = Field(default=1.0, gt=0, le=1000)
    """Multiplies the increments of every profile. Above 1, it shortens those of a deck's own steps too."""
    cycle_factor: int = Field(default=1, ge=1, le=100)
    """Multiplies the cycles that are solved of a whole life, and so shortens the jumps between them."""
    stabilisation: Share = 0.04
    """The change in energy between the last two cycles that counts as stable."""


_ONE_OR_MORE = BeforeValidator(
    lambda given: given if isinstance(given, list | tuple) else [given], json_schema_input_type=int | list[int]
)
# These may stand in [qualification] itself. Its `cycles` are those of the test, and not those that are solved.
_KEYS_OF_TEST = [key for key in Atc.model_fields | PowerCycle.model_fields if key != "cycles"]


class Qualification(Spec):
    """An accelerated test of the nominal module, after the study's brazing."""

    cycles: float = Field(2000.0, gt=0)
    level: Share = 0.01
    """The share of joints that may have failed by then."""
    levels: list[Share] = [CHARACTERISTIC, 0.9, 0.95, 0.99]
    """Of the life table."""
    reliability: Share | None = None
    """To be shown: the share of modules with no crack by the target life. By default, 1 - `level`."""
    confidence: Share = 0.9
    specimens: Annotated[list[Annotated[int, Field(ge=1)]], _ONE_OR_MORE] = [6, 12, 22, 45, 77]
    """For each of these numbers, the test cycles are found that all must survive."""
    loading: Annotated[dict[str, Any], _read_later(AnyProfile)] = {"profile": "atc"}

    @model_validator(mode="before")
    @classmethod
    def _with_loading_gathered(cls, given: Any) -> Any:
        if not isinstance(given, dict) or not isinstance(entry(given, "loading") or {}, dict):
            return given
        loading, table = dict(entry(given, "loading") or {}), {}
        for key, value in given.items():
            name = match_name(key, [*cls.model_fields, *_KEYS_OF_TEST], "key")
            if name in _KEYS_OF_TEST:
                if entry(loading, name) is not None:
                    raise InputError(f"'{name}' is given both here and in its loading; keep one")
                loading[name] = value
            elif name != "loading":
                table[key] = value

        standard = standard_of(loading)
        if standard and standard.test_cycles and entry(table, "cycles") is None:
            table["cycles"] = standard.test_cycles
        if standard is None and entry(loading, "profile") is None:
            loading["profile"] = "atc"
        return table | {"loading": loading}


class Inverse(Spec):
    """Which value of a parameter gives this β?"""

    parameter: str
    """Such as "T_max.location" or "fatigue.weibull_shape"."""
    beta: float | None = None
    beta_change: float | None = None
    joint: str | None = None
    """By default the weakest."""

    @model_validator(mode="after")
    def _one_goal(self) -> Self:
        if (self.beta is None) == (self.beta_change is None):
            raise InputError("needs either beta or beta_change")
        return self


class Variables(Spec):
    variables: dict[Annotated[str, AfterValidator(_variable_name)], AnyVariable] = {}


class StudySpec(Variables):
    format_version: int = STUDY_FORMAT
    title: str | None = None
    model: Annotated[dict[str, Any], _read_later(BuiltInModel | DeckModel | MeshModel)]
    materials: dict[str, Annotated[dict[str, Any], _read_later(Material)]] = {}
    loading: list[Annotated[dict[str, Any], _read_later(AnyProfile)]] = []
    joints: dict[str, JointSpec] = {}
    correlation: list[Correlation] = []
    fatigue: StudyLaw | None = None
    other_laws: dict[str, StudyLaw] = {}
    """Fatigue laws to set beside the study's own, on the same runs."""
    reliability: Settings | None = None
    solver: SolverSpec = SolverSpec()
    qualification: Qualification | None = None
    scenarios: dict[str, Annotated[dict[str, Any], _read_later(dict[str, Any])]] = {}
    """Each holds changes to this study, under the same keys."""
    inverse: list[Inverse] = []
    optimise: OptimiseSpec | None = None


def json_schema() -> dict[str, Any]:
    schema = StudySpec.model_json_schema(schema_generator=WithDescriptions)
    del schema["$defs"]["Material"]["required"]  # a base may supply any constant
    of_tests = schema["$defs"]["Atc"]["properties"] | schema["$defs"]["PowerCycle"]["properties"]
    schema["$defs"]["Qualification"]["properties"] |= {key: of_tests[key] for key in _KEYS_OF_TEST}
    schema["$defs"]["Qualification"]["properties"]["profile"] = {"type": "string"}
    del schema["$defs"]["PowerCycle"]["required"]  # a standard may supply the times
    for model in ("DeckModel", "MeshModel"):
        schema["$defs"][model]["properties"]["units"]["anyOf"].append({"enum": ["SI", "mm", "inch"]})
    schema["$defs"]["DeckModel"]["properties"]["dialect"]["enum"] = ["auto", *dialects()]
    for key in ("creep", "plasticity", "viscoelasticity"):
        schema["$defs"]["Material"]["properties"][key]["anyOf"].append({"type": "object"})
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema, "title": "solderlife study"}
