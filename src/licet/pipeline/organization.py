"""An organization's policy, which a repository cannot loosen: each package takes the worse of the two verdicts."""

from collections.abc import Sequence

from licet.fs.files import Folder, Tree
from licet.fs.paths import join
from licet.model.results import PackageResult, Verdict
from licet.pipeline.base import Base
from licet.pipeline.projects import VENDORED, FoundProject, load_named_policy
from licet.pipeline.remote_policies import RemotePolicies
from licet.pipeline.verdicts import CheckedProject
from licet.policy import Policy
from licet.policy.model import Ships, index_tables
from licet.policy.packages import package_set

_FROM_BEST_TO_WORST: tuple[Verdict, ...] = ("skipped", "allowed", "review", "unresolved", "denied")


class OrgPolicy:
    """The policy at a path or an address. Raises PolicyError if it cannot be had."""

    def __init__(self, named: str, remote: RemotePolicies, base: Base | None) -> None:
        def as_at_the_base(folder: Folder) -> Tree:
            """A change cannot loosen a file that is kept in the repository itself."""
            revision = base and base.revision_if_any(folder)
            if revision and folder.path_of_file(named) in revision.paths:
                return revision
            return folder

        _, self.policy = load_named_policy(named, remote, as_at_the_base)
        self._with_permitted: dict[tuple[str, tuple[str, ...], str], Policy] = {}

    def in_place_of(self, own: Policy, tree: Folder) -> Policy:
        """Returns this policy, with those of a repository's own keys that it `permits`. Paths start at the top."""
        key = (tree.root, own.files, own.folder)
        if key not in self._with_permitted:
            self._with_permitted[key] = _with_permitted(self.policy._replace(folder=tree.top), own, tree.top)
        return self._with_permitted[key]

    def for_vendored(self, projects: Sequence[FoundProject]) -> list[FoundProject]:
        """Returns the code that the repository's own policies call vendored, as projects under this policy."""
        vendored = []
        for project in projects:
            if project.lockfile.format == VENDORED:
                own = project.policy
                policy = self.in_place_of(own, project.folder)._replace(vendored=own.vendored, folder=own.folder)
                vendored.append(project._replace(policy=policy))
        return vendored


def _with_permitted(policy: Policy, own: Policy, top: str) -> Policy:
    def from_the_top(patterns: Sequence[str]) -> tuple[str, ...]:
        folder = own.folder.removeprefix(top).lstrip("/")
        return tuple(join(folder, pattern) for pattern in patterns)

    if "exclude" in policy.permits:
        policy = policy._replace(exclude=policy.exclude + from_the_top(own.exclude))
    if "ignore" in policy.permits:
        policy = policy._replace(ignore=package_set([*policy.ignore, *own.ignore]))
    if "clarifications" in policy.permits:
        policy = policy._replace(clarifications=index_tables([*policy.clarifications, *own.clarifications]))
    ships = policy.ships._replace(also=package_set([*policy.ships.also, *own.ships.also]))  # `also` hides nothing
    if "ships" in policy.permits and own.ships.targets != Ships().targets:
        ships = ships._replace(targets=own.ships.targets)
    if "ships" in policy.permits:
        ships = ships._replace(dev_members=ships.dev_members + from_the_top(own.ships.dev_members))
    return policy._replace(ships=ships)


def merge(
    own: Sequence[tuple[FoundProject, CheckedProject]], by_org: Sequence[tuple[FoundProject, CheckedProject]]
) -> list[tuple[FoundProject, CheckedProject]]:
    """Returns the projects of both runs by path, each package with the worse of its two results."""
    merged = {(found.lockfile.path, found.folder.root): (found, checked) for found, checked in own}
    for org_found, org_checked in by_org:
        key = (org_found.lockfile.path, org_found.folder.root)
        org_results = [_as_the_organizations(result) for result in org_checked.results]
        if key not in merged:  # The repository's policy leaves it out.
            merged[key] = org_found, org_checked._replace(results=org_results)
            continue
        found, checked = merged[key]
        by_identity = {result.package.identity: result for result in org_results}
        results = [worse(result, by_identity.pop(result.package.identity, result)) for result in checked.results]
        if by_identity:  # Its `[ships]` led to other packages, so the organization's list is the one to show.
            own_results = {result.package.identity: result for result in results}
            results = [own_results.get(result.package.identity, result) for result in org_results]
            found, checked = org_found, org_checked
        merged[key] = found, checked._replace(results=results)
    return [merged[key] for key in sorted(merged)]


def _as_the_organizations(result: PackageResult) -> PackageResult:
    return result._replace(by_org_policy=result.is_finding)


def worse(own: PackageResult, by_org: PackageResult) -> PackageResult:
    """Returns the worse result. Of equal findings it is the organization's, which the repository cannot end."""
    if _severity(by_org) > _severity(own) or (by_org.is_finding and _severity(by_org) == _severity(own)):
        return by_org
    return own


def _severity(result: PackageResult) -> tuple[bool, int]:
    return result.blocking, _FROM_BEST_TO_WORST.index(result.verdict)
