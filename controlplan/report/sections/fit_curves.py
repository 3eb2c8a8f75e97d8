"""A fit beside the reports, period by period, and how its parameter has drifted."""

from __future__ import annotations

from controlplan.language.dates import as_date
from controlplan.language.messages import tr
from controlplan.language.wording import number, percent, sentences, time_unit
from controlplan.report import colours
from controlplan.report.charts import Axis, Band, Chart, Line, Mark, Panel, Points, Rule
from controlplan.report.document import Column, Paragraph, Section, Table
from controlplan.report.sections.forecast import middles
from controlplan.results.fit import FitRecord

_MOST_PANELS = 12


def fit_chart(data: FitRecord) -> Chart:
    periods = data["periods"]
    caption = sentences(
        tr("The band is where the expected count lies; single reports scatter more widely."),
        tr("The curve has a gap where memory leaves new cases unresolved.")
        if None in periods["fitted"]
        else "",
    )
    axis = Axis(
        tr("Cases per {period}", period=time_unit(data["per"])),
        low=min(0, *data["observed"], *data["fitted"]),
    )
    places = _largest_places(data)
    panels = [Panel(_marks(data, rows), axis, place) for place, rows in places.items()]
    if len(places) < len(set(periods.get("place", ()))):
        shown = tr("These are the {count} places with the most reports.", count=len(places))
        caption = sentences(caption, shown)
    columns = 1 if len(panels) < 4 else 3
    return Chart("fit", tr("The fit and the reports"), panels, caption=caption, columns=columns)


def _largest_places(data: FitRecord) -> dict[str, slice]:
    """Each one's rows of `periods`. A file of one place has the one name, which is empty."""
    periods = data["periods"]
    names = list(dict.fromkeys(periods.get("place", [""])))
    size = len(periods["date"]) // len(names)
    rows = {name: slice(at * size, (at + 1) * size) for at, name in enumerate(names)}
    names.sort(key=lambda name: -sum(filter(None, periods["reported"][rows[name]])))
    return {name: rows[name] for name in names[:_MOST_PANELS]}


def _marks(data: FitRecord, rows: slice) -> list[Mark]:
    periods, order = data["periods"], data["setting"]["memory"]["order"]
    days = middles(periods["date"][rows], periods["days"][rows])
    band = tr("{level} interval of the curve", level=percent(data["interval_level"]))
    marks: list[Mark] = [
        Band(days, periods["low"][rows], periods["high"][rows], band, colours.PLAN)
    ]
    label = tr("fitted")
    if periods["order_1"] and order < 1:
        label, ordinary = (tr("fitted, order {order}", order=number(each)) for each in (order, 1))
        marks.append(
            Line(days, periods["order_1"][rows], ordinary, colours.BEST_CONSTANT, "dashed")
        )
    marks.append(Line(days, periods["fitted"][rows], label, colours.PLAN))
    for is_used, name in ((True, tr("reported")), (False, tr("reported, but left out"))):
        counts = zip(days, periods["reported"][rows], periods["used"][rows], strict=True)
        if points := [(day, n) for day, n, used in counts if used == is_used and n is not None]:
            x, y = zip(*points, strict=True)
            marks.append(Points(x, y, name, colours.INK, hollow=not is_used))
    return marks


def drift_sections(data: FitRecord) -> list[Section]:
    if not (drift := data.get("drift")):
        return []
    name, days = drift["parameter"], [as_date(day) for day in drift["date"]]
    words = tr(
        "To follow the reports, the parameter {name} drifts by about {step} a week, and now stands "
        "at {factor} times its own value. Ahead, plans let that departure fade by two thirds in "
        "about {weeks} weeks. The drift stands for whatever the model lacks, such as control "
        "efforts or changes in reporting.",
        name=name,
        step=percent(drift["step"]),
        factor=number(drift["factor"][-1], 2),
        weeks=number(drift["persistence"], 2),
    )
    band = tr("{level} interval", level=percent(data["interval_level"]))
    marks: list[Mark] = [
        Rule(y=1, colour=colours.GREY, dash="solid"),
        Band(days, drift["low"], drift["high"], band, colours.PLAN),
        Line(days, drift["factor"], tr("most probable"), colours.PLAN),
    ]
    panel = Panel(marks, Axis(tr("Factor on {name}", name=name), log=True))
    chart = Chart("drift", tr("The drift"), [panel])
    return [Section(tr("What has drifted"), [Paragraph(words), chart], in_terminal=True)]


def residual_chart(data: FitRecord) -> Chart:
    periods = data["periods"]
    every = middles(periods["date"], periods["days"])
    days = [day for day, is_used in zip(every, periods["used"], strict=True) if is_used]
    marks: list[Mark] = [Rule(y=0, colour=colours.GREY, dash="solid")]
    if "place" not in periods:
        marks.append(Line(days, data["residuals"], colour=colours.MAXIMUM, width=0.8))
    marks.append(Points(days, data["residuals"], colour=colours.INK))
    caption = tr(
        "Long runs on one side of 0 mean that the model misses part of the outbreak's shape. The "
        "correlation of each standardised residual with the next is {correlation:z.2f}.",
        correlation=data["autocorrelation"],
    )
    axis = Axis(tr("Reported less fitted, per {period}", period=time_unit(data["per"])))
    return Chart("residuals", tr("Residuals"), [Panel(marks, axis)], caption=caption)


def fit_dataset(data: FitRecord) -> Table:
    periods, unresolved = data["periods"], tr("not resolved")
    columns = [
        Column(tr("First day"), periods["date"], "date", key="date"),
        Column(tr("Reported"), periods["reported"], key="reported", missing=tr("missing")),
        Column(tr("Used in the fit"), periods["used"], "flag", key="used"),
        Column(tr("Fitted"), periods["fitted"], "amount", key="fitted", missing=unresolved),
        Column(tr("From"), periods["low"], "amount", key="low"),
        Column(tr("To"), periods["high"], "amount", key="high"),
    ]
    if "place" in periods:
        columns.insert(0, Column(tr("Place"), periods["place"], "text", key="place"))
    title = tr("Reported and fitted cases per {period}", period=time_unit(data["per"]))
    return Table("fitted-cases", title, columns)
