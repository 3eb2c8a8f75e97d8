"""The fitted scenario and its counts, as files that fit again wherever the folder is sent."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable

from controlplan.language.messages import tr
from controlplan.language.wording import sentences
from controlplan.report.document import Attachment, Paragraph, Part, Verbatim
from controlplan.report.sections.forecast import last_day
from controlplan.results.fit import FitPeriods, FitRecord

SCENARIO_FILE, DATA_FILE = "fitted.yaml", "fitted-data.csv"


def next_step(data: FitRecord) -> list[Part]:
    words = tr(
        "{file}, among this report's files, is the scenario with these estimates in it. optimize "
        "plans with them; --from DATE starts the plan on that day, and --samples N adds their "
        "uncertainty.",
        file=SCENARIO_FILE,
    )
    used = tr("It does not hold the controls that were in use: give optimize that plan too.")
    parts: list[Part] = [Paragraph(sentences(words, used if data["plan"] else ""))]
    if data.get("drift"):
        command = f"controlplan optimize {SCENARIO_FILE} --from {data['next_period']}"
        parts.append(Verbatim(command, command=True))
    return parts


def fitted_files(data: FitRecord) -> list[Attachment]:
    from controlplan.scenario.writing import to_yaml

    comment = tr(
        "Written by controlplan fit. optimize takes it as it is.\n"
        "The values named under fit.estimate are the estimates, and fit.draws is their joint\n"
        "uncertainty. Both belong to the other values here: fit again if you change the model,\n"
        "its rates or its memory. Costs, limits and controls can change freely."
    )
    document = data["scenario"] | {"fit": data["scenario"]["fit"] | {"data": DATA_FILE}}
    return [
        Attachment(SCENARIO_FILE, to_yaml(document, comment)),
        Attachment(DATA_FILE, counts_csv(data["periods"])),
    ]


def counts_csv(periods: FitPeriods) -> str:
    """As they were read: never the user's own file, which may list patients."""
    counts, text = periods["reported"], io.StringIO()
    columns: dict[str, Iterable[object]] = (
        {"region": periods["place"]} if "place" in periods else {}
    )
    columns |= {
        "start": periods["date"],
        "end": map(last_day, periods["date"], periods["days"]),
        "cases": ["" if n is None else f"{n:.15g}" for n in counts],
    }
    if any(0 < share < 1 for share in periods.get("complete", ())):
        shares = zip(counts, periods["complete"], strict=True)
        columns["nowcast"] = [
            "" if n is None else round((n + 1e-9) / share, 3) for n, share in shares
        ]
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([columns, *zip(*columns.values(), strict=True)])
    return text.getvalue()
