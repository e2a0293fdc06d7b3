import json
import shutil
import subprocess

import pytest

from licet.expressions import equivalent, parse
from licet.expressions.catalog import license_ids
from tests.support import shared
from tests.support.exports import installed, verdicts
from tests.support.samples import npm, policy
from tests.support.tools import python_tool

FORMATS = ("cyclonedx", "spdx")
LICENSES = {
    "@zq/plain@1.0.0": "MIT",
    "zq-choice@1.0.0+build": "Apache-2.0 AND (GPL-3.0 OR ISC)",
    "zq-later@1.0.0": "GPL-2.0+",
    "zq-plus@1.0.0": "EUPL-1.1+",
    "zq-with@1.0.0": "GPL-2.0-only WITH Classpath-exception-2.0",
    "zq-addition@1.0.0": "MIT WITH AdditionRef-zq",
    "zq-custom@1.0.0": "LicenseRef-zq",
    "zq-external@1.0.0": "DocumentRef-zq:LicenseRef-far",
    "zq-vague@1.0.0": "BSD",
    "zq-partly@1.0.0": "ISC OR OTHER",
    "zq-rider@1.0.0": "ISC AND OTHER",
    "zq-reserved@1.0.0": "UNLICENSED",
    "zq-silent@1.0.0": None,
    "zq-unresolved@1.0.0": None,
    "zq-clarified@1.0.0": "AGPL-3.0-only",
    "zq-settled@1.0.0": "BSD",
    "zq-pointer@1.0.0": "SEE LICENSE IN terms.txt",
    "zq-tool@1.0.0": "AGPL-3.0-only",
    "zq-tool-part@1.0.0": "SSPL-1.0",
}
CLARIFICATION = '[[clarifications]]\npackage = "pkg:npm/zq-clarified"\nlicense = "ISC OR Zlib"\n'
VALIDATE_CYCLONEDX = """
import sys
from cyclonedx.schema import SchemaVersion
from cyclonedx.validation.json import JsonStrictValidator
error = JsonStrictValidator(SchemaVersion.V1_6).validate_str(open(sys.argv[1], encoding="utf-8").read())
sys.exit(error and str(error)[:2000])
"""


@pytest.fixture
def varied(project):
    needs = {"zq-tool": ["zq-tool-part"], "@zq/plain": ["zq-later"]}
    project.write(npm(LICENSES, dev=["zq-tool", "zq-tool-part"], needs=needs, own_license="GPL-3.0-or-later"))
    project.write(policy(CLARIFICATION, extends="licet:default") | installed("zq-silent@1.0.0", None))
    project.write(installed("zq-settled@1.0.0", "BSD", {"LICENSE": "SPDX-License-Identifier: BSD-3-Clause\n"}))
    pointed = {"terms.txt": "SPDX-License-Identifier: MIT OR Zlib\n"}
    return project.write(installed("zq-pointer@1.0.0", LICENSES["zq-pointer@1.0.0"], pointed))


def export(project, format, env=None):
    done = project.licet("list", "--offline", "--format", format, "--output", "bom.json", env=env)
    assert done.returncode == 0, done.stderr
    return json.loads((project.root / "bom.json").read_text(encoding="utf-8"))


