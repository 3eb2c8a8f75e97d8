"""Incremental cost-effectiveness, with strong and extended dominance."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from numbers import Real
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from controlplan.errors import InputError, Location, suggestion
from controlplan.public import public

if TYPE_CHECKING:
    import pandas as pd

Dominance = Literal["frontier", "dominated", "extended"]
Key = TypeVar("Key")


@public
def icer(frame: pd.DataFrame, *, language: str | None = None) -> pd.DataFrame:
    """A copy of a table of `name`, `cost` and `effect`, with `icer` and `dominance` added.

    Rows keep their order. More effect is better, and costs and effects may be zero or negative.

    - `dominated`: another row costs no more and achieves no less. Of rows that are equal in both,
      the first stands and the others are dominated by it.
    - `extended`: a mix of two other rows achieves as much for less. A row that exactly matches
      such a mix stays on the frontier.
    - `frontier`: the rest. `icer` is the added cost per added unit of effect over the next cheaper
      row of the frontier. It is NaN for the cheapest, which is the reference, and off the frontier.

    Doing nothing is not assumed to be an option: give it a row to compare with it.
    """
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise InputError(
            "expected a pandas DataFrame with the columns name, cost and effect, "
            f"not {type(frame).__name__}."
        )
    columns = list(frame.columns)
    for column in ("name", "cost", "effect"):
        if column not in columns:
            offer = suggestion(column, map(str, columns))
            raise InputError(f"the table needs a column '{column}'. {offer}")
        if columns.count(column) > 1:
            raise InputError(f"the table has more than one column '{column}'. Keep one.")
    ratios, dominance = rank(_numbers(frame, "cost"), _numbers(frame, "effect"))
    return frame.assign(
        icer=pd.Series(ratios, index=frame.index, dtype=float),
        dominance=pd.Series(dominance, index=frame.index, dtype=str),
    )


def rank(
    costs: Sequence[float], effects: Sequence[float]
) -> tuple[list[float | None], list[Dominance]]:
    """The two columns of `icer`, from plain finite numbers, with `None` for NaN."""
    # Exact arithmetic on the numbers as written, so that rounding never decides a tie.
    cost = [Fraction(repr(float(value))) for value in costs]
    effect = [Fraction(repr(float(value))) for value in effects]

    def ratio(cheaper: int, dearer: int) -> Fraction:
        return (cost[dearer] - cost[cheaper]) / (effect[dearer] - effect[cheaper])

    dominance: list[Dominance] = ["dominated"] * len(cost)
    frontier: list[int] = []
    for row in sorted(range(len(cost)), key=lambda row: (cost[row], -effect[row])):
        if frontier and effect[row] <= effect[frontier[-1]]:
            continue
        while len(frontier) > 1 and ratio(*frontier[-2:]) > ratio(frontier[-1], row):
            dominance[frontier.pop()] = "extended"
        frontier.append(row)
        dominance[row] = "frontier"
    ratios = {
        dearer: _nearest_float(ratio(cheaper, dearer)) for cheaper, dearer in pairwise(frontier)
    }
    return [ratios.get(row) for row in range(len(cost))], dominance


@dataclass(frozen=True)
class Appraisal:
    acer: float | None
    icer: float | None
    dominance: Dominance
    net_benefit: float | None


def appraised(
    costs: Mapping[Key, float], effects: Mapping[Key, float], idle_cost: float, worth: float | None
) -> tuple[dict[Key, Appraisal], Key | None]:
    """Each option that has an effect, and the best where a unit of effect is `worth` so much."""
    found, benefits = {}, {}
    ranked = rank([costs[key] for key in effects], list(effects.values()))
    for (key, effect), ratio, dominance in zip(effects.items(), *ranked, strict=True):
        added = costs[key] - idle_cost
        benefit = None if worth is None else worth * effect - added
        found[key] = Appraisal(added / effect if effect > 0 else None, ratio, dominance, benefit)
        if benefit is not None and dominance == "frontier":
            benefits[key] = (benefit, -added)
    return found, max(benefits, key=lambda key: benefits[key], default=None)


def _nearest_float(value: Fraction) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf


def _numbers(frame: pd.DataFrame, column: str) -> list[float]:
    for name, value in zip(frame["name"], frame[column], strict=True):
        if not _is_finite_number(value):
            raise InputError(
                f"expected a finite number, not {value!r}. Correct it, or leave the row out.",
                Location(key=f"{column} of '{name}'"),
            )
    return [float(value) for value in frame[column]]


def _is_finite_number(value: Any) -> bool:
    return (
        isinstance(value, Real | Decimal) and not isinstance(value, bool) and math.isfinite(value)
    )
