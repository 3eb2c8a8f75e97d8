"""The part of `optimize`'s report that is over draws: intervals, chances and the robust plan."""

from __future__ import annotations

from controlplan.language.wording import capitalised, counted, listed, number, percent
from controlplan.report import colours
from controlplan.report.charts import Axis, Band, Bars, Chart, Line, Mark, Panel
from controlplan.report.dates import Calendar
from controlplan.report.document import Column, Data, Paragraph, Part, Section, Table
from controlplan.report.sections.plan import past_marks
from controlplan.report.terms import Terms

_LOG_FROM = 10
_NEAR = 2


def sections(data: Data) -> list[Section]:
    """The answer and the chances, which the terminal also shows; then the curves and the draws."""
    words = [_plan_words(data)]
    if data["uncertainty"].get("robust"):
        words.append(_robust_words(data))
    parts: list[Part] = [*map(Paragraph, words), _objective_chart(data), _chances_table(data)]
    details: list[Part] = [_bands_chart(data), _outcomes_table(data), _parameters_table(data)]
    return [
        Section("How sure it is", parts, in_terminal=True),
        Section("", [*details, Paragraph(_check_words(data), "note")]),
    ]


def _rows(data: Data) -> list[Data]:
    """The result's own plan is the last."""
    return data["uncertainty"]["comparison"]


def _unit(terms: Terms) -> str:
    return "" if terms.minimizes_peak else terms.currency


def _has_limits(data: Data) -> bool:
    return any(row["limits"] or row["chance_feasible"] < 1 for row in _rows(data))


def _colours(data: Data) -> list[str]:
    return colours.of_strategies(_rows(data), data["setting"]["controls"])


def _plan_words(data: Data) -> str:
    terms, found, plan = Terms.of(data), data["uncertainty"], _rows(data)[-1]
    amount, objective, averted = terms.objective_amount, plan["objective"], plan["averted"]
    names = [each["name"] for each in found["parameters"]]
    varied = listed(names) if len(names) <= 5 else f"{len(names)} values"
    draws = counted(found["draws"]["used"], "fresh draw" if found.get("robust") else "draw")
    words = (
        f"This section is over {draws} of {varied}; other sections are at the nominal values, "
        f"those written in the scenario. The plan's {terms.objective} is "
        f"{amount(objective['mean'])} on average ({amount(data['objective'])} at the nominal "
        f"values). In {percent(found['level'])} of draws it lies between "
        f"{amount(objective['low'])} and {amount(objective['high'])}, and the {terms.outcome} "
        "averted between "
        f"{terms.outcome_amount(averted['low'])} and {terms.outcome_amount(averted['high'])}. It "
        f"is the best of these programmes in {percent(plan['chance_best'])} of draws"
    )
    if plan["limits"]:
        words += f", and keeps the limits in {percent(plan['chance_feasible'])}"
    return words + "."


def _robust_words(data: Data) -> str:
    terms, found = Terms.of(data), data["uncertainty"]
    robust, (nominal, plan), amount = found["robust"], _rows(data)[-2:], terms.objective_amount
    key = "mean" if robust["risk"] == "mean" else "worst_tenth"
    measure = f"mean {terms.objective}" + " in the worst tenth" * (key != "mean")
    gain, before = robust["gain"], nominal["objective"][key]
    size = amount(abs(gain["value"]))
    if before > 0:
        size += f" ({percent(abs(gain['value']) / before)})"
    words = (
        f"The robust plan has the lowest {measure} over {robust['draws']['used']} other draws"
        f"{', and keeps the limits in each of those' * bool(plan['limits'])}. On the fresh draws, "
        f"that figure is {amount(plan['objective'][key])}, against {amount(before)} for the plan "
        f"that is optimal at the nominal values: a {'gain' if gain['value'] >= 0 else 'loss'} of "
        f"{size}. {_confidence_words(data)} The robust plan is the lower of the two in "
        f"{percent(robust['chance_lower'])} of the fresh draws."
    )
    if plan["limits"]:
        words += (
            f" It keeps the limits in {percent(plan['chance_feasible'])}, and the nominal plan in "
            f"{percent(nominal['chance_feasible'])}."
        )
    return words


