"""Adds the narrowest exception for each named package to the policy, and keeps the file's comments.

A known license is accepted for any version of that package. Unknown terms are accepted only by their text.
"""

import argparse
import codecs
import os
import posixpath
from collections.abc import Mapping, Sequence
from datetime import date
from functools import partial
from typing import Any

from licet.analysis.acceptance import acceptances
from licet.cli import exit_codes
from licet.cli.options import add_source_options, settings_from
from licet.cli.output import print_diagnostics
from licet.cli.package_query import parse_query
from licet.errors import FileError, LicetError
from licet.fs.disk import write_atomically
from licet.fs.files import Folder
from licet.fs.paths import join
from licet.model.diagnostics import Location
from licet.model.licenses import Unresolved
from licet.model.results import PackageResult
from licet.pipeline import Analysis, FoundProject, analyse
from licet.pipeline.projects import VENDORED, is_below
from licet.policy.addresses import is_address
from licet.policy.editing import NEW_POLICY, with_tables
from licet.policy.keys import read_expression
from licet.policy.loading import POLICY_FILE
from licet.resolver import Resolver
from licet.terminal import plain

_Finding = tuple[FoundProject, PackageResult]
_Table = tuple[str, dict[str, Any]]  # the name of its array, and its keys


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the arguments of `licet accept`."""
    parser.add_argument("packages", nargs="*", metavar="PACKAGE", help="NAME, NAME@VERSION or a purl")
    parser.add_argument("--reason", required=True, metavar="TEXT", help="why it is acceptable")
    parser.add_argument("--all", action="store_true", help="accept every denied package")
    parser.add_argument("--expires", type=_day, metavar="YYYY-MM-DD", help="the last day on which it applies")
    parser.add_argument("--as", dest="stated_as", metavar="LICENSE", help="state the license that its text amounts to")
    parser.add_argument("--path", dest="paths", action="append", help="a folder to search, or a lockfile (default: .)")
    add_source_options(parser)


def _day(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is no date like 2027-06-30") from None
    if day < date.today():
        raise argparse.ArgumentTypeError(f"{text} is in the past")
    return day


def run(arguments: argparse.Namespace) -> int:
    """Writes the entries, says what they are, and returns 0. Nothing is written if any of them cannot be."""
    _check_arguments(arguments)
    settings = settings_from(arguments)
    analysis = analyse(settings)
    errors = [diagnostic for diagnostic in analysis.report.diagnostics if diagnostic.level == "error"]
    if errors:
        print_diagnostics(errors)
        return exit_codes.COULD_NOT_CHECK

    tables_by_file: dict[tuple[Folder, str], list[_Table]] = {}
    with Resolver(offline=settings.offline) as resolver:
        for project, result in _findings_to_accept(analysis, arguments):
            tables = tables_by_file.setdefault((project.folder, _policy_file(project)), [])
            tables += [table for table in _tables(project, result, arguments, resolver) if table not in tables]
    if not tables_by_file:
        print("nothing to accept: no package is denied")
        return exit_codes.OK

    edits = [_edited(folder, path, tables) for (folder, path), tables in tables_by_file.items()]
    for on_disk, text in edits:
        write_atomically(on_disk, text)
    for (_, path), tables in tables_by_file.items():
        for array, keys in tables:
            print(plain(f"{path}: {_described(array, keys)}"))
    if arguments.stated_as:
        _tell_what_remains(analyse(settings), arguments)
    return exit_codes.OK


def _check_arguments(arguments: argparse.Namespace) -> None:
    if bool(arguments.packages) == arguments.all:
        raise LicetError("there is nothing or too much to accept", hint="name the packages, or give --all")
    if not arguments.reason.strip():
        raise LicetError("the reason is empty", hint="say why it is acceptable, for those who read the policy later")
    if arguments.stated_as is None:
        return
    if arguments.all:
        raise LicetError("--as states what one text says, so it cannot go with --all", hint="name the packages")
    if arguments.expires:
        raise LicetError("a clarification has no last day", hint="leave out --expires; it lapses when the text changes")
    read_expression(arguments.stated_as, None)


def _findings_to_accept(analysis: Analysis, arguments: argparse.Namespace) -> list[_Finding]:
    results = [
        (project, result)
        for project, checked in zip(analysis.found, analysis.judged, strict=True)
        for result in checked.results
    ]
    if arguments.all:
        return [(project, result) for project, result in results if result.verdict == "denied"]
    findings = []
    for name in arguments.packages:
        query = parse_query(name)
        matching = [(project, result) for project, result in results if query.matches(result.package)]
        if not matching:
            raise LicetError(f"no lockfile here has {name}", hint="`licet list` shows the packages")
        failing = [(project, result) for project, result in matching if result.is_finding or result.is_unchecked]
        if not failing:
            raise LicetError(f"{name} has no finding to accept", hint="if only `--deep` finds it, give --deep here too")
        if len({result.package.ecosystem for _, result in failing}) > 1:
            purls = " or ".join(sorted({result.purl for _, result in failing}))
            raise LicetError(f"several ecosystems have a package {name}", hint=f"name it as {purls}")
        findings += failing
    return findings


def _tables(
    project: FoundProject, result: PackageResult, arguments: argparse.Namespace, resolver: Resolver
) -> list[_Table]:
    tables = []
    for acceptance in acceptances(result, partial(_digest, resolver, project, result), arguments.stated_as):
        keys: dict[str, Any] = {**acceptance.keys, "reason": arguments.reason}
        if arguments.expires and acceptance.array == "exceptions":
            keys["expires"] = arguments.expires
        tables.append((acceptance.array, keys))
    if arguments.expires and not any("expires" in keys for _, keys in tables):
        hint = "leave out --expires; it lapses when the text changes"
        raise LicetError(f"{result.package.label} needs only a clarification, which has no last day", hint=hint)
    return tables


def _digest(resolver: Resolver, project: FoundProject, result: PackageResult, file: str) -> str | None:
    """Returns the SHA-256 that a check will compare a pin with."""
    if project.lockfile.format == VENDORED:
        return next((statement.sha256 for statement in result.licenses if statement.file == file), None)
    digests = resolver.file_digests(project.folder, project.lockfile, result.package, [file])
    if isinstance(digests, Unresolved):
        return None
    return digests.get(file)


def _policy_file(project: FoundProject) -> str:
    """Returns the path of the project's policy. A new one goes into the working folder, if the lockfile is below it."""
    if project.policy.files:
        path = project.policy.files[0]
        if is_address(path):
            raise LicetError(f"{path} is in another repository", hint="add the exception there, or extend it here")
        return path
    working_folder = project.folder.path_of(os.path.realpath("."))
    if is_below(project.lockfile.path, working_folder) and project.folder.locate(working_folder):
        return join(working_folder, POLICY_FILE)
    return join(posixpath.dirname(project.lockfile.path), POLICY_FILE)


