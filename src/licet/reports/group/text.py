"""The group's report for a terminal."""

from collections.abc import Sequence

from licet.group.rows import PackageRow
from licet.group.view import GroupView
from licet.model.results import PackageResult
from licet.reports import messages
from licet.reports.formatting import STATUS_BY_EXIT_CODE, short_list, verdict_counts, verdict_rank
from licet.reports.group import summary
from licet.terminal import counted, plain

_MAX_COLUMN_WIDTH = 48  # a longer cell pushes its own row out, and no other
_MAX_CELL_LENGTH = 400  # against a hostile name
_MAX_USERS = 5  # named in one row
_PACKAGE_HEADER = ("PACKAGE", "ECOSYSTEM", "SCOPE", "LICENSE", "VERDICT")


def render(view: GroupView) -> str:
    """Returns the group as tables. The longest comes first, so that the verdicts are what stays on the screen."""
    blocks = []
    if view.options.is_filtered:
        blocks.append(_places_table(view))
    else:
        blocks.append(_packages_table(view))
        blocks.append(_licenses_table(view))
    blocks += [_finding_lines(view), _projects_table(view), _summary_lines(view)]
    return "\n\n".join("\n".join(lines) for lines in blocks if lines) + "\n"


def _packages_table(view: GroupView) -> list[str]:
    rows = [(*_package_cells(row), _users(row)) for row in view.rows]
    return _table((*_PACKAGE_HEADER, "USED BY"), rows)


def _users(row: PackageRow) -> str:
    """As `short_list(row.projects)`, without listing them all first."""
    names, count = row.share_projects.first_at(row.positions, _MAX_USERS)
    if count > _MAX_USERS:
        return f"{', '.join(names)} and {count - _MAX_USERS:,} more"
    return ", ".join(names)


def _places_table(view: GroupView) -> list[str]:
    rows = []
    for row in view.rows:
        for project, package in view.places(row):
            rows.append((*_package_cells(row), project, f"{package.location}, {messages.how_needed(package)}"))
    return _table((*_PACKAGE_HEADER, "PROJECT", "WHERE"), rows)


def _package_cells(row: PackageRow) -> tuple[str, ...]:
    return _label(row), row.package.ecosystem, row.package.scope, row.result.expression or "-", row.result.verdict


def _label(row: PackageRow) -> str:
    return f"{row.package.name} {row.package.version}".rstrip()


def _licenses_table(view: GroupView) -> list[str]:
    rows = [(row.expression or "-", verdict_counts(row.counts), short_list(row.projects)) for row in view.licenses()]
    return _table(("LICENSE", "PACKAGES", "USED BY"), rows)


def _finding_lines(view: GroupView) -> list[str]:
    """A few lines for each group of packages with the same finding, the worst first."""
    groups: dict[int, list[PackageRow]] = {}
    for row in view.rows:
        if row.result.verdict not in ("allowed", "skipped") and not row.result.is_unchecked:
            groups.setdefault(row.result_key, []).append(row)

    lines = []
    for rows in sorted(groups.values(), key=lambda rows: verdict_rank(rows[0].result.verdict)):
        first = view.full_result(rows[0])
        packages = [_label(row) for row in rows]
        projects = sorted({name for row in rows for name in row.projects})
        lines.append(f"{first.verdict}: {short_list(packages)} ({messages.own_license_of(first)})")
        lines.append(f"  in {counted(len(projects), 'project')}: {short_list(projects)}")
        lines += [f"  {clause}" for clause in messages.bundling(first)]
        lines.append(f"  why: {_why(first)}")
        lines += [f"  unclear: {line}" for line in messages.unclear_lines(first)]
        if first.note and (first.options or first.unresolved):
            lines.append(f"  note: {first.note}")
        if first.unresolved:
            lines.append(f"  next: {messages.next_step(first)}")
    return [plain(line, _MAX_CELL_LENGTH) for line in lines]


def _why(result: PackageResult) -> str:
    if result.unresolved:
        return result.unresolved.reason
    if result.options:
        return messages.option_reason(result, result.options[0])
    return result.note or ""


def _projects_table(view: GroupView) -> list[str]:
    """The worst verdict last."""
    rows = []
    for project in sorted(view.listed_projects, key=lambda project: -verdict_rank(project.verdict)):
        packages = verdict_counts(project.counts) + summary.gaps_suffix(project)
        rows.append((project.name, project.verdict, project.recorded, packages))
    return _table(("PROJECT", "VERDICT", "RECORDED", "PACKAGES"), rows)


def _summary_lines(view: GroupView) -> list[str]:
    lines = []
    if view.options.is_filtered:
        lines.append(summary.filter_summary(view))
    status = STATUS_BY_EXIT_CODE[view.exit_code]
    projects = counted(len(view.projects), "project")
    lines.append(f"licet: {status}: {projects} {summary.judged_by(view)}: {summary.project_counts(view)}")
    return [plain(line) for line in lines]


def _table(header: tuple[str, ...], rows: Sequence[tuple[str, ...]]) -> list[str]:
    """The lines of a table with aligned columns; none if it has no rows."""
    if not rows:
        return []
    widths = [min(_MAX_COLUMN_WIDTH, max(map(len, column))) for column in zip(header, *rows, strict=True)]
    # One format for every row, such as "%-16.400s  %-9.400s  %.400s", pads and cuts the cells in a single step.
    cell_formats = [f"%-{width}.{_MAX_CELL_LENGTH}s" for width in widths]
    cell_formats[-1] = f"%.{_MAX_CELL_LENGTH}s"  # the last column is not padded
    row_format = "  ".join(cell_formats)
    return [plain(row_format % row) for row in (header, *rows)]
