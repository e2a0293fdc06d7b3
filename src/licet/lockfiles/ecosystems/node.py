"""What the lockfiles of npm, pnpm, Yarn and Bun have in common: package.json, and how they spell sources."""

import re
from collections.abc import Container, Iterator
from functools import lru_cache
from itertools import product

from licet.files import join
from licet.lockfiles import origins
from licet.lockfiles.document import Document, Manifest
from licet.lockfiles.graph import Graph, Project
from licet.lockfiles.syntax import json_lines
from licet.manifests import npm_claims
from licet.model import DEFAULT_REGISTRY, Declaration, Location, Origin, Requirement, Scope
from licet.purl import unquote
from licet.values import Table, string, table

SECTIONS: dict[str, Scope] = {
    "dependencies": "runtime",
    "optionalDependencies": "runtime",
    "peerDependencies": "runtime",
    "devDependencies": "dev",
}
_GIT_HOSTS = {"github": "github.com", "gitlab": "gitlab.com", "bitbucket": "bitbucket.org", "gist": "gist.github.com"}
_GITHUB_TARBALL = r"https://codeload\.github\.com/([^/]+/[^/]+)/tar\.gz/(\w+)"


def read_manifest(document: Document, relative: str = "package.json") -> Manifest | None:
    """A package.json or composer.json, with the lines of its top keys."""
    return document.manifest(relative, lambda text, path: json_lines.parse(text, path, levels=1)[0])


def project_of(manifest: Manifest | None) -> Project:
    if manifest is None:
        return Project()
    line = json_lines.line_of(manifest.data, "license") or json_lines.line_of(manifest.data, "licenses")
    declared = Declaration(npm_claims(manifest.data), "manifest", Location(manifest.path, line))
    return Project(string(manifest.data.get("name")) or None, declared)


def wanted(member: Table, *, peers: bool = True) -> Iterator[tuple[str, object, Scope]]:
    """The name, specifier and scope of each dependency of a project or workspace member. Yarn installs no peers."""
    for section, scope in SECTIONS.items():
        for name, specifier in table(member, section).items():
            # Whoever uses a library supplies its peers; the locked copy of one that is also a dev dependency is that.
            if section != "peerDependencies" or (peers and name not in table(member, "devDependencies")):
                yield name, specifier, scope


def requirement(document: Document, root: Manifest | None, folder: str, name: str) -> Requirement | None:
    """Where the member in `folder` asks for a package, unless the lockfile came without its manifests."""
    return Requirement(_manifest_path(document.folder, folder), name) if root else None


@lru_cache(maxsize=16)
def _manifest_path(project: str, member: str) -> str:
    return join(project, member, "package.json")


def report_unlocked(document: Document, manifest: Manifest | None, locked: Container[str]) -> None:
    """Warns of each dependency that was added to the manifest after the lockfile was written."""
    if manifest:
        for name, specifier in (table(manifest.data, "dependencies") | table(manifest.data, "devDependencies")).items():
            if name not in locked and not string(specifier).startswith("link:"):  # pnpm can leave links out
                document.outdated(Location(manifest.path), name)


def split_label(label: str) -> tuple[str, str]:
    """`@scope/name@rest` as its name and the rest."""
    name, _, rest = label[1:].partition("@")
    return label[:1] + name, rest


def is_folder(address: str) -> bool:
    """Whether a specifier or an address stands for a folder of the project's own."""
    is_path = address.startswith("file:") and not origins.is_archive(address)
    return is_path or address.startswith(("link:", "workspace:", "portal:"))


def origin_of(address: str, name: str, version: str) -> Origin:
    """The origin of a package that was fetched from `address`."""
    if not address:
        return DEFAULT_REGISTRY
    base = address.removesuffix(f"/{name}/-/{name.rpartition('/')[2]}-{version}.tgz")
    if base != address and (usual := _registry_at(base)):
        return usual
    location, _, fragment = address.partition("#")
    scheme, _, rest = location.partition(":")
    if scheme in ("https", "http"):
        if registry := _registry_at(_registry_base(location, name, version)):
            return registry
        if tarball := re.fullmatch(_GITHUB_TARBALL, location):
            return origins.git(f"https://github.com/{tarball[1]}.git", tarball[2])
    if scheme in _GIT_HOSTS:
        location = f"https://{_GIT_HOSTS[scheme]}/{rest.removesuffix('.git')}.git"
    elif not (scheme.startswith(("git", "ssh")) or location.endswith(".git") or "commit=" in fragment):
        return origins.archive(location)
    # Yarn writes `#workspace=name&commit=id`; the others write the commit alone.
    return origins.git(location, origins.parameters(fragment).get("commit", fragment.partition("&")[0]))


