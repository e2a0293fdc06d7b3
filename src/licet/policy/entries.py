"""The entries of `allow`, `review` and `deny`, and which of them decides a term."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from licet.errors import PolicyError
from licet.expressions import CATEGORIES, NOASSERTION, Group, category, license_id, parse
from licet.expressions.catalog import exception_id, exception_ids, license_ids
from licet.expressions.families import family_of, members
from licet.expressions.later import is_range, published_from
from licet.expressions.tree import join_term, split_term
from licet.model.diagnostics import Location
from licet.model.results import Tier

SEVERITY: dict[Tier, int] = {"allowed": 0, "review": 1, "denied": 2}
_CATEGORY, _PATTERN, _EXACT = range(3)  # the higher wins


class ListEntry(NamedTuple):
    """`text` is normalized. `depth` counts the `extends` steps from the policy that was asked for."""

    text: str
    tier: Tier
    at: Location | None = None
    depth: int = 0

    @property
    def specificity(self) -> int:
        if self.text.startswith("category:"):
            return _CATEGORY
        return _PATTERN if "*" in self.text or is_range(split_term(self.text)[0]) else _EXACT

    def covers(self, term: str) -> bool:
        """An entry without an exception never covers a term with one."""
        own, own_exception = split_term(self.text)
        license, exception = split_term(term)
        if term == NOASSERTION or family_of(license):
            return self.text == term
        if bool(own_exception) != bool(exception) or not matches(own_exception or "", exception or ""):
            return False
        if own.startswith("category:"):
            return category(license) == own.removeprefix("category:")
        return license in published_from(own) if is_range(own) and "*" not in own else matches(own, license)


def matches(pattern: str, text: str) -> bool:
    """Whether a text fits a pattern in which `*` is any run of characters. Letter case is ignored."""
    return wildcard_match(pattern.lower(), text.lower())


def wildcard_match(pattern: str, text: str) -> bool:
    first, *rest = pattern.split("*")
    if not rest:
        return pattern == text
    if not text.startswith(first):
        return False
    position = len(first)
    for piece in rest[:-1]:
        if (position := text.find(piece, position)) < 0:
            return False
        position += len(piece)
    return text.endswith(rest[-1], position)


def deciding_entry(entries: Iterable[ListEntry], term: str) -> ListEntry | None:
    """The most specific entry that covers a term; on a tie, the extending file's, then the stricter."""
    covering = (entry for entry in entries if entry.covers(term))
    return max(covering, key=lambda entry: (entry.specificity, -entry.depth, SEVERITY[entry.tier]), default=None)


class ListEntries:
    """A policy's lists. An exact entry outranks all others, so it is looked up rather than searched for."""

    def __init__(self, entries: Iterable[ListEntry]) -> None:
        self._exact: dict[str, list[ListEntry]] = {}
        self._broad: list[ListEntry] = []
        for entry in entries:
            alike = self._exact.setdefault(entry.text.lower(), []) if entry.specificity == _EXACT else self._broad
            alike.append(entry)

    def deciding(self, term: str) -> ListEntry | None:
        return deciding_entry(self._exact.get(term.lower()) or self._broad, term)


def read_entry(text: str, at: Location | None) -> str:
    """The normal form of a list's entry. Raises PolicyError for one that could never match."""
    text = " ".join(text.split())
    if text.lower().startswith("category:"):
        name = text[len("category:") :].strip().lower()
        if name not in CATEGORIES:
            raise PolicyError(f"unknown category {name!r}", at=at, hint=did_you_mean(name, CATEGORIES))
        return f"category:{name}"
    return NOASSERTION if text.upper() == NOASSERTION else read_term(text, at, wildcards=True)


def read_term(text: str, at: Location | None, *, wildcards: bool = False) -> str:
    """A policy says exactly what it means, so it takes ids only, not names as people write them."""
    license, *exception = re.split(r"(?i) with ", " ".join(text.split()), maxsplit=1)
    if wildcards and "*" in license:
        known = _pattern(license, license_ids(), at)
    elif (known := license_id(license) or "") == "":
        raise unknown_license(license, at)
    if not exception:
        return known
    if split_term(known)[1]:
        raise PolicyError(f"{license!r} has an exception already", at=at, hint=f"write {known!r}")
    if wildcards and "*" in exception[0]:
        return join_term(known, _pattern(exception[0], exception_ids(), at))
    if (addition := exception_id(exception[0])) is None:
        raise PolicyError(
            f"unknown license exception {exception[0]!r}", at=at, hint=did_you_mean(exception[0], exception_ids())
        )
    return join_term(known, addition)


def _pattern(text: str, ids: Sequence[str], at: Location | None) -> str:
    is_custom = text.lower().startswith(("licenseref-", "documentref-", "additionref-"))
    matched = [name for name in ids if matches(text, name)]
    if is_custom or not all(map(is_range, matched)):
        return text
    if matched:
        hint = f"an or-later license is judged by each of its versions, so write a range such as {matched[0]!r}"
        raise PolicyError(f"the wildcard {text!r} matches no single version", at=at, hint=hint)
    raise PolicyError(f"the wildcard {text!r} matches no SPDX id", at=at, hint=did_you_mean(text, ids))


def unknown_license(text: str, at: Location | None) -> PolicyError:
    reading = parse(text)
    meant = reading.tree
    if isinstance(meant, Group):
        return PolicyError(f"{text!r} is not a single license", at=at, hint="list each license by itself")
    if members(meant):
        hint = "name the ones that you mean: " + ", ".join(members(meant))
    elif meant != NOASSERTION:
        hint = f"did you mean {meant!r}?"
    elif reading.reserved:
        # The nearest id to UNLICENSED is the Unlicense, its opposite.
        hint = (
            "licet reads it as NOASSERTION: allow that in an exception, put your own packages in `ignore`, "
            "or clarify the package as a LicenseRef-NAME"
        )
    else:
        nearest = did_you_mean(text, [*license_ids(), *(f"category:{name}" for name in CATEGORIES)])
        hint = f"{nearest} A license of your own is written LicenseRef-NAME"
    return PolicyError(f"unknown license {text!r}", at=at, hint=hint)


def did_you_mean(text: str, valid: Iterable[str]) -> str:
    from difflib import get_close_matches

    by_key = {name.lower(): name for name in valid}
    return f"did you mean {by_key[get_close_matches(text.lower()[:100], by_key, n=1, cutoff=0)[0]]!r}?"
