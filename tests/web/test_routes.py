"""What the server does between one page and the next."""

import os
import signal
import subprocess
import sys
from functools import partial
from urllib.request import ProxyHandler, build_opener

import psutil
import pytest

from controlplan.errors import InputError
from controlplan.scenario.writing import to_yaml
from controlplan.web.server import running
from controlplan.web.study import Step
from tests.waiting import wait_until
from tests.web.sample_work import endless


@pytest.fixture
def study(visitor, village):
    visitor.upload("scenario", {"village.yaml": to_yaml(village)})
    return visitor.desk.study


def test_the_last_of_many_budgets_is_the_one_answered(visitor, study):
    for budget in ("9000", "1000", "5000"):
        visitor.act("change", key="slider", value=budget)
    visitor.settled()
    assert study.best.data["setting"]["budget"] == 5000
    assert study.best.data["spend"] == pytest.approx(5000, rel=1e-4)


def test_cancelled_or_killed_work_leaves_the_page_working(visitor, study, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(study, "next_step", lambda: Step("", partial(endless, listens=True), print))
        visitor.act("retry")
        visitor.act("cancel")
        assert "Cancelled." in visitor.settled().text
        visitor.act("retry")
        wait_until(lambda: "going on" in visitor.ask("GET", "").text)
        psutil.Process(visitor.desk.worker.pid).kill()
        assert "The work stopped before its end" in visitor.settled().text
    study.best = None
    visitor.act("retry")
    assert "The plan uses" in visitor.settled().text


def test_limits_that_cannot_be_kept_leave_the_last_answer_marked_as_earlier(visitor, village):
    village["limits"] = {"at_end": ["I_v <= 150"]}
    visitor.upload("scenario", {"village.yaml": to_yaml(village)})
    assert "The plan uses" in visitor.settled().text
    visitor.act("change", key="limits.budget", value="1")
    assert "The answer below is for the earlier values." in visitor.settled().text
    assert visitor.desk.failure.status == "infeasible"


def test_a_value_that_the_scenario_refuses_changes_nothing(visitor, study):
    before = study.planned
    visitor.act("change", key="programmes.spraying.half_life", value="0")
    visitor.act("change", key="model", value="elsewhere.yaml")
    visitor.post(f"change?study={study.number + 1}", {"key": "limits.budget", "value": "5"})
    assert study.planned is before
    assert list(study.refused) == ["programmes.spraying.half_life"]
    assert "Meanwhile, 7 is used." in visitor.settled().text


def test_with_every_programme_off_nothing_is_spent(visitor, study):
    for name in ("spraying", "larviciding"):
        visitor.act("change", key=f"programmes.{name}", value="off")
    visitor.settled("own")
    assert study.best.data["spend"] == 0
    visitor.act("change", key="programmes.spraying", value="on")
    visitor.settled()
    assert "routine" in [row["name"] for row in study.best.data["comparison"]]


def test_a_scenario_comes_with_its_side_files_and_leaves_without_them(visitor, village):
    village["places"] = {"table": "São João.csv"}
    village["programmes"].pop("larviciding")
    files = {"São João.csv": "name,population\nPort,9000\nHill,4000\n", "s.yaml": to_yaml(village)}
    assert visitor.upload("scenario", files).status == 303
    visitor.settled()
    visitor.act("order", key="order.0.spraying[Hill]", value="10")
    assert "Spraying (Hill)" in visitor.settled("own").text
    own = visitor.desk.study.own
    assert own.data["plan"]["spraying[Hill]"][0] == pytest.approx(10 / 7)
    saved = visitor.ask("GET", f"download/{own.number}/scenario.yaml").markup
    assert visitor.upload("scenario", {"saved.yaml": saved}).status == 303


@pytest.mark.parametrize(
    ("accepted", "query", "language"),
    [
        ("pt-BR,pt;q=0.9,en;q=0.8", "", "pt"),
        ("fr,en;q=0.3,es-419;q=0.5", "", "es"),
        ("fr", "", "en"),
        ("pt", "?language=es", "es"),
    ],
)
def test_the_page_follows_the_browser_until_it_is_switched(visitor, accepted, query, language):
    page = visitor.ask("GET", query, headers={"Accept-Language": accepted})
    assert f'<html lang="{language}">' in page.markup


def test_a_port_in_use_is_refused(visitor):
    with pytest.raises(InputError, match="--port"), running(port=visitor.address.port):
        pass


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_the_command_prints_its_address_and_leaves_nothing_behind(village_file, tmp_path):
    (temporary := tmp_path / "temporary").mkdir()
    words = [sys.executable, "-m", "controlplan", "serve", village_file, "--no-browser"]
    settings = os.environ | {"TMPDIR": str(temporary)}
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, env=settings) as server:
        try:
            address = server.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            with build_opener(ProxyHandler({})).open(address) as page:
                assert b"Field programmes in a town" in page.read()
            children = psutil.Process(server.pid).children()
            assert list(temporary.iterdir())
        finally:
            server.send_signal(signal.SIGTERM)
    assert server.returncode == 0
    assert not list(temporary.iterdir())
    wait_until(lambda: not any(map(_is_alive, children)))


def _is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
