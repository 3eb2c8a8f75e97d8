import json
import math
import os
import signal
import subprocess
import sys
from functools import partial

import pytest

from controlplan import InputError, progress
from controlplan.parallel import fingerprint, run_tasks
from tests.parallel.sample_tasks import eigenvalues, obey
from tests.waiting import wait_until


def values(outcomes):
    return [outcome.unwrap() for outcome in outcomes]


def reused(tasks, folder):
    outcomes = run_tasks(obey, tasks, keep_in=folder)
    assert values(outcomes) == tasks
    return [outcome.reused for outcome in outcomes]


def test_workers_give_the_same_numbers_in_order_on_one_thread(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    shared = values(run_tasks(eigenvalues, range(7), workers=2))
    assert shared == values(run_tasks(eigenvalues, range(7)))
    assert [value["values"] for value in shared] == [
        list(eigenvalues(seed)["values"]) for seed in range(7)
    ]
    assert all(value["threads"] == [1] for value in shared)


@pytest.mark.parametrize("workers", [1, 2])
def test_failures_are_reported_and_lose_no_other_task(workers):
    first, divide, refuse, give_up, last = run_tasks(
        obey, [1, "divide", "refuse", "give up", 5], workers=workers
    )
    assert (first.value, last.value) == (1, 5)
    assert "ZeroDivisionError" in str(divide.error)
    assert (give_up.error.status, give_up.error.details) == ("infeasible", {"short": 5})
    with pytest.raises(InputError, match=r"places\.csv, line 3: expected a number"):
        refuse.unwrap()


def test_a_task_that_kills_its_worker_loses_no_other():
    outcomes = run_tasks(obey, [0, "die", 2, 3, 4], workers=2)
    assert [outcome.value for outcome in outcomes] == [0, None, 2, 3, 4]
    assert "died twice" in str(outcomes[1].error)


@pytest.mark.parametrize("workers", [1, 2])
def test_tasks_are_drawn_only_as_workers_come_free(workers):
    finished, ahead = [0], []

    def tasks():
        for index in range(20):
            ahead.append(index - finished[-1])
            yield index

    with progress.listening(lambda activity, done, total: finished.append(done)):
        assert values(run_tasks(obey, tasks(), workers=workers)) == list(range(20))
    assert max(ahead) == workers


def test_progress_counts_tasks_and_silences_their_own():
    heard = []
    with progress.listening(lambda *news: heard.append(news)):
        run_tasks(obey, [1, 2], activity="Places")
    assert heard == [("Places", 0, 2), ("Places", 1, 2), ("Places", 2, 2)]


def test_no_tasks():
    assert run_tasks(obey, [], workers=2) == []


@pytest.mark.parametrize(
    "options",
    [{"workers": 0}, {"workers": 1.5}, {"scheduler": ""}, {"workers": 2, "scheduler": "unused"}],
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError, match=r"^--(workers|scheduler): "):
        run_tasks(obey, [], **options)


def test_an_interrupted_run_resumes_without_the_task_that_was_cut_short(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        run_tasks(obey, [0.1, math.inf, "swallow Ctrl-C", 3], keep_in=tmp_path)
    assert len(list(tmp_path.iterdir())) == 2
    assert reused([0.1, math.inf, 3], tmp_path) == [True, True, False]


def test_changed_input_function_or_code_is_not_served(tmp_path, monkeypatch):
    reused([1, {"rate": 0.1}], tmp_path)
    assert reused([1, {"rate": math.nextafter(0.1, 1)}], tmp_path) == [True, False]
    assert not run_tasks(eigenvalues, [1], keep_in=tmp_path)[0].reused
    monkeypatch.setattr(fingerprint, "package_fingerprint", lambda: "another release")
    assert reused([1], tmp_path) == [False]


def test_the_fingerprint_follows_code_and_models_but_not_line_ends(tmp_path, monkeypatch):
    monkeypatch.setattr(fingerprint, "_PACKAGE", tmp_path)

    def after_writing(name, content):
        (tmp_path / name).write_bytes(content)
        return fingerprint.package_fingerprint.__wrapped__()

    first = after_writing("code.py", b"rate = 1\n")
    assert after_writing("code.py", b"rate = 1\r\n") == first
    assert len({first, after_writing("code.py", b"rate = 2\n"), after_writing("m.yaml", b"")}) == 3


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[:-5],
        lambda text: "",
        lambda text: "[]",
        lambda text: json.dumps(json.loads(text) | {"value": 1235}),
    ],
)
def test_a_damaged_file_is_replaced(tmp_path, damage):
    reused([1234], tmp_path)
    (file,) = tmp_path.iterdir()
    file.write_text(damage(file.read_text()))
    assert reused([1234], tmp_path) == [False]
    assert reused([1234], tmp_path) == [True]


def test_another_tasks_file_is_not_served(tmp_path):
    reused([1, 2], tmp_path)
    one, other = tmp_path.iterdir()
    one.write_bytes(other.read_bytes())
    assert sorted(reused([1, 2], tmp_path)) == [False, True]


def test_failures_are_not_kept(tmp_path):
    assert run_tasks(obey, ["divide"], keep_in=tmp_path)[0].error
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("function", [lambda task: task, partial(obey)])
def test_a_function_with_hidden_input_cannot_be_kept(tmp_path, function):
    with pytest.raises(TypeError, match="input that is not in the task"):
        run_tasks(function, [1], keep_in=tmp_path)


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from controlplan.parallel import run_tasks\n"
        "def double(x): return 2 * x\n"
        "print([outcome.unwrap() for outcome in run_tasks(double, [1, 2, 3], workers=2)])\n"
    )
    ran = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert (ran.stdout, ran.stderr) == ("[2, 4, 6]\n", "")


@pytest.mark.skipif(os.name == "nt", reason="sends Ctrl-C to a process group")
def test_ctrl_c_ends_the_workers_quietly(tmp_path, repository):
    import psutil

    marker = tmp_path / "worker"
    script = (
        "import sys\n"
        "from controlplan.parallel import run_tasks\n"
        "from tests.parallel.sample_tasks import obey\n"
        "try: run_tasks(obey, [{'hang once': sys.argv[1]}, 1], workers=2)\n"
        "except KeyboardInterrupt: sys.exit(130)\n"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script, marker],
        cwd=repository,
        stderr=subprocess.PIPE,
        start_new_session=True,
    ) as caller:
        worker = int(wait_until(lambda: marker.exists() and marker.read_text()))
        os.killpg(caller.pid, signal.SIGINT)
        assert caller.communicate(timeout=60)[1] == b""
    assert caller.returncode == 130
    assert not psutil.pid_exists(worker)


def test_a_worker_that_has_grown_is_replaced_quietly(repository):
    script = (
        "from controlplan.parallel import run_tasks\n"
        "from tests.parallel.sample_tasks import hoard\n"
        "print(len({outcome.unwrap() for outcome in run_tasks(hoard, range(6), workers=2)}))\n"
    )
    ran = subprocess.run(
        [sys.executable, "-c", script],
        cwd=repository,
        env=os.environ | {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e6"},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert ran.stderr == ""
    assert int(ran.stdout) > 2


def test_no_more_workers_start_than_open_files_allow():
    resource = pytest.importorskip("resource")
    import psutil

    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (psutil.Process().num_fds() + 50, limits[1]))
    try:
        outcomes = run_tasks(abs, range(-40, 0), workers=40)
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
    assert [each.unwrap() for each in outcomes] == list(range(40, 0, -1))
