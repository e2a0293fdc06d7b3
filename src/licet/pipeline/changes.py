"""Tells what changed about each package since the base, and which findings the base already had."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cache

from licet.expressions import NOASSERTION, meaning, terms
from licet.model.results import Change, PackageResult, Previous
from licet.model.tuples import NamedTuple
from licet.pipeline.ancestry import Ancestry, began_to_ship
from licet.pipeline.licenses import License, ResolvedLicense


class LicenseKey(NamedTuple):
    """Equal for two own licenses that say the same, such as `MIT OR ISC` and `ISC OR MIT`."""

    options: Hashable
    # Two licenses that are both NOASSERTION need not say the same, so their field and their files' words count.
    field: str = ""
    terms_digest: str | None = ""  # None if the files were not read


class _Ancestor(NamedTuple):
    result: PackageResult
    license: ResolvedLicense


class _History(NamedTuple):
    """The base's results for the ancestors of one package."""

    # One ancestor for each kind of result, so that a thousand versions of a name cost no more to search than one.
    by_license: dict[LicenseKey, dict[Hashable, _Ancestor]]
    last: PackageResult  # of those whose license is known, if any is


class BaseResults:
    """The results of a lockfile at the base. `licenses` has the license of each that was looked up, by position."""

    def __init__(self, results: Sequence[PackageResult], licenses: Mapping[int, License]) -> None:
        self._results = results
        self._licenses = licenses
        self._histories: dict[Hashable, _History] = {}
        self._meaning = cache(meaning)

    def compare(self, result: PackageResult, license: License | None, ancestry: Ancestry) -> PackageResult:
        """Returns a result with `change`, `previous` and `preexisting` set. A pre-existing finding does not block."""
        if not ancestry.ancestors:
            return result._replace(change="added")

        history = self._history(ancestry)
        same_license: list[_Ancestor] = []
        is_relicensed = False
        preexisting = bool(result.unresolved) and result.is_finding and ancestry.is_untouched
        if isinstance(license, ResolvedLicense) and history.by_license:
            key = self._key(license)
            same_license = list(history.by_license.get(key, {}).values())
            is_relicensed = not same_license and not _may_be_among(key, history)
            preexisting = any(_had_finding(ancestor, result, license, ancestry) for ancestor in same_license)

        change: Change
        if is_relicensed:
            change = "relicensed"
        elif ancestry.same is None:
            change = "updated"
        else:
            change = "unchanged"

        previous = None
        if change != "unchanged":
            ancestor = history.last
            if same_license:
                ancestor = same_license[-1].result
            previous = Previous(ancestor.package.version, ancestor.expression)

        return result._replace(
            change=change, previous=previous, preexisting=preexisting, blocking=result.blocking and not preexisting
        )

    def _history(self, ancestry: Ancestry) -> _History:
        if ancestry.key not in self._histories:
            by_license: dict[LicenseKey, dict[Hashable, _Ancestor]] = {}
            last = self._results[ancestry.ancestors[-1]]
            for position in ancestry.ancestors:
                license = self._licenses.get(position)
                if isinstance(license, ResolvedLicense):
                    last = self._results[position]
                    kind = (last.verdict, last.package.scope, last.expression)
                    by_license.setdefault(self._key(license), {})[kind] = _Ancestor(last, license)
            self._histories[ancestry.key] = _History(by_license, last)
        return self._histories[ancestry.key]

    def _key(self, license: ResolvedLicense) -> LicenseKey:
        own = license.own or license.tree
        if NOASSERTION not in license.expression or NOASSERTION not in terms(own):
            return LicenseKey(self._meaning(own))
        return LicenseKey(self._meaning(own), license.statements[0].raw, license.terms_digest)


def _may_be_among(key: LicenseKey, history: _History) -> bool:
    """Returns whether a license may be that of an ancestor, for all that is known: one side's files were not read."""
    for other in history.by_license:
        is_unread = key.terms_digest is None or other.terms_digest is None
        if is_unread and key.field == other.field:
            return True
    return False


def _had_finding(ancestor: _Ancestor, result: PackageResult, license: ResolvedLicense, ancestry: Ancestry) -> bool:
    """Returns whether an ancestor with the same own license had a package's finding."""
    if not result.is_finding or ancestor.result.verdict != result.verdict:
        return False
    if began_to_ship(ancestor.result.package, result.package):
        return False
    if NOASSERTION in license.expression:
        # Terms that are no known license are the same only if both texts were read, or if the files are the same.
        if license.terms_digest != ancestor.license.terms_digest:
            return False
        if license.terms_digest is None and ancestry.same is None:
            return False
    if not {passage.text for passage in license.unclear} <= {passage.text for passage in ancestor.license.unclear}:
        return False
    return not license.parts or _violating_licenses(result) <= _violating_licenses(ancestor.result)


def _violating_licenses(result: PackageResult) -> set[str]:
    return {violation.license for option in result.options for violation in option.violations}
