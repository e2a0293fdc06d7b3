"""Which packages a report lists: `--license` and `--package`."""

from collections.abc import Sequence
from functools import cache

from licet.errors import LicetError
from licet.expressions import expand_later, parse, terms
from licet.expressions.families import members
from licet.expressions.tree import split_term
from licet.group.reading import GroupData, StoredPackage
from licet.model.purl import parse_purl, python_name
from licet.model.tuples import NamedTuple
from licet.policy.entries import ListEntry, matches, read_entry

_ANY = "*"


class _PackageQuery(NamedTuple):
    """One `--package`. Each field may have wildcards."""

    ecosystem: str
    name: str
    version: str

    def selects(self, package: StoredPackage) -> bool:
        """Whether the package has this ecosystem, name and version."""
        name = self.name
        if package.ecosystem == "pypi":
            name = python_name(name)
        return (
            matches(name, package.name)
            and matches(self.ecosystem, package.ecosystem)
            and matches(self.version, package.version)
        )


class ReportFilter:
    """The values of `--license` and `--package`. Making one raises LicetError if a value is not understood."""

    def __init__(self, data: GroupData, licenses: Sequence[str], packages: Sequence[str]) -> None:
        self._licenses = [ListEntry(read_entry(text, None), "allowed") for text in licenses]
        self._packages = [_parse_query(text) for text in packages]
        self._option_masks = {stored.expression: stored.masks for stored in data.expressions.values()}
        self._term_count = len(data.vocabulary.terms)
        self._wanted_mask = 0
        for bit, term in enumerate(data.vocabulary.terms):
            if self._is_wanted(term):
                self._wanted_mask |= 1 << bit
        self._has_wanted_license = cache(self._search_expression)

    def selects(self, package: StoredPackage, expression: str | None) -> bool:
        """Whether a package matches one of the licenses, if any are given, and one of the packages, if any are."""
        if self._licenses and (expression is None or not self._has_wanted_license(expression)):
            return False
        if self._packages:
            return any(query.selects(package) for query in self._packages)
        return True

    def _search_expression(self, expression: str) -> bool:
        masks = self._option_masks.get(expression)
        if masks and max(masks).bit_length() <= self._term_count:
            return any(mask & self._wanted_mask for mask in masks)
        # It has no masks: it has too many options, they are outdated, or a new policy's clarification made it.
        tree = expand_later(parse(expression).tree)
        return any(self._is_wanted(term) for term in terms(tree))

    def _is_wanted(self, term: str) -> bool:
        """A license is also found with an exception, and behind a vague name that may mean it."""
        license, _exception = split_term(term)
        meanings = (term, license, *members(license))
        return any(entry.covers(meaning) for entry in self._licenses for meaning in meanings)


def _parse_query(text: str) -> _PackageQuery:
    """Reads `zq-ui`, `@acme/ui@1.*` or `pkg:npm/zq-*`."""
    if text.startswith("pkg:"):
        purl = parse_purl(text)
        if purl is None:
            hint = 'write it like "pkg:npm/name", or give the name alone'
            raise LicetError(f"{text!r} is not a package URL", hint=hint)
        return _PackageQuery(purl.ecosystem, purl.name, purl.version or _ANY)
    separator = text.find("@", 1)  # an `@` at the start opens an npm scope
    if separator == -1:
        return _PackageQuery(ecosystem=_ANY, name=text, version=_ANY)
    return _PackageQuery(ecosystem=_ANY, name=text[:separator], version=text[separator + 1 :] or _ANY)
