"""Which packages a report lists: `--license` and `--package`."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from licet.errors import LicetError
from licet.expressions import expand_later, parse, terms
from licet.expressions.families import members
from licet.expressions.tree import split_term
from licet.group.reading import GroupData, StoredPackage
from licet.model.purl import parse_purl, python_name
from licet.policy.entries import ListEntry, matches, read_entry


class Filters:
    """A package must match one of the licenses, if any are given, and one of the packages, if any are given."""

    def __init__(self, contents: GroupData, licenses: Sequence[str], packages: Sequence[str]) -> None:
        self._entries = [ListEntry(read_entry(text, None), "allowed") for text in licenses]
        self._patterns = [_pattern(text) for text in packages]
        self._options = {each.expression: each.options for each in contents.expressions.values()}
        self._wanted = sum(1 << bit for bit, term in enumerate(contents.vocabulary.terms) if self._covers(term))
        self._names_one = cache(self._names_a_license)

    def admit(self, package: StoredPackage, expression: str | None) -> bool:
        if self._entries and (expression is None or not self._names_one(expression)):
            return False
        return not self._patterns or any(_fits(package, *pattern) for pattern in self._patterns)

    def _names_a_license(self, expression: str) -> bool:
        if options := self._options.get(expression):
            return any(option & self._wanted for option in options)
        return any(map(self._covers, terms(expand_later(parse(expression).tree))))

    def _covers(self, term: str) -> bool:
        """A license is also found with an exception, and behind a vague name that may mean it."""
        license = split_term(term)[0]
        return any(entry.covers(each) for entry in self._entries for each in (term, license, *members(license)))


def _pattern(text: str) -> tuple[str, str, str]:
    """The ecosystem, name and version that `name`, `name@version` or a purl asks for."""
    if not text.startswith("pkg:"):
        name, _, version = text[1:].partition("@")
        return "*", text[:1] + name, version or "*"
    if (purl := parse_purl(text)) is None:
        raise LicetError(f"{text!r} is not a package URL", hint='write it like "pkg:npm/name", or give the name alone')
    return purl.ecosystem, purl.name, purl.version or "*"


def _fits(package: StoredPackage, ecosystem: str, name: str, version: str) -> bool:
    return (
        matches(python_name(name) if package.ecosystem == "pypi" else name, package.name)
        and matches(ecosystem, package.ecosystem)
        and matches(version, package.version)
    )
