import copy
import json
import pickle
from dataclasses import FrozenInstanceError
from datetime import date

import numpy as np
import pytest

import controlplan
from controlplan import InputError, Result, load_result


@pytest.fixture(scope="module")
def simulated(cases):
    return controlplan.simulate(controlplan.load(cases / "lockdown.yaml"))


def test_json_is_strict_and_plain():
    values = [np.float32(0.5), np.int64(2), np.True_, np.array([1, np.inf]), np.nan, (1,)]
    text = Result({"values": values, "day": date(2016, 1, 3), "name": "Bogotá"}).to_json()
    assert text.isascii()
    assert json.loads(text) == {
        "values": [0.5, 2, True, [1, None], None, [1]],
        "day": "2016-01-03",
        "name": "Bogotá",
    }


def test_nothing_that_a_result_takes_or_gives_can_change_it():
    given = {"counts": {"cases": 1}, "plan": {"time": [0], "u": [1]}}
    expected = copy.deepcopy(given)
    result = Result(given)
    given["counts"]["cases"] = result.data["counts"]["cases"] = result.counts["cases"] = 2
    plan = result.plan
    plan.loc[0, "u"] = 2
    with pytest.raises(FrozenInstanceError):
        result.counts = {}
    with pytest.raises(FrozenInstanceError):
        del result.counts
    assert result.data == expected


def test_tables_are_frames_and_the_rest_is_plain():
    result = Result(
        {
            "rows": [{"name": "a", "spend": 1, "counts": {"cases": 2, "spend": 3}, "curves": {}}],
            "periods": {"start": [0, 7], "new": {"cases": [1, None]}, "R_e": None},
            "check": {"error": 0.1, "limits": []},
            "warnings": ["one"],
        }
    )
    assert result.rows.to_dict("records") == [
        {"name": "a", "spend": 1, "cases": 2, "counts.spend": 3}
    ]
    assert list(result.periods) == ["start", "new.cases"]
    assert (result.check, result.warnings) == ({"error": 0.1, "limits": []}, ["one"])
    with pytest.raises(AttributeError, match="Did you mean 'periods'"):
        _ = result.period


def test_pickles_and_copies_are_equal(simulated):
    assert pickle.loads(pickle.dumps(simulated)) == copy.deepcopy(simulated) == simulated


def test_a_saved_result_reopens_from_its_folder_or_file(simulated, tmp_path):
    folder = simulated.save(tmp_path / "new" / "folder")
    assert load_result(folder) == load_result(str(folder / "result.json")) == simulated


def test_figures_by_name(simulated):
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    figure = simulated.plot("plan")
    assert figure.axes[0].get_title("left") == "Lockdown"
    assert figure.number in pyplot.get_fignums()
    figure._repr_html_()  # Jupyter shows it as a cell's value, and must not show it again.
    assert figure.number not in pyplot.get_fignums()
    with pytest.raises(InputError, match="Did you mean 'plan'"):
        simulated.plot("plans")


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: json.dumps(data)[:500], "not JSON, or it is damaged"),
        (lambda data: "[" * 100_000, "not JSON, or it is damaged"),
        (lambda data: [data], "not a result"),
        (lambda data: data | {"format": "1"}, "not a result"),
        (lambda data: data | {"format": 2}, "format 2.*Upgrade"),
        (lambda data: data | {"command": "os.path"}, "no report for the command"),
        (lambda data: data | {"status": "infeasible"}, "no plan to show"),
        (lambda data: data | {"plan": {}}, "damaged: it lacks"),
        (lambda data: data | {"burden": "much"}, "damaged"),
        (lambda data: data | {"trajectory": data["trajectory"] | {"S": [1]}}, "damaged"),
        (lambda data: data | {"periods": data["periods"] | {"R_e": [[1]] * 100}}, "damaged"),
    ],
)
def test_a_damaged_file_is_refused_by_name(simulated, tmp_path, damage, message):
    content = damage(simulated.data)
    text = content if isinstance(content, str) else json.dumps(content)
    (tmp_path / "result.json").write_text(text)
    with pytest.raises(InputError, match=rf"result\.json.*{message}"):
        load_result(tmp_path)


def test_a_folder_without_a_result_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"result\.json: there is no such file"):
        load_result(tmp_path)
