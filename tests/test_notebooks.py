"""Each notebook runs in an empty folder, and computes what its narration says.

The notebooks are stored without outputs, so a reader meets the words first. `FINDINGS` repeats
those words as assertions, run in the notebook's kernel: change the two together.
"""

import re
import textwrap
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import controlplan

NOTEBOOKS = sorted((Path(__file__).resolve().parent.parent / "notebooks").glob("*.ipynb"))
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)

FINDINGS = {
    "1-plan-a-response": """
        assert {k: round(v, -2) for k, v in no_action.counts.items()} == {
            "infections": 88_000, "cases": 17_300
        }
        assert round(best.spend, -3) == 672_000
        assert round(1 - best.counts["cases"] / no_action.counts["cases"], 2) == 0.99
        assert (best.plan.drop(columns="time").diff().dropna() <= 0).all(axis=None)
        assert round(best.rebound["share"], 2) == 0.92
        assert best.trajectory["S_h"].iloc[-1] > 80_000
        assert round(longer.spend / best.spend) == 4
        assert longer.periods["spend_by_control.education"].sum() > longer.spend / 2
        assert (round(longer.rebound["share"], 1), longer.rebound["until"]) == (0.5, 2 * 546)
        assert {"report.html", "report.xlsx", "plan.csv"} <= {each.name for each in saved.iterdir()}
        assert teams.work_orders.loc[0, ['units', 'workers']].round().tolist() == [10_500, 60]
        assert round(teams.break_even['wolbachia'], 2) == 0.65
    """,
    "2-constant-or-varying": """
        rows = {place: plan.comparison.set_index("name") for place, plan in plans.items()}
        costs = [each["objective"] for each in rows.values()]
        assert [round(1 - c["optimal"] / c["best constant"], 2) for c in costs] == [0.13, 0.03]
        cases = rows["town"]["cases"]["no action"]
        assert round(rows["town"]["averted"]["best constant"] / cases, 2) == 0.99
        assert round(own["level"]["prevention"], 2) == 0.55
        shares = own["averted"][["insecticide", "education"]] / cases
        assert shares.round(2).tolist() == [0.97, 0.01]
        assert dict(published["level"]) == {"insecticide": 0.2, "education": 0.9, "prevention": 0.9}
        assert (published["R0"] < 1).all() and not published["within_bounds"].any()
        assert round(controlplan.simulate(table1).R0, 2) == 0.02
    """,
    "3-what-memory-changes": """
        assert len({round(run.R0, 9) for run in runs.values()}) == 1
        assert sick.idxmax().is_monotonic_decreasing and sick.max().is_monotonic_decreasing
        assert sick.iloc[-1].is_monotonic_increasing
        assert runs[1].counts["cases"] > runs[0.8].counts["cases"] > runs[0.6].counts["cases"]
        assert round(runs[0.6].burden / runs[1].burden) == 2
        assert spraying.loc[0].is_monotonic_decreasing and spraying.loc[273].is_monotonic_increasing
        dearer = [round(best.objective / plans[1].objective, 2) for best in plans.values()]
        assert dearer == [1, 1.28, 1.49]
        assert [max(excess(order, true) for true in towns) for order in (1, 0.8)] == [54, 7]
        assert excess(1, 0.6) > excess(0.6, 1) and excess(1, 0.8) > excess(0.8, 1)
        slow = controlplan.simulate(controlplan.load(town, {"memory.time_scale": 7}))
        assert round((slow.peak_time - run.peak_time) / 30) == 2
    """,
    "4-fit-then-plan": """
        for name, true in {"mosquitoes_per_person": 2, "reporting": 0.15, "seeded": 5e-4}.items():
            assert fit.data["intervals"][name][0] < true < fit.data["intervals"][name][1]
        assert [round(end, 2) for end in fit.data["intervals"]["reporting"]] == [0.04, 1]
        unseen = fit.periods[~fit.periods["used"]]
        assert (len(unseen), unseen["date"].iloc[0]) == (14, "2027-03-28")
        assert unseen["reported"].between(unseen["low"], unseen["high"]).all()
        assert unseen["fitted"].idxmax() < unseen["reported"].idxmax()
        assert unseen["fitted"].max() < unseen["reported"].max()
        assert result.plan.loc[12, ["prevention", "insecticide"]].round(4).tolist() == [0.5, 0.15]
        rows = {row["name"]: row for row in result.uncertainty["comparison"]}
        assert 0.35 < rows["optimal"]["chance_feasible"] < 0.65
        assert rows["robust"]["chance_feasible"] > 0.9
        robust, nominal = rows["robust"]["objective"], rows["optimal"]["objective"]
        assert 1.02 < robust["mean"] / nominal["mean"] < 1.04
        assert all(cost["high"] > 5 * cost["low"] for cost in (robust, nominal))
    """,
    "5-budgets-and-calendars": """
        marginal = frontier.frontier.set_index("budget")["marginal"]
        assert abs(marginal[400_000] - 16) < 1 and marginal[600_000] > 1 > marginal[700_000]
        free, capped = plans.values()
        assert capped.trajectory["I_h"].max() < 60.001 < free.trajectory["I_h"].max()
        assert abs(capped.burden / free.burden - 1.25) < 0.02
        assert (calendar.relaxed_plan["insecticide"] < 0.1).mean() > 0.5
        assert calendar.rounds.query("control == 'insecticide'")["is_start"].sum() > 1
        assert calendar.status == "feasible"
    """,
    "6-your-own-model": """
        elasticities = analysis.elasticities
        ranked = sorted(elasticities, key=lambda name: -abs(elasticities[name]))
        assert ranked[:2] == ["bites", "mosquito_death"]
        # Bites squared, both chances, mosquitoes per person, the share susceptible, the days
        # infectious, the share of mosquitoes that outlive incubation, and their days left.
        by_hand = 0.5**2 * 0.35**2 * 2 * 0.7 * 5 * (12 / 22) * 12
        assert abs(analysis.R0_human_to_human / by_hand - 1) < 1e-9
        assert abs(wettest.R0_human_to_human / by_hand - 1.8) < 1e-9
        assert round(wettest.thresholds["spraying"] / analysis.thresholds["spraying"]) == 3
        assert wettest.thresholds["clean_up"] is None and 1 - 1 / (1.8 * by_hand) > 0.6
        levels = best.plan.set_index("time")
        assert (levels.idxmax() < 91).all()
        assert (levels.loc[273:] < 0.05 * levels.max()).all(axis=None)
        cost = best.comparison.set_index("name")["objective"]
        assert round(1 - cost["optimal"] / cost["best constant"], 2) == 0.32
        assert solver.stats()["success"] and round(best.plan["spraying"][0], 2) == 0.04
        assert gradual.plan["spraying"][:3].round(4).tolist() == [0.01, 0.02, 0.03]
        assert round(gradual.objective / best.objective, 2) == 1.10
        assert (gradual.plan["clean_up"] > best.plan["clean_up"])[:3].all()
    """,
    "7-where-to-act-first": """
        cases = no_action.places.set_index("name")["cases"]
        assert cases["City"] > cases["Port"]
        assert apart.places.set_index("name")["cases"]["City"] < 1e-6
        places = joint.places.set_index("name")
        assert places["spend"]["Port"] > 0.9 * joint.spend and places["averted"].idxmax() == "City"
        rules = joint.sharing.set_index("rule")
        assert rules["excess"].min() > 0 and rules["excess"].idxmax() == "alone"
        assert all(row["spend_by_place"]["City"] > 30_000 for row in joint.data["sharing"][:2])
        assert round(rules["spend"]["alone"] / 100_000, 2) == round(40 / 255, 2)
        assert joint.lasting["postponed"] > joint.lasting["averted"]
    """,
}


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def test_every_notebook_has_its_findings():
    assert [path.stem for path in NOTEBOOKS] == list(FINDINGS)


@each_notebook
def test_it_is_stored_without_outputs_and_uses_only_public_names(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert not any(cell.outputs or cell.execution_count for cell in code_cells(notebook))
    source = "\n".join(cell.source for cell in code_cells(notebook))
    assert set(re.findall(r"controlplan\.(\w+)", source)) <= set(controlplan.__all__)
    assert not re.search(r"\._", source)


@each_notebook
def test_it_runs_and_says_what_is_true(path, tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(textwrap.dedent(FINDINGS[path.stem])))
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    for cell in code_cells(notebook)[:-1]:
        pictures = sum("image/png" in output.get("data", {}) for output in cell.outputs)
        assert pictures == cell.source.count(".plot("), cell.source
        assert not [output.text for output in cell.outputs if output.get("name") == "stderr"]
        if "except " in cell.source:
            assert cell.outputs, f"nothing was refused in:\n{cell.source}"
