"""What is known of one outbreak's least burden as a function of its budget."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from controlplan.decisions.solved import Solved
from controlplan.planning.limit_status import BUDGET_TOLERANCE

SAME_OPTIMUM = 2e-4
"""Burdens within this share of each other belong to one optimum, as far as the check can tell."""
_NO_ROOM = 1e-5


def same_burden(one: float, other: float) -> bool:
    return abs(one - other) <= SAME_OPTIMUM * max(abs(one), abs(other))


def affordable(spend: float, budget: float) -> bool:
    return spend <= budget * (1 + BUDGET_TOLERANCE)


@dataclass(frozen=True)
class Attempt:
    """One search at one budget. It has no plan where none passed the check."""

    budget: float
    solved: Solved | None
    thorough: bool = False
    origin: tuple[float, float] | None = None
    """The budget and the burden of the plan that it continued from."""

    @classmethod
    def after(cls, origin: Attempt | None, budget: float, solved: Solved | None) -> Attempt:
        source = (origin.budget, origin.solved.burden) if origin and origin.solved else None
        return cls(budget, solved, source is None, source)

    def as_json(self) -> dict[str, Any]:
        return vars(self) | {"solved": self.solved and self.solved.as_json()}

    @classmethod
    def from_json(cls, value: dict[str, Any]) -> Attempt:
        solved = value["solved"] and Solved.from_json(value["solved"])
        origin = value["origin"] and tuple(value["origin"])
        return cls(value["budget"], solved, value["thorough"], origin)


@dataclass(frozen=True)
class Point:
    """The best known plan within a budget."""

    budget: float
    solved: Solved
    optimal: bool
    """False where the search at this budget failed, and the plan is that of a smaller one."""
    marginal: float | None


@dataclass
class BudgetCurve:
    cheapest: Solved
    """The plan that keeps the other limits for the least money."""
    attempts: list[Attempt] = field(default_factory=list)

    @property
    def budgets(self) -> list[float]:
        return sorted({each.budget for each in self.attempts})

    def allows(self, budget: float) -> bool:
        return affordable(self.cheapest.spend, budget)

    def leaves_no_choice(self, budget: float) -> bool:
        """Whether the budget only just pays for an optimized cheapest plan, which then stands."""
        return self.cheapest.residual is not None and budget <= self.cheapest.spend * (1 + _NO_ROOM)

    def tried(self, budget: float) -> list[Attempt]:
        return [each for each in self.attempts if each.budget == budget]

    def at(self, budget: float) -> Point:
        """For a budget that it `allows`. Any plan that fits counts, so more never does worse."""
        own = [each.solved for each in self.tried(budget) if each.solved]
        known = [*own, *(each.solved for each in self.attempts if each.solved), self.cheapest]
        best = min(
            (each for each in known if affordable(each.spend, budget)),
            key=lambda solved: solved.burden,
        )
        confirming = [each for each in own if same_burden(each.burden, best.burden)]
        marginal = min(confirming, key=lambda each: each.burden).marginal if confirming else None
        return Point(budget, best, bool(confirming) or self.leaves_no_choice(budget), marginal)

    def has_rival_optima(self, budget: float) -> bool:
        burdens = [each.solved.burden for each in self.tried(budget) if each.solved]
        return bool(burdens) and not same_burden(min(burdens), max(burdens))

    def best_attempt(self, budget: float) -> Attempt:
        """Of the searches at just this budget. It has no plan where there was none."""

        def burden(attempt: Attempt) -> float:
            return attempt.solved.burden if attempt.solved else float("inf")

        return min(self.tried(budget), key=burden, default=Attempt(budget, None))

    def condensed(self) -> BudgetCurve:
        return BudgetCurve(self.cheapest, [self.best_attempt(budget) for budget in self.budgets])

    def around(self, budgets: list[float]) -> BudgetCurve:
        """The part from which to continue to these budgets: their neighbours' best plans."""
        known = self.budgets
        below = [max((b for b in known if b <= budget), default=None) for budget in budgets]
        above = [min((b for b in known if b >= budget), default=None) for budget in budgets]
        near = sorted({budget for budget in below + above if budget is not None})
        return BudgetCurve(self.cheapest, [Attempt(b, self.at(b).solved) for b in near])

    def as_json(self) -> dict[str, Any]:
        attempts = [each.as_json() for each in self.attempts]
        return {"cheapest": self.cheapest.as_json(), "attempts": attempts}

    @classmethod
    def from_json(cls, value: dict[str, Any]) -> BudgetCurve:
        attempts = [Attempt.from_json(each) for each in value["attempts"]]
        return cls(Solved.from_json(value["cheapest"]), attempts)
