"""Each copy of a part as a shape in space. The drawing is kept level, and what tilts it is kept apart as a lift."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

TOLERANCE = 1e-7
"""In mm: two places that are closer are one."""


def rounded(places: tuple[float, ...]) -> tuple[float, ...]:
    """To a nanometre, for use as a key. The shift keeps round numbers away from where rounding turns."""
    return tuple(round(place + 1.234e-8, 6) for place in places)


@dataclass(frozen=True)
class Box:
    low: tuple[float, ...]
    high: tuple[float, ...]

    @classmethod
    def around(cls, centre: tuple[float, ...], size: tuple[float, ...], bottom: float, top: float) -> "Box":
        (x, y), (length, width) = centre[:2], size[:2]
        return cls((x - length / 2, y - width / 2, bottom), (x + length / 2, y + width / 2, top))

    @classmethod
    def enclosing(cls, boxes: "list[Box]") -> "Box":
        lows, highs = zip(*(box.low for box in boxes), strict=True), zip(*(box.high for box in boxes), strict=True)
        return cls(tuple(map(min, lows)), tuple(map(max, highs)))

    @cached_property
    def size(self) -> tuple[float, ...]:
        return tuple(high - low for low, high in zip(self.low, self.high, strict=True))

    @cached_property
    def centre(self) -> tuple[float, ...]:
        return tuple((low + high) / 2 for low, high in zip(self.low, self.high, strict=True))

    @property
    def bottom(self) -> float:
        return self.low[2]

    @property
    def top(self) -> float:
        return self.high[2]

    def between(self, axis: int, low: float, high: float) -> "Box":
        return Box((*self.low[:axis], low, *self.low[axis + 1 :]), (*self.high[:axis], high, *self.high[axis + 1 :]))

    def shared(self, other: "Box") -> "Box":
        """Its size is negative along an axis where they are apart."""
        return Box(tuple(map(max, self.low, other.low)), tuple(map(min, self.high, other.high)))

    def overlap(self, other: "Box", axis: int) -> float:
        return min(self.high[axis], other.high[axis]) - max(self.low[axis], other.low[axis])

    def overlaps_in_plan(self, other: "Box") -> bool:
        return self.overlap(other, 0) > TOLERANCE and self.overlap(other, 1) > TOLERANCE

    def covers(self, other: "Box") -> bool:
        """Seen from above."""
        return all(self.overlap(other, axis) >= other.size[axis] - TOLERANCE for axis in (0, 1))

    def holds(self, point: tuple[float, ...]) -> bool:
        """Seen from above."""
        return all(self.low[axis] - TOLERANCE <= point[axis] <= self.high[axis] + TOLERANCE for axis in (0, 1))

    def mirrored(self, axis: int, plane: float) -> "Box":
        return self.between(axis, 2 * plane - self.high[axis], 2 * plane - self.low[axis])


@dataclass(frozen=True)
class Lift:
    """How far a face lies above its level: a plane over x and y."""

    at_origin: float = 0.0
    along_x: float = 0.0
    along_y: float = 0.0

    def at(self, x: float | np.ndarray, y: float | np.ndarray) -> float | np.ndarray:
        return self.at_origin + self.along_x * x + self.along_y * y

    def tilted(self, box: Box, tilt: tuple[float, float]) -> "Lift":
        slope_x, slope_y = tilt[0] / box.size[0], tilt[1] / box.size[1]
        shift = slope_x * box.centre[0] + slope_y * box.centre[1]
        return Lift(self.at_origin - shift, self.along_x + slope_x, self.along_y + slope_y)


LEVEL = Lift()


@dataclass(frozen=True)
class Outline:
    """The side of a round part."""

    is_ball: bool
    radius: float
    ends: tuple[float, float]
    """The radii at its bottom and top."""
    taper: float
    """The share of a cylinder's height over which it goes from each end's radius to its own."""

    @property
    def cuts(self) -> tuple[float, ...]:
        """How far from its centre a sphere has the radius of each end."""
        return tuple(math.sqrt(max(self.radius**2 - end**2, 0)) for end in self.ends)

    def radius_at(self, height_share: np.ndarray) -> np.ndarray:
        if not self.is_ball:
            stations = [0, self.taper, 1 - self.taper, 1]
            return np.interp(height_share, stations, [self.ends[0], self.radius, self.radius, self.ends[1]])
        # A sphere cut at its pads, stretched to the part's height.
        below, above = self.cuts
        return np.sqrt(self.radius**2 - (height_share * (below + above) - below) ** 2)


@dataclass(frozen=True)
class Solid:
    part: str
    copy: str
    """Tells it from the part's other copies: "2", or "3_1" in a grid. It is empty for the only one."""
    box: Box
    group: tuple[str, str] = ("", "")
    """Shared by the copies that were laid out together, and by what stands on each."""
    outline: Outline | None = None
    is_fill: bool = False
    is_joint: bool = False
    averaging: float = 0.0
    """Of a joint: the side of a layer's corner, or the thickness of a round one's slices."""
    lifts: tuple[Lift, Lift] = (LEVEL, LEVEL)
    """Of its bottom and top."""
    voids: tuple[Box, ...] = ()
    power: float = 0.0
    """Its weight in the module's power."""

    def __str__(self) -> str:
        x, y, _ = (round(value, 4) + 0.0 for value in self.box.centre)
        return f"'{self.part}' at ({x:g}, {y:g})"

    def end(self, side: int) -> Box:
        """What encloses its bottom (0) or top (1) face."""
        height = (self.box.bottom, self.box.top)[side]
        size = (2 * self.outline.ends[side],) * 2 if self.outline else self.box.size
        return Box.around(self.box.centre, size, height, height)

    def stands_on(self, other: "Solid") -> bool:
        return abs(self.box.bottom - other.box.top) < TOLERANCE and self.end(0).overlaps_in_plan(other.end(1))

    def mirrored(self, axis: int, plane: float) -> "Solid":
        """Its lifts are left as they are."""
        voids = tuple(void.mirrored(axis, plane) for void in self.voids)
        return replace(self, box=self.box.mirrored(axis, plane), voids=voids)


def near_pairs(solids: list[Solid]) -> list[tuple[Solid, Solid]]:
    """Those whose boxes touch or overlap, each pair once and in the list's order."""
    lows, highs = np.array([solid.box.low for solid in solids]), np.array([solid.box.high for solid in solids])
    pairs = []
    for k, solid in enumerate(solids):
        gaps = np.maximum(lows[k + 1 :], lows[k]) - np.minimum(highs[k + 1 :], highs[k])
        pairs += [(solid, solids[k + 1 + later]) for later in np.flatnonzero((gaps < TOLERANCE).all(axis=1))]
    return pairs
