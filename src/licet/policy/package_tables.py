"""Reads the parts of a policy file that name packages: `ignore`, exceptions, clarifications and texts."""

import posixpath
import re
from collections.abc import Hashable

from licet.ecosystems import ECOSYSTEMS
from licet.errors import PolicyError
from licet.expressions import equivalent
from licet.model.diagnostics import Location
from licet.model.purl import parse_purl
from licet.policy.document import PolicyTable
from licet.policy.entries import ListEntry, read_entry
from licet.policy.keys import CLARIFICATION_KEYS, KEYS, PURL_TYPES, TEXT_KEYS, WAIVER_KEYS, read_expression
from licet.policy.model import Clarification, SuppliedText, Waiver
from licet.policy.packages import PackagePattern
from licet.policy.versions import VersionRange

_TIME_OF_DAY = r"[T ]\d.*"  # the `T12:00:00Z` of `2027-06-30T12:00:00Z`
_SHA256 = r"[0-9a-f]{64}"


def read_packages(table: PolicyTable, key: str) -> list[PackagePattern]:
    """Returns the packages in a list of package URLs, such as `ignore`."""
    return [_read_purl(text, at) for text, at in table.texts(key)]


def read_texts(table: PolicyTable) -> list[SuppliedText]:
    """Returns a policy file's `[[texts]]`, the most specific first and otherwise in order."""
    texts = []
    for each in table.tables("texts"):
        each.allow_only(TEXT_KEYS, outer=KEYS)
        file = posixpath.join(posixpath.dirname(table.path), each.required_text("file").replace("\\", "/"))
        texts.append(SuppliedText(_read_package(each), posixpath.normpath(file), at=each.at("file")))
    return sorted(texts, key=lambda text: text.package.specificity, reverse=True)


def read_allowed(table: PolicyTable, key: str) -> tuple[ListEntry, ...]:
    """Returns the entries of a list that has no tier of its own, such as an exception's `allow`, or `prefer`."""
    return tuple(ListEntry(read_entry(text, at), "allowed", at) for text, at in table.texts(key))


def read_waivers(table: PolicyTable) -> list[Waiver]:
    """Returns a policy file's `[[exceptions]]`, in order. Expired ones are among them."""
    return [_read_waiver(each) for each in table.tables("exceptions")]


def _read_waiver(table: PolicyTable) -> Waiver:
    table.allow_only(WAIVER_KEYS, outer=KEYS)
    package = _read_package(table)
    allow = read_allowed(table, "allow")
    if not allow:
        raise PolicyError("the exception allows nothing", at=table.at(), hint='add allow = ["LICENSE-ID"] to it')
    waiver = Waiver(package, allow, at=table.at("package"), reason=table.text("reason"))
    if "expires" not in table:
        return waiver

    from datetime import date  # It adds a millisecond to the start-up of a check that reads no TOML.

    written = str(table.values["expires"])  # a TOML date, date-time or string
    try:
        last_day = date.fromisoformat(re.sub(_TIME_OF_DAY, "", written))
    except ValueError:
        raise table.wrong("expires", "a date, as in expires = 2027-06-30") from None
    return waiver._replace(expires=last_day.isoformat(), expired=last_day < date.today())


def read_clarifications(table: PolicyTable) -> list[Clarification]:
    """Returns a policy file's `[[clarifications]]`, the most specific first and otherwise in order.

    Raises PolicyError if two give the same packages different licenses, unless one is pinned to a file.
    """
    clarifications = [_read_clarification(each) for each in table.tables("clarifications")]
    unpinned: dict[Hashable, Clarification] = {}
    for clarification in clarifications:
        if clarification.file:
            continue
        package = clarification.package
        key = (package.ecosystem, package.name, package.version, package.versions and package.versions.text)
        first = unpinned.setdefault(key, clarification)
        if not equivalent(first.tree, clarification.tree):
            message = f"{package.text} is clarified as both {first.raw} ({first.at}) and {clarification.raw}"
            raise PolicyError(message, at=clarification.at, hint="keep one, or give each its `versions`")
    return sorted(clarifications, key=lambda clarification: clarification.package.specificity, reverse=True)


def _read_clarification(table: PolicyTable) -> Clarification:
    table.allow_only(CLARIFICATION_KEYS, outer=KEYS)
    table.text("reason")  # It is for the file's readers, so only its type is checked.
    file = None
    sha256 = None
    if "file" in table or "sha256" in table:
        file = table.required_text("file").removeprefix("./")
        sha256 = table.required_text("sha256").lower()
        if not re.fullmatch(_SHA256, sha256):
            raise table.wrong("sha256", "the 64 hex digits that sha256sum prints for the file")
    raw = table.required_text("license")
    at = table.at("license")
    return Clarification(
        package=_read_package(table), raw=raw, tree=read_expression(raw, at), at=at, file=file, sha256=sha256
    )


def _read_package(table: PolicyTable) -> PackagePattern:
    """Returns the packages that a table's `package` and `versions` name."""
    versions = None
    written = table.text("versions")
    if written is not None:
        try:
            versions = VersionRange(written)
        except ValueError:
            raise table.wrong("versions", 'a range such as ">=1, <3"') from None
    return _read_purl(table.required_text("package"), table.at("package"))._replace(versions=versions)


def _read_purl(text: str, at: Location) -> PackagePattern:
    purl = parse_purl(text)
    if purl is None or purl.qualifiers:
        hint = 'write it like "pkg:npm/name", "pkg:cargo/name@1.2.0" or "pkg:npm/@scope/*", with no qualifiers'
        raise PolicyError(f"{text!r} is not a package URL", at=at, hint=hint)
    # An SBOM may bring any purl type, so only what looks like a slip for a known one is refused.
    meant = _mistaken_for(purl.ecosystem)
    if meant is not None:
        raise PolicyError(f"unknown purl type {purl.ecosystem!r}", at=at, hint=f"write {meant!r}")
    return PackagePattern(text, purl.ecosystem, purl.name, purl.version)


def _mistaken_for(purl_type: str) -> str | None:
    """Returns the known purl type that an unknown one is a slip for: `npm` for `nmp`, `gem` for `rubygems`."""
    if purl_type in PURL_TYPES:
        return None
    for known in PURL_TYPES:
        is_alias = known in ECOSYSTEMS and purl_type in ECOSYSTEMS[known].aliases
        has_same_letters = sorted(purl_type) == sorted(known)
        if is_alias or has_same_letters:
            return known
    return None