def _edited(folder: Folder, path: str, tables: Sequence[_Table]) -> tuple[str, str]:
    """Returns where a policy is on disk, behind any link, and its new text, with the line ends that it had."""
    on_disk = folder.locate(path)
    data = folder.read_bytes(path)
    assert on_disk is not None  # or reading it would have failed
    if data is None:
        return on_disk, with_tables(NEW_POLICY, path, tables)
    try:
        old_text = data.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise FileError("licet edits only UTF-8 files", at=Location(path), hint="save it as UTF-8") from None
    text = with_tables(old_text.replace("\r\n", "\n"), path, tables)
    if "\r\n" in old_text:
        text = text.replace("\n", "\r\n")
    if data.startswith(codecs.BOM_UTF8):
        text = f"\ufeff{text}"
    return on_disk, text


def _described(array: str, keys: Mapping[str, Any]) -> str:
    if array == "exceptions":
        return f"allowed {' and '.join(keys['allow'])} for {keys['package']}"
    sentence = f"stated that {keys['package']} is under {keys['license']}"
    if "file" in keys:
        sentence += f", while its {keys['file']} stays the same"
    return sentence


def _tell_what_remains(analysis: Analysis, arguments: argparse.Namespace) -> None:
    """A clarification only says what the license is. The policy may still object to that."""
    queries = [parse_query(name) for name in arguments.packages]
    for result in analysis.report.results:
        if result.is_finding and any(query.matches(result.package) for query in queries):
            label = result.package.label
            print(plain(f"{label} is now {result.verdict}; to accept its license, run this again without --as"))
