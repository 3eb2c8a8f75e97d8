"""The cost of a plan for `town.yaml`, by each simulator, at its cheapest accurate setting."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from importlib import import_module

import numpy as np

from benchmarks.measuring import Figure, timed
from benchmarks.planners import load_town
from controlplan.dynamics.march import FULLY, ROUGHLY, march
from controlplan.dynamics.mesh import Mesh
from controlplan.planning.cost_totals import CostTotals
from controlplan.planning.evaluation import evaluate
from controlplan.planning.problem import Problem

ACCURACY = 1e-5
Simulation = Callable[[], float]


def one_march(
    order: float, plan: np.ndarray, halvings: int, settled: float = ROUGHLY
) -> Simulation:
    """As for each draw of an ensemble. Like the peers, it does not check its own error."""
    problem = Problem(load_town(order, len(plan)))
    outbreak, mesh = problem.outbreak, Mesh.of(problem.scenario.time.edges)
    for _ in range(halvings):
        mesh = mesh.halved

    def cost() -> float:
        weights, forcing = outbreak.weights(mesh), outbreak.forcing(plan, mesh.periods)
        return CostTotals(problem, march(outbreak, weights, forcing, settled=settled)).objective

    return cost


def checked(order: float, plan: np.ndarray) -> Simulation:
    """Finer and finer meshes until two agree, as behind every figure that users see."""
    problem = Problem(load_town(order, len(plan)))
    return lambda: evaluate(problem, plan).objective


def peer(module: str, method: str, order: float, plan: np.ndarray, setting: float) -> Simulation:
    cost = import_module(f"benchmarks.baselines.{module}").cost
    return partial(cost, order, plan, method, setting)


@dataclass(frozen=True)
class Trial:
    seconds: float
    megabytes: float
    error: float
    setting: float | None

    def figure(self, what: str, setting: str = "") -> Figure:
        notes = (
            setting.format(self.setting),
            f"error {self.error:.1e}",
            f"{self.megabytes:.0f} MB",
        )
        return Figure(what, 1000 * self.seconds, "ms", note="; ".join(filter(None, notes)))


class Contest:
    """One plan at one order. Its exact cost is taken on a mesh eight times as fine as usual."""

    def __init__(self, order: float, plan: np.ndarray, repeats: int) -> None:
        self.order, self.plan, self.repeats = order, plan, repeats
        self.exact = one_march(order, plan, 3, FULLY)()

    def cheapest(self, simulator: Callable[..., Simulation], settings: Iterable[float]) -> Trial:
        """A trial of the first of `settings` that is accurate."""
        for setting in settings:
            if self._error(simulator(self.order, self.plan, setting)()) <= ACCURACY:
                return self.trial(simulator, setting)
        raise RuntimeError(f"no setting of {simulator} gives the cost to {ACCURACY:g}")

    def trial(self, simulator: Callable[..., Simulation], setting: float | None = None) -> Trial:
        arguments = (self.order, self.plan) + (() if setting is None else (setting,))
        run = timed(_once_more, simulator, *arguments, repeats=self.repeats)
        return Trial(run.seconds, run.megabytes, self._error(run.value), setting)

    def _error(self, cost: float) -> float:
        return abs(cost / self.exact - 1)


def _once_more(simulator: Callable[..., Simulation], *arguments: object) -> Simulation:
    simulation = simulator(*arguments)
    simulation()
    return simulation
