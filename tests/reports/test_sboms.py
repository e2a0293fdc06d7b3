import base64
import json
import shutil
import subprocess

import pytest

from licet.ecosystems.common.public_hosts import download_server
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
    before = project.check().packages
    # An SBOM does not say which platform a package is for, so there such a package is unresolved like any other.
    expected = {label: "unresolved" if p["unresolved"] else p["verdict"] for label, p in before.items() if p["ships"]}
    after = project.check("bom.json").packages
    assert {label: "unresolved" if p["unresolved"] else p["verdict"] for label, p in after.items()} == expected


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


def edges_of(document):
    """Each edge of either format as (dependent, dependency), by name."""
    if "components" in document:
        names = {each["bom-ref"]: each["name"] for each in [document["metadata"]["component"], *document["components"]]}
        return {(names[each["ref"]], names[ref]) for each in document["dependencies"] for ref in each["dependsOn"]}
    names = {package["SPDXID"]: package["name"] for package in document["packages"]}
    edges = set()
    for each in document["relationships"][1:]:
        pair = (names[each["spdxElementId"]], names[each["relatedSpdxElement"]])
        edges.add(pair if each["relationshipType"] == "DEPENDS_ON" else pair[::-1])
    return edges


def with_fields(files, fields):
    """An npm project with more fields in its lockfile's entries, by name."""
    lockfile = json.loads(files["package-lock.json"])
    for name, more in fields.items():
        lockfile["packages"][f"node_modules/{name}"].update(more)
    return files | {"package-lock.json": json.dumps(lockfile, indent=2)}


@pytest.mark.parametrize("format", FORMATS)
def test_the_whole_graph_the_version_and_the_hashes(project, format):
    needs = {"a": ["c", "d"], "b": ["c"], "c": ["d"], "tool": ["d", "helper"]}
    files = npm({f"{name}@1.0.0": "MIT" for name in ["a", "b", "c", "d", "tool", "helper"]}, ["tool", "helper"], needs)
    integrity = "sha512-" + base64.b64encode(bytes(range(64))).decode()
    public = f"{download_server('npm')}a/-/a-1.0.0.tgz"
    document = export(project.write(with_fields(files, {"a": {"integrity": integrity, "resolved": public}})), format)

    assert_valid(project, format)
    direct = {("shop", "a"), ("shop", "b"), ("shop", "tool")}
    assert edges_of(document) == direct | {(name, needed) for name in needs for needed in needs[name]}
    if format == "spdx":
        own, first = document["packages"][:2]
        assert own["versionInfo"] == "1.0.0"
        assert first["checksums"] == [{"algorithm": "SHA512", "checksumValue": bytes(range(64)).hex()}]
    else:
        assert document["metadata"]["component"]["version"] == "1.0.0"
        assert document["components"][0]["hashes"] == [{"alg": "SHA-512", "content": bytes(range(64)).hex()}]
        assert "compositions" not in document
    assert "repository_url" not in json.dumps(document)
    scopes = {p["name"]: p["scope"] for p in project.check("bom.json").packages.values()}
    assert scopes == dict.fromkeys("abcd", "runtime") | {"tool": "dev", "helper": "dev"}


@pytest.mark.parametrize("format", FORMATS)
def test_a_cargo_projects_three_scopes_read_back(project, format):
    uses = {"dependencies": "zq-run", "build-dependencies": "zq-build", "dev-dependencies": "zq-dev"}
    manifest = '[package]\nname = "shop"\nversion = "2.0.0"\n'
    manifest += "".join(f'[{table}]\n{name} = "1"\n' for table, name in uses.items())
    lockfile = f'version = 4\n[[package]]\nname = "shop"\nversion = "2.0.0"\ndependencies = {list(uses.values())}\n'
    for name in uses.values():
        source = "sparse+https://crates.example.test/"
        lockfile += f'[[package]]\nname = "{name}"\nversion = "1.0.0"\nsource = "{source}"\nchecksum = "{"ab" * 32}"\n'
    document = export(project.write({"Cargo.toml": manifest, "Cargo.lock": lockfile}), format)

    assert json.dumps(document).count("ab" * 32) == 3
    scopes = {p["name"]: p["scope"] for p in project.check("bom.json").packages.values()}
    assert scopes == {"zq-run": "runtime", "zq-build": "build", "zq-dev": "dev"}


