"""A limit state as smooth pieces, joined two at a time by a minimum, a maximum or a jump.

One kriging needs hundreds of calls to follow a crease. Two pieces that are each smooth cross at it by themselves.
"""

from dataclasses import dataclass
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from ...surrogates.learning_functions import u_function
from .border import Border, border_between
from .grouping import PIECE_COST
from .piece import Calls, Piece

Joint = Literal["min", "max", "jump"]
_ABOVE, _BELOW = 0, 1
# Past this many standard deviations, doubt is not worth refining.
SURE = 6.0


class Prediction(NamedTuple):
    mean: np.ndarray
    std: np.ndarray
    """Such that mean / std tells how sure the sign is."""
    own_std: np.ndarray
    """That of the piece which gives the mean, without the doubt about whether it is the right piece."""


@dataclass(frozen=True)
class Tree:
    """How some pieces are joined. One piece alone has no branches."""

    members: tuple[int, ...]
    log_probabilities: np.ndarray
    """Roughly, that it passes above each call (first row), and below (second row)."""
    score: float = 0.0
    joint: Joint = "jump"
    branches: tuple["Tree", ...] = ()


def _best_tree(pieces: list[Piece], jump_cost: float) -> Tree:
    """In a minimum, each branch passes above the other's calls; in a maximum, below. Built up from the pairs."""
    trees: dict[tuple[int, ...], Tree] = {}
    # For each tree, side and piece: the log probability that the tree passes on that side of the piece's calls.
    fits: dict[tuple[int, ...], list[list[float]]] = {}
    belongs = np.zeros((len(pieces[0].z), len(pieces)))
    for index, piece in enumerate(pieces):
        belongs[piece.rows, index] = 1

    def keep(tree: Tree) -> None:
        trees[tree.members], fits[tree.members] = tree, (tree.log_probabilities @ belongs).tolist()

    def options(members: tuple[int, ...]) -> list[tuple[float, Joint, Tree, Tree]]:
        found: list[tuple[float, Joint, Tree, Tree]] = []
        for size in range(1, len(members)):
            for second in combinations(members[1:], size):
                first = tuple(member for member in members if member not in second)
                inner = trees[first].score + trees[second].score
                above, below = (
                    sum(fits[first][side][k] for k in second) + sum(fits[second][side][k] for k in first)
                    for side in (_ABOVE, _BELOW)
                )
                scores: dict[Joint, float] = {"min": above, "max": below, "jump": -jump_cost}
                found += [(inner + score, joint, trees[first], trees[second]) for joint, score in scores.items()]
        return found

    for index, piece in enumerate(pieces):
        keep(Tree((index,), piece.log_probabilities()))
    for size in range(2, len(pieces) + 1):
        for members in combinations(range(len(pieces)), size):
            score, joint, first, second = max(options(members), key=lambda option: option[0])
            either = np.maximum(first.log_probabilities, second.log_probabilities)
            both = first.log_probabilities + second.log_probabilities
            above = (both if joint == "min" else either)[_ABOVE]
            below = (both if joint == "max" else either)[_BELOW]
            keep(Tree(members, np.array([above, below]), score, joint, (first, second)))
    return trees[tuple(range(len(pieces)))]


