"""The sentences about a group that its text and HTML reports share."""

from collections import Counter

from licet.group.view import GroupView, ProjectVerdict
from licet.reports.formatting import count_errors, verdict_counts
from licet.terminal import counted


def judged_by(view: GroupView) -> str:
    """Says where the verdicts come from: `as recorded`, or `under strict.toml`."""
    if view.options.policy is None:
        return "as recorded"
    return f"under {view.options.policy.files[0]}"


def project_counts(view: GroupView) -> str:
    """Counts all the group's projects by verdict: `1 denied, 2 allowed`, or `3 allowed; 1 file unchecked`."""
    text = verdict_counts(Counter(project.verdict for project in view.projects))
    unchecked = sum(len(project.unchecked) for project in view.projects)
    if unchecked:
        text += f"; {counted(unchecked, 'file')} unchecked"
    return text


def filter_summary(view: GroupView) -> str:
    """Says what the filters found: `Matching MIT or ISC, and zq-*: 3 packages in 2 projects.`"""
    filters = []
    if view.options.licenses:
        filters.append(" or ".join(view.options.licenses))
    if view.options.packages:
        filters.append(" or ".join(view.options.packages))
    found = f"{counted(len(view.rows), 'package')} in {counted(len(view.listed_projects), 'project')}"
    return f"Matching {', and '.join(filters)}: {found}."


def gaps_suffix(project: ProjectVerdict) -> str:
    """Returns `; not fully checked (2 errors)` or `; 1 file unchecked` for such a project, else an empty string."""
    errors = count_errors(project.diagnostics)
    if errors:
        return f"; not fully checked ({counted(errors, 'error')})"
    if project.unchecked:
        return f"; {counted(len(project.unchecked), 'file')} unchecked"
    return ""
