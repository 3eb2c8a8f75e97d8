"""`controlplan serve`."""

import signal
from pathlib import Path
from typing import Annotated

import typer


def command(
    scenario: Annotated[
        Path | None,
        typer.Argument(metavar="[SCENARIO]", help="A scenario file to open at once."),
    ] = None,
    port: Annotated[
        int,
        typer.Option(metavar="N", min=0, max=65535, help="By default, any free port."),
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Plan in a browser, on a page that only this computer can reach."""
    from controlplan.web.server import serve

    # Closing the terminal must delete the uploads, as Ctrl-C does.
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.default_int_handler)
    serve(scenario, port=port, browser=not no_browser)
