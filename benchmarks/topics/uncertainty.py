"""Planning from mid-way, ensembles and robust plans, on the town."""

from collections.abc import Callable, Iterator
from typing import Any

from benchmarks.measuring import CASES, Figure, timed

UNCERTAIN = {"delta_v": [0.4, 0.6], "mu_v": [1 / 20, 1 / 10], "omega_h": [0.15, 0.25]}


def figures(quick: bool) -> Iterator[Figure]:
    for order in (1, 0.7):
        what = f"Planned again from mid-way at order {order}: largest change of a level"
        yield Figure(what, _replanning_gap(order), "of its highest", at_most=2e-3)

    run = timed(_one_plan, 1000)
    yield Figure("1,000 draws of one plan", run.seconds, "s", 5, note=f"{run.value} checked")
    yield Figure("1,000 draws of one plan: memory", run.megabytes, "MB", 1000)
    count = 125 if quick else 1000
    what = f"{count:,} draws: largest error in an objective, against checking every draw"
    yield Figure(what, _unchecked_error(count), at_most=1e-4)
    if not quick:
        run = timed(_whole_command, {"samples": 1000})
        note = f"{len(run.value['comparison'])} alternatives"
        yield Figure("optimize --samples 1000", run.seconds, "s", note=note)

    for risk in ("mean",) if quick else ("mean", "worst-tenth"):
        run = timed(_whole_command, {"samples": 50, "robust": True, "risk": risk})
        what = f"Robust plan over 50 draws, {risk}"
        yield Figure(what, run.seconds, "s", 60, note="with the comparison in 50 fresh draws")
        yield Figure(f"{what}: memory", run.megabytes, "MB", 1000)
        nominal = run.value["comparison"][-2]["objective"][risk.replace("-", "_")]
        gain = {end: 100 * each / nominal for end, each in run.value["robust"]["gain"].items()}
        note = f"90% interval {gain['low']:.0f}% to {gain['high']:.0f}%"
        yield Figure(f"{what}: gain on fresh draws", gain["value"], "%", note=note)


def _town(**changes: Any) -> Any:
    import controlplan

    return controlplan.load(CASES / "town.yaml", {"uncertain": UNCERTAIN} | changes)


def _replanning_gap(order: float) -> float:
    import controlplan

    town = _town(**{"memory.order": order})
    whole = controlplan.optimize(town).plan
    again = controlplan.optimize(town, from_=182, plan=whole[:26]).plan
    return float(((again - whole).abs().max() / whole.max()).max())


def _optimum() -> Any:
    from controlplan.planning.optimum import optimal_plan
    from controlplan.planning.planner import Planner
    from controlplan.planning.problem import Problem

    return optimal_plan(Planner(Problem(_town()))).evaluation


def _one_plan(count: int) -> Callable[[], int]:
    from controlplan.uncertainty.draws import draw
    from controlplan.uncertainty.ensemble import simulate_draws

    town, plan = _town(), _optimum()
    return lambda: int(simulate_draws([plan], draw(town, count, 0)).figures[0].checked.sum())


def _unchecked_error(count: int) -> float:
    from controlplan.planning.evaluation import evaluate
    from controlplan.planning.problem import Problem
    from controlplan.uncertainty.draws import draw
    from controlplan.uncertainty.ensemble import simulate_draws

    town, best = _town(), _optimum()
    draws = draw(town, count, 0)
    return max(
        abs(objective / evaluate(Problem(town, draws.values(at)), best.plan).objective - 1)
        for at, objective in enumerate(simulate_draws([best], draws).figures[0].objective)
    )


def _whole_command(options: dict[str, Any]) -> Callable[[], Any]:
    from controlplan import optimize

    town = _town()
    return lambda: optimize(town, **options).data["uncertainty"]
