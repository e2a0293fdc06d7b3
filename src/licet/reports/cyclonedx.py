"""The dependency list as CycloneDX 1.6 JSON. The optional serial number and timestamp are left out."""

from typing import Any

from licet.expressions import NOASSERTION, Node, category
from licet.expressions import render as spelled
from licet.expressions.catalog import is_reference
from licet.reports.bom import Bom, Component
from licet.reports.json import dump
from licet.version import __version__

_PROJECT = "project"


def render(bom: Bom) -> str:
    references = _references(bom.components)
    needs: dict[str, dict[str, None]] = {_PROJECT: {}}
    for user, needed, _ in bom.needs:
        needs.setdefault(_PROJECT if user is None else references[user], {})[references[needed]] = None
    project = {"type": "application", "bom-ref": _PROJECT, "name": bom.name, **_licenses(bom.license, None)}
    return dump(
        {
            "bomFormat": "CycloneDX",
            "specVersion": "1.6",
            "version": 1,
            "metadata": {
                "tools": {"components": [{"type": "application", "name": "licet", "version": __version__}]},
                "component": project,
            },
            "components": list(map(_component, bom.components, references)),
            "dependencies": [{"ref": user, "dependsOn": list(needed)} for user, needed in needs.items()],
            # Each package is there, but only with the edge of its shortest chain.
            "compositions": [{"aggregate": "incomplete", "dependencies": list(needs)}],
        }
    )


def _references(components: list[Component]) -> list[str]:
    """Each component's purl; with its position, where policies gave one package several licenses."""
    first: dict[str, int] = {}
    return [
        each.purl if first.setdefault(each.purl, position) == position else f"{each.purl}#{position}"
        for position, each in enumerate(components)
    ]


def _component(component: Component, reference: str) -> dict[str, Any]:
    package = component.package
    properties = {"licet:scope": package.scope, "licet:remark": component.remark}
    return {
        "type": "library",
        "bom-ref": reference,
        "name": package.name,
        **({"version": package.version} if package.version else {}),
        "purl": component.purl,
        "scope": "excluded" if package.scope == "dev" else "required",
        **_licenses(component.declared, component.concluded),
        "properties": [{"name": name, "value": value} for name, value in properties.items() if value],
    }


def _licenses(declared: Node | None, concluded: Node | None) -> dict[str, Any]:
    stated = {kind: tree for kind, tree in (("declared", declared), ("concluded", concluded)) if tree is not None}
    choices = [_choice(tree, kind, alone=len(stated) == 1) for kind, tree in stated.items()]
    return {"licenses": choices} if choices else {}


def _choice(tree: Node, acknowledgement: str, *, alone: bool) -> dict[str, Any]:
    # NOASSERTION would say that nobody looked.
    text = "NONE" if tree == NOASSERTION else spelled(tree)
    # The schema takes only the ids of its own SPDX list. Those that have a category are old enough to be on it.
    if isinstance(tree, str) and not is_reference(tree) and not tree.endswith("+") and category(tree):
        return {"license": {"id": text, "acknowledgement": acknowledgement}}
    # Version 1.6 lets an `expression` stand only alone.
    if alone and tree != NOASSERTION:
        return {"expression": text, "acknowledgement": acknowledgement}
    return {"license": {"name": text, "acknowledgement": acknowledgement}}
