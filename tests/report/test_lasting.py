"""The first screen tells what stays averted from what is only postponed."""

import io
import json
import shlex

import openpyxl
import pytest

import controlplan
from controlplan import Result
from controlplan.report.charts import Chart, Steps
from controlplan.report.document import Bullets, Table, Verbatim
from controlplan.report.workbook import as_workbook


def words(result):
    return " ".join(str(result).split())


def lasting(girardot, **changes):
    """Girardot's result, with round figures put in."""
    figures = {"averted": 200, "postponed": 22_000, "spend_per_averted": 1500, "holding": None}
    figures |= {"holding_status": "not needed", "follow_up": 182, "warning": None}
    return Result(girardot.data | {"lasting": figures | changes})


def choices(result):
    lists = result.document().parts(Bullets)
    return [item.label for each in lists if each.title == "The real choice" for item in each.items]


def test_every_view_opens_with_what_stays_averted(girardot):
    # Of the 22,200 cases that USD 305,000 averts within the run, 168 stay averted: USD 1,810 each.
    book = openpyxl.load_workbook(io.BytesIO(as_workbook(girardot.document())))
    for view in (words(girardot)[:400], book["Summary"]["A4"].value, girardot._repr_html_()):
        assert "It averts 168 cases and only postpones 22,000, which are back by 16 Oct" in view
        assert "USD 1,810 per case that stays averted" in view
        assert "13.75" not in view


def test_the_choice_has_the_price_of_holding_and_the_command_as_typed(girardot):
    holding = {"levels": {"insecticide": 0.08}, "spend_per_year": 5e5, "averted": 21_000}
    data = lasting(girardot, holding=holding | {"resources": {}}, holding_status="found").data
    typed = ["my long folder/" * 6 + "a.yaml", "--set", "time.follow_up=7", "--set", "a=[1, 2]"]
    data["provenance"]["arguments"] = typed
    result = Result(data)
    assert choices(result) == ["Stop", "Keep paying", "Plan further"]
    assert "USD 500,000 a year" in words(result)
    assert "It takes insecticide at 0.08." in words(result)
    (command,) = (line for line in str(result).splitlines() if line.startswith("controlplan "))
    assert shlex.split(command)[2:] == [typed[0], *typed[3:], "--set", "time.follow_up=182"]


def test_a_follow_up_that_is_long_enough_is_not_asked_for(girardot):
    result = lasting(girardot, follow_up=None, holding_status="out of reach")
    assert choices(result) == ["Stop", "Keep paying"]
    assert "No steady effort" in words(result)
    assert not list(result.document().parts(Verbatim))


@pytest.mark.parametrize(
    ("averted", "postponed", "expected", "is_a_choice"),
    [
        (0, 22_000, "It averts none for good: it only postpones 22,000 cases", True),
        (20_000, 2000, "It averts 20,000 cases, and postpones another 2,000", False),
        (22_000, 0, "It averts 22,000 cases, and none are back by 16 Oct 2016", False),
        (8, 33, "It averts 8 cases and only postpones 33", False),
    ],
)
def test_each_share_that_comes_back(girardot, averted, postponed, expected, is_a_choice):
    result = lasting(girardot, averted=averted, postponed=postponed)
    assert expected in words(result)
    assert bool(choices(result)) == is_a_choice


def test_a_count_taken_while_cases_are_still_coming_back_says_so(girardot):
    holding = {"levels": {"insecticide": 0.01}, "spend_per_year": 9e4, "averted": 21_900}
    figures = {"averted": 20_000, "postponed": 2000, "holding": holding | {"resources": {}}}
    text = words(lasting(girardot, **figures))
    assert "To keep more from coming back Keep paying Spend USD 90,000 a year from 17 Apr" in text
    later = {"until": 910, "averted": 22_000, "averted_until": 3000, "share": 19 / 22}
    text = words(lasting(girardot, **figures, later=later))
    assert "It averts 3,000 cases and only postpones 19,000, which are back by 15 Apr 2018." in text
    assert "USD 10,000 per case that stays averted. They come back slowly: 20,000 cases" in text
    assert "That buys time, but 19,000 cases still come by 15 Apr 2018." in text
    text = words(lasting(girardot, **figures, later=later | {"averted": 4000}))
    assert "It averts 3,000 cases and only postpones 17,000" in text  # The gain grew after the run.
    text = words(lasting(girardot, **figures, later=later | {"averted_until": 15_000}))
    assert "USD 1,500 per case that stays averted. But more come back later: only 15,000" in text


