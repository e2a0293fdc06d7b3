"""CycloneDX JSON, version 1."""

from collections.abc import Iterator

from licet.ecosystems.common import json_lockfile, origins
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph, LockEntry, OwnProject
from licet.lockfiles.sbom import components
from licet.model.diagnostics import Location
from licet.model.licenses import Claim, Conclusion, Declaration
from licet.parsing import json_lines
from licet.parsing.json_lines import Object
from licet.parsing.values import Table, items, string, strings, table, tables

_DEV_PROPERTY = {"name": "cdx:npm:package:development", "value": "true"}


def recognizes(text: str) -> bool:
    return '"bomFormat"' in text


def read(document: LockfileDocument) -> Graph:
    bom = json_lockfile.load(document, json_lines.EVERY_LEVEL)
    if bom.get("bomFormat") != "CycloneDX":
        raise document.error_for_missing('"bomFormat": "CycloneDX"')
    if not string(bom.get("specVersion", "1.")).startswith("1."):
        raise document.error_for_version(bom["specVersion"], "CycloneDX 1", json_lines.line_of(bom, "specVersion"))
    project = table(bom, "metadata", "component")
    graph = Graph(OwnProject(string(project.get("name")) or None, _declared(document, project, "manifest")))
    edges: dict[str, list[str]] = {}
    for edge in tables(bom.get("dependencies")):
        edges.setdefault(string(edge.get("ref")), []).extend(strings(edge.get("dependsOn")))
    own = [project]
    modules = set()
    for component, is_project_part in _components(document, bom, project):
        entry, reference = _entry(document, component), string(component.get("bom-ref"))
        if _is_module(entry, component, project) or (is_project_part and "purl" not in component):
            own.append(component)
            modules.add(component["name"])
        elif _is_structure(component):
            own.append(component)
        else:
            entry.needs = edges.get(reference, [])
            graph.add(entry, reference)
    for component in own:
        for need in edges.get(string(component.get("bom-ref")), ()):
            graph.require(need, "runtime")
    components.report_empty(document, graph)
    components.report_own(document, modules, "within the project, in a local folder, or with its group and version")
    return graph


def _components(document: LockfileDocument, bom: Object, project: Table) -> Iterator[tuple[Table, bool]]:
    """Each component at any depth, and whether it is nested in the one that the document describes."""
    waiting = [(bom, False), *([(project, True)] if isinstance(project, Object) else [])]
    for parent, is_project_part in waiting:
        for component, line in json_lockfile.listed(document, parent, "components"):
            if string(table(component).get("name")):
                yield component, is_project_part
            else:
                document.report_bad_entry(line, "the component has no name")
            if isinstance(component, Object):
                waiting.append((component, is_project_part))


def _is_module(entry: LockEntry, component: Table, project: Table) -> bool:
    """The project's own code is listed like any library: a Maven or Gradle module has its group and version."""

    def shares(key: str) -> bool:
        return bool(string(project.get(key))) and component.get(key) == project[key]

    is_maven_module = entry.ecosystem in ("maven", "generic") and shares("group") and shares("version")
    return is_maven_module or shares("purl") or (entry.ecosystem == "cargo" and origins.is_folder(entry.origin))


def _is_structure(component: Table) -> bool:
    """Scanners add a component for each file in which they found packages."""
    says_nothing = not any(component.get(key) for key in ("purl", "version", "licenses"))
    return says_nothing and component.get("type") in ("application", "file")


def _entry(document: LockfileDocument, component: Table) -> LockEntry:
    name = "/".join(filter(None, [string(component.get("group")), component["name"]]))
    line = json_lines.line_of(component, "name")
    entry = components.entry_for(string(component.get("purl")), name, string(component.get("version")), line)
    is_dev = component.get("scope") == "excluded" or _DEV_PROPERTY in items(component.get("properties"))
    entry.scope = "dev" if is_dev else "runtime"
    entry.declared = _declared(document, component, "lockfile")
    if concluded := [claim.text for claim in _claims(component, concluded=True)]:
        expression = " AND ".join(f"({text})" for text in concluded) if concluded[1:] else concluded[0]
        entry.concluded = Conclusion(expression, "lockfile", location=_licenses_at(document, component))
    hashes = (each for each in tables(component.get("hashes")) if each.get("alg") == "SHA-256")
    entry.checksum = string(next(hashes, {}).get("content"))
    return entry


def _licenses_at(document: LockfileDocument, component: Table) -> Location:
    return Location(document.path, json_lines.line_of(component, "licenses"))


def _declared(document: LockfileDocument, component: Table, source: str) -> Declaration | None:
    claims = tuple(_claims(component, concluded=False))
    return Declaration(claims, source, _licenses_at(document, component)) if claims else None


def _claims(component: Table, *, concluded: bool) -> Iterator[Claim]:
    """A license that is not marked as concluded counts as declared. One that cannot be read stays, as unknown."""
    stated = component.get("licenses")
    choices = stated if isinstance(stated, list) else [stated] if stated else []
    for choice in choices:
        detail = table(choice, "license") or table(choice)
        url = origins.without_credentials(string(detail.get("url"))) or None
        text = string(detail.get("expression") or detail.get("id") or detail.get("name") or url or choice)
        is_blank = text == "NOASSERTION" and len(choices) == 1
        if (detail.get("acknowledgement") == "concluded") == concluded and not is_blank:
            yield Claim("license", text or "NOASSERTION", url)
