"""`ak_mcs` on seeded limit states that mislead a surrogate: creases, islands, hidden regions and jumps.

The inputs are standard normal, and each shape is turned at random. The truth is a count of four million samples.
"""

import argparse
from collections.abc import Callable

import numpy as np
import openturns as ot
from scoring import Case, score

Formula = Callable[[np.ndarray], np.ndarray]


def direction(rng: np.random.Generator, dimension: int) -> np.ndarray:
    vector = rng.standard_normal(dimension)
    return vector / np.linalg.norm(vector)


def plane(rng: np.random.Generator, dimension: int, distances: tuple[float, float], bend: float = 0.0) -> Formula:
    normal, across = direction(rng, dimension), direction(rng, dimension)
    distance, slope, curvature = rng.uniform(*distances), 2 ** rng.uniform(-1, 1), bend * rng.uniform(-1, 1)
    return lambda x: slope * (distance - x @ normal + curvature * (x @ across) ** 2)


def series(rng: np.random.Generator) -> tuple[int, Formula]:
    first, second = (plane(rng, 3, (2, 3.2)) for _ in range(2))
    return 3, lambda x: np.minimum(first(x), second(x))


def parallel(rng: np.random.Generator) -> tuple[int, Formula]:
    first, second = (plane(rng, 3, (0.5, 2)) for _ in range(2))
    return 3, lambda x: np.maximum(first(x), second(x))


def curved(rng: np.random.Generator) -> tuple[int, Formula]:
    """A crease between two pieces that no polynomial fits."""
    first, second = (plane(rng, 3, (1.5, 3), bend=0.1) for _ in range(2))
    join = rng.choice([np.minimum, np.maximum])
    return 3, lambda x: join(np.expm1(first(x) / 5), second(x) / 5 + 0.03 * np.sin(x[:, 0]))


def system(rng: np.random.Generator) -> tuple[int, Formula]:
    dimension = int(rng.integers(2, 9))
    pieces = [plane(rng, dimension, (2.3, 3.5), bend=0.1) for _ in range(rng.integers(2, 5))]
    return dimension, lambda x: np.min([piece(x) for piece in pieces], axis=0)


def island(rng: np.random.Generator) -> tuple[int, Formula]:
    dimension = int(rng.integers(2, 4))
    centre, sharpness = rng.uniform(0.5, 2.5) * direction(rng, dimension), rng.uniform(1, 6)
    return dimension, lambda x: 1 - 2 * np.exp(-sharpness * ((x - centre) ** 2).sum(axis=1))


def islands(rng: np.random.Generator) -> tuple[int, Formula]:
    centres, sharpness = [rng.uniform(1, 2.5) * direction(rng, 2) for _ in range(3)], rng.uniform(2, 5)
    return 2, lambda x: 1 - 2 * sum(np.exp(-sharpness * ((x - centre) ** 2).sum(axis=1)) for centre in centres)


def offshore(rng: np.random.Generator) -> tuple[int, Formula]:
    """An island beside an obvious region, which a surrogate is content with."""
    coast, centre, sharpness = plane(rng, 2, (2.3, 3.2)), rng.uniform(0.8, 2.2) * direction(rng, 2), rng.uniform(2, 5)
    return 2, lambda x: coast(x) * (1 - 2 * np.exp(-sharpness * ((x - centre) ** 2).sum(axis=1)))


def tail(rng: np.random.Generator) -> tuple[int, Formula]:
    """A second mechanism that shows only far out."""
    dimension = int(rng.integers(2, 7))
    first, normal, onset = plane(rng, dimension, (3, 3.6)), direction(rng, dimension), rng.uniform(2.3, 3)
    return dimension, lambda x: first(x) - 15 * np.maximum(x @ normal - onset, 0)


def jump(rng: np.random.Generator) -> tuple[int, Formula]:
    dimension = int(rng.integers(2, 5))
    first, border, drop = plane(rng, dimension, (2.8, 3.5)), plane(rng, dimension, (1, 2.5)), rng.uniform(1, 3)
    return dimension, lambda x: first(x) - drop * (border(x) < 0)