def _confidence_words(data: Data) -> str:
    found, amount = data["uncertainty"], Terms.of(data).objective_amount
    low, high = (found["robust"]["gain"][end] for end in ("low", "high"))
    if low is None:
        return "The draws are too few to say how sure that is."
    words = (
        f"With {percent(found['level'])} confidence, the gain is between {amount(low)} and "
        f"{amount(high)}"
    )
    return words + (", so these draws do not show that there is one." if low <= 0 <= high else ".")


def _objective_chart(data: Data) -> Chart:
    terms, pairs = Terms.of(data), zip(_rows(data), _colours(data), strict=True)
    ranked = sorted(pairs, key=lambda pair: pair[0]["objective"]["median"])
    label, unit = capitalised(terms.objective), _unit(terms)
    axis = Axis(f"{label} ({unit})" if unit else label)
    panels = [Panel([_bars(ranked)], x=axis)]
    # Beside an unchecked outbreak, the intervals of the programmes that matter would be specks.
    reach = _NEAR * _rows(data)[-1]["objective"]["high"]
    near = [pair for pair in ranked if pair[0]["objective"]["median"] <= reach]
    if len(near) > 1 and ranked[-1][0]["objective"]["high"] > _NEAR * reach > 0:
        panels.append(Panel([_bars(near)], title="The lowest, enlarged", x=axis))
    caption = f"Bars are medians; lines span {percent(data['uncertainty']['level'])} of the draws."
    if _has_limits(data):
        caption += " A star marks a programme that breaks a limit in some draws."
    return Chart("uncertainty", f"{label} over the draws", panels, axis, caption)


def _bars(coloured: list[tuple[Data, str]]) -> Bars:
    rows = [row for row, _ in coloured]
    median, low, high = (
        [row["objective"][key] for row in rows] for key in ("median", "low", "high")
    )
    names = [row["name"] + " *" * (row["chance_feasible"] < 1) for row in rows]
    texts = [f"best in {percent(row['chance_best'])}" if row["chance_best"] else "" for row in rows]
    return Bars(names, median, "", [colour for _, colour in coloured], low, high, texts)


def _ends(heading: str, intervals: list[Data], unit: str = "") -> list[Column]:
    return [
        Column(f"{heading}{words}", [each[key] for each in intervals], "amount", unit)
        for key, words in (("mean", ", mean"), ("low", ", 5%"), ("high", ", 95%"))
    ]


def _chances_table(data: Data) -> Table:
    terms, rows = Terms.of(data), _rows(data)
    by_tail = (data["uncertainty"].get("robust") or {}).get("risk") == "worst-tenth"
    shown = {"Mean": "mean", "Worst tenth": "worst_tenth", "5%": "low", "95%": "high"}
    columns = [Column("Programme", [row["name"] for row in rows], "text")]
    for heading, key in shown.items():
        values = [row["objective"][key] for row in rows]
        minor = key in ("low", "high") if by_tail else key == "worst_tenth"
        columns.append(Column(heading, values, "amount", _unit(terms), digits=4, minor=minor))
    columns.append(Column("Is the best", [row["chance_best"] for row in rows], "percent"))
    if _has_limits(data):
        chances = [row["chance_feasible"] for row in rows]
        columns.append(Column("Keeps the limits", chances, "percent"))
    note = (
        "Each programme keeps its levels in every draw. The best in a draw is the lowest of those "
        "that keep the limits there; programmes that tie share it."
    )
    title = f"{capitalised(terms.objective)} and chances over the draws"
    return Table("chances", title, columns, note, highlight=[len(rows) - 1])


