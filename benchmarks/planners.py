"""Planning `town.yaml` in a fresh process, with controlplan or with a baseline."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module

import numpy as np

import controlplan
from benchmarks.baselines import town
from benchmarks.measuring import CASES

TOWN = CASES / "town.yaml"
ORDER, WEEKS = 0.8, 52


def load_town(order: float = ORDER, weeks: int = WEEKS) -> controlplan.Scenario:
    return controlplan.load(TOWN, {"memory.order": order, "time.horizon": weeks * town.WEEK})


def planning(planner: str, order: float = ORDER, weeks: int = WEEKS) -> Callable[[], town.Solution]:
    """Work for `timed`. `planner` is `controlplan` or a module in `baselines`."""
    return _optimize(order, weeks) if planner == "controlplan" else _baseline(planner, order, weeks)


def true_cost(plan: np.ndarray, order: float = ORDER) -> float:
    """The plan's cost by controlplan's checked simulation."""
    import pandas as pd

    frame = pd.DataFrame(plan, columns=town.CONTROLS).assign(time=town.WEEK * np.arange(len(plan)))
    return controlplan.simulate(load_town(order, len(plan)), plan=frame).objective


def _baseline(name: str, order: float, weeks: int) -> Callable[[], town.Solution]:
    solve = import_module(f"benchmarks.baselines.{name}").solve
    return lambda: solve(order, weeks)


def _optimize(order: float, weeks: int) -> Callable[[], town.Solution]:
    optimize, scenario = controlplan.optimize, load_town(order, weeks)

    def work() -> town.Solution:
        data = optimize(scenario).data
        plan = np.column_stack([data["plan"][name] for name in town.CONTROLS])
        return town.Solution(data["objective"], plan, f"{data['check']['starts']} starts")

    return work
