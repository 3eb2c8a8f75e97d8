"""The first screen of a planned result: the answer in a few sentences and four figures."""

from __future__ import annotations

from controlplan.language.wording import capitalised, listed, percent
from controlplan.report.dates import Calendar
from controlplan.report.document import Data, Headline, Headlines, Paragraph
from controlplan.report.phases import phases_of
from controlplan.report.sections.comparison import plan_row, row_of
from controlplan.report.sections.plan import controls_in_use, edges, past_periods
from controlplan.report.terms import Terms

_SAME = 1e-4  # Objectives are good to this share, so a smaller difference is none.
_MOST_NAMES = 5


def lead(data: Data) -> Paragraph:
    """What to do, what it costs and what it averts."""
    terms, used = Terms.of(data), controls_in_use(data)
    if not data["setting"]["controls"]:
        return Paragraph("This scenario has no controls, so there is nothing to choose.", "lead")
    if not used:
        floors = any(control["idle"] for control in data["setting"]["controls"].values())
        action = "Keep every control idle" if floors else "Use none of the controls"
        if past_periods(data):
            action += f" from {_today(data)}"
        within = " within the limits" if data["check"].get("limits") else ""
        reason = f"no plan was found that lowers the {terms.objective}{within}"
        return Paragraph(f"{action}: {reason}.", "lead")
    names = listed(used) if len(used) <= _MOST_NAMES else f"{len(used)} controls"
    spend = terms.money(data["spend"] - (data.get("past_spend") or 0))
    if past_periods(data):
        cost = f"That costs {spend} more, and the whole response"
    else:
        cost = f"That costs {spend} and"
    return Paragraph(f"Use {names} {_when(data, used)}. {cost} {_effect(data)}.", "lead")


def _today(data: Data) -> str:
    return Calendar.of(data).moment(edges(data)[past_periods(data)])


def _when(data: Data, used: list[str]) -> str:
    past, times, calendar = past_periods(data), edges(data), Calendar.of(data)
    active = [
        phase
        for name in used
        for phase in phases_of(data["plan"][name][past:], data["setting"]["controls"][name])
        if phase.shape != "idle"
    ]
    start = times[past + min(phase.first for phase in active)]
    end = times[past + max(phase.stop for phase in active)]
    return calendar.during(start, end)


def _averted(data: Data) -> tuple[float, float]:
    """What the plan averts, and what no action would bring."""
    terms, idle = Terms.of(data), row_of(data, "no action")
    assert idle is not None
    expected = terms.outcome_of(idle)
    averted = expected - terms.outcome_of(data)
    return (0 if abs(averted) <= 1e-6 * abs(expected) else averted), expected


def _effect(data: Data) -> str:
    terms = Terms.of(data)
    averted, expected = _averted(data)
    if averted == 0:
        return f"leaves the {terms.outcome} as with no action"
    if averted < 0:
        return f"raises the {terms.outcome} by {terms.outcome_amount(-averted)} over no action"
    if not terms.setting.get("outcome"):
        after = terms.money(data["burden"])
        return f"lowers the burden from {terms.money(expected)} with no action to {after}"
    return (
        f"averts {terms.outcome_amount(averted)} of the {terms.outcome_amount(expected)} "
        f"{terms.outcome} expected with no action"
    )


def headlines(data: Data) -> Headlines:
    """Spend, what is averted, the objective, and the gain over the best constant programme."""
    terms, idle = Terms.of(data), row_of(data, "no action")
    items = [spend_headline(data), _averted_headline(data)]
    if terms.objective != "spend" and idle is not None:
        note = f"{terms.objective_amount(idle['objective'])} with no action"
        if terms.objective == "total cost":
            note = f"controls plus illness; {note}"
        label = capitalised(terms.objective)
        items.append(Headline(label, terms.objective_amount(data["objective"]), note))
    if (constant := row_of(data, "best constant")) and data["setting"]["controls"]:
        items.append(_gain_headline(data, constant))
    return Headlines(items)


def spend_headline(data: Data) -> Headline:
    terms = Terms.of(data)
    if past_periods(data):
        past = data.get("past_spend") or 0
        note = f"after {terms.money(past)} already spent" if past else "nothing was spent before"
        return Headline(f"Spend from {_today(data)}", terms.money(data["spend"] - past), note)
    note = f"over {Calendar.of(data).duration(data['setting']['time']['horizon'])}"
    rows = data.get("comparison")
    if rows and terms.setting.get("outcome") and _averted(data)[0] > 0:
        each = rows[plan_row(data)]["cost_per_averted"]
        note += f"; {terms.money(each)} per {terms.one_outcome} averted" if each else ""
    return Headline("Spend on controls", terms.money(data["spend"]), note)


def _averted_headline(data: Data) -> Headline:
    terms = Terms.of(data)
    averted, expected = _averted(data)
    notes = []
    if 0 < averted <= expected:
        left = terms.outcome_amount(terms.outcome_of(data))
        notes.append(f"{percent(averted / expected)} fewer, leaving {left}")
    elif averted == 0:
        notes.append(f"of {terms.outcome_amount(expected)} expected")
    if terms.setting.get("outcome") and (words := terms.described(terms.outcome)):
        notes.append(f"Counted: {words[0].lower() + words[1:] if words[:4] == 'New ' else words}")
    label = capitalised(f"{terms.outcome} averted")
    return Headline(label, terms.outcome_amount(averted), ". ".join(notes))


def _gain_headline(data: Data, constant: Data) -> Headline:
    terms, label = Terms.of(data), "Against constant levels"
    if not constant["feasible"]:
        return Headline(label, "Keeps the limits", "no constant programme was found that does")
    gain, size = constant["objective"] - data["objective"], abs(constant["objective"])
    if abs(gain) <= _SAME * size:
        return Headline(label, "No gain", "the best constant programme does as well")
    amount = terms.objective_amount(abs(gain))
    better, lower = ("better", "lower") if gain > 0 else ("worse", "higher")
    value = f"{percent(abs(gain) / size) if constant['objective'] > 0 else amount} {better}"
    note = f"{terms.objective} {amount} {lower} than under the best constant programme"
    return Headline(label, value, note)