def _outcomes_table(data: Data) -> Table:
    terms, rows = Terms.of(data), _rows(data)
    count = terms.setting.get("outcome")
    unit = "" if count else terms.currency
    columns = [Column("Programme", [row["name"] for row in rows], "text")]
    outcomes = [row["counts"][count] if count else row["burden"] for row in rows]
    columns += _ends(capitalised(terms.outcome), outcomes, unit)
    columns += _ends("Averted", [row["averted"] for row in rows], unit)
    spends = [row["spend"] for row in rows]
    if any(each["high"] - each["low"] > 1e-4 * abs(each["mean"]) for each in spends):
        columns += _ends("Spend", spends, terms.currency)
    note = "What is averted is measured against no action in the same draw."
    title = f"{capitalised(terms.outcome)} over the draws"
    return Table("intervals", title, columns, note, highlight=[len(rows) - 1])


def _bands_chart(data: Data) -> Chart:
    terms, times = Terms.of(data), data["trajectory"]["time"]
    peak = terms.setting.get("peak_of") or ""
    subjects = {
        "peak_of": (peak if terms.minimizes_peak else "Infected at one time", "Number"),
        "outcome": (capitalised(f"{terms.outcome} so far"), capitalised(terms.outcome)),
    }
    panels = []
    for key, (title, label) in subjects.items():
        curves = [
            (row["name"], row["curves"][key], colour)
            for row, colour in zip(_rows(data), _colours(data), strict=True)
            if (row["curves"] or {}).get(key)
        ]
        if not curves:
            continue
        tops = [max(curve["median"]) for _, curve, _ in curves]
        signed = any(min(curve["low"]) < -1e-6 * max(tops) for _, curve, _ in curves)
        log = not signed and max(tops) > _LOG_FROM * min(tops) > 0
        marks: list[Mark] = past_marks(data)
        for name, curve, colour in curves:
            low, median, high = (
                [None if log and value <= 0 else value for value in curve[end]]
                for end in ("low", "median", "high")
            )
            marks += [Band(times, low, high, colour=colour), Line(times, median, name, colour)]
        panels.append(Panel(marks, Axis(label, log=log, decades=5), title))
    level = percent(data["uncertainty"]["level"])
    caption = f"Lines are medians, and bands hold {level} of the draws at each time."
    axis = Calendar.of(data).axis()
    return Chart("uncertain-course", "The course over the draws", panels, axis, caption)


def _parameters_table(data: Data) -> Table:
    rows, terms = data["uncertainty"]["parameters"], Terms.of(data)
    figures = {"Nominal": "nominal", "Median": "median", "5%": "low", "95%": "high"}
    columns = [
        Column("Name", [row["name"] for row in rows], "text"),
        Column("Drawn from", [row["source"] for row in rows], "text"),
        *(Column(heading, [row[key] for row in rows]) for heading, key in figures.items()),
    ]
    if any(meanings := [terms.described(row["name"]) or None for row in rows]):
        columns.append(Column("Meaning", meanings, "text"))
    note = "Everything else, the model itself included, is taken as certain."
    if len({row["source"] for row in rows}) > 1:
        note += " Values from uncertain are drawn apart from the fit, so a draw may fit less well."
    return Table("draws", "What was drawn", columns, note)


def _check_words(data: Data) -> str:
    found = data["uncertainty"]
    draws, check = found["draws"], found["check"]
    # Half the width of a 90% interval for a chance of one half, where it is widest.
    margin = 100 * 1.645 * 0.5 / draws["used"] ** 0.5
    words = (
        f"Of {draws['drawn']:,} draws, {draws['invalid']:,} had impossible values and "
        f"{draws['failed']:,} could not be simulated. Of {check['simulations']:,} simulations, the "
        f"{check['checked']:,} most likely to be inaccurate were repeated with time steps half as "
        f"long, which changed none by more than {number(check['objective_error'], 2)} of its "
        f"{Terms.of(data).objective}. The number of draws leaves each chance uncertain by up to "
        f"{number(margin, 2)} percentage points, with 90% confidence."
    )
    if found.get("robust"):
        words += (
            " The robust plan was checked in every draw that it was made for. In the "
            "numerical check, the possible gain and the optima are over those draws."
        )
    return words
