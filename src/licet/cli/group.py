"""Records many projects in one database, and judges them from it alone, under their own policies or another."""

import argparse
import gc
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from licet.cli import exit_codes
from licet.cli.options import add_fail_on_option, add_source_options, settings_from
from licet.cli.output import (
    add_output_options,
    add_verbose_option,
    print_diagnostics,
    print_message,
    with_location,
    write_report,
)
from licet.errors import LicetError
from licet.group import database
from licet.group.reading import GroupData
from licet.group.view import GroupView, ReportOptions
from licet.model.diagnostics import Diagnostic, Location
from licet.pipeline import policy_at
from licet.reports.group import RENDERERS
from licet.terminal import counted

FORMATS = ("text", "json", "csv", "html")


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the subcommands `add`, `report` and `remove`, each with its arguments."""
    commands = parser.add_subparsers(metavar="COMMAND", required=True)

    def add_command(name: str, handler: Callable[[argparse.Namespace], int], summary: str) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=summary, description=summary.capitalize() + ".", allow_abbrev=False)
        command.add_argument("--db", metavar="FILE", required=True, help="the group's database")
        add_verbose_option(command)
        command.set_defaults(handler=handler)
        return command

    add = add_command("add", _add, "record projects, replacing their earlier records")
    add.add_argument("paths", nargs="+", metavar="PATH", help="a checkout, a lockfile or a JSON report: one project")
    add.add_argument("--name", help="the project's name (default: the folder's or the file's)")
    add_source_options(add)

    report = add_command("report", _report, "judge the recorded projects, with the exit codes of check")
    report.add_argument("--policy", metavar="FILE", help="judge by this policy (default: the verdicts as recorded)")
    filters = report.add_argument_group("list only who uses")
    filters.add_argument("--license", metavar="ID", action="append", help="an SPDX id, a wildcard or category:NAME")
    filters.add_argument("--package", metavar="NAME", action="append", help="a name, NAME@VERSION or a purl; * is any")
    add_fail_on_option(report)
    add_output_options(report, FORMATS)

    remove = add_command("remove", _remove, "forget projects")
    remove.add_argument("names", nargs="+", metavar="NAME")


def run(arguments: argparse.Namespace) -> int:
    """Runs the subcommand, and returns its exit code."""
    return int(arguments.handler(arguments))


def _add(arguments: argparse.Namespace) -> int:
    from licet.group.adding import add_projects  # slow to import, and `report` has no need of it

    try:
        projects = add_projects(arguments.db, settings_from(arguments), arguments.name)
    except LicetError as error:
        raise LicetError(f"nothing was added: {error}") from None
    exit_code = exit_codes.OK
    for project in projects:
        print_diagnostics(_with_project(project.name, diagnostic) for diagnostic in project.diagnostics)
        action = "replaced" if project.replaced else "added"
        summary = f"{action} {project.name}: {counted(project.packages, 'package')}"
        error_count = sum(diagnostic.level == "error" for diagnostic in project.diagnostics)
        if error_count:
            summary += f", not fully checked ({counted(error_count, 'error')})"
            exit_code = exit_codes.COULD_NOT_CHECK
        print_message(summary)
    return exit_code


def _remove(arguments: argparse.Namespace) -> int:
    from licet.group.adding import remove_projects

    remove_projects(arguments.db, arguments.names)
    print_message(f"removed {', '.join(arguments.names)}")
    return exit_codes.OK


def _report(arguments: argparse.Namespace) -> int:
    if arguments.output and os.path.realpath(arguments.output) == os.path.realpath(arguments.db):
        raise LicetError("--output would overwrite the database", at=Location(arguments.db), hint="name another file")
    policy = None
    if arguments.policy is not None:
        policy = policy_at(".", arguments.policy, offline=False)
    options = ReportOptions(policy, arguments.fail_on, arguments.license or (), arguments.package or ())
    with _garbage_collection_paused(), database.reading(arguments.db) as connection:
        view = GroupView(GroupData(connection), options)
        if not view.projects:
            raise LicetError("no project is recorded", at=Location(arguments.db), hint="add one with `licet group add`")
        text = RENDERERS[arguments.format](view)
    print_diagnostics(_with_project(name, diagnostic) for name, diagnostic in view.diagnostics())
    write_report(text, arguments)
    return view.exit_code


@contextmanager
def _garbage_collection_paused() -> Iterator[None]:
    """A report keeps nearly all that it makes, so the collector would search its long lists in vain, many times."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _with_project(name: str | None, diagnostic: Diagnostic) -> Diagnostic:
    """Puts the project's name before the diagnostic's location, which is a path within that project."""
    if name is None:
        return diagnostic
    return diagnostic._replace(message=f"{name}: {with_location(diagnostic)}", location=None)
