"""What each key of a policy file means: one file's table, laid over the policy that it extends."""

import re
from collections.abc import Mapping
from typing import Any

from licet.ecosystems import ECOSYSTEMS
from licet.errors import PolicyError
from licet.expressions import NOASSERTION, Node, equivalent, parse, terms
from licet.expressions.catalog import or_later
from licet.expressions.families import is_vague
from licet.expressions.later import expand_later, is_range
from licet.expressions.tree import split_term
from licet.model.diagnostics import Location
from licet.model.purl import parse_purl
from licet.model.results import Tier
from licet.policy.document import PolicyTable
from licet.policy.entries import ListEntry, did_you_mean, read_entry, read_term
from licet.policy.model import AUTO, Clarification, PackagePattern, Policy, Waiver, by_package, package_set
from licet.policy.versions import VersionRange

FORMAT_VERSION = 1
PROPRIETARY = "LicenseRef-proprietary"  # the outbound license of a project that says UNLICENSED
_NO_RIGHTS = ("unlicensed", "proprietary")
PURL_TYPES = tuple(sorted([*ECOSYSTEMS, "generic"]))
TIERS: dict[str, Tier] = {"allow": "allowed", "review": "review", "deny": "denied"}
CHOICES: dict[str, Mapping[str, str]] = {
    "unlisted": TIERS,
    "unknown": TIERS,
    "unresolved": {word: word for word in ("fail", "review")},
    "dev": {word: word for word in ("check", "review", "skip")},
    "linking": {word: word for word in ("library", "combined")},
}
KEYS = (
    *("version", "extends", *TIERS, *CHOICES, "ignore", "exclude", "vendored", "outbound", "prefer"),
    *("confidence-threshold", "exceptions", "clarifications", "can-use", "later", "lists"),
)
WAIVER_KEYS = ("package", "versions", "allow", "reason", "expires")
CLARIFICATION_KEYS = ("package", "versions", "license", "file", "sha256", "reason")


def check_keys(table: PolicyTable) -> None:
    version = table.values.get("version", FORMAT_VERSION)
    if type(version) is not int:
        raise table.wrong("version", f"version = {FORMAT_VERSION}")
    if version != FORMAT_VERSION:
        message = f"this licet reads only version {FORMAT_VERSION} of the policy format"
        raise PolicyError(message, at=table.at("version"), hint="upgrade licet")
    table.allow_only(KEYS)


def apply(table: PolicyTable, base: Policy) -> Policy:
    """The policy that a file makes of the one it extends."""
    settings: dict[str, Any] = {key: table.choice(key, CHOICES[key]) for key in CHOICES if key in table}
    if "allow" in table and "unlisted" not in table and "unlisted" not in base.lines:
        settings["unlisted"] = "denied"
    if "outbound" in table:
        settings["outbound"] = _outbound(table)
    if "confidence-threshold" in table:
        settings["threshold"] = _threshold(table)
    own = _entries(table)
    inherited = [entry._replace(depth=entry.depth + 1) for entry in base.entries if entry.text.lower() not in own]
    return base._replace(
        files=(table.path, *base.files),
        entries=(*own.values(), *inherited),
        ignore=package_set([*(_package(*item) for item in table.texts("ignore")), *base.ignore]),
        exclude=(*_paths(table, "exclude"), *base.exclude),
        vendored=(*_paths(table, "vendored"), *base.vendored),
        prefer=(*_allowing(table, "prefer"), *base.prefer),
        waivers=by_package([*map(_waiver, table.tables("exceptions")), *base.waivers]),
        clarifications=by_package([*_clarifications(table), *base.clarifications]),
        can_use={**base.can_use, **_edges(table.table("can-use"))},
        later={**base.later, **_later(table.table("later"))},
        lists={**base.lists, **_lists(table.table("lists"))},
        lines={**base.lines, **{key: table.at(key) for key in (*CHOICES, "outbound") if key in table}},
        **settings,
    )


