"""What shows only in a process of its own: native output, signals, pipes and encodings."""

import json
import os
import signal
import subprocess
import sys

import pytest

import controlplan

posix_only = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals, libc or a pty")

PROGRAM = """
import ctypes, hashlib, os, sys, time
import controlplan
from controlplan.cli.main import main
from controlplan.progress import announce

def load_result(path):
    {body}
    return controlplan.Result({{"format": 1}})

controlplan.load_result = load_result
sys.exit(main())
"""


def start(body, **options):
    """`controlplan report --json`, with `body` as its work."""
    program = PROGRAM.format(body="\n    ".join(body))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.Popen([sys.executable, "-c", program, "report", "x", "--json"], **pipes)


@pytest.fixture(scope="module")
def saved(cases, tmp_path_factory):
    changes = {"time.horizon": 14, "name": "Bogotá [red]β[/red]"}
    file = tmp_path_factory.mktemp("saved") / "result.json"
    file.write_text(controlplan.simulate(controlplan.load(cases / "town.yaml", changes)).to_json())
    return file


@posix_only
def test_native_output_stays_out_of_the_json():
    out, err = start(["os.write(1, b'raw ')", "ctypes.CDLL(None).puts(b'buffered')"]).communicate()
    assert json.loads(out) == {"format": 1}
    assert err == b"raw buffered\n"


def test_blas_threads_default_to_one_and_respect_a_choice():
    environment = os.environ | {"MKL_NUM_THREADS": "3"}
    del environment["OPENBLAS_NUM_THREADS"]
    body = ["print(os.environ['OPENBLAS_NUM_THREADS'], os.environ['MKL_NUM_THREADS'])"]
    assert start(body, env=environment).communicate()[1].split() == [b"1", b"3"]


READY = "os.write(2, b'ready\\n')"
WAIT = f"try: {READY}; time.sleep(100)"


@posix_only
@pytest.mark.parametrize(
    "body",
    [
        [READY, "time.sleep(100)"],
        [WAIT, "except KeyboardInterrupt: raise SystemError('returned a result with an error')"],
        [WAIT, "except KeyboardInterrupt: pass"],
        [WAIT, "except KeyboardInterrupt: time.sleep(100)"],
        [READY, "hashlib.pbkdf2_hmac('sha256', b'', b'', 2**30)"],
    ],
    ids=["plain", "turned into another", "swallowed", "swallowed and going on", "native call"],
)
def test_ctrl_c(body):
    with start(body) as process:
        try:
            assert process.stderr.readline() == b"ready\n"
            process.send_signal(signal.SIGINT)
            out, err = process.communicate(timeout=30)
        finally:
            process.kill()
    assert (process.returncode, err) == (130, b"Interrupted.\n")
    assert json.loads(out)["status"] == "interrupted"


@posix_only
def test_a_terminal_gets_a_bar_with_the_text_as_written():
    screen, terminal = os.openpty()
    body = ["announce('Fitting [red]Huila', 3, 32)"]
    process = start(body, stderr=terminal, env=os.environ | {"TERM": "xterm", "COLUMNS": "100"})
    assert json.loads(process.communicate()[0]) == {"format": 1}
    shown = os.read(screen, 100_000)
    os.close(screen)
    os.close(terminal)
    assert b"Fitting [red]Huila" in shown
    assert b"3 of 32" in shown


@pytest.mark.parametrize("words", [["report", "SAVED"], ["report", "SAVED", "--json"], ["--help"]])
def test_a_reader_that_leaves_is_no_error(saved, words):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "controlplan", *(saved if w == "SAVED" else w for w in words)]
    ran = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert ran.returncode == 0
    assert all(line.startswith(b"Warning: ") for line in ran.stderr.splitlines())


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"LC_ALL": "C", "PYTHONUTF8": "0"}, "Bogotá [red]β[/red]".encode()),
        ({"PYTHONIOENCODING": "cp1252"}, "Bogotá [red]beta[/red]".encode("cp1252")),
    ],
)
def test_accents_survive_any_encoding(saved, settings, expected):
    command = [sys.executable, "-m", "controlplan", "report", saved]
    assert (
        expected in subprocess.run(command, capture_output=True, env=os.environ | settings).stdout
    )
