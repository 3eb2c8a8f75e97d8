"""Where each of several functions first falls to zero, with one call a round for them all."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from controlplan.model.symbolic import Array

_ROUNDS = 30
_SECTIONS = np.linspace(0, 1, 17)[1:-1]
_AROUND = np.array([-0.15, -0.01, -3e-4, 3e-4, 0.01, 0.15])
"""Shares of the bracket, on either side of the secant's root."""


def first_roots(
    excess: Callable[[Array, Array], Array], grids: Sequence[Array], bracket: float
) -> Array:
    """For each rising grid, the least point in its range with an excess of at most 0, or NaN.

    `excess` takes the grids' numbers and the points. The first change of sign is narrowed or, until
    one shows, the lowest dip. From a relative width of `bracket`, a secant about squares the error.
    """
    roots, wanted = np.full(len(grids), np.nan), dict(enumerate(grids))
    known = dict.fromkeys(wanted, np.empty((2, 0)))
    for _ in range(_ROUNDS):
        if not wanted:
            break
        lines = np.repeat(list(wanted), [len(points) for points in wanted.values()])
        heights = excess(lines, np.concatenate(list(wanted.values())))
        heights = np.where(np.isnan(heights), np.inf, heights)
        for line in list(wanted):
            table = np.hstack([known[line], [wanted.pop(line), heights[lines == line]]])
            known[line] = table = table[:, np.argsort(table[0])]
            roots[line], further = _narrowed(table[0], table[1], bracket)
            if further is not None:
                wanted[line] = further
    return roots


def _narrowed(points: Array, heights: Array, bracket: float) -> tuple[float, Array | None]:
    """The root so far, and the points to try next, if any."""
    if heights[0] <= 0:
        return points[0], None
    if (heights > 0).all():
        at = int(heights.argmin())
        if at in (0, len(points) - 1):
            return np.nan, None
        low, high = points[at - 1], points[at + 1]
        sides = (np.linspace(end, points[at], 8, endpoint=False)[1:] for end in (low, high))
        further = np.concatenate(list(sides))
        # Once the dip is far shallower than its height, it will not reach zero.
        is_deep = heights[at - 1 : at + 2].max() - heights[at] > 1e-3 * heights[at]
        return np.nan, further if is_deep and high - low > 1e-12 * high else None
    at = int(np.argmax(heights <= 0))
    low, width = points[at - 1], points[at] - points[at - 1]
    if np.isinf(heights[at - 1]):
        return points[at], low + _SECTIONS * width if width > 1e-14 * points[at] else None
    share = heights[at - 1] / (heights[at - 1] - heights[at])
    if width <= bracket * points[at]:
        return low + share * width, None
    shares = np.append(share + _AROUND, 0.5)
    return points[at], low + shares[(shares > 0) & (shares < 1)] * width
