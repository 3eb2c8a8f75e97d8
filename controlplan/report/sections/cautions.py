"""What could make a plan wrong: the result's warnings, and what its figures add to them."""

from __future__ import annotations

from collections.abc import Iterator

from controlplan.language.messages import retold, speaking, tr
from controlplan.language.wording import number, sentences
from controlplan.report.document import Warnings
from controlplan.report.records import optional
from controlplan.report.terms import Terms
from controlplan.results.common import ScenarioRecord
from controlplan.results.plan import Limit, Optimality

_MOST_LIMITS = 4


def cautions(data: ScenarioRecord, has_choice: bool = False) -> Warnings:
    """Every warning; then the prices and limits, unless a warning covers them.

    With `has_choice` the page has set out what comes back, so that warning is not repeated.
    """
    warnings = list(data.get("warnings") or ())
    with speaking("en"):  # Earlier releases' warnings are known only by their words.
        said = " ".join(map(retold, warnings)).lower()
    further = [words for cue, words in _findings(data) if cue not in said]
    if has_choice:
        rebound = (optional(data, "lasting") or {}).get("warning")
        warnings = [
            each
            for each in warnings
            if each != rebound and not each.startswith("Once the controls stop, ")
        ]
    return Warnings(warnings + further)


def _findings(data: ScenarioRecord) -> Iterator[tuple[str, str]]:
    """Each sentence, with the English word by which a warning on the same matter is known."""
    terms = Terms.of(data)
    check: Optimality = optional(data, "check") or Optimality()
    if terms.setting.get("illustrative"):
        yield "illustrative", tr("The prices are illustrative. Put in your own before deciding.")
    limits: list[Limit] = optional(check, "limits") or []
    for limit in [each for each in limits if not each["kept"]][:_MOST_LIMITS]:
        yield limit["limit"].lower(), _broken(limit, terms)
    # Full crews and full cover are how field work is planned, and no cause for caution.
    tight = (each for each in limits if each["kept"] and each["binding"])
    scenarios = [each for each in tight if each["kind"] in ("budget", "always", "at_end")]
    for limit in scenarios[-_MOST_LIMITS:]:
        yield limit["limit"].lower(), _binding(limit, check, terms)


def _broken(limit: Limit, terms: Terms) -> str:
    reached = number(limit["reached"], 4)
    if limit["kind"] == "budget":
        budget = terms.money(limit["bound"])
        return tr(
            "It breaks the budget of {budget}: it reaches {value}.", budget=budget, value=reached
        )
    return tr(
        "It breaks the limit {limit}: it reaches {value}.", limit=limit["limit"], value=reached
    )


def _binding(limit: Limit, check: Optimality, terms: Terms) -> str:
    if limit["kind"] != "budget":
        return tr(
            "It goes right up to the limit {limit}, with no room for error.", limit=limit["limit"]
        )
    worth, gain = "", check.get("budget_marginal")
    if gain and gain > 0:
        worth = tr(
            "Each further {sum} would lower the {objective} by {amount}.",
            sum=terms.money(1) if terms.currency else tr("unit of money"),
            objective=terms.objective,
            amount=terms.objective_amount(gain),
        )
    return sentences(tr("It uses the whole budget."), worth)
