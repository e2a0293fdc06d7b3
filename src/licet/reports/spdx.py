"""The dependency list as SPDX 2.3 JSON."""

from __future__ import annotations

import json
import re
import uuid
from datetime import datetime
from typing import Any

from licet.expressions import NOASSERTION, Node, all_of, expand_later
from licet.expressions import render as spelled
from licet.expressions.catalog import is_reference
from licet.expressions.families import members
from licet.expressions.later import Later
from licet.expressions.tree import split_term, substitute
from licet.reports.bom import Bom, Component, Need
from licet.reports.json import dump
from licet.version import __version__

_DOCUMENT = "SPDXRef-DOCUMENT"
_PROJECT = "SPDXRef-Project"


def render(bom: Bom, created: datetime) -> str:
    """`created` is in UTC. The namespace is derived from the content."""
    licenses = _Licenses()
    ids = [_identifier(component, position) for position, component in enumerate(bom.components, 1)]
    packages = [
        _package(_PROJECT, bom.name) | {"licenseDeclared": licenses.field(bom.license, {})},
        *(_dependency(component, id, licenses) for component, id in zip(bom.components, ids, strict=True)),
    ]
    content = {
        "creationInfo": {"created": f"{created:%Y-%m-%dT%H:%M:%SZ}", "creators": [f"Tool: licet-{__version__}"]},
        "packages": packages,
        "relationships": [_relation(_DOCUMENT, "DESCRIBES", _PROJECT), *(_need(need, ids) for need in bom.needs)],
        "hasExtractedLicensingInfos": licenses.definitions(),
    }
    heading = {"spdxVersion": "SPDX-2.3", "dataLicense": "CC0-1.0", "SPDXID": _DOCUMENT, "name": bom.name}
    return dump(heading | {"documentNamespace": uuid.uuid5(uuid.NAMESPACE_URL, json.dumps(content)).urn} | content)


def _identifier(component: Component, position: int) -> str:
    return f"SPDXRef-{position}-{_id_characters(component.package.label)[:100]}"


def _id_characters(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9.]+", "-", text).strip("-")


def _package(id: str, name: str) -> dict[str, Any]:
    return {"SPDXID": id, "name": name, "downloadLocation": NOASSERTION, "filesAnalyzed": False}


def _dependency(component: Component, id: str, licenses: _Licenses) -> dict[str, Any]:
    reference = {"referenceCategory": "PACKAGE-MANAGER", "referenceType": "purl", "referenceLocator": component.purl}
    details = {
        "versionInfo": component.package.version,
        "licenseDeclared": licenses.field(component.declared, component.later),
        "licenseConcluded": licenses.field(component.concluded, component.later),
        "licenseComments": component.remark,
        "externalRefs": [reference],
    }
    return _package(id, component.package.name) | {key: value for key, value in details.items() if value}


def _need(need: Need, ids: list[str]) -> dict[str, str]:
    user = _PROJECT if need.user is None else ids[need.user]
    if need.scope == "runtime":
        return _relation(user, "DEPENDS_ON", ids[need.needed])
    return _relation(ids[need.needed], f"{need.scope.upper()}_DEPENDENCY_OF", user)


def _relation(element: str, kind: str, other: str) -> dict[str, str]:
    return {"spdxElementId": element, "relationshipType": kind, "relatedSpdxElement": other}


class _Licenses:
    """Spells expressions within what SPDX 2.3 allows, and keeps the `LicenseRef-`s that the document must define."""

    def __init__(self) -> None:
        self._used: dict[str, str] = {}  # each reference, and the term that it stands for

    def field(self, tree: Node | None, later: Later) -> str:
        # In a field, NOASSERTION says that nobody looked.
        if tree is None or tree == NOASSERTION:
            return NOASSERTION if tree is None else "NONE"
        return spelled(substitute(tree, lambda term: self._term(term, later)))

    def _term(self, term: str, later: Later) -> Node:
        license, exception = split_term(term)
        if exception and is_reference(exception):
            return all_of([self._term(license, later), self._reference(exception)])
        if license == NOASSERTION or is_reference(license):
            return self._reference(license) + term.removeprefix(license)
        # spdx-tools refuses `+`, so the versions that it offers are written out.
        return expand_later(term, later) if license.endswith("+") else term

    def _reference(self, name: str) -> str:
        reference = name if name.startswith("LicenseRef-") else f"LicenseRef-{_id_characters(name)}"
        self._used[reference] = name
        return reference

    def definitions(self) -> list[dict[str, str]]:
        return [
            {"licenseId": reference, "name": name, "extractedText": _meaning(name)}
            for reference, name in sorted(self._used.items())
        ]


def _meaning(name: str) -> str:
    if name == NOASSERTION:
        return "Terms that could not be identified. The package's licenseComments has what is known."
    if family := members(name):
        return f"A name that does not say which of these licenses it means: {', '.join(family)}."
    return f"The terms that are referred to as {name}. Their text is not part of this document."
