"""The first screen of a planned result: the answer in a few sentences and figures."""

from __future__ import annotations

from controlplan.language.messages import ntr, tr
from controlplan.language.wording import capitalised, joined, listed, percent, sentences
from controlplan.report.ahead import ahead
from controlplan.report.document import Headline, Headlines, Paragraph
from controlplan.report.records import Compared, Simulated, optional, row_of
from controlplan.report.sections.lasting import (
    lasting_of,
    outlook_words,
    outlooks,
    postponed_headline,
)
from controlplan.report.terms import Terms, label
from controlplan.report.work import Work, by_bare_name, by_place
from controlplan.results.optimize import Alternative

_SAME = 1e-4  # Objectives are good to this share, so a smaller difference is none.
_AS_GOOD = 0.01
_MOST_NAMES = 5


def lead(data: Compared) -> Paragraph:
    """What to do, what it costs, and what it averts or only postpones."""
    data = ahead(data)
    work = Work(data)
    if not work.levels:
        words = tr("This scenario has no controls, so there is nothing to choose.")
    elif not work.used:
        words = _no_action(data, work)
    else:
        words = sentences(_as_good(data), _action(data, work), _effect(data))
    return Paragraph(words, "lead")


def _idle(data: Compared) -> Alternative:
    idle = row_of(data, "no action")
    if idle is None:
        raise KeyError("no action")
    return idle


def _no_action(data: Compared, work: Work) -> str:
    terms = work.terms
    floors = any(control["idle"] for control in terms.setting["controls"].values())
    action = tr("Keep every control idle") if floors else tr("Use none of the controls")
    if work.past:
        action = joined([action, terms.calendar.since(work.edges[work.past])], " ")
    if data["check"].get("limits"):
        return tr(
            "{action}: no plan was found that lowers the {objective} within the limits.",
            action=action,
            objective=terms.objective,
        )
    return tr(
        "{action}: no plan was found that lowers the {objective}.",
        action=action,
        objective=terms.objective,
    )


def _is_no_action_as_good(data: Compared) -> bool:
    idle = _idle(data)
    is_near = idle["objective"] - data["objective"] <= _AS_GOOD * abs(idle["objective"])
    return data.get("no_action_as_good", idle["feasible"] and is_near)


def advice_title(data: Compared) -> str:
    is_optional = _is_no_action_as_good(ahead(data)) and Work(data).used
    return tr("If you act all the same") if is_optional else tr("What to do")


def _as_good(data: Compared) -> str:
    if not _is_no_action_as_good(data):
        return ""
    idle, objective = _idle(data)["objective"], Terms.of(data).objective
    if idle - data["objective"] <= _SAME * abs(idle):
        return tr("Doing nothing is as good as this plan, by its {objective}.", objective=objective)
    return tr(
        "Doing nothing is about as good: the plan lowers the {objective} by only {share}.",
        objective=objective,
        share=percent((idle - data["objective"]) / abs(idle)),
    )


def _action(data: Compared, work: Work) -> str:
    terms, used = work.terms, by_bare_name(work.used)
    names = listed(map(label, used))
    if len(used) > _MOST_NAMES:
        names = ntr("{count} control", "{count} controls", len(used))
    when = terms.calendar.during(*work.active(work.used))
    if places := terms.setting.get("places"):
        acting = list(by_place(work.used))
        where = tr("in {acting:,d} of the {count:,d} places", acting=len(acting), count=len(places))
        if len(acting) <= 3:
            where = tr("in {places}", places=listed(acting))
        elif len(acting) == len(places):
            where = tr("in all {count:,d} places", count=len(places))
        when = joined([where, when], " ")
    past = optional(data, "past_spend") or 0
    spend = terms.money(data["spend"] - past)
    if past:
        return tr(
            "The plan uses {names} {when}, for {spend} more. "
            "What follows sets it against stopping now.",
            names=names,
            when=when,
            spend=spend,
        )
    return tr("The plan uses {names} {when}, for {spend}.", names=names, when=when, spend=spend)


def _averted(data: Compared) -> tuple[float, float]:
    """What the plan averts within the run, and what no action would bring."""
    terms = Terms.of(data)
    expected = terms.outcome_of(_idle(data))
    averted = expected - terms.outcome_of(data)
    return (0 if abs(averted) <= 1e-6 * abs(expected) else averted), expected


def _effect(data: Compared) -> str:
    terms, (averted, expected) = Terms.of(data), _averted(data)
    if (lasting := lasting_of(data)) and (rebound := data["rebound"]):
        end = rebound["until"] if "expected" in lasting else data["trajectory"]["time"][-1]
        scale = _scale(Work(data), lasting.get("expected", expected), end)
        return sentences(outlook_words(terms, *outlooks(data)), scale)
    if averted == 0:
        return tr("It leaves the {outcome} as with no action.", outcome=terms.outcome)
    if averted < 0:
        return tr(
            "It raises the {outcome} by {amount} over no action.",
            outcome=terms.outcome,
            amount=terms.outcome_amount(-averted),
        )
    if not terms.count:
        before, after = terms.money(expected), terms.money(data["burden"])
        return tr(
            "It lowers the burden from {before} with no action to {after}.",
            before=before,
            after=after,
        )
    return tr(
        "Within the run it averts {averted} of the {expected} expected with no action. "
        "Whether they come back later is not known.",
        averted=terms.outcome_amount(averted),
        expected=terms.outcomes(expected),
    )


