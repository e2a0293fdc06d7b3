"""pixi.lock, versions 4 to 7. Each environment lists, for each platform, the addresses of all that it installs."""

import re
from collections.abc import Iterable, Iterator

from licet.ecosystems.common import origins, yaml_lockfile
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.common.listed_platforms import only_for
from licet.ecosystems.conda.pixi_manifest import PixiManifest, read_manifest
from licet.ecosystems.conda.pixi_records import Record, address_of, read_record
from licet.model.diagnostics import Location
from licet.model.packages import Scope
from licet.model.shipping import Platform
from licet.model.tuples import NamedTuple
from licet.parsing.values import string, strings, table, tables
from licet.parsing.yaml_lines import Mapping, Sequence

_VERSIONS = ("4", "5", "6", "7")
# dev, test-py312, py312-docs, linting
_DEV_ENVIRONMENT = r"(?:^|[-_.])(?:dev|develop|development|test(?:s|ing)?|docs?|lint(?:ing)?|ci|bench\w*)(?:$|[-_.\d])"
_SYSTEMS = {"linux": "linux", "osx": "darwin", "win": "windows", "freebsd": "freebsd"}
_PROCESSORS = {
    "64": "x64",
    "32": "x86",
    "arm64": "arm64",
    "aarch64": "arm64",
    "armv7l": "arm",
    "ppc64le": "ppc64",
    "riscv64": "riscv64",
    "s390x": "s390x",
}


class _Install(NamedTuple):
    """What one environment has on one platform."""

    scope: Scope
    platform: str  # such as `osx-arm64`
    addresses: list[str]


def read(document: LockfileDocument) -> Graph:
    """Returns the graph of a lockfile's conda and Python packages. Environments named like `test` are dev."""
    lock = yaml_lockfile.load(document)
    for key in ("version", "environments", "packages"):
        if key not in lock:
            raise document.error_for_missing(quoted(key))
        if lock["version"] not in _VERSIONS:
            raise document.error_for_version(lock["version"], "4 to 7", lock.lines["version"])
    manifest = read_manifest(document)
    records = _records(document, lock)
    installs = list(_installs(document, lock, records))

    graph = Graph(manifest.project)
    if manifest.pyproject:
        graph.covers.append(manifest.pyproject)
    for address, record in records.items():
        if record.entry:
            graph.add(record.entry, address)
        else:
            graph.add_own(address)
    for install in installs:
        _add_edges(graph, install, records, manifest)
    _set_scopes_and_platforms(document, installs, records)
    _part_builds_with_other_licenses(record.entry for record in records.values() if record.entry)

    locked_names = {record.name for record in records.values()}
    for name, requirement in manifest.always_needed.items():
        if name not in locked_names:
            document.report_outdated(Location(requirement.manifest), requirement.name)
    return graph


def _items(document: LockfileDocument, parent: Mapping, key: str) -> Iterator[tuple[Mapping, int]]:
    """Yields each mapping in the list under a key, with its line. Anything else is reported."""
    items = parent[key]
    if not isinstance(items, Sequence):
        document.report_bad_entry(parent.lines[key], f"{quoted(key)} is not a list")
        return
    for item, line in zip(items, items.lines, strict=True):
        if isinstance(item, Mapping):
            yield item, line
        else:
            document.report_bad_entry(line, "the item is not a package")


def _records(document: LockfileDocument, lock: Mapping) -> dict[str, Record]:
    environments = table(lock, "environments").values()
    indexes = sorted({index for environment in environments for index in strings(table(environment).get("indexes"))})
    records = {}
    for item, line in _items(document, lock, "packages"):
        record = read_record(document, item, line, indexes)
        # A folder that is built for several platforms has a record for each.
        if record and record.entry and address_of(item) in records and record.entry.origin.kind == "registry":
            document.report_repeated(line, address_of(item))
        if record:
            records[address_of(item)] = record
    return records


