"""Each guard, against the test's own server on loopback."""

import psutil
import pytest

from controlplan.scenario.writing import to_yaml
from controlplan.web import guards, uploads

CASES = "date,cases\n2024-01-07,5\n2024-01-14,8\n2024-01-21,13\n"
EXAMPLE = {"example": "town"}


def test_it_listens_on_loopback_only(visitor):
    sockets = psutil.Process().net_connections()
    ours = {each.laddr.ip for each in sockets if each.laddr.port == visitor.address.port}
    assert ours == {"127.0.0.1"}


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.test:{port}"},
        {"Host": "127.0.0.1.example.test:{port}"},
        {"Host": "127.0.0.1:1"},
        {"Host": "example.test:{port}", "Origin": "http://example.test:{port}"},
        {"Host": "example.test", "X-Forwarded-Host": "127.0.0.1:{port}"},
        {"Origin": "http://example.test"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_other_hosts_and_origins_are_refused_even_with_the_token(visitor, headers):
    headers = {name: value.format(port=visitor.address.port) for name, value in headers.items()}
    assert visitor.ask("GET", "", headers=headers).status == 403
    assert visitor.post("open", EXAMPLE, headers).status == 403
    assert visitor.desk.study is None


@pytest.mark.parametrize("name", ["127.0.0.1", "localhost"])
def test_its_own_names_are_taken(visitor, name):
    host = f"{name}:{visitor.address.port}"
    page = visitor.ask("GET", "", headers={"Host": host, "Origin": f"http://{host}"})
    assert page.status == 200
    assert "default-src 'none'; script-src 'self';" in page.headers["Content-Security-Policy"]
    assert page.headers["Cache-Control"] == "no-store"


def test_nothing_is_shown_or_changed_without_the_token(visitor):
    token = visitor.address.path.strip("/")
    for start in ("/", "/wrong/", f"/{token[:-1]}/", f"/{token}x/", "/%C3%B1/"):
        for answer in (visitor.ask("GET", start), visitor.post(f"{start}open", EXAMPLE)):
            assert answer.status == 403
            assert token not in answer.text + str(answer.headers)
    assert visitor.desk.study is None


def test_only_listed_examples_open(visitor):
    for name in ("../tests/cases/town", ""):
        assert visitor.post("open", {"example": name}).status == 404


def test_uploads_and_forms_have_limits(visitor):
    too_long = {"Content-Length": str(uploads.MOST_BYTES + 1)}
    assert visitor.ask("POST", "open", headers=too_long).status == 413
    many = {f"{number}.csv": CASES for number in range(uploads.MOST_FILES + 1)}
    assert visitor.upload("cases", many).status == 413
    huge = visitor.upload("scenario", {"huge.yaml": "#" * 30_000_000})
    assert "huge.yaml: the file is larger than the limit" in huge.text
    assert visitor.desk.study is None
    visitor.upload("cases", {"cases.csv": CASES})
    long = {"key": "limits.budget", "value": "1" * guards.LONGEST_FORM}
    assert visitor.post(f"change?study={visitor.desk.study.number}", long).status == 413


@pytest.mark.parametrize(
    ("name", "safe"),
    [
        ("../../casos.csv", "casos.csv"),
        ("C:\\Users\\casos.csv", "casos.csv"),
        ("..", "file"),
        ("NUL.csv", "_NUL.csv"),
        ("a.csv:stream", "a.csv_stream"),
        ("a\x00\u202e.csv. ", "a.csv"),
        ("Sa\u0303o Joa\u0303o 2024.csv", "São João 2024.csv"),
        ("ñ" * 300 + ".csv", "ñ" * 73 + ".csv"),
    ],
)
def test_a_files_name_is_no_path(name, safe):
    assert uploads.safe_name(name) == safe


def test_uploads_stay_in_their_folder_and_go_with_their_study(visitor):
    visitor.upload("cases", {"../../cases.csv": CASES})
    folder = visitor.desk.study.upload
    assert [path.name for path in folder.iterdir()] == ["cases.csv"]
    assert folder.name not in visitor.settled().text
    twice = visitor.upload("cases", [("a/cases.csv", CASES), ("b/cases.csv", CASES)])
    assert "two of the files have this name" in twice.text
    assert folder.exists()
    visitor.upload("cases", {"other.csv": CASES})
    assert not folder.exists()


@pytest.mark.parametrize("key", ["model", "places", "series"])
def test_an_uploaded_scenario_reads_only_its_upload(visitor, village, tmp_path, key):
    private = tmp_path / "private.csv"
    private.write_text("name,population\nSecret,5000\n")
    for path in (private.as_posix(), "../" * 12 + private.as_posix().lstrip("/")):
        named = {
            "model": path,
            "places": {"table": path},
            "series": {"rain": {"file": path, "column": "population"}},
        }
        answer = visitor.upload("scenario", {"s.yaml": to_yaml(village | {key: named[key]})})
        assert answer.status == 422
        assert "only the files that were given" in answer.text
        assert "Secret" not in answer.text


def test_the_worker_is_confined_too(visitor, tmp_path):
    (tmp_path / "private.csv").write_text(CASES)
    visitor.upload("cases", {"cases.csv": CASES})
    with visitor.desk.lock:
        visitor.desk.study.case_files = [tmp_path / "private.csv"]
        visitor.desk.study.read_again({})
        visitor.desk.carry_on()
    assert "only the files that were given" in visitor.settled().text


def test_users_text_stays_text(visitor, village):
    text = '"><img src=x>{{7*7}}'
    village |= {"name": text, "notes": [text], "compare": {text: {"spraying": 100}}}
    village["programmes"]["spraying"] |= {"description": text, "unit": text}
    visitor.upload("scenario", {"s.yaml": to_yaml(village)})
    visitor.act("change", key="limits.budget", value=text)
    visitor.settled()
    visitor.act("pin", plan=visitor.desk.study.best.number)
    pages = [visitor.settled(view) for view in ("advice", "own", "comparison", "details")]
    visitor.upload(
        "cases",
        {
            "cases.csv": f"date,region,cases\n2024-01-07,B,1\n2024-01-14,B,1\n"
            f"2024-01-07,a{text[1:]},1\n2024-01-14,a{text[1:]},1\n"
        },
    )
    pages += [visitor.settled(), visitor.upload("scenario", {"s.yaml": f"model: '{text}'"})]
    for page in pages:
        assert text[1:] in page.text
        assert "<img src=x" not in page.markup
