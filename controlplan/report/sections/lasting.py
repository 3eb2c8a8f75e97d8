"""What is averted against what is only postponed, and the choice that this leaves."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from subprocess import list2cmdline

from controlplan.language.messages import tr
from controlplan.language.wording import capitalised, listed, percent, sentences
from controlplan.report.ahead import ahead
from controlplan.report.document import Bullets, Column, Headline, Item, Part, Verbatim
from controlplan.report.phases import is_used
from controlplan.report.records import Compared, optional, row_of
from controlplan.report.sections.advice import crew_words
from controlplan.report.terms import Terms, label
from controlplan.report.work import Work, by_bare_name
from controlplan.results.common import Record
from controlplan.results.plan import Holding, Lasting

NOTABLE = 0.05
"""Of what is averted within the run: less than this coming back changes no decision."""
_MOST = 0.5
_NEGLIGIBLE = 0.005  # of the outcome under no action


def lasting_of(data: Compared) -> Lasting | None:
    """`None` where nothing is averted, or the model is not of an outbreak.

    Results of earlier releases have only `rebound`, from which all but `holding` follows.
    """
    rebound, idle = data.get("rebound"), row_of(data, "no action")
    if not rebound or not (Terms.of(data).count or data.get("R0") is not None):
        return None
    if lasting := data.get("lasting"):
        return lasting
    stays, time = max(rebound["averted_until"], 0), data["setting"]["time"]
    spend = data["spend"] - (idle["spend"] if idle else 0)
    return {
        "averted": stays,
        "postponed": max(rebound["averted"] - stays, 0),
        "spend_per_averted": spend / stays if stays else None,
        "holding": None,
        "holding_status": "not needed",
        "follow_up": rebound["until"] - time["horizon"],
        "still_growing": False,
        "warning": None,
    }


def _share(averted: float, postponed: float) -> float:
    return postponed / (averted + postponed) if postponed > 0 else 0.0


def lasting_words(
    terms: Terms, until: float, averted: float, postponed: float, price: float | None = None
) -> str:
    """Of any plan: what stays `averted` by `until`, what is `postponed`, and the `price` of one."""
    when, share = terms.calendar.by(until), _share(averted, postponed)
    stays, back = terms.outcomes(averted), terms.outcome_amount(postponed)
    if averted <= 0:
        words = tr(
            "It averts none for good: it only postpones {postponed}, all back {by_then}.",
            postponed=terms.outcomes(postponed),
            by_then=when,
        )
    elif share >= _MOST:
        words = tr(
            "It averts {averted} and only postpones {postponed}, which are back {by_then}.",
            averted=stays,
            postponed=back,
            by_then=when,
        )
    elif share >= 0.001 and postponed >= 0.5:
        words = tr(
            "It averts {averted}, and postpones another {postponed} that are back {by_then}.",
            averted=stays,
            postponed=back,
            by_then=when,
        )
    else:
        words = tr(
            "It averts {averted}, and none are back {by_then}.",
            averted=stays,
            by_then=when,
        )
    if not price or price < 0 or not terms.count:
        return words
    cost = tr(
        "That is {price} per {one_outcome} that stays averted.",
        price=terms.money(price),
        one_outcome=terms.one_outcome,
    )
    return sentences(words, cost)


@dataclass(frozen=True)
class Outlook:
    """What stays averted by one date."""

    until: float
    averted: float
    postponed: float
    price: float | None


def outlooks(data: Compared) -> list[Outlook]:
    """The one to lead with, and any other. The later leads where it takes most of the gain away."""
    lasting, rebound = lasting_of(data), data.get("rebound")
    if not (lasting and rebound):
        return []
    averted, price = lasting["averted"], lasting["spend_per_averted"]
    first = Outlook(rebound["until"], averted, lasting["postponed"], price)
    if not (later := lasting.get("later")):
        return [first]
    left = max(later["averted_until"], 0)
    price = price * averted / left if price and left else None
    gain = max(later["averted"], averted)  # An outbreak may outlast the run, and the gain grow.
    second = Outlook(later["until"], left, max(gain - left, 0), price)
    return [second, first] if left < _MOST * averted else [first, second]


def outlook_words(terms: Terms, leading: Outlook, other: Outlook | None = None) -> str:
    words = lasting_words(terms, leading.until, leading.averted, leading.postponed, leading.price)
    if other is None:
        return words
    fields = {"amount": terms.outcomes(other.averted), "by_then": terms.calendar.by(other.until)}
    if other.until < leading.until:
        return sentences(
            words, tr("They come back slowly: {amount} are still averted {by_then}.", **fields)
        )
    return sentences(
        words, tr("But more come back later: only {amount} stay averted {by_then}.", **fields)
    )


def lasting_columns(
    terms: Terms,
    averted: Sequence[float | None],
    postponed: Sequence[float | None],
    prices: Sequence[float | None] = (),
) -> list[Column]:
    """For a table of plans. `lasting_note` explains them."""
    columns = [
        Column(_stays_heading(terms), averted, "amount", terms.outcome_unit),
        Column(_postponed_heading(terms), postponed, "amount", terms.outcome_unit),
    ]
    heading = tr("Spend per {one_outcome} that stays averted", one_outcome=terms.one_outcome)
    return [*columns, Column(heading, prices, unit=terms.currency)] if prices else columns


def lasting_note(terms: Terms, until: float) -> str:
    return tr(
        "What is postponed comes back {by_then}, once the controls have stopped.",
        by_then=terms.calendar.by(until),
    )


def _stays_heading(terms: Terms) -> str:
    return capitalised(tr("{outcome} still averted", outcome=terms.outcome))


def _postponed_heading(terms: Terms) -> str:
    return capitalised(tr("{outcome} postponed", outcome=terms.outcome))


def postponed_headline(
    terms: Terms, until: float, averted: float, postponed: float
) -> list[Headline]:
    """One, where enough comes back to matter."""
    if (share := _share(averted, postponed)) < NOTABLE:
        return []
    note = tr(
        "{share} of the plan's gain, back {by_then}",
        share=percent(share),
        by_then=terms.calendar.by(until),
    )
    return [Headline(_postponed_heading(terms), terms.outcome_amount(postponed), note)]


def the_choice(data: Compared) -> list[Part]:
    """Where most of an outbreak comes back: stop, keep paying, or plan further ahead.

    Where a smaller part does, stopping needs no words.
    """
    data = ahead(data)
    lasting, rebound, idle = lasting_of(data), data.get("rebound"), row_of(data, "no action")
    terms, work = Terms.of(data), Work(data)
    if not (lasting and rebound and idle and work.used):
        return []
    averted, postponed, last = lasting["averted"], lasting["postponed"], rebound
    if later := lasting.get("later"):
        averted, last = max(later["averted_until"], 0), later
        postponed = max(later["averted"] - averted, 0)
    share = _share(averted, postponed)
    if share < NOTABLE or postponed < _NEGLIGIBLE * terms.outcome_of(idle):
        return []
    stop = tr(
        "Spend {spend} and stop {when}. That buys time, but {postponed} still come {by_then}.",
        spend=terms.money(data["spend"] - (optional(data, "past_spend") or 0)),
        when=terms.calendar.at(_last_day(work)),
        postponed=terms.outcomes(postponed),
        by_then=terms.calendar.by(last["until"]),
    )
    if last["averted_until"] < -_NEGLIGIBLE * terms.outcome_of(idle):
        excess = terms.outcomes(-last["averted_until"])
        stop = sentences(
            stop, tr("By then it is worse than no action, by {excess}.", excess=excess)
        )
    items = [Item(tr("Stop"), [stop])] if share >= _MOST else []
    if holding := lasting["holding"]:
        items.append(Item(tr("Keep paying"), _holding_words(terms, holding, rebound["until"])))
    elif lasting["holding_status"] == "out of reach":
        words = tr("No steady effort within the limits keeps the outbreak from rising again.")
        items.append(Item(tr("Keep paying"), [words]))
    command: list[Part] = []
    if follow_up := lasting["follow_up"]:
        words = tr(
            "Count the {time} after the plan too, to see what is still worth paying for:",
            time=terms.calendar.duration(follow_up),
        )
        items.append(Item(tr("Plan further"), [words]))
        command = [Verbatim(follow_up_command(data, follow_up), command=True)]
    title = tr("The real choice") if share >= _MOST else tr("To keep more from coming back")
    return [Bullets(items, title), *command] if items else []


def _last_day(work: Work) -> float:
    calendar, end = work.terms.calendar, work.active(work.used)[1]
    return end - 1e-3 * calendar.period / calendar.period_days if calendar.dated else end


def _holding_words(terms: Terms, holding: Holding, until: float) -> list[str]:
    effort, crew = levels_words(terms, holding["levels"]), crew_words(holding["resources"])
    return [
        tr(
            "Spend {spend} a year {since}, with no end, to keep the outbreak from rising again. "
            "Simulated with the plan, that averts {averted} {by_then}.",
            since=terms.calendar.since(terms.setting["time"]["horizon"]),
            spend=terms.money(holding["spend_per_year"]),
            averted=terms.outcomes(holding["averted"]),
            by_then=terms.calendar.by(until),
        ),
        tr(
            "It takes {effort}.",
            effort=tr("{work}, with {crew}", work=effort, crew=crew) if crew else effort,
        ),
    ]


def levels_words(terms: Terms, levels: Mapping[str, float]) -> str:
    """Constant levels: insecticide at 0.08 and spraying at 3,500 houses per week."""
    controls, words = terms.setting["controls"], []
    used = (name for name, level in levels.items() if is_used([level], controls[name]))
    for bare, names in by_bare_name(used).items():
        values = [levels[name] for name in names]
        level = sum(values) if terms.programme(names[0]) else max(values, key=abs)
        amount = terms.level(names[0], level)
        is_even = len({terms.level(name, levels[name]) for name in names}) == 1
        is_everywhere = len(names) >= len(terms.setting.get("places", ()))
        if len(names) == 1:
            words.append(tr("{name} at {level}", name=label(names[0]), level=amount))
        elif terms.programme(names[0]) or (is_even and is_everywhere):
            words.append(tr("{name} at {level}", name=label(bare), level=amount))
        else:
            words.append(
                tr("{name} at up to {level} (it differs by place)", name=label(bare), level=amount)
            )
    return listed(words) or tr("all idle")


def follow_up_command(data: Record, follow_up: float) -> str:
    """The command as it was typed, with the follow-up. From Python, also the call."""
    command, typed = data["command"], list(optional(data["provenance"], "arguments") or ())
    if command == "advise" and not typed:  # It wrote the scenario that it used.
        command, typed = "optimize", ["scenario.yaml"]
    words: list[str] = []
    for word in typed or ["SCENARIO"]:
        if not re.match(r"(--set=)?time\.follow_up=", word):
            words.append(word)
        elif words[-1:] == ["--set"]:
            words.pop()
    words = ["controlplan", command, *words, "--set", f"time.follow_up={follow_up:.12g}"]
    line = list2cmdline(words) if os.name == "nt" else shlex.join(words)
    if typed:
        return line
    rest = ", ..." if any(data["provenance"]["options"].values()) else ""
    changed = f'controlplan.load(scenario, {{"time.follow_up": {follow_up:.12g}}})'
    return f"{line}\ncontrolplan.{command}({changed}{rest})"
