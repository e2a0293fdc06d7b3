"""GitHub reads an annotation's line against the head commit, but a pull request's checkout is a merge commit."""

from contextlib import suppress

from licet.errors import LicetError
from licet.fs.files import Tree
from licet.github.commits import Checkout
from licet.lockfiles import read_lockfile
from licet.model.results import ProjectResult, Report
from licet.reports import findings


def at_head(report: Report, checkout: Checkout) -> tuple[Report, Tree]:
    """The report with the head's lines, and the files that its lines are in. Without the head, the checkout's."""
    head = checkout.event.head
    if checkout.event.pull_request and head and head != checkout.commit and findings.new_findings(report):
        with suppress(LicetError):
            tree = checkout.revision(head)
            projects = tuple(_relocated(project, checkout.tree, tree) for project in report.projects)
            return report._replace(projects=projects), tree
    return report, checkout.tree


def _relocated(project: ProjectResult, merged: Tree, head: Tree) -> ProjectResult:
    path = project.lockfile
    if not any(result.is_finding and not result.preexisting for result in project.results):
        return project
    try:
        if head.read_bytes(path) == merged.read_bytes(path):
            return project
        lines = {package.identity: package.location for package in read_lockfile(head, path).packages}
    except LicetError:
        return project
    results = []
    for result in project.results:
        package = result.package
        # No line of the head is right for a package that only the merge has.
        location = lines.get(package.identity, package.location._replace(line=None))
        results.append(result._replace(package=package._replace(location=location)))
    return project._replace(results=tuple(results))
