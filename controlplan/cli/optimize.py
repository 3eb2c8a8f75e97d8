"""`controlplan optimize`."""

import controlplan
from controlplan.cli.options import AsJson, Out, ScenarioFile, Settings
from controlplan.cli.runner import read_scenario, run


def command(
    scenario: ScenarioFile, settings: Settings = None, out: Out = None, as_json: AsJson = False
) -> None:
    """Find the plan that costs least, period by period.

    The plan is checked on a finer mesh, and compared with no action and with constant programmes.
    """
    run("optimize", lambda: controlplan.optimize(read_scenario(scenario, settings)), out, as_json)
