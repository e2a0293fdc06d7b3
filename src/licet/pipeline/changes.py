"""Judging a project against its base: what changed, and which findings were there before."""

from collections.abc import Hashable, Sequence
from functools import cache

from licet.expressions import NOASSERTION, meaning
from licet.fs.files import Tree
from licet.model.licenses import Unresolved
from licet.model.packages import Lockfile, Package, Scope
from licet.model.results import Change, FailOn, PackageResult, Previous, Verdict
from licet.pipeline.licenses import License, ProjectLicenses, ResolvedLicense
from licet.pipeline.projects import FoundProject
from licet.pipeline.verdicts import CheckedProject, judge


class _History:
    """What the base's versions of one package came to."""

    def __init__(self, last: PackageResult) -> None:
        self.last = last  # of those whose license is known, if any is
        self.under: dict[Hashable, dict[tuple[Verdict, Scope], PackageResult]] = {}  # by license

    def add(self, terms: Hashable, result: PackageResult) -> None:
        self.last = self.under.setdefault(terms, {})[result.verdict, result.package.scope] = result


class Comparison:
    """Only changed packages, and the base versions of those with a finding, cost a request."""

    def __init__(self, project: FoundProject, licenses: ProjectLicenses, old: Lockfile, revision: Tree) -> None:
        self._project, self._licenses, self._old, self._revision = project, licenses, old, revision
        self._new = project.lockfile.packages
        same = {package.identity: index for index, package in enumerate(old.packages)}
        self._pasts: dict[Hashable, list[int]] = {identity: [index] for identity, index in same.items()}
        for index, package in enumerate(old.packages):
            self._pasts.setdefault(_lineage(package), []).append(index)
        self._twins = [same.get(package.identity) for package in self._new]
        self._now: list[License | None] = [None] * len(self._new)
        self._before: list[License | None] = [None] * len(old.packages)

    def judge(self, fail_on: FailOn) -> CheckedProject:
        policy = self._project.policy
        wanted = [index for index, package in enumerate(self._new) if not policy.skips(package)]
        self._resolve_new([index for index in wanted if self._is_untouched(index)], remote=False)
        self._resolve_new([index for index in wanted if not self._is_untouched(index)], remote=True)
        judged = judge(policy, self._project.lockfile, self._now, fail_on)

        self._resolve_old([i for i, package in enumerate(self._old.packages) if not policy.skips(package)], False)
        violating = [i for i in wanted if judged.results[i].is_finding and isinstance(self._now[i], ResolvedLicense)]
        ancestries = {self._ancestry(index) for index in violating if not self._is_untouched(index)}
        pasts = {past for ancestry in ancestries for past in self._pasts.get(ancestry, ())}
        self._resolve_old(sorted(past for past in pasts if self._before[past] is not None), True)
        for now, twin in zip(self._now, self._twins, strict=True):
            # The same files had the same license, even if only today's sources can tell which.
            if twin is not None and isinstance(self._before[twin], Unresolved) and now is not None:
                self._before[twin] = now
        earlier = judge(policy, self._old, self._before, fail_on).results
        return judged._replace(results=self._compare(judged.results, earlier))

    def _resolve_new(self, indexes: Sequence[int], *, remote: bool) -> None:
        found = self._licenses.of([self._new[index] for index in indexes], remote=remote)
        for index, license in zip(indexes, found, strict=True):
            self._now[index] = license

    def _resolve_old(self, indexes: Sequence[int], remote: bool) -> None:
        packages = [self._old.packages[index] for index in indexes]
        found = self._licenses.of(packages, remote=remote, revision=self._revision)
        for index, license in zip(indexes, found, strict=True):
            self._before[index] = license

    def _ancestry(self, index: int) -> Hashable:
        """Names the base's entries that a package may descend from: its own if it has one, else its other versions."""
        new = self._new[index]
        return new.identity if self._twins[index] is not None else _lineage(new)

    def _is_untouched(self, index: int) -> bool:
        if (twin := self._twins[index]) is None:
            return False
        new, old = self._new[index], self._old.packages[twin]
        stated = [package.declared and package.declared.claims for package in (new, old)]
        return stated[0] == stated[1] and not _left_dev(old, new)

    def _compare(self, results: list[PackageResult], earlier: list[PackageResult]) -> list[PackageResult]:
        """Each ancestry is sorted by license once, however many versions of the name there are on either side."""
        meaning_of = cache(meaning)

        def terms_of(license: ResolvedLicense) -> Hashable:
            # Two texts that are both NOASSERTION need not say the same.
            return meaning_of(license.tree), NOASSERTION in license.expression and license.statements[0].raw

        histories: dict[Hashable, _History] = {}
        compared = []
        for index, (result, now) in enumerate(zip(results, self._now, strict=True)):
            if (pasts := self._pasts.get(ancestry := self._ancestry(index))) is None:
                compared.append(result._replace(change="added"))
                continue
            if ancestry not in histories:
                history = histories[ancestry] = _History(earlier[pasts[-1]])
                for past in pasts:
                    if isinstance(before := self._before[past], ResolvedLicense):
                        history.add(terms_of(before), earlier[past])
            terms = terms_of(now) if isinstance(now, ResolvedLicense) else None
            compared.append(self._compared(index, result, terms, histories[ancestry]))
        return compared

    def _compared(self, index: int, result: PackageResult, terms: Hashable, history: _History) -> PackageResult:
        alike = history.under.get(terms, {})
        change: Change = "updated" if self._twins[index] is None else "unchanged"
        if terms is not None and history.under and not alike:
            change = "relicensed"
        if result.unresolved:
            preexisting = self._is_untouched(index)
        else:
            preexisting = result.is_finding and any(
                past.verdict == result.verdict and not _left_dev(past.package, result.package)
                for past in alike.values()
            )
        past = next(reversed(alike.values()), history.last)
        return result._replace(
            change=change,
            previous=None if change == "unchanged" else Previous(past.package.version, past.expression),
            preexisting=preexisting,
            blocking=result.blocking and not preexisting,
        )


def _lineage(package: Package) -> tuple[object, ...]:
    """What a package's versions have in common. A fork in git is another package; a move to a mirror is not."""
    return package.ecosystem, package.name, package.origin.url if package.origin.kind == "git" else None


def _left_dev(old: Package, new: Package) -> bool:
    return old.scope == "dev" and new.scope != "dev"
