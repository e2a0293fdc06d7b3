"""Shows each stage of judging an expression, or a package with its chain and evidence."""

import argparse
import posixpath
from collections.abc import Iterator

from licet.analysis.explanation import ExplainedPackage, Explanation, explain
from licet.cli import exit_codes
from licet.cli.options import add_paths, add_source_options, settings_from
from licet.cli.output import add_output_options, print_diagnostics, write_report
from licet.cli.package_query import PackageQuery, has_version, parse_query
from licet.errors import LicetError
from licet.expressions import NOASSERTION, Node, parse
from licet.model.packages import Package
from licet.pipeline import FoundProjects, Settings, analyse, find_projects, policy_at
from licet.pipeline.own_licenses import outbound_license
from licet.pipeline.reading import ProjectReader
from licet.policy import Engine, Policy, Subject
from licet.policy.entries import did_you_mean
from licet.policy.model import AUTO
from licet.reports.explanation import expression_json, expression_text, packages_json, packages_text
from licet.resolver import Resolver

_PACKAGE_RENDERERS = {"text": packages_text, "json": packages_json}
_EXPRESSION_RENDERERS = {"text": expression_text, "json": expression_json}


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the arguments of `licet explain`."""
    parser.add_argument("what", metavar="WHAT", help="an expression, or a package: NAME, NAME@VERSION or a purl")
    add_paths(parser)
    parser.add_argument(
        "--expression", action="store_true", help="WHAT is an expression, even if a package has the name"
    )
    add_source_options(parser)
    add_output_options(parser, list(_PACKAGE_RENDERERS))


def run(arguments: argparse.Namespace) -> int:
    """Writes the explanation. Returns 0 whatever the verdict, or 2 for an unreadable file or an unresolved package."""
    settings = settings_from(arguments)
    with Resolver(offline=settings.offline) as resolver:
        found = find_projects(settings.paths, settings.policy, reader=ProjectReader(resolver))
    # An expression can be explained without a lockfile, but not by the wrong policy or outbound license.
    errors = [each for each in found.diagnostics if each.level == "error" and each.code != "no-lockfile"]
    query = parse_query(arguments.what)
    has_unresolved = False

    if not arguments.expression and any(query.matches(package) for package in _all_packages(found)):
        packages = list(_explain_packages(query, settings))
        has_unresolved = any(package.result.unresolved for package in packages)
        text = _PACKAGE_RENDERERS[arguments.format](packages)
    else:
        if not arguments.expression and _looks_like_a_package(arguments.what):
            print_diagnostics(found.diagnostics)
            raise _no_such_package(arguments.what, found)
        explanation = _explain_expression(arguments.what, settings, found)
        print_diagnostics(errors)
        text = _EXPRESSION_RENDERERS[arguments.format](explanation)

    write_report(text, arguments)
    if errors or has_unresolved:
        return exit_codes.COULD_NOT_CHECK
    return exit_codes.OK


def _all_packages(found: FoundProjects) -> Iterator[Package]:
    for project in found.projects:
        yield from project.lockfile.packages


def _explain_packages(query: PackageQuery, settings: Settings) -> Iterator[ExplainedPackage]:
    analysis = analyse(settings)
    print_diagnostics(analysis.report.diagnostics)
    for project in analysis.judged:
        for result, subject in zip(project.results, project.subjects, strict=True):
            if not query.matches(result.package):
                continue
            explanation = None
            if subject is not None:
                as_written = result.licenses[0].raw
                notes = [note for statement in result.licenses for note in statement.notes]
                explanation = explain(project.engine, subject, project.engine_result.chosen, as_written, notes)
            yield ExplainedPackage(project.lockfile.path, result, explanation)


def _looks_like_a_package(text: str) -> bool:
    """One word that is no license was meant as a package."""
    if len(text.split()) != 1 or text in (NOASSERTION, "()"):
        return False
    parsed = parse(text)
    return parsed.tree == NOASSERTION and not parsed.reserved


def _no_such_package(text: str, found: FoundProjects) -> LicetError:
    message = f"{text!r} is neither a license nor a package of these lockfiles"
    packages = list(_all_packages(found))
    if not packages:
        return LicetError(message, hint="name the folder of its lockfile after it")
    if has_version(text):
        return LicetError(message, hint=did_you_mean(text, [package.label for package in packages]))
    return LicetError(message, hint=did_you_mean(text, [package.name for package in packages]))


def _explain_expression(text: str, settings: Settings, found: FoundProjects) -> Explanation:
    policy = policy_at(settings.paths[0], settings.policy, offline=settings.offline)
    engine = Engine(policy, _outbound_license(policy, found))
    parsed = parse(text)
    subject = Subject(parsed.tree)
    return explain(engine, subject, engine.judge([subject]).chosen, text, parsed.notes)


def _outbound_license(policy: Policy, found: FoundProjects) -> Node | None:
    """`outbound = "auto"` needs a manifest, and takes that of the outermost lockfile."""
    lockfiles = [project.lockfile for project in found.projects]
    if lockfiles:
        outermost = min(lockfiles, key=lambda lockfile: len(posixpath.dirname(lockfile.path)))
        return outbound_license(policy, outermost)
    if policy.outbound == AUTO:
        return None
    return policy.outbound
