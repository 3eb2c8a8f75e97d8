"""Which draws of a plan are repeated on a finer mesh, and when the two meshes agree."""

from __future__ import annotations

import numpy as np

from controlplan.dynamics.refinement import COUNT_TOLERANCE, TRAJECTORY_TOLERANCE
from controlplan.model.symbolic import Array
from controlplan.planning.evaluation import COST_TOLERANCE
from controlplan.uncertainty.draw_totals import Figures

GROUP = 125
_PASSES_IN_A_ROW = 3


def next_to_check(first: Figures, checked: Array, passed: Array) -> list[int]:
    """From the figures of the first march, and the draws in which its mesh proved fine enough.

    Doubtful draws are all checked. The others are checked in groups, from the roughest run downward
    until several in a row have passed, and then the highest and lowest objectives among the rest.
    """
    wanted = np.flatnonzero(first.doubtful & ~checked).tolist()
    for start in range(0, len(checked), GROUP):
        group = start + np.flatnonzero(~first.doubtful[start : start + GROUP])
        ranked = group[np.argsort(-first.roughness[group], kind="stable")]
        in_a_row = done = 0
        while done < len(ranked) and in_a_row < _PASSES_IN_A_ROW and checked[ranked[done]]:
            in_a_row, done = in_a_row + 1 if passed[ranked[done]] else 0, done + 1
        if in_a_row < _PASSES_IN_A_ROW:
            ahead = max(_PASSES_IN_A_ROW - in_a_row, done // 2)  # So that there are few rounds.
            chosen, rest = [*ranked[done : done + ahead]], ranked[done + ahead :]
        else:
            chosen, rest = [], ranked[done:]
            # If a smoother run fails, roughness is no guide for this model.
            if (checked & ~passed)[rest].any():
                chosen = [*rest]
        if len(rest):
            chosen += [rest[first.objective[rest].argmin()], rest[first.objective[rest].argmax()]]
        wanted += {int(draw) for draw in chosen if not checked[draw]}
    return sorted(wanted)


@np.errstate(all="ignore")
def agree(coarse: Figures, fine: Figures, at_edges: tuple[Array, Array], goal: str) -> Array:
    """The draws that `evaluate` would surely pass, unless they are doubtful.

    `at_edges` holds both runs' states, (periods + 1, states, draws).
    """

    def near(rough: Array, exact: Array, share: float, floor: Array | float = 0.0) -> Array:
        return np.abs(rough - exact) <= share * np.maximum(np.abs(exact), floor)

    peaks = np.abs(at_edges[1]).max(axis=0)
    states = near(*at_edges, TRAJECTORY_TOLERANCE, np.maximum(peaks, 1e-13 * peaks.max(axis=0)))
    beside_spend = 0.3 * np.abs(fine.spend) * (goal == "cost")
    on_peak = COST_TOLERANCE if goal == "peak" else TRAJECTORY_TOLERANCE
    tests = [
        states.all(axis=(0, 1)),
        near(coarse.counts, fine.counts, COUNT_TOLERANCE).all(axis=1),
        near(coarse.burden, fine.burden, COST_TOLERANCE, beside_spend),
        near(coarse.spend, fine.spend, COST_TOLERANCE),
        near(coarse.peak, fine.peak, on_peak),
        near(coarse.slack, fine.slack, TRAJECTORY_TOLERANCE, 0.25).all(axis=1),
    ]
    return np.all(tests, axis=0)