def _scale(work: Work, expected: float, end: float) -> str:
    calendar = work.terms.calendar
    return tr(
        "No action would bring {expected} {by_then}.",
        expected=work.terms.outcomes(expected),
        by_then=calendar.during(work.edges[work.past], end) if work.past else calendar.by(end),
    )


def headlines(data: Compared) -> Headlines:
    """Spend, what is averted and postponed, the objective, and the gain over constant levels."""
    data, work = ahead(data), Work(data)
    terms = work.terms
    averted, *postponed = _averted_headlines(data)
    items = [spend_headline(data, _price(data)), averted, *postponed]
    if terms.goal != "spend":
        idle = terms.objective_amount(_idle(data)["objective"])
        note = tr("{amount} with no action", amount=idle)
        if postponed or len(outlooks(data)) > 1:  # Or the gain would read as a saving.
            note = tr("{amount} with no action; leaves out what is postponed", amount=idle)
        elif terms.goal == "cost":
            note = tr("controls plus illness; {amount} with no action", amount=idle)
        value = terms.objective_amount(data["objective"])
        heading = capitalised(terms.objective)
        if work.past and not terms.minimizes_peak:
            heading = joined([heading, terms.calendar.since(work.edges[work.past])], " ")
        items.append(Headline(heading, value, note))
    if (constant := row_of(data, "best constant")) and data["setting"]["controls"]:
        items.append(_gain_headline(data, constant))
    return Headlines(items)


def _price(data: Compared) -> str:
    terms, seen = Terms.of(data), outlooks(data)
    price = seen[0].price if seen and terms.count else None
    if not price or price < 0:
        return ""
    return tr(
        "{price} per {one_outcome} that stays averted",
        price=terms.money(price),
        one_outcome=terms.one_outcome,
    )


def spend_headline(data: Simulated, remark: str = "") -> Headline:
    work = Work(data)
    terms, past = work.terms, optional(data, "past_spend") or 0
    if work.past:
        heading = tr("Spend {since}", since=terms.calendar.since(work.edges[work.past]))
        note = tr("after {spend} already spent", spend=terms.money(past))
        note = note if past else tr("nothing was spent before")
        return Headline(heading, terms.money(data["spend"] - past), joined([note, remark], "; "))
    note = tr("over {time}", time=terms.calendar.duration(work.edges[-1]))
    spend = data["spend"] if work.used or abs(data["spend"]) >= 0.005 else 0
    return Headline(
        tr("Spend on field work") if work.terms.is_field_work else tr("Spend on controls"),
        terms.money(spend),
        joined([note, remark], "; "),
    )


def _averted_headlines(data: Compared) -> list[Headline]:
    terms, (averted, expected) = Terms.of(data), _averted(data)
    note, postponed = "", []
    if seen := outlooks(data):
        averted, until = seen[0].averted, seen[0].until
        notes = [tr("still averted {by_then}", by_then=terms.calendar.by(until))]
        for other in seen[1:]:
            amount = terms.outcome_amount(other.averted)
            notes.append(joined([amount, terms.calendar.by(other.until)], " "))
        note = joined(notes, "; ")
        postponed = postponed_headline(terms, until, averted, seen[0].postponed)
    elif 0 < averted <= expected:
        left = terms.outcome_amount(terms.outcome_of(data))
        note = tr("{share} fewer, leaving {left}", share=percent(averted / expected), left=left)
    elif averted == 0:
        note = tr("of {amount} expected", amount=terms.outcome_amount(expected))
    if terms.count and len(seen) < 2 and (words := terms.described(terms.count)):
        note = joined([note, words], ". ")
    return [Headline(terms.averted_heading, terms.outcome_amount(averted), note), *postponed]


def _gain_headline(data: Compared, constant: Alternative) -> Headline:
    terms, heading = Terms.of(data), tr("Against constant levels")
    if not constant["feasible"]:
        note = tr("no constant levels were found that do")
        return Headline(heading, tr("Keeps the limits"), note)
    gain, size = constant["objective"] - data["objective"], abs(constant["objective"])
    if abs(gain) <= _SAME * size:
        return Headline(heading, tr("No gain"), tr("the best constant levels do as well"))
    amount = terms.objective_amount(abs(gain))
    by = percent(abs(gain) / size) if constant["objective"] > 0 else amount
    fields = {"objective": terms.objective, "amount": amount}
    if gain > 0:
        note = tr("{objective} {amount} lower than at the best constant levels", **fields)
        return Headline(heading, tr("{share} better", share=by), note)
    note = tr("{objective} {amount} higher than at the best constant levels", **fields)
    return Headline(heading, tr("{share} worse", share=by), note)
