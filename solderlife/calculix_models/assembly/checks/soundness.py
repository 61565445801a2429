"""Refuses solids that overlap, hang in the air or fall apart, and doubts those that look misplaced."""

import math
from collections import defaultdict

import numpy as np

from ....errors import InputError
from ..linking import linked_groups
from ..solids import TOLERANCE, Box, Solid, near_pairs

_MOST_NAMED = 5


def _reach_in_plan(solid: Solid, heights: np.ndarray) -> np.ndarray:
    assert solid.outline is not None
    return solid.outline.radius_at((heights - solid.box.bottom) / solid.box.size[2])


def _overlap(one: Solid, other: Solid) -> bool:
    shared = one.box.shared(other.box)
    if min(shared.size) < TOLERANCE:
        return False
    one, other = sorted((one, other), key=lambda solid: solid.outline is None)
    if one.outline is None:
        return True
    heights, centre = np.linspace(shared.bottom, shared.top, 21), one.box.centre[:2]
    if other.outline:
        room = math.dist(centre, other.box.centre[:2]) - _reach_in_plan(other, heights)
    else:
        room = math.dist(centre, np.clip(centre, other.box.low[:2], other.box.high[:2]))
    return bool((_reach_in_plan(one, heights) > room + TOLERANCE).any())


def _touch(one: Solid, other: Solid) -> bool:
    """Over an area, and so are bonded."""
    if one.stands_on(other) or other.stands_on(one):
        return True
    is_flat = not (one.outline or other.outline) or one.is_fill or other.is_fill
    return is_flat and sorted(one.box.shared(other.box).size)[1] > TOLERANCE


def _hanging(solid: Solid, supports: list[Solid]) -> str | None:
    """A joint or a round part must stand wholly on something. Any other may overhang, short of toppling."""
    if not supports or solid.is_fill:
        return None
    foot, names = solid.end(0), " and ".join(dict.fromkeys(f"'{other.part}'" for other in supports))
    if any(other.outline for other in supports) and solid.outline:
        is_centred = all(math.dist(solid.box.centre[:2], other.box.centre[:2]) < TOLERANCE for other in supports)
        return None if is_centred else f"{solid} is not centred on the round {names}; give both the same places"
    if solid.is_joint or solid.outline:
        held = sum(math.prod(foot.shared(other.end(1)).size[:2]) for other in supports if not other.is_fill)
        if held < math.prod(foot.size[:2]) * (1 - 1e-6) and not any(other.is_fill for other in supports):
            return f"{solid} is partly unsupported: it overhangs {names}; move it, or make it smaller"
    elif not Box.enclosing([other.end(1) for other in supports]).holds(solid.box.centre):
        return f"{solid} is unsupported: its centre is beyond {names}; move it, or name in `on` what else holds it"
    return None


def _is_lopsided(solid: Solid, supports: list[Solid]) -> bool:
    base = Box.enclosing([other.end(1) for other in supports])
    return any(
        (solid.box.low[axis] < base.low[axis] - TOLERANCE) != (solid.box.high[axis] > base.high[axis] + TOLERANCE)
        for axis in (0, 1)
    )


def _raise_for(problems: list[tuple[Solid, str]]) -> None:
    lines = [f"model.parts.{solid.part}: {problem}" for solid, problem in problems[:_MOST_NAMED]]
    if len(problems) > _MOST_NAMED:
        lines.append(f"model.parts: and {len(problems) - _MOST_NAMED} more such faults")
    if lines:
        raise InputError("\n".join(lines))


def check_solids(solids: list[Solid]) -> list[str]:
    """Raises for what cannot be built, and returns warnings."""
    problems: list[tuple[Solid, str]] = []
    supports, neighbours = defaultdict[int, list[Solid]](list), defaultdict[int, list[Solid]](list)
    bonds = []
    numbers = {id(solid): number for number, solid in enumerate(solids)}
    for one, other in near_pairs(solids):
        if not (one.is_fill or other.is_fill) and _overlap(one, other):
            problems.append((other, f"{other} overlaps {one}; move or resize one, change `on`, or make it a fill"))
        elif _touch(one, other):
            bonds.append((numbers[id(one)], numbers[id(other)]))
            for solid, neighbour in ((one, other), (other, one)):
                (supports if solid.stands_on(neighbour) else neighbours)[id(solid)].append(neighbour)
    problems += [(solid, fault) for solid in solids if (fault := _hanging(solid, supports[id(solid)]))]
    _raise_for(problems)
    bodies = linked_groups(len(solids), bonds)
    if len(bodies) > 1:
        loose = solids[bodies[1][0]]
        _raise_for([(loose, f"nothing joins {loose} to {solids[0]}; add the part that carries both")])

    doubts: dict[tuple[str, str], str] = {}
    for solid in (solid for solid in solids if not solid.is_fill):
        if solid.is_joint and all(other.is_fill for other in neighbours[id(solid)]):
            doubt = f"{solid} carries nothing, so it is hardly loaded; check the size and `on` of the part above."
            doubts.setdefault((solid.part, "bare"), doubt)
        if supports[id(solid)] and _is_lopsided(solid, supports[id(solid)]):
            doubt = f"{solid} overhangs '{supports[id(solid)][0].part}' on one side, and is partly unsupported."
            doubts.setdefault((solid.part, "lopsided"), doubt)
    return [f"model.parts.{part}: {doubt}" for (part, _), doubt in doubts.items()]


def check_bonds_kept(solids: list[Solid], medians: list[Solid]) -> None:
    """Parts that only happen to touch at the medians would come apart at other values, and unload a joint."""
    moved = {(solid.part, solid.copy): solid for solid in solids}
    for pair in near_pairs(medians) if solids != medians else []:
        one, other = (moved.get((solid.part, solid.copy)) for solid in pair)
        if one is None or other is None or min(one.box.shared(other.box).size) > -TOLERANCE:
            continue
        lower, upper = sorted(pair, key=lambda solid: solid.box.bottom)
        # A fill may gain or lose a part at its side: only what it carries matters.
        if upper.stands_on(lower) or (_touch(*pair) and not (one.is_fill or other.is_fill)):
            problem = f"{other} has come away from {one}; write their sizes with the same variables, so that they meet"
            _raise_for([(other, problem)])
