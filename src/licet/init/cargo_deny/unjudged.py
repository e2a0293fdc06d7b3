"""Lets the crates pass that would block, and that cargo-deny never judged, where no key of a policy says the same."""

import copy
import posixpath
from collections.abc import Sequence

from licet.errors import FileError
from licet.init.cargo_deny.crate_specs import CrateSpec
from licet.init.cargo_deny.graph import GraphLimits, add_dev_members, add_ignored, read_flag, read_manifest
from licet.init.draft import SHIPS, Draft
from licet.init.survey import Survey, Trial
from licet.model.packages import DEFAULT_REGISTRY, Lockfile, Package
from licet.model.results import PackageResult
from licet.parsing.documents import parse_toml
from licet.parsing.values import strings, table
from licet.pipeline import FoundProject
from licet.policy.document import PolicyTable


class UnjudgedCrates:
    """Works on a draft that has all other settings of a deny.toml. `licenses` is that file's table of the name."""

    def __init__(self, draft: Draft, survey: Survey, licenses: PolicyTable, limits: GraphLimits) -> None:
        self._draft = draft
        self._survey = survey
        self._licenses = licenses
        self._limits = limits
        self._includes_build = read_flag(licenses, "include-build", default=True)
        private = licenses.table("private")
        self._ignores_private = read_flag(private, "ignore")
        self._private_registries = {text for text, _at in private.texts("registries")}
        self._private_sources = {_index_address(text) for text, _at in private.texts("ignore-sources")}
        self._excused: set[str] = set()  # labels

    def let_pass(self) -> None:
        """Adds `dev-members`, `ignore` and exceptions to the draft, each with a note."""
        trial = self._survey.check(self._draft)
        if self._add_members_beside_the_root(trial):
            trial = self._survey.check(self._draft)
        for project in trial.projects:
            blocking = _blocking_in(trial, project)
            if not blocking:
                continue
            roots = self._roots(project.lockfile)
            behind_excluded = _only_behind(project.lockfile, self._limits.crates)
            off_target = self._off_target(project.lockfile)
            for result in blocking:
                package = result.package
                if self._is_private(project, package):
                    self._ignore(package, "it is private")
                elif package.label in behind_excluded:
                    self._excuse(result, "only excluded crates need it")
                elif package.members and roots.isdisjoint(package.members):
                    self._excuse(result, "only members that it does not start from need it")
                elif package.label in off_target:
                    self._excuse(result, "it seems to be for none of its targets")
                elif package.scope == "build" and not self._includes_build:
                    self._excuse(result, "only the build needs it")

    def _roots(self, lockfile: Lockfile) -> set[str]:
        """Without `--workspace`, cargo-deny starts from the root package alone, if the workspace has one."""
        folder = posixpath.dirname(lockfile.path)
        root = folder or "."
        if "package" in read_manifest(self._survey, folder) and root not in self._limits.members:
            return {root}
        return {member.folder for member in lockfile.members} - self._limits.members

    def _add_members_beside_the_root(self, trial: Trial) -> bool:
        """The file does not tell whether `--workspace` is passed. A member that would block shows that it is not."""
        if self._draft.checks_dev:
            return False
        added = []
        for project in trial.projects:
            roots = self._roots(project.lockfile)
            folders: set[str] = set()
            for result in _blocking_in(trial, project):
                if roots.isdisjoint(result.package.members):
                    folders.update(result.package.members)
            added += add_dev_members(self._draft, self._survey, folders, project.lockfile.members)
        for folder in added:
            note = f"{folder} is in `dev-members`: it has a crate that would block, and only --workspace judges it"
            self._draft.note_difference(self._licenses.at(), note)
        return bool(added)

    def _off_target(self, lockfile: Lockfile) -> set[str]:
        """Returns the labels of the crates that none of the platforms nearest to the targets needs."""
        if not self._limits.nearest_platforms:
            return set()
        narrowed = copy.deepcopy(self._draft)
        narrowed.set("platforms", self._limits.nearest_platforms, "", table=SHIPS)
        labels: set[str] = set()
        for project in self._survey.read(narrowed):
            if project.lockfile.path == lockfile.path:
                labels.update(package.label for package in project.lockfile.packages if package.not_shipped)
        return labels

    def _is_private(self, project: FoundProject, package: Package) -> bool:
        if not self._ignores_private or package.origin == DEFAULT_REGISTRY:
            return False
        if _index_address(package.origin.url or "") in self._private_sources:
            return True
        files = self._survey.files(project, package, ["Cargo.toml"]) or {}
        if "Cargo.toml" not in files:
            return False
        try:
            publish = table(parse_toml(files["Cargo.toml"].text, "Cargo.toml"), "package").get("publish")
        except FileError:
            return False
        return publish is False or (isinstance(publish, list) and self._private_registries.issuperset(strings(publish)))

    def _ignore(self, package: Package, reason: str) -> None:
        add_ignored(self._draft, [CrateSpec(package.name).package])
        note = f"{package.label} is in `ignore`: cargo-deny did not judge it, as {reason}"
        self._draft.note_difference(self._licenses.at(), note)

    def _excuse(self, result: PackageResult, reason: str) -> None:
        """An exception keeps the crate in the notices, and lapses if its license changes."""
        package = result.package
        if not result.options:
            self._ignore(package, reason)
            return
        if package.label in self._excused:  # Another lockfile has it too.
            return
        self._excused.add(package.label)
        violations = result.options[0].violations
        values = {
            "package": CrateSpec(package.name).package,
            "allow": [violation.license for violation in violations if violation.tier == "denied"],
            "reason": f"cargo-deny did not judge it, as {reason}",
        }
        if self._draft.add_table("exceptions", values, self._licenses.at()):
            note = f"{package.label} has an exception for {result.expression}: {values['reason']}"
            self._draft.note_difference(self._licenses.at(), note)


def _blocking_in(trial: Trial, project: FoundProject) -> list[PackageResult]:
    """Leaves out a public crate that is unresolved, which only shows that its files are not at hand."""
    blocking = []
    for result in trial.results:
        if not result.blocking or result.package.location.path != project.lockfile.path:
            continue
        if result.options or result.package.origin != DEFAULT_REGISTRY:
            blocking.append(result)
    return blocking


def _only_behind(lockfile: Lockfile, excluded: Sequence[CrateSpec]) -> set[str]:
    """Returns the labels of the crates to which every route leads through an excluded one."""
    packages = lockfile.packages
    names = {spec.name for spec in excluded}
    cut = set()
    for position, package in enumerate(packages):
        if package.name in names and any(spec.covers(CrateSpec(package.name, package.version)) for spec in excluded):
            cut.add(position)
    if not cut:
        return set()

    queue = [position for position, package in enumerate(packages) if package.via is None or package.direct]
    queue = [position for position in queue if position not in cut]
    reached = set(queue)
    for position in queue:  # the queue grows on the way
        for needed in lockfile.edges[position]:
            if needed not in reached and needed not in cut:
                reached.add(needed)
                queue.append(needed)
    return {package.label for position, package in enumerate(packages) if position not in reached}


def _index_address(text: str) -> str:
    return text.removeprefix("sparse+").removeprefix("registry+").rstrip("/")
