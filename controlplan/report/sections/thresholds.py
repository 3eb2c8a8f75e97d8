"""R0 in both its meanings, and the levels that bring it to 1 beside the published ones."""

from __future__ import annotations

import math

from controlplan.language.messages import tr, translated
from controlplan.language.wording import (
    capitalised,
    duration,
    listed,
    number,
    percent,
    sentences,
    units,
)
from controlplan.report import colours
from controlplan.report.charts import Axis, Chart, Line, Panel, Rule
from controlplan.report.dates import Calendar, HasSetting
from controlplan.report.document import Bullets, Column, Item, Paragraph, Part, Section, Table
from controlplan.report.records import row_of
from controlplan.report.sections.advice import crew_words
from controlplan.report.terms import Outcome, Terms, label
from controlplan.report.work import by_bare_name
from controlplan.results.plan import Reproduction
from controlplan.results.thresholds import Levels, Season, ThresholdLevel, Thresholds, ThresholdWork

_FAR = 10  # times the maximum


class HasThresholds(HasSetting, Reproduction, Thresholds):
    pass


def reproduction_words(data: Reproduction) -> str:
    """R0 with controls idle, named in both meanings where they differ."""
    value, human = data["R0"], data.get("R0_human_to_human")
    if value is None or human is None or math.isclose(human, value, rel_tol=1e-6):
        return tr("With controls idle, R0 is {value}.", value=number(value))
    return tr(
        "With controls idle, R0 is {value}, counting person to mosquito as one generation. "
        "From person to person, as field studies count it, it is {human}.",
        value=number(value),
        human=number(human),
    )


def season_words(data: HasSetting, season: Season) -> str:
    return tr(
        "With controls idle, R0 runs from {low} to {high} over the time planned, and is highest "
        "{when}.",
        low=number(min(each for each in season["course"] if each is not None)),
        high=number(season["R0"]),
        when=Calendar.of(data).at(season["highest_at"]),
    )


def threshold_sections(data: HasThresholds, no_action: Outcome | None = None) -> list[Section]:
    """Each control's threshold, which the terminal also shows; then the table. None without R0.

    They are those of the worst season, since a level that suits another may be far too low.
    """
    season, terms = data.get("season"), Terms.of(data)
    shown = season or data
    if (value := shown.get("R0")) is None:
        return []
    words, rows = reproduction_words(shown), shown.get("threshold_levels") or []
    if season:
        words = sentences(season_words(data, season), tr("What follows is for that season."))
    parts: list[Part] = []
    if value <= 1:
        rest = tr("That is not above 1, so no control is needed for transmission to die out.")
        words = sentences(season_words(data, season) if season else words, rest)
    elif items := _items(terms, shown, no_action or row_of(data, "no action")):
        words = sentences(words, tr("To bring it to 1 in the long run, with one control alone:"))
        verdict = _verdict(rows)
        whose = verdict and tr("That paper is the model's source.")
        parts = [Bullets(items), Paragraph(sentences(verdict, whose))]
    details: list[Part] = [_season_chart(terms, season)] if season else []
    if rows:
        statements = [translated(row["statement"]) for row in rows if row.get("statement")]
        details += [_table(terms, rows), Bullets(statements, tr("What the model's source says"))]
    first = Section(
        tr("What would stop transmission"), [Paragraph(words), *parts], in_terminal=True
    )
    return [first, Section("", details)] if details else [first]


def _season_chart(terms: Terms, season: Season) -> Chart:
    line = Line(season["time"], season["course"], colour=colours.PLAN)
    return Chart(
        "seasons",
        tr("R0 over time, with controls idle"),
        [Panel([line, Rule(y=1)], Axis("R0", low=0))],
        terms.calendar.axis(),
        tr("Each R0 is what it would be if that moment's season stayed."),
    )


def _items(terms: Terms, data: Levels, idle: Outcome | None) -> list[Item]:
    rows, items = data.get("threshold_levels") or [], []
    colour = colours.of_controls(terms.setting["controls"])
    for name, level in (data.get("thresholds") or {}).items():
        ours = [row for row in rows if row["control"] == name]
        own = next((row for row in ours if row["origin"] == "scenario"), None)
        programme = terms.programme(_columns(terms, name)[0])
        if programme and own and (work := own.get("work")):
            lines = _field_words(terms, work, programme["unit"])
        elif level is not None:
            lines = [
                sentences(tr("Hold it at {level}.", level=number(level)), _effect(terms, own, idle))
            ]
        elif own and own["level"] is not None:
            lines = [tr("It would take {level}, more than is allowed.", level=number(own["level"]))]
        else:
            lines = [tr("No allowed level does it.")]
        lines += [_published(terms, row) for row in ours if row["origin"] == "published"]
        items.append(Item(capitalised(label(name)), lines, colour.get(_columns(terms, name)[0])))
    return items


def _columns(terms: Terms, name: str) -> list[str]:
    """A bare name is held in every place."""
    return by_bare_name(terms.setting["controls"]).get(name, [name])


