"""What each element recalls of the earlier ones, through modes that fade."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from controlplan.model.symbolic import Array

_BLOCK = 6


class History:
    """Element e recalls recall[e] @ modes; then modes ← fade[e] * modes + store[e] @ its part.

    Passing over all the modes costs more than the recalling, so it is done once in a block of
    elements. Within a block, an element recalls the earlier elements' parts directly.
    """

    def __init__(self, recall: Array, fade: Array, store: Array) -> None:
        """(elements, nodes, modes), (elements, modes) and (elements, modes, nodes)."""
        self._elements, self.nodes, self._modes = elements, nodes, modes = recall.shape
        blocks = -(-elements // _BLOCK)
        padded = np.minimum(np.arange(blocks * _BLOCK), elements - 1).reshape(blocks, _BLOCK)
        kept, stored = np.ones((blocks, modes, 1)), np.zeros((blocks, modes, _BLOCK * nodes))
        self._recalls = []
        for place, each in enumerate(padded.T):
            earlier, recalls, fades = (
                stored[..., : place * nodes],
                recall[each],
                fade[each, :, None],
            )
            self._recalls.append(
                np.concatenate([recalls * kept.swapaxes(1, 2), recalls @ earlier], axis=-1)
            )
            kept *= fades
            earlier *= fades
            stored[..., place * nodes : (place + 1) * nodes] = store[each]
        self._kept, self._stored = kept, stored

    def sweep(
        self, columns: int, start: ArrayLike = 0.0, first: int = 0
    ) -> Iterator[tuple[Array, Array]]:
        """For each element from `first` on, what it recalls, and where to write its own part.

        Both are (nodes, columns), and are used again for later elements. `start` fills mode 0.
        """
        nodes, count = self.nodes, self._modes
        rows, recalled = np.zeros((count + _BLOCK * nodes, columns)), np.empty((nodes, columns))
        rows[0] = start
        modes, parts = rows[:count], rows[count:]
        ends = range(count, len(rows), nodes)
        known, own = [rows[:end] for end in ends], [rows[end : end + nodes] for end in ends]
        for element in range(first, self._elements):
            block, place = divmod(element, _BLOCK)
            if not place and element > first:
                modes *= self._kept[block - 1]
                modes += self._stored[block - 1].dot(parts)
            self._recalls[place][block].dot(known[place], recalled)
            yield recalled, own[place]


def sweep_by_group(
    histories: Sequence[History], groups: Array, start: ArrayLike, first: int
) -> Iterator[tuple[Array, Array]]:
    """As `History.sweep`, where each column has the history that `groups` names."""
    members = [np.flatnonzero(groups == group) for group in range(len(histories))]
    starts = np.broadcast_to(start, groups.shape)
    sweeps = [
        h.sweep(len(own), starts[own], first) for h, own in zip(histories, members, strict=True)
    ]
    recalled, part = np.empty((2, histories[0].nodes, len(groups)))
    for steps in zip(*sweeps, strict=True):
        for own, (theirs, _) in zip(members, steps, strict=True):
            recalled[:, own] = theirs
        yield recalled, part
        for own, (_, theirs) in zip(members, steps, strict=True):
            theirs[:] = part[:, own]
