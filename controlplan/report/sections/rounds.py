"""A calendar's rounds: in words, as tables, and as events."""

from __future__ import annotations

import math
import uuid
from dataclasses import replace

from controlplan.language.wording import capitalised, listed, number, percent
from controlplan.report import colours
from controlplan.report.dates import Calendar
from controlplan.report.document import Attachment, Bullets, Column, Data, Item, Paragraph, Table
from controlplan.report.icalendar import Event, as_icalendar
from controlplan.report.sections.plan import advice
from controlplan.report.terms import Terms

_STRENGTHS = {1: "full", 3 / 4: "three-quarter", 2 / 3: "two-thirds", 1 / 2: "half"}
_STRENGTHS |= {1 / 3: "one-third", 1 / 4: "quarter"}
_EVENTS = uuid.UUID("5c0f6d0e-7f0b-4c59-9a53-0d1f4b7c2e61")
"""The namespace of the events' UIDs. Changing it would double every imported round."""


def _strength(entry: Data, data: Data) -> str:
    """at half strength (0.075); at 0.002 (40% of its maximum)."""
    control, level = data["setting"]["controls"][entry["control"]], number(entry["level"], 6)
    if control["min"] != 0 or not control["max"]:
        return f"at {level}"
    share = entry["level"] / control["max"]
    for named, words in _STRENGTHS.items():
        if math.isclose(share, named):
            return f"at {words} strength ({level})"
    return f"at {level} ({percent(share)} of its maximum)"


def _length(entry: Data, calendar: Calendar) -> str:
    return calendar.duration(entry["end"] - entry["start"])


def rounds_advice(data: Data) -> Bullets:
    """Every round of the controls with rules, and the usual phases of the others."""
    calendar, controls = Calendar.of(data), data["setting"]["controls"]
    colour, usual = colours.of_controls(controls), advice(data)
    items = {item.label: item for item in usual.items if isinstance(item, Item)}
    for name in controls:
        lines = [
            f"{capitalised(calendar.span(each['start'], each['end']))}: "
            f"{_strength(each, data)}, for {_length(each, calendar)}"
            for each in data["rounds"]
            if each["control"] == name
        ]
        if lines:
            label = capitalised(name)
            items[label] = Item(label, lines, colour[name], items[label].note)
    return replace(usual, items=list(items.values()))


def rounds_table(data: Data) -> Table:
    rounds, calendar, terms = data["rounds"], Calendar.of(data), Terms.of(data)
    starts, ends, spends, charges = (
        [each[key] for each in rounds] for key in ("start", "end", "spend", "start_cost")
    )
    columns = [
        Column("Control", [capitalised(each["control"]) for each in rounds], "text"),
        Column("When", list(map(calendar.span, starts, ends)), "text"),
        Column("Length", [_length(each, calendar) for each in rounds], "text"),
        Column("Level", [each["level"] for each in rounds], digits=6),
        terms.money_column("Start cost", charges, sum(charges)),
        terms.money_column("Spend", spends, sum(spends)),
    ]
    note = "Spend includes the start cost. A change of level within a run is no new start."
    if len(data["campaigns"]) < len(data["setting"]["controls"]):
        note += (
            " Controls without campaign rules have no rounds: their levels are by period, below."
        )
    return Table("round-costs", "Rounds", columns, note)


def rounds_dataset(data: Data) -> Table:
    """`rounds.csv`: the JSON's own keys, with the first and last day where there are dates."""
    rounds, calendar = data["rounds"], Calendar.of(data)

    def values(key: str) -> list:
        return [each[key] for each in rounds]

    columns = [Column("control", values("control"), "text"), Column("level", values("level"))]
    if calendar.dated:
        last_days = list(map(calendar.last_day, values("start"), values("end")))
        columns.append(Column("first_day", list(map(calendar.day, values("start"))), "date"))
        columns.append(Column("last_day", last_days, "date"))
    columns += [Column(key, values(key), digits=6) for key in ("start", "end")]
    columns.append(Column("periods", values("periods"), "integer"))
    columns.append(Column("is_start", values("is_start"), "flag"))
    columns += [Column(key, values(key), "amount", digits=5) for key in ("start_cost", "spend")]
    return Table("rounds", "Each round: one control at one level", columns)


def rules_table(data: Data) -> Table:
    campaigns, unit = data["campaigns"], f"{Calendar.of(data).period_name}s"

    def values(key: str) -> list:
        return [each[key] for each in campaigns]

    levels = [listed([number(level, 6) for level in each], "or") for each in values("levels")]
    columns = [
        Column("Control", list(map(capitalised, values("control"))), "text"),
        Column("Levels", levels, "text"),
        Column("Shortest run", values("min_run"), "integer", unit),
        Column("Shortest rest", values("min_rest"), "integer", unit),
        Column("Most starts", values("max_starts"), "integer", missing="any"),
        Column("Starts used", values("starts"), "integer"),
        Terms.of(data).money_column("Cost of a start", values("start_cost")),
    ]
    note = "A run lasts from leaving idle to returning to it, and ends within the horizon."
    return Table("rules", "Campaign rules", columns, note)


def calendar_files(data: Data) -> tuple[list[Attachment], list[Paragraph]]:
    """`calendar.ics`, or else the reason why there is none."""
    calendar, rounds = Calendar.of(data), data["rounds"]
    if not rounds:
        reason = "There are no rounds, so there is no calendar.ics."
    elif not data["setting"]["time"].get("start"):
        reason = (
            "The scenario has no start date, so the rounds have no dates and there is no "
            "calendar.ics. Add one, as in --set time.start=2027-01-04."
        )
    elif calendar.start is None or not calendar.dated:
        reason = "Whole days cannot tell these periods apart, so there is no calendar.ics."
    else:
        name = data.get("name") or "Control plan"
        content = as_icalendar(name, _events(data, calendar), calendar.start)
        return [Attachment("calendar.ics", content)], []
    return [], [Paragraph(reason, "note")]


def _events(data: Data, calendar: Calendar) -> list[Event]:
    """A control's first round keeps its UID from one result to the next, and so on."""
    terms, events = Terms.of(data), []
    for name in data["setting"]["controls"]:
        own = [each for each in data["rounds"] if each["control"] == name]
        for count, each in enumerate(own, 1):
            cost = f"Spend: {terms.money(each['spend'])}"
            cost += f", with {terms.money(each['start_cost'])} to start" * bool(each["start_cost"])
            lines = [
                data.get("name"),
                f"Round {count} of {len(own)}, for {_length(each, calendar)}.",
                terms.described(name) and f"The level is: {terms.described(name).rstrip('.')}.",
                f"{cost}{' (illustrative prices)' * bool(terms.setting.get('illustrative'))}.",
            ]
            events.append(
                Event(
                    str(
                        uuid.uuid5(
                            _EVENTS, ascii((data.get("name"), str(calendar.start), name, count))
                        )
                    ),
                    calendar.day(each["start"]),
                    calendar.last_day(each["start"], each["end"]),
                    f"{capitalised(name)} {_strength(each, data)}",
                    "\n".join(filter(None, lines)),
                )
            )
    return sorted(events, key=lambda event: event.first)
