"""A scenario's own words for what a page names: money, the outcome, the objective.

So that a sentence can agree with them in any language, `objective` and `one_outcome` are masculine
and singular, and `outcome` is masculine and plural. None has an article.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from typing_extensions import TypedDict

from controlplan.language.messages import current_language, tr, translatable, translated
from controlplan.language.wording import (
    capitalised,
    count_name,
    joined,
    money,
    number,
    rounded,
    sentences,
    units,
    with_unit,
)
from controlplan.report.dates import Calendar, HasSetting
from controlplan.report.document import Column
from controlplan.results.common import ProgrammeSetting, Setting

_ROW_NAMES = (
    translatable("no action"),
    translatable("best constant"),
    translatable("all at maximum"),
    translatable("optimal"),
    translatable("robust"),
    translatable("previous plan"),
    translatable("calendar"),
)
_KNOWN_NAMES = (
    translatable("cases"),
    translatable("infections"),
    translatable("deaths"),
    translatable("prevention"),
    translatable("education"),
    translatable("insecticide"),
    translatable("treatment"),
    translatable("spraying"),
    translatable("larviciding"),
    translatable("indoor spraying"),
    translatable("outdoor spraying"),
    translatable("clean up"),
    translatable("screens"),
    translatable("repellents"),
)


class Outcome(TypedDict):
    burden: float
    counts: dict[str, float]


def name_and_place(name: str) -> tuple[str, str | None]:
    """`spraying[Port]` as its two parts."""
    bare, bracket, place = name.partition("[")
    return bare, place[:-1] if bracket else None


def label(name: str) -> str:
    """A control's or a count's name for a reader: spraying (Port)."""
    bare, place = name_and_place(name)
    words = bare.replace("_", " ")
    bare = "Wolbachia" if bare == "wolbachia" else bare
    return with_unit(translated(words) if words in _KNOWN_NAMES else bare, place or "")


def row_name(row: Mapping[str, object]) -> str:
    """An alternative's name for a reader."""
    name = str(row["name"])
    if row.get("kind") == "alone":
        return tr("{name} alone", name=label(name.removesuffix(" alone")))
    return translated(name) if name in _ROW_NAMES else name


