"""For the teams: whole units, workers and money by period, the cover they give, and their files."""

from __future__ import annotations

import uuid
from dataclasses import replace
from itertools import groupby

from controlplan.language.messages import tr
from controlplan.language.wording import (
    capitalised,
    joined,
    number,
    percent,
    sentences,
    unit_name,
    units,
    with_unit,
)
from controlplan.report.charts import Axis, Chart, Line, Mark, Panel, Rule, Steps
from controlplan.report.document import Attachment, Bullets, Column, Item, Part, Section, Table
from controlplan.report.icalendar import Event, as_icalendar
from controlplan.report.records import Simulated, optional
from controlplan.report.sections.advice import crew_words
from controlplan.report.sections.plan import past_marks, series_table
from controlplan.report.terms import Terms, label, name_and_place
from controlplan.report.work import Work, by_bare_name
from controlplan.results.plan import OrdersCheck, WorkOrder

_EVENTS = uuid.UUID("5f0d7c52-6f0b-4b53-9d53-3a6f1c0b7e21")
_LITTLE_ROOM = 0.8  # of the assumed effect


def work_order_sections(data: Simulated) -> list[Section]:
    """None without programmes."""
    work = Work(data)
    parts: list[Part] = [*_crew_chart(work), *_cover_chart(data, work)]
    if orders := _ahead(work):
        check = None if data["command"] == "simulate" else data.get("work_orders_check")
        table = orders_table(work.terms, orders, check)
        other = check["spend"] - (optional(data, "past_spend") or 0) if check else 0
        if (other := other - sum(order["spend"] for order in orders)) > 1e-4 * data["spend"]:
            words = tr(
                "Another {spend} goes on controls, or on starting rounds.",
                spend=work.terms.money(other),
            )
            table = replace(table, note=sentences(words, table.note))
        parts.insert(0, table)
    return [Section(tr("Work orders"), parts)] if parts else []


def _ahead(work: Work) -> list[WorkOrder]:
    return [order for order in work.orders if work.period_at(order["start"]) >= work.past]


def _unit(order: WorkOrder, terms: Terms) -> str:
    name, programmes = order["programme"], terms.setting["programmes"]
    return (programmes.get(f"{name}[{order['place']}]") or programmes[name])["unit"]


def _resources(orders: list[WorkOrder]) -> dict[str, list[float]]:
    names = dict.fromkeys(name for order in orders for name in order["resources"])
    return {name: [order["resources"].get(name, 0.0) for order in orders] for name in names}


def orders_table(terms: Terms, orders: list[WorkOrder], check: OrdersCheck | None = None) -> Table:
    """With places, each team finds its own rows together."""
    columns, period = [], terms.calendar.period
    if any(order["place"] for order in orders):
        orders = sorted(orders, key=lambda order: (order["place"], order["start"]))
        columns.append(Column(tr("Place"), [order["place"] for order in orders], "text"))
    starts, ends = [order["start"] for order in orders], [order["end"] for order in orders]
    spends = [order["spend"] for order in orders]
    columns += [
        *terms.calendar.period_columns(starts, ends, [round(t / period) + 1 for t in starts]),
        Column(tr("Programme"), [label(order["programme"]) for order in orders], "text"),
        Column(tr("Amount"), [order["units"] for order in orders], "integer"),
        Column(tr("Unit"), [unit_name(_unit(order, terms), many=True) for order in orders], "text"),
        *(
            Column(
                capitalised(unit_name(name, many=True)),
                [each or None for each in amounts],
                "amount",
            )
            for name, amounts in _resources(orders).items()
        ),
        terms.money_column(tr("Spend"), spends, sum(spends)),
    ]
    notes = [tr("Work goes to units that are not covered at the time.")]
    if _resources(orders):
        notes.append(
            tr(
                "Resources, such as workers, are in use on every day of the period, weekends too: "
                "{example} is one on all days and another on half of them.",
                example=number(1.5),
            )
        )
    if check:
        notes.append(
            tr(
                "Rounding to whole units changes the {objective} by {share}.",
                objective=terms.objective,
                share=percent(abs(check["excess"])),
            )
        )
    notes.append(
        tr("Put the work really done in a copy of work-orders.csv, and pass it with --plan.")
    )
    title = tr("Work by {period}", period=terms.calendar.period_name)
    return Table("orders", title, columns, sentences(*notes))


def _crew_chart(work: Work) -> list[Chart]:
    panels = []
    for name, amounts in _resources(work.orders).items():
        in_use = [0.0] * (len(work.edges) - 1)
        for order, amount in zip(work.orders, amounts, strict=True):
            in_use[work.period_at(order["start"])] += amount
        marks = [*past_marks(work.data), Steps(work.edges, in_use, filled=True)]
        if (available := work.terms.setting.get("resources", {}).get(name)) is not None:
            marks.append(Rule(y=available, label=tr("available")))
        if any(in_use):
            panels.append(Panel(marks, Axis(capitalised(unit_name(name, many=True)), low=0)))
    axis = work.terms.calendar.axis()
    return [Chart("resources", tr("Resources in use"), panels, axis)] if panels else []


