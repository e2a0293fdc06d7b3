"""SPDX JSON, version 2."""

import re
from collections.abc import Sequence

from licet.ecosystems.common import json_lockfile
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import SCOPES, Graph, LockEntry, OwnProject
from licet.lockfiles.sbom import components
from licet.lockfiles.sbom.defined_licenses import identified
from licet.model.diagnostics import Location
from licet.model.licenses import Claim, Conclusion, Declaration
from licet.model.packages import Scope
from licet.model.tuples import NamedTuple
from licet.parsing import json_lines
from licet.parsing.json_lines import Object
from licet.parsing.values import Table, string, strings, table, tables

_LEVELS_WITH_LINES = 3  # the document, its list of packages, and each package
_LICENSE_REF = r"(?<![\w:-])LicenseRef-[\w.-]+"  # not `DocumentRef-a:LicenseRef-b`, which is another document's
# The relationships that read "A needs B", always at runtime.
_NEEDS = ("DEPENDS_ON", "HAS_PREREQUISITE", "STATIC_LINK", "DYNAMIC_LINK")
# Those that read "A is needed by B", each with its scope.
_IS_NEEDED_BY: dict[str, Scope] = {
    "DEPENDENCY_OF": "runtime",
    "RUNTIME_DEPENDENCY_OF": "runtime",
    "PREREQUISITE_FOR": "runtime",
    "OPTIONAL_DEPENDENCY_OF": "runtime",
    "PROVIDED_DEPENDENCY_OF": "runtime",
    "BUILD_DEPENDENCY_OF": "build",
    "BUILD_TOOL_OF": "build",
    "DEV_DEPENDENCY_OF": "dev",
    "DEV_TOOL_OF": "dev",
    "TEST_DEPENDENCY_OF": "dev",
    "TEST_TOOL_OF": "dev",
}


class _Edge(NamedTuple):
    """One package's need of another. Both are named by their SPDXID."""

    dependent: str
    dependency: str
    scope: Scope


class _Relationships(NamedTuple):
    described: set[str]  # the SPDXID of each package that the document is about
    edges: list[_Edge]


def recognizes(text: str) -> bool:
    """Whether a JSON text looks like SPDX."""
    return '"spdxVersion"' in text


def read(document: LockfileDocument) -> Graph:
    """The graph of an SBOM's third-party packages. The one that the document describes is the project."""
    bom = _load(document)
    relationships = _relationships(bom)
    packages = json_lockfile.listed(document, bom, "packages")
    # A document that describes several packages, or has only one, is a list with no project at its top.
    has_project = len(relationships.described) == 1 and len(packages) > 1

    definitions = {string(record.get("licenseId")): record for record in tables(bom.get("hasExtractedLicensingInfos"))}
    graph = Graph()
    entries: dict[str, LockEntry] = {}
    own_ids = set()
    go_main_modules = set()
    for package, line in packages:
        if not string(table(package).get("name")):
            document.report_bad_entry(line, "the package has no name")
            continue
        spdx_id = string(package.get("SPDXID"))
        entry = _entry(document, package, definitions)
        if has_project and spdx_id in relationships.described and spdx_id not in own_ids:
            own_ids.add(spdx_id)
            graph.project = _as_project(entry)
        elif entry.ecosystem == "golang" and entry.version in ("", "(devel)"):
            own_ids.add(spdx_id)
            go_main_modules.add(entry.name)
        else:
            entries[spdx_id] = entry
            graph.add(entry, spdx_id)
    for edge in relationships.edges:
        if edge.dependent in own_ids:
            graph.require(edge.dependency, edge.scope)
        elif edge.dependent in entries:
            entries[edge.dependent].needs.append(edge.dependency)
    for spdx_id, scope in _scopes(relationships.edges, own_ids).items():
        if spdx_id in entries:
            entries[spdx_id].scope = scope

    components.report_empty(document, graph)
    components.report_own(document, go_main_modules, "of Go with no version")
    return graph