@dataclass(frozen=True)
class Terms:
    """Built on a result's `setting`."""

    setting: Setting

    @classmethod
    def of(cls, data: HasSetting) -> Terms:
        return cls(data["setting"])

    label = staticmethod(label)

    @property
    def calendar(self) -> Calendar:
        return Calendar.of({"setting": self.setting})

    @property
    def currency(self) -> str:
        return self.setting.get("currency") or ""

    def money(self, value: float | None) -> str:
        return money(value, self.currency)

    def money_column(
        self,
        heading: str,
        values: Sequence[float | None],
        total: float | None = None,
        minor: bool = False,
    ) -> Column:
        return Column(heading, values, "amount", self.currency, 4, total, minor=minor)

    @property
    def count(self) -> str | None:
        """The key of the count that "averted" refers to; `None` where that is the burden."""
        return self.setting.get("outcome")

    @property
    def outcome(self) -> str:
        """What "averted" refers to: cases, or burden."""
        return count_name(self.count)

    @property
    def outcome_unit(self) -> str:
        return "" if self.count else self.currency

    def outcome_of(self, row: Outcome) -> float:
        """The outcome's value in a result, or in a row of its comparison."""
        return row["counts"][self.count] if self.count else row["burden"]

    def outcome_amount(self, value: float | None) -> str:
        """A rounded amount of the outcome, without its name."""
        if not self.count:
            return self.money(value)
        return rounded(value, 2 if value is not None and 1 <= abs(value) < 100 else 3)

    def outcomes(self, value: float) -> str:
        """22,200 cases; USD 5,000 of burden."""
        amount = self.outcome_amount(value)
        if not self.count:
            return tr("{amount} of burden", amount=amount)
        if amount == "1" and self.count in ("cases", "infections", "deaths"):
            return tr("{amount} {one_outcome}", amount=amount, one_outcome=self.one_outcome)
        if abs(value) >= 999_500:  # Other languages put a preposition after "million".
            return tr("{millions} {outcome}", millions=amount, outcome=self.outcome)
        return tr("{amount} {outcome}", amount=amount, outcome=self.outcome)

    @property
    def one_outcome(self) -> str:
        """As in "spend per case averted"."""
        singular = {"cases": tr("case"), "infections": tr("infection"), "deaths": tr("death")}
        if self.count in singular:
            return singular[self.count]
        if current_language() == "en":
            return "unit"
        return tr("case") if self.count else tr("monetary unit of illness cost")

    @property
    def averted_heading(self) -> str:
        return capitalised(tr("{outcome} averted", outcome=self.outcome))

    @property
    def price_heading(self) -> str:
        return tr("Spend per {one_outcome} averted", one_outcome=self.one_outcome)

    @property
    def goal(self) -> Literal["cost", "burden", "spend", "peak"]:
        match self.setting["minimize"]:
            case "cost" | "burden" | "spend" as kind:
                return kind
        return "peak"

    @property
    def minimizes_peak(self) -> bool:
        return self.goal == "peak"

    @property
    def objective(self) -> str:
        """What is made least, for a sentence: total cost, burden or peak of I_h."""
        if self.minimizes_peak:
            return tr("peak of {expression}", expression=self.peak_expression)
        if self.goal == "spend":
            return tr("discounted spend") if self.setting.get("discount") else tr("spend")
        return tr("total cost") if self.goal == "cost" else tr("burden")

    @property
    def objective_unit(self) -> str:
        return "" if self.minimizes_peak else self.currency

    def objective_amount(self, value: float | None) -> str:
        return rounded(value) if self.minimizes_peak else self.money(value)

    def programme(self, name: str) -> ProgrammeSetting | None:
        """`None` for a control that is not field work."""
        return self.setting.get("programmes", {}).get(name)

    @property
    def is_field_work(self) -> bool:
        """Whether there are programmes, and no other controls."""
        return 0 < len(self.setting.get("programmes", ())) == len(self.setting["controls"])

    def level(self, name: str, level: float) -> str:
        """A control's level, 0.05; or a programme's, 3,500 houses per week."""
        programme, calendar = self.programme(name), self.calendar
        if programme is None:
            return number(level)
        each, span = calendar.pace
        return tr("{amount} per {time}", amount=units(level * span, programme["unit"]), time=each)

    def described(self, name: str) -> str:
        """The model's words for a name, or nothing."""
        known, programme = self.setting.get("descriptions") or {}, self.programme(name)
        words = programme["description"] if programme else known.get(name)
        words = translated(words or known.get(name_and_place(name)[0]) or "")
        return words.replace(tr("per unit time"), tr("per {time}", time=self.calendar.unit_name))

    def glossary(self, names: Iterable[str]) -> str:
        """Cases: New cases with symptoms, reported or not. And so on, for those described."""
        described = ((capitalised(label(name)), self.described(name)) for name in names)
        return sentences(*(f"{name}: {words.rstrip('.')}." for name, words in described if words))

    @property
    def peak_expression(self) -> str:
        """With places, as it was written for one of them."""
        expression = self.setting.get("peak_of") or self.setting["minimize"][5:-1]
        if not self.setting.get("places"):
            return expression
        for place in self.setting["places"]:
            expression = expression.replace(f"[{place}]", "")
        parts = expression.split(" + ")
        once = parts[: len(parts) // len(self.setting["places"])]
        return " + ".join(once) if once * len(self.setting["places"]) == parts else expression

    @property
    def peak_subject(self) -> str:
        """What `peak_of` is: the sum of the infected, unless the scenario minimizes another."""
        if self.minimizes_peak:
            return self.peak_expression
        return tr("the number infected ({expression})", expression=self.peak_expression)

    @property
    def money_note(self) -> str:
        """What spend, burden and total cost are."""
        notes = [tr("Spend is what the controls cost; burden is what the illness costs.")]
        if discount := self.setting.get("discount"):
            notes.append(tr("Burden is discounted at {rate}% a year.", rate=number(100 * discount)))
        if self.goal == "cost" and discount:
            notes.append(tr("Total cost discounts both, so it is not their sum."))
        elif self.goal == "cost":
            notes.append(tr("Total cost is their sum."))
        return sentences(*notes)


def subtitle(kind: str, data: HasSetting) -> str:
    """Least-cost plan · 26 weeks, 18 Oct 2015 – 16 Apr 2016."""
    calendar, time = Calendar.of(data), data["setting"]["time"]
    start = time.get("plan_from", 0)
    parts = [calendar.duration(time["horizon"] - start)]
    if calendar.dated or start:
        parts.append(calendar.span(start, time["horizon"]))
    if time.get("follow_up"):
        parts.append(tr("then {time} of follow-up", time=calendar.duration(time["follow_up"])))
    return joined([kind, joined(parts)], " · ")
