"""Days as a reader would have them in a sentence."""

from __future__ import annotations

from datetime import date, datetime

from controlplan.language.messages import current_language, phrase

# Spelled out, since strftime follows the machine's language and English loads no library.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def as_date(value: date | str) -> date:
    if isinstance(value, str):
        return date.fromisoformat(value[:10])
    return value.date() if isinstance(value, datetime) else value


def month_name(month: int) -> str:
    """Abbreviated, from 1 for January."""
    if (language := current_language()) == "en":
        return _MONTHS[month - 1]
    from babel.dates import get_month_names

    return get_month_names("abbreviated", locale=language)[month].rstrip(".")


@phrase
def day_text(value: date | str) -> str:
    """18 Oct 2015."""
    day = as_date(value)
    return f"{day.day} {month_name(day.month)} {day.year}"


@phrase
def days_text(first: date | str, last: date | str) -> str:
    """Both days included: 4–24 Jan 2016; 18 Oct – 5 Dec 2015."""
    first, last = as_date(first), as_date(last)
    if first == last:
        return day_text(first)
    if first.year != last.year:
        return f"{day_text(first)} – {day_text(last)}"
    if first.month != last.month:
        return f"{first.day} {month_name(first.month)} – {day_text(last)}"
    return f"{first.day}–{day_text(last)}"
