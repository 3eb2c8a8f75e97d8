"""A calendar's rounds: in words, as tables, and as events."""

from __future__ import annotations

import math
import uuid
from collections.abc import Iterator
from dataclasses import replace

from controlplan.language.messages import tr, translatable
from controlplan.language.wording import (
    capitalised,
    joined,
    listed,
    number,
    percent,
    sentences,
    with_unit,
)
from controlplan.report.document import Attachment, Bullets, Column, Item, Paragraph, Table
from controlplan.report.icalendar import Event, as_icalendar
from controlplan.report.pages.many_plans import values
from controlplan.report.sections.advice import advice
from controlplan.report.sections.work_orders import work_order_events
from controlplan.report.terms import Terms, label
from controlplan.results.schedule import Round, ScheduleRecord

_STRENGTHS = {
    1: translatable("at full strength ({level})"),
    3 / 4: translatable("at three-quarter strength ({level})"),
    2 / 3: translatable("at two-thirds strength ({level})"),
    1 / 2: translatable("at half strength ({level})"),
    1 / 3: translatable("at one-third strength ({level})"),
    1 / 4: translatable("at quarter strength ({level})"),
}
_EVENTS = uuid.UUID("5c0f6d0e-7f0b-4c59-9a53-0d1f4b7c2e61")
"""The namespace of the events' UIDs. Changing it would double every imported round."""


def _strength(entry: Round, terms: Terms) -> str:
    """at half strength (0.075); at 0.002 (40% of its maximum)."""
    control, level = terms.setting["controls"][entry["control"]], number(entry["level"], 6)
    if control["min"] != 0 or not control["max"]:
        return tr("at {level}", level=level)
    share = entry["level"] / control["max"]
    for named, words in _STRENGTHS.items():
        if math.isclose(share, named):
            return tr(words, level=level)
    return tr("at {level} ({share} of its maximum)", level=level, share=percent(share))


def _level(terms: Terms, name: str, level: float) -> str:
    return terms.level(name, level) if terms.programme(name) else number(level, 6)


def _length(entry: Round, terms: Terms) -> str:
    return terms.calendar.duration(entry["end"] - entry["start"])


def _of_controls(data: ScheduleRecord) -> dict[str, list[Round]]:
    """A programme's rounds are told by its work orders, in whole units and with their workers."""
    terms, rounds = Terms.of(data), dict[str, list[Round]]()
    for each in data["rounds"]:
        if not terms.programme(each["control"]):
            rounds.setdefault(each["control"], []).append(each)
    return rounds


def rounds_advice(data: ScheduleRecord) -> Bullets:
    """The usual advice, with every round in place of a control's phases."""
    terms, usual = Terms.of(data), advice(data)
    lines = {
        capitalised(label(name)): [
            tr(
                "{span}: {strength}, for {time}",
                span=capitalised(terms.calendar.span(each["start"], each["end"])),
                strength=_strength(each, terms),
                time=_length(each, terms),
            )
            for each in rounds
        ]
        for name, rounds in _of_controls(data).items()
    }
    items = [
        replace(item, lines=lines.get(item.label, item.lines)) if isinstance(item, Item) else item
        for item in usual.items
    ]
    return replace(usual, items=items)


def rounds_table(data: ScheduleRecord) -> Table:
    rounds, terms = data["rounds"], Terms.of(data)
    spends, charges = values(rounds, "spend"), values(rounds, "start_cost")
    spans = [terms.calendar.span(each["start"], each["end"]) for each in rounds]
    levels = Column(tr("Level"), values(rounds, "level"), digits=6)
    if terms.setting.get("programmes"):
        words = [_level(terms, each["control"], each["level"]) for each in rounds]
        levels = Column(tr("Level"), words, "text")
    columns = [
        Column(tr("Control"), [capitalised(label(each["control"])) for each in rounds], "text"),
        Column(tr("When"), spans, "text"),
        Column(tr("Length"), [_length(each, terms) for each in rounds], "text"),
        levels,
        terms.money_column(tr("Start cost"), charges, sum(charges)),
        terms.money_column(tr("Spend"), spends, sum(spends)),
    ]
    notes = [tr("Spend includes the start cost. A change of level within a run is no new start.")]
    if len(data["campaigns"]) < len(terms.setting["controls"]):
        notes.append(
            tr("Controls without campaign rules have no rounds: their levels are by period, below.")
        )
    return Table("round-costs", tr("Rounds"), columns, sentences(*notes))


