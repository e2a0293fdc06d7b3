"""`licet check --format github | markdown | sarif`."""

import json
import re
from html import unescape

import cmarkgfm
import jsonschema
import pytest
from cmarkgfm.cmark import Options

from tests.github import schemas
from tests.github.changes import ADDS_CHART, BASE, POLICY, adds_denied, line_of
from tests.github.runner import commands_in
from tests.support.samples import npm, policy

TRICKS = [
    "@acme/admins",
    "#12 GH-12 acme/shop#12",
    "[click](https://evil.example.test) ![x](//evil.example.test)",
    "www.evil.example.test me@evil.example.test",
    "<img src=x> <!-- &#64;admins",
    "` @admins `` @admins ``` @admins",
    "\n```\n# @admins\n",
    "\\`@admins\\",
    "**bold** _x_ ~~y~~ :tada: $x$",
    "\n::error::forged",
    "\r ::add-mask::x",
    "##[error]forged",
    "%0A::stop-commands::x",
    "\x1b[2J\u202e\u2028",
]


def report(project, kind, *arguments):
    return project.licet("check", "--offline", "--format", kind, *arguments)


@pytest.fixture
def tricky(project):
    """Each trick as a name, a version and a license, in a folder with an odd name."""
    project.commit(POLICY)
    packages = {f"zq-{number}@1.0.0": trick for number, trick in enumerate(TRICKS)}
    packages |= {f"zq {trick}@1.0.{number}": "GPL-3.0-only" for number, trick in enumerate(TRICKS)}
    packages |= {f"zq-v{number}@1 {trick.replace('@', '')}": "GPL-3.0-only" for number, trick in enumerate(TRICKS)}
    return project.write(npm(packages, folder="a, @b %0A #1 é/"))


def test_markdown_keeps_names_and_licenses_as_text(tricky):
    done = report(tricky, "markdown", "--base", "HEAD")
    html = cmarkgfm.github_flavored_markdown_to_html(done.stdout, options=Options.CMARK_OPT_UNSAFE)

    assert html.count("<strong>Blocks:</strong>") == html.count("<strong>") == 3 * len(TRICKS)
    tables = {"table", "thead", "tbody", "tr", "th", "td", "br", "sub", "details", "summary", "a"}
    assert set(re.findall(r"<([^\s/>]+)", html)) <= {"h2", "h3", "p", "ul", "li", "strong", "code", "pre", *tables}
    assert html.count("<td>") == 4 * 3 * len(TRICKS)
    assert not re.findall(r'href="[^"]*(?:evil|admins|forged)', html)
    prose = unescape(re.sub(r"<code.*?</code>|<.*?>", "", html, flags=re.DOTALL))
    assert not re.findall(r"[@#$<`\\]|GH-|:tada:|evil\.", prose)


def test_workflow_commands_keep_names_and_licenses_as_text(tricky):
    done = report(tricky, "github")
    commands = commands_in(done.stdout + done.stderr)

    # A backslash in a lockfile's key separates folders, so the name that has one is also reported as not locked.
    assert [command["command"] for command in commands] == ["error"] * 10 + ["warning"] * 2
    assert {command["title"] for command in commands[10:]} == {"licet: outdated-lockfile"}
    assert {command["file"] for command in commands[:10]} == {"a, @b %0A #1 é/package-lock.json"}
    assert done.stdout.replace("\n", "").isprintable()


def test_the_actions_log_keeps_names_and_licenses_as_text(tricky):
    done = tricky.licet("action", env={"INPUT_OFFLINE": "true"})
    levels = [command["command"] for command in commands_in(done.stdout + done.stderr)]
    assert levels == ["warning"] * 2 + ["error"] * 10 + ["notice"]


def test_findings_past_the_runners_cap_are_log_lines(project):
    done = report(project.write(POLICY | adds_denied(12)), "github")

    assert done.returncode == 1
    assert len(commands_in(done.stdout)) == 10
    assert "3 more annotations" in done.stdout
    assert all(f"zq-{number:05} " in done.stdout for number in range(12))


def test_a_command_lists_five_options_and_counts_the_rest(project):
    seven = " OR ".join(f"LicenseRef-{number}" for number in range(7))
    (command,) = commands_in(report(project.write(POLICY | npm({"zq-a@1.0.0": seven})), "github").stdout)

    assert re.findall(r"option (\d) of 7", command["message"]) == list("12345")
    assert "2 more failing options" in command["message"]


@pytest.mark.parametrize("kind", ["github", "markdown", "sarif"])
def test_what_could_not_be_read_is_in_the_report(project, kind):
    done = report(project.write(BASE | {"web/package-lock.json": "{"}), kind)
    assert "web/package-lock.json" in done.stdout and "cut off" in done.stdout


def test_markdown_of_a_clean_project_is_a_heading_and_a_line(project):
    done = report(project.write(policy(allow=["MIT"]) | npm({"zq-a@1.0.0": "MIT"})), "markdown")
    assert done.stdout.startswith("## licet: no findings\n\n")
    assert done.stdout.count("\n") == 3


def test_sarif_is_valid_and_keeps_old_findings_apart(project):
    project.commit(BASE)
    project.write(ADDS_CHART | {"web/package-lock.json": "{"})
    log = json.loads(report(project, "sarif", "--base", "HEAD").stdout)

    jsonschema.validate(log, schemas.sarif())
    (run,) = log["runs"]
    assert run["invocations"][0]["executionSuccessful"] is False
    assert [(result["properties"]["purl"], result["level"], result["baselineState"]) for result in run["results"]] == [
        ("pkg:npm/zq-chart@2.1.0", "error", "new"),
        ("pkg:npm/zq-legacy@1.0.0", "warning", "unchanged"),
    ]
    region = run["results"][0]["locations"][0]["physicalLocation"]["region"]
    assert region["startLine"] == line_of(ADDS_CHART["package-lock.json"], "node_modules/zq-chart")


def test_sarif_has_no_links_and_quotes_paths(tricky):
    log = json.loads(report(tricky, "sarif").stdout)

    jsonschema.validate(log, schemas.sarif())
    results = log["runs"][0]["results"]
    assert not any("primaryLocationLineHash" in result["partialFingerprints"] for result in results)
    assert len({result["partialFingerprints"]["licetPackage/v1"] for result in results}) == 3 * len(TRICKS)
    assert not any(re.search(r"(?<!\\)\[", result["message"]["text"]) for result in results)
    place = results[0]["locations"][0]["physicalLocation"]["artifactLocation"]
    assert place == {"uri": "a%2C%20%40b%20%250A%20%231%20%C3%A9/package-lock.json"}
