"""Composer, Go, Gradle, Bundler, CocoaPods, Conan, Swift and SBOMs."""

import pytest

from licet.model import Claim
from tests.lockfiles.reading import by_label, origins, problems, read, refusal, required_at, routes, scopes, text_at
from tests.lockfiles.samples import SAMPLES

FORK = ("git", "https://git.example.test/fork.git", "0a1b2c3")


def test_composer():
    lockfile = read(SAMPLES["composer"])
    assert routes(lockfile) == {
        "acme/core@v1.0.0": "runtime direct",
        "acme/log@dev-main": "runtime acme/core@v1.0.0",
        "acme/tool@1.0.0": "dev direct",
    }
    core, log, _ = lockfile.packages
    assert [claim.text for claim in core.declared.claims] == ["MIT", "GPL-2.0-only"]
    assert text_at(SAMPLES["composer"], core.declared.location) == '"license": ['
    assert (core.origin.url, core.installed_at) == ("https://composer.example.test", ("vendor/acme/core",))
    assert (log.declared.claims, log.origin.revision) == ((), "0a1b2c3")


def test_go_follows_replacements():
    lockfile = read(SAMPLES["go"])
    assert routes(lockfile) == {
        "example.test/core@v1.0.0": "runtime direct",
        "example.test/util@v2.0.0+incompatible": "runtime",
        "example.test/fork@v3.0.0": "runtime direct",
    }
    core, _, fork = lockfile.packages
    assert (lockfile.project, core.checksum, fork.installed_at) == (
        "example.test/shop",
        "h1:c=",
        ("vendor/example.test/old",),
    )
    assert required_at(SAMPLES["go"], fork.label) == ("go.mod", "example.test/old v1.0.0")


@pytest.mark.parametrize(
    ("used", "labels"),
    [("./app", ["example.test/fork@v2"]), ("./other", ["example.test/lib@v0", "example.test/old@v1"])],
)
def test_go_follows_a_workspace_that_uses_the_module(used, labels):
    files = {
        "app/go.mod": "module example.test/app\ngo 1.22\nrequire example.test/lib v0\nrequire example.test/old v1",
        "lib/go.mod": "module example.test/lib",
        "go.work": f"go 1.22\nuse (\n{used}\n./lib\n)\nreplace example.test/old => example.test/fork v2",
    }
    lockfile = read(files)
    assert (list(by_label(lockfile)), lockfile.diagnostics) == (labels, ())
    assert str(lockfile.packages[-1].location) == "app/go.mod:4"


def test_go_before_1_17_is_known_to_be_incomplete():
    files = {"go.mod": SAMPLES["go"]["go.mod"].replace("1.22.1", "1.16")}
    assert problems(read(files)) == [("warning", "incomplete-lockfile", "go.mod:3")]


def test_gradle_takes_an_unknown_configuration_for_runtime():
    assert scopes(read(SAMPLES["gradle"])) == {
        "test.example:core@1.0": "runtime",
        "test.example:gen@1.0": "build",
        "test.example:odd@1.0": "runtime",
        "test.example:tool@1.0": "dev",
    }
    assert scopes(read({"buildscript-gradle.lockfile": "a:b:1=classpath"})) == {"a:b@1": "build"}
    assert scopes(read({"gradle.lockfile": "a:b:1=abTestReleaseRuntimeClasspath"})) == {"a:b@1": "runtime"}


def test_bundler():
    lockfile = read(SAMPLES["bundler"])
    assert routes(lockfile) == {
        "fork@3.0.0": "runtime direct",
        "core@1.0.0": "runtime direct",
        "draw@1.0.0.rc1": "runtime direct",
        "util@1.0.0": "runtime core@1.0.0",
    }
    assert (origins(lockfile)["fork"], origins(lockfile)["core"]) == (FORK, ("registry", "https://gems.example.test"))
    assert by_label(lockfile)["core@1.0.0"].checksum == "sha256=c"
    assert required_at(SAMPLES["bundler"], "util@1.0.0") == ("Gemfile", 'gem "core"')


def test_bundler_takes_no_range_for_a_version():
    lock = "GEM\n  specs:\n    a (1)\n      b (>=2)\n    b (2)\nDEPENDENCIES\n  a\n"
    assert routes(read({"Gemfile.lock": lock})) == {"a@1": "runtime direct", "b@2": "runtime a@1"}


