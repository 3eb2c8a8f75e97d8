"""`controlplan.optimize` on `town.yaml`, whole, beside four other ways to find the same plan."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from importlib.util import find_spec

from benchmarks.measuring import CASES, Figure, Timed, in_turns, timed
from benchmarks.peers import skipped
from benchmarks.planners import ORDER, planning, true_cost

OPTIMA = {ORDER: 971_279.4, 1.0: 759_036.1}
"""From a separate implementation on a fine mesh."""


def figures(quick: bool) -> Iterator[Figure]:
    repeats = 3 if quick else 9
    names = {"controlplan": "controlplan", "plain solve": "plain_solve", "the sweep": "sweep"}
    runs = in_turns({name: (planning, module) for name, module in names.items()}, repeats)
    if not quick:
        runs["the textbook program"] = timed(planning, "textbook")
    for name, run in runs.items():
        yield from _planner(name, run, ORDER)
    ours = runs.pop("controlplan").seconds
    plain = runs.pop("plain solve").seconds
    yield Figure("controlplan's time", ours / plain, "plain solves", at_most=2)
    for name, run in runs.items():
        least = 200 if "textbook" in name else None
        yield Figure(f"speed against {name}", run.seconds / ours, "×", at_least=least)

    yield from _programmes(repeats)

    if not find_spec("rockit"):
        yield skipped("speed against rockit", "rockit-meco")
        return
    names = {"controlplan": "controlplan", "rockit": "rockit_shooting"}
    runs = in_turns({name: (planning, module, 1.0) for name, module in names.items()}, repeats)
    for name, run in runs.items():
        yield from _planner(f"{name} at order 1", run, 1.0)
    speed = runs["rockit"].seconds / runs["controlplan"].seconds
    yield Figure("speed against rockit", speed, "×", at_least=5)


def _programmes(repeats: int) -> Iterator[Figure]:
    files = {name: (_optimizing, name) for name in ("town", "town-programmes")}
    town, run = in_turns(files, repeats).values()
    note = f"{run.seconds:.3g} s against {town.seconds:.3g} s"
    yield Figure("programmes against controls", run.seconds / town.seconds, "×", 5, note=note)
    yield Figure("programmes: peak memory", run.megabytes, "MB", 300)


def _optimizing(name: str) -> Callable[[], float]:
    from controlplan import load, optimize

    scenario = load(CASES / f"{name}.yaml")
    return lambda: optimize(scenario).objective


def _planner(name: str, run: Timed, order: float) -> Iterator[Figure]:
    found, cost = run.value, true_cost(run.value.plan, order)
    yield Figure(f"{name}: time", run.seconds, "s", note=found.effort)
    most = 500 if name.startswith("controlplan") else None
    yield Figure(f"{name}: peak memory", run.megabytes, "MB", at_most=most)
    yield Figure(
        f"{name}: its plan's cost, off the optimum by",
        abs(cost / OPTIMA[order] - 1),
        at_most=1e-4,
        note=f"reports {found.objective:,.1f}; simulated again, {cost:,.1f}",
    )
