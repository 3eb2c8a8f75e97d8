"""The report of `fit`: the estimates, how well they match, and whether memory helps."""

from __future__ import annotations

from datetime import timedelta
from pathlib import PurePosixPath

from controlplan.language.dates import as_date, days_text
from controlplan.language.wording import counted, fixed, number, percent
from controlplan.report.document import (
    Attachment,
    Bullets,
    Column,
    Data,
    Document,
    Headline,
    Headlines,
    Paragraph,
    Section,
    Table,
    Warnings,
)
from controlplan.report.sections.assumptions import assumptions_section
from controlplan.report.sections.fit_curves import fit_chart, fit_dataset, residual_chart
from controlplan.report.sections.fit_orders import order_sections
from controlplan.report.sections.provenance import provenance_section
from controlplan.report.terms import Terms

SCENARIO_FILE = "fitted.yaml"
_METHODS = {
    "negative-binomial": "as negative binomial counts",
    "poisson": "as Poisson counts",
    "least-squares": "by least squares",
}


def page(data: Data) -> Document:
    periods = data["periods"]
    last_day = as_date(periods["date"][-1]) + timedelta(periods["days"][-1] - 1)
    where = f" in {data['region']}" if data["region"] else ""
    return Document(
        title=data.get("name") or "Fit",
        subtitle=f"Fit to reported cases{where} · {days_text(periods['date'][0], last_day)}",
        summary=[
            _lead(data),
            _headlines(data),
            fit_chart(data),
            _estimates(data),
            Warnings(data["warnings"]),
        ],
        sections=[
            *order_sections(data),
            Section("What the fit leaves unexplained", [residual_chart(data)]),
            Section("Planning with these estimates", [_next_step(data)], in_terminal=True),
            Section("The case file", [Bullets(data["understood"], "What was understood")]),
            assumptions_section(data),
            provenance_section(data),
        ],
        datasets=[fit_dataset(data)],
        attachments=[_scenario_file(data)],
    )


def _lead(data: Data) -> Paragraph:
    per, observed = data["per"], data["observed"]
    method = _METHODS[data["error_model"]]
    return Paragraph(
        f"Fitted {method} to {counted(len(observed), per)} of reports, the model misses by about "
        f"{number(data['rmse'])} cases a {per}; the highest {per} had {number(max(observed))}.",
        "lead",
    )


def _headlines(data: Data) -> Headlines:
    per, order = data["per"], data["setting"]["memory"]["order"]
    total = f"the model has {fixed(sum(data['fitted']), 0)}"
    items = [
        Headline("Cases reported", fixed(sum(data["observed"]), 0), total),
        Headline("Typical error", number(data["rmse"]), f"cases a {per} (RMSE)"),
    ]
    for key, label in (("R0_human_to_human", "R0, human to human"), ("R0", "R0")):
        if data[key] is not None:
            items.append(Headline(label, number(data[key]), _span(data[f"{key}_interval"], data)))
            break
    if data["orders"]:
        note = _span(data["intervals"].get("order"), data) or "as the scenario sets it"
        items.append(Headline("Order", number(order), note))
    return Headlines(items)


def _span(interval: list[float] | None, data: Data) -> str:
    if not interval:
        return ""
    low, high = map(number, interval)
    return f"{percent(data['interval_level'])} interval {low} to {high}"


def _estimates(data: Data) -> Table:
    names, level = list(data["estimates"]), percent(data["interval_level"])
    remarks = {"not_identified": "not identified", "on_bound": "on a bound"}
    cautions = [", ".join(r for key, r in remarks.items() if name in data[key]) for name in names]
    low, high = zip(*(data["intervals"][name] for name in names), strict=True)
    columns = [
        Column("Name", names, "text", key="name"),
        Column("Estimate", [data["estimates"][name] for name in names], digits=4, key="estimate"),
        Column("From", low, key="low"),
        Column("To", high, key="high"),
    ]
    if any(cautions):
        columns.append(Column("Caution", cautions, "text", key="caution"))
    meanings = [Terms.of(data).described(name) for name in names]
    if any(meanings):
        columns.append(Column("Meaning", meanings, "text", key="meaning", minor=True))
    note = "The intervals take the model, and every value that was not estimated, as true."
    return Table("estimates", f"Estimates, with {level} intervals", columns, note)


def _next_step(data: Data) -> Paragraph:
    words = (
        f"{SCENARIO_FILE}, among this report's files, is the scenario with these estimates in it. "
        f"“controlplan optimize {SCENARIO_FILE}” plans with them; --from DATE starts the plan on "
        "that day, and --samples N adds their uncertainty."
    )
    if data["plan"]:
        words += " It does not hold the controls that were in use: give optimize that plan too."
    return Paragraph(words)


def _scenario_file(data: Data) -> Attachment:
    from controlplan.scenario.writing import to_yaml

    file = PurePosixPath(data["scenario"]["fit"]["data"]).name
    comment = (
        f"Written by controlplan fit, from {file}. optimize takes it as it is.\n"
        "The values named under fit.estimate are the estimates, and fit.draws is their joint\n"
        "uncertainty. Both belong to the other values here: fit again if you change the model,\n"
        "its rates or its memory. Costs, limits and controls can change freely."
    )
    return Attachment(SCENARIO_FILE, to_yaml(data["scenario"], comment))
