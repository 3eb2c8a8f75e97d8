"""A plan as the work that it asks for: which controls are used, when, where and by how many."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from controlplan.report import colours
from controlplan.report.phases import is_used
from controlplan.report.records import HasLevels, alternatives, optional
from controlplan.report.terms import Terms, name_and_place
from controlplan.results.plan import WorkOrder

_ACCURACY = 1e-4  # of an objective
_SLIGHT = 0.01  # of a control's range


@dataclass(frozen=True)
class Work:
    data: HasLevels

    @cached_property
    def terms(self) -> Terms:
        return Terms.of(self.data)

    @cached_property
    def edges(self) -> list[float]:
        """Every period's start, and the horizon."""
        return [*self.data["plan"]["time"], self.terms.setting["time"]["horizon"]]

    @cached_property
    def past(self) -> int:
        """How many periods were over when the plan was made."""
        earliest = self.terms.setting["time"].get("plan_from", 0)
        return self.period_at(max(optional(self.data, "planned_from") or 0, earliest))

    @cached_property
    def first_shown(self) -> int:
        """Of a history in which nothing could be done, only the last periods are worth showing."""
        time = self.terms.setting["time"]
        history = self.period_at(time.get("plan_from", 0))
        return max(history - max((len(self.edges) - history) // 3, 4), 0)

    def period_at(self, start: float) -> int:
        margin = 1e-9 * self.terms.setting["time"]["period"]
        return bisect_left(self.data["plan"]["time"], start - margin)

    @cached_property
    def orders(self) -> list[WorkOrder]:
        return optional(self.data, "work_orders") or []

    @cached_property
    def levels(self) -> dict[str, Sequence[float]]:
        """By control. Programmes follow the work orders, so that the two never disagree."""
        plan, controls = self.data["plan"], self.terms.setting["controls"]
        if optional(self.data, "work_orders") is None:
            return {name: plan[name] for name in controls}
        ordered = {
            name: [0.0] * len(plan["time"]) for name in controls if self.terms.programme(name)
        }
        for order in self.orders:
            name, place = order["programme"], order["place"]
            levels = ordered[name if place is None else f"{name}[{place}]"]
            levels[self.period_at(order["start"])] = order["units"] / (
                order["end"] - order["start"]
            )
        return {name: ordered.get(name) or plan[name] for name in controls}

    @cached_property
    def used(self) -> list[str]:
        """Those that leave their idle level in the periods ahead, by enough to matter."""
        return [name for name in self.levels if self._matters(name, self.past)]

    @cached_property
    def ever_used(self) -> list[str]:
        return [name for name in self.levels if self._matters(name, 0)]

    def _matters(self, name: str, first: int) -> bool:
        levels, control = self.levels[name][first:], self.terms.setting["controls"][name]
        if self.terms.programme(name):  # Less than one unit is no work.
            return self.units(name, first) >= 0.5
        if not is_used(levels, control):
            return False
        if control["min"] is None or control["max"] is None:
            return True
        reach = max(abs(level - control["idle"]) for level in levels)
        is_slight = reach <= _SLIGHT * min(control["max"] - control["min"], 1)
        return not (is_slight and self._is_worthless(name))

    def _is_worthless(self, name: str) -> bool:
        """Whether neither its cost nor what it could gain alone shows in the objective."""
        rows = {row["name"]: row["objective"] for row in alternatives(self.data)}
        alone, idle = rows.get(f"{name_and_place(name)[0]} alone"), rows.get("no action")
        if alone is None or idle is None or self.terms.goal != "cost":
            return False
        unseen = _ACCURACY * abs(optional(self.data, "objective"))
        return max(abs(idle - alone), abs(self.spend(name))) <= unseen

    def units(self, name: str, first: int, stop: int | None = None) -> float:
        """A programme's work over some periods."""
        periods = range(first, len(self.edges) - 1 if stop is None else stop)
        return sum(self.levels[name][k] * (self.edges[k + 1] - self.edges[k]) for k in periods)

    def spend(self, name: str) -> float:
        """In the periods ahead; 0 where the record does not say."""
        if programme := self.terms.programme(name):
            return programme["unit_cost"] * self.units(name, self.past)
        periods = optional(self.data, "periods")
        return sum(periods["spend_by_control"][name][self.past :]) if periods else 0.0

    def active(self, names: Iterable[str]) -> tuple[float, float]:
        """From the first of these used controls' work to the last, in the periods ahead."""
        periods = []
        for name in names:
            idle = self.terms.setting["controls"][name]["idle"]
            moves = [abs(level - idle) for level in self.levels[name][self.past :]]
            least = 0 if self.terms.programme(name) else 0.005 * max(moves)
            periods += [self.past + k for k, move in enumerate(moves) if move > least]
        return self.edges[min(periods)], self.edges[max(periods) + 1]

    @cached_property
    def colours(self) -> dict[str, str]:
        return colours.of_controls(self.levels)


def by_bare_name(names: Iterable[str]) -> dict[str, list[str]]:
    """`spraying` to `spraying[Port]` and the rest; without places, each name to itself."""
    groups: dict[str, list[str]] = {}
    for name in names:
        groups.setdefault(name_and_place(name)[0], []).append(name)
    return groups


def by_place(names: Iterable[str]) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for name in names:
        groups.setdefault(name_and_place(name)[1] or "", []).append(name)
    return groups


def summed(columns: Iterable[Sequence[float]]) -> list[float]:
    return [sum(values) for values in zip(*columns, strict=True)]
