"""The dependency list as SPDX 2.3 JSON."""

import json
import re
import uuid
from datetime import datetime
from typing import Any

from licet.expressions import NOASSERTION, Node, all_of, expand_later
from licet.expressions import render as render_expression
from licet.expressions.catalog import is_reference
from licet.expressions.families import members
from licet.expressions.later import Later
from licet.expressions.tree import split_term, substitute
from licet.reports.bom import Bom, BomComponent, BomEdge
from licet.reports.bom_hashes import package_digests
from licet.reports.json import dump
from licet.reports.messages import describe_part
from licet.version import __version__

_DOCUMENT_ID = "SPDXRef-DOCUMENT"
_PROJECT_ID = "SPDXRef-Project"
_MAX_LABEL_IN_ID = 100
_NOT_ALLOWED_IN_ID = re.compile(r"[^A-Za-z0-9.]+")  # the `@` and `/` of @zq/plot@1.0.0


class _LicenseFields:
    """Writes expressions within what SPDX 2.3 allows, and collects the `LicenseRef-`s that the document must define."""

    def __init__(self) -> None:
        self._term_by_reference: dict[str, str] = {}

    def write(self, tree: Node | None, later: Later) -> str:
        """Returns the value of a license field. `later` has the versions that each or-later license offers."""
        if tree is None:
            return NOASSERTION
        if tree == NOASSERTION:  # in a field, that would say that nobody looked
            return "NONE"
        return render_expression(substitute(tree, lambda term: self._allowed_form(term, later)))

    def definitions(self) -> list[dict[str, str]]:
        """Returns `hasExtractedLicensingInfos`: an entry for each reference that `write` has used."""
        return [
            {"licenseId": reference, "name": term, "extractedText": _describe_reference(term)}
            for reference, term in sorted(self._term_by_reference.items())
        ]

    def _allowed_form(self, term: str, later: Later) -> Node:
        license, exception = split_term(term)
        if exception and is_reference(exception):
            return all_of([self._allowed_form(license, later), self._reference_for(exception)])
        if license == NOASSERTION or is_reference(license):
            with_exception = term.removeprefix(license)
            return self._reference_for(license) + with_exception
        if license.endswith("+"):  # spdx-tools refuses `+`, so the versions that it offers are written out
            return expand_later(term, later)
        return term

    def _reference_for(self, term: str) -> str:
        reference = term
        if not term.startswith("LicenseRef-"):
            reference = f"LicenseRef-{_as_id_part(term)}"
        self._term_by_reference[reference] = term
        return reference


def render(bom: Bom, created: datetime) -> str:
    """Returns the SBOM as an SPDX document made at `created`, a time in UTC. Its namespace depends on the content."""
    licenses = _LicenseFields()
    project = _package(_PROJECT_ID, bom.name)
    if bom.version:
        project["versionInfo"] = bom.version
    project["licenseDeclared"] = licenses.write(bom.license, {})

    packages = [project]
    component_ids = []
    for number, component in enumerate(bom.components, start=1):
        id = f"SPDXRef-{number}-{_as_id_part(component.package.label)[:_MAX_LABEL_IN_ID]}"
        component_ids.append(id)
        packages.append(_dependency(component, id, licenses))

    relationships = [_relationship(_DOCUMENT_ID, "DESCRIBES", _PROJECT_ID)]
    relationships += [_edge_relationship(edge, component_ids) for edge in bom.edges]

    content = {
        "creationInfo": {"created": f"{created:%Y-%m-%dT%H:%M:%SZ}", "creators": [f"Tool: licet-{__version__}"]},
        "packages": packages,
        "relationships": relationships,
        "hasExtractedLicensingInfos": licenses.definitions(),
    }
    return dump(
        {
            "spdxVersion": "SPDX-2.3",
            "dataLicense": "CC0-1.0",
            "SPDXID": _DOCUMENT_ID,
            "name": bom.name,
            "documentNamespace": uuid.uuid5(uuid.NAMESPACE_URL, json.dumps(content)).urn,
            **content,
        }
    )


def _as_id_part(text: str) -> str:
    return _NOT_ALLOWED_IN_ID.sub("-", text).strip("-")


def _package(id: str, name: str) -> dict[str, Any]:
    return {"SPDXID": id, "name": name, "downloadLocation": NOASSERTION, "filesAnalyzed": False}


def _dependency(component: BomComponent, id: str, licenses: _LicenseFields) -> dict[str, Any]:
    data = _package(id, component.package.name)
    if component.package.version:
        data["versionInfo"] = component.package.version
    digests = package_digests(component.package)
    if digests:
        data["checksums"] = [{"algorithm": each.algorithm.upper(), "checksumValue": each.hex} for each in digests]
    data["licenseDeclared"] = licenses.write(component.declared, component.later)
    data["licenseConcluded"] = licenses.write(component.concluded, component.later)
    if component.comment:
        data["licenseComments"] = component.comment
    if component.parts:  # As packages that it CONTAINS, readers would take them for dependencies to look up.
        data["attributionTexts"] = [f"It bundles {describe_part(part)}." for part in component.parts]
    data["externalRefs"] = [
        {"referenceCategory": "PACKAGE-MANAGER", "referenceType": "purl", "referenceLocator": component.purl}
    ]
    return data


def _edge_relationship(edge: BomEdge, component_ids: list[str]) -> dict[str, str]:
    dependent = _PROJECT_ID
    if edge.dependent is not None:
        dependent = component_ids[edge.dependent]
    dependency = component_ids[edge.dependency]
    if edge.scope == "runtime":
        return _relationship(dependent, "DEPENDS_ON", dependency)
    return _relationship(dependency, f"{edge.scope.upper()}_DEPENDENCY_OF", dependent)


def _relationship(element: str, kind: str, related: str) -> dict[str, str]:
    return {"spdxElementId": element, "relationshipType": kind, "relatedSpdxElement": related}


def _describe_reference(term: str) -> str:
    if term == NOASSERTION:
        return "Terms that could not be identified. The package's licenseComments has what is known."
    family = members(term)
    if family:
        return f"A name that does not say which of these licenses it means: {', '.join(family)}."
    return f"The terms that are referred to as {term}. Their text is not part of this document."
