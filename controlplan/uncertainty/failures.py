"""Why one run among many has no numbers."""

from __future__ import annotations

from controlplan.errors import ControlplanError, InputError, NoPlanError


def reason_for(error: ControlplanError) -> str:
    """The error's own sentence, without its place, so that it can be said in another language."""
    if isinstance(error, InputError):
        return error.problem
    return error.message if isinstance(error, NoPlanError) else str(error)
