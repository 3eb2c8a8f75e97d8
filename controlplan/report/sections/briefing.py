"""The director's five questions, each answered in a few lines."""

from __future__ import annotations

from controlplan.language.dates import day_text, days_text
from controlplan.language.messages import tr
from controlplan.language.wording import (
    capitalised,
    fixed,
    money,
    number,
    percent,
    sentences,
    units,
)
from controlplan.report.document import Bullets, Item
from controlplan.report.sections.advice import crew_words
from controlplan.report.sections.forecast import forecast_sentence, last_day, threshold_sentence
from controlplan.report.sections.trust import trust_sentences
from controlplan.report.terms import Terms, label
from controlplan.report.work import Work
from controlplan.results.advise import AdviseRecord
from controlplan.results.fit import Fit
from controlplan.results.plan import WorkOrder

_MONTH = 28  # days


def briefing(data: AdviseRecord) -> Bullets:
    ahead = data["forecast"]
    return Bullets(
        [
            Item(tr("Where it stands"), [_reports(data), _trend(data["fit"])]),
            Item(tr("What comes next"), [forecast_sentence(ahead), threshold_sentence(ahead)]),
            _this_month(data),
            Item(tr("What it costs and buys"), _value(data)),
            Item(tr("How far to trust it"), trust_sentences(data["fit"])),
        ]
    )


def _reports(data: AdviseRecord) -> str:
    recent = data["forecast"]["recent"]
    rows = zip(recent["date"], recent["days"], recent["reported"], recent["whole"], strict=True)
    known = [row for row in rows if row[2] is not None]
    first, days, count, _ = next((row for row in reversed(known) if row[3]), known[-1])
    latest = tr(
        "Cases reported for {days}: {count}.",
        days=days_text(first, last_day(first, days)),
        count=fixed(count or 0, 0),
    )
    total = tr(
        "Since {day}: {count}.",
        day=day_text(known[0][0]),
        count=fixed(sum(row[2] or 0 for row in known), 0),
    )
    later = "" if first == known[-1][0] else tr("Later counts are still incomplete.")
    return sentences(latest, total, later)


def _trend(fit: Fit) -> str:
    value, interval = fit.get("R_e"), fit.get("R_e_interval")
    if value is None or not interval:
        return ""
    verdict = tr("The reports do not show whether transmission is growing or falling.")
    if interval[0] > 1:
        verdict = tr("Transmission is growing.")
    elif interval[1] < 1:
        verdict = tr("Transmission is falling.")
    evidence = tr(
        "Each infection now leads to about {value} more (90% interval {low} to {high}).",
        value=number(value, 2),
        low=number(interval[0], 2),
        high=number(interval[1], 2),
    )
    return sentences(verdict, evidence)


def _this_month(data: AdviseRecord) -> Item:
    work, start = Work(data), data["setting"]["time"].get("plan_from", 0.0)
    terms, calendar = work.terms, work.terms.calendar
    end = min(start + _MONTH * calendar.period / calendar.period_days, work.edges[-1])
    orders: dict[str, list[WorkOrder]] = {}
    for order in work.orders:
        if order["start"] < end:
            orders.setdefault(order["programme"], []).append(order)
    lines = [_orders_line(terms, name, own) for name, own in orders.items()]
    if not lines and work.orders:
        lines = [
            tr("No work yet. The first begins {when}.", when=calendar.at(work.orders[0]["start"]))
        ]
    elif not lines:
        lines = [tr("No programme saves more than it costs. Keep reporting, and ask again soon.")]
    month = tr("The month is {span}.", span=calendar.span(start, end))
    return Item(tr("What to do this month"), lines, note=month)


def _orders_line(terms: Terms, name: str, orders: list[WorkOrder]) -> str:
    unit = terms.setting["programmes"][name]["unit"]
    amount = units(sum(order["units"] for order in orders), unit, 9)
    busiest = max(orders, key=lambda order: order["units"])
    if crew := crew_words(busiest["resources"]):
        amount = tr("{work}, with up to {crew}", work=amount, crew=crew)
    return tr(
        "{name}, {span}: {work}, for {spend}.",
        name=capitalised(label(name)),
        span=terms.calendar.span(orders[0]["start"], orders[-1]["end"]),
        work=amount,
        spend=terms.money(sum(order["spend"] for order in orders)),
    )


def _value(data: AdviseRecord) -> list[str]:
    terms, share = Terms.of(data), data["fit"]["estimates"].get("reporting")
    if not Work(data).used:
        return [tr("Nothing is spent, and nothing is averted."), *_odds(data)]
    balance = tr(
        "The whole plan costs {spend}, and saves {saving} in illness {by_then}.",
        spend=terms.money(data["spend"]),
        saving=terms.money(data["comparison"][0]["burden"] - data["burden"]),
        by_then=terms.calendar.by(data["trajectory"]["time"][-1]),
    )
    scale = tr(
        "Cases averted are all those with symptoms. The fit finds that about {share} are reported.",
        share=percent(share),
    )
    if (lasting := data["lasting"]) and lasting["follow_up"]:
        balance = sentences(balance, tr("Much of that illness comes back later."))
    return [balance, *_odds(data), *([scale] if share else [])]


def _odds(data: AdviseRecord) -> list[str]:
    if not (odds := data["odds"]):
        return []
    terms, saving, draws = Terms.of(data), odds["saving"], odds["draws"]
    paying = round(odds["chance_pays"] * draws)
    if odds["trial_of"] is None:
        words = tr(
            "Of {draws} outbreaks that all match the reports, it saves more than it costs in "
            "{paying}. The illness saved is {mean} on average.",
            draws=draws,
            paying=paying,
            mean=money(saving["mean"], terms.currency, 2),
        )
    else:
        words = tr(
            "Of {draws} outbreaks that all match the reports, a month of the most promising "
            "programme ({name}) pays in {paying}.",
            draws=draws,
            paying=paying,
            name=label(odds["trial_of"]),
        )
    if (saving["mean"] > odds["spend"]) == (odds["trial_of"] is None):
        return [words]
    doubt = tr(
        "On their average the opposite advice is better, so this is a close call. To plan for "
        "them all: controlplan optimize scenario.yaml --robust"
    )
    return [words, doubt]