def _entries(table: PolicyTable) -> dict[str, ListEntry]:
    entries: dict[str, ListEntry] = {}
    for key, tier in TIERS.items():
        for text, at in table.texts(key):
            entry = ListEntry(read_entry(text, at), tier, at)
            first = entries.setdefault(entry.text.lower(), entry)
            if first.tier != tier:
                other = next(name for name in TIERS if TIERS[name] == first.tier)
                raise PolicyError(
                    f"{entry.text} is in both {other!r} ({first.at}) and {key!r}", at=at, hint="keep it in one list"
                )
    return entries


def _allowing(table: PolicyTable, key: str) -> tuple[ListEntry, ...]:
    return tuple(ListEntry(read_entry(text, at), "allowed", at) for text, at in table.texts(key))


def _paths(table: PolicyTable, key: str) -> list[str]:
    patterns = []
    for text, at in table.texts(key):
        parts = [part for part in text.replace("\\", "/").split("/") if part not in ("", ".")]
        if not parts or ".." in parts:
            raise PolicyError(f"{text!r} is no path below the policy's folder", at=at, hint='write one like "docs/**"')
        patterns.append("/".join(parts))
    return patterns


def _threshold(table: PolicyTable) -> float:
    value = table.values["confidence-threshold"]
    if type(value) not in (int, float) or not 0 < value <= 1:
        raise table.wrong("confidence-threshold", "a number above 0 and at most 1")
    return float(value)


def _expression(text: str, at: Location | None) -> Node:
    """An SPDX expression in which every term is an id."""
    for operand in re.split(r"(?i)[()&|]|(?<![^\s()])(?:and|or)(?![^\s()])", text):
        if operand.strip():
            read_term(operand, at)
    reading = parse(text)
    if reading.notes:
        raise PolicyError(reading.notes[0], at=at, hint='write an SPDX expression, such as "MIT OR Apache-2.0"')
    return reading.tree


def _outbound(table: PolicyTable) -> Node | None:
    if table.values["outbound"] is False:
        return None
    text = table.required_text("outbound")
    return AUTO if text.lower() == AUTO else read_outbound(text, table.at("outbound"))


def read_outbound(text: str, at: Location | None) -> Node:
    return PROPRIETARY if text.lower() in _NO_RIGHTS else _expression(text, at)


def outbound_of(own: Node, reserved: bool) -> Node | None:
    """The outbound license that a manifest's statement amounts to. None if it is not exact enough to test against."""
    if own == NOASSERTION and reserved:
        return PROPRIETARY
    return None if any(term == NOASSERTION or is_vague(term) for term in terms(own)) else own


def _package(text: str, at: Location, versions: VersionRange | None = None) -> PackagePattern:
    purl = parse_purl(text)
    if purl is None or purl.qualifiers:
        hint = 'write it like "pkg:npm/name", "pkg:cargo/name@1.2.0" or "pkg:npm/@scope/*", with no qualifiers'
        raise PolicyError(f"{text!r} is not a package URL", at=at, hint=hint)
    # An SBOM may bring any purl type, so only what looks like a slip for a known one is refused.
    for meant in () if purl.ecosystem in PURL_TYPES else PURL_TYPES:
        aliases = ECOSYSTEMS[meant].aliases if meant in ECOSYSTEMS else ()
        if purl.ecosystem in aliases or sorted(purl.ecosystem) == sorted(meant):
            raise PolicyError(f"unknown purl type {purl.ecosystem!r}", at=at, hint=f"write {meant!r}")
    return PackagePattern(text, purl.ecosystem, purl.name, purl.version, versions)


def _packages(table: PolicyTable) -> PackagePattern:
    written = table.text("versions")
    try:
        versions = None if written is None else VersionRange(written)
    except ValueError:
        raise table.wrong("versions", 'a range such as ">=1, <3"') from None
    return _package(table.required_text("package"), table.at("package"), versions)


