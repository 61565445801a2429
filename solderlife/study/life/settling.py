"""Whether a joint that was followed through its life comes to a settled state, and what to say if not."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

from .cycles import Cycle

RATCHETS = "There is no settled state: the model ratchets."
# Of the energy: within this of its last value, a cycle has settled.
_SETTLED = 0.02
# A strain that goes on growing matters once a life adds this much.
_NOTABLE_RATCHET = 0.05
# The round-off of Newton's method drifts too. A ratchet is more than this strain in a cycle, or this share of the
# strain that the joint accumulates in one.
_LEAST_RATCHET, _LEAST_RATCHET_SHARE = 5e-5, 0.05
_NOTABLE_WARMING = 0.3
# The life that is assumed where no fatigue law gives one.
_USUAL_LIFE = 10_000.0
# Of the larger energy: a jump that changes it by less has no direction.
_NOTABLE_MOVE = 0.05


def _zigzag(cycles: Sequence[Cycle]) -> float | None:
    """The highest energy over the lowest, if the jumps turn it back twice or more. One turn can be real."""
    negligible = 1e-3 * max(cycle.energy for cycle in cycles)
    moves = [
        (before.energy, after.energy)
        for before, after in pairwise(cycles)
        if after.number - before.number > 1.5
        and abs(after.energy - before.energy) > max(_NOTABLE_MOVE * max(before.energy, after.energy), negligible)
    ]
    rises = [after > before for before, after in moves]
    if sum(first != second for first, second in pairwise(rises)) < 2:
        return None
    energies = [energy for move in moves for energy in move]
    return max(energies) / max(min(energies), negligible)


@dataclass(frozen=True)
class Settling:
    followed_to: float
    """The last solved cycle."""
    steady_from: float | None
    """The solved cycle from which the energy stays as it ends. None if it still changes there."""
    ratchet: float
    """The inelastic strain that some point goes on gaining in each cycle, in the longest jump."""
    warming: float
    """Of the joint's mean temperature between the last two measured cycles. A jump skips no heat flow."""
    zigzag: float | None
    """The factor by which the energy goes up and down, where jumps overshoot the state that they should settle in."""

    @classmethod
    def of(cls, cycles: Sequence[Cycle]) -> Self:
        last = cycles[-1]
        # Against the first cycle's energy too, so that one which dies away counts as settled in the end.
        tolerance = _SETTLED * max(last.energy, 1e-6 * cycles[0].energy)
        differing = [k for k, cycle in enumerate(cycles) if abs(cycle.energy - last.energy) > tolerance]
        steady_from = cycles[max(differing, default=-1) + 1].number
        # Cycles that lie close together prove nothing: a slow transient hides between them.
        is_steady = 2 * steady_from <= last.number

        before, after = max(pairwise(cycles), key=lambda pair: pair[1].number - pair[0].number)
        rate = (after.drift - before.drift) / (after.number - before.number)
        is_ratchet = rate > min(_LEAST_RATCHET, _LEAST_RATCHET_SHARE * last.strain)
        warming = (last.mean_temperature or 0.0) - (cycles[-2].mean_temperature or 0.0)
        ratchet = rate if is_ratchet else 0.0
        return cls(last.number, steady_from if is_steady else None, ratchet, warming, _zigzag(cycles))

    def ratchets_within(self, life: float | None) -> bool:
        return self.ratchet * min(life or _USUAL_LIFE, self.followed_to) > _NOTABLE_RATCHET

    @property
    def is_warming(self) -> bool:
        return abs(self.warming) > _NOTABLE_WARMING

    def settled_from(self, life: float | None) -> float | None:
        """`steady_from`, unless something shows that the steady energy is no settled state."""
        return None if self.zigzag or self.is_warming or self.ratchets_within(life) else self.steady_from

    def warnings(self, joint: str, life: float | None) -> list[str]:
        """`life` is in this profile's cycles."""
        found = []
        if self.zigzag:
            found.append(
                f"The life of {joint} is not reliable: its energy goes up and down by a factor of {self.zigzag:.2g} "
                "from jump to jump, as when jumps overshoot the end of a ratchet. Solve every cycle until the energy "
                "is steady instead: give cycles a number, or write the cycles out in a deck without settle."
            )
        if self.ratchets_within(life):
            found.append(
                f"{RATCHETS} Some point goes on gaining {self.ratchet:.1e} of "
                "inelastic strain in each cycle. A fatigue law does not see that, and the part may fail by it sooner; "
                "look at the inelastic strain, and at any steady load."
            )
        if self.steady_from is None and (life is None or life > self.followed_to):
            found.append(
                f"The energy of {joint} has no settled state by cycle {self.followed_to:,.0f}, the last that was "
                "followed. It is taken to stay as it is there: too short a life if it falls, too long if it rises."
            )
        if self.is_warming:
            found.append(
                f"The temperature of {joint} has no settled state: it still changes by {self.warming:+.1f} degrees "
                "between the last solved cycles, and heat flow cannot be skipped. Put the same profile before this "
                "one, with as many cycles as the module needs to warm up."
            )
        return found
