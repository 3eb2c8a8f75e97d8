"""The numerical check: how far the figures can be trusted as arithmetic."""

from __future__ import annotations

from controlplan.language.wording import capitalised, counted, number
from controlplan.report.document import Column, Data, Paragraph, Part, Section, Table
from controlplan.report.terms import Terms

_NEGLIGIBLE = 1e-6


def check_sections(data: Data) -> list[Section]:
    """A few sentences, which the terminal also shows; then the limits and the optima."""
    check, terms = data["check"], Terms.of(data)
    words = (
        f"Simulated again with time steps half as long, the {terms.objective} changes by "
        f"{_share(check['objective_error'])}"
    )
    if check.get("trajectory_error") is not None:
        words += f" and the curves by {_share(check['trajectory_error'])}"
    words += "."
    if check.get("optimality_residual") is not None:
        words += f" A small change of plan could gain {_share(check['optimality_residual'])}."
    optima = check.get("optima") or []
    if check.get("starts", 0) > 1 and optima:
        found = "no other optimum" if len(optima) == 1 else f"{len(optima)} local optima"
        words += f" Searches from {counted(check['starts'], 'starting plan')} met {found}."
    details: list[Part] = [
        Paragraph("This checks the arithmetic, not whether the model fits the outbreak.", "note")
    ]
    if check.get("limits"):
        details.append(_limits_table(check["limits"]))
    if len(optima) > 1:
        details.append(_optima_table(optima, terms))
    return [Section("Numerical check", [Paragraph(words)], in_terminal=True), Section("", details)]


def _share(share: float) -> str:
    return "under 0.0001%" if abs(share) < _NEGLIGIBLE else f"{number(100 * share, 2)}%"


def _limits_table(limits: list[Data]) -> Table:
    def values(key: str) -> list:
        return [limit[key] for limit in limits]

    when = {"budget": "in all", "always": "at all times", "at_end": "at the end"}
    columns = [
        Column("Limit", values("limit"), "text"),
        Column("Holds", [when.get(kind, kind) for kind in values("kind")], "text"),
        Column("Reached", values("reached"), digits=4),
        Column("Bound", values("bound"), digits=4),
        Column("Room left", values("slack"), digits=2),
        Column("Binds", values("binding"), "flag"),
        Column("Kept", values("kept"), "flag"),
    ]
    return Table("limits", "Limits", columns, "A limit binds when the plan goes right up to it.")


def _optima_table(optima: list[Data], terms: Terms) -> Table:
    unit = "" if terms.minimizes_peak else terms.currency
    objectives = [optimum["objective"] for optimum in optima]
    columns = [
        Column("Rank", range(1, len(optima) + 1), "integer"),
        Column(capitalised(terms.objective), objectives, "amount", unit, digits=5),
        terms.money_column("Spend on controls", [optimum["spend"] for optimum in optima]),
        Column("Searches ending here", [optimum["starts"] for optimum in optima], "integer"),
    ]
    note = "No small change improves any of these plans. The first is the one reported."
    return Table("optima", "Local optima", columns, note, highlight=[0])
