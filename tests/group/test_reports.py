import os
import re
import subprocess
import sys
from datetime import date

import pytest
import yaml

from tests.support import REPOSITORY, tool


@pytest.fixture
def three(group):
    shop = {"zq-ui@1.0.0": "MIT", "zq-chart@2.0.0": "GPL-2.0-or-later", "@acme/old@1.0.0": "BSD"}
    group.add(
        group.checkout("shop", shop, needs={"zq-ui": ["zq-chart"]}, own_license="MIT"),
        group.checkout("billing", {"zq-ui@1.0.0": "MIT", "zq-pdf@1.0.0": "MPL-2.0"}),
        group.checkout("empty", {}),
    )
    return group


def test_text(three):
    done = three.run("report")
    assert done.returncode == 1
    assert done.stdout.replace(str(date.today()), "YYYY-MM-DD") == (
        """\
PACKAGE          ECOSYSTEM  SCOPE    LICENSE               VERDICT  USED BY
@acme/old 1.0.0  npm        runtime  LicenseRef-vague-BSD  allowed  shop
zq-chart 2.0.0   npm        runtime  GPL-2.0-or-later      denied   shop
zq-pdf 1.0.0     npm        runtime  MPL-2.0               review   billing
zq-ui 1.0.0      npm        runtime  MIT                   allowed  billing, shop

LICENSE               PACKAGES      USED BY
GPL-2.0-or-later      1 denied      shop
LicenseRef-vague-BSD  1 allowed     shop
MIT                   1 allowed     billing, shop
MPL-2.0               1 for review  billing

denied: zq-chart 2.0.0 (GPL-2.0-or-later)
  in 1 project: shop
  why: GPL-2.0-only is incompatible with the project's MIT (the OSADL matrix)
review: zq-pdf 1.0.0 (MPL-2.0)
  in 1 project: billing
  why: MPL-2.0 needs review (category:weak-copyleft)

PROJECT  VERDICT  RECORDED    PACKAGES
empty    allowed  YYYY-MM-DD  none
billing  review   YYYY-MM-DD  1 for review, 1 allowed
shop     denied   YYYY-MM-DD  1 denied, 2 allowed

licet: failed: 3 projects as recorded: 1 denied, 1 for review, 1 allowed
"""
    )


def test_json_lists_each_package_and_license_once_with_its_users(three):
    report = three.report().report
    assert {each["purl"]: each["projects"] for each in report["packages"]} == {
        "pkg:npm/%40acme/old@1.0.0": ["shop"],
        "pkg:npm/zq-chart@2.0.0": ["shop"],
        "pkg:npm/zq-pdf@1.0.0": ["billing"],
        "pkg:npm/zq-ui@1.0.0": ["billing", "shop"],
    }
    assert {each["expression"]: each["projects"] for each in report["licenses"]}["MIT"] == ["billing", "shop"]
    assert [(each["name"], each["exit_code"]) for each in report["projects"]] == [
        ("billing", 0),
        ("empty", 0),
        ("shop", 1),
    ]


def test_csv_has_every_use_and_every_project(three):
    assert three.run("report", "--format", "csv").stdout.splitlines() == [
        "project,project_verdict,lockfile,ecosystem,name,version,scope,expression,verdict",
        "empty,allowed,,,,,,,",
        "shop,denied,package-lock.json,npm,'@acme/old,1.0.0,runtime,LicenseRef-vague-BSD,allowed",
        "shop,denied,package-lock.json,npm,zq-chart,2.0.0,runtime,GPL-2.0-or-later,denied",
        "billing,review,package-lock.json,npm,zq-pdf,1.0.0,runtime,MPL-2.0,review",
        "billing,review,package-lock.json,npm,zq-ui,1.0.0,runtime,MIT,allowed",
        "shop,denied,package-lock.json,npm,zq-ui,1.0.0,runtime,MIT,allowed",
    ]


def test_filters_narrow_the_lists_but_not_the_verdict(three, subtests):
    cases = {
        "--license GPL-3.0-only": (["zq-chart"], ["shop"]),
        "--license bsd-3-clause --license category:weak-copyleft": (["@acme/old", "zq-pdf"], ["billing", "shop"]),
        "--package zq-ui@1.*": (["zq-ui"], ["billing", "shop"]),
        "--package @acme/*": (["@acme/old"], ["shop"]),
        "--package pkg:npm/zq-* --license MPL-*": (["zq-pdf"], ["billing"]),
        "--package zq-ui@2.0.0": ([], []),
    }
    for flags, expected in cases.items():
        with subtests.test(flags):
            done = three.report(*flags.split())
            assert ([each["name"] for each in done.report["packages"]], list(done.verdicts)) == expected
            assert (done.report["verdict"], done.returncode) == ("denied", 1)

    done = three.run("report", "--license", "GPL3")
    assert (done.returncode, done.stdout) == (2, "")
    assert "unknown license 'GPL3'" in done.stderr


def test_a_license_filter_says_what_it_could_not_see(group):
    group.add(group.checkout("shop", {"zq-lost@1.0.0": None}))
    assert "unresolved or skipped, of which there are 1" in group.report("--license", "MIT").stderr


def test_fail_on(three):
    assert three.report("--fail-on", "never").returncode == 0
    assert three.under('review = ["MPL-2.0"]').returncode == 0
    assert three.under('review = ["MPL-2.0"]', "--fail-on", "review").returncode == 1


def test_hostile_names_stay_text(group):
    group.add(group.checkout("shop", {"zq-\x1b[2J\ud800{0}@1.0.0": "GPL-3.0-only"}), "--name", "::error::\nx")
    for format in ("text", "csv"):
        output = group.run("report", "--format", format).stdout
        assert "zq-\\x1b[2J\\ud800{0}" in output
        assert not re.search(r"(?m)\x1b|^::|^x", output)


def test_the_documented_merge_fails_for_a_denied_project_and_for_a_missing_report(group):
    [workflow] = re.findall(r"(?s)```yaml\n(.*?)```", (REPOSITORY / "docs/group.md").read_text())
    [script] = [step["run"] for step in yaml.safe_load(workflow)["jobs"]["merge"]["steps"] if step.get("id") == "merge"]
    group.ci_report(group.checkout("shop", {"zq-a@1.0.0": "MIT"}), "reports/shop.json")
    group.ci_report(group.checkout("billing", {"zq-b@1.0.0": "GPL-3.0-only"}), "reports/billing.json")

    def merge(names):
        path = os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"]
        environment = group.project.environment({"NAMES": names, "PATH": path})
        return subprocess.run([tool("bash"), "-ec", script], cwd=group.root, env=environment).returncode

    assert [merge("shop"), merge("shop lost"), merge("shop billing")] == [0, 2, 1]
    assert "zq-b" in (group.root / "licenses.html").read_text()


def test_a_large_page_gives_one_chain_for_a_package_without_a_finding(group, monkeypatch):
    licenses = {"zq-ui@1.0.0": "MIT", "zq-pdf@1.0.0": "MPL-2.0"}
    group.add(group.checkout("billing", licenses), group.checkout("shop", licenses))
    chains = [group.run("report", "--format", "html").stdout.count('"shop: package-lock.json:')]
    monkeypatch.setattr("licet.reports.group.html._LARGE_PAGE", 1)
    chains.append(group.run("report", "--format", "html").stdout.count('"shop: package-lock.json:'))
    assert chains == [2, 1]
