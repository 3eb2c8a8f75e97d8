"""The gettext catalogues, read straight from their `.po` files so that a correction needs no build.

English needs no catalogue, and loads no library.
"""

from __future__ import annotations

import gettext
import io
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).with_name("locale")


@cache
def catalogue(language: str) -> gettext.NullTranslations:
    if language == "en":
        return gettext.NullTranslations()
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    compiled = io.BytesIO()
    with (FOLDER / f"{language}.po").open("rb") as source:
        write_mo(compiled, read_po(source, locale=language))
    return gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))


def is_singular(language: str, fraction: float) -> bool:
    """gettext has plural rules for whole numbers only."""
    if language == "en":
        return False
    from babel import Locale

    return Locale(language).plural_form(fraction) == "one"


@cache
def separators(language: str) -> dict[int, str]:
    """From English separators of thousands and decimals to the language's, for `str.translate`."""
    from babel.numbers import get_decimal_symbol, get_group_symbol

    return {ord(","): get_group_symbol(language), ord("."): get_decimal_symbol(language)}
