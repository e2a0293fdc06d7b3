"""The glob dialect, and that `exclude`, `vendored` and workspaces all speak it."""

import pytest

from licet.detection import vendored_packages
from licet.ecosystems.common import member_folders
from licet.fs.files import Folder
from licet.fs.git import Commit
from licet.fs.globs import PathIndex, path_matches, path_or_parent_matches
from licet.policy import Policy
from tests.support.samples import npm, policy

FOLDERS = ["app/[slug]", "app/[slug]-old", "app/s", "app/shop", "lib/a/demo", "lib/demo", "v1", "v10"]


@pytest.fixture
def tree(project):
    project.write({f"{folder}/a.c": "int a;\n" for folder in FOLDERS})
    return Folder(project.root)


def excluded(pattern):
    return [folder for folder in FOLDERS if Policy(exclude=(pattern,)).excludes(f"{folder}/uv.lock")]


def vendored(tree, pattern, folder=""):
    return [package.name for package in vendored_packages(tree, folder, [pattern])]


@pytest.mark.parametrize(
    ("pattern", "matching", "others"),
    [
        ("a/*", ["a/b", "a/.b"], ["a", "a/b/c", "A/b"]),
        ("demo-*", ["demo-", "demo-1"], ["demo", "a/demo-1"]),
        ("v?", ["v1", "v?"], ["v", "v10", "v/"]),
        ("**/b", ["b", "a/b", "a/a/b"], ["ab", "b/c"]),
        ("a/**", ["a", "a/b/c"], ["b/a"]),
        ("a**b", ["ab", "a-b"], ["a/b"]),
        ("./a//b/", ["a/b"], ["a"]),
        ("lib[12]", ["lib1", "lib[12]"], ["lib3", "lib12"]),
        ("[!a]*", ["b", "[!a]"], ["a"]),
        ("a[", ["a["], ["a"]),
    ],
)
def test_the_dialect(pattern, matching, others):
    assert [path for path in matching + others if path_matches(pattern, path)] == matching


def test_a_pattern_for_a_folder_covers_what_is_below_it():
    paths = ["a", "a/b", "a/b/c", "c/a/b"]
    assert [path for path in paths if path_or_parent_matches("a/*", path)] == ["a/b", "a/b/c"]


def test_many_wildcards_do_not_backtrack():
    assert not path_matches("**/a/" * 60 + "b", "a/" * 200 + "c")
    assert not path_matches("*a" * 60 + "b", "a" * 200)


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("v?", ["v1"]),
        ("v*", ["v1", "v10"]),
        ("app/s*", ["app/s", "app/shop"]),
        ("**/demo", ["lib/a/demo", "lib/demo"]),
        ("*/demo", ["lib/demo"]),
        ("app/[slug]-*", ["app/[slug]-old"]),
    ],
)
def test_a_pattern_means_the_same_wherever_it_is_written(tree, pattern, expected):
    assert excluded(pattern) == expected
    assert vendored(tree, pattern) == expected
    assert [folder for folder in member_folders.expand(tree, "", [pattern]) if tree.entries(folder)] == expected
    assert [folder for folder in FOLDERS if member_folders.matches([pattern], folder)] == expected


def test_brackets_in_exclude_name_only_the_folder_that_has_them():
    assert excluded("app/[slug]") == ["app/[slug]"]
    assert excluded("app/[slug]*") == ["app/[slug]", "app/[slug]-old"]


def test_brackets_elsewhere_are_also_a_set_of_characters(tree):
    assert vendored(tree, "app/[slug]") == ["app/[slug]", "app/s"]
    assert member_folders.expand(tree, "", ["v[0-9]"]) == ["v1"]


def test_a_check_leaves_out_what_exclude_matches(project):
    for folder in ("app/[slug]", "app/s", "v1", "v10"):
        project.write(npm({"a@1.0.0": "MIT"}, folder=f"{folder}/"))
    done = project.write(policy(allow=["MIT"], exclude=["app/[slug]", "v?"])).check()
    assert [each["lockfile"] for each in done.report["projects"]] == [
        "app/s/package-lock.json",
        "v10/package-lock.json",
    ]


def test_vendored_takes_files_and_passes_over_housekeeping_unless_it_is_named(project):
    project.write({"web/copied/zq/a.c": "", "web/copied/one.h": "", "web/copied/Makefile": ""})
    for tree in (Folder(project.root), Commit(str(project.root), project.commit())):
        assert vendored(tree, "copied/*", "web") == ["web/copied/one.h", "web/copied/zq"]
        assert vendored(tree, "copied/**", "web") == ["web/copied/one.h", "web/copied/zq"]
        assert vendored(tree, "**/Makefile", "web") == ["web/copied/Makefile"]
        assert vendored(tree, "copied/missing", "web") == []


def test_workspace_members_are_the_projects_own_folders(project):
    project.write(dict.fromkeys(["web/a/b/x", "web/.cache/x", "web/node_modules/c/x", "web/file", "tool/x"], ""))
    (project.root / "web/a/loop").symlink_to("..")
    tree = Folder(project.root)
    assert member_folders.expand(tree, "web", ["**"]) == ["a", "a/b"]
    assert member_folders.expand(tree, "web", ["**", "!a/*"]) == ["a"]
    assert member_folders.expand(tree, "web", ["*", "!a", "a"]) == [".cache", "a"]
    assert member_folders.expand(tree, "web", ["../t*", "missing"]) == ["../tool", "missing"]


def test_the_index_prefers_a_name_to_a_pattern_and_matches_the_end_of_a_path():
    index = PathIndex([("requirements/*.txt", "folder"), ("*.txt", "any"), ("dev.txt", "name")])
    paths = ["a/requirements/dev.txt", "a/requirements/b.txt", "b.txt", "b.toml"]
    assert [index.get(path) for path in paths] == ["name", "folder", "any", None]
