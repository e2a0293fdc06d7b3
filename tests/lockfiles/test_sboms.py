"""Composer, Go, Gradle, Bundler, CocoaPods, Conan, Swift and SBOMs."""

import pytest

from licet.model.licenses import Claim
from tests.lockfiles.reading import origins, problems, read, routes
from tests.lockfiles.samples import SAMPLES


def stated(package):
    return (
        package.ecosystem,
        package.declared and package.declared.claims,
        package.concluded and package.concluded.expression,
    )


def test_cyclonedx():
    lockfile = read(SAMPLES["cyclonedx"])
    assert routes(lockfile) == {
        "test.example:core@1.0": "runtime direct",
        "Util@1.0": "runtime test.example:core@1.0",
        "tool@1.0": "dev direct",
        "blob@": "runtime",
    }
    assert list(map(stated, lockfile.packages)) == [
        ("maven", (Claim("license", "Zq License", "https://example.test/terms"),), "MIT"),
        ("npm", (Claim("license", "ISC OR Zlib"),), None),
        ("pypi", None, None),
        ("generic", None, None),
    ]
    assert origins(lockfile)["tool"] == ("registry", "https://pypi.example.test/simple")
    assert (lockfile.format, lockfile.ecosystem) == ("cyclonedx", None)
    assert problems(lockfile) == [("notice", "own-components", "bom.json")]


@pytest.mark.parametrize(
    ("purl", "is_own"),
    [
        ("pkg:maven/acme/a@1", True),
        ("pkg:npm/%40acme/a@1", False),
        ("pkg:npm/shop@1", True),
        ("pkg:cargo/a@1?download_url=file://../a", True),
        ("pkg:cargo/a@1?download_url=file://../a.crate", False),
    ],
)
def test_cyclonedx_leaves_out_only_the_projects_own_code(purl, is_own):
    project = {"group": "acme", "name": "shop", "version": "1", "purl": "pkg:npm/shop@1"}
    bom = {"bomFormat": "CycloneDX", "metadata": {"component": project}, "components": [project | {"purl": purl}]}
    lockfile = read({"bom.json": bom})
    assert (not lockfile.packages, ("notice", "own-components", "bom.json") in problems(lockfile)) == (is_own, is_own)


def test_spdx_as_githubs_api_wraps_it():
    assert routes(read({"sbom.json": {"sbom": SAMPLES["spdx"]["sbom.json"]}})) == routes(read(SAMPLES["spdx"]))


def test_spdx():
    lockfile = read(SAMPLES["spdx"])
    assert routes(lockfile) == {
        "core@1.0": "runtime direct",
        "util@1.0": "runtime core@1.0",
        "tool@1.0": "dev direct",
        "blob@2": "runtime",
    }
    assert list(map(stated, lockfile.packages)) == [
        ("cargo", (Claim("license", "MIT OR ISC"),), "MIT"),
        ("cargo", None, "Zlib"),
        ("cargo", None, None),
        ("generic", (Claim("license", "NONE"),), None),
    ]
    assert origins(lockfile)["tool"] == ("git", "https://git.example.test/tool", "0a1b2c3")
    assert (lockfile.project, lockfile.own_license.claims[0].text) == ("shop", "MIT")


@pytest.mark.parametrize("bom", [{"bomFormat": "CycloneDX"}, {"spdxVersion": "SPDX-2.3"}])
def test_an_sbom_without_packages_is_suspect(bom):
    assert problems(read({"bom.json": bom})) == [("warning", "empty-sbom", "bom.json")]


@pytest.mark.parametrize("count", [1, 5])
def test_spdx_that_is_only_a_list_of_packages_has_no_project(count):
    packages = SAMPLES["spdx"]["sbom.json"]["packages"][:count]
    bom = {"spdxVersion": "SPDX-2.3", "packages": packages, "documentDescribes": [each["SPDXID"] for each in packages]}
    assert len(read({"sbom.json": bom}).packages) == count
