"""AK-MCS: against OpenTURNS's own, at a population of a million, in memory, and over standard problems."""

import resource
import subprocess
import sys
import time

import numpy as np
import openturns as ot
from problems import PROBLEMS
from scoring import error_of
from threadpoolctl import threadpool_limits

from solderlife.reliability import ak_mcs

SEEDS = range(100, 120)


def against_openturns() -> None:
    from openturns import experimental

    limit_state, distribution = PROBLEMS["four-branch"]
    ot.RandomGenerator.SetSeed(0)
    ot.TBB.Disable()
    # Our first points: from a Latin hypercube it sees no failure, and stops at once with a probability of zero.
    design = ot.Sample(ak_mcs(limit_state, distribution, seed=0, max_calls=12).points)
    fitter = ot.GaussianProcessFitter(
        design, limit_state(design), ot.SquaredExponential(2), ot.ConstantBasisFactory(2).build()
    )
    event = ot.ThresholdEvent(
        ot.CompositeRandomVector(limit_state, ot.RandomVector(distribution)), ot.LessOrEqual(), 0.0
    )
    sampling = ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment())
    sampling.setBlockSize(100_000)
    sampling.setMaximumOuterSampling(1)
    theirs = experimental.ActiveLearningReliabilityAlgorithm(
        fitter, sampling, experimental.ActiveLearningUFunction(0.0, 2.0)
    )
    theirs.setConvergenceCriterion(theirs.ACTIVE_LEARNING)
    theirs.setMaximumIterations(200)
    with threadpool_limits(1):
        started = time.process_time()
        theirs.run()
        between, calls = time.process_time(), theirs.getInputDoE().getSize()
        ours = [ak_mcs(limit_state, distribution, seed=seed).calls for seed in SEEDS]
        ratio = (between - started) / ((time.process_time() - between) / len(SEEDS))
    print(f"population 1e5: {ratio:.0f}× faster than OpenTURNS, which took {between - started:.0f} s and {calls} calls")
    print(f"our calls: a median of {np.median(ours):g}, from {min(ours)} to {max(ours)}")
    print(f"their probability: {theirs.getResult().getProbabilityEstimate():.3g}")


def million() -> None:
    limit_state, distribution = PROBLEMS["four-branch"]
    results = [ak_mcs(limit_state, distribution, seed=seed, population=10**6) for seed in range(10)]
    worst = max(abs(error_of(result, limit_state)) for result in results)
    print(
        f"population 1e6: median of {np.median([result.calls for result in results])} calls, largest error {worst:.2%}"
    )


def memory() -> None:
    names = [f"x{k}" for k in range(10)]
    result = ak_mcs(
        ot.SymbolicFunction(names, ["10 + 0.2 * x0^2 - " + " - ".join(names)]), ot.Normal(10), seed=0, population=10**7
    )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    print(f"population 1e7 in 10 dimensions: {peak:.2f} GB, {result.calls} calls, converged {result.converged}")


def table() -> None:
    print("| problem | Pf | calls | largest error | converged |\n|---|---|---|---|---|")
    for name, (limit_state, distribution) in PROBLEMS.items():
        results = [
            ak_mcs(limit_state, distribution, seed=seed, max_calls=500)
            for seed in range(1 if name in ("Rastrigin", "step") else 3)
        ]
        calls, worst = (
            "/".join(str(result.calls) for result in results),
            max(abs(error_of(result, limit_state)) for result in results),
        )
        print(
            f"| {name} | {results[0].probability:.2e} | {calls} | {worst:.2%} | "
            f"{sum(r.converged for r in results)} of {len(results)} |",
            flush=True,
        )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (against_openturns, million, memory, table)}
    if sys.argv[1:]:
        parts[sys.argv[1]]()
    for name in () if sys.argv[1:] else parts:  # each in its own process, for a clean peak of memory
        subprocess.run([sys.executable, __file__, name], check=True)
