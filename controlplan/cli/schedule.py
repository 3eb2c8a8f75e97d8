"""`controlplan schedule`."""

import controlplan
from controlplan.cli.options import AsJson, Out, ScenarioFile, Settings
from controlplan.cli.runner import read_scenario, run


def command(
    scenario: ScenarioFile, settings: Settings = None, out: Out = None, as_json: AsJson = False
) -> None:
    """Turn the plan into dated rounds that teams can carry out.

    Each control keeps its campaign rules: listed levels, shortest run and rest, and starts.
    With --out, the rounds are also written as rounds.csv and calendar.ics.
    """
    run("schedule", lambda: controlplan.schedule(read_scenario(scenario, settings)), out, as_json)
