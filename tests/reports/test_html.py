"""The HTML report, in headless Chromium."""

import json
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import tool
from tests.support.samples import npm, policy

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
SHOP = npm(
    {
        "zq-ui@1.0.0": "MIT",
        "zq-chart@2.1.0": "(GPL-3.0 OR BUSL-1.1)",
        "zq-pdf@1.0.0": "MPL-2.0",
        "zq-lint@1.0.0": "ISC",
    },
    dev=["zq-lint"],
    needs={"zq-ui": ["zq-chart"]},
    own_license="MIT",
)
HOSTILE = "</script><img src=x onerror=alert(1)><!--\"'&amp;`<b>`"


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("google-chrome") or tool("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=[*QUIET, "--disable-gpu", "--no-first-run"])


@pytest.fixture
def show(browser, project):
    """Opens what a command writes. The test fails if the page makes a request, logs an error or opens a dialog."""
    file, contexts, mishaps = project.root / "report.html", [], []

    def show(*command, **settings):
        project.licet(*(command or ("check", "--offline")), "--format", "html", "--output", file)
        contexts.append(browser.new_context(**settings))
        page = contexts[-1].new_page()
        page.on("request", lambda request: request.url == file.as_uri() or mishaps.append(request.url))
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda mishap: mishaps.append(str(mishap)))
        page.goto(file.as_uri())
        page.mishaps = mishaps
        return page

    yield show
    for context in contexts:
        context.close()
    assert mishaps == []


def names(page):
    return page.locator("#rows .toggle").all_text_contents()


def test_the_result_and_the_findings_come_first_and_need_no_script(project, show):
    project.write(SHOP)
    page = show(java_script_enabled=False)

    assert page.locator("h1, h2").all_text_contents() == ["Failed", "Findings", "Packages by license", "All packages"]
    assert page.locator(".lead").text_content() == "1 of 4 packages blocks the check. 1 more needs a look."
    denied, review = page.locator("article").all_inner_texts()
    assert "Option 1 of 2: GPL-3.0-only is incompatible with the project's MIT" in denied
    assert "dependency via zq-ui@1.0.0" in denied
    assert "Does not block" in review
    assert [bar.get_attribute("class") for bar in page.locator("rect").all()] == [
        "denied",
        "allowed",
        "allowed",
        "review",
    ]


def test_what_could_not_be_checked_is_never_shown_as_passed(project, show):
    partial = npm({"zq-b@1.0.0": "MIT"}, folder="api/") | policy(allow=["MIT"], outbound="auto")
    project.write(npm({"zq-a@1.0.0": "MIT"}, own_license="MIT") | partial | {"old/package-lock.json": "{"})
    page = show()

    assert page.locator("h1, h2").all_text_contents()[:2] == ["Could not check", "What could not be checked"]
    assert "old/package-lock.json:1" in page.locator("#errors").text_content()
    assert page.locator("#summaries tbody :is(th, .badge)").all_text_contents() == [
        *("api/package-lock.json", "Unresolved"),
        *("package-lock.json", "Allowed"),
    ]


def test_no_lockfile_at_all(show):
    page = show()
    assert page.locator("h1").text_content() == "Could not check"
    assert "no lockfile found" in page.locator("#errors").text_content()


def test_search_filters_sorting_and_links(project, show):
    project.write(SHOP)
    page = show()
    assert names(page) == ["zq-chart", "zq-pdf", "zq-lint", "zq-ui"]

    page.get_by_role("button", name="License").click()
    assert names(page) == ["zq-chart", "zq-lint", "zq-ui", "zq-pdf"]
    page.get_by_label("Search").fill("busl ZQ")
    assert names(page) == ["zq-chart"]
    assert page.get_by_role("status").text_content() == "1 package, filtered from 4"
    page.locator(".tiles").get_by_text("Allowed").click()
    assert names(page) == ["zq-lint", "zq-ui"]
    page.get_by_label("Scope").select_option("dev")
    assert names(page) == ["zq-lint"]
    page.locator("#chart").get_by_text("MPL-2.0").click()
    assert names(page) == ["zq-pdf"]


