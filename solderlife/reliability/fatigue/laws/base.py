"""What every fatigue law is: the cycles to failure, from what one cycle does to a joint."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar, Literal, Self

import numpy as np
import scipy
from pydantic import PrivateAttr

from ...._schema import Bound, Positive, Spec
from ....errors import InputError
from ..provenance import Provenance

# In MPa, 1, 1, K and s; all are positive, so that a surrogate can work on their logarithms.
METRICS = ("energy", "strain", "shear_range", "mean_temperature", "dwell_time")
Values = Mapping[str, Any]
LifeIs = Literal["mean", "median", "characteristic"]


def drawn(number: float, values: Values) -> Any:
    """The samples of the variable that a constant is bound to, or else the constant."""
    return values.get(number.variable, number) if isinstance(number, Bound) else number


class FatigueLaw(Spec):
    law: str
    weibull_shape: Positive | None = None
    """The scatter of life from part to part."""
    life_is: LifeIs = "mean"
    """Which life of that Weibull distribution the law gives."""

    metric: ClassVar[str] = "energy"
    slope_constants: ClassVar[tuple[str, ...]] = ()
    """Those that `adjusted` tilts the law with. Any other that it changes must be above zero."""
    _provenance: Provenance | None = PrivateAttr(None)

    @property
    def provenance(self) -> Provenance | None:
        """Of a law that was read from a fatigue file."""
        return self._provenance

    def with_provenance(self, provenance: Provenance | None) -> Self:
        law = self.model_copy()
        law._provenance = provenance
        return law

    def metrics(self) -> tuple[str, ...]:
        """Those of `METRICS` that the law reads."""
        return (self.metric,)

    def log_life(self, metrics: Values, values: Values) -> np.ndarray:
        """ln of the cycles to failure. `metrics` and the variables' `values` hold arrays, with an entry a sample."""
        raise NotImplementedError

    def adjusted(self, log_factor: Any, tilt: Any, pivot: Values) -> Self:
        """The law as a fit to tests changes it. The first two arguments may be arrays.

        At the metrics `pivot`, ln N rises by `log_factor`, and its slope against ln of the first metric by `tilt`.
        """
        raise InputError(
            f"the law '{self.law}' has no method `adjusted`, so it cannot be fitted; write it as a formula"
        )

    def log_scale(self, shape: Any) -> Any:
        """ln of the Weibull scale over the law's life."""
        if self.life_is == "mean":
            return -scipy.special.gammaln(1 + 1 / shape)  # mean = scale Γ(1 + 1/shape)
        if self.life_is == "median":
            return -math.log(math.log(2)) / shape  # median = scale (ln 2)^(1/shape)
        return 0.0

    def as_table(self) -> dict[str, Any]:
        """As a study would give it, but for tables within it."""
        given = {name: value for name, value in self if isinstance(value, str | float)}
        return {name: value.variable if isinstance(value, Bound) else value for name, value in given.items()}

    def constants(self) -> dict[str, float]:
        """Those that are plain numbers."""
        return {name: value for name, value in self if type(value) is float}
