"""Fits to real series against reference errors, and intervals against known values."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from benchmarks.measuring import CASES, ROOT, SHARED_DATA, Figure, timed

RANGES = {"mosquitoes_per_person": [0.02, 33], "seeded": [1e-6, 0.2], "reporting": [1e-4, 1]}
COLOMBIA = {"parameters.population": 48.7e6, "time.start": "2016-01-03", "time.horizon": 252}
COUNT, FLOW = "reporting * cases", "7 * reporting * omega_h * alpha_h * E_h"
TRUTH = {"mosquitoes_per_person": 2.0, "seeded": 5e-4, "reporting": 0.15, "order": 0.8}
WEEKS, DISPERSION = 26, 0.05


def figures(quick: bool) -> Iterator[Figure]:
    if SHARED_DATA.is_dir():
        yield from _girardot()
        yield from _colombia()
    yield from _recovery()
    if not quick:
        yield from coverage("negative-binomial")
        yield from coverage("poisson")
        yield from coverage("least-squares")
        yield from coverage("least-squares", known=["order"])


def _real(order: float | None, observes: str = COUNT, changes: dict[str, Any] | None = None) -> Any:
    import controlplan

    ranges = RANGES if order else RANGES | {"order": [0.5, 1]}
    fit = {"observes": observes, "error": "least-squares", "estimate": ranges}
    changes = {"memory.order": order or 0.7, "fit": fit, **(changes or {})}
    return controlplan.load(CASES / "girardot.yaml", changes)


def _whole_fit(order: float | None) -> Callable[[], float]:
    import controlplan

    scenario, fit = _real(order), controlplan.fit
    return lambda: fit(scenario, data=SHARED_DATA / "girardot-daily.csv", per="week").rmse


def _girardot() -> Iterator[Figure]:
    for order, at_most in ((1.0, 43.7), (0.7, 33.0), (None, 29.3)):
        what = f"Girardot, order {order:g}" if order else "Girardot, order free in [0.5, 1]"
        run = timed(_whole_fit, order)
        yield Figure(f"{what}: RMSE", run.value, "cases a week", at_most)
        yield Figure(f"{what}: time", run.seconds, "s", 10, note="intervals and draws included")
    yield Figure("Girardot, order free: memory", run.megabytes, "MB", 1000)


def _colombia() -> Iterator[Figure]:
    from controlplan.calibration.estimation import estimate
    from controlplan.surveillance import read_cases

    series = read_cases(SHARED_DATA / "colombia-weekly.csv")
    references = [(COUNT, 1, 646), (COUNT, 0.5, 719), (FLOW, 0.7, 588), (FLOW, 0.5, 860)]
    for observes, order, reference in references:
        rmse = estimate(_real(order, observes, COLOMBIA), series).rmse
        what = f"Colombia, the {'count' if observes == COUNT else 'flow'}, order {order}: RMSE"
        yield Figure(what, round(rmse), "cases a week", reference, note="in whole cases")


def _simulated(error: str) -> tuple[Any, Any]:
    import controlplan
    from controlplan.calibration.simulated_series import expected_weeks

    scenario = controlplan.load(ROOT / "scenarios" / "simulated.yaml", {"fit.error": error})
    return scenario, expected_weeks(scenario, WEEKS, TRUTH)


def _recovery() -> Iterator[Figure]:
    from dataclasses import replace

    from controlplan.calibration.estimation import estimate
    from controlplan.calibration.simulated_series import simulated_series

    scenario, expected = _simulated("least-squares")
    exact = replace(simulated_series(scenario, expected, 0, 0), cases=tuple(expected))
    values = estimate(scenario, exact).values
    worst = max(abs(values[name] / true - 1) for name, true in TRUTH.items())
    yield Figure("Four values from a series without noise: worst relative error", worst, "", 1e-3)


def coverage(error: str, known: Sequence[str] = (), runs: int = 100) -> Iterator[Figure]:
    import numpy as np

    from controlplan.calibration.estimation import estimate
    from controlplan.calibration.intervals import Uncertainty
    from controlplan.calibration.simulated_series import simulated_series

    scenario, expected = _simulated(error)
    hold, covered = {name: TRUTH[name] for name in known}, []
    for seed in range(runs):
        series = simulated_series(scenario, expected, 0 if error == "poisson" else DISPERSION, seed)
        found = Uncertainty(estimate(scenario, series, hold=hold, starts=2)).intervals
        covered.append([each.low <= TRUTH[name] <= each.high for name, each in found.items()])
    note = ", ".join([f"{runs} series of {WEEKS} weeks", *(f"{name} known" for name in known)])
    for name, share in zip(found, np.mean(covered, axis=0), strict=True):
        yield Figure(f"90% intervals that cover {name}, {error}", 100 * share, "%", 97, 80, note)
