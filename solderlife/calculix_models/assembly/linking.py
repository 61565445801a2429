"""Which solids hang together. SciPy could tell too, but `check` would wait longer for its import than for the mesh."""

from collections.abc import Iterable, Sequence


def linked_groups(count: int, links: Iterable[Sequence[int]]) -> list[list[int]]:
    """The numbers below `count`, in groups that no link joins to another. Both are in rising order."""
    group_of = [{number} for number in range(count)]
    for one, other in links:
        if other not in group_of[one]:
            smaller, larger = sorted((group_of[one], group_of[other]), key=len)
            larger |= smaller
            for member in smaller:
                group_of[member] = larger
    distinct = {id(group): group for group in group_of}
    return [sorted(group) for group in distinct.values()]
