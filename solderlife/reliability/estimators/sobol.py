"""SciPy's scrambled Sobol sequence, point for point, without the half second that importing scipy.stats takes."""

import numpy as np
import scipy

_BITS = 30
# From the second dimension on: the bits of a primitive polynomial, and its first direction numbers (Joe and Kuo 2008,
# as SciPy holds them).
_SEEDS = (
    (3, 1), (7, 1, 3), (11, 1, 3, 1), (13, 1, 1, 1), (19, 1, 1, 3, 3), (25, 1, 3, 5, 13), (37, 1, 1, 5, 5, 17),
    (41, 1, 1, 5, 5, 5), (47, 1, 1, 7, 11, 19), (55, 1, 1, 5, 1, 1), (59, 1, 1, 1, 3, 11), (61, 1, 3, 5, 5, 31),
    (67, 1, 3, 3, 9, 7, 49), (91, 1, 1, 1, 15, 21, 21), (97, 1, 3, 1, 13, 27, 49), (103, 1, 1, 1, 15, 7, 5),
    (109, 1, 3, 1, 15, 13, 25), (115, 1, 1, 5, 5, 19, 61), (131, 1, 3, 7, 11, 23, 15, 103),
    (137, 1, 3, 7, 13, 13, 15, 69), (143, 1, 1, 3, 13, 7, 35, 63), (145, 1, 3, 5, 9, 1, 25, 53),
    (157, 1, 3, 1, 13, 9, 35, 107),
)  # fmt: skip


def _direction_numbers(polynomial: int, *first: int) -> list[int]:
    """m_k, by the recurrence of Bratley and Fox 1988."""
    numbers, degree = list(first), len(first)
    while len(numbers) < _BITS:
        following = numbers[-degree]
        for back in range(1, degree + 1):
            if polynomial >> (degree - back) & 1:
                following ^= numbers[-back] << back
        numbers.append(following)
    return numbers


def sobol_points(dimension: int, size: int, seed: int) -> np.ndarray:
    """[point, dimension], in the unit cube."""
    doublings = (size - 1).bit_length()
    if dimension > 1 + len(_SEEDS):
        return scipy.stats.qmc.Sobol(dimension, seed=seed).random_base2(doublings)[:size]
    numbers = np.array([[1] * _BITS, *(_direction_numbers(*row) for row in _SEEDS[: dimension - 1])])
    places = np.arange(_BITS)[::-1]
    digits = (numbers << places)[:, :, None] >> places & 1  # [dimension, direction, binary digit]

    # Matoušek's scrambling: a random triangular matrix on the digits, and a random digital shift.
    random = np.random.default_rng(seed)
    shift = random.integers(2, size=(dimension, _BITS), dtype=np.uint32) @ 2 ** np.arange(_BITS)
    coins = random.integers(2, size=(dimension, _BITS, _BITS), dtype=np.uint32)
    triangles = np.tril(coins, -1) + np.eye(_BITS, dtype=int)
    directions = (digits @ triangles.transpose(0, 2, 1) % 2) @ 2**places

    # In Gray's order, each doubling is the mirror image of the points so far, moved by one more direction.
    points = shift[None]
    for direction in directions.T[:doublings]:
        points = np.vstack([points, points[::-1] ^ direction])
    return points[:size] / 2**_BITS
