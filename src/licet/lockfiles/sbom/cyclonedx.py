"""CycloneDX JSON, version 1."""

import binascii
from collections.abc import Iterator

from licet.ecosystems import ECOSYSTEMS
from licet.ecosystems.common import json_lockfile, origins
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import SCOPES, Graph, LockEntry, OwnProject
from licet.lockfiles.sbom import components
from licet.lockfiles.sbom.defined_licenses import identified, is_unknown
from licet.model.diagnostics import Location
from licet.model.licenses import Claim, Conclusion, Declaration
from licet.model.packages import Scope
from licet.parsing import json_lines
from licet.parsing.documents import lenient_text
from licet.parsing.json_lines import Object
from licet.parsing.values import Table, items, string, strings, table, tables

_DEV_PROPERTY = {"name": "cdx:npm:package:development", "value": "true"}


def recognizes(text: str) -> bool:
    """Whether a JSON text looks like CycloneDX."""
    return '"bomFormat"' in text


def read(document: LockfileDocument) -> Graph:
    """The graph of an SBOM's third-party components. Those of the project's own are left out, with a notice."""
    bom = _load(document)
    project = table(bom, "metadata", "component")
    project_name = string(project.get("name")) or None
    project_version = string(project.get("version")) or None
    graph = Graph(OwnProject(project_name, _declared(document, project, source="manifest"), project_version))
    dependencies = _dependencies(bom)

    own_components = [project]
    module_names = set()
    for component, is_inside_project in _components(document, bom, project):
        entry = _entry(document, component)
        if _is_own_module(entry, component, project) or (is_inside_project and "purl" not in component):
            own_components.append(component)
            module_names.add(component["name"])
        elif _is_scanned_file(component):
            own_components.append(component)
        else:
            entry.needs = dependencies.get(_reference(component), [])
            graph.add(entry, _reference(component))
    for component in own_components:
        for reference in dependencies.get(_reference(component), ()):
            graph.require(reference, "runtime")

    components.report_empty(document, graph)
    why = "within the project, in a local folder, or with its group and version"
    components.report_own(document, module_names, why)
    return graph


def _load(document: LockfileDocument) -> Object:
    bom = components.load(document, json_lines.EVERY_LEVEL)
    if bom.get("bomFormat") != "CycloneDX":
        raise document.error_for_missing('"bomFormat": "CycloneDX"')
    if "specVersion" in bom and not string(bom["specVersion"]).startswith("1."):
        raise document.error_for_version(bom["specVersion"], "CycloneDX 1", json_lines.line_of(bom, "specVersion"))
    return bom


def _reference(component: Table) -> str:
    return string(component.get("bom-ref"))


def _dependencies(bom: Object) -> dict[str, list[str]]:
    """By each component's reference, the references of those that it depends on."""
    dependencies: dict[str, list[str]] = {}
    for record in tables(bom.get("dependencies")):
        reference = string(record.get("ref"))
        dependencies.setdefault(reference, []).extend(strings(record.get("dependsOn")))
    return dependencies


def _components(document: LockfileDocument, bom: Object, project: Table) -> Iterator[tuple[Table, bool]]:
    """Each component at any depth, and whether it is nested in the project that the document describes."""
    parents = [(bom, False)]
    if isinstance(project, Object):
        parents.append((project, True))
    for parent, is_inside_project in parents:  # the list grows on the way
        for component, line in json_lockfile.listed(document, parent, "components"):
            if string(table(component).get("name")):
                yield component, is_inside_project
            else:
                document.report_bad_entry(line, "the component has no name")
            if isinstance(component, Object):
                parents.append((component, is_inside_project))


def _is_own_module(entry: LockEntry, component: Table, project: Table) -> bool:
    """Whether a component is the project's own code, which tools list like any library."""
    if _has_same(component, project, "purl"):
        return True
    if entry.ecosystem in ("maven", "generic"):  # a Maven or Gradle module
        return _has_same(component, project, "group") and _has_same(component, project, "version")
    return entry.ecosystem == "cargo" and origins.is_folder(entry.origin)