def _installs(document: LockfileDocument, lock: Mapping, records: dict[str, Record]) -> Iterator[_Install]:
    # From version 7, a platform may have a name of its own.
    subdirs = {string(item.get("name")): string(item.get("subdir")) for item in tables(lock.get("platforms"))}
    environments = yaml_lockfile.section(document, lock, "environments")
    for name in environments:
        scope: Scope = "runtime"
        if re.search(_DEV_ENVIRONMENT, name):
            scope = "dev"
        environment = yaml_lockfile.section(document, environments, name)
        platforms = yaml_lockfile.section(document, environment, "packages")
        for platform in platforms:
            addresses = []
            for reference, line in _items(document, platforms, platform):
                if address_of(reference) in records:
                    addresses.append(address_of(reference))
                else:
                    document.report_dangling(line, address_of(reference).rpartition("/")[2])
            yield _Install(scope, subdirs.get(platform) or platform, addresses)


def _add_edges(graph: Graph, install: _Install, records: dict[str, Record], manifest: PixiManifest) -> None:
    """Adds the edges within one install, so that the project leads to all of it."""
    by_name = {records[address].name: address for address in install.addresses}
    needed = {name for address in install.addresses for name in records[address].needs}
    needed.update(manifest.requirements)
    edges = {}
    for address in install.addresses:
        record = records[address]
        # The lockfile does not say which extras are on, so one explains only what nothing else does.
        names = [*record.needs, *(name for name in record.needs_for_extras if name not in needed)]
        edges[address] = [by_name[name] for name in names if name in by_name and name != record.name]
        if record.entry:
            record.entry.needs += edges[address]
        else:
            for key in edges[address]:
                graph.require(key, "runtime", by=address)

    # The manifest's packages are direct. So is what they do not lead to, first that which nothing needs.
    targets = {key for keys in edges.values() for key in keys}
    reached: set[str] = set()
    for address in sorted(edges, key=lambda key: (records[key].name not in manifest.requirements, key in targets)):
        requirement = manifest.requirements.get(records[address].name)
        if requirement or address not in reached:
            graph.require(address, install.scope, requirement)
            _reach(address, edges, reached)


def _reach(start: str, edges: dict[str, list[str]], reached: set[str]) -> None:
    stack = [start]
    while stack:
        address = stack.pop()
        if address not in reached:
            reached.add(address)
            stack += edges[address]


def _set_scopes_and_platforms(document: LockfileDocument, installs: list[_Install], records: dict[str, Record]) -> None:
    """The lists decide, and not the edges: two environments may have one package with different dependencies."""
    by_address: dict[str, list[_Install]] = {}
    for install in installs:
        for address in install.addresses:
            by_address.setdefault(address, []).append(install)
    for address, having in by_address.items():
        entry = records[address].entry
        if entry is None:
            continue
        entry.needs = list(dict.fromkeys(entry.needs))
        entry.scope = "dev"
        if any(install.scope == "runtime" for install in having):
            entry.scope = "runtime"
        platforms = {install.platform: _platform(install.platform) for install in having}
        entry.condition = only_for(platforms, document.targets)


def _platform(subdir: str) -> Platform | None:
    system, _, processor = subdir.partition("-")
    if system in _SYSTEMS and processor in _PROCESSORS:
        return Platform(_SYSTEMS[system], _PROCESSORS[processor])
    return None


def _part_builds_with_other_licenses(entries: Iterable[LockEntry]) -> None:
    """The builds of one version are one package, unless their licenses differ. Then each is known by its address."""
    builds: dict[tuple[str, str], list[LockEntry]] = {}
    for entry in entries:
        if entry.declared and entry.artifacts:
            builds.setdefault((entry.name, entry.version), []).append(entry)
    for same_version in builds.values():
        if len({entry.declared.claims for entry in same_version if entry.declared}) > 1:
            for entry in same_version:
                entry.origin = origins.archive(entry.artifacts[0].address)
