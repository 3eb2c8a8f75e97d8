"""Weekly reports made up from a scenario, to test a fit against values that are known.

`python -m controlplan.calibration.simulated_series` prints them as CSV.
"""

from __future__ import annotations

import argparse
from collections.abc import Mapping
from datetime import timedelta

import numpy as np

from controlplan.calibration.error_models import Scatter
from controlplan.calibration.observer import Observer
from controlplan.calibration.reports import fit_of
from controlplan.model.symbolic import Array
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import DAYS_IN, Scenario
from controlplan.surveillance import CaseSeries


def expected_weeks(scenario: Scenario, weeks: int, truth: Mapping[str, float]) -> Array:
    """`fit.observes` in the first weeks, with controls idle and `truth` in place."""
    edges = 7 * np.arange(weeks + 1) / DAYS_IN[scenario.time.unit]
    observer = Observer(scenario, fit_of(scenario).observes, edges)
    return observer.expected(observer.checked_run(truth).fine)


def simulated_series(
    scenario: Scenario, expected: Array, dispersion: float, seed: int
) -> CaseSeries:
    """Negative binomial counts from `time.start` on; Poisson where `dispersion` is 0."""
    if (start := scenario.time.start) is None:
        raise scenario.error("time", "a simulated series needs dates. Set time.start.")
    cases = Scatter("negative-binomial", dispersion).drawn(expected, np.random.default_rng(seed))
    dates = tuple(start + timedelta(weeks=week) for week in range(len(cases)))
    return CaseSeries(dates, (7,) * len(cases), tuple(cases.tolist()), "week")


def main(words: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Print simulated weekly reports as CSV.")
    parser.add_argument("scenario")
    parser.add_argument("truth", nargs="*", metavar="NAME=VALUE")
    parser.add_argument("--weeks", type=int, required=True)
    parser.add_argument("--dispersion", type=float, default=0.0)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args(words)
    scenario = load(given.scenario)
    truth = {name: float(value) for name, value in (pair.split("=") for pair in given.truth)}
    expected = expected_weeks(scenario, given.weeks, truth)
    series = simulated_series(scenario, expected, given.dispersion, given.seed)
    print("Simulated reports: these are not real data\nweek_start,cases")
    for day, count in zip(series.dates, series.cases, strict=True):
        print(f"{day},{count}")


if __name__ == "__main__":
    main()
