import os
from contextlib import closing
from functools import partial
from queue import Queue

import psutil
import pytest

from controlplan.errors import ControlplanError
from controlplan.web import worker as module
from controlplan.web.worker import Job, Worker
from tests.web.sample_work import endless


@pytest.fixture(scope="module")
def worker():
    with closing(Worker()) as worker:
        yield worker
    assert not psutil.pid_exists(worker.pid)


def given(worker, work):
    """Queues of the work's progress and of its outcome."""
    news, ends = Queue(), Queue()
    worker.want(Job(work, lambda *words: news.put(words), ends.put))
    return news, ends


def outcome(worker, work):
    return given(worker, work)[1].get(timeout=90)


def test_newer_work_replaces_older_in_the_same_warm_process(worker, monkeypatch):
    monkeypatch.setattr(module, "GRACE_SECONDS", 60)
    first = outcome(worker, os.getpid)
    news, ends = given(worker, partial(endless, listens=True))
    assert news.get(timeout=90) == ("begun", 1, 2)
    assert outcome(worker, os.getpid) == first != os.getpid()
    assert ends.empty()


def test_work_that_will_not_stop_is_killed(worker, monkeypatch):
    monkeypatch.setattr(module, "GRACE_SECONDS", 0.05)
    news, ends = given(worker, partial(endless, listens=False))
    news.get(timeout=90)
    stuck = worker.pid
    assert outcome(worker, os.getpid) != stuck
    assert not psutil.pid_exists(stuck)
    assert ends.empty()


def test_a_fault_is_reported_and_costs_no_process(worker):
    before = outcome(worker, os.getpid)
    fault = outcome(worker, partial(divmod, 1, 0))
    assert isinstance(fault, ControlplanError)
    assert "ZeroDivisionError" in str(fault)
    assert outcome(worker, os.getpid) == before
