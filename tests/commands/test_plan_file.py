import pandas as pd
import pytest

import controlplan
from controlplan.commands.plan_file import given_plan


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
    text = "Fecha;Insecticide\n18/10/2015;0,1\n25/10/2015;0,05\n01/11/2015;0\n"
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
        ("time,insecticide,fogging\n0,0.1,10%\n", "'fogging'.*remove it"),
        ("time,prevention,Insecticides\n0,0.1,high\n", "Did you mean 'insecticide'"),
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


def test_remarks_are_left_out_with_a_note(cases):
    given = given_plan(
        controlplan.load(cases / "town.yaml"), cases.parent / "field/plan-with-remarks.csv"
    )
    assert given.levels["insecticide"].tolist() == [0.1] * 52
    assert given.warnings == ["The plan's column 'Remarks' holds remarks, and was left out."]


def test_a_control_without_a_column_is_pointed_out_unless_it_is_held(scenario):
    plan = pd.DataFrame({"time": [0], "insecticide": [0.1]})
    assert "prevention, education" in given_plan(scenario, plan).warnings[0]
    assert not given_plan(scenario, plan, held=["prevention", "education"]).warnings


def test_a_place_s_own_column_overrides_that_of_all(cases):
    towns = controlplan.load(cases / "three-towns.yaml")
    plan = pd.DataFrame({"time": [0], "Insecticide [port]": [0.2], "insecticide": [0.1]})
    levels = {name: each[0] for name, each in given_plan(towns, plan).levels.items()}
    assert (levels.pop("insecticide[Port]"), list(levels.values())) == (0.2, [0.1, 0.1])


@pytest.fixture(scope="module")
def programmes(cases):
    changes = {"time.horizon": 70, "time.start": "2024-01-01"}
    return controlplan.load(cases / "town-programmes.yaml", changes)


def done(programmes, tmp_path, rows):
    name = next(each.name for each in programmes.controls if each.programme)
    text = "start,end,programme,place,units,spend\n" + rows.format(name.upper()).replace(" ", "\n")
    (tmp_path / "done.csv").write_text(text, encoding="utf-8")
    given = given_plan(programmes, tmp_path / "done.csv")
    return given.levels[name].tolist(), " ".join(given.warnings)


@pytest.mark.parametrize(
    "rows",
    [
        "7,14,{0},,700, 14,21,{0},,1400,",
        "2024-01-08,2024-01-14,{0},,700, 2024-01-15,2024-01-21,{0},,1400,",
        "2024-01-08,2024-01-15,{0},,700, 2024-01-15,2024-01-22,{0},,1400,",
        "08/01/2024,21/01/2024,{0},,1400, 16/01/2024,16/01/2024,{0},,700,",
        "2024-01-13,2024-01-18,{0},,2100,",
    ],
)
def test_units_of_work_become_work_per_day(programmes, tmp_path, rows):
    assert done(programmes, tmp_path, rows)[0] == pytest.approx([0, 100, 200])


def test_work_outside_the_run_and_other_prices_are_pointed_out(programmes, tmp_path):
    levels, warnings = done(programmes, tmp_path, "2023-12-25,2024-01-07,{0},,1400,1")
    assert levels == pytest.approx([100])
    assert "before time 0" in warnings
    assert "unit_cost" in warnings


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("0,7,{0}x,,5,", "no such programme. Did you mean"),
        ("0,7,{0},Port,5,", "no such place"),
        ("0,7,{0},,,", "line 2, column 'units'.*empty"),
        ("0,7,{0},,-5,", "negative"),
        ("7,0,{0},,5,", "end after it starts"),
        ("2023-01-01,2023-01-07,{0},,5,", "Check time.start"),
    ],
)
def test_mistakes_in_work_orders_are_named(programmes, tmp_path, rows, message):
    with pytest.raises(controlplan.InputError, match=message):
        done(programmes, tmp_path, rows)
