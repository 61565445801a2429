"""Where, seen from above, the copies of a part go."""

from dataclasses import dataclass, replace

import numpy as np

from ...errors import InputError
from .linking import linked_groups
from .parts import MOST_COPIES, Part
from .solids import TOLERANCE, Box, Solid


@dataclass(frozen=True)
class Site:
    centre: tuple[float, ...]
    size: tuple[float, ...] | None
    group: tuple[str, str]
    name: str = ""


def _groups(solids: list[Solid]) -> list[list[Solid]]:
    groups: dict[tuple[str, str], list[Solid]] = {}
    for solid in solids:
        groups.setdefault(solid.group, []).append(solid)
    return list(groups.values())


def _clusters(size: tuple[float, ...], solids: list[Solid]) -> list[list[Solid]]:
    """Those are together on which copies of this size would overlap."""
    x, y = np.array([solid.box.centre[:2] for solid in solids]).T
    overlaps = (abs(x[:, None] - x) < size[0] - TOLERANCE) & (abs(y[:, None] - y) < size[1] - TOLERANCE)
    clusters = linked_groups(len(solids), np.argwhere(overlaps).tolist())
    return [[solids[number] for number in cluster] for cluster in clusters]


def _spanned(size: tuple[float, ...], below: list[Solid]) -> list[Site] | None:
    """One site over all the copies below, or else over each group or cluster of them, if this size spans them."""
    for grouping in ([below], _groups(below), _clusters(size, below)):
        centres = [Box.enclosing([Box(s.box.centre, s.box.centre) for s in members]) for members in grouping]
        fits = all(spread.size[axis] < size[axis] - TOLERANCE for spread in centres for axis in (0, 1))
        if fits and len(grouping) < len(below):
            wholes = [Box.enclosing([solid.box for solid in members]) for members in grouping]
            return [Site(whole.centre, size, ("", "")) for whole in wholes]
    return None


def _first_sites(part: Part, below: list[Solid]) -> list[Site]:
    if part.at or not below:
        centres = part.at or [(0.0, 0.0)]
        sizes = (next((s.box.size for s in below if s.box.holds(centre)), None) for centre in centres)
        fallback = below[0].box.size if below else None
        return [Site(c, part.size or size or fallback, ("", "")) for c, size in zip(centres, sizes, strict=True)]
    spans = _spanned(part.size, below) if part.size and not part.grid else None
    return spans or [
        Site(solid.box.centre, part.size or solid.box.size, solid.group, solid.copy) for solid in below
    ]  # fmt: skip


def _shifted(sites: list[Site], shifts: dict[str, tuple[float, float]], part: Part) -> list[Site]:
    shifted = []
    for number, site in enumerate(sites, 1):
        for name, (x, y) in shifts.items():
            moved = replace(site, centre=(site.centre[0] + x, site.centre[1] + y))
            if len(shifts) > 1:
                name = f"{number}_{name}" if len(sites) > 1 else name
                moved = replace(moved, group=(part.name, str(number)), name=name)
            shifted.append(moved)
    return shifted


def _repeats_grid(part: Part, below: list[Solid]) -> bool:
    """Whether the copies below already lie in its grid, as when pads and balls both state it."""
    if not part.grid or part.at or len(below) < 2:
        return False
    wanted = np.array(sorted(part.grid.places().values()))
    for members in _groups(below):
        centres = np.array([solid.box.centre[:2] for solid in members])
        places = np.array(sorted(map(tuple, (centres - centres.mean(axis=0)).round(9))))
        if places.shape != wanted.shape or abs(places - wanted).max() > TOLERANCE:
            return False
    return True


def sites_of(part: Part, below: list[Solid]) -> list[Site]:
    if _repeats_grid(part, below):
        part = part.model_copy(update={"grid": None})
    sites = _first_sites(part, below)
    if part.offset:
        sites = _shifted(sites, {str(k): shift for k, shift in enumerate(part.offset, 1)}, part)
    if part.grid:
        sites = _shifted(sites, part.grid.places(), part)
    if len(sites) > MOST_COPIES:
        raise InputError(f"it has {len(sites):,} copies, as a grid is laid on each copy of the part below; drop `grid`")
    if len({site.name for site in sites}) < len(sites):
        sites = [replace(site, name=str(number)) for number, site in enumerate(sites, 1)]
    return sites
