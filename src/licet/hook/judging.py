"""The check of a commit or a push, in which only what it brings blocks."""

import os
import posixpath
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from licet import log
from licet.errors import GitError, LicetError
from licet.fs.files import Folder, repository_root, tree_around
from licet.fs.git import Commit
from licet.fs.paths import escapes
from licet.hook.change import Change, differing_on_disk, read_change, temporary_checkout
from licet.lockfiles import discover
from licet.model.diagnostics import Diagnostic, Level, Location
from licet.model.results import PackageResult, Report
from licet.pipeline import CheckedProject, Settings, analyse, check, policy_at
from licet.pipeline.affected import is_affected, is_read_by_checks, manifests_including
from licet.pipeline.policy_changes import PolicyFiles
from licet.pipeline.projects import is_below
from licet.pipeline.run import conclude
from licet.pipeline.unchecked import by_policy
from licet.policy import Policy
from licet.policy.addresses import is_address

_TOP_FOLDER = ""
# These are about the paths that a user named. The hook chooses its paths itself, and they are only a part of the whole.
_CODES_FOR_NAMED_PATHS = ("excluded", "nothing-checked")


def check_change(settings: Settings) -> Report:
    """Returns the report for what is being committed or pushed. Raises GitError outside a repository.

    `settings.paths` are the files that pre-commit passed. It may split them into batches, and each is judged alone.
    """
    root = repository_root(os.path.realpath("."))
    if root is None:
        raise GitError("this is not a git repository", hint="outside of one, use `licet check`")
    tree = Folder(root)
    passed_files = {_tree_path(tree, path) for path in settings.paths}
    base = settings.base if isinstance(settings.base, str) else None
    change = read_change(root, base, passed_files)

    # The files on disk are preferred, for their installed packages. But they may have unstaged edits, and a push may
    # be of another branch.
    named_files = set(passed_files)
    if settings.policy:
        named_files.add(tree.path_of_file(settings.policy))
    if not any(path in named_files or is_read_by_checks(path) for path in differing_on_disk(root, change)):
        return _HookRun(change, settings, passed_files).report()
    settings = settings._replace(
        policy=_policy_in_copy(settings.policy, tree, change),
        org_policy=_policy_in_copy(settings.org_policy, tree, change),
    )
    with temporary_checkout(root, change):
        return _HookRun(change, settings, passed_files).report()


def _policy_in_copy(named: str | None, tree: Folder, change: Change) -> str | None:
    """Returns how to name a policy from the top of a temporary checkout, which has only the tracked files."""
    if named is None or is_address(named):
        return named
    path = tree.path_of_file(named)
    if path in change.tracked:
        return path
    return os.path.abspath(named)


def _tree_path(tree: Folder, named: str) -> str:
    """Returns the path by which git knows a file or folder that may be named through a linked folder."""
    if os.path.isdir(named):
        path = tree.path_of(os.path.realpath(named))
    else:
        path = tree.path_of_file(named)
    if escapes(path):
        hint = "name a file of this repository, or use `licet check`"
        raise LicetError("the path leads out of the repository", at=Location(named), hint=hint)
    return path


