"""`python -m benchmarks [TOPIC ...] [--quick]` prints a Markdown table for each topic."""

import argparse
import compileall
import math
import os
import platform
from importlib import import_module
from pathlib import Path

from benchmarks.measuring import ROOT, Figure


def main() -> None:
    topics = sorted(path.stem for path in (Path(__file__).parent / "topics").glob("[a-z]*.py"))
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=", ".join(topics))
    parser.add_argument("--quick", action="store_true", help="leave out what takes minutes")
    arguments = parser.parse_args()
    if unknown := set(arguments.topics) - set(topics):
        parser.error(f"no topic {', '.join(unknown)}. Choose from: {', '.join(topics)}")
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    # As pip leaves an installed package. With PYTHONDONTWRITEBYTECODE, a clone would have none.
    compileall.compile_dir(ROOT / "controlplan", quiet=1)

    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for topic in arguments.topics or topics:
        print(f"\n## {topic}\n\n| what | measured | target | note |\n|---|---|---|---|")
        for figure in import_module(f"benchmarks.topics.{topic}").figures(arguments.quick):
            print(_row(figure), flush=True)


def _row(figure: Figure) -> str:
    bounds = (("at least", figure.at_least), ("at most", figure.at_most))
    target = ", ".join(f"{word} {bound:,.10g}" for word, bound in bounds if bound is not None)
    value = f"{figure.value:,.0f}" if abs(figure.value) >= 1000 else f"{figure.value:.3g}"
    measured = "–" if math.isnan(figure.value) else f"{value} {figure.unit}"
    cells = (figure.what, measured, target + " (missed)" * (not figure.met))
    return "| " + " | ".join(cell.strip() for cell in (*cells, figure.note)) + " |"


if __name__ == "__main__":
    main()