def _waiver(table: PolicyTable) -> Waiver:
    table.allow_only(WAIVER_KEYS, outer=KEYS)
    package, allow = _packages(table), _allowing(table, "allow")
    if not allow:
        raise PolicyError("the exception allows nothing", at=table.at(), hint='add allow = ["LICENSE-ID"] to it')
    waiver = Waiver(package, allow, table.at("package"), table.text("reason"))
    if "expires" not in table:
        return waiver
    from datetime import date

    try:
        last_day = date.fromisoformat(re.sub(r"[T ]\d.*", "", str(table.values["expires"])))
    except ValueError:
        raise table.wrong("expires", "a date, as in expires = 2027-06-30") from None
    return waiver._replace(expires=last_day.isoformat(), expired=last_day < date.today())


def _clarifications(table: PolicyTable) -> list[Clarification]:
    """The most specific first. Those for the same packages keep their order, as one for each text that they pin."""
    found = list(map(_clarification, table.tables("clarifications")))
    unpinned: dict[tuple[object, ...], Clarification] = {}
    for each in found:
        _, ecosystem, name, version, versions = each.package
        key = (ecosystem, name, version, versions and versions.text)
        if not each.file and not equivalent((first := unpinned.setdefault(key, each)).tree, each.tree):
            message = f"{each.package.text} is clarified as both {first.raw} ({first.at}) and {each.raw}"
            raise PolicyError(message, at=each.at, hint="keep one, or give each its `versions`")
    return sorted(found, key=lambda each: each.package.specificity, reverse=True)


def _clarification(table: PolicyTable) -> Clarification:
    table.allow_only(CLARIFICATION_KEYS, outer=KEYS)
    table.text("reason")
    file = digest = None
    if "file" in table or "sha256" in table:
        file, digest = table.required_text("file").removeprefix("./"), table.required_text("sha256").lower()
        if not re.fullmatch(r"[0-9a-f]{64}", digest):
            raise table.wrong("sha256", "the 64 hex digits that sha256sum prints for the file")
    raw, at = table.required_text("license"), table.at("license")
    return Clarification(_packages(table), raw, _expression(raw, at), at, file, digest)


def _licenses(table: PolicyTable, key: str) -> tuple[str, ...]:
    if isinstance(table.values[key], dict):
        raise PolicyError(f"the id that starts with {key!r} has a dot", at=table.at(key), hint="put it in quotes")
    return tuple(term for text, at in table.texts(key) for term in terms(expand_later(read_term(text, at))))


def _edges(table: PolicyTable) -> dict[str, tuple[str, ...]]:
    edges: dict[str, tuple[str, ...]] = {}
    for key in table.values:
        usable = _licenses(table, key)
        user = PROPRIETARY if key.lower() in _NO_RIGHTS else read_term(key, table.at(key))
        for term in terms(expand_later(user)):
            edges[term] = (*edges.get(term, ()), *usable)
    return edges


def _later(table: PolicyTable) -> dict[str, tuple[str, ...]]:
    later = {}
    for key in table.values:
        if not (offered := _licenses(table, key)):
            raise table.wrong(key, "at least one license")
        name = or_later(read_term(key, table.at(key)))
        if not is_range(name) or any(split_term(term)[1] for term in (name, *offered)):
            hint = 'use licenses that have versions, without WITH, as in "GPL-2.0-or-later" = ["GPL-2.0-only"]'
            raise PolicyError(f"[later] cannot apply to {key!r}", at=table.at(key), hint=hint)
        later[name] = offered
    return later


def _lists(table: PolicyTable) -> dict[str, Any]:
    for key in table.values:
        if key not in PURL_TYPES:
            raise PolicyError(f"unknown ecosystem {key!r}", at=table.at(key), hint=did_you_mean(key, PURL_TYPES))
    return {key: table.choice(key, {"and": "and", "or": "or", "AND": "and", "OR": "or"}) for key in table.values}