def _has_same(component: Table, project: Table, key: str) -> bool:
    value = string(project.get(key))
    return value != "" and component.get(key) == value


def _is_scanned_file(component: Table) -> bool:
    """Whether a component only stands for a file in which a scanner found packages."""
    if component.get("purl") or component.get("version") or component.get("licenses"):
        return False
    return component.get("type") in ("application", "file")


def _entry(document: LockfileDocument, component: Table) -> LockEntry:
    name = component["name"]
    group = string(component.get("group"))
    if group:
        name = f"{group}/{name}"
    line = json_lines.line_of(component, "name")
    entry = components.entry_for(string(component.get("purl")), name, string(component.get("version")), line)
    entry.scope = _scope(component)
    entry.declared = _declared(document, component, source="lockfile")
    if entry.declared and len(entry.declared.claims) > 1 and _lists_are_choices(entry.ecosystem):
        entry.declared = entry.declared._replace(claims=(*entry.declared.claims, Claim("operator", "and")))
    entry.concluded = _concluded(document, component)
    entry.checksum = _sha256(component)
    return entry


def _lists_are_choices(ecosystem: str) -> bool:
    """Whether a list in a manifest is a choice. One in an SBOM never is: scanners list all that they find."""
    return ecosystem in ECOSYSTEMS and ECOSYSTEMS[ecosystem].list_rule.several == "or"


def _scope(component: Table) -> Scope:
    for scope in SCOPES:
        if {"name": "licet:scope", "value": scope} in items(component.get("properties")):
            return scope
    if component.get("scope") == "excluded" or _DEV_PROPERTY in items(component.get("properties")):
        return "dev"
    return "runtime"


def _sha256(component: Table) -> str:
    for digest in tables(component.get("hashes")):
        if digest.get("alg") == "SHA-256":
            return string(digest.get("content"))
    return ""


def _declared(document: LockfileDocument, component: Table, source: str) -> Declaration | None:
    claims = _claims(component, concluded=False)
    if not claims:
        return None
    return Declaration(tuple(claims), source, _licenses_location(document, component))


def _concluded(document: LockfileDocument, component: Table) -> Conclusion | None:
    """All the licenses that are marked as concluded, joined by AND."""
    claims = _claims(component, concluded=True)
    if not claims:
        return None
    expression = claims[0].text
    if len(claims) > 1:
        expression = " AND ".join(f"({claim.text})" for claim in claims)
    return Conclusion(expression, "lockfile", location=_licenses_location(document, component))


def _licenses_location(document: LockfileDocument, component: Table) -> Location:
    return Location(document.path, json_lines.line_of(component, "licenses"))


def _claims(component: Table, *, concluded: bool) -> list[Claim]:
    """The licenses that are marked as concluded, or else all the others. One that cannot be read stays, as unknown."""
    licenses = component.get("licenses") or []
    if not isinstance(licenses, list):
        licenses = [licenses]
    claims = []
    for item in licenses:
        # {"license": {"id": "MIT"}}, or {"expression": "MIT OR ISC"}
        fields = table(item, "license") or table(item)
        is_concluded = fields.get("acknowledgement") == "concluded"
        if is_concluded != concluded:
            continue
        url = origins.without_credentials(string(fields.get("url"))) or None
        text = string(fields.get("expression") or fields.get("id") or fields.get("name") or url or item)
        if text == "NOASSERTION" and len(licenses) == 1:  # the same as no license field
            continue
        embedded = _embedded_text(fields)
        if embedded and not fields.get("id") and is_unknown(text):
            text = identified(text, embedded) or text
        claims.append(Claim("license", text or "NOASSERTION", url))
    return claims


def _embedded_text(license: Table) -> str:
    attachment = table(license, "text")
    content = string(attachment.get("content"))
    if attachment.get("encoding") != "base64":
        return content
    try:
        return lenient_text(binascii.a2b_base64(content))
    except ValueError:
        return ""