def _cover_chart(data: Simulated, work: Work) -> list[Chart]:
    terms, cover = work.terms, data.get("cover") or {}
    lines: list[Mark] = []
    for bare, names in by_bare_name(cover).items():
        sizes = [terms.setting["programmes"][name]["target"] for name in names]
        shares = [
            sum(size * share for size, share in zip(sizes, now, strict=True)) / sum(sizes)
            for now in zip(*(cover[name] for name in names), strict=True)
        ]
        if max(shares) >= 5e-4:
            lines.append(
                Line(data["trajectory"]["time"], shares, label(bare), work.colours[names[0]])
            )
    if not lines:
        return []
    if terms.setting["time"].get("follow_up"):
        lines.append(Rule(x=work.edges[-1], label=tr("controls end"), dash="dashdot"))
    panel = Panel([*past_marks(data), *lines], Axis(tr("Cover"), low=0, high=1, percent=True))
    caption = tr(
        "Cover is the share of a programme's whole target on which its work is having effect."
    )
    return [Chart("cover", tr("Cover of each programme"), [panel], terms.calendar.axis(), caption)]


def break_even(data: Simulated) -> Bullets:
    """How much of each programme's assumed effect it needs, in order to pay."""
    work = Work(data)
    shares = (optional(data, "break_even") or {}).items()
    known = {name: share for name, share in shares if share is not None}
    items: list[Item] = []
    for bare, share in sorted(known.items(), key=lambda each: -each[1]):
        words = tr(
            "This pays only if it does at least {share} of what you assumed.", share=percent(share)
        )
        if share >= _LITTLE_ROOM:
            words = sentences(words, tr("That leaves little room for error."))
        colour = next(c for name, c in work.colours.items() if name_and_place(name)[0] == bare)
        items.append(Item(capitalised(label(bare)), [words], colour))
    if len(items) > 1:
        items[-1] = replace(
            items[-1], note=tr("Each figure takes the other programmes to work as assumed.")
        )
    if work.terms.goal == "burden" and any(map(work.terms.programme, work.used)):
        words = tr(
            "Set minimize to cost, to see how much of its effect each programme needs in order "
            "to pay."
        )
        return Bullets([words], tr("If the work does less than assumed"))
    return Bullets(items, tr("If the work does less than assumed"))


def work_order_datasets(data: Simulated) -> list[Table]:
    """`work-orders.csv`, which `--plan` reads back, and `cover.csv`."""
    work = Work(data)
    if not work.terms.setting.get("programmes") or "work_orders" not in data:
        return []
    cover = {"time": data["trajectory"]["time"], **data.get("cover", {})}
    return [
        orders_dataset(work.terms, work.orders),
        series_table("cover", tr("Cover of each programme"), cover, work.terms),
    ]


def orders_dataset(terms: Terms, orders: list[WorkOrder]) -> Table:
    """With dates only where they say exactly when each period is."""
    calendar = terms.calendar
    starts, ends = [order["start"] for order in orders], [order["end"] for order in orders]
    columns = [Column("start", starts, digits=6), Column("end", ends, digits=6)]
    if calendar.dated and all(map(calendar.starts_a_day, [*starts, *ends])):
        last_days = [calendar.last_day(*span) for span in zip(starts, ends, strict=True)]
        days = [calendar.day(time) for time in starts]
        columns = [Column("start", days, "date"), Column("end", last_days, "date")]
    columns += [
        Column("programme", [order["programme"] for order in orders], "text"),
        Column("place", [order["place"] for order in orders], "text", missing=""),
        Column("units", [order["units"] for order in orders], "integer"),
        Column("spend", [order["spend"] for order in orders], "amount"),
    ]
    taken = {column.heading for column in columns}
    columns += [
        Column(f"resources.{name}" if name in taken else name, amounts, "amount")
        for name, amounts in _resources(orders).items()
    ]
    return Table("work-orders", tr("Work orders, to fill in and read back"), columns)


def work_order_events(data: Simulated) -> list[Event]:
    """One for each programme and period, which lists any places. None without dates."""
    work = Work(data)
    terms, calendar, events = work.terms, work.terms.calendar, []
    if not calendar.dated:
        return []

    def key(order: WorkOrder) -> tuple[float, float, str]:
        return order["start"], order["end"], order["programme"]

    def amount(orders: list[WorkOrder]) -> str:
        done = units(sum(order["units"] for order in orders), _unit(orders[0], terms), 9)
        crew = crew_words({name: sum(each) for name, each in _resources(orders).items()})
        return tr("{work}, with {crew}", work=done, crew=crew) if crew else done

    for (start, end, name), group in groupby(sorted(_ahead(work), key=key), key):
        orders = list(group)
        spend = terms.money(sum(order["spend"] for order in orders))
        remark = tr("illustrative prices") if terms.setting.get("illustrative") else ""
        lines = [
            data["name"],
            *(f"{order['place']}: {amount([order])}" for order in orders if order["place"]),
            with_unit(tr("{label}: {text}", label=tr("Spend"), text=spend), remark),
        ]
        first = calendar.day(start)
        uid = uuid.uuid5(_EVENTS, ascii((data["name"], str(first), name)))
        summary = tr("{label}: {text}", label=capitalised(label(name)), text=amount(orders))
        last = calendar.last_day(start, end)
        events.append(Event(str(uid), first, last, summary, joined(lines, "\n")))
    return events


def work_order_calendar(data: Simulated) -> list[Attachment]:
    if not (events := work_order_events(data)):
        return []
    name = data["name"] or tr("Work orders")
    return [Attachment("calendar.ics", as_icalendar(name, events, events[0].first))]
