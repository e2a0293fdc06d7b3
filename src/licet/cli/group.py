"""Records many projects in one database, and judges them from it alone, under their own policies or another."""

from __future__ import annotations

import argparse
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from licet.cli.options import add_source_options, settings_from
from licet.cli.output import add_output_options, emit, print_diagnostics
from licet.errors import LicetError
from licet.group import database
from licet.model.diagnostics import Diagnostic, Location
from licet.terminal import counted, plain

FORMATS = ("text", "json", "csv", "html")


def configure(parser: argparse.ArgumentParser) -> None:
    commands = parser.add_subparsers(metavar="COMMAND", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        own = commands.add_parser(name, help=summary, description=summary.capitalize() + ".", allow_abbrev=False)
        own.add_argument("--db", metavar="FILE", required=True, help="the group's database")
        own.set_defaults(command=name)
        return own

    add = command("add", "record projects, replacing their earlier records")
    add.add_argument("paths", nargs="+", metavar="PATH", help="a checkout, a lockfile or a JSON report: one project")
    add.add_argument("--name", help="the project's name (default: the folder's or the file's)")
    add_source_options(add)

    report = command("report", "judge the recorded projects, with the exit codes of check")
    report.add_argument("--policy", metavar="FILE", help="judge by this policy (default: the verdicts as recorded)")
    filters = report.add_argument_group("list only who uses")
    filters.add_argument("--license", metavar="ID", action="append", help="an SPDX id, a wildcard or category:NAME")
    filters.add_argument("--package", metavar="NAME", action="append", help="a name, NAME@VERSION or a purl; * is any")
    report.add_argument(
        "--fail-on", choices=("deny", "review", "never"), default="deny", help="what blocks (default: %(default)s)"
    )
    add_output_options(report, FORMATS)

    command("remove", "forget projects").add_argument("names", nargs="+", metavar="NAME")


def run(arguments: argparse.Namespace) -> int:
    return {"add": _add, "report": _report, "remove": _remove}[arguments.command](arguments)


def _add(arguments: argparse.Namespace) -> int:
    from licet.group.adding import add_projects

    try:
        added = add_projects(arguments.db, settings_from(arguments), arguments.name)
    except LicetError as error:
        raise LicetError(f"nothing was added: {error}") from None
    is_whole = True
    for name, replaced, packages, diagnostics in added:
        print_diagnostics(_about(name, diagnostic) for diagnostic in diagnostics)
        errors = sum(diagnostic.level == "error" for diagnostic in diagnostics)
        state = f", not fully checked ({counted(errors, 'error')})" if errors else ""
        _say(f"{'replaced' if replaced else 'added'} {name}: {counted(packages, 'package')}{state}")
        is_whole &= not errors
    return 0 if is_whole else 2


def _remove(arguments: argparse.Namespace) -> int:
    from licet.group.adding import remove_projects

    remove_projects(arguments.db, arguments.names)
    _say(f"removed {', '.join(arguments.names)}")
    return 0


def _report(arguments: argparse.Namespace) -> int:
    from licet.group.reading import GroupData
    from licet.group.view import GroupView, Question
    from licet.pipeline import policy_at
    from licet.reports.group import RENDERERS

    if arguments.output and os.path.realpath(arguments.output) == os.path.realpath(arguments.db):
        raise LicetError("--output would overwrite the database", at=Location(arguments.db), hint="name another file")
    policy = None if arguments.policy is None else policy_at(".", arguments.policy)
    question = Question(policy, arguments.fail_on, arguments.license or (), arguments.package or ())
    with _without_collecting(), database.reading(arguments.db) as connection:
        view = GroupView(GroupData(connection), question)
        if not view.projects:
            raise LicetError("no project is recorded", at=Location(arguments.db), hint="add one with `licet group add`")
        text = RENDERERS[arguments.format](view)
    print_diagnostics(_about(name, diagnostic) for name, diagnostic in view.diagnostics())
    emit(text, arguments)
    return view.exit_code


@contextmanager
def _without_collecting() -> Iterator[None]:
    """A report keeps nearly all that it makes, so the collector would search its long lists in vain, many times."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _about(project: str | None, diagnostic: Diagnostic) -> Diagnostic:
    if project is None:
        return diagnostic
    where = f"{diagnostic.location}: " if diagnostic.location else ""
    return diagnostic._replace(message=f"{project}: {where}{diagnostic.message}", location=None)


def _say(text: str) -> None:
    print(f"licet: {plain(text)}", file=sys.stderr)
