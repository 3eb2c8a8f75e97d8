"""Run the main commands on the lowest versions that pyproject.toml allows: `python run.py lowest`.

It uses an environment of its own in `build/`, and only the standard library.
"""

import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / "build" / "lowest"
PYTHON = FOLDER / "venv" / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
SHORT = "--set time.horizon=56"
COMMANDS = f"""
    --help
    optimize scenarios/town-programmes.yaml {SHORT} --language es --out OUT
    optimize scenarios/town-budget.yaml {SHORT} --solver ipopt --json
    optimize scenarios/three-towns.yaml {SHORT} --json
    optimize scenarios/girardot.yaml {SHORT} --samples 50 --json
    analyze scenarios/town.yaml --samples 50 --json
    fit scenarios/simulated.yaml --out OUT
    forecast scenarios/simulated.yaml --json
    strategies scenarios/town.yaml {SHORT} --workers 2 --json
    schedule scenarios/town-campaign.yaml {SHORT} --json
    allocate scenarios/province.yaml scenarios/province-places.csv {SHORT} --budget 50000 --json
"""


def run(*words: object) -> None:
    ran = subprocess.run([*map(str, words)], cwd=ROOT, capture_output=True, text=True)
    if ran.returncode:
        sys.exit(f"Failed on the lowest versions: {words[1:]}\n{ran.stdout[-2000:]}{ran.stderr}")


if __name__ == "__main__":
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    floors = [each.replace(">=", "==") for each in project["dependencies"]]
    if not PYTHON.exists():
        run(sys.executable, "-m", "venv", FOLDER / "venv")
    run(PYTHON, "-m", "pip", "install", "--quiet", "--no-compile", "--only-binary=:all:", *floors)
    for line in COMMANDS.strip().splitlines():
        run(
            PYTHON,
            "-m",
            "controlplan",
            *(FOLDER / "out" if w == "OUT" else w for w in line.split()),
        )
    print("The main commands work on the lowest declared versions.")
