"""package-lock.json and npm-shrinkwrap.json, versions 1 to 3."""

import posixpath
from functools import lru_cache

from licet.ecosystems.common import json_lockfile, json_manifest, member_folders
from licet.ecosystems.common.document import LockfileDocument, Manifest, quoted
from licet.ecosystems.common.graph import Graph, LockEntry, OwnProject
from licet.ecosystems.common.json_manifest import license_field_claims
from licet.ecosystems.common.origins import without_credentials
from licet.ecosystems.npm import addresses, package_json, platforms, workspaces
from licet.ecosystems.npm.members import Members
from licet.ecosystems.npm.node_modules import NodeModules
from licet.ecosystems.npm.redirects import Redirects, folder_in
from licet.model.diagnostics import Location
from licet.model.licenses import Claim, Declaration
from licet.model.packages import Origin
from licet.model.tuples import NamedTuple
from licet.parsing import json_lines
from licet.parsing.json_lines import Object
from licet.parsing.values import Table, string, string_at, table

_ROOT = ""  # the key under which versions 2 and 3 list the project itself
_BUNDLED = Origin("bundled")


def read(document: LockfileDocument) -> Graph:
    """Reads a package-lock.json, and the package.json of each member, into a graph of its packages."""
    lock = json_lockfile.load(document, levels=2)
    manifest = json_manifest.read_manifest(document)
    records = _records(document, lock)

    graph = Graph(_project(document, lock, records, manifest))
    graph.infers_direct = manifest is None and not table(records, _ROOT)
    reader = _Reader(document, records, graph, manifest)
    reader.add_records()
    reader.add_members()
    reader.connect_packages()
    reader.connect_members()
    reader.correct_dev_flags()
    addresses.unify_origins(graph)
    if reader.carriers:
        from licet.ecosystems.npm.bundling import add_bundled  # npm itself lists what is bundled

        add_bundled(document, graph, reader.carriers)
    return graph


def _records(document: LockfileDocument, lock: Object) -> Object:
    """The lockfile's records, by the folder that each is installed in."""
    if "lockfileVersion" not in lock and "dependencies" in lock:
        version = 1  # shrinkwrap files from before npm 5 have the tree of version 1, and no number
    else:
        version = json_lockfile.version_of(document, lock, "lockfileVersion", (1, 2, 3))
    records = json_lockfile.section(document, lock, "packages")
    if records.keys() - {_ROOT}:
        return records
    if lock.get("dependencies"):
        from licet.ecosystems.npm import package_lock_v1

        return package_lock_v1.flat_records(document)
    if version != 1 and "packages" not in lock:
        raise document.error_for_missing("'packages'")
    return records


def _project(document: LockfileDocument, lock: Object, records: Object, manifest: Manifest | None) -> OwnProject:
    """The project's name and license: from package.json, or else from what the lockfile repeats of it."""
    if manifest:
        return json_manifest.project_of(manifest)
    root = table(records, _ROOT)
    name = string(root.get("name") or lock.get("name")) or None
    version = string(root.get("version") or lock.get("version")) or None
    if not root:
        return OwnProject(name, version=version)
    return OwnProject(name, _declared_license(document, records, _ROOT), version)


class _Link(NamedTuple):
    """A name in the `node_modules` of `parent` that leads to a folder of the project's."""

    parent: str
    name: str
    folder: str