def _scopes(edges: list[_Edge], own_ids: set[str]) -> dict[str, Scope]:
    """The scope of each package that the project leads to. A chain has the narrowest scope of its relationships.

    What a package outside those chains needs may ship with it, so it is searched from too.
    """
    needs: dict[str, list[_Edge]] = {}
    for edge in edges:
        needs.setdefault(edge.dependent, []).append(edge)
    led_to = _reached(own_ids, needs, SCOPES)
    starts = own_ids | (needs.keys() - led_to)
    scopes: dict[str, Scope] = {}
    for count, scope in enumerate(SCOPES, start=1):
        for spdx_id in _reached(starts, needs, SCOPES[:count]) & led_to:
            scopes.setdefault(spdx_id, scope)
    return scopes


def _reached(starts: set[str], needs: dict[str, list[_Edge]], scopes: Sequence[Scope]) -> set[str]:
    reached = set(starts)
    queue = list(starts)
    for spdx_id in queue:  # the queue grows on the way
        for edge in needs.get(spdx_id, ()):
            if edge.scope in scopes and edge.dependency not in reached:
                reached.add(edge.dependency)
                queue.append(edge.dependency)
    return reached


def _load(document: LockfileDocument) -> Object:
    bom = components.load(document, _LEVELS_WITH_LINES)
    version = bom.get("spdxVersion")
    if not string(version).startswith("SPDX-2."):
        raise document.error_for_version(version, "SPDX-2", json_lines.line_of(bom, "spdxVersion"))
    return bom


def _relationships(bom: Object) -> _Relationships:
    described = set(strings(bom.get("documentDescribes")))
    edges = []
    for relationship in tables(bom.get("relationships")):
        element = string(relationship.get("spdxElementId"))
        kind = string(relationship.get("relationshipType"))
        related = string(relationship.get("relatedSpdxElement"))
        if kind == "DESCRIBES":
            described.add(related)
        elif kind == "DESCRIBED_BY":
            described.add(element)
        elif kind in _NEEDS:
            edges.append(_Edge(dependent=element, dependency=related, scope="runtime"))
        elif kind in _IS_NEEDED_BY:
            edges.append(_Edge(dependent=related, dependency=element, scope=_IS_NEEDED_BY[kind]))
    return _Relationships(described, edges)


def _as_project(entry: LockEntry) -> OwnProject:
    license = None
    if entry.declared:
        license = entry.declared._replace(source="manifest")
    return OwnProject(entry.name, license, entry.version or None)


def _entry(document: LockfileDocument, package: Table, definitions: dict[str, Table]) -> LockEntry:
    line = json_lines.line_of(package, "name")
    entry = components.entry_for(_purl(package), package["name"], _stated(package, "versionInfo"), line)
    entry.checksum = _sha256(package)

    declared = _with_definitions(_stated(package, "licenseDeclared"), definitions)
    if declared:
        location = Location(document.path, json_lines.line_of(package, "licenseDeclared"))
        entry.declared = Declaration((Claim("license", declared),), "lockfile", location)

    concluded = _with_definitions(_stated(package, "licenseConcluded"), definitions)
    if concluded == "NONE":  # the tool looked, and found no license
        concluded = "NOASSERTION"
    if concluded:
        location = Location(document.path, json_lines.line_of(package, "licenseConcluded"))
        entry.concluded = Conclusion(concluded, "lockfile", location=location)
    return entry


def _with_definitions(expression: str, definitions: dict[str, Table]) -> str:
    """Returns an expression with each `LicenseRef` replaced that the document defines as a known license."""

    def replace(reference: re.Match[str]) -> str:
        definition = definitions.get(reference[0], {})
        known = identified(string(definition.get("name")), string(definition.get("extractedText")))
        if known and " " in known:
            return f"({known})"
        return known or reference[0]

    return re.sub(_LICENSE_REF, replace, expression)


def _stated(package: Table, key: str) -> str:
    """A field's text. Empty if the tool says that it does not know."""
    text = string(package.get(key)).strip()
    if text in ("NOASSERTION", "UNKNOWN"):
        return ""
    return text


def _purl(package: Table) -> str:
    for reference in tables(package.get("externalRefs")):
        if reference.get("referenceType") == "purl":
            return string(reference.get("referenceLocator"))
    return ""


def _sha256(package: Table) -> str:
    for checksum in tables(package.get("checksums")):
        if checksum.get("algorithm") == "SHA256":
            return string(checksum.get("checksumValue"))
    return ""
