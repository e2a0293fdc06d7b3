"""Resolving packages in this process, in a project and a home folder of the test's own."""

import json

from licet.ecosystems.declared import read_claims
from licet.fs.files import Folder
from licet.model.diagnostics import Location
from licet.model.licenses import Claim, Declaration, Unresolved
from licet.model.packages import Lockfile, Origin, Package
from licet.resolver import Resolver
from tests.support import REPOSITORY
from tests.support.registry import npm_manifest, split

APACHE = (REPOSITORY / "LICENSE").read_text()
COMMIT = "0123456789abcdef0123456789abcdef01234567"
FORK = Origin("git", "https://git.example.test/zq/fork.git", COMMIT)
LOCKFILES = {"npm": "package-lock.json", "cargo": "Cargo.lock", "pypi": "poetry.lock"}


def package(ecosystem, label, stated=None, index=None, **fields):
    """`stated` is the lockfile's own license field, and `index` the registry that it names."""
    location = Location(LOCKFILES.get(ecosystem, "bom.json"), 1)
    declared = Declaration((Claim("license", stated),), "lockfile", location) if stated else None
    return Package(ecosystem, *split(label), location, **({"origin": Origin(url=index), "declared": declared} | fields))


def npm(label, stated=None, **fields):
    return package("npm", label, stated, **({"installed_at": (f"node_modules/{split(label)[0]}",)} | fields))


def cargo(label, **fields):
    return package("cargo", label, **fields)


def pypi(label, **fields):
    return package("pypi", label, **fields)


def node_module(label, license, folder=None):
    return {
        f"{folder or 'node_modules/' + split(label)[0]}/package.json": json.dumps(
            npm_manifest(label, license), indent=2
        )
    }


class Bench:
    def __init__(self, project, monkeypatch):
        self.project, self.root, self.home = project, project.root, project.home
        self.write = project.write
        self._monkeypatch = monkeypatch
        self.diagnostics = []

    def set(self, **variables):
        for name, value in variables.items():
            self._monkeypatch.setenv(name, str(value))

    def write_home(self, files):
        self.write({f"../home/{path}": content for path, content in files.items()})

    def resolve(self, *packages, lockfile=None, remote=True, revision=None, **options):
        with Resolver(**options) as resolver:
            lock = Lockfile(lockfile or packages[0].location.path, "test", packages)
            found = resolver.resolve(Folder(str(self.root)), lock, packages, remote=remote, revision=revision)
        self.diagnostics = resolver.diagnostics
        return found

    def licenses(self, *packages, **options):
        """For each package `expression (source)`, with ` -> concluded` after it; or the reason why it is unresolved."""
        return [_summary(*pair) for pair in zip(packages, self.resolve(*packages, **options), strict=True)]

    def license(self, package, **options):
        return self.licenses(package, **options)[0]

    def local(self, package, **options):
        """As `license`, offline, with None for an unresolved package."""
        found = self.license(package, offline=True, **options)
        return None if found.startswith("unresolved") else found

    def files(self, package, also=(), **options):
        with Resolver(**options) as resolver:
            lock = Lockfile(package.location.path, "test", (package,))
            [found] = resolver.license_files(Folder(str(self.root)), lock, [package], also=also)
        return found if isinstance(found, Unresolved) else {file.path: file.text for file in found}

    @property
    def codes(self):
        return [diagnostic.code for diagnostic in self.diagnostics]


def _summary(package, found):
    if isinstance(found, Unresolved):
        return f"unresolved: {found.reason}; {found.hint}"
    declared = f"{read_claims(found.declared.claims, package.ecosystem).expression} ({found.declared.source})"
    return f"{declared} -> {found.concluded.expression}" if found.concluded else declared