def _registry_base(url: str, name: str, version: str) -> str:
    """What precedes the package's part of a URL, if that part is how some registry names this very version."""
    url = unquote(url.partition("?")[0])
    # Artifactory and GitLab repeat the scope in the file's name; cnpm has `download` for `-`.
    for word, file in product(("-", "download"), (name.rpartition("/")[2], name)):
        if url.endswith(ending := f"/{name}/{word}/{file}-{version}.tgz"):
            return url.removesuffix(ending)
    base, found, digest = url.partition(f"/download/{name}/{version}/")  # GitHub Packages
    return base if found and digest.isalnum() else ""


@lru_cache(maxsize=256)
def _registry_at(base: str) -> Origin | None:
    # `/@scope/name/-/name-1.0.0.tgz` is not the tarball of the unscoped `name`.
    is_scope = base.rpartition("/")[2].startswith(("@", "%40"))
    is_plain_url = base.startswith(("https://", "http://")) and "#" not in base and "?" not in base
    return origins.registry(base) if is_plain_url and not is_scope else None


def unify_origins(graph: Graph) -> None:
    """Gives the copies of a registry package one origin, though some lack an address or have it with `http:`."""
    entries = graph.entries.values()
    if len({entry.origin for entry in entries}) == 1:
        return
    # Sorted by address, so that none gives way to `http:`, and that to `https:`.
    from_registries = sorted(
        (each for each in entries if each.origin.kind == "registry"), key=lambda each: each.origin.url or ""
    )
    clearest = {(entry.name, entry.version): entry.origin for entry in from_registries}
    for entry in entries:
        best = clearest.get((entry.name, entry.version))
        if best and (entry.origin.url is None or entry.origin.url.replace("http:", "https:", 1) == best.url):
            entry.origin = best


class Layout:
    """Node's rule for finding a dependency: in the nearest `node_modules` at or above the one that needs it."""

    def __init__(self) -> None:
        self.top: dict[str, str] = {}
        self._held = {"": self.top}  # for each folder, the keys in its `node_modules` by name
        self._lengths: set[int] = set()
        self._visible = {"": [self.top]}

    def place(self, folder: str, name: str, key: str) -> None:
        """Records that the `node_modules` of `folder` has `key` under `name`."""
        self._held.setdefault(folder, {})[name] = key
        self._lengths.add(len(folder))

    def find(self, folder: str, name: str) -> str | None:
        for level in self._levels(folder):
            if name in level:
                return level[name]
        return None

    def needs_of(self, folder: str, record: Table) -> tuple[list[str], list[str]]:
        """The keys of what an installed package needs, and the names of its plain dependencies that are missing."""
        found, missing = [], []
        for section in ("dependencies", "optionalDependencies", "peerDependencies"):
            if section in record:
                levels = self._levels(folder)
                for name in table(record[section]):
                    for level in levels:
                        if name in level:
                            found.append(level[name])
                            break
                    else:
                        missing += [name] if section == "dependencies" else []
        return found, missing

    def _levels(self, folder: str) -> list[dict[str, str]]:
        """Each `node_modules` that a folder sees, nearest first."""
        # Most packages lie directly in the top `node_modules`, and have none of their own.
        if folder not in self._held and folder.startswith("node_modules/") and "/node_modules/" not in folder:
            return self._visible[""]
        if folder in self._visible:
            return self._visible[folder]
        holders = []
        for holder in self._holders(folder):
            if holder in self._visible:
                break
            holders.append(holder)
        levels = self._visible[holder]
        for holder in reversed(holders):
            levels = self._visible[holder] = [self._held[holder], *levels]
        self._visible[folder] = levels
        return levels

    def _holders(self, folder: str) -> Iterator[str]:
        """The folders at or above one that have a `node_modules`. Lengths spare copying each prefix of a long path."""
        end = len(folder)
        while end > 0:
            if end in self._lengths and folder[:end] in self._held:
                yield folder[:end]
            end = folder.rfind("/", 0, end)
        yield ""