class _Reader:
    """Fills a graph from the records. An entry's key in the graph is its folder, as in the lockfile."""

    def __init__(self, document: LockfileDocument, records: Object, graph: Graph, manifest: Manifest | None) -> None:
        self.node_modules = NodeModules()
        self.carriers: dict[str, list[str]] = {}  # by folder, the names that a package bundles and that have no record
        self._document = document
        self._records = records
        self._graph = graph
        self._manifest = manifest
        # The folder and record of the project, and of each workspace member and path dependency.
        self._members: list[tuple[str, Table]] = []
        self._links: list[_Link] = []

    def add_records(self) -> None:
        """Sorts the records into third-party entries, the project's own members, and links."""
        for folder, record in self._records.items():
            if not isinstance(record, dict):
                cause = f"the entry {quoted(folder)} is not an object"
                self._document.report_bad_entry(self._records.lines[folder], cause)
                continue
            parent, in_node_modules, name = f"/{folder}".replace("\\", "/").rpartition("/node_modules/")
            parent = parent.removeprefix("/")
            resolved = string(record.get("resolved"))

            if record.get("link") is True:  # `resolved` is the folder that it leads to, which has its own record
                if in_node_modules:
                    self._links.append(_Link(parent, name, resolved))
                continue
            if in_node_modules:
                self.node_modules.add(parent, name, folder)

            if addresses.is_folder(resolved):
                self._members.append((folder, record))
                if in_node_modules:
                    self._links.append(_Link(parent, name, folder))
            elif in_node_modules:
                self._graph.entries[folder] = self._entry(folder, name, resolved)
            elif folder != _ROOT and "://" in resolved:  # fetched into some other folder
                self._graph.entries[folder] = self._entry(folder, posixpath.basename(name), resolved)
            else:
                self._members.append((folder, record))

    def _entry(self, folder: str, installed_name: str, resolved: str) -> LockEntry:
        record = self._records[folder]
        name = installed_name
        if "name" in record:  # it is installed under an alias
            name = string(record["name"]) or installed_name
        version = string(record.get("version"))
        origin = addresses.origin_of(resolved, name, version)
        if not resolved and record.get("inBundle"):
            origin = _BUNDLED
        if ":" in version:  # an address
            version = without_credentials(version)

        entry = LockEntry(name, version, self._records.lines[folder], origin)
        entry.scope = "runtime"
        if record.get("dev") is True:
            entry.scope = "dev"
        entry.checksum = string(record.get("integrity"))
        entry.declared = _declared_license(self._document, self._records, folder)
        entry.installed_at = folder
        if "optional" in record and record["optional"] is True:
            entry.condition = platforms.condition_of(record, self._document.targets)
        if origin.kind == "file":
            from licet.ecosystems.npm.local_archives import correct_entry  # few lockfiles have one

            correct_entry(self._document, entry, resolved)
        return entry

    def add_members(self) -> None:
        """Adds the workspace's members and the redirected packages, and points each link at its key in the graph."""
        root = table(self._records, _ROOT)
        if self._manifest:
            root = self._manifest.data
        patterns = workspaces.npm_patterns(root)
        locked = [folder for folder, _ in self._members if folder and member_folders.matches(patterns, folder)]
        locked = [folder for folder in locked if "node_modules" not in folder.split("/")]
        self._workspace = Members(self._document, self._graph, self._manifest, locked, patterns)
        for folder in locked:
            if self._workspace.manifests[folder] is None:
                record = self._records[folder]
                declared = _declared_license(self._document, self._records, folder)
                name = string(record.get("name")) or posixpath.basename(folder)
                self._workspace.describe(folder, OwnProject(name, declared, string_at(record, "version")))

        redirects = Redirects(self._document, self._manifest)
        own_records = dict(self._members)
        for parent, name, folder in self._links:
            self.node_modules.add(parent, name, self._workspace.keys.get(folder, folder))
            if name in redirects and folder in own_records and folder not in self._workspace.manifests:
                source_folder = folder_in(_source_folder(folder, own_records[folder]))
                entry = redirects.entry(name, source_folder, self._records.lines[folder])
                if entry:
                    self._graph.entries[folder] = entry
                    del own_records[folder]
        self._members = list(own_records.items())

    def connect_packages(self) -> None:
        """Adds the edges between third-party packages."""
        for folder, entry in self._graph.entries.items():
            entry.needs, missing_names = self.node_modules.find_dependencies(folder, self._records[folder])
            if missing_names:
                self._report_missing(folder, missing_names)

    def connect_members(self) -> None:
        """Adds the edges from the project and its members to their direct dependencies."""
        for folder, member in self._members:
            is_outside = _source_folder(folder, member).startswith(("../", "/"))
            if not is_outside:  # npm installs nothing for a folder outside the project
                _, missing_names = self.node_modules.find_dependencies(folder, member)
                self._report_missing(folder, missing_names)

        locked_names = {folder: self._connect_member(folder, member) for folder, member in self._members}
        for folder, manifest in self._workspace.manifests.items():
            if manifest is None:
                continue
            # `npm ci` goes by package.json where the lockfile's record of it is out of date.
            record = table(self._records, folder)
            if record.get("dev") or not package_json.asks_the_same(manifest.data, record):
                self._members.append((folder, manifest.data))
                locked_names[folder] = self._connect_member(folder, manifest.data)
            self._workspace.report_unlocked(folder, locked_names.get(folder, ()))

    def _connect_member(self, folder: str, member: Table) -> set[str]:
        """Returns the names that were found."""
        found = set()
        source_folder = _source_folder(folder, member)
        owner = None
        if self._workspace.keys:  # a path dependency then belongs to the members that need it
            owner = self._workspace.keys.get(folder, folder)
        for name, _, scope in package_json.dependencies(member):
            key = self.node_modules.find(folder, name)
            if key is None:
                continue
            found.add(name)
            if owner is None and key not in self._graph.entries:
                continue
            if member.get("dev") is True:
                scope = "dev"
            requirement = package_json.requirement(self._document, self._manifest, source_folder, name)
            self._graph.require(key, scope, requirement, by=owner)
        return found

    def _report_missing(self, folder: str, names: list[str]) -> None:
        record = self._records[folder]
        # npm does not unpack, and so cannot list, what an optional package for another platform bundles.
        if record.get("optional") or record.get("extraneous"):
            return
        if record.get("bundleDependencies"):
            if folder in self._graph.entries:
                self.carriers[folder] = names
            return
        for name in names:
            if name not in table(record, "optionalDependencies"):
                self._document.report_outdated(Location(self._document.path, self._records.lines[folder]), name)

    def correct_dev_flags(self) -> None:
        """Takes `dev` off each package that a shipped member or package needs. A merge or an edit can leave it on."""
        entries = self._graph.entries
        dev_keys = {key for key, entry in entries.items() if entry.scope == "dev"}
        # In version 1, a member's `requires` holds its dev dependencies too, so it proves nothing.
        dependents = [(folder, member) for folder, member in self._members if "requires" not in member]
        for folder, entry in entries.items():
            if not dev_keys.isdisjoint(entry.needs):
                dependents.append((folder, self._records[folder]))

        shipped = [(folder, record) for folder, record in dependents if _is_shipped(record)]
        for folder, record in shipped:  # which grows with each corrected package
            for name in (*table(record, "dependencies"), *table(record, "optionalDependencies")):
                key = self.node_modules.find(folder, name)
                # npm takes a name that a project lists as both for a dev dependency.
                if key in dev_keys and name not in table(record, "devDependencies"):
                    dev_keys.remove(key)
                    entries[key].scope = "runtime"
                    shipped.append((key, self._records[key]))


def _is_shipped(record: Table) -> bool:
    return not (record.get("dev") or record.get("extraneous"))


def _source_folder(folder: str, member: Table) -> str:
    """Where a member's own files are, which differs from its folder if npm copied it."""
    return string(member.get("resolved")).removeprefix("file:") or folder


def _declared_license(document: LockfileDocument, records: Object, folder: str) -> Declaration | None:
    """npm leaves `license` out of many records, so one without it says nothing about the package."""
    record = records[folder]
    stated = record.get("license")
    if not stated:
        field, claims = "licenses", license_field_claims(record)
    elif isinstance(stated, str):
        field, claims = "license", _cached_claims(stated)
    else:
        field, claims = "license", license_field_claims(record)
    if not claims:
        return None
    line = json_lines.inner_line(document.text, records, folder, field)
    return Declaration(claims, "lockfile", Location(document.path, line))


@lru_cache(maxsize=256)
def _cached_claims(stated: str) -> tuple[Claim, ...]:
    """A lockfile repeats a few licenses many times."""
    return license_field_claims({"license": stated})
