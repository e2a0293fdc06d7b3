"""What a workspace builds of its lockfile, and the form in which licet.lock records that."""

from collections.abc import Mapping
from typing import Any

from licet.model.packages import Scope
from licet.model.tuples import NamedTuple
from licet.terminal import plain

Edge = tuple[str, str]  # the ids of a crate and of one that it needs

_MAX_REASON_LENGTH = 200


class Plan(NamedTuple):
    """Where the builds differ from "every crate and edge of the lockfile ships everywhere". Crates are given by id."""

    unbuilt: Mapping[Edge, str]  # the edges that no build follows, each with the reason
    scopes: Mapping[str, Scope]  # of the crates that are not runtime
    own_scopes: Mapping[Edge, Scope]  # of the edges from local crates that are not runtime
    only_on: Mapping[str, str]  # for a crate that some desktop platform does not need, those that do: `linux-x64 ...`
    added: tuple[Edge, ...]  # the edges that a manifest has and the lockfile lacks
    unlocked: tuple[Edge, ...]  # the same, with the name of a crate that the lockfile lacks too
    is_complete: bool  # whether every manifest that bears on the result was known


def encode_plan(plan: Plan, inputs: str) -> dict[str, Any]:
    """Returns a plan as JSON, without its empty parts. `inputs` is the digest of what it was worked out from."""
    record = {
        "inputs": inputs,
        "partial": not plan.is_complete,
        "unbuilt": _grouped({" ".join(edge): reason for edge, reason in plan.unbuilt.items()}),
        "scopes": _grouped(plan.scopes),
        "own scopes": _grouped({" ".join(edge): scope for edge, scope in plan.own_scopes.items()}),
        "only on": _grouped(plan.only_on),
        "added": sorted(map(" ".join, plan.added)),
        "unlocked": sorted(map(" ".join, plan.unlocked)),
    }
    return {key: value for key, value in record.items() if value}


def decode_plan(record: object, inputs: str) -> Plan | None:
    """Returns the plan in what `encode_plan` made. None if that is malformed, or was made from other inputs."""
    if not isinstance(record, dict) or record.get("inputs") != inputs:
        return None
    try:
        reasons = _ungrouped(record.get("unbuilt", {}))
        return Plan(
            unbuilt={_edge(edge): plain(reason, _MAX_REASON_LENGTH) for edge, reason in reasons.items()},
            scopes={crate: _scope(scope) for crate, scope in _ungrouped(record.get("scopes", {})).items()},
            own_scopes={_edge(edge): _scope(scope) for edge, scope in _ungrouped(record.get("own scopes", {})).items()},
            only_on=_ungrouped(record.get("only on", {})),
            added=tuple(map(_edge, _strings(record.get("added", [])))),
            unlocked=tuple(map(_edge, _strings(record.get("unlocked", [])))),
            is_complete=not record.get("partial"),
        )
    except ValueError:
        return None


def _grouped(values: Mapping[str, str]) -> dict[str, list[str]]:
    """Turns `{"a": "dev", "b": "dev"}` into `{"dev": ["a", "b"]}`."""
    groups: dict[str, list[str]] = {}
    for key in sorted(values):
        groups.setdefault(values[key], []).append(key)
    return dict(sorted(groups.items()))


def _ungrouped(groups: object) -> dict[str, str]:
    if not isinstance(groups, dict):
        raise ValueError("not an object")
    return {key: value for value, keys in groups.items() for key in _strings(keys)}


def _strings(value: object) -> list[str]:
    if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
        raise ValueError("not a list of strings")
    return value


def _edge(text: str) -> Edge:
    owner, needed = text.split(" ")
    return owner, needed


def _scope(text: str) -> Scope:
    if text == "build":
        return "build"
    if text == "dev":
        return "dev"
    raise ValueError("not a scope")
