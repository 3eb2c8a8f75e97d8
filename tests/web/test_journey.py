"""The whole journey, in headless Chromium."""

import json
import shutil

import openpyxl
import pytest

from controlplan.cli.main import main
from controlplan.scenario.programme_library import library
from tests.report.test_browser import browser, overflowing  # noqa: F401

BUDGET, PRICE = '[id="limits.budget"]', '[id="programmes.spraying.unit_cost"]'
POPULATION = '[id="parameters.population"]'


@pytest.fixture
def page(browser, served):  # noqa: F811
    """The page must log no error, break no policy and ask for nothing from elsewhere."""
    page, faults = browser.new_page(viewport={"width": 1280, "height": 800}, locale="en"), []
    page.set_default_timeout(120_000)
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("request", lambda asked: asked.url.startswith(served.address) or faults.append(asked))
    page.goto(served.address)
    yield page
    page.close()
    assert faults == []


def settle(page):
    page.wait_for_selector("html:not(.waiting) body:not([data-busy])")
    assert page.text_content("#trouble") == ""


def enter(page, field, text):
    page.fill(field, text)
    page.keyboard.press("Enter")
    settle(page)


def press(page, selector, key="Enter"):
    page.press(selector, key)
    settle(page)


def focused(page):
    return page.evaluate("document.activeElement.id")


def downloaded(page, form, name, folder):
    with page.expect_download() as download:
        page.click(f'{form} a[href*="/{name}"]')
    return shutil.copy(download.value.path(), folder / download.value.suggested_filename)


def beside(page, row):
    return page.locator(f'.beside tr:has(th:text-is("{row}")) td').all_inner_texts()


