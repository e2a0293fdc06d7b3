"""package-lock.json and npm-shrinkwrap.json, versions 1 to 3."""

from functools import lru_cache
from posixpath import basename

from licet.ecosystems.common import json_lockfile, json_manifest
from licet.ecosystems.common.document import LockfileDocument, Manifest, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.common.json_manifest import license_field_claims
from licet.ecosystems.common.origins import without_credentials
from licet.ecosystems.npm import addresses, node_modules, package_json
from licet.model.diagnostics import Location
from licet.model.licenses import Claim, Declaration
from licet.model.packages import Origin
from licet.parsing import json_lines
from licet.parsing.json_lines import Object
from licet.parsing.values import Table, string, table

_BUNDLED = Origin("bundled")

_Members = list[tuple[str, Table]]  # the project, its workspace members and its path dependencies, with their folders


def read(document: LockfileDocument) -> Graph:
    lock = json_lockfile.load(document, levels=2)
    manifest = json_manifest.read_manifest(document)
    records = _records(document, lock)
    graph = Graph(json_manifest.project_of(manifest))
    root = table(records, "")
    if manifest is None:
        declared = _declared(document, records, "") if root else None
        graph.project = graph.project._replace(
            name=string(root.get("name") or lock.get("name")) or None, license=declared
        )
    layout = node_modules.NodeModules()
    members: _Members = []
    graph.infers_direct = not (root or manifest)
    for key, record in records.items():
        if not isinstance(record, dict):
            document.report_bad_entry(records.spans[key][0], f"the entry {quoted(key)} is not an object")
            continue
        holder, is_installed, name = f"/{key}".replace("\\", "/").rpartition("/node_modules/")
        resolved = string(record.get("resolved"))
        is_link = record.get("link") is True
        if is_installed:
            layout.place(holder[1:], name, resolved if is_link else key)
        if is_link:
            continue
        if addresses.is_folder(resolved) or not (is_installed or (key and "://" in resolved)):
            members.append((key, record))
        else:  # installed, or fetched into some other folder
            graph.entries[key] = _entry(document, records, key, name if is_installed else basename(name), resolved)
    _connect_packages(document, graph, layout, records, members)
    if manifest:  # `npm ci` goes by package.json where the lockfile's copy of it is out of date
        members.append(("", manifest.data))
    _connect_members(document, graph, layout, members, manifest)
    _correct_dev_flags(graph, layout, records, members)
    package_json.report_unlocked(document, manifest, layout.top)
    addresses.unify_origins(graph)
    return graph


def _records(document: LockfileDocument, lock: Object) -> Object:
    """The entries by the folder that each is installed in."""
    # Shrinkwrap files from before npm 5 have the tree of version 1, and no number.
    is_unnumbered = "lockfileVersion" not in lock and "dependencies" in lock
    version = 1 if is_unnumbered else json_lockfile.version_of(document, lock, "lockfileVersion", (1, 2, 3))
    records = json_lockfile.section(document, lock, "packages")
    if records.keys() - {""}:
        return records
    if lock.get("dependencies"):
        return _flattened(document)
    if version != 1 and "packages" not in lock:
        raise document.error_for_missing("'packages'")
    return records


def _flattened(document: LockfileDocument) -> Object:
    """The nested tree of version 1, in the form of later versions."""
    records = Object()
    records.spans = {}
    waiting = [("", json_lockfile.load(document, json_lines.EVERY_LEVEL))]
    for folder, parent in waiting:
        children = json_lockfile.section(document, parent, "dependencies")
        for name, child in children.items():
            key = f"{folder}node_modules/{name}"
            records.spans[key] = children.spans[name]
            records[key] = child
            if isinstance(child, Object):
                records[key] = _upgraded(child)
                waiting.append((f"{key}/", child))
    return records


def _upgraded(old: Table) -> Table:
    record = {**old, "dependencies": old.get("requires"), "inBundle": old.get("bundled")}
    version = string(old.get("version"))
    if version.startswith("npm:"):
        record["name"], record["version"] = package_json.split_label(version.removeprefix("npm:"))
    elif ":" in version:  # a git, tarball or folder dependency has its address in place of a version
        record["resolved"] = version
    return record


