"""The report of `analyze`: R0, what would bring it to 1, equilibria, sensitivity and sweeps."""

from __future__ import annotations

from controlplan.language.wording import capitalised, listed, number, rounded
from controlplan.report.document import (
    Column,
    Data,
    Document,
    Paragraph,
    Part,
    Section,
    Table,
    Warnings,
)
from controlplan.report.sections.assumptions import assumptions_section, scenario_notes
from controlplan.report.sections.equilibria import equilibria_sections
from controlplan.report.sections.provenance import provenance_section
from controlplan.report.sections.sensitivity import (
    contour_chart,
    prcc_chart,
    prcc_table,
    scatter_chart,
    signed_bars,
)
from controlplan.report.sections.sweeps import sweep_datasets, sweep_sections
from controlplan.report.sections.thresholds import threshold_sections
from controlplan.report.terms import Terms, subtitle

_STILL_GROWING = 1.01


def page(data: Data) -> Document:
    compared = [data["no_action"] | {"kind": "no action"}] if data["no_action"] else []
    return Document(
        title=data.get("name") or "Analysis",
        subtitle=subtitle("Analysis", data),
        summary=[_lead(data), Warnings(data["warnings"]), scenario_notes(data)],
        sections=[
            *threshold_sections(data | {"comparison": compared}),
            *_mix_sections(data),
            *equilibria_sections(data),
            *_elasticity_sections(data),
            *_prcc_sections(data),
            *_contour_sections(data),
            *sweep_sections(data),
            assumptions_section(data, with_notes=False),
            provenance_section(data),
        ],
        datasets=sweep_datasets(data),
    )


def _lead(data: Data) -> Paragraph:
    if data["R0"] is None:
        return Paragraph("This model has no R0.", "lead")
    fate = "can spread" if data["R0"] > 1 else "cannot take hold"
    words = f"R0 is {number(data['R0'])}, so with controls idle the infection {fate}."
    strongest = [row for row in data["prcc"] if row["p"] is not None and row["p"] < 0.001][:3]
    if strongest:
        names, outcome = listed(row["name"] for row in strongest), data["sampling"]["outcome"]
        words += f" Over the sampled ranges, {outcome} follows {names} most closely."
    return Paragraph(words, "lead")


def _mix_sections(data: Data) -> list[Section]:
    if data["no_action"] is None or data["R0"] <= 1 or not data["setting"]["controls"]:
        return []
    terms, lasting, prompt = Terms.of(data), data["cheapest_mix"], data["cheapest_mix_at_start"]
    if lasting is None:
        words = "No mix of the controls within their bounds brings R0 to 1."
        return [Section("", [Paragraph(words)], in_terminal=True)]
    words = f"The cheapest constant mix that brings R0 to 1 is {_mix_words(lasting, terms)}."
    mixes = {"For R0 = 1": lasting}
    if (lasting["R_e_at_start"] or 0) > _STILL_GROWING:
        words += (
            " But it works only in the long run: under it the outbreak starts with R_e at "
            f"{number(lasting['R_e_at_start'])}, and grows."
        )
        if prompt:
            words += f" To have R_e at 1 from the start takes {_mix_words(prompt, terms)}."
            mixes["For R_e = 1 at the start"] = prompt
        else:
            words += " No mix within the bounds has R_e at 1 from the start."
    return [Section("", [Paragraph(words), _mix_table(mixes, terms)], in_terminal=True)]


def _mix_words(mix: Data, terms: Terms) -> str:
    controls = terms.setting["controls"]
    used = {n: level for n, level in mix["levels"].items() if level != controls[n]["idle"]}
    levels = listed(f"{name} at {number(level)}" for name, level in used.items())
    return f"{levels or 'no control'}, for {terms.money(mix['spend'])}"


def _mix_table(mixes: dict[str, Data], terms: Terms) -> Table:
    spend = f"Spend ({terms.currency})" if terms.currency else "Spend"
    figures = {"R0": "R0", "R_e at the start": "R_e_at_start", spend: "spend"}
    figures[capitalised(f"{terms.outcome} averted")] = "averted"
    columns = [Column("Figure", [*map(capitalised, terms.setting["controls"]), *figures], "text")]
    columns += [
        Column(title, [*mix["levels"].values(), *(mix[key] for key in figures.values())], digits=4)
        for title, mix in mixes.items()
    ]
    note = (
        "Each mix is held to the horizon, whatever the limits. 'optimize' weighs the illness too."
    )
    if terms.setting["illustrative"]:
        note += " The prices are illustrative."
    return Table("cheapest-mix", "Cheapest constant mix", columns, note)


def _elasticity_sections(data: Data) -> list[Section]:
    rows = [{"name": name, "value": value} for name, value in data["elasticities"].items() if value]
    if not rows:
        return []
    rows.sort(key=lambda row: -abs(row["value"]))
    note = (
        "The change of R0, in per cent, when one parameter rises by 1% and those derived from it "
        "follow."
    )
    if idle := [name for name, value in data["elasticities"].items() if value == 0]:
        note += f" R0 does not change with {listed(idle)}."
    columns = [
        Column("Parameter", [row["name"] for row in rows], "text"),
        Column("Elasticity", [row["value"] for row in rows], "amount"),
    ]
    title = "Elasticities of R0"
    chart = signed_bars("elasticities", title, "Elasticity", rows, "")
    parts: list[Part] = [chart, Table("elasticities", title, columns, note)]
    return [Section("What moves R0", parts, in_terminal=True)]


def _prcc_sections(data: Data) -> list[Section]:
    rows, sampling = data["prcc"], data["sampling"]
    if not any(row["prcc"] is not None for row in rows):
        return []
    outcome, spread = sampling["outcome"], sampling["quantiles"]
    ranges = "the ranges under `uncertain`, with controls idle"
    if sampling["origin"] == "default":
        ranges = "each parameter given as a number ±25%, and the controls between their bounds"
    words = (
        f"{sampling['used']:,} samples of a Latin hypercube cover {ranges}. In 95% of them, "
        f"{outcome} lies between {rounded(spread['low'])} and {rounded(spread['high'])}; its "
        f"median is {rounded(spread['median'])}."
    )
    note = (
        "A PRCC says how steadily the outcome rises or falls with a value, not by how much, and "
        "depends on the ranges. By chance, one unrelated value in twenty has a p below 0.05. A p "
        "of 0 is too small to write."
    )
    parts: list[Part] = [
        Paragraph(words),
        prcc_chart("prcc", f"What {outcome} follows", rows, ""),
        prcc_table(outcome, rows, sampling["ranges"], note),
        scatter_chart("samples", f"{outcome} in each sample", sampling, [r["name"] for r in rows]),
    ]
    return [Section("Sensitivity over ranges", parts, in_terminal=True)]


def _contour_sections(data: Data) -> list[Section]:
    if not data["contours"]:
        return []
    caption = "Other controls are idle, and derived parameters follow."
    chart = contour_chart("contours", "R0 over two values at a time", data["contours"], caption)
    return [Section("Contours of R0", [chart])]
