"""One module per command, named after it, with `page(data) -> Document`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from controlplan.errors import InputError
from controlplan.language.messages import tr
from controlplan.report.document import Document, Warnings


def document_for(data: Mapping[str, Any]) -> Document:
    """The report of a result, from its JSON alone. No page can lose the result's warnings."""
    command = data.get("command")
    module = f"{__name__}.{command}"
    is_name = isinstance(command, str) and command.isidentifier() and not command.startswith("_")
    page = getattr(import_module(module), "page", None) if is_name and find_spec(module) else None
    if page is None:
        raise InputError(
            tr(
                "this release has no report for the command {command}. Upgrade controlplan.",
                command=repr(command),
            )
        )
    document: Document = page(data)
    if data.get("warnings") and not any(document.parts(Warnings)):
        return replace(document, summary=[*document.summary, Warnings(data["warnings"])])
    return document
