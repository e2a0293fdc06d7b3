"""Completes a graph with what only the packages' own files tell: what they bundle, and whether they are installed."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from licet.ecosystems.common.access import SourceAccess
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.common.json_manifest import license_field_claims
from licet.ecosystems.common.package_files import PackageFiles
from licet.ecosystems.npm.bundled import bundled_folders
from licet.ecosystems.npm.package_json import listed_names
from licet.ecosystems.npm.source import NpmSource
from licet.errors import LicetError, Unavailable
from licet.model.diagnostics import Diagnostic, Location
from licet.model.licenses import Declaration
from licet.model.packages import Member, Origin, Package
from licet.model.shipping import Condition
from licet.model.tuples import NamedTuple
from licet.parsing.values import Table, string, table, tables

_BUNDLED = Origin("bundled")
_LEFT_OUT = Condition("it is optional, and the install here left it out", holds_here=False)
_KEPT_FIELDS = ("name", "version", "license", "licenses")


class _Contents(NamedTuple):
    """What one package bundles."""

    manifests: list[Table]  # with only the _KEPT_FIELDS, as licet.lock and the store have them
    source: str  # as in Declaration


class GraphSources:
    """The sources for a graph that has all its entries and edges. Keys are the graph's unique ones."""

    def __init__(self, document: LockfileDocument, graph: Graph, access: SourceAccess) -> None:
        graph.resolve_keys()
        self._document = document
        self._graph = graph
        self._access = access
        self._packages = {key: _package(document, entry) for key, entry in graph.entries.items()}
        context = access.context(list(self._packages.values()))
        members = tuple(Member(document.beside(member.folder)) for member in graph.members.values())
        self._source = NpmSource("npm", context._replace(lockfile=context.lockfile._replace(members=members)))

    def mark_left_out(self, optional: set[str]) -> None:
        """Marks each optional entry that an installed tree lacks as one for another platform."""
        if not self._source.installed_packages.has_node_modules:
            return
        for key in optional:
            if self._source.find_installed(self._packages[key]) is None:
                self._graph.entries[key].condition = _LEFT_OUT

    def unmarked_carriers(self) -> dict[str, list[str]]:
        """Returns the entries whose installed package.json bundles something, or for which licet.lock says so."""
        labels = self._source.installed_packages.carrier_labels() | self._recorded.keys()
        if not labels:
            return {}
        return {key: ["*"] for key, package in self._packages.items() if _label(package) in labels}

    def add_bundled(self, carriers: Mapping[str, Sequence[str]], stand_ins: Mapping[str, Sequence[str]]) -> None:
        """Adds what each carrier bundles, or reports its bundled names. See `bundling.add_bundled`."""
        recorded = {}
        for key, names in carriers.items():
            condition = self._graph.entries[key].condition
            if condition and not condition.ships:
                continue
            try:
                contents = self._contents(key)
            except LicetError as error:
                if key not in stand_ins:
                    report_unread(self._document, self._graph.entries[key], names, error.message)
                continue
            if contents:
                recorded[_label(self._packages[key])] = contents.manifests
                self._add_entries(key, contents, stand_ins.get(key, ()))
                self._note_absent(self._packages[key], names, contents)
        if recorded:
            self._graph.resolution = {"bundled": recorded}

    def _contents(self, key: str) -> _Contents | None:
        """Asks the sources in the resolver's order. None for another platform's build that is not worth a report."""
        package = self._packages[key]
        if package.origin.kind == "file":
            found = self._source.find_in_repository(package)
        elif _label(package) in self._recorded:
            return _Contents(tables(self._recorded[_label(package)]), "licet.lock")
        else:
            found = self._source.find_installed(package)
        if found:
            manifests = _manifests(found.files())
            if manifests:  # some layouts have them elsewhere
                return _Contents(manifests, "installed")

        source_key = self._source.source_key(package)
        store_key = f"npm bundled {_label(package)} {source_key}"
        stored = self._access.recall([store_key])
        if store_key in stored:
            return _Contents(tables(stored[store_key]), "store")
        client = self._access.client()
        condition = self._graph.entries[key].condition
        # Offline, such a build is itself for review.
        if condition and not condition.holds_here and (client is None or key not in self._shipped):
            return None
        if client is None:
            if found:
                return _Contents([], "installed")
            raise Unavailable("it is not installed, and licet is offline")
        manifests = _manifests(self._source.carrier_files(package, client))
        if source_key:
            self._access.remember({store_key: manifests})
        return _Contents(manifests, "registry")

    def _add_entries(self, key: str, contents: _Contents, stand_ins: Sequence[str]) -> None:
        entries = self._graph.entries
        carrier = entries[key]
        replaceable = {entries[other].name: entries[other] for other in stand_ins}
        for manifest in contents.manifests:
            name = string(manifest.get("name"))
            version = string(manifest.get("version"))
            entry = replaceable.pop(name, None)
            if entry and entry.version == version:
                continue
            if entry is None and self._document.path.endswith("yarn.lock") and (name, version) in self._releases:
                carrier.needs.append(self._releases[name, version])  # Yarn nests what it locks in the same folder
                continue
            if entry is None:
                entry = LockEntry(name, version, carrier.line, scope=carrier.scope)
                carrier.needs.append(self._graph.add(entry))
            entry.version = version
            entry.origin = _BUNDLED
            entry.checksum = ""
            entry.declared = Declaration(license_field_claims(manifest), contents.source)

    def _note_absent(self, carrier: Package, names: Sequence[str], contents: _Contents) -> None:
        absent = set(names) - {"*", *(string(manifest.get("name")) for manifest in contents.manifests)}
        if absent:
            listed = listed_names(sorted(absent))
            message = f"{quoted(carrier.label)} is said to bundle {listed}, but has no such folder to be checked"
            self._document.report(Diagnostic("not-bundled", "notice", message, carrier.location))

    @cached_property
    def _recorded(self) -> Table:
        return table(self._access.recorded(), "bundled")

    @cached_property
    def _releases(self) -> dict[tuple[str, str], str]:
        return {(package.name, package.version): key for key, package in self._packages.items()}

    @cached_property
    def _shipped(self) -> set[str]:
        """The keys that some dependency other than a dev one leads to."""
        queue = [each.key for direct in self._graph.direct.values() for each in direct if each.scope != "dev"]
        shipped = set(queue)
        for key in queue:  # the queue grows on the way
            if key in self._graph.entries:
                further = set(self._graph.entries[key].needs) - shipped
                shipped |= further
                queue += further
        return shipped


