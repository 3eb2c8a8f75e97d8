"""The figures and tables over draws."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import cast

from controlplan.language.messages import tr
from controlplan.language.wording import capitalised, percent, sentences, with_unit
from controlplan.report import colours
from controlplan.report.charts import Axis, Band, Bars, Chart, Line, Mark, Panel
from controlplan.report.document import Column, Table
from controlplan.report.terms import Terms, row_name
from controlplan.results.uncertainty import AlternativeOverDraws, CurveSpread, Spread, Uncertainty

_LOG_FROM = 10
_NEAR = 2


def _has_limits(found: Uncertainty) -> bool:
    return any(row["limits"] or row["chance_feasible"] < 1 for row in found["comparison"])


def _coloured(terms: Terms, found: Uncertainty) -> list[tuple[AlternativeOverDraws, str]]:
    rows = found["comparison"]
    return list(zip(rows, colours.of_strategies(rows, terms.setting["controls"]), strict=True))


def _values(spreads: Sequence[Spread], key: str) -> list[float]:
    return [cast(Mapping[str, float], each)[key] for each in spreads]


def objective_chart(terms: Terms, found: Uncertainty) -> Chart:
    ranked = sorted(_coloured(terms, found), key=lambda pair: pair[0]["objective"]["median"])
    axis = Axis(with_unit(capitalised(terms.objective), terms.objective_unit))
    panels = [Panel([_bars(ranked)], x=axis)]
    # Beside an unchecked outbreak, the intervals of the alternatives that matter would be specks.
    reach = _NEAR * found["comparison"][-1]["objective"]["high"]
    near = [pair for pair in ranked if pair[0]["objective"]["median"] <= reach]
    if len(near) > 1 and ranked[-1][0]["objective"]["high"] > _NEAR * reach > 0:
        panels.append(Panel([_bars(near)], title=tr("The lowest, enlarged"), x=axis))
    notes = [
        tr("Bars are medians; lines span {share} of the draws.", share=percent(found["level"]))
    ]
    if _has_limits(found):
        notes.append(tr("A star marks an alternative that breaks a limit in some draws."))
    title = capitalised(tr("{objective} over the draws", objective=terms.objective))
    return Chart("uncertainty", title, panels, axis, sentences(*notes))


def _bars(coloured: list[tuple[AlternativeOverDraws, str]]) -> Bars:
    rows = [row for row, _ in coloured]
    spreads = [row["objective"] for row in rows]
    median, low, high = (_values(spreads, key) for key in ("median", "low", "high"))
    names = [row_name(row) + " *" * (row["chance_feasible"] < 1) for row in rows]
    chances = (row["chance_best"] for row in rows)
    texts = [tr("best in {share}", share=percent(each)) if each else "" for each in chances]
    return Bars(names, median, "", [colour for _, colour in coloured], low, high, texts)


def _ends(heading: str, spreads: Sequence[Spread], unit: str = "") -> list[Column]:
    headings = {"mean": tr("{heading}, mean", heading=heading)}
    headings |= {"low": f"{heading}, 5%", "high": f"{heading}, 95%"}
    return [Column(words, _values(spreads, key), "amount", unit) for key, words in headings.items()]


def _names(found: Uncertainty) -> Column:
    return Column(tr("Alternative"), [*map(row_name, found["comparison"])], "text")


def chances_table(terms: Terms, found: Uncertainty) -> Table:
    rows, robust, columns = found["comparison"], found.get("robust"), [_names(found)]
    by_tail = robust is not None and robust["risk"] == "worst-tenth"
    shown = {"mean": tr("Mean"), "worst_tenth": tr("Worst tenth"), "low": "5%", "high": "95%"}
    for key, heading in shown.items():
        values = _values([row["objective"] for row in rows], key)
        minor = key in ("low", "high") if by_tail else key == "worst_tenth"
        columns.append(Column(heading, values, "amount", terms.objective_unit, 4, minor=minor))
    columns.append(Column(tr("Is the best"), [row["chance_best"] for row in rows], "percent"))
    if _has_limits(found):
        chances = [row["chance_feasible"] for row in rows]
        columns.append(Column(tr("Keeps the limits"), chances, "percent"))
    note = tr(
        "Each alternative keeps its levels in every draw. The best in a draw is the lowest of "
        "those that keep the limits there; those that tie share it."
    )
    if terms.setting.get("programmes"):
        waste = tr("Work past the cover that a draw can reach is paid for and wasted.")
        note = sentences(note, waste)
    title = capitalised(tr("{objective} and chances over the draws", objective=terms.objective))
    return Table("chances", title, columns, note, highlight=[len(rows) - 1])


def outcomes_table(terms: Terms, found: Uncertainty) -> Table:
    rows, count, unit = found["comparison"], terms.count, terms.outcome_unit
    outcomes = [row["counts"][count] if count else row["burden"] for row in rows]
    columns = [_names(found), *_ends(capitalised(terms.outcome), outcomes, unit)]
    heading = tr("Averted or postponed") if count else tr("Averted")
    columns += _ends(heading, [row["averted"] for row in rows], unit)
    spends = [row["spend"] for row in rows]
    if any(each["high"] - each["low"] > 1e-4 * abs(each["mean"]) for each in spends):
        columns += _ends(tr("Spend"), spends, terms.currency)
    note = tr("What is averted is measured within the run, against no action in the same draw.")
    title = capitalised(tr("{outcome} over the draws", outcome=terms.outcome))
    return Table("intervals", title, columns, note, highlight=[len(rows) - 1])


def bands_chart(
    terms: Terms, found: Uncertainty, times: list[float], past: list[Mark], first: int
) -> Chart:
    """From the time numbered `first` on."""
    drawn = [(row, row["curves"], hue) for row, hue in _coloured(terms, found) if row["curves"]]
    peak = terms.peak_expression if terms.minimizes_peak else tr("Infected at one time")
    so_far = capitalised(tr("{outcome} so far", outcome=terms.outcome))
    subjects: list[tuple[str, str, Sequence[CurveSpread | None]]] = [
        (peak, tr("Number"), [curves["peak_of"] for _, curves, _ in drawn]),
        (so_far, capitalised(terms.outcome), [curves["outcome"] for _, curves, _ in drawn]),
    ]
    panels = []
    for title, label, given in subjects:
        if not (spreads := [each for each in given if each]):
            continue
        tops = [max(each["median"]) for each in spreads]
        signed = any(min(each["low"]) < -1e-6 * max(tops) for each in spreads)
        log, marks = not signed and max(tops) > _LOG_FROM * min(tops) > 0, list(past)
        for (row, _, colour), spread in zip(drawn, spreads, strict=True):
            low, median, high = (
                [None if log and value <= 0 else value for value in curve[first:]]
                for curve in (spread["low"], spread["median"], spread["high"])
            )
            marks.append(Band(times[first:], low, high, colour=colour))
            marks.append(Line(times[first:], median, row_name(row), colour))
        panels.append(Panel(marks, Axis(label, log=log, decades=5), title))
    share = percent(found["level"])
    caption = tr(
        "Lines are medians, and bands hold {share} of the draws at each time.", share=share
    )
    title = tr("The course over the draws")
    return Chart("uncertain-course", title, panels, terms.calendar.axis(), caption)


def parameters_table(terms: Terms, found: Uncertainty) -> Table:
    rows = found["parameters"]
    figures = {"nominal": tr("Nominal"), "median": tr("Median"), "low": "5%", "high": "95%"}
    columns = [
        Column(tr("Name"), [row["name"] for row in rows], "text"),
        Column(tr("Drawn from"), [row["source"] for row in rows], "text"),
        *(Column(heading, _values(rows, key)) for key, heading in figures.items()),
    ]
    if any(meanings := [terms.described(row["name"]) or None for row in rows]):
        columns.append(Column(tr("Meaning"), meanings, "text"))
    notes = [
        tr("The whole course of {name} is drawn too, past and ahead.", name=name)
        for name in found.get("series", ())
    ]
    notes.append(tr("Everything else, the model itself included, is taken as certain."))
    if len({row["source"] for row in rows}) > 1:
        said = tr(
            "Values from uncertain are drawn apart from the fit, so a draw may fit less well."
        )
        notes.append(said)
    return Table("draws", tr("What was drawn"), columns, sentences(*notes))
