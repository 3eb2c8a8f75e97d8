"""Reading a state's list of cases, 3 million rows of 40 columns, against `pandas.read_csv`."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.measuring import Figure, in_turns

_HEADER = (
    "NU_NOTIFIC,ID_AGRAVO,DT_NOTIFIC,DT_SIN_PRI,SG_UF,ID_MN_RESI,NU_IDADE_N,CS_SEXO,CLASSI_FIN"
)
_TOWN = 350_001
_BLOCK = 100_000


def figures(quick: bool) -> Iterator[Figure]:
    rows = 600_000 if quick else 3_000_000
    with TemporaryDirectory() as folder:
        plain, quoted = Path(folder, "plain.csv"), Path(folder, "quoted.csv")
        in_town = _write(plain, rows, "CENTRO")
        _write(quoted, rows, '"CENTRO, SUL"')
        megabytes = plain.stat().st_size / 1e6
        runs = in_turns(
            {
                "pandas": (_with_pandas, plain),
                "the whole state": (_with_reader, plain, None),
                "one town": (_with_reader, plain, str(_TOWN)),
                "with commas inside cells": (_with_reader, quoted, None),
            },
            repeats=1,
        )
    baseline = runs.pop("pandas")
    note = (
        f"{rows:,} rows, {megabytes:.0f} MB; processor time; {baseline.megabytes:,.0f} MB at peak"
    )
    yield Figure("`pandas.read_csv`", baseline.value[0], "s", note=note)
    for name, run in runs.items():
        seconds, cases = run.value
        if cases != (in_town if name == "one town" else rows):
            raise ValueError(f"{name}: read {cases:,} cases")
        yield Figure(
            f"{name}: time against pandas", seconds / baseline.value[0], "times", at_most=3
        )
        yield Figure(f"{name}: peak memory", run.megabytes, "MB", at_most=1000)


def _write(path: Path, rows: int, district: str) -> int:
    """Made-up cases in SINAN's columns. Gives how many are in the town."""
    random, in_town = np.random.default_rng(1), 0
    days = [str(date(2024, 1, 1) + timedelta(day)) for day in range(375)]
    answers = [",".join(map(str, random.integers(1, 3, 30))) for _ in range(1000)]
    with path.open("w", encoding="utf-8") as stream:
        stream.write(f"{_HEADER},NM_BAIRRO,{','.join(f'SINAL{at}' for at in range(30))}\n")
        for first in range(0, rows, _BLOCK):
            towns = _TOWN + (645 * random.random(_BLOCK) ** 3).astype(int)
            in_town += int((towns == _TOWN).sum())
            draws = (random.integers(0, high, _BLOCK).tolist() for high in (366, 9, 90, 1000))
            stream.writelines(
                f"{first + at},A90,{days[onset + delay]},{days[onset]},35,{town},{4000 + age},"
                f"{'FM'[form % 2]},{10 + form % 3},{district},{answers[form]}\n"
                for at, (town, onset, delay, age, form) in enumerate(
                    zip(towns.tolist(), *draws, strict=True)
                )
            )
    return in_town


def _clocked(work: Callable[[], float]) -> Callable[[], tuple[float, float]]:
    def run() -> tuple[float, float]:
        start = time.process_time()
        cases = work()
        return time.process_time() - start, cases

    return run


def _with_pandas(path: Path) -> Callable[[], tuple[float, float]]:
    import pandas as pd

    return _clocked(lambda: len(pd.read_csv(path)))


def _with_reader(path: Path, region: str | None) -> Callable[[], tuple[float, float]]:
    import pandas  # noqa: F401 (Neither side is timed on importing it.)

    from controlplan.surveillance import ReadingOptions, read_cases

    options = ReadingOptions(region=region, date_column="DT_SIN_PRI", per="week")
    return _clocked(lambda: read_cases(path, options).total)
