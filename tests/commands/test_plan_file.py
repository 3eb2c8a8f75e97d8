import pytest

import controlplan


@pytest.fixture(scope="module")
def scenario(cases):
    return controlplan.load(cases / "girardot.yaml", {"time.horizon": 21})


def follow(scenario, tmp_path, text):
    (tmp_path / "plan.csv").write_text(text, encoding="utf-8")
    return controlplan.simulate(scenario, plan=tmp_path / "plan.csv")


def test_a_saved_plan_costs_what_optimize_said(cases, tmp_path):
    scenario = controlplan.load(cases / "girardot.yaml")
    best = controlplan.optimize(scenario)
    for plan in (best.plan, best.save(tmp_path) / "plan.csv"):
        again = controlplan.simulate(scenario, plan=plan)
        assert again.objective == pytest.approx(best.objective, rel=1e-5)
        assert again.plan.equals(best.plan)


def test_dates_and_decimal_commas_will_do(scenario, tmp_path):
    text = "Date;Insecticide\n18/10/2015;0,1\n25/10/2015;0,05\n01/11/2015;0\n"
    assert follow(scenario, tmp_path, text).plan["insecticide"].tolist() == [0.1, 0.05, 0]


def test_a_short_plan_goes_idle_and_says_so(scenario, tmp_path):
    result = follow(scenario, tmp_path, "time,insecticide\n0,0.1\n7,0.2\n")
    assert result.plan["insecticide"].tolist() == [0.1, 0.2, 0]
    assert not result.feasible
    assert "2 of the 3 periods" in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,insectiside\n0,0.1\n", "Did you mean 'insecticide'"),
        ("time,insecticide,Remarks\n0,0.1,rain\n", "'Remarks'.*remove it"),
        ("time,insecticide,insecticide\n0,0.1,0.2\n", "columns 2 and 3"),
        ("time,insecticide\n0,0.1\n14,0.1\n", "line 3.*expected 7"),
        ("time,insecticide\n0,0.1\n7,\n14,0\n", "line 3.*expected a level"),
        ("time,insecticide\n0,0\n7,0\n14,0\n21,0\n", "line 5.*past the horizon"),
        ("time,date,insecticide\n0,2015-10-25,0.1\n", "line 2.*expected 2015-10-18"),
        ("prevention,insecticide\n0,0.1\n", "add a column 'time'"),
    ],
)
def test_mistakes_are_named(scenario, tmp_path, text, message):
    with pytest.raises(controlplan.InputError, match=message):
        follow(scenario, tmp_path, text)
