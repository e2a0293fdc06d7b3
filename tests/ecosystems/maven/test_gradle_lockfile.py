"""Composer, Go, Gradle, Bundler, CocoaPods, Conan, Swift and SBOMs."""

from tests.lockfiles.reading import read, scopes
from tests.lockfiles.samples import SAMPLES


def test_gradle_takes_an_unknown_configuration_for_runtime():
    assert scopes(read(SAMPLES["gradle"])) == {
        "test.example:core@1.0": "runtime",
        "test.example:gen@1.0": "build",
        "test.example:odd@1.0": "runtime",
        "test.example:tool@1.0": "dev",
    }
    assert scopes(read({"buildscript-gradle.lockfile": "a:b:1=classpath"})) == {"a:b@1": "build"}
    assert scopes(read({"gradle.lockfile": "a:b:1=abTestReleaseRuntimeClasspath"})) == {"a:b@1": "runtime"}
