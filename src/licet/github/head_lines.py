"""GitHub reads an annotation's line against the head commit, but a pull request's checkout is a merge commit."""

from licet.errors import LicetError
from licet.fs.files import Tree
from licet.github.commits import Checkout
from licet.lockfiles import read_lockfile
from licet.model.results import ProjectResult, Report
from licet.reports import findings


def with_head_lines(report: Report, checkout: Checkout) -> tuple[Report, Tree]:
    """Returns the report with the line numbers of the pull request's head, and the files that those are in.

    Where that is not needed or the head cannot be had, they are the report as it is and the checkout's files.
    """
    event = checkout.event
    if not event.pull_request or not event.head or event.head == checkout.commit or not findings.new_findings(report):
        return report, checkout.tree
    try:
        head_files = checkout.revision(event.head)
    except LicetError:
        return report, checkout.tree
    projects = tuple(_relocate(project, checkout.tree, head_files) for project in report.projects)
    return report._replace(projects=projects), head_files


def _relocate(project: ProjectResult, merged_files: Tree, head_files: Tree) -> ProjectResult:
    if not any(result.is_finding and not result.preexisting for result in project.results):
        return project
    try:
        if head_files.read_bytes(project.lockfile) == merged_files.read_bytes(project.lockfile):
            return project
        head_lockfile = read_lockfile(head_files, project.lockfile)
    except LicetError:
        return project

    head_locations = {package.identity: package.location for package in head_lockfile.packages}
    results = []
    for result in project.results:
        package = result.package
        location = head_locations.get(package.identity)
        if location is None:  # only the merge has the package, so no line of the head is right
            location = package.location._replace(line=None)
        results.append(result._replace(package=package._replace(location=location)))
    return project._replace(results=tuple(results))
