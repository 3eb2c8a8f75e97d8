"""One module per command, named after it, with `page(data) -> Document`."""

from __future__ import annotations

from dataclasses import replace
from importlib import import_module
from importlib.util import find_spec

from controlplan.errors import InputError
from controlplan.report.document import Data, Document, Warnings


def document_for(data: Data) -> Document:
    """The report of a result, from its JSON alone. No page can lose the result's warnings."""
    command = data.get("command")
    module = f"{__name__}.{command}"
    is_name = isinstance(command, str) and command.isidentifier() and not command.startswith("_")
    page = getattr(import_module(module), "page", None) if is_name and find_spec(module) else None
    if page is None:
        raise InputError(
            f"this release has no report for the command {command!r}. Upgrade controlplan."
        )
    document: Document = page(data)
    if data.get("warnings") and not any(document.parts(Warnings)):
        return replace(document, summary=[*document.summary, Warnings(data["warnings"])])
    return document