def _field_words(terms: Terms, work: ThresholdWork, unit: str) -> list[str]:
    """The cover, the work and the money; then whatever stands in the way."""
    cover, reachable = percent(work["cover"]), percent(work["reachable"])
    if work["obstacle"] in ("no cover", "reach"):
        words = tr(
            "No reachable cover does it: at the most, {share}, R0 is still {value}.",
            share=reachable,
            value=number(work["R0_at_most_cover"]),
        )
        needed = "" if work["cover"] is None else tr("It would take {share}.", share=cover)
        return [sentences(words, needed)]
    if work["lasts"]:
        once, spend = units(work["units_once"] or 0, unit), terms.money(work["spend_once"])
        words = tr("Cover {share}: {work}, once, for {spend}.", share=cover, work=once, spend=spend)
        if wait := work["time_needed"]:
            wait_words = duration(float(f"{wait:.3g}"), terms.calendar.unit)
            words = sentences(words, tr("It takes {time} to have full effect.", time=wait_words))
    else:
        weekly = tr("{work} a week", work=units(work["units_per_week"] or 0, unit))
        if crew := crew_words(work["resources"]):
            weekly = tr("{work}, with {crew}", work=weekly, crew=crew)
        words = tr(
            "Keep {share} covered: {work}, for {spend} a year.",
            share=cover,
            work=weekly,
            spend=terms.money(work["spend_per_year"]),
        )
    if work["obstacle"] == "capacity":
        return [words, tr("That is more than the programme's capacity.")]
    if name := work["resource"]:
        crew = units(terms.setting["resources"][name], name)
        return [words, tr("That is out of reach with only {crew}.", crew=crew)]
    return [words]


def _effect(terms: Terms, row: ThresholdLevel | None, idle: Outcome | None) -> str:
    """What the threshold level does for this outbreak, which may be next to nothing."""
    expected = terms.outcome_of(idle) if idle else 0
    if row is None or row["averted"] is None or not 0 <= row["averted"] < expected:
        return ""
    return tr(
        "Within the run, that averts or postpones {share} of the {outcome}.",
        share=percent(row["averted"] / expected),
        outcome=terms.outcome,
    )


def _is_far_outside(terms: Terms, row: ThresholdLevel) -> bool:
    control = terms.setting["controls"].get(_columns(terms, row["control"])[0])
    top = control["max"] if control else None
    is_far = top is not None and (row["level"] or 0) > _FAR * abs(top)
    return row.get("far_outside", row["origin"] == "published" and is_far)


def _published(terms: Terms, row: ThresholdLevel) -> str:
    level = number(row["level"])
    if _is_far_outside(terms, row):
        return tr("The paper's {level} is far outside what is allowed here.", level=level)
    value = number(row["R0"])
    if row["within_bounds"]:
        return tr("The paper's {level} gives an R0 of {value}.", level=level, value=value)
    return tr(
        "The paper's {level} gives an R0 of {value}, but is not allowed here.",
        level=level,
        value=value,
    )


def _verdict(rows: list[ThresholdLevel]) -> str:
    """One line on whether the published thresholds hold here."""
    published = [row for row in rows if row["origin"] == "published"]
    if not published:
        return ""
    if failing := [label(row["control"]) for row in published if row["ends_transmission"] is False]:
        return tr(
            "The paper's thresholds do not all hold here: R0 stays above 1 with {names}.",
            names=listed(failing),
        )
    if any(row["ends_transmission"] is None for row in published):
        return tr("Not all of the paper's thresholds can be judged here.")
    if not any(row["within_bounds"] for row in published):
        return tr("The paper's levels would end transmission here, but none is within reach.")
    return tr("The paper's levels would end transmission here too.")


def _table(terms: Terms, rows: list[ThresholdLevel]) -> Table:
    order = {name: at for at, name in enumerate(by_bare_name(terms.setting["controls"]))}
    rows = sorted(rows, key=lambda row: order.get(row["control"], len(order)))

    priced = [None if _is_far_outside(terms, row) else row for row in rows]

    origins = {"published": tr("published"), "scenario": tr("computed")}
    heading = capitalised(tr("{outcome} averted or postponed", outcome=terms.outcome))
    columns = [
        Column(tr("Control"), [label(row["control"]) for row in rows], "text"),
        Column(tr("Threshold"), [origins[row["origin"]] for row in rows], "text"),
        Column(tr("Level"), [row["level"] for row in rows]),
        Column(tr("Within bounds"), [row["within_bounds"] for row in rows], "flag"),
        Column("R0", [row["R0"] for row in rows]),
        Column(tr("Ends transmission"), [row["ends_transmission"] for row in rows], "flag"),
        terms.calendar.column(
            tr("R_e at most 1 from"), [row["controlled_from"] if row else None for row in priced]
        ),
        terms.money_column(tr("Spend"), [row["spend"] if row else None for row in priced]),
        Column(
            heading, [row and row["averted"] for row in priced], "amount", key=terms.averted_heading
        ),
    ]
    notes = [
        tr(
            "A computed threshold is the level at which R0 is 1 in this scenario. "
            "Each level is held from the start, with the other controls idle. R0 at most 1 ends "
            "transmission in the long run, which may be decades away. R_e says when spread slows "
            "in this outbreak, whether through the control or because few are left to infect."
        )
    ]
    if any(works := [row.get("work") for row in rows]):
        columns.insert(3, Column(tr("Cover"), [w and w["cover"] for w in works], "percent"))
        unit = terms.calendar.unit_name
        notes.append(tr("A programme's level is its units of work per {time}.", time=unit))
    if any(_is_far_outside(terms, row) for row in rows):
        notes.append(tr("A published level far outside the bounds is not priced."))
    title = tr("This scenario's thresholds")
    if any(row["origin"] == "published" for row in rows):
        title = tr("This scenario's thresholds and the published ones")
    return Table("thresholds", title, columns, sentences(*notes))
