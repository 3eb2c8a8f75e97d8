"""Set controlplan up in .venv where that is needed, then run it. It needs only Python 3.11+.

python run.py optimize scenarios/girardot.yaml --out results    any controlplan command
python run.py test [PYTEST OPTIONS]                             the tests, on every core
python run.py lint                                              ruff and mypy
python run.py lowest                                            the oldest libraries allowed
python run.py catalogues                                        list new sentences to translate
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def main(arguments):
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("controlplan needs Python 3.11 or later, from https://www.python.org/downloads/.")
    if arguments[:1] == ["test"]:
        install("test")
        return python("-m", "pytest", "-n", "auto", "--dist", "loadfile", *arguments[1:], cwd=ROOT)
    if arguments == ["lowest"]:
        return subprocess.run([sys.executable, ROOT / "tools" / "lowest_versions.py"]).returncode
    if arguments == ["lint"]:
        install("lint")
        checks = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"])
        return max(python("-m", *check, cwd=ROOT) for check in checks)
    install(None)
    if arguments == ["catalogues"]:
        return python("-m", "tools.catalogues", cwd=ROOT)
    # With -P, nothing in the current folder can be mistaken for a library.
    return python("-P", "-m", "controlplan", *arguments)


def install(extra):
    """Install with the extra, unless that was done from this folder and this pyproject.toml."""
    wanted = hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    receipt = ENVIRONMENT / f"installed-{extra or 'base'}"
    if PYTHON.exists() and receipt.exists() and receipt.read_text() == wanted:
        return
    print(f"Setting up in {ENVIRONMENT}. The first time takes a few minutes.", file=sys.stderr)
    if not PYTHON.exists() or python("-c", "import pip", stderr=subprocess.DEVNULL):
        set_up(
            [sys.executable, "-m", "venv", ENVIRONMENT],
            f"Python could not make {ENVIRONMENT}. Delete it if it is there; "
            "on Debian or Ubuntu, install the package python3-venv.",
        )
    target = f".[{extra}]" if extra else "."
    set_up(
        [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", target],
        "The libraries could not be installed. Check the connection, then repeat the command.",
    )
    for done in (receipt, ENVIRONMENT / "installed-base"):
        done.write_text(wanted)


def set_up(command, advice):
    # Standard output is kept for the answer, which may be JSON.
    if subprocess.run(command, cwd=ROOT, stdout=sys.stderr).returncode:
        sys.exit(advice)


def python(*arguments, **options):
    """Run the environment's Python, which hears Ctrl-C too and decides how to end."""
    with subprocess.Popen([PYTHON, *arguments], **options) as child:
        earlier = signal.signal(signal.SIGINT, signal.SIG_IGN)
        status = child.wait()
        signal.signal(signal.SIGINT, earlier)
    return status if status >= 0 else 128 - status


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
