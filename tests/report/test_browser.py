"""The Girardot report in headless Chromium."""

import os
import re
import shutil

import pytest

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
A4_TEXT_WIDTH = 680  # 180 mm, in CSS pixels


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("chromium is not on the PATH")
    api = pytest.importorskip("playwright.sync_api")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with api.sync_playwright() as playwright:
        flags = FLAGS + ["--no-sandbox"] * is_root
        browser = playwright.chromium.launch(executable_path=program, args=flags)
        yield browser
        browser.close()


@pytest.fixture
def report(girardot_folder):
    return (girardot_folder / "report.html").as_uri()


def overflowing(page, selector):
    script = "all => all.filter(e => e.scrollWidth > e.clientWidth).map(e => e.innerText)"
    return page.eval_on_selector_all(selector, script)


@pytest.mark.parametrize("width", [320, 390, 1280])
def test_no_error_no_request_no_overflow(browser, report, girardot_folder, width):
    page = browser.new_page(viewport={"width": width, "height": 800})
    messages, requests = [], []
    page.on("console", lambda message: messages.append(message.text))
    page.on("pageerror", lambda error: messages.append(error))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(report)
    assert messages == []
    assert [url for url in requests if not url.startswith("data:")] == [report]
    assert overflowing(page, "html, .headlines > div, .item, .warnings") == []
    drawn = len(list(girardot_folder.glob("figures/*.svg")))
    assert (
        page.eval_on_selector_all("img", "all => all.map(e => e.naturalWidth > 0)")
        == [True] * drawn
    )


def test_the_first_screen_of_a_desktop_holds_the_answer(browser, report):
    page = browser.new_page(viewport={"width": 1280, "height": 800})
    page.goto(report)
    for part in (".lead", ".headlines", ".summary .bullets", ".warnings"):
        box = page.locator(part).first.bounding_box()
        assert box["y"] + box["height"] <= 800
    assert overflowing(page, ".scroll") == []


def test_it_prints_on_a4_with_no_table_cut_off(browser, report):
    page = browser.new_page(viewport={"width": A4_TEXT_WIDTH, "height": 1000})
    page.goto(report)
    page.emulate_media(media="print")
    assert overflowing(page, "html, .scroll") == []
    sizes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", page.pdf(prefer_css_page_size=True))
    assert {(round(float(wide)), round(float(high))) for wide, high in sizes} == {(595, 842)}


def test_a_colour_stays_beside_a_name_too_long_for_its_column(browser, report):
    page = browser.new_page(viewport={"width": 1280, "height": 800})
    page.goto(report)
    script = """label => {
        label.lastChild.textContent = "larval_source_management";
        const name = document.createRange();
        name.selectNode(label.lastChild);
        return [label.firstChild.getBoundingClientRect().right, name.getClientRects()[0].left];
    }"""
    colour_ends, name_starts = page.eval_on_selector(".item b:has(i)", script)
    assert colour_ends <= name_starts
