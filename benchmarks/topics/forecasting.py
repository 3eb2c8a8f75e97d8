"""Backtests of the two starters on real series, each changed in its population alone."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from statistics import mean
from typing import Any

from benchmarks.measuring import ROOT, SHARED_DATA, Figure, timed

OUTBREAKS = {
    "Girardot": ("girardot-daily.csv", 102_225, range(5, 11)),
    "San Andrés": ("san-andres-daily.csv", 54_513, range(6, 17, 2)),
    "Colombia": ("colombia-weekly.csv", 48.7e6, range(14, 57, 6)),
}
"""The file, the population, and how many weeks are known at each origin."""
SAN_JUAN = ("san-juan-cases.csv", 2e6, range(104, 924, 13))
WEATHER = SHARED_DATA / "san-juan-weather.csv"


def figures(quick: bool) -> Iterator[Figure]:
    if not SHARED_DATA.is_dir():
        return
    ratios = []
    for name, case in OUTBREAKS.items():
        scores = scored("outbreak", *case)
        ratios.append(scores["relative_wis"])
        yield from _skill(name, scores)
    yield Figure("The three outbreaks: mean relative WIS", mean(ratios), at_most=1)
    for name, weather in (("San Juan", None), ("San Juan with weather", WEATHER)):
        run = timed(_san_juan, weather)
        yield from _skill(name, run.value, ratio=0.9, inside=97)
        yield Figure(f"{name}: the backtest", run.seconds, "s", 60, note="64 origins, two workers")
        run = timed(_forecast, "endemic", *SAN_JUAN[:2], weather)
        yield Figure(f"{name}: one forecast", run.seconds, "s", 2)
    run = timed(_forecast, "outbreak", *OUTBREAKS["Girardot"][:2], None)
    yield Figure("Girardot: one forecast", run.seconds, "s", 2)
    if not quick:
        yield from _departments()


def scored(starter: str, file: str, population: float, origins: range, **options: Any) -> Any:
    """The scores at these origins, where `backtest` itself would run on to the file's end."""
    from controlplan.commands.backtest_record import backtest_summary
    from controlplan.commands.fit_inputs import read_inputs
    from controlplan.forecasting.rolling_origins import run_trials
    from controlplan.surveillance import ReadingOptions

    reading = ReadingOptions(**_reading(file), region=options.pop("region", None))
    scenario, weather = _starter(starter, population), options.pop("weather", None)
    inputs = read_inputs(scenario, SHARED_DATA / file, weather, reading)
    trials = run_trials(inputs.scenario, inputs.series, origins, 4, **options)
    assert not trials.failures, trials.failures
    return backtest_summary(trials, 4, "week")


def _reading(file: str) -> dict[str, Any]:
    return {"weeks": "calendar"} if file == SAN_JUAN[0] else {"per": "week"}


def _starter(name: str, population: float) -> Any:
    import controlplan

    changes = {"parameters.population": population}
    return controlplan.load(ROOT / "scenarios" / f"{name}.yaml", changes)


def _skill(
    name: str, scores: Any, ratio: float | None = None, inside: float | None = None
) -> Iterator[Figure]:
    model = scores["model"]
    note = f"the model alone: {model['relative_wis']:.2f}"
    yield Figure(f"{name}: relative WIS", scores["relative_wis"], at_most=ratio, note=note)
    note = f"the model alone: {model['coverage_90']:.0%}"
    yield Figure(f"{name}: inside the 90% band", 100 * scores["coverage_90"], "%", inside, 80, note)


def _san_juan(weather: Any) -> Callable[[], Any]:
    return lambda: scored("endemic", *SAN_JUAN, weather=weather, workers=2)


def _forecast(starter: str, file: str, population: float, weather: Any) -> Callable[[], Any]:
    import controlplan

    scenario, forecast = _starter(starter, population), controlplan.forecast
    return lambda: (
        forecast(scenario, data=SHARED_DATA / file, weather=weather, **_reading(file)).date
    )


def departments() -> Iterator[tuple[str, float, range]]:
    """Those with 500 cases or more, from the fifth week after each one's 20th case."""
    import numpy as np

    from controlplan.surveillance import read_regions
    from controlplan.tables import read_table

    table = read_table(SHARED_DATA / "colombia-departments-population.csv")
    people = dict(zip(table.texts("department"), table.numbers("population"), strict=True))
    for name, series in read_regions(SHARED_DATA / "colombia-departments-weekly.csv").items():
        if series.total >= 500:
            first = int(np.searchsorted(np.cumsum(series.cases), 20)) + 5
            yield name, people[name], range(first, first + 36, 6)


def _departments() -> Iterator[Figure]:
    from statistics import median

    file = "colombia-departments-weekly.csv"
    found = [scored("outbreak", file, *rest, region=name) for name, *rest in departments()]
    what = f"{len(found)} departments of Colombia"
    note = f"the model alone: {median(each['model']['relative_wis'] for each in found):.2f}"
    ratio = median(each["relative_wis"] for each in found)
    yield Figure(f"{what}: median relative WIS", ratio, note=note)
    inside = 100 * mean(each["coverage_90"] for each in found)
    yield Figure(f"{what}: inside the 90% band", inside, "%")
