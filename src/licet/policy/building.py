"""Builds a Policy from the table of one policy file and the policy that it extends."""

from typing import Any

from licet.errors import PolicyError
from licet.expressions import Node, terms
from licet.expressions.catalog import or_later
from licet.expressions.later import expand_later, is_range
from licet.expressions.tree import Operator, split_term
from licet.policy.document import PolicyTable
from licet.policy.entries import SEVERITY, ListEntry, did_you_mean, read_entry, read_term
from licet.policy.keys import (
    CHOICES,
    PERMITS,
    PROPRIETARY_WORDS,
    PURL_TYPES,
    SWITCHES,
    TIERS,
    read_outbound,
)
from licet.policy.model import AUTO, PROPRIETARY, Policy, index_tables
from licet.policy.package_tables import read_allowed, read_clarifications, read_packages, read_texts, read_waivers
from licet.policy.packages import package_set
from licet.policy.ships import read_ships

_LIST_OF_TIER = {tier: key for key, tier in TIERS.items()}
_OPERATORS: dict[str, Operator] = {"and": "and", "or": "or", "AND": "and", "OR": "or"}


def build_policy(table: PolicyTable, base: Policy) -> Policy:
    """Returns `base` with one file laid over it. Raises PolicyError for a value that is not valid.

    The file's single values replace those of `base`. Its lists and tables add to them, and come first.
    """
    single_values = _read_single_values(table, base)
    own_entries = _read_lists(table)
    entries = list(own_entries.values())
    for entry in base.entries:
        if entry.text.lower() not in own_entries:
            entries.append(entry._replace(depth=entry.depth + 1))
    lines = {key: table.at(key) for key in (*CHOICES, "outbound") if key in table}

    return base._replace(
        files=(table.path, *base.files),
        entries=tuple(entries),
        ignore=package_set([*read_packages(table, "ignore"), *base.ignore]),
        exclude=(*table.path_patterns("exclude"), *base.exclude),
        vendored=(*table.path_patterns("vendored"), *base.vendored),
        prefer=(*read_allowed(table, "prefer"), *base.prefer),
        waivers=index_tables([*read_waivers(table), *base.waivers]),
        clarifications=index_tables([*read_clarifications(table), *base.clarifications]),
        can_use={**base.can_use, **_read_can_use(table.table("can-use"))},
        later={**base.later, **_read_later(table.table("later"))},
        lists={**base.lists, **_read_list_operators(table.table("lists"))},
        ships=read_ships(table.table("ships"), base.ships),
        texts=index_tables([*read_texts(table), *base.texts]),
        permits=base.permits.union(_read_permits(table)),
        lines={**base.lines, **lines},
        **single_values,
    )


def _read_single_values(table: PolicyTable, base: Policy) -> dict[str, Any]:
    """Returns the single values that a file sets, by the name of their field in Policy."""
    values: dict[str, Any] = {}
    for key, meanings in CHOICES.items():
        if key in table:
            values[key] = table.choice(key, meanings)
    for key, field in SWITCHES.items():
        if key in table:
            values[field] = table.switch(key)
    # A policy that lets terms pass which nobody knows has no reason to stop at those that are merely unclear.
    if "unknown" in table and "unclear" not in table and "unclear" not in base.lines:
        values["unclear"] = min(values["unknown"], "review", key=SEVERITY.__getitem__)
    # An allow list denies all else, unless this file or one that it extends says otherwise.
    if "allow" in table and "unlisted" not in table and "unlisted" not in base.lines:
        values["unlisted"] = "denied"
    if "outbound" in table:
        values["outbound"] = _read_outbound_key(table)
    if "confidence-threshold" in table:
        values["threshold"] = _read_threshold(table)
    return values


def _read_outbound_key(table: PolicyTable) -> Node | None:
    if table.values["outbound"] is False:
        return None
    text = table.required_text("outbound")
    if text.lower() == AUTO:
        return AUTO
    return read_outbound(text, table.at("outbound"))


def _read_threshold(table: PolicyTable) -> float:
    value = table.values["confidence-threshold"]
    if type(value) not in (int, float) or not 0 < value <= 1:
        raise table.wrong("confidence-threshold", "a number above 0 and at most 1")
    return float(value)


def _read_lists(table: PolicyTable) -> dict[str, ListEntry]:
    """Returns the entries of `allow`, `review` and `deny`, by their text in lower case."""
    entries: dict[str, ListEntry] = {}
    for key, tier in TIERS.items():
        for text, at in table.texts(key):
            entry = ListEntry(read_entry(text, at), tier, at)
            first = entries.setdefault(entry.text.lower(), entry)
            if first.tier != tier:
                message = f"{entry.text} is in both {_LIST_OF_TIER[first.tier]!r} ({first.at}) and {key!r}"
                raise PolicyError(message, at=at, hint="keep it in one list")
    return entries


def _read_permits(table: PolicyTable) -> list[str]:
    for key, at in table.texts("permits"):
        if key not in PERMITS:
            raise PolicyError(f"`permits` cannot hold {key!r}", at=at, hint=f"it takes {', '.join(PERMITS)}")
    return [key for key, _ in table.texts("permits")]


def _read_can_use(table: PolicyTable) -> dict[str, tuple[str, ...]]:
    """Returns the licenses that a project may include, by each single version of its own license."""
    can_use: dict[str, tuple[str, ...]] = {}
    for key in table.values:
        usable = _read_licenses(table, key)
        own = PROPRIETARY
        if key.lower() not in PROPRIETARY_WORDS:
            own = read_term(key, table.at(key))
        for version in _versions(own):
            can_use[version] = can_use.get(version, ()) + usable
    return can_use


def _read_later(table: PolicyTable) -> dict[str, tuple[str, ...]]:
    """Returns the versions that `[later]` offers, by the or-later license."""
    later = {}
    for key in table.values:
        offered = _read_licenses(table, key)
        if not offered:
            raise table.wrong(key, "at least one license")
        license = or_later(read_term(key, table.at(key)))
        if not is_range(license) or any(_has_exception(term) for term in (license, *offered)):
            hint = 'use licenses that have versions, without WITH, as in "GPL-2.0-or-later" = ["GPL-2.0-only"]'
            raise PolicyError(f"[later] cannot apply to {key!r}", at=table.at(key), hint=hint)
        later[license] = offered
    return later


def _read_licenses(table: PolicyTable, key: str) -> tuple[str, ...]:
    """Returns the licenses that a table lists under a license's id, each or-later one as its versions."""
    # Without quotes, TOML reads `GPL-2.0-only = [...]` as the key `0-only` in a table `GPL-2`.
    if isinstance(table.values[key], dict):
        raise PolicyError(f"the id that starts with {key!r} has a dot", at=table.at(key), hint="put it in quotes")
    licenses: list[str] = []
    for text, at in table.texts(key):
        licenses += _versions(read_term(text, at))
    return tuple(licenses)


def _versions(term: str) -> tuple[str, ...]:
    return terms(expand_later(term))


def _has_exception(term: str) -> bool:
    _, exception = split_term(term)
    return exception is not None


def _read_list_operators(table: PolicyTable) -> dict[str, Operator]:
    """Returns what `[lists]` says that several licenses in a manifest mean, by ecosystem."""
    for key in table.values:
        if key not in PURL_TYPES:
            raise PolicyError(f"unknown ecosystem {key!r}", at=table.at(key), hint=did_you_mean(key, PURL_TYPES))
    return {key: table.choice(key, _OPERATORS) for key in table.values}
