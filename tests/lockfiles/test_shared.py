"""The lockfiles of real projects in ../shared/lockfiles."""

import json
import re

import pytest

from licet.fs.files import Folder
from licet.lockfiles import discover, read_lockfile, requirement_location
from tests.support import REPOSITORY, shared

_INDEX = REPOSITORY.parent / "shared" / "lockfiles" / "index.json"
FOLDERS = json.loads(_INDEX.read_text())["folders"] if _INDEX.exists() else {"absent": None}


def squeezed(text):
    return re.sub(r"[-_.]", "", text.lower())


@pytest.mark.parametrize("name", FOLDERS)
def test_a_real_lockfile(name):
    folder, facts = shared("lockfiles", name), FOLDERS[name]
    tree = Folder(str(folder))
    lockfile = read_lockfile(tree, facts["lockfile"])
    labels = sorted({f"{package.name} {package.version}" for package in lockfile.packages})
    assert len(labels) == facts["packages"]
    if (folder / "expected.txt").exists():
        assert labels == sorted((folder / "expected.txt").read_text().splitlines())
    if "dev_only_packages" in facts:
        assert sum(package.scope == "dev" for package in lockfile.packages) == facts["dev_only_packages"]
    # What a pnpm package bundles is known only from its files, which are not here.
    problems = [each for each in lockfile.diagnostics if each.level != "notice" and " bundles " not in each.message]
    assert problems == []
    assert discover(tree, "")[:2] == ([facts["lockfile"]] if lockfile.ecosystem else [], [])

    lines = tree.read_text(facts["lockfile"]).split("\n")
    assert len({package.location for package in lockfile.packages}) == len(lockfile.packages)
    for package in lockfile.packages:
        assert squeezed(package.name.rpartition(":")[2]) in squeezed(lines[package.location.line - 1])
        if package.declared:
            assert "license" in lines[package.declared.location.line - 1]
    for requirement in {package.required_by for package in lockfile.packages} - {None}:
        path, line = requirement_location(tree, requirement)
        assert squeezed(requirement.name) in squeezed(tree.read_text(path).split("\n")[line - 1])