def test_the_call_that_is_given_in_python_works(girardot, cases):
    (given,) = (each for each in girardot.document().parts(Verbatim) if each.command)
    names = {"controlplan": controlplan, "scenario": controlplan.load(cases / "girardot.yaml")}
    result = eval(given.text.splitlines()[-1], names)
    assert result.data["lasting"]["follow_up"] is None
    assert not [each for each in result.warnings if "follow_up" in each]
    assert words(result).count("Doing nothing is") == 1


def test_a_history_that_no_plan_can_change_stays_off_the_first_screen():
    # Ten cases a day at 20 each. In the last 50 of 5,000 days, a shield at 50 a day halves them.
    flow = {"to": "X", "rate": "10 * (1 - shield)", "count": "cases"}
    scenario = {
        "model": {"compartments": ["X"], "flows": [flow]},
        "time": {"horizon": 5000, "period": 25, "plan_from": 4950},
        "controls": {"shield": {"max": 0.5, "cost": "100 * shield"}},
        "costs": {"per_count": {"cases": 20}},
    }
    result = controlplan.optimize(scenario, from_=4950)
    assert result.objective == pytest.approx(1e6 - 2500)
    assert (result.no_action_as_good, result.warnings) == (False, [])
    assert result.data["rebound"]["until"] == 5050
    text = words(result)
    assert "for 2,500. It averts 250 cases" in text
    assert "No action would bring 1,000 cases from day 4,950 to 5,050." in text
    assert "Total cost from day 4,950 7,500 controls plus illness; 10,000 with no action" in text
    document = result.document()
    (plan,) = (each for each in document.parts(Chart) if each.name == "plan")
    assert [mark.edges[0] for mark in plan.panels[0].marks if isinstance(mark, Steps)] == [4850]
    assert next(each for each in document.parts(Table) if each.name == "periods").length == 6


def test_a_released_result_is_told_from_its_rebound(repository):
    data = json.loads((repository / "tests/released/format-1/results/optimize.json").read_bytes())
    data["rebound"] |= {"averted": 900, "averted_until": 100, "share": 8 / 9}
    data["spend"] = 5000
    assert "It averts 100 cases and only postpones 800" in words(Result(data))
    assert " 50 per case that stays averted" in words(Result(data))


def test_doing_nothing_comes_first_where_it_is_about_as_good(girardot):
    data = girardot.data
    data.pop("no_action_as_good", None)
    data["comparison"][0]["objective"] = data["objective"] / 0.995
    first = Result(data).document().summary[0].text
    assert first.startswith("Doing nothing is about as good: the plan lowers the total cost by")
    assert "by only 0.5%." in first
    assert "If you act all the same Insecticide" in words(Result(data))
    assert "Doing nothing" not in words(girardot)


def test_a_level_too_small_to_matter_is_none_unless_it_has_an_effect(girardot):
    data = girardot.data
    data["plan"]["prevention"] = [1e-4] * 26
    data["periods"]["spend_by_control"]["prevention"] = [0.5] * 26
    assert "Prevention Not used" in words(Result(data))
    next(row for row in data["comparison"] if row["name"] == "prevention alone")["objective"] /= 2
    assert "Prevention Not used" not in words(Result(data))


def test_the_papers_thresholds_stand_beside_ours_and_absurd_ones_are_not_priced(girardot):
    text = words(girardot)
    assert "The paper's 0.9 is far outside what is allowed here." in text
    assert "The paper's 0.2 gives an R0 of 0.472, but is not allowed here." in text
    table = next(each for each in girardot.document().parts(Table) if each.name == "thresholds")
    spend = next(column for column in table.columns if column.heading == "Spend")
    assert max(filter(None, spend.values)) < 1e7


def test_rows_that_repeat_no_action_are_folded_into_it(girardot):
    table = next(each for each in girardot.document().parts(Table) if each.name == "costs")
    names = table.columns[0].values
    assert "prevention alone" not in names
    assert "not shown: prevention alone and education alone." in table.note
    assert [names[at] for at in table.highlight] == ["optimal"]
    assert "prevention alone" in list(girardot.comparison["name"])
