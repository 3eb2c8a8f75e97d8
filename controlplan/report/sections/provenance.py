"""Where a result came from, so that it can be made again."""

from __future__ import annotations

import json

from controlplan.language.messages import tr
from controlplan.report.document import Bullets, Item, Paragraph, Section
from controlplan.results.common import Record

_LONGEST_OPTION = 200


def provenance_section(data: Record) -> Section:
    """The command, its options, the seed and the versions."""
    provenance = data["provenance"]
    items = [Item(tr("Command"), [f"controlplan {data['command']}"])]
    options = [
        f"{name}: {_option_text(value)}"
        for name, value in (provenance.get("options") or {}).items()
        if value is not None and value is not False and value not in ([], {})
    ]
    if options:
        items.append(Item(tr("Options"), options))
    if provenance.get("seed") is not None:
        items.append(Item(tr("Seed"), [str(provenance["seed"])]))
    if versions := provenance.get("versions"):
        items.append(Item(tr("Versions"), [", ".join(f"{k} {v}" for k, v in versions.items())]))
    note = tr(
        "result.json holds every number at full precision, and any scenario with its model. "
        "“controlplan report” opens it again without solving."
    )
    return Section(tr("How this was made"), [Bullets(items), Paragraph(note, "note")])


def _option_text(value: object) -> str:
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _LONGEST_OPTION else tr("see result.json")
