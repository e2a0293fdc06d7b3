"""Tells whether a change touches the policy that a folder's lockfiles are judged by, and to what effect."""

from __future__ import annotations

import posixpath
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from licet.errors import FileError, LicetError, PolicyError
from licet.fs.files import Tree
from licet.model.results import PackageResult, Report
from licet.model.tuples import NamedTuple
from licet.parsing.documents import parse_toml
from licet.pipeline.run import check
from licet.pipeline.settings import Settings
from licet.policy import Policies, Policy, load_policy
from licet.policy.addresses import PolicyAddress, is_address

_MAX_NAMED_PACKAGES = 15
_SEVERITY = {"review": 1, "unresolved": 2, "denied": 3}  # any other verdict lets a package pass


class PolicyFiles:
    """The parsed policy files of one tree. `named` is the tree path of a policy that replaces the nearest."""

    def __init__(self, tree: Tree, named: str | None = None) -> None:
        self._tree = tree
        self._named = named
        self._policies = Policies(tree, _read_no_remote_file)
        self._by_folder: dict[str, dict[str, Any]] = {}

    def affecting(self, folder: str) -> dict[str, Any]:
        """Returns the content of each policy file that affects a folder, by its path.

        Those further up than the nearest count too, because their `exclude` applies.
        """
        if self._named:
            return dict(self._files_in(""))
        files = {}
        for above in self._tree.upwards(folder):
            files.update(self._files_in(above))
        return files

    def differences(self, other: PolicyFiles, folders: Iterable[str]) -> list[str]:
        """Returns the paths of the policy files of `folders` that differ in `other`, comments and layout aside."""
        changed: set[str] = set()
        for folder in folders:
            ours = self.affecting(folder)
            theirs = other.affecting(folder)
            changed.update(path for path in ours.keys() | theirs.keys() if ours.get(path) != theirs.get(path))
        return sorted(changed)

    def _files_in(self, folder: str) -> dict[str, Any]:
        """Returns the content of a folder's own policy and of the files that it extends, by path."""
        if folder not in self._by_folder:
            self._by_folder[folder] = self._read_files(folder)
        return self._by_folder[folder]

    def _read_files(self, folder: str) -> dict[str, Any]:
        try:
            policy = self._policy_in(folder)
        except (PolicyError, FileError) as error:
            # Reporting it is the check's job. Here its message stands for the content, as one more state to compare.
            if error.at:
                return {error.at.path: error.message}
            return {self._named or folder: error.message}
        if policy is None:
            return {}
        return {path: self._content(path) for path in policy.files if not is_address(path)}

    def _policy_in(self, folder: str) -> Policy | None:
        if self._named:
            return load_policy(self._tree, self._named, _read_no_remote_file)
        return self._policies.own(folder)

    def _content(self, path: str) -> Any:
        document = parse_toml(self._tree.read_text(path) or "", path)
        if posixpath.basename(path) == "pyproject.toml":
            return document["tool"]["licet"]
        return document


def _read_no_remote_file(address: PolicyAddress, local_path: str | None) -> str:
    """Returns an empty policy. A change cannot edit a remote file, only its address, and that is in a local one."""
    if posixpath.basename(address.path) == "pyproject.toml":
        return "[tool.licet]\n"
    return ""


class PolicyEffect(NamedTuple):
    """What today's packages get under a changed policy, beside what they would get under the base's."""

    let_in: Sequence[PackageResult] = ()  # findings under the base's policy that now fare better, or are not judged
    objected_to: Sequence[PackageResult] = ()  # findings under the changed policy that fared better before
    clears_what_blocks: bool = False  # nothing blocks under the changed policy
    is_known: bool = False  # False if one of the two policies, or a lockfile under it, cannot be read

    def describe(self) -> str:
        """Returns a sentence such as "It lets in zq-chart@2.1.0 (GPL-3.0-only)", with no full stop at its end."""
        clauses = []
        if self.let_in:
            clauses.append(f"lets in {_name_packages(self.let_in)}")
        if self.objected_to:
            clauses.append(f"newly objects to {_name_packages(self.objected_to)}")
        if clauses:
            return f"It {', and '.join(clauses)}"
        if self.is_known:
            return "It changes the verdict of no package that is there today"
        return "Its effect cannot be told, because a file cannot be checked under one of the two"


def policy_effect(settings: Settings, report: Report) -> PolicyEffect:
    """Judges the checkout under the base's policy and under its own. `report` is the result of `settings`."""
    try:
        before = _report_under(settings, report, policy_from_base=True)
        after = _report_under(settings, report, policy_from_base=False)
    except LicetError:
        return PolicyEffect()
    is_readable = not _has_errors(after)
    let_in = []
    if is_readable:  # Otherwise a package may be missing from the report for no fault of the policy's.
        let_in = _worse_in(before, after)
    objected_to = []
    if not _has_errors(before):
        objected_to = _worse_in(after, before)
    return PolicyEffect(let_in, objected_to, after.exit_code == 0, is_known=is_readable and not _has_errors(before))


def _report_under(settings: Settings, report: Report, *, policy_from_base: bool) -> Report:
    """A policy bears on unchanged packages too, which a check against a base may have skipped."""
    is_whole = settings.resolve_all or all(result.verdict != "skipped" for result in report.results)
    if settings.policy_from_base == policy_from_base and is_whole:
        return report
    return check(settings._replace(policy_from_base=policy_from_base, resolve_all=True))


def _has_errors(report: Report) -> bool:
    return any(diagnostic.level == "error" for diagnostic in report.diagnostics)


def _worse_in(report: Report, other: Report) -> list[PackageResult]:
    """Returns the findings of `report` that have a milder verdict in `other`, or are not in it. The worst are first."""
    severity_in_other: dict[Hashable, int] = {}
    for project in other.projects:
        for result in project.results:
            severity_in_other[project.lockfile, result.package.identity] = _severity(result)
    worse = []
    for project in report.projects:
        for result in project.results:
            if _severity(result) > severity_in_other.get((project.lockfile, result.package.identity), 0):
                worse.append(result)
    return sorted(worse, key=lambda result: (result.preexisting, -_severity(result)))


def _severity(result: PackageResult) -> int:
    if not result.is_finding:
        return 0
    return _SEVERITY[result.verdict]


def _name_packages(results: Sequence[PackageResult]) -> str:
    names = list(dict.fromkeys(f"{result.package.label} ({result.expression or result.verdict})" for result in results))
    text = ", ".join(names[:_MAX_NAMED_PACKAGES])
    if len(names) > _MAX_NAMED_PACKAGES:
        text += f" and {len(names) - _MAX_NAMED_PACKAGES:,} more"
    return text
