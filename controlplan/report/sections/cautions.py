"""What could make a plan wrong: the result's warnings, and what its figures add to them."""

from __future__ import annotations

from collections.abc import Iterator

from controlplan.language.wording import number, percent
from controlplan.report.dates import Calendar
from controlplan.report.document import Data, Warnings
from controlplan.report.terms import Terms

_NOTABLE_REBOUND = 0.05


def cautions(data: Data) -> Warnings:
    """Every warning; then the prices, rebound, limits and optima, unless a warning covers them."""
    warnings = list(data.get("warnings") or ())
    said = " ".join(warnings).lower()
    further = [words for cues, words in _findings(data) if not any(cue in said for cue in cues)]
    return Warnings(warnings + further)


def _findings(data: Data) -> Iterator[tuple[tuple[str, ...], str]]:
    """Each sentence, with the words by which a warning on the same matter is known."""
    terms, check = Terms.of(data), data["check"]
    if terms.setting.get("illustrative"):
        yield ("illustrative",), "The prices are illustrative. Put in your own before deciding."
    rebound = data.get("rebound")
    is_outbreak = terms.setting.get("outcome") or data.get("R0") is not None
    if is_outbreak and rebound and rebound["share"] >= _NOTABLE_REBOUND:
        share = "all" if rebound["share"] >= 1 else percent(rebound["share"])
        yield (
            ("come back", "comes back", "rebound"),
            f"Once the controls stop, {share} of the {terms.outcome} averted would come back by "
            f"{Calendar.of(data).moment(rebound['until'])}. Set time.follow_up to plan for that.",
        )
    for limit in check.get("limits") or ():
        if not limit["kept"]:
            reached = number(limit["reached"], 4)
            yield (
                (limit["limit"].lower(),),
                f"It breaks {_named(limit, terms)}: it reaches {reached}.",
            )
        elif limit["binding"]:
            words = f"It goes right up to {_named(limit, terms)}, with no room for error."
            if limit["kind"] == "budget":
                words = f"It uses the whole budget.{_marginal(check, terms)}"
            yield (limit["limit"].lower(),), words
    optima = check.get("optima") or []
    if len(optima) > 1 and optima[0]["objective"] > 0:
        excess = optima[1]["objective"] / optima[0]["objective"] - 1
        yield (
            ("optima", "optimum"),
            f"A different plan, which spends {terms.money(optima[1]['spend'])}, has a "
            f"{terms.objective} {percent(excess)} higher. Other prices could favour it.",
        )


def _named(limit: Data, terms: Terms) -> str:
    if limit["kind"] == "budget":
        return f"the budget of {terms.money(limit['bound'])}"
    return f"the limit {limit['limit']}"


def _marginal(check: Data, terms: Terms) -> str:
    gain = check.get("budget_marginal")
    if not gain or gain < 0:
        return ""
    one = terms.money(1) if terms.currency else "unit"
    return (
        f" Each further {one} would lower the {terms.objective} by {terms.objective_amount(gain)}."
    )
