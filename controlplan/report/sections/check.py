"""The numerical check: how far the figures can be trusted as arithmetic."""

from __future__ import annotations

from controlplan.language.messages import ntr, tr
from controlplan.language.wording import capitalised, number, sentences
from controlplan.report.document import Column, Paragraph, Part, Section, Table
from controlplan.report.records import Simulated
from controlplan.report.terms import Terms
from controlplan.results.plan import Check, Limit, LocalOptimum

_NEGLIGIBLE = 1e-6


def check_sections(data: Simulated) -> list[Section]:
    """A few sentences, which the terminal also shows; then the limits and the optima."""
    check, terms = data["check"], Terms.of(data)
    words = tr(
        "Simulated again with time steps half as long, the {objective} changes by {share} "
        "and the curves by {curves}.",
        objective=terms.objective,
        share=_share(check["objective_error"]),
        curves=_share(check["trajectory_error"]),
    )
    note = tr("This checks the arithmetic, not whether the model fits the outbreak.")
    details: list[Part] = [Paragraph(note, "note")]
    if check.get("limits"):
        details.append(_limits_table(check["limits"], terms))
    if len(optima := check.get("optima") or []) > 1:
        details.append(_optima_table(optima, terms))
    summary = Paragraph(sentences(words, *_optimality(check)))
    return [Section(tr("Numerical check"), [summary], in_terminal=True), Section("", details)]


def _optimality(check: Check) -> list[str]:
    words, starts, optima = [], check.get("starts", 0), len(check.get("optima") or ())
    if (residual := check.get("optimality_residual")) is not None:
        words.append(tr("A small change of plan could gain {share}.", share=_share(residual)))
    if starts > 1 and optima:
        words.append(
            ntr(
                "Searches from {starts} starting plans met no other optimum.",
                "Searches from {starts} starting plans met {count} local optima.",
                optima,
                starts=starts,
            )
        )
    if solver := check.get("solver"):
        words.append(tr("Solver: {name}.", name=solver.upper()))
    return words


def _share(share: float) -> str:
    if abs(share) < _NEGLIGIBLE:
        return tr("under {share}%", share=number(100 * _NEGLIGIBLE))
    return f"{number(100 * share, 2)}%"


def _limits_table(limits: list[Limit], terms: Terms) -> Table:
    when = {"budget": tr("in all"), "at_end": tr("at the end")}
    holds = [when.get(each["kind"]) or tr("at all times") for each in limits]
    # What is left of a limit that binds is rounding.
    room = [0 if each["binding"] and each["kept"] else each["slack"] for each in limits]
    columns = [
        Column(tr("Limit"), [each["limit"] for each in limits], "text"),
        Column(tr("Holds"), holds, "text"),
        Column(tr("Reached"), [each["reached"] for each in limits], digits=4),
        Column(tr("Bound"), [each["bound"] for each in limits], digits=4),
        Column(tr("Room left"), room, digits=2),
        Column(tr("Binds"), [each["binding"] for each in limits], "flag"),
        Column(tr("Kept"), [each["kept"] for each in limits], "flag"),
    ]
    notes = [tr("A limit binds when the plan goes right up to it.")]
    multipliers = [each.get("multiplier") for each in limits]
    if any(each is not None for each in multipliers):
        columns.append(Column(tr("Multiplier"), multipliers, unit=terms.objective_unit))
        notes.append(
            tr(
                "Its multiplier is how much the {objective} falls for each unit that it is eased.",
                objective=terms.objective,
            )
        )
    return Table("limits", tr("Limits"), columns, sentences(*notes))


def _optima_table(optima: list[LocalOptimum], terms: Terms) -> Table:
    objectives = [optimum["objective"] for optimum in optima]
    columns = [
        Column(tr("Rank"), range(1, len(optima) + 1), "integer"),
        Column(capitalised(terms.objective), objectives, "amount", terms.objective_unit, digits=5),
        terms.money_column(tr("Spend on controls"), [optimum["spend"] for optimum in optima]),
        Column(tr("Searches ending here"), [optimum["starts"] for optimum in optima], "integer"),
    ]
    note = tr("No small change improves any of these plans. The first is the one reported.")
    return Table("optima", tr("Local optima"), columns, note, highlight=[0])