def _entry(document: LockfileDocument, records: Object, key: str, installed_as: str, resolved: str) -> LockEntry:
    record = records[key]
    name = (string(record["name"]) or installed_as) if "name" in record else installed_as
    version = string(record.get("version"))
    origin = _BUNDLED if not resolved and record.get("inBundle") else addresses.origin_of(resolved, name, version)
    entry = LockEntry(name, without_credentials(version) if ":" in version else version, records.spans[key][0], origin)
    entry.scope = "dev" if record.get("dev") is True else "runtime"
    entry.checksum = string(record.get("integrity"))
    entry.declared = _declared(document, records, key)
    entry.installed_at = key
    return entry


def _declared(document: LockfileDocument, records: Object, key: str) -> Declaration | None:
    """npm leaves `license` out of many entries, so one without it says nothing about the package."""
    record = records[key]
    stated = record.get("license")
    claims = _shared_claims(stated) if isinstance(stated, str) and stated else license_field_claims(record)
    if not claims:
        return None
    line = json_lines.inner_line(document.text, records, key, "license" if stated else "licenses")
    return Declaration(claims, "lockfile", Location(document.path, line))


@lru_cache(maxsize=256)
def _shared_claims(stated: str) -> tuple[Claim, ...]:
    return license_field_claims({"license": stated})


def _connect_packages(
    document: LockfileDocument, graph: Graph, layout: node_modules.NodeModules, records: Object, members: _Members
) -> None:
    for key, entry in graph.entries.items():
        entry.needs, missing = layout.needs_of(key, records[key])
        if missing:
            _report_missing(document, records, key, missing)
    for folder, member in members:
        if not _source(folder, member).startswith(("../", "/")):  # npm installs nothing for a folder outside
            _report_missing(document, records, folder, layout.needs_of(folder, member)[1])


def _report_missing(document: LockfileDocument, records: Object, key: str, names: list[str]) -> None:
    """npm does not unpack, and so cannot list, what an optional package for another platform bundles."""
    record = records[key]
    if not (record.get("optional") or record.get("extraneous") or record.get("bundleDependencies")):
        for name in names:
            if name not in table(record, "optionalDependencies"):
                document.report_outdated(Location(document.path, records.spans[key][0]), name)


def _connect_members(
    document: LockfileDocument,
    graph: Graph,
    layout: node_modules.NodeModules,
    members: _Members,
    manifest: Manifest | None,
) -> None:
    for folder, member in members:
        for name, _, scope in package_json.wanted(member):
            if (key := layout.find(folder, name)) and key in graph.entries:
                requirement = package_json.requirement(document, manifest, _source(folder, member), name)
                graph.require(key, "dev" if member.get("dev") is True else scope, requirement)


def _source(folder: str, member: Table) -> str:
    """Where a member's own files are, which differs from its folder if npm copied it."""
    return string(member.get("resolved")).removeprefix("file:") or folder


def _correct_dev_flags(graph: Graph, layout: node_modules.NodeModules, records: Table, members: _Members) -> None:
    """A merge or an edit can leave `dev` on a package that a shipped member or package plainly needs."""
    flagged = {key for key, entry in graph.entries.items() if entry.scope == "dev"}
    # In version 1, a folder `requires` its dev dependencies too.
    users = [(folder, member) for folder, member in members if "requires" not in member]
    users += [(key, records[key]) for key, entry in graph.entries.items() if not flagged.isdisjoint(entry.needs)]
    shipped = [(folder, record) for folder, record in users if not (record.get("dev") or record.get("extraneous"))]
    for folder, record in shipped:
        for name in (*table(record, "dependencies"), *table(record, "optionalDependencies")):
            found = layout.find(folder, name) or ""
            # npm takes a name that a project lists as both for a dev dependency.
            if found in flagged and name not in table(record, "devDependencies"):
                flagged.remove(found)
                graph.entries[found].scope = "runtime"
                shipped.append((found, records[found]))