def assert_valid(project, format):
    if format == "spdx":
        command = [python_tool("spdx-tools==0.8.5", "pyspdxtools"), "--infile"]
    else:
        command = [python_tool("cyclonedx-python-lib[json-validation]==11.12.0", "python"), "-c", VALIDATE_CYCLONEDX]
    done = subprocess.run([*command, project.root / "bom.json"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("format", FORMATS)
def test_every_kind_of_license_is_valid_and_reads_back(varied, format):
    export(varied, format)
    assert_valid(varied, format)
    before = varied.check().packages
    shutil.rmtree(varied.root / "node_modules")
    after = varied.write(policy(extends="licet:default")).check("bom.json").packages
    for key in ("verdict", "scope", "direct", "via"):
        assert {label: p[key] for label, p in after.items()} == {label: p[key] for label, p in before.items()}
    assert {p["verdict"] for p in before.values()} == {"allowed", "review", "denied", "unresolved"}
    reworded = {
        package["name"]
        for label, package in before.items()
        if not equivalent(parse(package["expression"] or "").tree, parse(after[label]["expression"] or "").tree)
    }
    assert reworded <= ({"zq-addition", "zq-external", "zq-partly", "zq-rider"} if format == "spdx" else set())


def test_spdx_keeps_declared_and_concluded_apart(varied):
    found = {p["name"]: (p["licenseDeclared"], p.get("licenseConcluded")) for p in export(varied, "spdx")["packages"]}
    assert found["shop"] == ("GPL-3.0-or-later", None)
    assert found["@zq/plain"] == ("MIT", "NOASSERTION")
    assert found["zq-settled"] == ("LicenseRef-vague-BSD", "BSD-3-Clause")
    assert found["zq-clarified"] == ("NOASSERTION", "ISC OR Zlib")
    assert found["zq-silent"] == ("NONE", "NOASSERTION")
    assert found["zq-unresolved"] == ("NOASSERTION", "NOASSERTION")


def test_cyclonedx_keeps_declared_and_concluded_apart(varied):
    found = {component["name"]: component.get("licenses") for component in export(varied, "cyclonedx")["components"]}
    assert found["zq-settled"] == [
        {"license": {"name": "LicenseRef-vague-BSD", "acknowledgement": "declared"}},
        {"license": {"id": "BSD-3-Clause", "acknowledgement": "concluded"}},
    ]
    assert found["zq-clarified"] == [{"expression": "ISC OR Zlib", "acknowledgement": "concluded"}]
    assert found["zq-unresolved"] is None


def test_every_spdx_id_is_valid_in_cyclonedx(project):
    export(project.write(npm({f"zq-{n}@1.0.0": id for n, id in enumerate(license_ids())})), "cyclonedx")
    assert_valid(project, "cyclonedx")


@pytest.mark.parametrize("format", FORMATS)
def test_a_package_of_several_lockfiles_is_one_component_in_its_widest_scope(project, format):
    shared_package = {"zq-a@1.0.0": "GPL-3.0-only"}
    export(project.write(npm(shared_package, dev=["zq-a"], folder="a/") | npm(shared_package, folder="b/")), format)
    assert (project.root / "bom.json").read_text().count('"name": "zq-a"') == 1
    assert verdicts(project, "bom.json") == {"zq-a@1.0.0": "denied"}


@pytest.mark.parametrize("format", FORMATS)
def test_a_private_package_never_reads_back_as_a_public_one(project, format):
    places = {
        "zq-private": {"resolved": "https://npm.example.test/zq-private/-/zq-private-1.0.0.tgz"},
        "zq-git": {"resolved": f"git+https://git.example.test/zq.git#{'a' * 40}"},
        "zq-archive": {"resolved": "https://files.example.test/zq.tgz?a=1&b=2"},
        "zq-file": {"resolved": "file:packed/zq.tgz"},
    }
    entries = {f"node_modules/{name}": {"version": "1.0.0", **place} for name, place in places.items()}
    export(project.write({"package-lock.json": json.dumps({"lockfileVersion": 3, "packages": entries})}), format)
    before, after = ({k: p["origin"] for k, p in project.check(path).packages.items()} for path in (".", "bom.json"))
    assert after == before
    assert {origin["kind"] for origin in after.values()} == {"registry", "git", "archive", "file"}


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("folder", ["npm-v3-inspector", "composer-composer", "cargo-v4-iroh"])
def test_real_lockfiles_read_back_to_the_same_verdicts(project, format, folder):
    shutil.copytree(shared("lockfiles", folder), project.root, dirs_exist_ok=True)
    export(project, format)
    assert verdicts(project, "bom.json") == verdicts(project)


def test_spdx_takes_its_time_from_the_variable_else_from_the_commit(project):
    project.write(npm({"zq-a@1.0.0": "MIT"}))
    assert export(project, "spdx")["creationInfo"]["created"] == "1970-01-01T00:00:00Z"
    project.commit()
    first = export(project, "spdx")
    assert first == export(project, "spdx", {"SOURCE_DATE_EPOCH": project.git("log", "--format=%ct")})
    assert export(project, "spdx", {"SOURCE_DATE_EPOCH": "86400"})["creationInfo"]["created"] == "1970-01-02T00:00:00Z"
    done = project.licet("list", "--format", "spdx", env={"SOURCE_DATE_EPOCH": "soon"})
    assert (done.returncode, done.stdout) == (2, "")
    assert "SOURCE_DATE_EPOCH is not a time" in done.stderr


def test_no_sbom_is_written_without_one_of_the_lockfiles(project):
    project.write(npm({"zq-a@1.0.0": "MIT"}) | {"web/package-lock.json": "{"})
    done = project.licet("list", "--format", "cyclonedx")
    assert (done.returncode, done.stdout) == (2, "")
