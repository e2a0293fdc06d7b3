"""SPDX JSON, version 2."""

from collections.abc import Iterator

from licet.ecosystems.common import json_lockfile
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph, LockEntry, OwnProject
from licet.lockfiles.sbom import components
from licet.model.diagnostics import Location
from licet.model.licenses import Claim, Conclusion, Declaration
from licet.model.packages import Scope
from licet.parsing import json_lines
from licet.parsing.values import Table, string, strings, table, tables

_NEEDS = ("DEPENDS_ON", "HAS_PREREQUISITE", "STATIC_LINK", "DYNAMIC_LINK")
_IS_NEEDED_BY: dict[str, Scope] = {
    **dict.fromkeys(("DEPENDENCY_OF", "RUNTIME_DEPENDENCY_OF", "PREREQUISITE_FOR"), "runtime"),
    **dict.fromkeys(("OPTIONAL_DEPENDENCY_OF", "PROVIDED_DEPENDENCY_OF"), "runtime"),
    **dict.fromkeys(("BUILD_DEPENDENCY_OF", "BUILD_TOOL_OF"), "build"),
    **dict.fromkeys(("DEV_DEPENDENCY_OF", "DEV_TOOL_OF", "TEST_DEPENDENCY_OF", "TEST_TOOL_OF"), "dev"),
}


def recognizes(text: str) -> bool:
    return '"spdxVersion"' in text


def read(document: LockfileDocument) -> Graph:
    bom = json_lockfile.load(document, levels=3)
    if "sbom" in bom:  # as GitHub's API wraps it
        bom = json_lockfile.section(document, json_lockfile.load(document, levels=4), "sbom")
    if not string(bom.get("spdxVersion")).startswith("SPDX-2."):
        raise document.error_for_version(bom.get("spdxVersion"), "SPDX-2", json_lines.line_of(bom, "spdxVersion"))
    relations = [
        (
            string(each.get("spdxElementId")),
            string(each.get("relationshipType")),
            string(each.get("relatedSpdxElement")),
        )
        for each in tables(bom.get("relationships"))
    ]
    described = {*strings(bom.get("documentDescribes")), *(to for _, kind, to in relations if kind == "DESCRIBES")}
    described |= {element for element, kind, _ in relations if kind == "DESCRIBED_BY"}
    graph = Graph()
    entries: dict[str, LockEntry] = {}
    own = set()
    main_modules = set()
    packages = json_lockfile.listed(document, bom, "packages")
    for package, line in packages:
        if not string(table(package).get("name")):
            document.report_bad_entry(line, "the package has no name")
            continue
        element, entry = string(package.get("SPDXID")), _entry(document, package)
        # A document that describes several packages, or has only one, is a list with no project at its top.
        if described == {element} and element not in own and len(packages) > 1:
            own.add(element)
            graph.project = OwnProject(entry.name, entry.declared and entry.declared._replace(source="manifest"))
        elif entry.ecosystem == "golang" and entry.version in ("", "(devel)"):
            own.add(element)
            main_modules.add(entry.name)
        else:
            entries[element] = entry
            graph.add(entry, element)
    for user, need, scope in _edges(relations):
        if user in own:
            graph.require(need, scope)
        elif user in entries:
            entries[user].needs.append(need)
    components.report_empty(document, graph)
    components.report_own(document, main_modules, "of Go with no version")
    return graph


def _edges(relations: list[tuple[str, str, str]]) -> Iterator[tuple[str, str, Scope]]:
    for element, kind, other in relations:
        if kind in _NEEDS:
            yield element, other, "runtime"
        elif kind in _IS_NEEDED_BY:
            yield other, element, _IS_NEEDED_BY[kind]


def _entry(document: LockfileDocument, package: Table) -> LockEntry:
    def at(key: str) -> Location:
        return Location(document.path, json_lines.line_of(package, key))

    def stated(key: str) -> str:
        text = string(package.get(key)).strip()
        return "" if text in ("NOASSERTION", "UNKNOWN") else text

    purls = (each for each in tables(package.get("externalRefs")) if each.get("referenceType") == "purl")
    purl = string(next(purls, {}).get("referenceLocator"))
    entry = components.entry_for(purl, package["name"], stated("versionInfo"), at("name").line)
    if declared := stated("licenseDeclared"):
        entry.declared = Declaration((Claim("license", declared),), "lockfile", at("licenseDeclared"))
    if concluded := stated("licenseConcluded"):
        expression = "NOASSERTION" if concluded == "NONE" else concluded
        entry.concluded = Conclusion(expression, "lockfile", location=at("licenseConcluded"))
    checksums = (each for each in tables(package.get("checksums")) if each.get("algorithm") == "SHA256")
    entry.checksum = string(next(checksums, {}).get("checksumValue"))
    return entry
