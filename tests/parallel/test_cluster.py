"""Against a real Dask scheduler and worker processes on the loopback interface."""

import socket
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from controlplan import InputError, progress
from controlplan.parallel import cluster, run_tasks
from tests.parallel.sample_tasks import eigenvalues, obey
from tests.waiting import wait_until

distributed = pytest.importorskip("distributed")


def local_cluster(workers, processes=True):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=processes,
        protocol="tcp://",
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=100,
    )


@pytest.fixture(scope="module")
def address():
    with local_cluster(2) as running:
        yield running.scheduler_address


def test_same_numbers_as_in_this_process(address):
    assert run_tasks(eigenvalues, range(7), scheduler=address) == run_tasks(eigenvalues, range(7))


def test_a_worker_killed_mid_run_loses_nothing(address, tmp_path):
    marker = tmp_path / "worker"
    tasks = [0, {"hang once": str(marker)}, *range(2, 12)]

    def kill_the_busy_worker():
        psutil.Process(int(wait_until(lambda: marker.exists() and marker.read_text()))).kill()

    with ThreadPoolExecutor(1) as thread:
        killing = thread.submit(kill_the_busy_worker)
        outcomes = run_tasks(obey, tasks, scheduler=address)
        killing.result()
    assert [outcome.unwrap() for outcome in outcomes] == tasks


def test_failing_tasks_lose_no_other(address):
    outcomes = run_tasks(obey, [0, "die", "refuse", 3, 4], scheduler=address)
    assert [outcome.value for outcome in outcomes] == [0, None, None, 3, 4]
    assert "died twice" in str(outcomes[1].error)
    assert str(outcomes[2].error) == "places.csv, line 3: expected a number."


def test_workers_with_other_code_are_refused(address, monkeypatch):
    monkeypatch.setattr(cluster, "package_fingerprint", lambda: "another release")
    with pytest.raises(InputError, match="a worker has other code"):
        run_tasks(obey, [1], scheduler=address)


def test_a_scheduler_without_workers(monkeypatch):
    monkeypatch.setattr(cluster, "NO_WORKER_SECONDS", 0.1)
    with local_cluster(0) as empty, pytest.raises(InputError, match="no workers"):
        run_tasks(obey, [1], scheduler=empty.scheduler_address)


def test_finished_tasks_outlast_the_scheduler(monkeypatch, tmp_path):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 3)
    with (
        local_cluster(1, processes=False) as doomed,
        progress.listening(lambda activity, done, total: done == 2 and doomed.close()),
        pytest.raises(InputError, match="stopped answering"),
    ):
        run_tasks(obey, range(5), scheduler=doomed.scheduler_address, keep_in=tmp_path)
    assert sum(outcome.reused for outcome in run_tasks(obey, range(5), keep_in=tmp_path)) == 2


def test_an_address_that_does_not_answer(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers there"):
            run_tasks(obey, [1], scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")


def test_without_dask(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="Dask is not installed"):
        run_tasks(obey, [1], scheduler="unused")
