"""The report of `fit`: the estimates, how well they match, and how far to trust them."""

from __future__ import annotations

from controlplan.language.dates import days_text
from controlplan.language.messages import tr
from controlplan.language.wording import duration, fixed, joined, number, percent, time_unit
from controlplan.report.document import (
    Bullets,
    Column,
    Document,
    Headline,
    Headlines,
    Paragraph,
    Section,
    Table,
    Warnings,
)
from controlplan.report.sections.assumptions import assumptions_section
from controlplan.report.sections.fit_curves import (
    drift_sections,
    fit_chart,
    fit_dataset,
    residual_chart,
)
from controlplan.report.sections.fit_files import DATA_FILE, fitted_files, next_step
from controlplan.report.sections.fit_orders import order_sections
from controlplan.report.sections.forecast import last_day
from controlplan.report.sections.provenance import provenance_section
from controlplan.report.sections.trust import trust_sentences
from controlplan.report.terms import Terms
from controlplan.results.fit import FitRecord
from controlplan.scenario.scenario import name_and_place


def page(data: FitRecord) -> Document:
    periods = data["periods"]
    span = days_text(periods["date"][0], last_day(periods["date"][-1], periods["days"][-1]))
    heading = [tr("Fit to reported cases"), *filter(None, [data["region"]]), span]
    return Document(
        title=data.get("name") or tr("Fit"),
        subtitle=joined(heading, " · "),
        summary=[
            _lead(data),
            _headlines(data),
            *map(Paragraph, trust_sentences(data)),
            fit_chart(data),
            _estimates(data),
            Warnings(data["warnings"]),
        ],
        sections=[
            *drift_sections(data),
            *order_sections(data),
            Section(tr("What the fit leaves unexplained"), [residual_chart(data)]),
            Section(tr("Planning with these estimates"), next_step(data), in_terminal=True),
            Section(tr("The case file"), [Bullets(data["understood"], tr("What was understood"))]),
            assumptions_section(data),
            provenance_section(data),
        ],
        datasets=[fit_dataset(data)],
        attachments=fitted_files(data),
        inputs=[DATA_FILE],
    )


def _lead(data: FitRecord) -> Paragraph:
    methods = {
        "negative-binomial": tr("negative binomial counts"),
        "poisson": tr("Poisson counts"),
        "least-squares": tr("least squares"),
    }
    words = tr(
        "Fitted to {span} of reports ({method}), the model misses by about {error} cases per "
        "{period}; the highest count was {highest}.",
        span=duration(len(set(data["date"])), data["per"]),
        method=methods[data["error_model"]],
        error=number(data["rmse"]),
        period=time_unit(data["per"]),
        highest=number(max(data["observed"])),
    )
    return Paragraph(words, "lead")


def _headlines(data: FitRecord) -> Headlines:
    total = tr("the model has {cases}", cases=fixed(sum(data["fitted"]), 0))
    unit = tr("cases per {period} (RMSE)", period=time_unit(data["per"]))
    items = [
        Headline(tr("Cases reported"), fixed(sum(data["observed"]), 0), total),
        Headline(tr("Typical error"), number(data["rmse"]), unit),
    ]
    # Where transmission drifts, its value at time 0 is history.
    now = data.get("R_e") if data.get("drift") else None
    for label, value, interval in (
        (tr("Reproduction number now"), now, data.get("R_e_interval")),
        (tr("R0, human to human"), data["R0_human_to_human"], data["R0_human_to_human_interval"]),
        ("R0", data["R0"], data["R0_interval"]),
    ):
        if value is not None:
            items.append(Headline(label, number(value), _span(interval, data)))
            break
    if data["orders"]:
        note = _span(data["intervals"].get("order"), data) or tr("as the scenario sets it")
        items.append(Headline(tr("Order"), number(data["setting"]["memory"]["order"]), note))
    return Headlines(items)


def _span(interval: list[float] | None, data: FitRecord) -> str:
    if not interval:
        return ""
    low, high = map(number, interval)
    level = percent(data["interval_level"])
    return tr("{level} interval {low} to {high}", level=level, low=low, high=high)


def _estimates(data: FitRecord) -> Table:
    names, terms = list(data["estimates"]), Terms.of(data)
    remarks = ((tr("not identified"), data["not_identified"]), (tr("on a bound"), data["on_bound"]))
    cautions = [", ".join(said for said, among in remarks if name in among) for name in names]
    low, high = zip(*(data["intervals"][name] for name in names), strict=True)
    columns = [
        Column(tr("Name"), names, "text", key="name"),
        Column(tr("Estimate"), [*data["estimates"].values()], digits=4, key="estimate"),
        Column(tr("From"), low, key="low"),
        Column(tr("To"), high, key="high"),
    ]
    if any(cautions):
        columns.append(Column(tr("Caution"), cautions, "text", key="caution"))
    if any(meanings := [terms.described(name_and_place(name)[0]) for name in names]):
        columns.append(Column(tr("Meaning"), meanings, "text", key="meaning", minor=True))
    title = tr("Estimates, with {level} intervals", level=percent(data["interval_level"]))
    note = tr("The intervals take the model, and every value that was not estimated, as true.")
    return Table("estimates", title, columns, note)
