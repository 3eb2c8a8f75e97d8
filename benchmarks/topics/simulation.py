"""One more simulation of `town.yaml` under its optimal plan, with the cost good to 1e-5."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from functools import partial
from importlib.util import find_spec

import numpy as np

from benchmarks.baselines import plain_solve
from benchmarks.measuring import Figure
from benchmarks.peers import skipped
from benchmarks.planners import ORDER, WEEKS
from benchmarks.simulators import Contest, checked, one_march, peer

STEPS_A_WEEK = (4, 5, 7, 10, 14, 20, 28, 40, 56)
TOLERANCES = [10 ** (-halves / 2) for halves in range(2, 17)]


def figures(quick: bool) -> Iterator[Figure]:
    repeats = 1 if quick else 5
    yield from _with_memory(repeats)
    yield from _at_order_one(repeats)


def _with_memory(repeats: int) -> Iterator[Figure]:
    contest = Contest(ORDER, plain_solve.solve(ORDER, WEEKS).plan, repeats)
    ours = yield from _controlplan(contest, "controlplan")
    if not find_spec("pycaputo"):
        yield skipped("speed against pycaputo", "pycaputo")
        return
    from benchmarks.baselines.pycaputo_march import METHODS

    seconds = {}
    for method in METHODS:
        with np.errstate(all="ignore"):  # Explicit methods blow up on the longest steps.
            trial = contest.cheapest(partial(peer, "pycaputo_march", method), STEPS_A_WEEK)
        seconds[method] = trial.seconds
        yield trial.figure(f"pycaputo's {method}", "{} steps a week")
    fastest = min(seconds, key=seconds.__getitem__)
    yield Figure("speed against pycaputo's PECE", seconds["PECE"] / ours, "×")
    speed = seconds[fastest] / ours
    yield Figure("speed against pycaputo's fastest", speed, "×", at_least=100, note=fastest)


def _at_order_one(repeats: int) -> Iterator[Figure]:
    contest = Contest(1.0, plain_solve.solve(1.0, WEEKS).plan, repeats)
    ours = yield from _controlplan(contest, "controlplan at order 1")
    for method in ("Radau", "LSODA"):
        trial = contest.cheapest(partial(peer, "scipy_march", method), TOLERANCES)
        yield trial.figure(f"SciPy's {method}", "tolerance {:.0e}")
        yield Figure(f"speed against {method}", trial.seconds / ours, "×")


def _controlplan(contest: Contest, name: str) -> Generator[Figure, None, float]:
    """Yields controlplan's figures, and returns the seconds that compare with a peer's."""
    trial = contest.cheapest(one_march, range(3))
    yield trial.figure(name, "mesh halved {} times")
    yield contest.trial(checked).figure(f"{name}, checking its own error")
    return trial.seconds
