"""A plan by place: who acts when, where the money goes, and what planning together gains."""

from __future__ import annotations

import math
from collections.abc import Sequence

from controlplan.language.messages import tr
from controlplan.language.wording import capitalised, percent, sentences, unit_name, with_unit
from controlplan.report.ahead import sunk_objective
from controlplan.report.charts import Chart, Grid, Map, Panel
from controlplan.report.document import Bullets, Column, Item, Paragraph, Part, Section, Table
from controlplan.report.records import Simulated, optional
from controlplan.report.sections.lasting import NOTABLE
from controlplan.report.terms import Terms, label
from controlplan.report.work import Work, by_bare_name, by_place, summed
from controlplan.results.optimize import Sharing
from controlplan.results.plan import Place

_FEW = 8
_MOST_ROWS = 40
_MOST_PANELS = 6
_SAME = 1e-4
_OTHER_SPEND = 0.05


def place_sections(data: Simulated) -> list[Section]:
    """None without places."""
    if not data.get("places"):
        return []
    work = Work(data)
    ranked = sorted(data["places"], key=lambda place: (-place["spend"], -place["burden"]))
    parts: list[Part] = [*_who_acts_when(data, work, ranked), *_map(work.terms, ranked)]
    sections = [Section(tr("Place by place"), [*parts, _table(work, ranked)])]
    if rules := optional(data, "sharing"):
        gains: list[Part] = [Bullets([_gain(data, rule) for rule in rules]), *_sharing_note(data)]
        sections.append(Section(tr("What planning together gains"), gains, in_terminal=True))
        sections.append(Section("", [_sharing_table(data, rules)]))
    return sections


def _who_acts_when(data: Simulated, work: Work, ranked: list[Place]) -> list[Chart]:
    if not work.ever_used:
        return []
    terms, shown = work.terms, ranked[:_MOST_ROWS]
    caption = [tr("Darker is more, and blank is none. Those that spend most come first.")]
    if len(ranked) <= _FEW:
        used = list(by_bare_name(work.ever_used))[:_MOST_PANELS]
        panels = [_control_panel(work, bare, [place["name"] for place in shown]) for bare in used]
    else:
        panels = [_spend_panel(data, work, shown)]
    if len(shown) < len(ranked):
        spent = sum(place["spend"] for place in shown) / (data["spend"] or 1)
        caption.append(
            tr(
                "These {shown:,d} of the {count:,d} places take {share} of the spend.",
                shown=len(shown),
                count=len(ranked),
                share=percent(min(spent, 1)),
            )
        )
    axis = terms.calendar.axis()
    return [Chart("places", tr("Who acts when"), panels, axis, sentences(*caption))]


def _control_panel(work: Work, bare: str, places: list[str]) -> Panel:
    terms, names = work.terms, [f"{bare}[{place}]" for place in places]
    scale, span = tr("Level"), 1.0
    if programme := terms.programme(names[0]):
        each, span = terms.calendar.pace
        unit = capitalised(unit_name(programme["unit"], many=True))
        scale = tr("{amount} per {time}", amount=unit, time=each)
    rows = [
        [level * span if name in work.ever_used else 0 for level in work.levels[name]]
        for name in names
    ]
    grid = Grid(places, work.edges, rows, scale, work.colours[names[0]])
    return Panel([grid], title=capitalised(label(bare)))


def _spend_panel(data: Simulated, work: Work, places: list[Place]) -> Panel:
    """Per resident where that is known, or the largest place would hide the rest."""
    terms, controls = work.terms, by_place(work.levels)
    each, span = terms.calendar.pace
    is_per_head = all(place["population"] for place in places)
    rows = []
    for place in places:
        spends = summed(data["periods"]["spend_by_control"][n] for n in controls[place["name"]])
        size = (place["population"] or 1) / 1000 if is_per_head else 1
        periods = zip(spends, work.edges, work.edges[1:], strict=False)
        rows.append([spend * span / (end - start) / size for spend, start, end in periods])
    scale = tr("{amount} per {time}", amount=tr("Spend"), time=each)
    if is_per_head:
        scale = tr("Spend per {time} and 1,000 residents", time=each)
    names = [place["name"] for place in places]
    return Panel([Grid(names, work.edges, rows, with_unit(scale, terms.currency))])