class Piecewise:
    evidence: float
    """The log-likelihood of the calls' values."""

    def __init__(self, calls: Calls, labels: np.ndarray) -> None:
        self.calls, self.pieces = calls, calls.pieces(labels)
        self.labels = np.unique(labels, return_inverse=True)[1]
        count, dimension = calls.points.shape
        self.tree = _best_tree(self.pieces, jump_cost=5 + (dimension + 1) * np.log(count))
        self.evidence = sum(piece.evidence for piece in self.pieces) - PIECE_COST * (len(self.pieces) - 1)

        self._borders: dict[tuple[int, ...], Border] = {}
        self._sides = np.zeros((len(self.pieces), count))
        self._join(self.tree)
        self._processes = []
        for piece, sides in zip(self.pieces, self._sides, strict=True):
            process, log_probability = piece.constrained(sides)
            self._processes.append(process)
            self.evidence += log_probability

    def _rows(self, tree: Tree) -> np.ndarray:
        return np.concatenate([self.pieces[member].rows for member in tree.members])

    def _join(self, tree: Tree) -> None:
        """Notes what each joint says of its branches, and fits the border of each jump."""
        if not tree.branches:
            return
        first, second = tree.branches
        if tree.joint == "jump":
            border, log_probability = border_between(self.calls, self._rows(first), self._rows(second))
            self._borders[tree.members] = border
            self.evidence += log_probability - PIECE_COST
        else:
            side = _ABOVE if tree.joint == "min" else _BELOW
            self._require(first, self._rows(second), side)
            self._require(second, self._rows(first), side)
        self._join(first)
        self._join(second)

    def _require(self, tree: Tree, rows: np.ndarray, side: int) -> None:
        """A minimum is above a call if both branches are. For a maximum one is enough, and the likelier is taken."""
        if not tree.branches:
            self._sides[tree.members[0], rows] = 1 if side == _ABOVE else -1
            return
        first, second = tree.branches
        both = tree.joint == ("min" if side == _ABOVE else "max")
        first_is_likelier = first.log_probabilities[side, rows] >= second.log_probabilities[side, rows]
        self._require(first, rows[both | first_is_likelier], side)
        self._require(second, rows[both | ~first_is_likelier], side)

    def likeliest_labels(self) -> np.ndarray:
        """The piece that best explains each call, given that the other branches must keep out of its way."""
        scores = np.array([piece.log_densities for piece in self.pieces])
        trees = [self.tree]
        for tree in trees:
            trees += tree.branches
            if tree.joint != "jump":
                side = _ABOVE if tree.joint == "min" else _BELOW
                for branch, other in (tree.branches, tree.branches[::-1]):
                    scores[list(branch.members)] += other.log_probabilities[side]
        return scores.argmax(axis=0)

    def predict(self, points: np.ndarray) -> Prediction:
        return self._predict(self.tree, points)

    def _predict(self, tree: Tree, points: np.ndarray) -> Prediction:
        if not tree.branches:
            mean, std = self._processes[tree.members[0]].predict(points)
            return Prediction(mean, std, std)
        first, second = (self._predict(branch, points) for branch in tree.branches)
        if tree.joint == "jump":
            side, side_std = self._borders[tree.members].predict(points)
            on_first = side > 0
        else:
            on_first = first.mean < second.mean if tree.joint == "min" else first.mean > second.mean
        mean, std, own_std = (np.where(on_first, one, two) for one, two in zip(first, second, strict=True))
        other, other_std = np.where(on_first, second.mean, first.mean), np.where(on_first, second.std, first.std)
        other_u = np.abs(other) / other_std.clip(1e-300)
        agree = (mean > 0) == (other > 0)

        def as_std(u: np.ndarray) -> np.ndarray:
            return np.abs(mean) / u.clip(1e-12)

        if tree.joint == "jump":
            # The sign is also wrong if the point is across the border, and the other branch has the other sign.
            across_u = np.maximum(u_function(side, side_std), other_u * agree)
            return Prediction(mean, np.maximum(std, as_std(across_u)), own_std)
        # A minimum is positive only if both branches are, and negative if either is (Fauriat and Gayton 2014).
        needs_both = mean > 0 if tree.joint == "min" else mean <= 0
        doubtful = np.flatnonzero(needs_both & (other_u < SURE))
        if len(doubtful):
            other_u[doubtful] *= self._remoteness(tree, points[doubtful], on_first[doubtful])
        std = np.where(needs_both, np.maximum(std, as_std(other_u)), np.minimum(std, as_std(other_u * agree)))
        return Prediction(mean, std, own_std)

    def _remoteness(self, tree: Tree, points: np.ndarray, on_first: np.ndarray) -> np.ndarray:
        """How many times farther the hidden branch's nearest call is than the visible one's; at least 1.

        No call can narrow a branch where it is hidden, so its doubt would never end. Deep among the other's calls
        it is no likelier to surface than a piece that was never seen, and the checks look for those.
        """
        scaling = self.calls.shapes[0].scaling
        first, second = (
            cdist(scaling(self.calls.points[self._rows(branch)]), scaling(points)).min(axis=0).clip(1e-9)
            for branch in tree.branches
        )
        return np.where(on_first, second / first, first / second).clip(1)
