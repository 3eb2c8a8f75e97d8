"""Where a result came from, so that it can be made again."""

from __future__ import annotations

import json

from controlplan.report.document import Bullets, Data, Item, Paragraph, Part, Section

_LONGEST_OPTION = 200


def provenance_section(data: Data) -> Section:
    """The command, its options, the seed and the versions."""
    provenance = data.get("provenance") or {}
    items = [Item("Command", [f"controlplan {data['command']}"])]
    options = [
        f"{name}: {_option_text(value)}"
        for name, value in (provenance.get("options") or {}).items()
        if value is not None and value is not False and value not in ([], {})
    ]
    if options:
        items.append(Item("Options", options))
    if provenance.get("seed") is not None:
        items.append(Item("Seed", [str(provenance["seed"])]))
    if versions := provenance.get("versions"):
        items.append(Item("Versions", [", ".join(f"{k} {v}" for k, v in versions.items())]))
    parts: list[Part] = [Bullets(items)]
    scenario = ", and the whole scenario with its model" if provenance.get("scenario") else ""
    parts.append(
        Paragraph(
            f"result.json holds every number at full precision{scenario}. "
            "“controlplan report” opens it again without solving.",
            "note",
        )
    )
    return Section("How this was made", parts)


def _option_text(value: object) -> str:
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _LONGEST_OPTION else "see result.json"
