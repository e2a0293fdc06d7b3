import csv
import io
import json

import pytest

from licet.reports.csv import table
from tests.support.exports import installed
from tests.support.registry import Registry
from tests.support.samples import npm, policy

MIXED = {"zq-b@1.0.0": "(MIT OR Apache-2.0)", "zq-a@2.0.0": "GPL-3.0", "zq-c@1.0.0": "UNLICENSED", "zq-d@1.0.0": None}


def test_text_lists_every_package_whatever_its_verdict(project):
    done = project.write(npm(MIXED, dev=["zq-b"])).licet("list", "--offline")
    assert done.returncode == 0
    assert done.stdout.splitlines() == [
        "package-lock.json: 4 packages",
        "  package  version  scope    verdict     license",
        "  zq-a     2.0.0    runtime  denied      GPL-3.0-only",
        "  zq-b     1.0.0    dev      allowed     MIT OR Apache-2.0",
        '  zq-c     1.0.0    runtime  denied      NOASSERTION ("UNLICENSED" grants no rights)',
        "  zq-d     1.0.0    runtime  unresolved  (no local source knows its license, and licet is offline)",
    ]
    assert "1 of 4 packages unresolved (zq-d 1.0.0)" in done.stderr


def test_json_has_the_packages_of_the_check_report(project):
    listed = json.loads(project.write(npm(MIXED)).licet("list", "--offline", "--format", "json").stdout)
    assert listed["schema"] == 1
    assert listed["packages"] == project.check().report["packages"]


def test_skipped_packages_are_listed_but_cost_no_request(project):
    licenses = {"zq-known@1.0.0": None, "zq-far@1.0.0": None, "zq-ours@1.0.0": None, "zq-run@1.0.0": None}
    project.write(npm(licenses, dev=["zq-known", "zq-far"]) | policy(dev="skip", ignore=["pkg:npm/zq-ours"]))
    project.write(installed("zq-known@1.0.0", "ISC"))
    with Registry() as registry:
        for label in licenses:
            registry.add_npm(label, "MIT")
        done = project.licet("list", "--format", "json", env=registry.environment())
    found = {p["name"]: (p["verdict"], p["expression"]) for p in json.loads(done.stdout)["packages"]}
    assert found == {
        "zq-known": ("skipped", "ISC"),
        "zq-far": ("skipped", None),
        "zq-ours": ("skipped", None),
        "zq-run": ("allowed", "MIT"),
    }
    assert {path.split("/")[2] for path in registry.asked} == {"zq-run"}
    assert "1 of 4 packages unresolved (zq-far 1.0.0)" in done.stderr


def test_an_unreadable_lockfile_exits_2_and_hides_no_other(project):
    done = project.write(npm({"zq-a@1.0.0": "MIT"}) | {"web/package-lock.json": '{"packages": {'}).licet("list")
    assert done.returncode == 2
    assert "zq-a" in done.stdout
    assert "web/package-lock.json" in done.stderr


@pytest.mark.parametrize("format", ["csv", "cyclonedx", "spdx"])
def test_a_run_that_read_nothing_keeps_the_earlier_output(project, format):
    done = project.write({"package-lock.json": "{", "out": "kept"}).licet("list", "--format", format, "--output", "out")
    assert done.returncode == 2
    assert (project.root / "out").read_text() == "kept"


def test_a_list_does_not_need_the_outbound_license(project):
    assert project.write(npm({"zq-a@1.0.0": "MIT"}) | policy(outbound="auto")).licet("list").returncode == 0


def test_csv_keeps_declared_and_concluded_apart(project):
    clarified = policy('[[clarifications]]\npackage = "pkg:npm/zq-b"\nlicense = "ISC AND Zlib"\n')
    project.write(npm({"zq-a@1.0.0": "GPL-2.0+ or mit", "zq-b@1.0.0": None, "zq-c@1.0.0": "=1+1"}) | clarified)
    rows = csv.DictReader(io.StringIO(project.licet("list", "--offline", "--format", "csv").stdout))
    assert [(row["purl"], row["declared"], row["concluded"], row["raw"]) for row in rows] == [
        ("pkg:npm/zq-a@1.0.0", "GPL-2.0-or-later OR MIT", "", "GPL-2.0+ or mit"),
        ("pkg:npm/zq-b@1.0.0", "", "ISC AND Zlib", ""),
        ("pkg:npm/zq-c@1.0.0", "NOASSERTION", "", "'=1+1"),
    ]


@pytest.mark.parametrize(
    ("value", "cell"),
    [
        ("=A1", "'=A1"),
        ("+1", "'+1"),
        ("-1", "'-1"),
        ("@scope/name", "'@scope/name"),
        ("  =A1", "'  =A1"),
        ("\uff1dA1", "'\uff1dA1"),
        ("a;=A1", "a;'=A1"),
        ("\t=A1", "\\t=A1"),
        ("a\n=A1", "a\\n=A1"),
        ('a-b, "c"', 'a-b, "c"'),
        (None, ""),
        (True, "true"),
    ],
)
def test_no_cell_is_a_formula(value, cell):
    assert list(csv.reader(io.StringIO(table(["a", "b"], [[value, 1]])))) == [["a", "b"], [cell, "1"]]


def test_names_cannot_drive_the_terminal(project):
    done = project.write(npm({"zq-\x1b[2Ja@1.0.0": "MIT\x1b[1m"})).licet("list", "--offline")
    assert "zq-\\x1b[2Ja" in done.stdout
    assert "\x1b" not in done.stdout + done.stderr


def test_direct_lists_only_what_the_project_asks_for(project):
    project.write(npm({"zq-a@1.0.0": "MIT", "zq-b@1.0.0": None}, needs={"zq-a": ["zq-b"]}))
    done = project.licet("list", "--offline", "--direct")
    assert (done.stdout.splitlines()[0], done.stderr) == ("package-lock.json: 1 package", "")
    assert "zq-b" not in done.stdout
    bom = json.loads(project.licet("list", "--offline", "--direct", "--format", "cyclonedx").stdout)
    assert [component["name"] for component in bom["components"]] == ["zq-a"]
    assert bom["compositions"][0]["aggregate"] == "incomplete"


def test_the_table_csv_and_explain_show_every_part(project):
    texts = {"LICENSE": "MIT", "libzq/COPYING": "GPL-2.0-only", "libz/LICENSE": "Zlib"}
    files = {path: f"SPDX-License-Identifier: {license}\n" for path, license in texts.items()}
    project.write(npm({"zq-sys@1.0.0": "MIT"}) | installed("zq-sys@1.0.0", "MIT", files))

    assert "denied   MIT, bundling Zlib, GPL-2.0-only\n" in project.licet("list", "--offline", "--deep").stdout
    [row] = csv.DictReader(io.StringIO(project.licet("list", "--offline", "--deep", "--format", "csv").stdout))
    parts = ["libz under Zlib (libz/LICENSE:1)", "libzq under GPL-2.0-only (libzq/COPYING:1)"]
    assert (row["own_expression"], row["parts"], row["ships"]) == ("MIT", "; ".join(parts), "true")
    explained = project.licet("explain", "zq-sys", "--offline", "--deep").stdout
    assert f"own license MIT\nbundles     {parts[0]}\nbundles     {parts[1]}, which causes the finding\n" in explained