def _map(terms: Terms, ranked: list[Place]) -> list[Chart]:
    points = {
        place["name"]: (place["longitude"], place["latitude"])
        for place in ranked
        if place["longitude"] is not None and place["latitude"] is not None
    }
    if len(set(points.values())) < 2:
        return []
    places = [place for place in ranked if place["name"] in points]
    journeys = sorted(terms.setting.get("travel", ()), key=lambda each: -each["share"])
    links = [
        (points[each["home"]], points[each["visited"]])
        for each in journeys
        if each["home"] in points and each["visited"] in points
    ][: 2 * len(points)]
    is_per_head = all(place["population"] for place in places)
    has_spend = any(place["spend"] > 0 for place in places)
    scale = tr("Spend") if has_spend else tr("Burden")
    values = [place["spend"] if has_spend else place["burden"] for place in places]
    sizes = [(place["population"] or 1) if is_per_head else 1 for place in places]
    caption = [tr("North is up.")]
    if is_per_head:
        scale = tr("{amount} per resident", amount=scale)
        values = [value / size for value, size in zip(values, sizes, strict=True)]
        caption.append(tr("A larger circle is a larger population."))
    if links:
        caption.append(tr("Lines join the places with most travel between them."))
    if len(places) < len(ranked):
        caption.append(tr("Places without coordinates are left out."))
    scale = with_unit(scale, terms.currency)
    mark = Map(list(points), list(points.values()), sizes, values, scale, links)
    return [Chart("map", tr("The places on a map"), [Panel([mark])], caption=sentences(*caption))]


def _table(work: Work, places: list[Place]) -> Table:
    terms, used = work.terms, by_place(work.used)
    starts = [work.active(used[p["name"]])[0] if p["name"] in used else None for p in places]

    def summing(heading: str, values: Sequence[float], unit: str = "") -> Column:
        return Column(heading, values, "amount", unit, total=math.fsum(values))

    columns = [Column(tr("Place"), [place["name"] for place in places], "text")]
    if all(place["population"] for place in places):
        columns.append(summing(tr("Population"), [place["population"] or 0 for place in places]))
    columns += [
        terms.calendar.column(tr("Work starts"), starts),
        summing(tr("Spend"), [place["spend"] for place in places], terms.currency),
        summing(tr("Burden"), [place["burden"] for place in places], terms.currency),
    ]
    if count := terms.count:
        columns.append(summing(capitalised(label(count)), [p["counts"][count] for p in places]))
    note = ""
    if all("averted" in place for place in places):
        averted = [place["averted"] for place in places]
        columns.append(summing(_within_run(terms), averted, terms.outcome_unit))
        note = tr("Work in one place also protects those that its people visit.")
    return Table("places", tr("Spend and outcomes by place"), columns, note)


def _within_run(terms: Terms) -> str:
    return capitalised(tr("{outcome} averted or postponed", outcome=terms.outcome))


def _rule_name(rule: Sharing) -> str:
    return {
        "population": tr("sharing by population"),
        "cases": tr("sharing by cases"),
        "alone": tr("planning each place alone"),
    }[rule["rule"]]


def _gain(data: Simulated, rule: Sharing) -> Item:
    terms, size = Terms.of(data), abs(rule["objective"] - sunk_objective(data))
    if not rule["feasible"]:
        words = tr("It breaks a limit that the joint plan keeps.")
    elif rule["excess"] <= _SAME * size:
        words = tr("It does as well as the joint plan.")
    else:
        words = tr(
            "The joint plan's {objective} is {amount} lower ({share}).",
            objective=terms.objective,
            amount=terms.objective_amount(rule["excess"]),
            share=percent(rule["excess"] / size if size else None),
        )
    if abs(rule["spend"] - data["spend"]) > _OTHER_SPEND * abs(data["spend"]):
        spends = {"own": terms.money(rule["spend"]), "joint": terms.money(data["spend"])}
        words = sentences(words, tr("This way spends {own}, against {joint}.", **spends))
    return Item(capitalised(_rule_name(rule)), [words])


def _sharing_note(data: Simulated) -> list[Paragraph]:
    rebound = optional(data, "rebound")
    if not rebound or rebound["share"] < NOTABLE:
        return []
    return [
        Paragraph(
            tr("These gains stop where the run ends, before the postponed come back."), "note"
        )
    ]


def _sharing_table(data: Simulated, rules: list[Sharing]) -> Table:
    terms, unit = Terms.of(data), Terms.of(data).objective_unit
    objectives = [data["objective"], *(rule["objective"] for rule in rules)]
    columns = [
        Column(tr("Alternative"), [tr("the joint plan"), *map(_rule_name, rules)], "text"),
        terms.money_column(tr("Spend"), [data["spend"], *(rule["spend"] for rule in rules)]),
        Column(capitalised(terms.objective), objectives, "amount", unit, 4),
        Column(tr("Worse by"), [None, *(rule["excess"] for rule in rules)], "amount", unit, 4),
        Column(tr("Keeps the limits"), [data["feasible"], *(r["feasible"] for r in rules)], "flag"),
    ]
    note = tr(
        "Each is judged on the same linked places, with people travelling between them. Sharing "
        "by population or by cases keeps the joint plan's timing, and moves only its money. "
        "A place that plans alone expects no infection from the others."
    )
    return Table("sharing", tr("The joint plan beside simpler rules"), columns, note, [0])
