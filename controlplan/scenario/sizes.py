"""How large a scenario or model may be. docs/scenarios.md states these limits."""

MAX_FILE_BYTES = 500_000
MAX_NESTING = 20
MAX_ALIASES = 1_000
MAX_ENTRIES = 5_000
"""In one list or mapping."""
MAX_VALUES = 20_000
"""In one document, with its aliases written out."""
MAX_CHARACTERS = 1_000_000
"""Of text in one document, with its aliases written out."""
MAX_KEY_LENGTH = 200
MAX_COMPARTMENTS = 500
MAX_PERIODS = 10_000
"""The follow-up's included."""


def too_many(what: str, limit: int) -> str:
    return f"there are more {what} than the limit of {limit:,}. Use fewer."
