"""`town.yaml` over 520 weeks against 52."""

from __future__ import annotations

from collections.abc import Iterator

from benchmarks.measuring import Figure, Timed, in_turns, timed
from benchmarks.planners import ORDER, WEEKS, planning, true_cost
from benchmarks.simulators import Contest, Trial, checked, one_march

LONG = 10 * WEEKS


def figures(quick: bool) -> Iterator[Figure]:
    repeats = 1 if quick else 3
    horizons = {str(weeks): (planning, "controlplan", ORDER, weeks) for weeks in (WEEKS, LONG)}
    short, long = in_turns(horizons, repeats).values()
    yield _growth("planning", short, long, at_most=12)
    yield Figure(f"planning {LONG} periods: peak memory", long.megabytes, "MB", at_most=1000)
    yield Figure(f"planning {LONG} periods: objective", long.value.objective, at_most=3_921_422)

    contests = [Contest(ORDER, run.value.plan, repeats) for run in (short, long)]
    marches = [contest.cheapest(one_march, range(3)) for contest in contests]
    yield _growth("simulation", marches[0], marches[1], at_most=15)
    checks = [contest.trial(checked) for contest in contests]
    yield _growth("simulation that checks its own error", checks[0], checks[1], at_most=15)
    yield Figure(f"simulating {LONG} periods: peak memory", checks[1].megabytes, "MB", at_most=1000)

    if not quick:
        short = timed(planning, "plain_solve", repeats=repeats)
        long = timed(planning, "plain_solve", ORDER, LONG)
        yield _growth("plain solve", short, long)
        yield Figure(f"plain solve of {LONG} periods: peak memory", long.megabytes, "MB")
        note = f"simulated again, {true_cost(long.value.plan):,.1f}"
        yield Figure(f"plain solve of {LONG} periods: objective", long.value.objective, note=note)


def _growth(
    what: str, short: Timed | Trial, long: Timed | Trial, at_most: float | None = None
) -> Figure:
    note = f"{long.seconds:.3g} s against {short.seconds:.3g} s"
    ratio = long.seconds / short.seconds
    return Figure(f"{what}: {LONG} periods against {WEEKS}", ratio, "×", at_most, note=note)