@pytest.mark.parametrize("format", FORMATS)
def test_a_python_package_has_the_hash_of_its_source_archive(project, format):
    files = [("zq-1.0-py3-none-any.whl", "11" * 32), ("zq-1.0.tar.gz", "22" * 32)]
    listed = ", ".join(f'{{file = "{name}", hash = "sha256:{digest}"}}' for name, digest in files)
    lockfile = f'[[package]]\nname = "zq"\nversion = "1.0"\nfiles = [{listed}]\n[metadata]\nlock-version = "2.0"\n'
    document = export(project.write({"poetry.lock": lockfile}), format)

    assert_valid(project, format)
    if format == "spdx":
        assert document["packages"][1]["checksums"] == [{"algorithm": "SHA256", "checksumValue": "22" * 32}]
    else:
        [component] = document["components"]
        assert component["hashes"] == [{"alg": "SHA-256", "content": "22" * 32}]
        assert [(each["url"], each["hashes"][0]["content"]) for each in component["externalReferences"]] == files


@pytest.mark.parametrize("format", FORMATS)
def test_parts_are_named_and_read_back_to_the_same_verdict(project, format):
    texts = {"LICENSE": "SPDX-License-Identifier: MIT\n", "libzq/COPYING": "SPDX-License-Identifier: GPL-2.0-only\n"}
    project.write(npm({"zq-sys@1.0.0": "MIT"}) | installed("zq-sys@1.0.0", "MIT", texts))
    document = export(project.write(policy(extends="licet:default", deep=True)), format)

    assert_valid(project, format)
    assert "libzq under GPL-2.0-only (libzq/COPYING:1)" in json.dumps(document)
    shutil.rmtree(project.root / "node_modules")
    [package] = project.write(policy(extends="licet:default")).check("bom.json").packages.values()
    assert (package["verdict"], package["expression"]) == ("denied", "MIT AND GPL-2.0-only")


@pytest.mark.parametrize("format", FORMATS)
def test_what_does_not_ship_is_left_out(project, format):
    files = npm({"a@1.0.0": "MIT", "a-aix@1.0.0": "GPL-3.0-only"}, needs={"a": ["a-aix"]})
    project.write(with_fields(files, {"a-aix": {"os": ["aix"], "optional": True}}))
    document = export(project.write(policy('[ships]\nplatforms = ["linux-x64"]\n')), format)
    assert edges_of(document) == {("shop", "a")}
    assert "a-aix" not in json.dumps(document)


@pytest.mark.parametrize("format", FORMATS)
def test_the_build_dependency_of_a_dependency_reads_back(project, format):
    scopes = {"a": "runtime", "b": "build", "c": "build"}
    components = [
        {
            "bom-ref": name,
            "name": name,
            "purl": f"pkg:cargo/{name}@1.0.0",
            "properties": [{"name": "licet:scope", "value": scope}],
        }
        for name, scope in scopes.items()
    ]
    needs = [{"ref": one, "dependsOn": [other]} for one, other in [("shop", "a"), ("a", "b"), ("b", "c")]]
    first = {"bomFormat": "CycloneDX", "metadata": {"component": {"bom-ref": "shop", "name": "shop"}}}
    project.write({"first.json": json.dumps(first | {"components": components, "dependencies": needs})})
    project.licet("list", "first.json", "--offline", "--format", format, "--output", "bom.json")
    assert {p["name"]: p["scope"] for p in project.check("bom.json").packages.values()} == scopes
