import pytest

from tests.lockfiles.reading import as_bytes, problems, read, routes
from tests.lockfiles.samples.java import GRADLE_DEPENDENCIES

TEXT = as_bytes(GRADLE_DEPENDENCIES["dependencies.txt"]).decode()


def report(*lines):
    return {"out.txt": "\n".join([*lines, "", "BUILD SUCCESSFUL in 1s"])}


def test_the_selected_versions_have_the_scopes_of_their_configurations():
    lockfile = read(GRADLE_DEPENDENCIES)
    assert routes(lockfile) == {
        "test.example:generator@3.0": "build direct",
        "test.example:web@1.4": "runtime direct",
        "test.example:http@2.0": "runtime direct",
        "test.example:bytes@0.9": "runtime test.example:http@2.0",
        "org.example:new@1.1": "runtime test.example:web@1.4",
        "test.example:unit@4.0": "dev direct",
        "test.example:matchers@1.3": "dev test.example:unit@4.0",
    }
    assert (lockfile.project, problems(lockfile)) == ("shop", [])


@pytest.mark.parametrize(("old", "new"), [("+--- ", "\x1b[33m+--- \x1b[m"), (" ", "\xa0"), (" - ", " \u2013 ")])
def test_colors_and_typography_are_ignored(old, new):
    assert routes(read({"out.txt": TEXT.replace(old, new)})) == routes(read(GRADLE_DEPENDENCIES))


def test_a_tree_under_an_unknown_heading_ships():
    lockfile = read(report("testRuntimeClasspath", "\\--- a:b:1", "", "what is this", "\\--- c:d:2"))
    assert routes(lockfile) == {"a:b@1": "dev direct", "c:d@2": "runtime direct"}


@pytest.mark.parametrize(
    ("line", "labels", "words"),
    [
        ("a:b:1.0 FAILED", ["a:b@1.0"], "Gradle could not resolve 'a:b'"),
        ("a:b:1.+ FAILED", [], "Gradle could not resolve 'a:b'"),
        ("a:b FAILED", [], "Gradle could not resolve 'a:b'"),
        ("a:b:1.0 (n)", ["a:b@1.0"], "'a:b' is declared, but is in no resolved tree"),
        ("project :core FAILED", [], "Gradle could not resolve 'project :core FAILED'"),
        ("what is this", [], "is not `group:artifact:version`"),
    ],
)
def test_what_gradle_did_not_resolve_is_unchecked(line, labels, words):
    lockfile = read(report("runtimeClasspath", "+--- c:d:2", f"\\--- {line}"))
    assert list(routes(lockfile)) == ["c:d@2", *labels]
    assert problems(lockfile) == [("warning", "unchecked", "out.txt:3")]
    assert words in lockfile.diagnostics[0].message


def test_projects_are_members():
    files = report(
        *["Project ':app' - The shop", "", "runtimeClasspath", "\\--- a:b:1", ""],
        *["Project :libs:core", "", "testRuntimeClasspath", "\\--- c:d:2"],
    )
    lockfile = read(files | {"app/build.gradle": "a", "libs/core/build.gradle": "a"})
    assert [(each.label, each.scope, each.members) for each in lockfile.packages] == [
        ("a:b@1", "runtime", ("app",)),
        ("c:d@2", "dev", ("libs/core",)),
    ]
