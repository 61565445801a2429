"""How alike two values are, from the distance r between their points, in correlation lengths.

The formulas are those of Rasmussen and Williams 2006, section 4.2. The squared exponential suits a response that is
smooth everywhere. The Matérn kernels allow a rougher one, and admit more doubt near a kink.
"""

from typing import Literal

import numpy as np

Kernel = Literal["squared-exponential", "matern-5/2", "matern-3/2"]
KERNELS: tuple[Kernel, ...] = ("squared-exponential", "matern-5/2", "matern-3/2")
# Subnormal numbers are slow, so exponents stop here.
_LARGEST_EXPONENT = 200.0


def correlation(kernel: Kernel, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """k(r) for each pair of rows. The points are already divided by their lengths."""
    exponent = _minus_half_squares(first, second)
    if kernel == "squared-exponential":
        return np.exp(exponent, out=exponent)
    if kernel == "matern-5/2":
        s = np.sqrt(-10 * exponent)  # √5 r
        return (1 + s - 10 / 3 * exponent) * np.exp(-s)  # the third term is s² / 3
    s = np.sqrt(-6 * exponent)  # √3 r
    return (1 + s) * np.exp(-s)


def steepness(kernel: Kernel, points: np.ndarray, correlations: np.ndarray) -> np.ndarray:
    """-k'(r) / r for each pair. Times their squared distance along one input, it is ∂k / ∂ log(its length)."""
    if kernel == "squared-exponential":
        return correlations
    exponent = _minus_half_squares(points, points)
    if kernel == "matern-5/2":
        s = np.sqrt(-10 * exponent)
        return 5 / 3 * (1 + s) * np.exp(-s)
    return 3 * np.exp(-np.sqrt(-6 * exponent))


def _minus_half_squares(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """-r² / 2 = a·b - a·a / 2 - b·b / 2, in place because a population is large."""
    result = first @ second.T
    result -= 0.5 * np.einsum("ij,ij->i", first, first)[:, None]
    result -= 0.5 * np.einsum("ij,ij->i", second, second)
    return result.clip(-_LARGEST_EXPONENT, 0, out=result)