def command(capsys, *words):
    assert main([*map(str, words), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_from_a_scenario_to_the_files(page, served, village_file, tmp_path, capsys):
    page.set_input_files("#scenario", village_file)
    settle(page)
    assert "spraying" in page.inner_text("#headline .lead")
    assert page.text_content("#news").strip() == page.inner_text("#headline .lead")
    press(page, "#best-pin")

    enter(page, BUDGET, "20,000")
    assert "for USD 20,000." in page.inner_text("#headline .lead")
    assert (focused(page), page.input_value(BUDGET)) == ("limits.budget", "20 000")
    step = int(page.get_attribute("#slider", "step"))
    with page.expect_response(lambda response: "/change" in response.url):
        page.press("#slider", "ArrowLeft")
    settle(page)
    budget = 20_000 - step
    assert (focused(page), served.desk.study.best.data["setting"]["budget"]) == ("slider", budget)

    page.press('[id="programmes.spraying-values"] summary', "Enter")
    enter(page, PRICE, "2.500")
    assert "can be read in two ways" in page.inner_text(f".field:has({PRICE}) .problem")
    page.fill('[id="resources.workers"]', "4")
    page.reload()
    assert page.input_value('[id="resources.workers"]') == "4"
    assert (page.input_value(PRICE), page.get_attribute(PRICE, "aria-invalid")) == ("2.500", "true")
    page.keyboard.type("5")
    enter(page, PRICE, "2,5")
    assert page.locator(".problem:visible").count() == 0
    press(page, '[id="programmes.larviciding"]', "Space")

    press(page, "#to-comparison")
    assert focused(page) == "to-comparison"
    assert beside(page, "Workers (available)") == ["60", "45"]
    assert beside(page, "Spraying: Price (USD per house)") == ["3", "2.5"]
    assert beside(page, "Switched on") == ["Larviciding and Spraying", "Spraying"]

    scenario = downloaded(page, "#best", "scenario.yaml", tmp_path)
    again = command(capsys, "optimize", scenario)
    shown = served.desk.study.best.data
    assert (again["objective"], again["work_orders"]) == (shown["objective"], shown["work_orders"])
    assert beside(page, "Total cost (USD)")[1] == f"{again['objective']:,.0f}"
    report = downloaded(page, "#best", "report.html", tmp_path).read_text(encoding="utf-8")
    assert page.inner_text("#headline .lead") in report
    book = openpyxl.load_workbook(downloaded(page, "#best", "report.xlsx", tmp_path))
    assert pytest.approx(again["objective"]) in [c.value for s in book for row in s for c in row]

    press(page, "#to-own")
    for week, houses in enumerate(["1,000", "0", "200", ""]):  # Without waiting in between.
        page.fill(f'[id="order.{week}.spraying"]', houses)
    press(page, '[id="order.3.spraying"]')
    assert beside(page, "Spend (USD)")[1] == "3,000"
    own = command(
        capsys, "simulate", scenario, "--plan", downloaded(page, "#mine", "plan.csv", tmp_path)
    )
    assert own["objective"] == pytest.approx(served.desk.study.own.data["objective"], rel=1e-12)

    page.set_viewport_size({"width": 320, "height": 700})
    for tab in ("own", "advice", "forecast", "orders", "comparison"):
        press(page, f"#to-{tab}")
        assert overflowing(page, "html, .headlines > div, .field") == []
        assert page.eval_on_selector_all("img", "all => all.every(e => e.naturalWidth > 0)")
    unnamed = "all => all.filter(e => !e.labels.length && !e.ariaLabel).map(e => e.id)"
    assert page.eval_on_selector_all("input, select", unnamed) == []

    press(page, "#in-es")
    page.reload()
    assert (page.get_attribute("html", "lang"), page.input_value(PRICE)) == ("es", "2,5")
    assert page.locator("#pin-1").count() == 1


def test_from_a_case_file_to_a_plan(page, served, tmp_path, capsys):
    counts = [3, 5, 9, 14, 24, 37, 60, 88]
    rows = [f"{week};Zika;{count}\n{week};Dengue;1" for week, count in enumerate(counts, 1)]
    (tmp_path / "casos.csv").write_text("\n".join(["semana;evento;casos", *rows]))
    page.set_input_files("#cases", tmp_path / "casos.csv")
    settle(page)
    enter(page, "#year", "2016")
    for answer in ("Zika", "new cases"):  # Counts that only rise could be running totals.
        page.keyboard.press("Tab")
        assert page.evaluate("document.activeElement.form.id") == "question"
        press(page, f"#question button:has-text('{answer}')")
    assert page.locator(".headlines .value").all_inner_texts()[0] == str(sum(counts))
    assert "3 Jan 2016" in page.inner_text(".headlines")
    assert page.eval_on_selector("figure img", "curve => curve.naturalWidth > 0")

    page.select_option("#disease", "zika")
    press(page, "#make-plan")
    assert page.get_attribute(POPULATION, "aria-invalid") == "true"
    # One programme and a short run, only to save time.
    others = [name.replace("-", "_") for name in library() if name != "indoor-spraying"]
    served.desk.study.changes |= {f"programmes.{name}": None for name in others}
    served.desk.study.changes |= {"time.horizon": 28, "time.follow_up": 28}
    page.fill(POPULATION, "50 000")
    press(page, "#make-plan")
    fitted = served.desk.study.advice
    assert fitted.setting["parameters"]["population"] == 50_000
    assert page.inner_text('[id="resources.workers-field"] mark') == "Stock value"

    enter(page, '[id="costs.per_count.cases"]', "5000")
    assert served.desk.study.advice is fitted
    press(page, "#to-forecast")
    assert "28 Feb 2016" in page.inner_text("#tab-forecast table")
    press(page, "#best-pin")
    press(page, "#to-comparison")
    ours = page.locator("#tab-comparison .highlight").first.inner_text()
    assert beside(page, "Total cost (USD)")[0] in ours
    again = command(capsys, "optimize", downloaded(page, "#best", "scenario.yaml", tmp_path))
    assert again["work_orders"] == served.desk.study.best.data["work_orders"] != []
