"""Judges a project against its base, with as few requests as that takes."""

from licet.fs.files import Tree
from licet.model.licenses import Unresolved
from licet.model.packages import Lockfile
from licet.model.results import FailOn
from licet.pipeline.changes import BaseResults, find_ancestries
from licet.pipeline.licenses import ProjectLicenses, ResolvedLicense
from licet.pipeline.projects import FoundProject
from licet.pipeline.verdicts import CheckedProject, judge_by_position, positions_to_judge


def judge_against_base(
    project: FoundProject, licenses: ProjectLicenses, base_lockfile: Lockfile, revision: Tree, fail_on: FailOn
) -> CheckedProject:
    """Returns the project's verdicts, each compared with `base_lockfile`, which was read from the commit `revision`.

    Both sides are judged by today's policy. Only changed packages, and the base's versions of those that have a
    finding, cost a request.
    """
    policy = project.policy
    packages = project.lockfile.packages
    base_packages = base_lockfile.packages
    ancestries = find_ancestries(packages, base_packages)

    # 1. Judge today's packages.
    wanted = positions_to_judge(policy, packages)
    untouched = [position for position in wanted if ancestries[position].is_untouched]
    changed = [position for position in wanted if not ancestries[position].is_untouched]
    now = licenses.by_position(packages, untouched, remote=False)
    now |= licenses.by_position(packages, changed, remote=True)
    checked = judge_by_position(policy, project.lockfile, now, fail_on)

    # 2. Look up the base's packages in local sources.
    base_wanted = positions_to_judge(policy, base_packages)
    before = licenses.by_position(base_packages, base_wanted, remote=False, revision=revision)

    # 3. Ask the registries only where the answer can show that a finding is pre-existing.
    with_findings = {}
    for position in changed:
        if checked.results[position].is_finding and isinstance(now[position], ResolvedLicense):
            ancestry = ancestries[position]
            with_findings[ancestry.key] = ancestry.ancestors
    decisive = before.keys() & set().union(*with_findings.values())
    before |= licenses.by_position(base_packages, sorted(decisive), remote=True, revision=revision)

    # 4. The same files had the same license, even if only today's sources can tell which.
    for position in wanted:
        same = ancestries[position].same
        if same is not None and isinstance(before.get(same), Unresolved):
            before[same] = now[position]

    # 5. Judge the base's packages, and compare.
    base = BaseResults(judge_by_position(policy, base_lockfile, before, fail_on).results, before)
    compared = [
        base.compare(result, now.get(position), ancestries[position]) for position, result in enumerate(checked.results)
    ]
    return checked._replace(results=compared)
