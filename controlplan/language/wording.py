"""Numbers and lists as a reader would have them in a sentence."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

from controlplan.language.messages import current_language, localised, ntr, phrase, tr, translatable

MISSING = "–"

# Control characters, the marks that reorder text, and what XML or UTF-8 cannot hold.
_UNPRINTABLE = re.compile(
    r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
# The singular and plural of the words that teams commonly count in.
_UNITS = (
    (translatable("house"), translatable("houses")),
    (translatable("household"), translatable("households")),
    (translatable("resident"), translatable("residents")),
    (translatable("person"), translatable("people")),
    (translatable("container"), translatable("containers")),
    (translatable("block"), translatable("blocks")),
    (translatable("hectare"), translatable("hectares")),
    (translatable("worker"), translatable("workers")),
    (translatable("vehicle"), translatable("vehicles")),
    (translatable("truck"), translatable("trucks")),
    (translatable("team"), translatable("teams")),
    (translatable("dose"), translatable("doses")),
    (translatable("unit"), translatable("units")),
)


def printable(text: object) -> str:
    """The text without anything that a terminal or a file would take as an instruction."""
    return _UNPRINTABLE.sub("", str(text))


def one_line(text: object) -> str:
    return " ".join(printable(text).split())


def _scientific(value: float, digits: int) -> str:
    if not 1 <= digits <= 17:  # The number may come from a saved recipe.
        raise ValueError(f"a float has no {digits} significant digits")
    return f"{value:.{digits - 1}e}"


def decimals_for(value: float, digits: int) -> int:
    """How many decimals show `digits` significant digits of `value`; negative for tens and up."""
    if value == 0 or not math.isfinite(value):
        return 0
    return digits - 1 - int(_scientific(value, digits).partition("e")[2])


@phrase
def fixed(value: float, decimals: int) -> str:
    return localised(_digits(value, decimals))


def _digits(value: float, decimals: int) -> str:
    return f"{value:z,.{min(max(decimals, 0), 40)}f}"


@phrase
def number(value: float | None, digits: int = 3) -> str:
    """At least `digits` significant digits, whole units kept: 433,018; 2.24; 0.5; 1.46e-7."""
    if value is None or not math.isfinite(value):
        return MISSING
    if value != 0 and not 1e-5 <= abs(value) < 1e15:
        mantissa, _, exponent = _scientific(value, digits).partition("e")
        return localised(f"{_trimmed(mantissa)}e{int(exponent)}")
    return localised(_trimmed(_digits(value, decimals_for(value, digits))))


@phrase
def rounded(value: float | None, digits: int = 3) -> str:
    """Only `digits` significant digits, for sentences: 433,000; 1.9 million; 0.0646."""
    if value is None or not math.isfinite(value):
        return MISSING
    value = float(_scientific(value, digits))
    if not 1e6 <= abs(value) < 1e15:
        return number(value, digits)
    if abs(value) >= 1e12:
        return ntr("{count} trillion", "{count} trillion", value / 1e12)
    if abs(value) >= 1e9:
        return ntr("{count} billion", "{count} billion", value / 1e9)
    return ntr("{count} million", "{count} million", value / 1e6)


@phrase
def money(value: float | None, currency: str | None, digits: int = 3) -> str:
    """A rounded sum with its currency, if there is one: USD 433,000; $13.75."""
    text = rounded(value, digits)
    if currency and value is not None and 0.1 <= abs(value) < 100:
        text = localised(_digits(value, 2).removesuffix(".00"))
    if not currency or text == MISSING:
        return text
    joined = unicodedata.category(currency[-1]) == "Sc" and not text.startswith("-")
    return f"{currency}{'' if joined else ' '}{text}"


@phrase
def percent(share: float | None, digits: int = 2) -> str:
    """A share as 13% or 2.9%. What is not quite all, or not quite nothing, never reads as such."""
    if share is None or not math.isfinite(share):
        return MISSING
    if 0 < share < 1e-4:
        return tr("under 0.01%")
    if 0.9999 < share < 1:
        return tr("over 99.99%")
    while share < 1 and number(100 * share, digits) == "100":
        digits += 1
    return f"{number(100 * share, digits)}%"


def listed(names: Iterable[str], conjunction: str = "and") -> str:
    """a, b and c; or with `or`."""
    return _listed([*names] or [""], conjunction)


@phrase
def _listed(names: Sequence[str], conjunction: str) -> str:
    *first, last = names
    if not first:
        return last
    if conjunction == "or":
        text = tr("{first} or {last}", first=", ".join(first), last=last)
    else:
        text = tr("{first} and {last}", first=", ".join(first), last=last)
    if current_language() == "es":  # Its conjunctions change before their own sound.
        head = text.removesuffix(last)
        if re.match(r"(?i)h?[ií](?![aeo])", last):
            return re.sub(r" y $", " e ", head) + last
        if re.match(r"(?i)h?[oó]", last):
            return re.sub(r" o $", " u ", head) + last
    return text


def joined(parts: Iterable[str], separator: str = ", ") -> str:
    """Whole phrases side by side, without the empty ones."""
    return _joined([part for part in parts if part], separator)


@phrase
def _joined(parts: Sequence[str], separator: str) -> str:
    return separator.join(parts)


def sentences(*parts: str) -> str:
    return joined(parts, " ")


@phrase
def with_unit(label: str, unit: str) -> str:
    """Spend (USD)."""
    return f"{label} ({unit})" if unit else label


@phrase
def capitalised(text: str) -> str:
    """The text with a capital first letter, unless it starts with a symbol such as `u` or `x_1`."""
    first = text.split(" ", 1)[0].rstrip(",:;.")
    is_word = max(first, default="") <= "ÿ" and first.replace("-", "").isalpha() and first.islower()
    return text[0].upper() + text[1:] if is_word and (len(first) > 1 or text[:2] == "a ") else text


def _trimmed(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text else text


@phrase
def duration(amount: float, unit: str) -> str:
    """26 weeks. The unit is `day`, `week`, `month`, `year` or `period`."""
    amount = round(amount, max(decimals_for(amount, 4), 0))
    match unit:
        case "day":
            return ntr("{count} day", "{count} days", amount)
        case "week":
            return ntr("{count} week", "{count} weeks", amount)
        case "month":
            return ntr("{count} month", "{count} months", amount)
        case "year":
            return ntr("{count} year", "{count} years", amount)
    return ntr("{count} period", "{count} periods", amount)


@phrase
def time_unit(unit: str) -> str:
    """The bare noun, whose gender varies: for a heading, or after "per", "by" or "each"."""
    words = {"day": tr("day"), "week": tr("week"), "month": tr("month"), "year": tr("year")}
    return words.get(unit) or tr("period")


@phrase
def count_name(count: str | None) -> str:
    """A model's count, or with `None` the burden, as a noun that is masculine and plural.

    So a sentence in Spanish or Portuguese can agree with it, whatever the user called it.
    """
    if current_language() == "en":
        return count or "burden"
    if count is None:
        return tr("costs of illness")
    known = {"cases": tr("cases"), "infections": tr("infections"), "deaths": tr("deaths")}
    return known.get(count) or tr("cases of “{name}”", name=count)


def _unit_words(unit: str) -> tuple[str, str] | None:
    return next((words for words in _UNITS if unit in words), None)


@phrase
def unit_name(unit: str, many: bool = False) -> str:
    """A unit of work or a resource: house, or houses. An unknown word stays as it was written."""
    words = _unit_words(unit)
    return tr(words[many]) if words else unit


@phrase
def units(amount: float, unit: str, digits: int = 3) -> str:
    """1,200 houses. No plural is guessed for an unknown word: 1,200 × canal."""
    text, words = rounded(amount, digits), _unit_words(unit)
    if abs(amount) >= 1e6:  # "1.2 million houses" needs a preposition in other languages.
        text = number(float(_scientific(amount, digits)))
    return f"{text} {tr(words[text != '1'])}" if words else f"{text} × {unit}"
