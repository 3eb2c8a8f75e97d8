"""What a result rests on: the model, its values with their units, and the prices."""

from __future__ import annotations

from controlplan.language.wording import capitalised, counted, listed, number
from controlplan.report.dates import Calendar
from controlplan.report.document import Bullets, Column, Data, Item, Part, Section, Table
from controlplan.report.terms import Terms


def scenario_notes(data: Data) -> Bullets:
    """What the scenario's author wants its readers to know."""
    notes = data.get("notes") or []
    return Bullets([notes] if isinstance(notes, str) else notes, "About this scenario")


def assumptions_section(data: Data, with_notes: bool = True) -> Section:
    """For any result with a `setting`."""
    terms, setting = Terms.of(data), data["setting"]
    scenario = (data.get("provenance") or {}).get("scenario") or {}
    entries = {
        "Model": [setting.get("model"), setting.get("source")],
        "Time": [_time_words(data)],
        "Memory": [_memory_words(setting)],
        "Aim": [f"The lowest {terms.objective}"],
        "Limits": _limit_words(scenario.get("limits") or {}, terms),
        "Burden": _burden_words(scenario.get("costs") or {}, terms),
    }
    items = [Item(label, [*filter(None, lines)]) for label, lines in entries.items() if any(lines)]
    parts: list[Part] = [Bullets(items), *([scenario_notes(data)] if with_notes else [])]
    if setting.get("controls"):
        parts.append(_controls_table(terms))
    if setting.get("parameters"):
        given = scenario.get("parameters") or {}
        parts.append(_values_table("parameters", "Parameter", "Parameters", given, terms))
    if setting.get("initial"):
        given = scenario.get("initial") or {}
        parts.append(_values_table("initial", "Compartment", "Starting values", given, terms))
    return Section("Assumptions", parts)


def _time_words(data: Data) -> str:
    time, calendar = data["setting"]["time"], Calendar.of(data)
    unit = time["unit"]
    words = counted(time["horizon"], unit)
    if calendar.dated:
        words += f" from {calendar.moment(0)}"
    words += f", in periods of {counted(time['period'], unit)}"
    if time.get("follow_up"):
        words += f", then {counted(time['follow_up'], unit)} with controls idle"
    return f"{words}. Rates are per {unit}."


def _memory_words(setting: Data) -> str:
    memory = setting["memory"]
    if memory["order"] == 1:
        return "None (order 1): ordinary differential equations."
    words = f"Order {number(memory['order'], 4)} ({memory['derivative'].title()} derivative)"
    if memory.get("raised"):
        words += f", with {listed(memory['raised'])} raised to the order"
    elif memory.get("time_scale"):
        words += f", on a time scale of {counted(memory['time_scale'], setting['time']['unit'])}"
    return f"{words}. The past keeps acting on the present; order 1 would be the ordinary model."


def _limit_words(limits: Data, terms: Terms) -> list[str]:
    words = []
    if limits.get("budget") is not None:
        budget = limits["budget"]
        amount = budget if isinstance(budget, str) else number(budget, 6)
        words.append(f"A budget of {terms.currency} {amount}".replace("  ", " "))
    words += [f"At all times, {limit}" for limit in limits.get("always") or ()]
    return words + [f"At the end, {limit}" for limit in limits.get("at_end") or ()]


def _burden_words(costs: Data, terms: Terms) -> list[str]:
    def price(value: object) -> str:
        text = number(value, 6) if isinstance(value, int | float) else str(value)
        return f"{text} ({terms.currency})" if terms.currency else text

    def is_set(value: object) -> bool:
        return value not in (None, 0, "0")

    words = []
    if is_set(costs.get("illness")):
        words.append(f"Per {terms.setting['time']['unit']}: {price(costs['illness'])}")
    for name, value in (costs.get("per_count") or {}).items():
        words.append(f"{capitalised(name)}: {price(value)} each")
    if is_set(costs.get("final")):
        words.append(f"At the end: {price(costs['final'])}")
    if discount := terms.setting.get("discount"):
        words.append(f"Discounted at {number(100 * discount)}% a year")
    if terms.setting.get("illustrative"):
        words.append("Prices are illustrative.")
    return words


def _meanings(names: list[str], terms: Terms) -> list[Column]:
    words = [capitalised(terms.described(name)) or None for name in names]
    return [Column("Meaning", words, "text", missing="")] if any(words) else []


def _controls_table(terms: Terms) -> Table:
    controls = terms.setting["controls"]
    per = f"{terms.currency} per {terms.setting['time']['unit']}".strip()
    columns = [
        Column("Control", list(controls), "text"),
        Column("Least", [c["min"] for c in controls.values()], digits=4, missing="no bound"),
        Column("Most", [c["max"] for c in controls.values()], digits=4, missing="no bound"),
        Column("Cost", [c["cost"] for c in controls.values()], "text", per),
        *_meanings(list(controls), terms),
    ]
    return Table("controls", "Controls and their prices", columns)


def _values_table(key: str, heading: str, title: str, given: Data, terms: Terms) -> Table:
    values = terms.setting[key]
    names = list(values)
    columns = [Column(heading, names, "text"), Column("Value", list(values.values()), digits=4)]
    formulas = [_formula(given.get(name)) for name in names]
    if any(formulas):
        columns.append(Column("Given as", formulas, "text", missing=""))
    note = "Values are those at time 0." if key == "parameters" and any(formulas) else ""
    return Table(key, title, columns + _meanings(names, terms), note)


def _formula(given: object) -> str | None:
    """The text of an expression; nothing for a plain number."""
    if not isinstance(given, str):
        return None
    try:
        float(given)
    except ValueError:
        return given
    return None