def report_unread(document: LockfileDocument, carrier: LockEntry, names: Sequence[str], reason: str) -> None:
    """Reports that what a package bundles is not checked, and names it."""
    listed = listed_names(names).replace("'*'", "its dependencies")
    cause = f"{quoted(f'{carrier.name}@{carrier.version}')} bundles {listed}, and its files cannot be read ({reason})"
    hint = "install the dependencies, or run `licet lock` with a network and commit licet.lock"
    document.report_unchecked(Location(document.path, carrier.line), cause, hint)


def _package(document: LockfileDocument, entry: LockEntry) -> Package:
    installed_at: tuple[str, ...] = ()
    if entry.installed_at:
        installed_at = (entry.installed_at,)
    at = Location(document.path, entry.line)
    return Package(
        "npm", entry.name, entry.version, at, entry.origin, checksum=entry.checksum or None, installed_at=installed_at
    )


def _label(package: Package) -> str:
    """Names a carrier in licet.lock. One that is not from a registry can change under the same version."""
    if package.origin.kind == "registry":
        return package.label
    return f"{package.label} {package.origin.revision or package.checksum or package.origin.url}"


def _manifests(carrier: PackageFiles) -> list[Table]:
    manifests = []
    for folder in bundled_folders(carrier):
        kept: dict[str, Any] = {field: folder.manifest[field] for field in _KEPT_FIELDS if field in folder.manifest}
        kept["name"] = string(kept.get("name")) or folder.name
        manifests.append(kept)
    return manifests
