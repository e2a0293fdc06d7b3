"""The entries of `allow`, `review` and `deny`: how they are written, and which of them decides a term."""

import re
from collections.abc import Iterable, Sequence

from licet.errors import PolicyError
from licet.expressions import CATEGORIES, NOASSERTION, Group, category, license_id, parse
from licet.expressions.catalog import exception_id, exception_ids, license_ids
from licet.expressions.families import family_of, members
from licet.expressions.later import is_range, published_from
from licet.expressions.tree import join_term, split_term
from licet.model.diagnostics import Location
from licet.model.results import Tier
from licet.model.tuples import NamedTuple
from licet.policy.wildcards import wildcard_match

SEVERITY: dict[Tier, int] = {"allowed": 0, "review": 1, "denied": 2}

# How specific an entry is. The higher wins.
_CATEGORY = 0  # category:permissive
_PATTERN = 1  # CC-BY-*, GPL-2.0-or-later
_EXACT = 2  # MIT

_CATEGORY_PREFIX = "category:"
_CUSTOM_PREFIXES = ("licenseref-", "documentref-", "additionref-")
_WITH = r"(?i) with "  # GPL-2.0-only with Classpath-exception-2.0
_COMPARED_LENGTH = 100  # characters of a misspelled name; difflib takes quadratic time


class ListEntry(NamedTuple):
    """One entry of a policy's list: a term, a wildcard, an or-later range or a category."""

    text: str  # as `read_entry` returns it
    tier: Tier
    at: Location | None = None
    depth: int = 0  # the `extends` steps from the policy that was asked for to the file that has the entry

    @property
    def is_category(self) -> bool:
        """Whether the entry is a category, and so names no license."""
        return self.text.startswith(_CATEGORY_PREFIX)

    @property
    def specificity(self) -> int:
        """Higher for an exact term than for a wildcard or a range, and lowest for a category."""
        if self.is_category:
            return _CATEGORY
        license, _ = split_term(self.text)
        if "*" in self.text or is_range(license):
            return _PATTERN
        return _EXACT

    def covers(self, term: str) -> bool:
        """Returns whether the entry applies to a term. One without `WITH` never covers a term with it."""
        license, exception = split_term(term)
        if term == NOASSERTION or family_of(license):
            return self.text == term  # No wildcard or category vouches for what is unidentified or vague.

        listed_license, listed_exception = split_term(self.text)
        if bool(listed_exception) != bool(exception):
            return False
        if listed_exception and exception and not matches(listed_exception, exception):
            return False
        if listed_license.startswith(_CATEGORY_PREFIX):
            return category(license) == listed_license.removeprefix(_CATEGORY_PREFIX)
        if is_range(listed_license) and "*" not in listed_license:
            return license in published_from(listed_license)
        return matches(listed_license, license)


def matches(pattern: str, text: str) -> bool:
    """Returns whether a text matches a pattern in which `*` is any run of characters. Letter case is ignored."""
    return wildcard_match(pattern.lower(), text.lower())


def deciding_entry(entries: Iterable[ListEntry], term: str) -> ListEntry | None:
    """Returns the most specific entry that covers a term. On a tie, the extending file's wins, then the stricter."""
    covering = (entry for entry in entries if entry.covers(term))
    return max(covering, key=_precedence, default=None)


def weak_copyleft_entry(entries: Iterable[ListEntry]) -> ListEntry | None:
    """Returns the `category:weak-copyleft` entry that counts, or None if there is none."""
    found = (entry for entry in entries if entry.text == f"{_CATEGORY_PREFIX}weak-copyleft")
    return max(found, key=_precedence, default=None)


def _precedence(entry: ListEntry) -> tuple[int, int, int]:
    return entry.specificity, -entry.depth, SEVERITY[entry.tier]


class ListEntries:
    """An index of a policy's lists. An exact entry outranks all others, so it is looked up rather than searched for."""

    def __init__(self, entries: Iterable[ListEntry]) -> None:
        self._exact: dict[str, list[ListEntry]] = {}
        self._others: list[ListEntry] = []
        for entry in entries:
            if entry.specificity == _EXACT:
                self._exact.setdefault(entry.text.lower(), []).append(entry)
            else:
                self._others.append(entry)

    def deciding(self, term: str) -> ListEntry | None:
        """Returns the entry that decides a term, or None if no entry covers it."""
        return deciding_entry(self._exact.get(term.lower(), self._others), term)


