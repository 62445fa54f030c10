"""Every short self-avoiding walk on the square lattice, counted without Permea."""

from __future__ import annotations

import functools
import itertools

Vertices = tuple[tuple[int, int], ...]


@functools.lru_cache(maxsize=None)
def square_walks(length: int) -> list[Vertices]:
    """Lists the vertices (x, height) of each walk, from the origin on."""
    if length == 0:
        return [((0, 0),)]
    return [
        (*walk, end)
        for walk in square_walks(length - 1)
        for x, z in ((1, 0), (-1, 0), (0, 1), (0, -1))
        if (end := (walk[-1][0] + x, walk[-1][1] + z)) not in walk
    ]


def quantities(walk: Vertices) -> tuple[int, int, int]:
    """Returns v, m and the signed height."""
    heights = [height for _, height in walk[1:]]
    return sum(height < 0 for height in heights), heights.count(0), heights[-1]


def contacts(walk: Vertices) -> set[tuple[int, int]]:
    return {
        (i, j)
        for (i, (x, z)), (j, (other_x, other_z)) in itertools.combinations(enumerate(walk), 2)
        if j > i + 1 and abs(x - other_x) + abs(z - other_z) == 1
    }