class _HookRun:
    """One run of the hook in the working folder. Its paths are tree paths.

    A manifest that is judged for want of a lockfile counts as a lockfile here.
    """

    def __init__(self, change: Change, settings: Settings, passed_files: set[str]) -> None:
        self._change = change
        self._settings = settings
        self._tree = tree_around(".")
        self._passed_files = passed_files
        self._sboms = [path for path in passed_files if _is_sbom(path)]
        self._named_policy = None
        if settings.policy:
            self._named_policy = self._tree.path_of_file(settings.policy)
        self._policies = PolicyFiles(self._tree, self._named_policy)
        self._discovery = discover(self._tree, _TOP_FOLDER)
        # In the order of `licet check`: a manifest may cover those below it, as a parent POM covers its modules.
        found = self._discovery.lockfiles + sorted(self._discovery.manifests, key=lambda path: path.count("/"))
        self._lockfiles = [path for path in found if path in change.tracked or path in passed_files]
        self._untracked_lockfiles = sorted(set(found) - set(self._lockfiles))

    def report(self) -> Report:
        affected = {lockfile for lockfile in self._lockfiles if self._is_affected(lockfile)}
        manifests = set(self._discovery.manifests).intersection(self._lockfiles)
        affected |= manifests_including(self._tree, manifests, self._passed_files, self._change.tracked)
        log.debug("lockfiles that the hook's files affect: %s", ", ".join(sorted(affected)) or "none")
        # pre-commit does not tell `--all-files` from a commit, except by passing files that did not change.
        is_change = self._settings.base or self._change.head or self._passed_files.issubset(self._change.touched)
        if is_change and self._change.bases:
            return self._check_against_bases(affected)
        if not is_change and affected.issuperset(self._lockfiles):
            return self._check_everything()
        return self._check(affected, self._settings)

    def _is_affected(self, lockfile: str) -> bool:
        """A lockfile is affected through itself, a manifest, a folder that holds it, or its policy."""
        if is_affected(lockfile, self._passed_files):
            return True
        if any(is_below(lockfile, path) for path in self._passed_files):
            return True
        policy_files = self._policies.affecting(posixpath.dirname(lockfile))
        return not self._passed_files.isdisjoint(policy_files)

    def _check_everything(self) -> Report:
        """Checks as `licet check` does, without the untracked lockfiles."""
        untracked = self._untracked_lockfiles
        analysis = analyse(self._settings._replace(paths=self._on_disk([_TOP_FOLDER, *self._sboms])))
        projects = [project for project in analysis.judged if project.lockfile.path not in untracked]
        diagnostics = [
            diagnostic
            for diagnostic in analysis.report.diagnostics
            if diagnostic.location is None or diagnostic.location.path not in untracked
        ]
        level: Level = "notice"
        if not projects:  # a run that checked nothing must not pass
            level = "error"
        diagnostics += [_untracked_diagnostic(lockfile, level) for lockfile in untracked]
        return conclude(projects, diagnostics)._replace(org_policy=analysis.report.org_policy)

    def _check_against_bases(self, lockfiles: set[str]) -> Report:
        first_base, *other_bases = self._change.bases
        changed_policies = self._changed_policies(first_base)
        if not changed_policies:
            return self._check(lockfiles, self._settings._replace(base=first_base), other_bases)

        # The pipeline judges its base by today's policy, which would let a tighter policy through. So it gets no base,
        # and each commit is judged by its own policy.
        report = self._check(lockfiles.union(changed_policies), self._settings._replace(base=None), self._change.bases)
        message = "the policy changes, so what it newly objects to counts as new"
        notice = Diagnostic("policy-changed", "notice", message, Location(min(changed_policies.values())))
        return report._replace(base=first_base.id, diagnostics=(*report.diagnostics, notice))

    def _check(self, lockfiles: set[str], settings: Settings, earlier_commits: Sequence[Commit] = ()) -> Report:
        """Checks these lockfiles. A finding is also pre-existing if an earlier commit had it, under its own policy."""
        in_order = [path for path in self._lockfiles if path in lockfiles]
        settings = settings._replace(paths=self._on_disk([*in_order, *sorted(self._sboms)]), as_if_found=True)
        analysis = analyse(settings)
        projects = analysis.judged
        for commit in earlier_commits:
            with suppress(LicetError):  # a commit whose policy is unreadable makes nothing pre-existing
                comparison = check(settings._replace(base=commit, policy_from_base=True))
                projects = [_apply_comparison(project, comparison) for project in projects]
        diagnostics = list(self._unchecked_notices())
        diagnostics += [each for each in analysis.report.diagnostics if each.code not in _CODES_FOR_NAMED_PATHS]
        return conclude(projects, diagnostics)._replace(
            base=analysis.report.base, org_policy=analysis.report.org_policy
        )

    def _changed_policies(self, base: Commit) -> dict[str, str]:
        """Returns a changed policy file for each lockfile under one. pre-commit never passes one that was deleted."""
        if not any(path.endswith(".toml") or path == self._named_policy for path in self._change.touched):
            return {}
        base_policies = PolicyFiles(base, self._named_policy)
        policy_by_lockfile = {}
        for lockfile in self._lockfiles:
            differences = self._policies.differences(base_policies, [posixpath.dirname(lockfile)])
            if differences:
                policy_by_lockfile[lockfile] = differences[0]
        return policy_by_lockfile

    def _unchecked_notices(self) -> Iterator[Diagnostic]:
        """Yields notices on the passed files that are not checked, such as a manifest without a lockfile."""
        for notice in self._discovery.notices:
            if notice.location and any(is_below(path, notice.location.path) for path in self._passed_files):
                yield from self._under_policy(notice, notice.location.path)
        for lockfile in self._untracked_lockfiles:
            if is_affected(lockfile, self._passed_files):
                yield _untracked_diagnostic(lockfile, "notice")

    def _under_policy(self, notice: Diagnostic, path: str) -> list[Diagnostic]:
        """Returns a notice as its file's policy has it: left out by `exclude`, or an error by `unchecked`."""
        policy = self._policy_of(path)
        if policy is None:  # A broken policy with no lockfile under it is nobody's concern.
            return [notice]
        if policy.excludes(path):
            return []
        return [by_policy(notice, policy)]

    def _policy_of(self, path: str) -> Policy | None:
        """Returns the policy that governs a file, or None if it cannot be read."""
        [on_disk] = self._on_disk([path])
        try:
            return policy_at(on_disk, self._settings.policy)
        except LicetError:
            return None

    def _on_disk(self, paths: Iterable[str]) -> list[str]:
        return [os.path.relpath(os.path.join(self._tree.base, path)) for path in paths]


def _is_sbom(path: str) -> bool:
    """Returns whether a file that pre-commit passed is an SBOM: JSON that the hook's own pattern does not name."""
    return path.endswith(".json") and not is_read_by_checks(path)


def _untracked_diagnostic(lockfile: str, level: Level) -> Diagnostic:
    message = "git does not track this lockfile, so the hook does not check it; `git add` it"
    return Diagnostic("untracked-lockfile", level, message, Location(lockfile))


def _apply_comparison(project: CheckedProject, comparison: Report) -> CheckedProject:
    """Marks what a comparison of the same lockfiles with an earlier commit found to be pre-existing."""
    purls = [result.purl for result in project.results]
    for compared in comparison.projects:
        if compared.lockfile == project.lockfile.path and [result.purl for result in compared.results] == purls:
            pairs = zip(project.results, compared.results, strict=True)
            return project._replace(results=[_merge_results(result, other) for result, other in pairs])
    return project


def _merge_results(result: PackageResult, compared: PackageResult) -> PackageResult:
    """A finding is pre-existing if the earlier commit had it with the same verdict, or denied it."""
    if result.change is None:
        result = result._replace(change=compared.change, previous=compared.previous)
    if result.verdict == "unresolved" and compared.verdict == "skipped" and compared.change == "unchanged":
        return compared  # An unchanged package need not be looked up.
    if result.is_finding and compared.preexisting and compared.verdict in (result.verdict, "denied"):
        return result._replace(preexisting=True, blocking=False)
    return result
