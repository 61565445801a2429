"""Sorts the calls into groups that each lie on one smooth piece of the limit state."""

from collections.abc import Iterator

import numpy as np
from scipy.special import gammaln

from .piece import Calls
from .shapes import PRIOR_FREEDOM, log_likelihood, running_likelihoods

MOST_PIECES = 7
# In log-likelihood: what one more piece must gain.
PIECE_COST = 2.0
_SEEDS = 8
# The search grows with the cube of this. Further calls join the groups that it finds.
_MOST_SEARCHED = 100


def groupings(calls: Calls, known: np.ndarray, rng: np.random.Generator) -> Iterator[np.ndarray]:
    """Labels for one piece, and for more and more: each time, the clearest piece is peeled off what is left.

    `known` labels the pieces that are peeled off already, and is 0 for the other calls.
    """
    yield np.zeros(len(known), int)
    left = np.sort(rng.permutation(np.flatnonzero(known == 0))[:_MOST_SEARCHED])
    labels = np.where(known == 0, -1, known)
    labels[left] = 0
    for label in range(known.max() + 1, MOST_PIECES):
        piece = _clearest_piece(calls, left, rng) if len(left) > 2 else left
        if len(piece) == len(left):
            return
        labels[piece] = label
        left = np.setdiff1d(left, piece)
        yield regrouped(calls, labels)


def regrouped(calls: Calls, labels: np.ndarray) -> np.ndarray:
    """Moves calls to the piece that predicts them best, for as long as that helps. A label of -1 is none yet."""
    best, best_evidence = labels, -np.inf
    for _ in range(6):
        complete = labels.min() >= 0
        pieces = calls.pieces(labels)[0 if complete else 1 :]
        if complete:
            evidence = sum(piece.evidence - PIECE_COST for piece in pieces)
            if evidence <= best_evidence:
                break
            best, best_evidence = labels, evidence
        labels = np.argmax([piece.log_densities for piece in pieces], axis=0)
    return best


def _clearest_piece(calls: Calls, rows: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Those of `rows` that gain most likelihood by standing apart from the others; all of them if none do."""
    matrices, values, count = calls.matrices[:, rows[:, None], rows], calls.values[rows], len(rows)
    orders, heads = _grow(matrices, values, seeds=rng.permutation(count)[:_SEEDS])
    # Among very many ways to split, one fits well by luck. Half of their number's logarithm is charged for that.
    sizes = np.arange(1, count + 1)
    luck = (gammaln(count + 1) - gammaln(sizes + 1) - gammaln(count - sizes + 1)) / 2
    scores = heads - luck
    for score, order in zip(scores, orders, strict=True):
        tails = running_likelihoods(matrices, values, order[:0:-1]).max(axis=0)[::-1]
        score[:-1] += tails - PIECE_COST
    seed, last = np.unravel_index(np.argmax(scores), (len(orders), count))
    return rows[orders[seed, : last + 1]]


def _grow(matrices: np.ndarray, values: np.ndarray, seeds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """From each seed, the order in which calls join it if the likeliest always comes next.

    With it comes the log-likelihood of the first call, of the first two, and so on, each under its best shape.
    It is a pivoted Cholesky factorisation for all seeds and shapes at once. The axes are seed, shape and call.
    """
    count, each_seed = len(values), np.arange(len(seeds))
    errors = np.tile(values, (len(seeds), len(matrices), 1))
    variances = np.tile(np.diagonal(matrices, axis1=1, axis2=2), (len(seeds), 1, 1))
    columns = np.empty((len(seeds), len(matrices), count, count))
    log_determinants = np.zeros((len(seeds), len(matrices), 1))
    squares = np.full((len(seeds), len(matrices), 1), PRIOR_FREEDOM)
    orders = np.empty((len(seeds), count), int)
    taken = np.zeros((len(seeds), count), bool)
    running_determinants, running_squares = np.empty_like(errors), np.empty_like(errors)

    joining = seeds
    for step in range(count):
        orders[:, step], taken[each_seed, joining] = joining, True
        pivot = np.sqrt(variances[each_seed, :, joining])[..., None]
        white_error = errors[each_seed, :, joining][..., None] / pivot
        explained = columns[each_seed, :, :step, joining][:, :, None] @ columns[:, :, :step]
        column = (matrices[:, joining].swapaxes(0, 1) - explained[:, :, 0]) / pivot
        columns[:, :, step] = column
        errors -= white_error * column
        variances = np.maximum(variances - column**2, 1e-14)
        log_determinants += 2 * np.log(pivot)
        squares += white_error**2
        running_determinants[..., step], running_squares[..., step] = log_determinants[..., 0], squares[..., 0]

        # Twice the negative log-likelihood if each call joined, less a constant.
        freedom = PRIOR_FREEDOM + step + 2
        misfits = log_determinants + np.log(variances) + freedom * np.log(squares + errors**2 / variances)
        joining = np.where(taken, np.inf, misfits.min(axis=1)).argmin(axis=1)
    likelihoods = log_likelihood(np.arange(1, count + 1), running_determinants, running_squares - PRIOR_FREEDOM)
    return orders, likelihoods.max(axis=1)