def test_a_row_opens_by_keyboard_to_options_chain_and_evidence(project, show):
    project.write(SHOP)
    page = show()
    for key in ["Tab", "Enter", "Tab", *"chart", *["Tab"] * 8, "Enter"]:
        page.keyboard.press(key)

    expect(page.locator(":focus")).to_have_attribute("aria-expanded", "true")
    options, chain, evidence = page.locator(".details dd").all_inner_texts()
    assert "GPL-3.0-only is incompatible" in options
    assert "BUSL-1.1 is not in the allow list" in options
    assert "dependency via zq-ui@1.0.0" in chain
    assert "Declared as \u201c(GPL-3.0 OR BUSL-1.1)\u201d, according to the lockfile" in evidence
    page.keyboard.press("Space")
    expect(page.locator(".details")).to_have_count(0)


def test_a_group_shows_its_projects_and_who_uses_what(project, show):
    project.write(
        {f"shop/{path}": text for path, text in SHOP.items()} | npm({"zq-ui@1.0.0": "MIT"}, folder="billing/")
    )
    project.licet("group", "add", "shop", "billing", "--db", "group.db", "--offline")
    page = show("group", "report", "--db", "group.db")

    verdicts = page.locator("#summaries tbody :is(th, .badge)").all_text_contents()
    assert verdicts == ["shop", "Denied", "billing", "Allowed"]
    page.locator("#summaries").get_by_text("billing").click()
    assert names(page) == ["zq-ui"]
    page.get_by_role("button", name="zq-ui").click()
    assert [text.partition(":")[0] for text in page.locator(".details dd").nth(1).locator("p").all_inner_texts()] == [
        "billing",
        "shop",
    ]


@pytest.mark.parametrize("command", [("check", "--offline"), ("group", "report", "--db", "group.db")], ids=" ".join)
def test_hostile_text_stays_text(project, show, command):
    entry = {"name": f"{HOSTILE}\u202e\ud800", "version": "1.0.0", "license": HOSTILE}
    lockfile = {"lockfileVersion": 3, "packages": {"": {"dependencies": {"a": "1"}}, "node_modules/a": entry}}
    project.write({"package-lock.json": json.dumps(lockfile)})
    project.licet("group", "add", ".", "--name", HOSTILE, "--db", "group.db", "--offline")
    page = show(*command)
    page.locator(".toggle").click()

    assert names(page) == [f"{HOSTILE}\\u202e\\ud800"]
    assert HOSTILE in page.locator("article strong").text_content()
    assert HOSTILE in page.locator(".details").text_content()
    assert (page.locator("img, b").count(), page.locator("script").count()) == (0, 2)


def test_the_content_security_policy_stops_a_script_that_is_not_the_reports(project, show):
    project.write(SHOP)
    page = show()
    page.evaluate("document.body.append(Object.assign(document.createElement('script'), {text: 'window.ran = 1'}))")

    assert page.evaluate("window.ran") is None
    assert "Content Security Policy" in page.mishaps.pop()


def test_20_000_rows_are_searched_whole_but_drawn_a_page_at_a_time(project, show):
    project.write(npm({f"zq-{n:05}@1.0.0": "MIT" if n % 2 else f"LicenseRef-{n % 400}" for n in range(20_000)}))
    page = show()
    assert page.evaluate("document.querySelectorAll('*').length") < 5000

    page.get_by_role("button", name="Next").click()
    assert page.get_by_role("status").text_content() == "101 to 200 of 20,000 packages"
    page.get_by_label("Search").fill("zq-19999")
    assert names(page) == ["zq-19999"]
    assert "150 more findings" in page.locator("#findings").text_content()


def test_printing_shows_every_row_dark_on_light(project, show):
    project.write(npm({f"zq-{n}@1.0.0": "MIT" for n in range(150)}))
    page = show(color_scheme="dark")
    expect(page.locator("body")).to_have_css("background-color", "rgb(20, 23, 28)")
    page.emulate_media(media="print")
    expect(page.locator("body")).to_have_css("background-color", "rgb(255, 255, 255)")

    page.evaluate("addEventListener('beforeprint', () => (window.printed = rows.childElementCount))")
    page.pdf()
    assert (page.evaluate("window.printed"), len(names(page))) == (150, 100)


def test_a_phone_needs_no_sideways_scrolling(project, show):
    project.write(SHOP | npm({f"zq-{'long' * 50}@1.0.0": "GPL-3.0-only"}, folder="api/"))
    page = show(viewport={"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 375
