"""The dependencies that a package.json asks for, as the readers of npm, pnpm, Yarn and Bun need them."""

from collections.abc import Container, Iterator, Sequence
from functools import lru_cache

from licet.ecosystems.common.document import LockfileDocument, Manifest, quoted
from licet.ecosystems.common.json_manifest import dependency_lines
from licet.fs.paths import join
from licet.model.diagnostics import Location
from licet.model.packages import Requirement, Scope
from licet.model.tuples import NamedTuple
from licet.parsing.values import Table, string, table

_MAX_NAMED = 5
_SECTION_SCOPES: dict[str, Scope] = {
    "dependencies": "runtime",
    "optionalDependencies": "runtime",
    "peerDependencies": "runtime",
    "devDependencies": "dev",
}


class Dependency(NamedTuple):
    """One dependency in a package.json, such as `"core": "^1.0.0"`."""

    name: str
    specifier: str
    scope: Scope


def dependencies(member: Table, *, peers: bool = True) -> Iterator[Dependency]:
    """Yields the dependencies in the package.json of a project or workspace member, the runtime ones first.

    `peers` is False for Yarn, which installs no peer dependencies.
    """
    for section, scope in _SECTION_SCOPES.items():
        for name, specifier in table(member, section).items():
            # Whoever uses a library supplies its peers. If one is also a dev dependency, that is why it is locked.
            if section == "peerDependencies" and (not peers or name in table(member, "devDependencies")):
                continue
            yield Dependency(name, string(specifier), scope)


def asks_the_same(first: Table, second: Table) -> bool:
    """Returns whether two manifests, or a manifest and a lockfile's record of it, have the same dependencies."""
    return all(table(first.get(section)) == table(second.get(section)) for section in _SECTION_SCOPES)


def requirement(document: LockfileDocument, root: Manifest | None, folder: str, name: str) -> Requirement | None:
    """Returns where the member in `folder` asks for a package; None if the lockfile came without its manifests."""
    if root is None:
        return None
    return Requirement(_manifest_path(document.folder, folder), name)


@lru_cache(maxsize=16)
def _manifest_path(project_folder: str, member_folder: str) -> str:
    return join(project_folder, member_folder, "package.json")


def report_unlocked(document: LockfileDocument, manifest: Manifest | None, locked_names: Container[str]) -> None:
    """Warns of each dependency that was added to the manifest after the lockfile was written."""
    if manifest is None:
        return
    specifiers: Table = {}
    for section in ("dependencies", "optionalDependencies", "devDependencies"):
        specifiers |= table(manifest.data, section)
    for name, specifier in specifiers.items():
        is_link = string(specifier).startswith("link:")  # pnpm can leave links out
        if name not in locked_names and not is_link:
            document.report_outdated(Location(manifest.path), name)


def listed_names(names: Sequence[str]) -> str:
    """Returns the first few names for a message, and the number of the others."""
    listed = ", ".join(quoted(name) for name in names[:_MAX_NAMED])
    if len(names) > _MAX_NAMED:
        listed += f" and {len(names) - _MAX_NAMED} more"
    return listed


def split_label(label: str) -> tuple[str, str]:
    """Splits a label at the `@` that ends its name: `@scope/a@npm:b@1` gives `@scope/a` and `npm:b@1`."""
    separator = label.find("@", 1)
    if separator < 0:
        return label, ""
    return label[:separator], label[separator + 1 :]


def name_in(label: str) -> str:
    """Returns the package name that a label starts with: `@scope/a` for `@scope/a@^1.0.0`."""
    name, _ = split_label(label)
    return name


def dependency_line(text: str, path: str, name: str) -> int | None:
    """Returns the line of a package.json that asks for a package; None if none does."""
    return dependency_lines(text, path, tuple(_SECTION_SCOPES)).get(name)
