"""Judging a project against its base: what changed, and which findings were there before."""

from collections.abc import Sequence

from licet.expressions import NOASSERTION, equivalent
from licet.files import Tree
from licet.model import Lockfile, Package, Unresolved
from licet.pipeline.licenses import License, Licensed, Licenses
from licet.pipeline.projects import FoundProject
from licet.pipeline.verdicts import Judged, judge
from licet.results import Change, FailOn, Outcome, Previous


class Comparison:
    """Only changed packages, and the base versions of those with a finding, cost a request."""

    def __init__(self, project: FoundProject, licenses: Licenses, old: Lockfile, revision: Tree) -> None:
        self._project, self._licenses, self._old, self._revision = project, licenses, old, revision
        self._new = project.lockfile.packages
        self._namesakes: dict[tuple[object, ...], list[int]] = {}
        for index, package in enumerate(old.packages):
            self._namesakes.setdefault(_lineage(package), []).append(index)
        same = {package.identity: index for index, package in enumerate(old.packages)}
        self._twins = [same.get(package.identity) for package in self._new]
        self._now: list[License | None] = [None] * len(self._new)
        self._before: list[License | None] = [None] * len(old.packages)

    def judge(self, fail_on: FailOn) -> Judged:
        policy = self._project.policy
        wanted = [index for index, package in enumerate(self._new) if not policy.skips(package)]
        self._resolve_new([index for index in wanted if self._is_untouched(index)], remote=False)
        self._resolve_new([index for index in wanted if not self._is_untouched(index)], remote=True)
        judged = judge(policy, self._project.lockfile, self._now, fail_on)

        self._resolve_old([i for i, package in enumerate(self._old.packages) if not policy.skips(package)], False)
        violating = [i for i in wanted if judged.outcomes[i].is_finding and isinstance(self._now[i], Licensed)]
        pasts = {past for index in violating if not self._is_untouched(index) for past in self._pasts(index)}
        self._resolve_old(sorted(past for past in pasts if self._before[past] is not None), True)
        for now, twin in zip(self._now, self._twins, strict=True):
            # The same files had the same license, even if only today's sources can tell which.
            if twin is not None and isinstance(self._before[twin], Unresolved) and now is not None:
                self._before[twin] = now
        earlier = judge(policy, self._old, self._before, fail_on).outcomes
        return judged._replace(outcomes=[self._compared(i, now, earlier) for i, now in enumerate(judged.outcomes)])

    def _resolve_new(self, indexes: Sequence[int], *, remote: bool) -> None:
        found = self._licenses.of([self._new[index] for index in indexes], remote=remote)
        for index, license in zip(indexes, found, strict=True):
            self._now[index] = license

    def _resolve_old(self, indexes: Sequence[int], remote: bool) -> None:
        packages = [self._old.packages[index] for index in indexes]
        found = self._licenses.of(packages, remote=remote, revision=self._revision)
        for index, license in zip(indexes, found, strict=True):
            self._before[index] = license

    def _pasts(self, index: int) -> list[int]:
        """The base's entries that a package may descend from: its own if it has one, else its other versions."""
        twin = self._twins[index]
        return self._namesakes.get(_lineage(self._new[index]), []) if twin is None else [twin]

    def _is_untouched(self, index: int) -> bool:
        if (twin := self._twins[index]) is None:
            return False
        new, old = self._new[index], self._old.packages[twin]
        stated = [package.declared and package.declared.claims for package in (new, old)]
        return stated[0] == stated[1] and not _left_dev(old, new)

    def _compared(self, index: int, outcome: Outcome, earlier: list[Outcome]) -> Outcome:
        pasts, now = self._pasts(index), self._now[index]
        if not pasts:
            return outcome._replace(change="added")
        known = [past for past in pasts if isinstance(self._before[past], Licensed)]
        alike = [past for past in known if _same_license(now, self._before[past])]
        change: Change = "updated" if self._twins[index] is None else "unchanged"
        if isinstance(now, Licensed) and known and not alike:
            change = "relicensed"
        if isinstance(now, Unresolved):
            preexisting = self._is_untouched(index)
        else:
            preexisting = outcome.is_finding and any(
                earlier[past].verdict == outcome.verdict and not _left_dev(earlier[past].package, outcome.package)
                for past in alike
            )
        past = earlier[(alike or known or pasts)[-1]]
        return outcome._replace(
            change=change,
            previous=None if change == "unchanged" else Previous(past.package.version, past.expression),
            preexisting=preexisting,
            blocking=outcome.blocking and not preexisting,
        )


def _lineage(package: Package) -> tuple[object, ...]:
    """What a package's versions have in common. A fork in git is another package; a move to a mirror is not."""
    return package.ecosystem, package.name, package.origin.url if package.origin.kind == "git" else None


def _left_dev(old: Package, new: Package) -> bool:
    return old.scope == "dev" and new.scope != "dev"


def _same_license(one: License | None, other: License | None) -> bool:
    if not isinstance(one, Licensed) or not isinstance(other, Licensed) or not equivalent(one.tree, other.tree):
        return False
    # Two texts that are both NOASSERTION need not say the same.
    return NOASSERTION not in one.expression or one.statements[0].raw == other.statements[0].raw
