"""How often `ak_mcs` converges without having found a small, separate region of failure.

Each limit state is a plain one, with a region hidden in it that adds at least a tenth to its failures. A run is cut
short as soon as a call lands in that region, so hundreds of them take a minute or two.
"""

import argparse

import numpy as np
import openturns as ot
from hard_problems import Formula, direction, plane

from solderlife.reliability import ak_mcs

SAMPLES, MOST_CALLS = 30_000, 130
# The plain limit state, and what is hidden in it. The names seed the cases.
KINDS = [
    *((plain, "gauss") for plain in ("flat", "plane", "plane3", "two", "fb")),
    *((plain, hidden) for hidden in ("pocket", "bay") for plain in ("plane", "fb")),
    ("two", "mode"),
]


def four_branch(x: np.ndarray) -> np.ndarray:
    along, across = np.abs(x[:, 0] + x[:, 1]), np.abs(x[:, 0] - x[:, 1])
    return np.minimum(3 + 0.1 * across**2 - along / np.sqrt(2), 6 / np.sqrt(2) - across)


def plain_limit_state(name: str, rng: np.random.Generator) -> tuple[int, Formula]:
    """A constant, a plane, a bent plane in three inputs, four-branch, or a system of two bent planes."""
    if name == "flat":
        return int(rng.integers(2, 4)), lambda x: np.ones(len(x))
    if name == "plane":
        return 2, plane(rng, 2, (2.3, 3))
    if name == "plane3":
        return 3, plane(rng, 3, (2.3, 3), bend=0.1)
    if name == "fb":
        return 2, four_branch
    first, second = (plane(rng, 2, (2.5, 3.1), bend=0.1) for _ in range(2))
    return 2, lambda x: np.minimum(first(x), second(x))


def with_hidden(name: str, plain: Formula, sample: np.ndarray, rng: np.random.Generator) -> Formula:
    """An island with Gaussian flanks, one with no trace beyond twice its radius, a bay, or a steep mode."""
    dimension = sample.shape[1]
    centre = rng.uniform(0.5, 2.4) * direction(rng, dimension)
    if name == "bay":
        centre = sample[np.argmax((plain(sample) > 0) & (plain(sample) < 0.4))]

    def squares(x: np.ndarray) -> np.ndarray:
        return ((x - centre) ** 2).sum(axis=1)

    if name == "gauss":
        sharpness = rng.uniform(2, 8) if dimension == 2 else rng.uniform(1, 5)
        return lambda x: plain(x) * (1 - 2 * np.exp(-sharpness * squares(x)))
    if name == "pocket":
        radius = rng.uniform(0.2, 0.5)
        return lambda x: plain(x) * np.minimum(1, (squares(x) / radius**2 - 1) / 3)
    if name == "bay":
        return lambda x: plain(x) - 0.8 * np.exp(-4 * squares(x))
    mode = plane(rng, dimension, (2.7, 3.2))
    return lambda x: np.minimum(plain(x), 30 * mode(x))


def converges_falsely(plain_name: str, hidden_name: str, number: int) -> bool:
    """Whether it converges over 5% from the count on its population, with no call in the hidden region."""
    rng = np.random.default_rng([number, *(plain_name + hidden_name).encode()])
    while True:
        dimension, plain = plain_limit_state(plain_name, rng)
        sample = rng.standard_normal((SAMPLES, dimension))
        formula = with_hidden(hidden_name, plain, sample, rng)
        fails, fails_plainly = formula(sample) <= 0, plain(sample) <= 0
        if (fails & ~fails_plainly).sum() >= max(15, 0.1 * fails_plainly.sum()):
            break
    found = False

    def margins(points: ot.Sample) -> np.ndarray:
        nonlocal found
        x = np.asarray(points)
        found = bool(((formula(x) <= 0) & (plain(x) > 0)).any())
        if found:
            raise RuntimeError("found")
        return formula(x)[:, None]

    limit_state = ot.PythonFunction(dimension, 1, func_sample=margins)
    try:
        result = ak_mcs(limit_state, ot.Normal(dimension), seed=number, population=sample, max_calls=MOST_CALLS)
    except Exception:  # OpenTURNS passes the error on as one of its own
        if not found:
            raise
        return False
    return result.converged and abs(result.probability / fails.mean() - 1) > 0.05


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=100)
    parser.add_argument("--count", type=int, default=25)
    options = parser.parse_args()
    print("| limit state | hidden | false convergences |\n|---|---|---|")
    for plain_name, hidden_name in KINDS:
        numbers = range(options.first, options.first + options.count)
        misses = sum(converges_falsely(plain_name, hidden_name, number) for number in numbers)
        print(f"| {plain_name} | {hidden_name} | {misses} of {options.count} |", flush=True)
