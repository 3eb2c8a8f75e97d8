"""From a change on the local page to the page that holds its answer, without the browser."""

from __future__ import annotations

import re
import statistics
import time
from collections.abc import Iterator
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

from benchmarks.measuring import CASES, Figure
from controlplan.web.server import running

_CHANGES = {
    "town": [
        *(("slider", budget) for budget in ("400000", "100000", "250000", "800000")),
        ("controls.education", "off"),
    ],
    "town-programmes": [
        *(("slider", budget) for budget in ("1400000", "300000", "1000000", "600000")),
        ("programmes.wolbachia", "off"),
    ],
}


def figures(quick: bool) -> Iterator[Figure]:
    for name, changes in _CHANGES.items():
        start = time.perf_counter()
        with running(CASES / f"{name}.yaml") as page:
            action = re.search(r'action="(change\?[^"]*)"', _answered(page.address))[1]
            yield Figure(f"`{name}.yaml`: the first answer", time.perf_counter() - start, "s")
            seconds = []
            for key, value in changes[-2:] if quick else changes:
                start = time.perf_counter()
                form = urlencode({"key": key, "value": value}).encode()
                _answered(page.address, action.replace("&amp;", "&"), form)
                seconds.append(time.perf_counter() - start)
        note = f"the slowest of {len(seconds)} changes; median {statistics.median(seconds):.2f} s"
        yield Figure(f"`{name}.yaml`: a new answer", max(seconds), "s", at_most=2, note=note)


def _answered(address: str, path: str = "", form: bytes | None = None) -> str:
    """Ask, then follow the progress as the page's script does."""
    with build_opener(ProxyHandler({})).open(address + path, form) as response:
        page: str = response.read().decode()
    if busy := re.search(r'data-version="(\d+)" data-busy', page):
        return _answered(address, f"?after={busy[1]}")
    if 'class="problem" role="alert">' in page or 'id="stopped"' in page:
        raise RuntimeError("the page shows an error, not an answer")
    return page
