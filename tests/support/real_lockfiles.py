"""Lockfiles that the real package managers write, from packages on loopback, against what those tools report."""

import subprocess

from licet.fs.files import Folder
from licet.lockfiles import read_lockfile, requirement_location
from tests.lockfiles.reading import text_at


def run(project, *command, env=None, cwd="."):
    done = subprocess.run(
        command, cwd=project.root / cwd, env=project.environment(env), capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def read(project, path):
    """The lockfile, which must raise no doubt and must point at the lines that name its packages."""
    tree = Folder(str(project.root))
    lockfile = read_lockfile(tree, path)
    assert [diagnostic for diagnostic in lockfile.diagnostics if diagnostic.level != "notice"] == []
    for package in lockfile.packages:
        assert package.name in text_at(tree, package.location).replace("zq-nick", "@zq/real")
        if package.required_by:
            assert package.required_by.name in text_at(tree, requirement_location(tree, package.required_by))
    return lockfile


def git_repository(project, files):
    """A repository beside the project: its URL and its commit."""
    folder = project.home / "repository"
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    for command in (["init"], ["add", "."], ["commit", "--message", "first"]):
        project.git("-C", folder, *command)
    return folder.as_uri(), project.git("-C", folder, "rev-parse", "HEAD")