def read_entry(text: str, at: Location | None) -> str:
    """Returns the normal form of a list's entry: `gpl-2.0+` gives `GPL-2.0-or-later`.

    Raises PolicyError, pointing `at` its line, for one that could never match.
    """
    text = " ".join(text.split())
    if text.lower().startswith(_CATEGORY_PREFIX):
        name = text.lower().removeprefix(_CATEGORY_PREFIX).strip()
        if name not in CATEGORIES:
            raise PolicyError(f"unknown category {name!r}", at=at, hint=did_you_mean(name, CATEGORIES))
        return _CATEGORY_PREFIX + name
    if text.upper() == NOASSERTION:
        return NOASSERTION
    return read_term(text, at, wildcards=True)


def read_term(text: str, at: Location | None, *, wildcards: bool = False) -> str:
    """Returns the normal form of `LICENSE` or `LICENSE WITH EXCEPTION`. Raises PolicyError if either is not an id.

    A policy says exactly what it means, so it takes no names as people write them, such as "Apache 2".
    """
    license_text, *after_with = re.split(_WITH, " ".join(text.split()), maxsplit=1)
    license = _read_license(license_text, at, wildcards)
    if not after_with:
        return license
    _, implied_exception = split_term(license)  # A deprecated id, such as eCos-2.0, can stand for a term with one.
    if implied_exception:
        raise PolicyError(f"{license_text!r} has an exception already", at=at, hint=f"write {license!r}")
    return join_term(license, _read_exception(after_with[0], at, wildcards))


def _read_license(text: str, at: Location | None, wildcards: bool) -> str:
    if wildcards and "*" in text:
        _check_wildcard(text, license_ids(), at)
        return text
    license = license_id(text)
    if not license:
        raise _unknown_license(text, at)
    return license


def _read_exception(text: str, at: Location | None, wildcards: bool) -> str:
    if wildcards and "*" in text:
        _check_wildcard(text, exception_ids(), at)
        return text
    exception = exception_id(text)
    if exception is None:
        raise PolicyError(f"unknown license exception {text!r}", at=at, hint=did_you_mean(text, exception_ids()))
    return exception


def _check_wildcard(text: str, ids: Sequence[str], at: Location | None) -> None:
    """Raises PolicyError for a wildcard that can match no term that is ever judged."""
    if text.lower().startswith(_CUSTOM_PREFIXES):
        return
    matched = [name for name in ids if matches(text, name)]
    if not matched:
        raise PolicyError(f"the wildcard {text!r} matches no SPDX id", at=at, hint=did_you_mean(text, ids))
    if all(is_range(name) for name in matched):
        hint = f"an or-later license is judged by each of its versions, so write a range such as {matched[0]!r}"
        raise PolicyError(f"the wildcard {text!r} matches no single version", at=at, hint=hint)


def _unknown_license(text: str, at: Location | None) -> PolicyError:
    """Returns the error for a text that is not a license id, with a hint at what was meant."""
    parsed = parse(text)
    meant = parsed.tree
    if isinstance(meant, Group):
        return PolicyError(f"{text!r} is not a single license", at=at, hint="list each license by itself")
    if members(meant):
        hint = "name the ones that you mean: " + ", ".join(members(meant))
    elif meant != NOASSERTION:
        hint = f"did you mean {meant!r}?"
    elif parsed.reserved:
        # The nearest id to UNLICENSED is the Unlicense, its opposite.
        hint = (
            "licet reads it as NOASSERTION: allow that in an exception, put your own packages in `ignore`, "
            "or clarify the package as a LicenseRef-NAME"
        )
    else:
        categories = [_CATEGORY_PREFIX + name for name in CATEGORIES]
        hint = f"{did_you_mean(text, [*license_ids(), *categories])} A license of your own is written LicenseRef-NAME"
    return PolicyError(f"unknown license {text!r}", at=at, hint=hint)


def did_you_mean(text: str, valid: Iterable[str]) -> str:
    """Returns a hint such as `did you mean 'allow'?` with the nearest of the `valid` names, which must not be empty."""
    from difflib import get_close_matches  # Only an error needs it, and it adds a millisecond to start-up.

    by_lower_case = {name.lower(): name for name in valid}
    [nearest] = get_close_matches(text.lower()[:_COMPARED_LENGTH], by_lower_case, n=1, cutoff=0)
    return f"did you mean {by_lower_case[nearest]!r}?"
