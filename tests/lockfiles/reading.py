"""Reading lockfiles that exist only in memory, and views of the result that are easy to compare."""

import json
import textwrap

import pytest

from licet.errors import LicetError
from licet.fs.git import Revision
from licet.lockfiles import is_lockfile, read_lockfile, requirement_location

FORK = ("git", "https://git.example.test/fork.git", "0a1b2c3")  # the origin of the samples' git dependencies


class Files(Revision):
    """A tree of {path: text, bytes or JSON}. Text is dedented."""

    def __init__(self, files):
        self.files = {path: as_bytes(content) for path, content in files.items()}

    @property
    def paths(self):
        return self.files.keys()

    def read_bytes(self, path, limit=None):
        return self.files.get(path)


def as_bytes(content):
    if isinstance(content, bytes):
        return content
    return (
        textwrap.dedent(content).lstrip("\n") if isinstance(content, str) else json.dumps(content, indent=2)
    ).encode()


def lockfile_in(files):
    """The path of the lockfile among the files; of an SBOM, the first."""
    return next(filter(is_lockfile, files), next(iter(files)))


def read(files):
    return read_lockfile(Files(files), lockfile_in(files))


def refusal(files):
    with pytest.raises(LicetError) as raised:
        read(files)
    return str(raised.value)


def by_label(lockfile):
    packages = {package.label: package for package in lockfile.packages}
    assert len(packages) == len(lockfile.packages)
    return packages


def scopes(lockfile):
    return {label: package.scope for label, package in by_label(lockfile).items()}


def origins(lockfile):
    """By name, each origin's fields that are set."""
    return {package.name: tuple(filter(None, package.origin)) for package in lockfile.packages}


def routes(lockfile):
    """Each package's scope and then `direct`, its chain, both or neither."""
    return {
        label: " ".join([package.scope, *["direct"] * package.direct, *(package.via.labels() if package.via else [])])
        for label, package in by_label(lockfile).items()
    }


def problems(lockfile):
    return [(diagnostic.level, diagnostic.code, str(diagnostic.location)) for diagnostic in lockfile.diagnostics]


def text_at(files, location):
    tree = Files(files) if isinstance(files, dict) else files
    return tree.read_text(location.path).split("\n")[location.line - 1].strip()


def required_at(files, label):
    """The manifest and the text of the line that asks for a package, or for the direct dependency behind it."""
    location = requirement_location(Files(files), by_label(read(files))[label].required_by)
    return location.path, text_at(files, location)
