"""`controlplan.optimize` on `town.yaml`, whole, beside four other ways to find the same plan."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from importlib.util import find_spec

from benchmarks.measuring import Figure
from benchmarks.peers import skipped
from benchmarks.planners import ORDER, timed_plan, true_cost

OPTIMA = {ORDER: 971_279.4, 1.0: 759_036.1}
"""From a separate implementation on a fine mesh."""


def figures(quick: bool) -> Iterator[Figure]:
    ours = yield from _planner("controlplan", "controlplan", most_megabytes=500)
    plain = yield from _planner("plain solve", "plain_solve")
    yield Figure("controlplan's time", ours / plain, "plain solves", at_most=2)
    sweep = yield from _planner("forward–backward sweep", "sweep", repeats=3)
    yield Figure("speed against the sweep", sweep / ours, "×")
    if not quick:
        textbook = yield from _planner("textbook program", "textbook", repeats=1)
        yield Figure("speed against the textbook program", textbook / ours, "×", at_least=200)

    ours = yield from _planner("controlplan at order 1", "controlplan", order=1.0)
    if find_spec("rockit"):
        rockit = yield from _planner("rockit at order 1", "rockit_shooting", order=1.0, repeats=3)
        yield Figure("speed against rockit", rockit / ours, "×", at_least=5)
    else:
        yield skipped("speed against rockit", "rockit-meco")


def _planner(
    name: str,
    planner: str,
    order: float = ORDER,
    repeats: int = 5,
    most_megabytes: float | None = None,
) -> Generator[Figure, None, float]:
    """Yields one planner's figures, and returns its seconds."""
    run = timed_plan(planner, order, repeats=repeats)
    found, cost = run.value, true_cost(run.value.plan, order)
    yield Figure(f"{name}: time", run.seconds, "s", note=found.effort)
    yield Figure(f"{name}: peak memory", run.megabytes, "MB", at_most=most_megabytes)
    yield Figure(
        f"{name}: its plan's cost, off the optimum by",
        abs(cost / OPTIMA[order] - 1),
        at_most=1e-4,
        note=f"reports {found.objective:,.1f}; simulated again, {cost:,.1f}",
    )
    return run.seconds
