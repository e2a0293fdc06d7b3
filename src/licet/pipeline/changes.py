"""Tells what changed about each package since the base, and which findings the base already had."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from licet.expressions import NOASSERTION, meaning
from licet.model.packages import Package, Scope
from licet.model.results import Change, PackageResult, Previous, Verdict
from licet.pipeline.licenses import License, ResolvedLicense


class Ancestry(NamedTuple):
    """The packages of the base that one package is compared with: itself if the base has it, else its other versions.

    Packages are given by their position in the base's lockfile.
    """

    key: Hashable  # equal for the packages that have the same `ancestors`
    ancestors: Sequence[int]  # empty for a package that was added
    same: int | None  # the package with the same name, version and origin
    is_untouched: bool  # the lockfile also states the same license for it, and it has not moved from dev to shipping


class LicenseKey(NamedTuple):
    """Equal for two licenses that say the same, such as `MIT OR ISC` and `ISC OR MIT`."""

    options: Hashable
    unidentified_text: str | None  # two texts that are both NOASSERTION need not say the same


def find_ancestries(packages: Sequence[Package], base_packages: Sequence[Package]) -> list[Ancestry]:
    """Returns the ancestry of each of `packages` among `base_packages`."""
    by_identity = {package.identity: position for position, package in enumerate(base_packages)}
    by_lineage: dict[Hashable, list[int]] = {}
    for position, package in enumerate(base_packages):
        by_lineage.setdefault(_lineage(package), []).append(position)

    ancestries = []
    for package in packages:
        same = by_identity.get(package.identity)
        if same is None:
            lineage = _lineage(package)
            ancestry = Ancestry(key=lineage, ancestors=by_lineage.get(lineage, ()), same=None, is_untouched=False)
        else:
            is_untouched = _is_untouched(base_packages[same], package)
            ancestry = Ancestry(key=same, ancestors=(same,), same=same, is_untouched=is_untouched)
        ancestries.append(ancestry)
    return ancestries


def _lineage(package: Package) -> Hashable:
    """Returns what a package's versions have in common. A fork in git is another package; a move to a mirror is not."""
    if package.origin.kind == "git":
        return package.ecosystem, package.name, package.origin.url
    return package.ecosystem, package.name, None


def _is_untouched(old: Package, new: Package) -> bool:
    old_claims = old.declared and old.declared.claims
    new_claims = new.declared and new.declared.claims
    return old_claims == new_claims and not _began_to_ship(old, new)


def _began_to_ship(old: Package, new: Package) -> bool:
    return old.scope == "dev" and new.scope != "dev"


class _History(NamedTuple):
    """The base's results for the ancestors of one package."""

    # One result for each verdict and scope, so that a thousand versions of a name cost no more to search than one.
    by_license: dict[LicenseKey, dict[tuple[Verdict, Scope], PackageResult]]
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
        same_license: list[PackageResult] = []
        is_relicensed = False
        if isinstance(license, ResolvedLicense) and history.by_license:
            same_license = list(history.by_license.get(self._key(license), {}).values())
            is_relicensed = not same_license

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
                ancestor = same_license[-1]
            previous = Previous(ancestor.package.version, ancestor.expression)

        preexisting = _is_preexisting(result, ancestry, same_license)
        return result._replace(
            change=change, previous=previous, preexisting=preexisting, blocking=result.blocking and not preexisting
        )

    def _history(self, ancestry: Ancestry) -> _History:
        if ancestry.key not in self._histories:
            by_license: dict[LicenseKey, dict[tuple[Verdict, Scope], PackageResult]] = {}
            last = self._results[ancestry.ancestors[-1]]
            for position in ancestry.ancestors:
                license = self._licenses.get(position)
                if isinstance(license, ResolvedLicense):
                    last = self._results[position]
                    by_license.setdefault(self._key(license), {})[last.verdict, last.package.scope] = last
            self._histories[ancestry.key] = _History(by_license, last)
        return self._histories[ancestry.key]

    def _key(self, license: ResolvedLicense) -> LicenseKey:
        text = None
        if NOASSERTION in license.expression:
            text = license.statements[0].raw
        return LicenseKey(options=self._meaning(license.tree), unidentified_text=text)


def _is_preexisting(result: PackageResult, ancestry: Ancestry, same_license: Sequence[PackageResult]) -> bool:
    """Returns whether the base had this finding. `same_license` has its results for ancestors under today's license."""
    if result.unresolved:
        return ancestry.is_untouched
    if not result.is_finding:
        return False
    return any(
        ancestor.verdict == result.verdict and not _began_to_ship(ancestor.package, result.package)
        for ancestor in same_license
    )
