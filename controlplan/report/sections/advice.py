"""What to do and when: a few dated phases per control, in field units where it has them."""

from __future__ import annotations

from collections.abc import Mapping

from controlplan.language.messages import ntr, tr
from controlplan.language.wording import (
    capitalised,
    listed,
    number,
    percent,
    rounded,
    sentences,
    units,
)
from controlplan.report.document import Bullets, Item
from controlplan.report.phases import Phase, idle_words, phase_words, phases_of
from controlplan.report.records import HasLevels, optional
from controlplan.report.terms import Terms, label, name_and_place
from controlplan.report.work import Work, by_bare_name, by_place

_MOST_PLACES = 5


def advice(data: HasLevels, title: str = "") -> Bullets:
    """For the periods ahead. With places, an entry for each of those that do most."""
    work = Work(data)
    items = _by_place(work) if work.terms.setting.get("places") else _by_control(work)
    return Bullets([*items, *_unused(work)], title or tr("What to do"))


def _by_control(work: Work) -> list[Item]:
    items = []
    for name in sorted(work.used, key=lambda name: work.active([name])[0]):
        lines = _orders(work, name) if work.terms.programme(name) else _phases(work, name)
        items.append(Item(capitalised(label(name)), lines, work.colours[name], _note(work, name)))
    return items


def _unused(work: Work) -> list[Item]:
    items, used = [], by_bare_name(work.used)
    for bare, (name, *_) in by_bare_name(work.levels).items():
        if bare not in used:
            control = work.terms.setting["controls"][name]
            held = tr("Held {level}", level=idle_words(control))
            words = tr("Not used") if control["idle"] == 0 else held
            items.append(Item(capitalised(label(bare)), [words], work.colours[name]))
    return items


def _dated(work: Work, phase: Phase, words: str) -> str:
    span = work.terms.calendar.span(
        work.edges[work.past + phase.first], work.edges[work.past + phase.stop]
    )
    return tr("{label}: {text}", label=capitalised(span), text=words)


def _phases(work: Work, name: str) -> list[str]:
    control = work.terms.setting["controls"][name]
    phases = phases_of(work.levels[name][work.past :], control)
    return [_dated(work, phase, phase_words(phase, control)) for phase in phases]


def _orders(work: Work, name: str) -> list[str]:
    """Its bound is no number that a team knows, so no phase is "at its maximum"."""
    levels = work.levels[name][work.past :]
    phases = phases_of(levels, {"min": 0, "max": None, "idle": 0, "cost": ""}, touching=0)
    return [
        _dated(work, each, _work_words(work, name, each)) for each in phases if any(each.levels)
    ]


def _work_words(work: Work, name: str, phase: Phase) -> str:
    terms, levels = work.terms, phase.levels
    programme, pace = terms.programme(name), terms.calendar.pace[1]
    assert programme is not None
    low, high = min(levels), max(levels)
    if len(levels) == 1:
        done = work.units(name, work.past + phase.first, work.past + phase.stop)
        words = units(round(done), programme["unit"], 9)
    elif rounded(low * pace) == rounded(high * pace):
        words = terms.level(name, high)
    elif phase.shape == "steady":
        words = tr("about {work}", work=terms.level(name, sum(levels) / len(levels)))
    elif phase.shape in ("rising", "falling"):
        first, last = rounded(levels[0] * pace), terms.level(name, levels[-1])
        words = tr("from {first} to {work}", first=first, work=last)
    else:
        mean = terms.level(name, sum(levels) / len(levels))
        words = tr("{work} on average and {most} at most", work=mean, most=rounded(high * pace))
    crew = crew_words({key: each * high for key, each in programme["uses"].items()})
    if not crew:
        return words
    if high - low <= 0.1 * high:
        return tr("{work}, with {crew}", work=words, crew=crew)
    return tr("{work}, with up to {crew}", work=words, crew=crew)


def crew_words(resources: Mapping[str, float]) -> str:
    """20 workers and 0.5 trucks. Rounding up would make teams add up to more than there are."""
    return listed(
        units(round(amount), name, 9) if amount >= 5 else units(amount, name, 2)
        for name, amount in resources.items()
        if amount > 0
    )


def _note(work: Work, name: str) -> str:
    """A programme's totals; or what a control's levels measure, and their bounds."""
    terms, control = work.terms, work.terms.setting["controls"][name]
    if not (programme := terms.programme(name)):
        meaning = capitalised(terms.described(name)).rstrip(".")
        bounds = ""
        if control["min"] is not None and control["max"] is not None:
            low, high = number(control["min"], 4), number(control["max"], 4)
            bounds = tr("Allowed: {low} to {high}.", low=low, high=high)
        return sentences(meaning and f"{meaning}.", bounds)
    done = units(round(work.units(name, work.past)), programme["unit"])
    notes = [tr("In all {work}, for {spend}.", work=done, spend=terms.money(work.spend(name)))]
    if cover := (optional(work.data, "cover") or {}).get(name):
        notes.append(tr("Cover reaches {share}.", share=percent(max(cover[work.past :]))))
    return sentences(*notes)


def _by_place(work: Work) -> list[Item]:
    places = by_place(work.used)
    spends = {place: sum(map(work.spend, names)) for place, names in places.items()}
    ranked = sorted(places, key=lambda place: -spends[place])
    shown = ranked if len(ranked) <= _MOST_PLACES + 1 else ranked[:_MOST_PLACES]
    items = [
        Item(
            place,
            [_in_a_line(work, name) for name in places[place]],
            note=_spend_note(work.terms, spends[place], sum(spends.values())),
        )
        for place in shown
    ]
    if rest := ranked[len(shown) :]:
        note = _spend_note(work.terms, sum(spends[place] for place in rest), sum(spends.values()))
        others = ntr("{count} other place", "{count} other places", len(rest))
        items.append(Item(others, [tr("The report's tables have each place's work.")], note=note))
    if places and (idle := [p for p in work.terms.setting["places"] if p not in places]):
        many = ntr("{count} place", "{count} places", len(idle))
        items.append(Item(tr("No work"), [listed(idle) if len(idle) <= _MOST_PLACES else many]))
    return items


def _spend_note(terms: Terms, spend: float, total: float) -> str:
    if total <= 0:
        return ""
    return tr(
        "{spend}, {share} of the spend.", spend=terms.money(spend), share=percent(spend / total)
    )


def _in_a_line(work: Work, name: str) -> str:
    terms, levels = work.terms, work.levels[name][work.past :]
    subject, when = capitalised(label(name_and_place(name)[0])), work.active([name])
    if programme := terms.programme(name):
        amount = units(round(work.units(name, work.past)), programme["unit"])
        if crew := crew_words({key: each * max(levels) for key, each in programme["uses"].items()}):
            amount = tr("{work}, with up to {crew}", work=amount, crew=crew)
    else:
        amount = tr("up to {level}", level=number(max(levels, key=abs), 2))
    return tr("{name}, {span}: {work}", name=subject, span=terms.calendar.span(*when), work=amount)
