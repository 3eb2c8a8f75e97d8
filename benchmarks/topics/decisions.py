"""Strategies and a frontier for the town, and one budget across Colombia's departments."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from benchmarks.measuring import CASES, ROOT, SHARED_DATA, Figure, timed
from benchmarks.topics.fitting import COUNT, RANGES

COLOMBIA = {
    "time.horizon": 252,
    "fit": {"observes": COUNT, "error": "least-squares", "estimate": RANGES},
}
"""Laid over Girardot's scenario: 36 weeks from 18 October 2015, at order 0.7."""
BUDGET_PER_PERSON = 0.5
PROVINCE = ROOT / "scenarios" / "province.yaml"

Rows = list[dict[str, Any]]


def figures(quick: bool) -> Iterator[Figure]:
    yield Figure("The town's 7 strategies", timed(_town, "strategies").seconds, "s", 10)
    yield Figure("The town's 20-point frontier", timed(_town, "frontier").seconds, "s", 20)
    if not quick:
        yield from against_exhaustive_search(orders=(1.0, 0.8, 0.6))
        if SHARED_DATA.is_dir():
            yield from _colombia()
        yield from scaling(32, 320)


def _town(command: str) -> Callable[[], Any]:
    import controlplan

    scenario, work = controlplan.load(CASES / "town.yaml"), getattr(controlplan, command)
    return lambda: work(scenario)


def fitted_departments() -> Rows:
    """A row for `allocate` for each department, fitted to its own weekly reports."""
    import controlplan
    from controlplan.calibration.estimation import estimate
    from controlplan.surveillance import ReadingOptions, read_cases
    from controlplan.tables import read_table

    table, rows = read_table(SHARED_DATA / "colombia-departments-population.csv"), []
    for name, population in zip(
        table.texts("department"), table.numbers("population"), strict=True
    ):
        if name == "Bogota":  # The capital district is no department, and has no reports.
            continue
        changes = COLOMBIA | {"parameters.population": population}
        scenario = controlplan.load(CASES / "girardot.yaml", changes)
        series = read_cases(
            SHARED_DATA / "colombia-departments-weekly.csv", ReadingOptions(region=name)
        )
        start, end = scenario.time.start, scenario.time.date(scenario.time.horizon)
        weeks = zip(series.dates, series.cases, strict=True)
        cases = sum(count for day, count in weeks if start <= day < end)
        values = estimate(scenario, series).values
        rows.append({"name": name, "population": population, "cases": cases, **values})
    return rows


def _fitting() -> Callable[[], Rows]:
    return fitted_departments


def _allocation(file: Any, changes: dict[str, Any], rows: Rows, workers: int) -> Callable[[], Any]:
    import pandas as pd

    import controlplan

    scenario, places = controlplan.load(file, changes), pd.DataFrame(rows)
    budget, allocate = BUDGET_PER_PERSON * places.population.sum(), controlplan.allocate
    return lambda: allocate(scenario, places, budget, workers=workers)


def _colombia() -> Iterator[Figure]:
    fits = timed(_fitting)
    yield Figure("Colombia: fitting 32 departments", fits.seconds, "s")
    one, two = (
        timed(_allocation, CASES / "girardot.yaml", COLOMBIA, fits.value, workers)
        for workers in (1, 2)
    )
    data = one.value.data
    note = f"36 weeks, 3 controls, USD {BUDGET_PER_PERSON:.2f} a person"
    yield Figure("Colombia: allocating, one worker", one.seconds, "s", 300, note=note)
    yield Figure("Colombia: fitting, then two workers", fits.seconds + two.seconds, "s", 300)
    yield Figure("Colombia: departments with a plan", len(data["regions"]), at_least=32)
    yield Figure("Colombia: two workers against one", one.seconds / two.seconds, "times", None, 1.6)
    yield Figure(
        "Colombia: results that differ with two workers", one.value != two.value, at_most=0
    )
    for row in data["comparison"][1:]:
        saving = 100 * (1 - data["burden"] / row["burden"])
        yield Figure(f"Colombia: burden saved over sharing {row['name']}", saving, "%", at_least=0)


def made_up_places(count: int) -> Rows:
    """Evenly spread over the same ranges, whatever their number."""
    from scipy.stats import qmc

    points = qmc.scale(qmc.Halton(3, seed=0).random(count), [4, 0.5, -4], [6, 6, -2.3])
    return [
        {
            "name": f"place {at}",
            "population": round(10**size),
            "mosquitoes_per_person": mosquitoes,
            "seeded": 10**seeded,
        }
        for at, (size, mosquitoes, seeded) in enumerate(points)
    ]


def against_exhaustive_search(orders: Iterable[float], steps: int = 30) -> Iterator[Figure]:
    """Three places, and every division into whole steps, each solved by `optimize`."""
    import controlplan

    for at, order in enumerate(orders):
        changes = {"memory.order": order, "time.period": 26, "minimize": "burden"}
        rows = made_up_places(3 * at + 3)[-3:]
        found = _allocation(PROVINCE, changes, rows, 1)().data
        burdens = [
            [
                controlplan.optimize(
                    controlplan.load(PROVINCE, changes | row["changes"] | {"limits.budget": share})
                ).burden
                for share in (found["budget"] * step / steps for step in range(steps + 1))
            ]
            for row in found["regions"]
        ]
        least = min(
            burdens[0][first] + burdens[1][second] + burdens[2][steps - first - second]
            for first in range(steps + 1)
            for second in range(steps + 1 - first)
        )
        what = f"Three places at order {order:g}: burden above exhaustive search"
        note = f"steps of 1/{steps} of the budget"
        yield Figure(what, 100 * (found["burden"] / least - 1), "%", 1, note=note)


def scaling(few: int, many: int) -> Iterator[Figure]:
    small, large = (
        timed(_allocation, PROVINCE, {}, made_up_places(count), 1) for count in (few, many)
    )
    what = f"{many} made-up places against {few}"
    per_place = (large.seconds / many) / (small.seconds / few)
    note = f"{large.seconds:.0f} s against {small.seconds:.0f} s"
    yield Figure(f"{what}: time per place", per_place, "times", 1.2, note=note)
    note = f"{large.megabytes:.0f} MB against {small.megabytes:.0f} MB"
    yield Figure(f"{what}: memory", large.megabytes / small.megabytes, "times", 1.3, note=note)
