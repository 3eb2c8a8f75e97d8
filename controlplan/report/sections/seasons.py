"""R0 through the seasons, and what would hold it at 1 where it is highest."""

from __future__ import annotations

from dataclasses import replace
from typing import cast

from controlplan.language.messages import tr
from controlplan.language.wording import number
from controlplan.report import colours
from controlplan.report.charts import Axis, Chart, Line, Panel, Rule
from controlplan.report.dates import Calendar, HasSetting
from controlplan.report.document import Section
from controlplan.report.sections.thresholds import HasThresholds, threshold_sections
from controlplan.results.analyze import Season


def season_words(data: HasSetting, season: Season) -> str:
    return tr(
        "With controls idle, R0 runs from {low} to {high} over the time planned, and is highest "
        "{when}.",
        low=number(min(each for each in season["course"] if each is not None)),
        high=number(season["R0"]),
        when=Calendar.of(data).at(season["highest_at"]),
    )


def season_section(data: HasSetting, season: Season) -> Section:
    words = threshold_sections(cast(HasThresholds, {"setting": data["setting"], **season}))[0]
    marks = [Line(season["time"], season["course"], colour=colours.PLAN), Rule(y=1)]
    chart = Chart(
        "seasons",
        tr("R0 over time, with controls idle"),
        [Panel([*marks], Axis("R0", low=0))],
        Calendar.of(data).axis(),
        tr("Each R0 is what it would be if that moment's season stayed."),
    )
    title = tr("What would stop transmission when R0 is highest")
    return replace(words, title=title, parts=[*words.parts, chart])
