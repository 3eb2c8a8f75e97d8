"""The command line in this process: answers, exit statuses and the care of `--out`."""

import json
from pathlib import Path

import pytest

import controlplan
from controlplan.cli import main, progress_bar
from controlplan.progress import announce

NO_PLAN = controlplan.NoPlanError("infeasible", "I_h <= 1 cannot be met.", {"limits": [{"a": 1}]})


@pytest.fixture(scope="module")
def town(cases):
    return cases / "town.yaml"


@pytest.fixture(scope="module")
def warned(town):
    """A small real result with a warning."""
    result = controlplan.simulate(controlplan.load(town, {"time.horizon": 14}))
    return controlplan.Result(result.data | {"warnings": ["Mind [bold]this[/bold]."]})


@pytest.fixture
def optimize_gives(monkeypatch):
    def replace(outcome):
        def optimize(scenario, **options):
            print("chatter")
            announce("Solving", 1, 4)
            if isinstance(outcome, BaseException):
                raise type(outcome)(*outcome.args)
            return outcome

        monkeypatch.setitem(vars(controlplan), "optimize", optimize)

    return replace


def test_help_lists_every_command_module_in_order(cli, repository):
    modules = (repository / "controlplan" / "cli").glob("*.py")
    written = {file.stem for file in modules if "\ndef command(" in file.read_text("utf-8")}
    listed = [line.split()[0] for line in cli().out.partition("Commands:\n")[2].splitlines()]
    assert listed == sorted(written, key=main.COMMANDS.index)
    for name in set(listed) - {"serve"}:  # It has no result.
        assert {"--json", "--out"} <= set(cli(name, "--help").out.split())


def test_version(cli):
    assert cli("--version").out == f"controlplan {controlplan.__version__}\n"


def test_simulate_with_settings_and_a_held_control(cli, town):
    settings = ["--set", "time.follow_up=182", "--set", "costs.discount=0.03"]
    ran = cli("simulate", town, *settings, "--hold", "insecticide=0.1", "--json")
    assert ran.status == 0
    assert ran.json["objective"] == pytest.approx(20_744_822, rel=1e-4)
    assert not list(Path().iterdir())


def test_a_saved_plan_can_be_simulated_and_reported_again(cli, town):
    short = [town, "--set", "time.horizon=28", "--json"]
    planned = cli("optimize", *short, "--out", "first").json
    assert planned == json.loads(Path("first/result.json").read_bytes())
    again = cli("simulate", *short, "--plan", "first/plan.csv").json
    assert again["objective"] == pytest.approx(planned["objective"], rel=1e-4)
    assert cli("report", "first", "--json", "--out", "second").json == planned
    assert Path("second/plan.csv").read_bytes() == Path("first/plan.csv").read_bytes()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["optimze"], "Did you mean 'optimize'"),
        (["optimize"], "Missing argument"),
        (["optimize", "TOWN", "--ot", "x"], "--out"),
        (["optimize", "[red]\x1b[2J.yaml"], "there is no such file"),
        (["optimize", "TOWN", "--set", "memory.ordr=1"], "Did you mean 'order'"),
        (["simulate", "TOWN", "--hold", "insecticide"], "expected CONTROL=LEVEL"),
        (["simulate", "TOWN", "--hold", "insecticide=nan"], "expected CONTROL=LEVEL"),
        (["simulate", "TOWN", "--hold", "insecticide=0,1"], "decimal mark"),
        (["simulate", "TOWN", "--hold", "a=1", "--hold", "a=2"], "held twice"),
        (["simulate", "TOWN", "--step", "soon"], "--step"),
        (["report", "nowhere"], "there is no such file"),
    ],
)
def test_bad_input_gives_status_2_and_one_json_object(cli, town, words, message):
    ran = cli(*[town if word == "TOWN" else word for word in words], "--json")
    assert (ran.status, ran.json["status"]) == (2, "bad input")
    assert message in ran.json["message"]
    assert message in ran.err
    assert "Traceback" not in ran.err
    assert "\x1b" not in ran.err


def test_a_mistake_in_a_file_is_placed(cli, town):
    Path("mine.yaml").write_text("colour: red\n" + town.read_text())
    place = cli("optimize", "mine.yaml", "--json").json["place"]
    assert place == {"file": "mine.yaml", "line": 1, "key": "colour"}


def test_the_summary_says_how_to_get_files_and_the_rest_goes_to_standard_error(
    cli, town, warned, optimize_gives, monkeypatch
):
    monkeypatch.setattr(progress_bar, "SECONDS_BETWEEN_LINES", 0)
    optimize_gives(warned)
    ran = cli("optimize", town)
    assert ran.out.startswith(warned.summary())
    assert "--out DIR" in ran.out
    assert ran.err == "chatter\nSolving: 1 of 4\nWarning: Mind [bold]this[/bold].\n"


@pytest.mark.parametrize("out", ["a-file", "a-file/inner", "x" * 300, "new/" + "x" * 300])
def test_an_unusable_folder_is_refused_before_the_work(cli, town, optimize_gives, out):
    Path("a-file").write_text("mine")
    optimize_gives(NO_PLAN)
    ran = cli("optimize", town, "--out", out)
    assert ran.status == 2
    assert ran.err.startswith("Error: --out ")
    assert [path.name for path in Path().iterdir()] == ["a-file"]


def test_no_plan_is_recorded_in_a_folder_without_a_result(cli, town, optimize_gives):
    optimize_gives(NO_PLAN)
    for _ in range(2):
        ran = cli("optimize", town, "--json", "--out", "results")
        assert ran.status == 3
        assert ran.json == json.loads(Path("results/result.json").read_bytes())
        assert ran.json == {
            "format": 1,
            "command": "optimize",
            "status": "infeasible",
            "message": "I_h <= 1 cannot be met.",
            "limits": [{"a": 1}],
        }


@pytest.mark.parametrize(
    ("failure", "status"),
    [
        (NO_PLAN, 3),
        (controlplan.InputError("wrong."), 2),
        (KeyboardInterrupt(), 130),
        (ZeroDivisionError(), 1),
    ],
)
def test_an_earlier_result_is_kept_and_disowned(cli, town, optimize_gives, failure, status):
    earlier = Path("results/result.json")
    earlier.parent.mkdir()
    earlier.write_text('{"status": "optimal"}')
    optimize_gives(failure)
    ran = cli("optimize", town, "--json", "--out", "results")
    assert ran.status == status
    assert "from an earlier run" in ran.err
    assert "from an earlier run" in ran.json["message"]
    assert [file.read_text() for file in earlier.parent.iterdir()] == ['{"status": "optimal"}']


def test_the_summary_is_shown_even_if_saving_fails(cli, town, warned, optimize_gives):
    Path("results/report.xlsx").mkdir(parents=True)
    optimize_gives(warned)
    ran = cli("optimize", town, "--out", "results")
    assert ran.status == 2
    assert ran.out.startswith(warned.summary())
    assert "report.xlsx: it cannot be written" in ran.err