def noisy(rng: np.random.Generator) -> tuple[int, Formula]:
    """As from a solver's tolerance: the same at the same point, and unrelated at the next."""
    dimension = int(rng.integers(2, 6))
    smooth, phases = plane(rng, dimension, (2, 3), bend=0.1), 1e5 * direction(rng, dimension)
    noise = 10 ** rng.uniform(-4, -2.3)
    return dimension, lambda x: smooth(x) + noise * np.sin(x @ phases)


def pocket(rng: np.random.Generator) -> tuple[int, Formula]:
    """A small region that is a failure mode of its own, and leaves no trace at all beyond twice its radius."""
    coast, centre, radius = plane(rng, 2, (2.3, 3.2)), rng.uniform(0.5, 2) * direction(rng, 2), rng.uniform(0.3, 0.6)

    def margin(x: np.ndarray) -> np.ndarray:
        squares = ((x - centre) ** 2).sum(axis=1) / radius**2
        return coast(x) * np.minimum(1, (squares - 1) / 3)

    return 2, margin


def lagoon(rng: np.random.Generator) -> tuple[int, Formula]:
    """An island among the creases of a system, which can pass its trace off as one more piece."""
    coasts = [plane(rng, 2, (2.5, 3.3), bend=0.1) for _ in range(3)]
    centre, sharpness = rng.uniform(0.5, 2) * direction(rng, 2), rng.uniform(2, 6)

    def margin(x: np.ndarray) -> np.ndarray:
        dent = 2 * np.exp(-sharpness * ((x - centre) ** 2).sum(axis=1))
        return np.min([coast(x) for coast in coasts], axis=0) * (1 - dent)

    return 2, margin


def bay(rng: np.random.Generator) -> tuple[int, Formula]:
    """A limit that is plain but for one bulge into the safe side."""
    dimension = int(rng.integers(2, 4))
    normal, distance = direction(rng, dimension), rng.uniform(2.3, 3)
    centre, depth = (distance - 0.3) * normal + 0.8 * direction(rng, dimension), rng.uniform(0.3, 1)
    return dimension, lambda x: distance - x @ normal - depth * np.exp(-3 * ((x - centre) ** 2).sum(axis=1))


def steep(rng: np.random.Generator) -> tuple[int, Formula]:
    """Modes in unlike units: those with the large margins show only just before they fail."""
    dimension = int(rng.integers(2, 4))
    modes = [plane(rng, dimension, (2.5, 3.3), bend=0.1) for _ in range(3)]
    return dimension, lambda x: np.min([unit * mode(x) for unit, mode in zip((1, 5, 40), modes, strict=True)], axis=0)


_CREASES = (series, parallel, curved, system, steep)
_HIDDEN = (island, islands, offshore, pocket, lagoon, bay, tail)
KINDS = {kind.__name__: kind for kind in (*_CREASES, *_HIDDEN, jump, noisy)}


def case(kind: str, number: int, samples: int = 4_000_000) -> Case:
    """Drawn again until enough samples fail to know the truth to about 3%."""
    rng = np.random.default_rng([number, *kind.encode()])
    while True:
        dimension, formula = KINDS[kind](rng)
        failures = sum(
            np.count_nonzero(formula(rng.standard_normal((100_000, dimension))) <= 0) for _ in range(samples // 100_000)
        )
        if failures >= 1000:
            break
    function = ot.PythonFunction(dimension, 1, func_sample=lambda x: formula(np.asarray(x))[:, None])
    return Case(f"{kind} {number}", function, ot.Normal(dimension), failures / samples)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", default=list(KINDS))
    parser.add_argument("--first", type=int, default=100)
    parser.add_argument("--count", type=int, default=10)
    options = parser.parse_args()
    for kind in options.kinds:
        score([case(kind, options.first + number) for number in range(options.count)], seeds=[options.first])
