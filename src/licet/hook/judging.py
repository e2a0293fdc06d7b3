"""The check of a commit or a push, in which only what it brings blocks."""

import os
import posixpath
from collections.abc import Iterator, Sequence
from contextlib import nullcontext, suppress

from licet.errors import GitError, LicetError
from licet.fs.files import Folder, repository_root, tree_around
from licet.fs.git import Commit
from licet.hook.change import Change, differing, exported, read_change
from licet.hook.selection import is_affected, is_read_by_checks, is_sbom
from licet.lockfiles import discover
from licet.model.diagnostics import Diagnostic, Level, Location
from licet.model.results import PackageResult, Report
from licet.pipeline import CheckedProject, Settings, analyse, check
from licet.pipeline.policy_changes import PolicyFiles
from licet.pipeline.projects import is_below
from licet.pipeline.run import conclude


def check_change(settings: Settings) -> Report:
    """`settings.paths` are the names that pre-commit passed. Each batch of names is judged rightly on its own."""
    root = repository_root(os.path.realpath("."))
    if root is None:
        raise GitError("this is not a git repository", hint="outside of one, use `licet check`")
    change = read_change(root, settings.base if isinstance(settings.base, str) else None)
    # The files on disk come with their installed packages, but a push may be of another branch.
    is_elsewhere = change.end and any(map(is_read_by_checks, differing(change.end)))
    with exported(change.end) if change.end and is_elsewhere else nullcontext():
        return _Run(tree_around("."), change, settings).report()


class _Run:
    def __init__(self, tree: Folder, change: Change, settings: Settings) -> None:
        self._tree, self._change, self._settings = tree, change, settings
        self._names = {tree.path_of(path) for path in settings.paths}
        self._named_policy = tree.path_of(settings.policy) if settings.policy else None
        self._policies = PolicyFiles(tree, self._named_policy)
        self._discovery = discover(tree, "")
        self._lockfiles = [path for path in self._discovery.lockfiles if path in change.tracked or path in self._names]
        self._untracked = sorted(set(self._discovery.lockfiles) - set(self._lockfiles))

    def report(self) -> Report:
        # pre-commit does not tell `--all-files` from a commit, except by passing names that did not change.
        if self._settings.base or self._change.end or self._names <= self._change.touched:
            return self._compared()
        named = self._named_lockfiles()
        return self._everything() if named >= set(self._lockfiles) else self._judged(named, self._settings)

    def _everything(self) -> Report:
        """As `licet check`, without the untracked lockfiles."""
        analysis = analyse(self._settings._replace(paths=self._on_disk(["", *filter(is_sbom, self._names)])))
        projects = [judged for judged in analysis.judged if judged.lockfile.path not in self._untracked]
        diagnostics = [
            d for d in analysis.report.diagnostics if not (d.location and d.location.path in self._untracked)
        ]
        diagnostics += [_untracked(path, "notice" if projects else "error") for path in self._untracked]
        return conclude(projects, diagnostics)

    def _compared(self) -> Report:
        named, bases = self._named_lockfiles(), self._change.bases
        if not bases:
            return self._judged(named, self._settings)
        # The pipeline judges the base by today's policy, so by itself it lets a tighter policy through.
        if not (governed := self._under_a_changed_policy(bases[0])):
            return self._judged(named, self._settings._replace(base=bases[0]), bases[1:])
        message = "the policy changes, so what it newly objects to counts as new"
        notices = [Diagnostic("policy-changed", "notice", message, Location(min(governed.values())))]
        report = self._judged(named | governed.keys(), self._settings._replace(base=None), bases)
        return report._replace(base=bases[0].id, diagnostics=(*report.diagnostics, *notices))

    def _judged(self, lockfiles: set[str], settings: Settings, excusing: Sequence[Commit] = ()) -> Report:
        """A finding is also pre-existing if one of the `excusing` commits had it, under the policy of that commit."""
        settings = settings._replace(paths=self._on_disk(sorted(lockfiles.union(filter(is_sbom, self._names)))))
        analysis = analyse(settings)
        projects = analysis.judged
        for commit in excusing:
            with suppress(LicetError):  # Without its policy, a commit excuses nothing.
                earlier = check(settings._replace(base=commit, policy_from_base=True))
                projects = [_excused(project, earlier) for project in projects]
        diagnostics = [diagnostic for diagnostic in analysis.report.diagnostics if diagnostic.code != "excluded"]
        return conclude(projects, [*self._notices(), *diagnostics])._replace(base=analysis.report.base)

    def _named_lockfiles(self) -> set[str]:
        return {
            path
            for path in self._lockfiles
            if is_affected(path, self._names)
            or any(is_below(path, name) for name in self._names)
            or not self._names.isdisjoint(self._policies.bearing_on(posixpath.dirname(path)))
        }

    def _under_a_changed_policy(self, base: Commit) -> dict[str, str]:
        """Lockfiles, each with a policy file that changed. That may be a deleted one, which pre-commit never names."""
        if not any(path.endswith(".toml") or path == self._named_policy for path in self._change.touched):
            return {}
        before = PolicyFiles(base, self._named_policy)
        changed = {path: self._policies.differences(before, [posixpath.dirname(path)]) for path in self._lockfiles}
        return {path: files[0] for path, files in changed.items() if files}

    def _notices(self) -> Iterator[Diagnostic]:
        """On the named files that are not checked, such as a manifest without a lockfile."""
        for notice in self._discovery.notices:
            if notice.location and any(is_below(name, notice.location.path) for name in self._names):
                yield notice
        yield from (_untracked(path, "notice") for path in self._untracked if is_affected(path, self._names))

    def _on_disk(self, paths: list[str]) -> list[str]:
        return [os.path.relpath(os.path.join(self._tree.base, path)) for path in paths]


def _untracked(lockfile: str, level: Level) -> Diagnostic:
    message = "git does not track this lockfile, so the hook does not check it; `git add` it"
    return Diagnostic("untracked-lockfile", level, message, Location(lockfile))


def _excused(project: CheckedProject, earlier: Report) -> CheckedProject:
    """`earlier` is of the same lockfiles, so a project's outcomes are in the same order in both."""
    past = next((each.results for each in earlier.projects if each.lockfile == project.lockfile.path), ())
    if [result.purl for result in past] != [result.purl for result in project.results]:
        return project
    return project._replace(results=list(map(_excused_outcome, project.results, past)))


def _excused_outcome(now: PackageResult, then: PackageResult) -> PackageResult:
    if now.change is None:
        now = now._replace(change=then.change, previous=then.previous)
    if now.is_finding and then.preexisting and then.verdict in (now.verdict, "denied"):
        return now._replace(preexisting=True, blocking=False)
    return now
