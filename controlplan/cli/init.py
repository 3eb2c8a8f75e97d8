"""`controlplan init`."""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from controlplan.cli import streams
from controlplan.cli.options import AsJson
from controlplan.cli.out_folder import writable_folder
from controlplan.commands.init import FILE_NAME, FOR_CASE_FILES, STARTER, examples, write_example
from controlplan.language.messages import tr


def command(
    example: Annotated[
        str, typer.Argument(metavar="EXAMPLE", help="The example to start from; see --list.")
    ] = STARTER,
    only_list: Annotated[
        bool, typer.Option("--list", help="List the examples and write nothing.")
    ] = False,
    out: Annotated[
        Path,
        typer.Option(metavar="DIR", help="Write there, not in this folder.", show_default=False),
    ] = Path(),
    as_json: AsJson = False,
) -> None:
    """Write a commented scenario.yaml to start from.

    Files that the example names are copied beside it. Nothing is ever overwritten.
    """
    files = []
    if not only_list:
        files = [str(path) for path in write_example(example, writable_folder(out) / FILE_NAME)]
    titles = examples()
    if as_json:
        from controlplan.commands.common import record
        from controlplan.results.init import InitRecord

        data: InitRecord = {**record("init"), "files": files, "examples": titles}
        streams.answer_json(data)
        return
    if files:
        typed = f'"{files[0]}"' if os.name == "nt" else shlex.quote(files[0])
        streams.answer(
            tr("Wrote {files}. Put in your own figures, then run:", files=", ".join(files))
        )
        needs_cases = example.removesuffix(".yaml") in FOR_CASE_FILES
        step = f"forecast {typed} --data cases.csv" if needs_cases else f"optimize {typed}"
        streams.answer(f"\n  controlplan {step} --out results\n")
    streams.answer(tr("Examples, for 'controlplan init EXAMPLE':") + "\n")
    width = max(map(len, titles), default=0)
    for name, title in titles.items():
        streams.answer(f"  {name:{width}}  {title}")
