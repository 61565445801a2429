"""Factors of small matrices, straight from LAPACK.

A fit needs hundreds of them, and at these sizes the checks in `scipy.linalg` take longer than the arithmetic.
"""

import numpy as np
from scipy.linalg import LinAlgError, lapack


def cholesky_or_none(matrix: np.ndarray) -> np.ndarray | None:
    """The lower triangle L with L L' = matrix; None if round-off leaves the matrix without one."""
    lower, failed = lapack.dpotrf(matrix, lower=True)
    return None if failed else lower


def solve_factored(lower: np.ndarray, right_side: np.ndarray) -> np.ndarray:
    """(L L')⁻¹ times the right side."""
    return lapack.dpotrs(lower, right_side, lower=True)[0]


def inverse_of_triangle(triangle: np.ndarray, lower: bool) -> np.ndarray:
    inverse, failed = lapack.dtrtri(triangle, lower=lower)
    if failed:
        raise LinAlgError("a triangular factor is singular")
    return inverse


def thin_qr(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Orthonormal columns Q and an upper triangle T with Q T = matrix, which has no more columns than rows."""
    packed, reflections = lapack.dgeqrf(matrix)[:2]
    orthogonal = lapack.dorgqr(packed, reflections)[0]
    triangle = packed[: len(reflections)]
    for column in range(len(triangle) - 1):
        triangle[column + 1 :, column] = 0
    return orthogonal, triangle
