import os

import pytest

from licet.errors import FileError
from licet.fs import git
from licet.fs.disk import write_atomically
from licet.fs.files import Folder
from licet.fs.git import Commit
from licet.model.purl import Purl, format_purl, parse_purl


def test_a_commit_gives_its_own_files_and_asks_git_only_for_changed_ones(project, monkeypatch):
    project.write({"a/same": "1", "a/edited": "2", "gone": "3"})
    (project.root / "link").symlink_to("a/edited")
    commit = Commit(str(project.root), project.commit())
    project.write({"a/edited": "changed", "new": "4"})
    (project.root / "gone").unlink()
    assert [commit.read_text(path) for path in ("a/edited", "link", "gone", "new")] == ["2", "2", "3", None]
    assert commit.entries("") == {"a": True, "gone": False, "link": False}
    monkeypatch.setattr(git, "run_git", None)
    assert commit.read_text("a/same") == "1"


@pytest.mark.parametrize("path", ["../home/secret", "link", "folder/secret"])
def test_a_folder_is_never_left(project, path):
    (project.home / "secret").write_text("x")
    (project.root / "link").symlink_to(project.home / "secret")
    (project.root / "folder").symlink_to(project.home)
    with pytest.raises(FileError, match="leads out"):
        Folder(project.root).read_bytes(path)


def test_writing_replaces_a_link_and_leaves_its_target(project):
    (project.home / "secret").write_text("x")
    (project.root / "report").symlink_to(project.home / "secret")
    write_atomically(str(project.root / "report"), "new")
    assert ((project.home / "secret").read_text(), os.listdir(project.root)) == ("x", ["report"])


@pytest.mark.parametrize(
    ("purl", "text"),
    [
        (Purl("npm", "@zq/Plot", "1.0.0+b"), "pkg:npm/%40zq/Plot@1.0.0%2Bb"),
        (Purl("maven", "test.example:plot", "1"), "pkg:maven/test.example/plot@1"),
        (Purl("golang", "example.test/zq/v2", None), "pkg:golang/example.test/zq/v2"),
    ],
)
def test_purls_read_back(purl, text):
    assert (format_purl(*purl[:3]), parse_purl(text)) == (text, purl)
