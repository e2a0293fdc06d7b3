"""The dependencies that a package.json asks for, as the readers of npm, pnpm, Yarn and Bun need them."""

from collections.abc import Container, Iterator
from functools import lru_cache

from licet.ecosystems.common.document import LockfileDocument, Manifest
from licet.ecosystems.common.json_manifest import dependency_lines
from licet.fs.files import join
from licet.model.diagnostics import Location
from licet.model.packages import Requirement, Scope
from licet.parsing.values import Table, string, table

SECTIONS: dict[str, Scope] = {
    "dependencies": "runtime",
    "optionalDependencies": "runtime",
    "peerDependencies": "runtime",
    "devDependencies": "dev",
}


def wanted(member: Table, *, peers: bool = True) -> Iterator[tuple[str, object, Scope]]:
    """The name, specifier and scope of each dependency of a project or workspace member. Yarn installs no peers."""
    for section, scope in SECTIONS.items():
        for name, specifier in table(member, section).items():
            # Whoever uses a library supplies its peers; the locked copy of one that is also a dev dependency is that.
            if section != "peerDependencies" or (peers and name not in table(member, "devDependencies")):
                yield name, specifier, scope


def requirement(document: LockfileDocument, root: Manifest | None, folder: str, name: str) -> Requirement | None:
    """Where the member in `folder` asks for a package, unless the lockfile came without its manifests."""
    return Requirement(_manifest_path(document.folder, folder), name) if root else None


@lru_cache(maxsize=16)
def _manifest_path(project: str, member: str) -> str:
    return join(project, member, "package.json")


def report_unlocked(document: LockfileDocument, manifest: Manifest | None, locked: Container[str]) -> None:
    """Warns of each dependency that was added to the manifest after the lockfile was written."""
    if manifest:
        for name, specifier in (table(manifest.data, "dependencies") | table(manifest.data, "devDependencies")).items():
            if name not in locked and not string(specifier).startswith("link:"):  # pnpm can leave links out
                document.report_outdated(Location(manifest.path), name)


def split_label(label: str) -> tuple[str, str]:
    """`@scope/name@rest` as its name and the rest."""
    name, _, rest = label[1:].partition("@")
    return label[:1] + name, rest


def dependency_line(text: str, path: str, name: str) -> int | None:
    """The line of a package.json that asks for a package."""
    return dependency_lines(text, path, tuple(SECTIONS)).get(name)
