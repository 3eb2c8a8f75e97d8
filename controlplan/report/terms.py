"""A scenario's own words for what a page names: money, the outcome, the objective."""

from __future__ import annotations

from dataclasses import dataclass

from controlplan.language.wording import capitalised, money, number, rounded
from controlplan.report.dates import Calendar
from controlplan.report.document import Column, Data


@dataclass(frozen=True)
class Terms:
    """Built on a result's `setting`."""

    setting: Data

    @classmethod
    def of(cls, data: Data) -> Terms:
        return cls(data["setting"])

    @property
    def currency(self) -> str:
        return self.setting.get("currency") or ""

    def money(self, value: float | None) -> str:
        return money(value, self.currency)

    def money_column(
        self, heading: str, values: list, total: float | None = None, minor: bool = False
    ) -> Column:
        return Column(heading, values, "amount", self.currency, 4, total, minor=minor)

    @property
    def outcome(self) -> str:
        """What "averted" refers to: `cases`, or `burden`."""
        return self.setting.get("outcome") or "burden"

    def outcome_of(self, row: Data) -> float:
        """The outcome's value in a result, or in a row of its comparison."""
        count = self.setting.get("outcome")
        return row["counts"][count] if count else row["burden"]

    def outcome_amount(self, value: float | None) -> str:
        """A rounded amount of the outcome, without its name."""
        return rounded(value) if self.setting.get("outcome") else self.money(value)

    @property
    def one_outcome(self) -> str:
        """As in "cost per case averted"."""
        singular = {"cases": "case", "infections": "infection", "deaths": "death"}
        return singular.get(self.outcome, "unit")

    @property
    def objective(self) -> str:
        """What is made least, for a sentence: `total cost`, `burden` or `peak of I_h`."""
        minimize = self.setting["minimize"]
        if self.minimizes_peak:
            return f"peak of {self.setting.get('peak_of') or minimize[5:-1]}"
        if minimize == "spend" and self.setting.get("discount"):
            return "discounted spend"
        return "total cost" if minimize == "cost" else minimize

    @property
    def minimizes_peak(self) -> bool:
        return self.setting["minimize"].startswith("peak")

    def objective_amount(self, value: float | None) -> str:
        return rounded(value) if self.minimizes_peak else self.money(value)

    def described(self, name: str) -> str:
        """The model's words for a name, or nothing."""
        words = (self.setting.get("descriptions") or {}).get(name) or ""
        return words.replace("per unit time", f"per {self.setting['time']['unit']}")

    def glossary(self, names: list[str]) -> str:
        """Cases: New cases with symptoms, reported or not. And so on, for those described."""
        return " ".join(
            f"{capitalised(name)}: {words.rstrip('.')}."
            for name in names
            if (words := self.described(name))
        )

    @property
    def peak_subject(self) -> str:
        """What `peak_of` is: the sum of the infected, unless the scenario minimizes another."""
        expression = self.setting.get("peak_of") or ""
        return expression if self.minimizes_peak else f"the number infected ({expression})"

    @property
    def money_note(self) -> str:
        """What spend, burden and total cost are."""
        note = "Spend is what the controls cost; burden is what the illness costs"
        discount = self.setting.get("discount")
        is_cost = self.setting["minimize"] == "cost"
        if not discount:
            return note + ("; total cost is their sum." if is_cost else ".")
        note += f", discounted at {number(100 * discount)}% a year."
        return note + (" Total cost discounts both, so it is not their sum." if is_cost else "")


def subtitle(kind: str, data: Data) -> str:
    """Least-cost plan · 26 weeks, 18 Oct 2015 – 16 Apr 2016."""
    calendar, time = Calendar.of(data), data["setting"]["time"]
    text = f"{kind} · {calendar.duration(time['horizon'])}"
    if calendar.dated:
        text += f", {calendar.span(0, time['horizon'])}"
    if time.get("follow_up"):
        text += f", then {calendar.duration(time['follow_up'])} of follow-up"
    return text
