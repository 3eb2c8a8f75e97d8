"""`models`, `analyze`, `reproduce` and `simulate --scheme` from the command line."""

import pytest

import controlplan


@pytest.fixture
def khan(repository):
    return repository / "scenarios" / "khan.yaml"


def test_models_lists_and_prints(cli, khan):
    names = [row["name"] for row in cli("models", "--json").json["models"]]
    zika = ["zika-abboubakar", "zika-khan", "zika-rezapour", "zika-seair-sei"]
    assert names == ["dengue-larvae", *zika]
    assert "D R_h = gamma * I_h - mu_h * R_h" in cli("models", "zika-abboubakar").out
    latex = cli("models", khan, "--latex").out
    assert latex.startswith("\\begin{align*}")
    assert latex.strip().endswith("\\end{align*}")
    missing = cli("models", "zika-kahn")
    assert missing.status == 2
    assert "zika-khan" in missing.err


def test_analyze_saves_its_figures_and_reopens(cli, khan, tmp_path):
    words = ["--contour", "beta_1=1e-4:1e-2, prevention", "--sweep", "order=0.6:1:3"]
    ran = cli("analyze", khan, *words, "--out", "out", "--json")
    assert [row["value"] for row in ran.json["sweeps"]] == [0.6, 0.8, 1]
    assert ran.json["contours"][0]["x"][-1] == 0.01
    figures = {path.stem for path in (tmp_path / "out" / "figures").glob("*.png")}
    assert figures == {"elasticities", "prcc", "samples", "contours", "sweep-1-order"}
    assert controlplan.load_result(tmp_path / "out").data == ran.json


@pytest.mark.parametrize(
    "words", ["--contour=beta_1", "--contour=beta_1=1,d_1", "--sweep=order", "--sweep=order=0:1:1"]
)
def test_analyze_explains_its_syntax(cli, khan, words):
    ran = cli("analyze", khan, words)
    assert ran.status == 2
    assert "expected" in ran.err


def test_reproduce_redraws_one_paper(cli, tmp_path):
    ran = cli("reproduce", "zika-rezapour", "--out", "out", "--json")
    assert {row["paper"] for row in ran.json["claims"]} == {"rezapour"}
    assert (tmp_path / "out" / "figures" / "rezapour-orders.png").is_file()
    assert "first 100 days" in (tmp_path / "out" / "claims.csv").read_text(encoding="utf-8")


def test_a_scheme_states_its_difference_or_gives_no_numbers(cli, khan, cases):
    ran = cli("simulate", khan, "--scheme", "abm", "--step", "1")
    assert "differ from the checked solver's" in " ".join(ran.out.split())
    refused = cli("simulate", cases / "table1.yaml", "--scheme", "euler", "--step", "0.1", "--json")
    assert refused.status == 3
    assert "unstable" in refused.json["message"]
    assert not refused.json.keys() & {"objective", "trajectory", "counts"}
