"""The dependency list as CycloneDX 1.6 JSON. The optional serial number and timestamp are left out."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import quote

from licet.ecosystems.common.checksums import Digest
from licet.expressions import NOASSERTION, Node, category, parse
from licet.expressions import render as render_expression
from licet.expressions.catalog import is_reference
from licet.expressions.categories import is_recent
from licet.model.licenses import Part
from licet.reports.bom import Bom, BomComponent, BomEdge
from licet.reports.bom_hashes import file_digests, package_digests
from licet.reports.json import dump
from licet.reports.messages import describe_part
from licet.version import __version__

_PROJECT_REF = "project"
_SCOPES = {"runtime": "required", "build": "required", "dev": "excluded"}
_ALGORITHMS = {"sha1": "SHA-1", "sha256": "SHA-256", "sha384": "SHA-384", "sha512": "SHA-512"}


def render(bom: Bom) -> str:
    """Returns the SBOM as a CycloneDX document."""
    refs = _bom_refs(bom.components)
    dependencies = _dependencies(bom.edges, refs)
    if bom.has_whole_graph:  # An empty list says that there are none, and a missing one that they are not known.
        dependencies = {ref: dependencies.get(ref, []) for ref in [_PROJECT_REF, *refs]}
    project: dict[str, Any] = {"type": "application", "bom-ref": _PROJECT_REF, "name": bom.name}
    if bom.version:
        project["version"] = bom.version
    if bom.license is not None:
        project["licenses"] = _licenses(declared=bom.license, concluded=None)
    document = {
        "bomFormat": "CycloneDX",
        "specVersion": "1.6",
        "version": 1,
        "metadata": {
            "tools": {"components": [{"type": "application", "name": "licet", "version": __version__}]},
            "component": project,
        },
        "components": [_component(component, ref) for component, ref in zip(bom.components, refs, strict=True)],
        "dependencies": [{"ref": ref, "dependsOn": depends_on} for ref, depends_on in dependencies.items()],
    }
    if not bom.has_whole_graph:
        document["compositions"] = [{"aggregate": "incomplete", "dependencies": list(dependencies)}]
    return dump(document)


def _bom_refs(components: list[BomComponent]) -> list[str]:
    """Each component's purl. Where policies gave one package several licenses, the later ones add their index."""
    refs = []
    seen = set()
    for index, component in enumerate(components):
        if component.purl in seen:
            refs.append(f"{component.purl}#{index}")
        else:
            refs.append(component.purl)
            seen.add(component.purl)
    return refs


def _dependencies(edges: list[BomEdge], refs: list[str]) -> dict[str, list[str]]:
    """The refs that the project and each component depend on."""
    dependencies: dict[str, list[str]] = {_PROJECT_REF: []}
    for edge in edges:
        dependent = _PROJECT_REF
        if edge.dependent is not None:
            dependent = refs[edge.dependent]
        dependencies.setdefault(dependent, []).append(refs[edge.dependency])
    return {dependent: list(dict.fromkeys(depends_on)) for dependent, depends_on in dependencies.items()}


def _component(component: BomComponent, ref: str) -> dict[str, Any]:
    package = component.package
    data: dict[str, Any] = {"type": "library", "bom-ref": ref, "name": package.name}
    if package.version:
        data["version"] = package.version
    data["purl"] = component.purl
    data["scope"] = _SCOPES[package.scope]
    hashes = _hashes(package_digests(package))
    if hashes:
        data["hashes"] = hashes
    licenses = _licenses(component.declared, component.concluded)
    if licenses:
        data["licenses"] = licenses
    files = [_distribution(name, digests) for name, digests in file_digests(package).items()]
    if files:
        data["externalReferences"] = files
    data["properties"] = [{"name": "licet:scope", "value": package.scope}]
    if component.comment:
        data["properties"].append({"name": "licet:remark", "value": component.comment})
    if component.parts:
        data["properties"] += [{"name": "licet:part", "value": describe_part(part)} for part in component.parts]
        data["evidence"] = _evidence(component.parts)
    return data


def _hashes(digests: Sequence[Digest]) -> list[dict[str, str]]:
    return [{"alg": _ALGORITHMS[each.algorithm], "content": each.hex} for each in digests]


def _distribution(file_name: str, digests: Sequence[Digest]) -> dict[str, Any]:
    return {"type": "distribution", "url": quote(file_name, errors="replace"), "hashes": _hashes(digests)}


def _evidence(parts: Sequence[Part]) -> dict[str, Any]:
    """The parts' licenses and files. As nested components, readers would take them for packages to look up."""
    trees = dict.fromkeys(parse(part.expression).tree for part in parts)
    occurrences: list[dict[str, Any]] = []
    for part in parts:
        occurrence: dict[str, Any] = {"location": part.path, "additionalContext": part.expression}
        if part.line:
            occurrence["line"] = part.line
        occurrences.append(occurrence)
    licenses = [_license_choice(tree, "concluded", is_alone=False) for tree in trees]
    return {"licenses": licenses, "occurrences": occurrences}


def _licenses(declared: Node | None, concluded: Node | None) -> list[dict[str, Any]]:
    choices = []
    if declared is not None:
        choices.append(_license_choice(declared, "declared", is_alone=concluded is None))
    if concluded is not None:
        choices.append(_license_choice(concluded, "concluded", is_alone=declared is None))
    return choices


def _license_choice(tree: Node, acknowledgement: str, *, is_alone: bool) -> dict[str, Any]:
    if tree == NOASSERTION:  # as a name, that would say that nobody looked
        return {"license": {"name": "NONE", "acknowledgement": acknowledgement}}
    text = render_expression(tree)
    if _is_id_in_schema(tree):
        return {"license": {"id": text, "acknowledgement": acknowledgement}}
    if is_alone:  # version 1.6 lets an `expression` stand only alone
        return {"expression": text, "acknowledgement": acknowledgement}
    return {"license": {"name": text, "acknowledgement": acknowledgement}}


def _is_id_in_schema(tree: Node) -> bool:
    """The schema takes only the ids of its own SPDX list. A validator's copy may lack the recent ones."""
    if not isinstance(tree, str) or is_reference(tree) or tree.endswith("+"):
        return False
    return bool(category(tree)) and not is_recent(tree)
