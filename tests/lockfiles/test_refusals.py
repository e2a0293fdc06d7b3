"""Composer, Go, Gradle, Bundler, CocoaPods, Conan, Swift and SBOMs."""

import pytest

from tests.lockfiles.reading import problems, read, refusal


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
        ({"setup.py": "a"}, "cannot judge this file; lock it with `uv pip compile setup.py"),
    ],
)
def test_refusals(files, words):
    assert words in refusal(files)