def test_cocoapods_reads_a_path_that_is_a_ruby_object():
    sources = "EXTERNAL SOURCES:\n  A:\n    :path: !ruby/object:Pathname\n      path: a"
    lock = f"PODS:\n- A (1)\n- B (1)\n{sources}\nCOCOAPODS: 1"
    assert list(by_label(read({"Podfile.lock": lock}))) == ["B@1"]


def test_conan_1_may_have_no_recipe_at_its_root():
    lock = {"version": "0.4", "graph_lock": {"nodes": {"0": {"requires": ["1"]}, "1": {"ref": "a/1"}}}}
    lockfile = read({"conan.lock": lock})
    assert (routes(lockfile), lockfile.diagnostics) == ({"a@1": "runtime direct"}, ())


def test_cocoapods():
    lockfile = read(SAMPLES["cocoapods"])
    assert routes(lockfile) == {
        "Core@1.0.0": "runtime direct",
        "Draw@1.0.0": "runtime direct",
        "Fork@3.0.0": "runtime direct",
        "Util+Extras@1.0.0": "runtime Core@1.0.0",
    }
    assert origins(lockfile) == {
        "Core": ("registry",),
        "Draw": ("file", "../specs/Draw.podspec"),
        "Fork": FORK,
        "Util+Extras": ("registry", "https://pods.example.test/specs.git"),
    }


@pytest.mark.parametrize("sample", ["conan", "conan_1"])
def test_conan(sample):
    lockfile = read(SAMPLES[sample])
    assert scopes(lockfile) == {"core@1.0": "runtime", "util@1.0": "runtime", "gen@1.0": "build"}
    assert origins(lockfile)["util"] == ("registry", "acme/stable")


def test_swift():
    lockfile = read(SAMPLES["swift"])
    core = "git.example.test/acme/Core@1.0.0"
    assert list(by_label(lockfile)) == [core, "git.example.test/acme/fork@0a1b2c3", "acme.util@1.0.0"]
    assert by_label(lockfile)[core].installed_at == (".build/checkouts/Core",)
    assert list(by_label(read(SAMPLES["swift_1"]))) == [core]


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


@pytest.mark.parametrize(
    ("files", "line"),
    [
        ({"go.mod": "module m\ngo 1.22\nrequire a\nrequire b v1\n"}, 3),
        ({"go.mod": "module m\ngo 1.22\nreplace b => c\nrequire b v1\n"}, 3),
        ({"gradle.lockfile": "a:b=runtimeClasspath\na:b:1=runtimeClasspath\n"}, 1),
        ({"Gemfile.lock": "GEM\n  specs:\n    a\n    b (1)\nDEPENDENCIES\n"}, 3),
        ({"Podfile.lock": "PODS:\n- A\n- B (1)\nCOCOAPODS: 1\n"}, 2),
        ({"conan.lock": {"version": "0.5", "requires": ["a", "b/1"]}}, 4),
        ({"Package.resolved": {"version": 2, "pins": [7, {"identity": "b"}]}}, 4),
        ({"composer.lock": {"packages": [{}, {"name": "b"}]}}, 3),
        ({"bom.json": {"bomFormat": "CycloneDX", "components": [None, {"name": "b"}]}}, 4),
        ({"bom.json": {"spdxVersion": "SPDX-2.3", "packages": [[], {"name": "b"}]}}, 4),
    ],
)
def test_an_odd_entry_is_an_error_that_hides_no_other(files, line):
    lockfile = read(files)
    assert len(lockfile.packages) == 1
    assert problems(lockfile) == [("error", "unreadable-entry", f"{lockfile.path}:{line}")]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"conan.lock": {"version": "0.6"}}, "conan.lock:2: unknown lockfile version '0.6'"),
        ({"Package.resolved": {"version": 4}}, "Package.resolved:2: unknown lockfile version '4'"),
        ({"bom.json": {"bomFormat": "CycloneDX", "specVersion": "2.0"}}, "bom.json:3: unknown lockfile version '2.0'"),
        ({"bom.json": {"spdxVersion": "SPDX-3.0"}}, "bom.json:2: unknown lockfile version 'SPDX-3.0'"),
        ({"bom.json": '{"components": ['}, "bom.json:1: the JSON is cut off"),
        ({"go.mod": "module m\nrequire (\na v1\n"}, "go.mod:2: the 'require' block is not closed"),
        ({"notes.json": {}}, "notes.json is not a lockfile that licet reads; name a folder, or one of: package-lock"),
        ({"requirements.txt": "a"}, "cannot judge this file; lock it with `uv pip compile requirements.txt"),
    ],
)
def test_refusals(files, words):
    assert words in refusal(files)