def rounds_dataset(data: ScheduleRecord) -> Table:
    """`rounds.csv`: the JSON's own keys, with the first and last day where there are dates."""
    rounds, calendar = data["rounds"], Terms.of(data).calendar
    columns = [Column("control", values(rounds, "control"), "text")]
    columns.append(Column("level", values(rounds, "level")))
    if calendar.dated:
        last_days = [calendar.last_day(each["start"], each["end"]) for each in rounds]
        columns.append(
            Column("first_day", [calendar.day(each["start"]) for each in rounds], "date")
        )
        columns.append(Column("last_day", last_days, "date"))
    columns += [Column(key, values(rounds, key), digits=6) for key in ("start", "end")]
    columns.append(Column("periods", values(rounds, "periods"), "integer"))
    columns.append(Column("is_start", values(rounds, "is_start"), "flag"))
    columns += [Column(k, values(rounds, k), "amount", digits=5) for k in ("start_cost", "spend")]
    return Table("rounds", tr("Each round: one control at one level"), columns)


def rules_table(data: ScheduleRecord) -> Table:
    campaigns, terms = data["campaigns"], Terms.of(data)
    names = [capitalised(label(each["control"])) for each in campaigns]
    levels = [
        listed([_level(terms, each["control"], level) for level in each["levels"]], "or")
        for each in campaigns
    ]
    units = {"day": tr("days"), "week": tr("weeks"), "month": tr("months"), "year": tr("years")}
    unit = units.get(terms.calendar.period_unit) or tr("periods")
    columns = [
        Column(tr("Control"), names, "text"),
        Column(tr("Levels"), levels, "text"),
        Column(tr("Shortest run"), values(campaigns, "min_run"), "integer", unit),
        Column(tr("Shortest rest"), values(campaigns, "min_rest"), "integer", unit),
        Column(tr("Most starts"), values(campaigns, "max_starts"), "integer", missing=tr("any")),
        Column(tr("Starts used"), values(campaigns, "starts"), "integer"),
        terms.money_column(tr("Cost of a start"), values(campaigns, "start_cost")),
    ]
    note = tr("A run lasts from leaving idle to returning to it, and ends within the horizon.")
    return Table("rules", tr("Campaign rules"), columns, note)


def calendar_files(data: ScheduleRecord) -> tuple[list[Attachment], list[Paragraph]]:
    """`calendar.ics`, or else the reason why there is none."""
    calendar = Terms.of(data).calendar
    if not data["rounds"] and not data.get("work_orders"):
        reason = tr("There are no rounds, so there is no calendar.ics.")
    elif not data["setting"]["time"].get("start"):
        reason = tr(
            "The scenario has no start date, so the rounds have no dates and there is no "
            "calendar.ics. Add one, as in --set time.start=2027-01-04."
        )
    elif calendar.start is None or not calendar.dated:
        reason = tr("Whole days cannot tell these periods apart, so there is no calendar.ics.")
    else:
        events = sorted([*_events(data), *work_order_events(data)], key=lambda each: each.first)
        content = as_icalendar(data.get("name") or tr("Control plan"), events, calendar.start)
        return [Attachment("calendar.ics", content)], []
    return [], [Paragraph(reason, "note")]


def _events(data: ScheduleRecord) -> Iterator[Event]:
    """A control's first round keeps its UID from one result to the next, and so on."""
    terms, calendar = Terms.of(data), Terms.of(data).calendar
    remark = tr("illustrative prices") if terms.setting.get("illustrative") else ""
    for name, rounds in _of_controls(data).items():
        meaning = terms.described(name).rstrip(".")
        for count, each in enumerate(rounds, 1):
            cost = terms.money(each["spend"])
            if each["start_cost"]:
                cost = tr(
                    "{spend}, with {sum} to start", spend=cost, sum=terms.money(each["start_cost"])
                )
            lines = [
                data["name"],
                tr(
                    "Round {number} of {all}, for {time}.",
                    number=count,
                    all=len(rounds),
                    time=_length(each, terms),
                ),
                meaning and tr("The level is: {meaning}.", meaning=meaning),
                tr("Spend: {spend}.", spend=with_unit(cost, remark)),
            ]
            yield Event(
                str(uuid.uuid5(_EVENTS, ascii((data["name"], str(calendar.start), name, count)))),
                calendar.day(each["start"]),
                calendar.last_day(each["start"], each["end"]),
                joined([capitalised(label(name)), _strength(each, terms)], " "),
                joined(lines, "\n"),
            )
